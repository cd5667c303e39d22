"""What a formula returns, as grids of cells."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from examples.calls import Call
from xl_lotsize.catalog.declaration import Column
from xl_lotsize.reports.fields import field
from xl_lotsize.reports.page import Area, Field, Formula, Grid


@dataclass(frozen=True)
class LiveTable:
    """An array formula's table, with any detail columns to its right."""

    page: str
    row: int
    columns: Sequence[Column]
    fields: dict[str, Field]  # by column name, with plain values
    grids: Sequence[Grid]

    def area(self, name: str) -> Area:
        rows = len(self.fields[name].values)
        return Area(self.page, self.row + 1, list(self.fields).index(name), rows)


def live_table(
    call: Call, output: str, page: str, row: int, details: Sequence[Column] = ()
) -> LiveTable:
    declared = {further.name: further.columns for further in call.model.outputs}
    columns = {column.name: column for column in declared.get(output, call.model.columns)}
    fields = {
        name: _field(columns[name], values)
        for name, *values in zip(*call.answer(output), strict=True)
    }
    grids = [Grid(row, 0, list(fields.values()), formula=call.text(output))]
    for detail in details:
        values = [value for (value,) in call.answer(detail.name)]
        first = Formula(call.text(detail.name), values[0], array=True, rows=len(values))
        shown = _field(detail, values)
        grids.append(Grid(row, len(fields), [replace(shown, values=[first, *values[1:]])]))
        fields[detail.name] = shown
    return LiveTable(page, row, [*columns.values(), *details], fields, grids)


def figure(call: Call, column: Column) -> tuple[Field, Formula]:
    """Return a summary figure as it is shown, and its formula."""
    formula = call.scalar(column.name)
    return replace(_field(column, [formula.value]), heading=column.heading), formula


def _field(column: Column, values: Sequence[Any]) -> Field:
    cells = np.array([np.nan if value == "" else value for value in values], object)
    return field(column.name, column.style, cells)
