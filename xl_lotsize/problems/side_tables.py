"""The Items and Receipts tables, matched to the items of the demand table."""

import datetime as dt
from collections.abc import Mapping, Sequence

import numpy as np

from xl_lotsize.arrays import Ints
from xl_lotsize.catalog.declaration import Setting
from xl_lotsize.errors import InputError
from xl_lotsize.problems.cells import Cell, Sheet, show
from xl_lotsize.problems.columns import listing, report_columns, setting_columns
from xl_lotsize.problems.fields import Field, Findings, read_item_column, starts_of, to_code
from xl_lotsize.problems.grid import Grid, Region
from xl_lotsize.problems.headers import DEMAND, ITEM, PERIOD, read_headers
from xl_lotsize.problems.locating import find_item_table
from xl_lotsize.problems.numbers import to_numbers
from xl_lotsize.problems.periods import to_period
from xl_lotsize.problems.problem import Note
from xl_lotsize.problems.series import Span, Timeline
from xl_lotsize.problems.settings import to_name

#: An open order may arrive at most this many periods after the plan's end.
MAX_DELAY = 1000


def find_side_table(sheets: Sequence[Sheet], title: str, prefix: str = "") -> Region | None:
    """Return the table of the sheet with that title, or else of the first that has one."""
    for sheet in sorted(sheets, key=lambda sheet: to_name(sheet.name) != title):
        if table := find_item_table(Grid.of(sheet, prefix)):
            return table
    if prefix or any(cell for sheet in sheets for row in sheet.rows for cell in row):
        where = prefix.strip() or f"Sheet {sheets[0].name}"
        raise InputError(f"{where} has no table of {title}. Head its first column item.")
    return None


def read_items(
    table: Region, items: Sequence[str], takes: Mapping[str, Setting], findings: Findings
) -> dict[str, Field]:
    """Return the settings that an Items table gives."""
    headers = read_headers(table)
    if ITEM not in headers.roles:
        raise InputError(f"{table.extent}: the table has no item column. Head the codes item.")
    columns = setting_columns(headers, takes)
    report_columns(table, [headers.roles[ITEM], *columns], findings)
    if not table.rows.size:
        return {}
    owners = _match_items(table, headers.roles[ITEM], items, findings)
    return {
        setting.name: read_item_column(table, column, setting, owners, len(items), findings)
        for column, setting in columns.items()
    }


def read_receipts(
    table: Region, items: Sequence[str], timeline: Timeline, findings: Findings
) -> Field:
    """Return each item's open orders, summed by period of arrival."""
    roles = read_headers(table).roles
    needed = {PERIOD: "date or period", DEMAND: "quantity"}
    for role, heading in (needed | {ITEM: "item"} if len(items) > 1 else needed).items():
        if role not in roles:
            raise InputError(f"{table.extent}: the open orders need a column headed {heading}.")
    report_columns(table, list(roles.values()), findings)
    owners = np.zeros(len(table.rows), dtype=np.intp)
    if ITEM in roles:
        owners = _match_items(table, roles[ITEM], items, findings)
    quantities = to_numbers(table.column(roles[DEMAND]))[0]
    arrivals = np.full(len(owners), -1)
    for record, item in enumerate(owners.tolist()):
        if item < 0 or item in findings.refused:
            continue
        cell = table.cell(record, roles[PERIOD])
        arrival = _arrival(cell, timeline.spans[timeline.span_of[item]])
        if isinstance(arrival, str):
            findings.refuse(item, f"{table.address(record, roles[PERIOD])}: {arrival}")
        elif np.isnan(quantities[record]):
            text = f"quantity is {show(table.cell(record, roles[DEMAND]))}. Type a number."
            findings.refuse(item, f"{table.address(record, roles[DEMAND])}: {text}")
        else:
            arrivals[record] = max(arrival, 0)
            if arrival < 0:
                text = (
                    f"{table.address(record, roles[PERIOD])}: the open order was due on "
                    f"{to_period(cell)}, before the plan starts. It counts in the first period."
                )
                findings.warnings.append(Note(text, items[item]))

    records = np.flatnonzero(arrivals >= 0)
    widths = np.zeros(len(items), dtype=np.intp)
    np.maximum.at(widths, owners[records], arrivals[records] + 1)
    starts = starts_of(widths)
    slots = starts[owners[records]] + arrivals[records]

    def address(slot: int) -> str:
        return table.address(records[np.argmax(slots >= slot)], roles[DEMAND])

    return Field(
        table.extent, np.bincount(slots, quantities[records]).astype(float), starts, address
    )


def _arrival(cell: Cell, span: Span) -> int | str:
    """Return the position in the plan at which an order arrives, or what is wrong with the cell."""
    period, calendar = to_period(cell), span.calendar
    arrival = None
    if type(period) is calendar.kind:
        position = calendar.position(period)
        arrival = None if position is None else position - span.first
    elif isinstance(period, int):
        arrival = period - 1
    if arrival is None or (arrival < 0 and not isinstance(period, dt.date)):
        return f"the arrival is {show(cell)}. Give a period of the plan, such as {span.periods[0]}."
    if arrival >= len(span.periods) + MAX_DELAY:
        return (
            f"the arrival is {show(cell)}, over {MAX_DELAY:,} periods after the plan ends. "
            "Correct it."
        )
    return arrival


def _match_items(table: Region, column: int, items: Sequence[str], findings: Findings) -> Ints:
    """Return each record's position in `items`, or -1 with a warning."""
    positions = {item: at for at, item in enumerate(items)}
    # Excel drops the leading zeros of a code that is typed as a number.
    unpadded: dict[str, int] = {}
    for item, at in positions.items():
        if item.startswith("0"):
            short = item.lstrip("0")
            unpadded[short] = -1 if short in unpadded else at
    owners = []
    unknown: dict[str, None] = {}
    for record, cell in enumerate(table.column(column).tolist()):
        code = to_code(cell)
        if not code:
            address = table.address(record, column)
            raise InputError(f"{address}: item is {show(cell)}. Type its code on every row.")
        owners.append(positions.get(code, -1 if isinstance(cell, str) else unpadded.get(code, -1)))
        if owners[-1] < 0:
            unknown[code] = None
    if unknown:
        text = f"{table.extent}: these items are not in the demand table: {listing([*unknown])}."
        findings.warnings.append(Note(text))
    return np.array(owners, dtype=np.intp)
