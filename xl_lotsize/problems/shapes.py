"""The one-item, long and wide shapes, each brought to a list of (item, period) entries."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from xl_lotsize.arrays import Ints
from xl_lotsize.errors import InputError
from xl_lotsize.problems.cells import Cells, is_blank, show
from xl_lotsize.problems.fields import Findings, distinct, first_of_each, to_code
from xl_lotsize.problems.grid import Region
from xl_lotsize.problems.headers import DEMAND, ITEM, PERIOD, Headers, label_of
from xl_lotsize.problems.numbers import to_numbers
from xl_lotsize.problems.periods import KINDS, looks_like_period, order_names, to_period
from xl_lotsize.problems.problem import Period
from xl_lotsize.problems.settings import to_name

NO_ITEM = "(no item)"


@dataclass(frozen=True)
class Entries:
    """The demand cells, sorted by item and then by period."""

    shape: str
    table: Region
    items: Sequence[str]
    periods: Sequence[Period]  # distinct, in order
    owners: Ints  # the item of each of the table's records
    used: Sequence[int]  # the columns that gave items, periods and demand
    item: Ints
    period: Ints
    record: Ints
    column: Ints

    def cells(self) -> Cells:
        return self.table.grid.cells[self.table.rows[self.record], self.column]

    def address(self, entry: int) -> str:
        return self.table.address(self.record[entry], self.column[entry])

    def repeats(self) -> Ints:
        """Return the entries that have the item and period of the one before."""
        return np.flatnonzero((np.diff(self.item) == 0) & (np.diff(self.period) == 0)) + 1


def read_entries(table: Region, headers: Headers, name: str, findings: Findings) -> Entries:
    """Return a table's entries. `name` is the item of a table that has no item column."""
    if not table.rows.size:
        raise InputError(f"{table.extent}: the table has headings only. Add the demand under them.")
    roles = headers.roles
    unlabelled = [column for column in table.columns if not label_of(table.heading(column))]
    dated = sum(looks_like_period(table.heading(column)) for column in unlabelled)
    wide = DEMAND not in roles or (ITEM in roles and PERIOD not in roles and dated > 1)
    items, owners = read_item_codes(table, roles.get(ITEM), name, wide, findings)
    refuse_overflow(table, owners, findings)
    records = np.arange(len(owners))
    if wide:
        shape = "wide"
        periods, columns = _period_columns(table, unlabelled)
        used = [roles[ITEM], *columns]
        record, column = np.repeat(records, len(columns)), np.tile(columns, len(records))
        periods, positions = _sort_periods(periods)
        period = np.tile(positions, len(records))
    else:
        shape = "long" if ITEM in roles else "one item"
        used = list(roles.values())
        if PERIOD in roles:
            periods, period = _period_column(table, roles[PERIOD], owners, findings)
        else:
            periods, period = _count_periods(owners)
        record = records[period >= 0]
        period, column = period[record], np.full(len(record), roles[DEMAND])
    item = owners[record]
    order = np.argsort(item * len(periods) + period, kind="stable")
    entries = (item[order], period[order], record[order], column[order])
    return Entries(shape, table, items, periods, owners, used, *entries)


def read_item_codes(
    table: Region, column: int | None, name: str, wide: bool, findings: Findings
) -> tuple[list[str], Ints]:
    if column is None:
        return [name], np.zeros(len(table.rows), dtype=np.intp)
    items, owners = distinct(table.column(column), to_code)
    if "" in items:
        nameless = items.index("")
        record = int(np.argmax(owners == nameless))
        cell = show(table.cell(record, column))
        text = f"{table.address(record, column)}: item is {cell}. Type its code on every row."
        if not wide:
            # The row may be the missing part of any item.
            raise InputError(text)
        items[nameless] = NO_ITEM
        findings.refuse(nameless, text)
    return items, owners


def refuse_overflow(table: Region, owners: Ints, findings: Findings) -> None:
    """Refuse an item with a number past the last heading: its row may have slipped sideways."""
    column = table.columns[-1] + 1
    if column == table.grid.cells.shape[1] or not is_blank(table.heading(column)):
        return
    for record in first_of_each(owners, ~np.isnan(to_numbers(table.column(column))[0])).tolist():
        findings.refuse(
            owners[record],
            f"{table.address(record, column)}: {show(table.cell(record, column))} has no heading. "
            "Add one, or delete the cell. In a CSV, write 1,000 as 1000.",
        )


def _sort_periods(periods: list[Any]) -> tuple[list[Any], Ints]:
    """Return the distinct periods, sorted unless they are names, and where each one went."""
    ordered = list(dict.fromkeys(periods if isinstance(periods[0], str) else sorted(periods)))
    positions = {period: at for at, period in enumerate(ordered)}
    return ordered, np.array([positions[period] for period in periods])


def _period_columns(table: Region, unlabelled: list[int]) -> tuple[list[Any], list[int]]:
    """Return the periods of a wide table, and their columns."""
    periods = {column: to_period(table.heading(column)) for column in unlabelled}
    columns = [column for column in unlabelled if looks_like_period(table.heading(column))] or [
        column
        for column in unlabelled
        if periods[column] is not None
        and to_name(str(periods[column])) != "total"
        and not np.isnan(to_numbers(table.column(column))[0]).all()
    ]
    if not columns:
        raise InputError(
            f"{table.extent}: the table has no demand. Head a column mean, or give a column for "
            "each period."
        )
    kind = max(KINDS, key=[type(periods[column]) for column in columns].count)
    columns = [column for column in columns if type(periods[column]) is kind]
    chosen = set(columns)
    for column in range(max(columns[0] - 1, 0), columns[-1] + 2):
        heading = table.heading(column)
        if column in chosen or label_of(heading):
            continue
        inside = columns[0] < column < columns[-1]
        broken = column in periods and periods[column] is None
        if broken or (
            inside and not (is_blank(heading) and all(map(is_blank, table.column(column))))
        ):
            raise InputError(
                f"{table.heading_address(column)}: period is {show(heading)}. "
                f"Type {KINDS[kind]}, as in the other headings."
            )
    return [periods[column] for column in columns], columns


def _period_column(
    table: Region, column: int, owners: Ints, findings: Findings
) -> tuple[list[Any], Ints]:
    """Return the periods of a column, and each record's position in them: -1 if it has none."""
    years = [c for c in table.columns if to_name(str(table.heading(c))) == "year"]
    if years and to_name(str(table.heading(column))) in ("week", "month"):
        raise InputError(
            f"{table.heading_address(years[0])}: the year stands apart from the rest of the "
            "period. Add a column headed date, with each period's first day."
        )
    found, codes = distinct(table.column(column), to_period)
    counts = np.bincount(codes)
    kind = max(KINDS, key=lambda k: counts[[type(period) is k for period in found]].sum())
    good = np.array([type(period) is kind for period in found])

    def complaint(record: int) -> str:
        cell = show(table.cell(record, column))
        return f"{table.address(record, column)}: period is {cell}. Type {KINDS[kind]}."

    if not good.any():
        raise InputError(complaint(0))
    for record in first_of_each(owners, ~good[codes]).tolist():
        findings.refuse(owners[record], complaint(record))
    positions = np.full(len(found), -1)
    periods, positions[good] = _sort_periods([p for p in found if type(p) is kind])
    if kind is str:
        return _in_row_order(periods, positions[codes], owners, table.heading_address(column))
    return periods, positions[codes]


def _in_row_order(
    names: list[Any], period: Ints, owners: Ints, where: str
) -> tuple[list[Any], Ints]:
    """Put named periods in the order in which each item's rows give them."""
    count = len(names)
    named = np.flatnonzero(period >= 0)
    firsts = named[np.unique(owners[named] * count + period[named], return_index=True)[1]]
    firsts = firsts[np.lexsort((firsts, owners[firsts]))]
    steps = (period[firsts[:-1]] * count + period[firsts[1:]])[np.diff(owners[firsts]) == 0]
    order = order_names(count, (divmod(step, count) for step in np.unique(steps).tolist()))
    if order is None:
        raise InputError(
            f"{where}: the items list their periods in different orders. "
            "Sort the rows, or use dates or numbers."
        )
    return [names[at] for at in order], np.where(period >= 0, np.argsort(order)[period], -1)


def _count_periods(owners: Ints) -> tuple[list[Any], Ints]:
    """Number each item's records from 1."""
    order = np.argsort(owners, kind="stable")
    period = np.empty_like(order)
    period[order] = np.arange(len(order)) - np.searchsorted(owners[order], owners[order])
    return list(range(1, period.max() + 2)), period
