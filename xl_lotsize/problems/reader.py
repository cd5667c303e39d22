"""Sheets and flags to a problem."""

from collections.abc import Mapping, Sequence
from functools import partial
from types import MappingProxyType

import numpy as np

from xl_lotsize.catalog.declaration import Kind
from xl_lotsize.errors import Fault, InputError
from xl_lotsize.problems.batching import check_required, make_batches
from xl_lotsize.problems.cells import Cell, Sheet
from xl_lotsize.problems.columns import listing, report_columns, setting_columns
from xl_lotsize.problems.fields import Field, Findings, read_item_column
from xl_lotsize.problems.given import read_block, read_flags
from xl_lotsize.problems.grid import Grid, Region
from xl_lotsize.problems.headers import Headers, read_headers
from xl_lotsize.problems.layers import Layer, Layers
from xl_lotsize.problems.locating import find_demand_table
from xl_lotsize.problems.problem import History, Note, Problem
from xl_lotsize.problems.request import Request, read_request
from xl_lotsize.problems.series import (
    Sales,
    Timeline,
    read_forecast,
    read_history,
    read_period_column,
)
from xl_lotsize.problems.settings import to_name
from xl_lotsize.problems.shapes import Entries, read_entries
from xl_lotsize.problems.side_tables import find_side_table, read_items, read_receipts

_SIDE_SHEETS = ("settings", "items", "receipts")


def read_problem(
    sheets: Sequence[Sheet],
    *,
    flags: Mapping[str, Sequence[Cell]] = MappingProxyType({}),
    sheet: str | None = None,
    items: Sequence[Sheet] = (),
    receipts: Sequence[Sheet] = (),
    name: str = "item",
) -> Problem:
    """Return the problem that sheets hold. A bad cell refuses its item and leaves the rest.

    `flags` are settings as raw cells, `items` and `receipts` the sheets of further files, and
    `name` is the item of a table that has no item column.
    """
    findings = Findings()
    grid, table = _choose_table(sheets, sheet)
    others = [other for other in sheets if other is not grid.sheet]
    sides = {title: [s for s in others if to_name(s.name) == title] for title in _SIDE_SHEETS}
    blocks = [read_block(grid, table), *(read_block(Grid.of(s)) for s in sides["settings"])]
    request = read_request([read_flags(flags), *blocks], grid.sheet.name)
    model = request.model

    headers = read_headers(table)
    entries = read_entries(table, headers, name, findings)
    findings.reading.append(_describe(entries, request))
    if unread := [s.name for s in others if to_name(s.name) not in _SIDE_SHEETS]:
        findings.reading.append(f"Sheets not read: {listing(unread)}")
    sales, fields = None, {}
    if request.horizon:
        sales, timeline = read_history(entries, request.horizon, findings)
    else:
        demand = model.arguments[0].name
        fields[demand], timeline = read_forecast(entries, demand, findings)
    fields |= _table_settings(entries, headers, request, findings)

    by_item: list[Layer] = [
        fields,
        _open_orders(receipts, sides["receipts"], entries, timeline, request, findings),
    ]
    for group, prefix in ((items, "--items "), (sides["items"], "")):
        if group and (side := find_side_table(group, "items", prefix)):
            by_item.append(read_items(side, entries.items, request.takes, findings))
    layers = Layers([*by_item, *request.layers], len(entries.items))
    _warn_of_displaced_orders(layers, by_item[1], entries, findings)
    check_required(model, layers, entries, sales is not None, findings)

    settings = {**request.summary, **layers.summary()}
    settings.pop(model.arguments[0].name, None)
    dated = {span.calendar.per_year or 0 for span in timeline.spans} - {0}
    if dated and "periods_per_year" in request.takes:
        value = dated.pop() if len(dated) == 1 else "per item"
        settings.setdefault("periods_per_year", (value, "the dates"))
    return Problem(
        model,
        entries.items,
        make_batches(model, layers, timeline, findings),
        partial(_locate, layers, sales),
        _history(sales, timeline, layers) if sales else None,
        settings,
        findings.reading,
        findings.warnings,
        [Note(text, entries.items[item]) for item, text in sorted(findings.refused.items())],
    )


def _choose_table(sheets: Sequence[Sheet], name: str | None) -> tuple[Grid, Region]:
    if name is None:
        candidates = [sheet for sheet in sheets if to_name(sheet.name) != "receipts"] or [*sheets]
        candidates.sort(key=lambda sheet: to_name(sheet.name) in _SIDE_SHEETS)
    else:
        candidates = [sheet for sheet in sheets if sheet.name.casefold() == name.casefold()]
        if not candidates:
            names = listing([sheet.name for sheet in sheets if sheet.name])
            mend = f"Use one of: {names}." if names else "A CSV has no sheets: remove --sheet."
            raise InputError(f'There is no sheet named "{name}". {mend}')
    for sheet in candidates:
        grid = Grid.of(sheet)
        if table := find_demand_table(grid):
            return grid, table
    raise InputError(
        f"No demand table was found{f' on sheet {name}' if name else ''}. Head its columns period "
        "and mean (and item, for several items), or item and then one column for each period. "
        "In a CSV, separate them with commas."
    )


def _describe(entries: Entries, request: Request) -> str:
    def counted(count: int, noun: str) -> str:
        return f"{count:,} {noun}{'s' * (count != 1)}"

    shape = entries.shape + (", across" if entries.table.grid.turned else "")
    return (
        f"{'History' if request.horizon else 'Forecast'} in {entries.table.extent} ({shape}): "
        f"{counted(len(entries.items), 'item')}, {counted(len(entries.periods), 'period')} "
        f"from {entries.periods[0]} to {entries.periods[-1]}"
    )


def _table_settings(
    entries: Entries, headers: Headers, request: Request, findings: Findings
) -> dict[str, Field]:
    table, wide = entries.table, entries.shape == "wide"
    columns = setting_columns(headers, request.takes)
    if request.horizon and not wide:
        # A series beside past sales is itself in the past.
        columns = {at: s for at, s in columns.items() if s.kind is not Kind.SERIES}
    report_columns(table, [*entries.used, *columns], findings, entries.used[1:] if wide else ())
    fields = {}
    for column, setting in columns.items():
        if setting.kind in (Kind.SERIES, Kind.PER_PERIOD) and not (wide or request.horizon):
            fields[setting.name] = read_period_column(entries, column, setting, findings)
        else:
            fields[setting.name] = read_item_column(
                table, column, setting, entries.owners, len(entries.items), findings
            )
    return fields


def _open_orders(
    file: Sequence[Sheet],
    own: Sequence[Sheet],
    entries: Entries,
    timeline: Timeline,
    request: Request,
    findings: Findings,
) -> dict[str, Field]:
    if file and own:
        findings.warnings.append(Note(f"Sheet {own[0].name} is not used: --receipts replaces it."))
    table = find_side_table(file or own, "receipts", "--receipts " if file else "")
    if not table or not table.rows.size:
        return {}
    if "receipts" not in request.takes:
        raise InputError(
            f"{table.extent}: receipts is not a setting of the {request.model.name} model. "
            "Remove the open orders."
        )
    return {"receipts": read_receipts(table, entries.items, timeline, findings)}


def _warn_of_displaced_orders(
    layers: Layers, orders: Layer, entries: Entries, findings: Findings
) -> None:
    listed = orders.get("receipts")
    if isinstance(listed, Field):
        text = f"The open orders in {listed.source} are not used: the receipts column comes first."
        for item in np.flatnonzero(listed.given).tolist():
            if layers.source("receipts", item) is not listed:
                findings.warnings.append(Note(text, entries.items[item]))


def _history(sales: Sales, timeline: Timeline, layers: Layers) -> History:
    (span,) = timeline.spans
    per_year = {value or span.calendar.per_year for value in layers.choices("periods_per_year")}
    if len(per_year) > 1:
        raise InputError(
            "periods_per_year differs between items, but a history has one set of periods. "
            "Give one value."
        )
    return History(sales.values, sales.periods, len(span.periods), per_year.pop())


def _locate(layers: Layers, sales: Sales | None, fault: Fault) -> str:
    if sales and fault.name == "history" and fault.item is not None:
        return sales.locate(fault.item, fault.period)
    return layers.locate(fault)
