"""Entries as forecasts or as a history, and the periods that each item is planned over."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from xl_lotsize.arrays import Floats, Ints
from xl_lotsize.catalog.declaration import Setting
from xl_lotsize.errors import InputError
from xl_lotsize.models.checks import LARGEST, TOO_LARGE
from xl_lotsize.problems.calendars import Calendar, fit_calendar
from xl_lotsize.problems.cells import show
from xl_lotsize.problems.fields import Field, Findings, first_of_each, starts_of
from xl_lotsize.problems.grid import MAX_CELLS
from xl_lotsize.problems.numbers import to_numbers
from xl_lotsize.problems.problem import Note, Period
from xl_lotsize.problems.shapes import Entries

MAX_PERIODS = 10_000


@dataclass(frozen=True)
class Span:
    """The periods of a plan."""

    periods: Sequence[Period]
    calendar: Calendar
    first: int  # the position of the first period in the calendar


@dataclass(frozen=True)
class Timeline:
    spans: Sequence[Span]
    span_of: Ints  # for each item; meaningless for a refused one


def read_forecast(entries: Entries, name: str, findings: Findings) -> tuple[Field, Timeline]:
    """Return the demand, refusing items with a hole in it or a period given twice."""
    for entry in entries.repeats().tolist():
        findings.refuse(
            entries.item[entry],
            f"{entries.address(entry)}: period {entries.periods[entries.period[entry]]} is also "
            f"in {entries.address(entry - 1)}. Give each item's period once.",
        )
    cells = entries.cells()
    values = to_numbers(cells)[0]
    for entry in first_of_each(entries.item, np.isnan(values)).tolist():
        text = f"{name} is {show(cells[entry])}. Type a number, or 0 for none."
        findings.refuse(entries.item[entry], f"{entries.address(entry)}: {text}")
    starts = starts_of(np.bincount(entries.item, minlength=len(entries.items)))
    demand = Field(entries.table.extent, values, starts, entries.address)
    return demand, _timeline(entries, starts, findings)


def _timeline(entries: Entries, starts: Ints, findings: Findings) -> Timeline:
    whole = fit_calendar(entries.periods)
    spans: list[Span] = []
    known: dict[bytes, tuple[int, int | None]] = {}
    span_of = np.zeros(len(entries.items), dtype=np.intp)
    for item, (start, end) in enumerate(pairwise(starts.tolist())):
        if item in findings.refused:
            continue
        own = entries.period[start:end]
        key = own.tobytes()
        if key not in known:
            span, gap = _span([entries.periods[at] for at in own], whole)
            known[key] = len(spans), gap
            spans.append(span)
        span_of[item], gap = known[key]
        if gap:
            span = spans[span_of[item]]
            findings.refuse(
                item,
                f"{entries.address(start + gap)}: period {span.calendar.period(span.first + gap)} "
                f"is missing before {span.periods[gap]}. Add it, with 0 for no demand.",
            )
    return Timeline(spans, span_of)


def _span(periods: Sequence[Period], whole: Calendar) -> tuple[Span, int | None]:
    """Return an item's span, and the first of its periods that follows a gap."""
    calendar = whole
    if whole.kind is dt.date:
        # One table may hold weekly items and monthly ones.
        own = fit_calendar(periods)
        if not whole.unit or (own.unit not in ("", whole.unit) and len(periods) > 2):
            calendar = own
    first = calendar.position(periods[0]) or 0
    gaps = (at for at, period in enumerate(periods) if calendar.position(period) != first + at)
    return Span(periods, calendar, first), next(gaps, None)


def read_period_column(
    entries: Entries, column: int, setting: Setting, findings: Findings
) -> Field:
    """Return a value for each period of the items that have any in the column."""
    table = entries.table
    cells = table.column(column)[entries.record]
    values, bad = to_numbers(cells)
    counts = np.bincount(entries.item, minlength=len(entries.items))
    given = np.bincount(entries.item, ~np.isnan(values) | bad, len(counts)) > 0
    kept = given[entries.item]
    if setting.name == "receipts":
        values[np.isnan(values) & ~bad] = 0
    for entry in first_of_each(entries.item, kept & np.isnan(values)).tolist():
        findings.refuse(
            entries.item[entry],
            f"{table.address(entries.record[entry], column)}: {setting.name} is "
            f"{show(cells[entry])}. Type a number in each of the item's periods.",
        )
    records = entries.record[kept]
    return Field(
        table.heading_address(column),
        values[kept],
        starts_of(counts * given),
        lambda at: table.address(records[at], column),
    )


@dataclass(frozen=True)
class Sales:
    """A history on one unbroken axis."""

    values: Floats
    periods: Sequence[Period]
    entries: Entries
    positions: Ints  # of the entries, on the axis

    def locate(self, item: int, period: int | None) -> str:
        found = self.entries.item == item
        if period is not None:
            found &= self.positions == period
        return self.entries.address(int(found.argmax())) if found.any() else ""


def read_history(entries: Entries, horizon: int, findings: Findings) -> tuple[Sales, Timeline]:
    """Return past sales, summed where a period is repeated, and the periods that follow them."""
    where = entries.table.extent
    calendar = fit_calendar(entries.periods)
    if calendar.kind is dt.date and not calendar.unit:
        raise InputError(
            f"{where}: the dates are not a series of days, weeks or months. "
            "Give two or more periods, each dated by its first day."
        )
    cells = entries.cells()
    values, bad = to_numbers(cells)
    for entry in first_of_each(entries.item, abs(values) > LARGEST).tolist():
        text = f"sales is {show(cells[entry])}. {TOO_LARGE}"
        findings.refuse(entries.item[entry], f"{entries.address(entry)}: {text}")
    for entry in first_of_each(entries.item, bad).tolist():
        text = f"sales is {show(cells[entry])}. Type a number, or leave it empty for no record."
        findings.refuse(entries.item[entry], f"{entries.address(entry)}: {text}")
    positions = np.array([calendar.position(period) for period in entries.periods])[entries.period]
    recorded = ~np.isnan(values)
    if not recorded.any():
        raise InputError(f"{where}: the table holds no numbers. Type the sales of each period.")
    count, length = len(entries.items), int(positions[recorded].max()) + 1
    if length > MAX_PERIODS or count * length > MAX_CELLS:
        raise InputError(
            f"{where}: the history runs from {entries.periods[0]} to {entries.periods[-1]}, which "
            f"is {length:,} periods for each of {count:,} items. The limits are {MAX_PERIODS:,} "
            f"periods and {MAX_CELLS:,} values. Correct the periods, or split the file."
        )
    slots = (entries.item * length + positions)[recorded]
    records = np.bincount(slots, minlength=count * length).reshape(count, length)
    sums = np.bincount(slots, values[recorded], count * length).reshape(count, length)
    sales = np.where(records > 0, sums, np.nan)
    _report_records(entries, records, findings)
    periods = [calendar.period(at) for at in range(length)]
    span = _following(calendar, length, horizon, where)
    return Sales(sales, periods, entries, positions), Timeline([span], np.zeros(count, np.intp))


def _report_records(entries: Entries, records: Ints, findings: Findings) -> None:
    seen = records > 0
    some = seen.any(axis=1)
    for item in np.flatnonzero(~some).tolist():
        if item not in findings.refused:
            cell = entries.address(int(np.searchsorted(entries.item, item)))
            findings.refuse(item, f"{cell}: the item has no sales. Type them, or delete the item.")
    after_first = seen.shape[1] - seen.argmax(axis=1)
    if holed := np.count_nonzero(some & (seen.sum(axis=1) < after_first)):
        findings.warnings.append(
            Note(
                f"Items with blank or missing periods after their first record: {holed:,}. "
                "Those periods count as no record, not as zero; type 0 where nothing was sold."
            )
        )
    if summed := np.count_nonzero(records > 1):
        text = f"Periods that an item has more than once: {summed:,}. Their sales are summed."
        findings.warnings.append(Note(text))


def _following(calendar: Calendar, length: int, horizon: int, where: str) -> Span:
    if not calendar.unit:
        numbers = list(range(1, horizon + 1))
        return Span(numbers, fit_calendar(numbers), 0)
    try:
        return Span([calendar.period(length + at) for at in range(horizon)], calendar, length)
    except (ValueError, OverflowError):
        text = "the plan would end after the year 9999. Correct the dates or the horizon."
        raise InputError(f"{where}: {text}") from None
