"""Finding a table on a sheet by its labels."""

from collections.abc import Iterator
from itertools import filterfalse, takewhile

import numpy as np

from xl_lotsize.arrays import Ints
from xl_lotsize.problems.cells import is_blank
from xl_lotsize.problems.grid import Grid, Region
from xl_lotsize.problems.headers import DEMAND, ITEM, PERIOD, is_setting, label_of
from xl_lotsize.problems.numbers import to_number
from xl_lotsize.problems.periods import looks_like_period

#: A table's headings stand within this many rows of the sheet's first cell.
HEADER_ROWS = 500
# How far to look past bad cells and titles for what a label or a block is.
_GLANCE = 3


def find_demand_table(grid: Grid) -> Region | None:
    """Return the first table of demand. One that lies across comes on a turned grid."""
    for row, labels in _labelled_rows(grid):
        if DEMAND in labels:
            column = labels.index(DEMAND)
            if ITEM not in labels and _leads_numbers(grid.turn(), column, row):
                return _table_across(grid, row, column)
            if ITEM in labels or PERIOD in labels or _leads_numbers(grid, row, column):
                return table_down(grid, row)
        elif ITEM in labels and PERIOD not in labels:
            others = [grid.at(row, c) for c in _table_columns(grid, row) if not labels[c]]
            if len(others) > 1 or any(map(looks_like_period, others)):
                return table_down(grid, row)
    return None


def find_item_table(grid: Grid) -> Region | None:
    """Return the first table that has an item column, or failing that a period column."""
    for role in (ITEM, PERIOD):
        for row, labels in _labelled_rows(grid):
            if role in labels:
                return table_down(grid, row)
    return None


def _labelled_rows(grid: Grid) -> Iterator[tuple[int, list[str | None]]]:
    for row, cells in enumerate(grid.cells[:HEADER_ROWS]):
        yield row, [label_of(cell) for cell in cells]


def _leads_numbers(grid: Grid, row: int, column: int) -> bool:
    """Tell a label with numbers under it from a title."""
    below = (grid.at(row + 1 + step, column) for step in range(_GLANCE))
    return any(to_number(c) is not None for c in takewhile(lambda c: not label_of(c), below))


def table_down(grid: Grid, header: int) -> Region:
    columns = _table_columns(grid, header)
    return Region(grid, header, table_rows(grid, header, columns), columns)


def _table_columns(grid: Grid, header: int) -> list[int]:
    """Return the columns with a heading, less those of a settings block beside the table."""
    columns = []
    in_block = False
    for column, cell in enumerate(grid.cells[header]):
        if _holds_setting_names(grid, header, column):
            in_block = True
        elif in_block and label_of(cell):
            in_block = False
        if not in_block and not is_blank(cell):
            columns.append(column)
    return columns


def _holds_setting_names(grid: Grid, header: int, column: int) -> bool:
    cell, below = grid.at(header, column), grid.at(header + 1, column)
    if label_of(cell) and not is_setting(cell):
        return False
    apart = is_blank(grid.at(header, column - 1))
    if not is_setting(cell):
        return apart and is_setting(below)
    value = grid.at(header, column + 1)
    alone = is_blank(below) and not is_blank(value) and not label_of(value)
    return is_setting(below) or (apart and alone and is_blank(grid.at(header + 1, column + 1)))


def table_rows(grid: Grid, header: int, columns: list[int]) -> Ints:
    """Return the rows under a header. Empty rows do not end it, but notes and settings do."""
    body = grid.cells[header + 1 :]
    empty = np.arange(len(body))
    for column in columns:
        cells = body[empty, column].tolist()
        blanks = {cell for cell in set(cells) if is_blank(cell)}
        empty = empty[[cell in blanks for cell in cells]] if blanks else empty[:0]
    filled = np.delete(np.arange(len(body)), empty)
    kept = []
    for at, run in enumerate(np.split(filled, np.flatnonzero(np.diff(filled) > 1) + 1)):
        start = body[run[:_GLANCE]][:, columns]
        if at and any(is_setting(next(filterfalse(is_blank, cells))) for cells in start):
            break
        if not at or any(to_number(c) is not None for row in run for c in body[row, columns]):
            kept.append(run)
    rows = np.concatenate(kept)
    if rows.size and not {ITEM, PERIOD} & {label_of(grid.at(header, c)) for c in columns}:
        # Only its place gives such a row its period, so an empty one is a hole.
        rows = np.arange(rows[-1] + 1)
    return rows + header + 1


def _table_across(grid: Grid, row: int, column: int) -> Region:
    """Return the lines around the demand's. One with a single value is left to be a setting."""
    first = last = row
    while not is_blank(grid.at(first - 1, column)):
        first -= 1
    while not is_blank(grid.at(last + 1, column)):
        last += 1
    stack = range(first, last + 1)
    end = column + 1
    while end < grid.cells.shape[1] and not any(is_setting(grid.at(r, end)) for r in stack):
        end += 1
    lines = [
        line
        for line in stack
        if label_of(grid.at(line, column)) in (ITEM, PERIOD, DEMAND)
        or any(to_number(cell) is not None for cell in grid.cells[line, column + 2 : end])
    ]
    keys = [line for line in lines if label_of(grid.at(line, column)) in (PERIOD, DEMAND)]
    while all(is_blank(grid.at(line, end - 1)) for line in keys):
        end -= 1
    return Region(grid.turn(), column, np.arange(column + 1, end), lines)
