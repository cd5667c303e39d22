"""A model's result as tables with a column for the item."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from xl_lotsize.arrays import Table
from xl_lotsize.catalog.declaration import Model
from xl_lotsize.problems.problem import Batch, Period


def plan_table(model: Model, result: Any, batch: Batch) -> Table:
    table = {column.name: column.of(result).ravel() for column in (*model.columns, *model.details)}
    item = np.repeat(batch.items, len(table[model.columns[0].name]) // len(batch.items))
    return label_periods({"item": item, **table}, batch.periods)


def summary_table(model: Model, result: Any, batch: Batch) -> Table:
    columns = {column.name: column.of(result) for column in (*model.summary, *model.item_figures)}
    shape = batch.items.shape
    return {"item": batch.items, **{k: np.broadcast_to(v, shape) for k, v in columns.items()}}


def label_periods(table: Table, periods: Sequence[Period]) -> Table:
    """Return the table with the user's own periods in place of 1, 2, 3 and None in place of NaN."""
    if "period" not in table:
        return table
    periods = periods or range(1, int(np.nanmax(table["period"], initial=0)) + 1)
    labels = np.array([None, *periods], object)
    return table | {"period": labels[np.nan_to_num(table["period"]).astype(np.intp)]}


def join(tables: Sequence[Table]) -> Table:
    """Return one table, sorted by item. The parts are emptied on the way, to save memory."""
    item = np.concatenate([table["item"] for table in tables])
    order = slice(None) if (item[:-1] <= item[1:]).all() else item.argsort(kind="stable")
    names = list(tables[0])
    return {name: np.concatenate([table.pop(name) for table in tables])[order] for name in names}
