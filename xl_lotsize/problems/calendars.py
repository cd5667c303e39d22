"""The spacing of periods: which are missing, which come next, and in which a date falls."""

import datetime as dt
from bisect import bisect_right
from calendar import monthrange
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from xl_lotsize.problems.problem import Period

# From here on a number is a code such as 202612, which 202701 follows.
_FIRST_CODE = 190001


@dataclass(frozen=True)
class Calendar:
    """Numbers periods from 0, the first one seen."""

    unit: str  # empty if the periods are only a list, which cannot be continued
    kind: type
    position: Callable[[Any], int | None]
    period: Callable[[int], Period]
    per_year: float | None = None


def fit_calendar(periods: Sequence[Any]) -> Calendar:
    """Return the calendar of distinct periods of one kind, given in order.

    >>> months = fit_calendar([dt.date(2026, 1, 31), dt.date(2026, 2, 28)])
    >>> months.per_year, months.period(2)
    (12.0, datetime.date(2026, 3, 31))
    """
    first = periods[0]
    even = None
    if isinstance(first, dt.date) and len(periods) > 1:
        even = _months(periods) or _working_days(periods) or _days(periods)
    elif isinstance(first, int) and first < _FIRST_CODE:
        step = _step(periods) or 1
        even = Calendar("number", int, lambda n: (n - first) // step, lambda at: first + at * step)
    return even or _listed(periods)


def _step(counts: Sequence[int]) -> int | None:
    """Return the least distance between counts, if every other is a multiple of it."""
    distances = [later - earlier for earlier, later in pairwise(counts)]
    step = min(distances, default=0)
    return step if step and not any(distance % step for distance in distances) else None


def _months(dates: Sequence[dt.date]) -> Calendar | None:
    def month_of(date: dt.date) -> int:
        return date.year * 12 + date.month - 1

    def date_in(month: int, day: int) -> dt.date:
        year, month = divmod(month, 12)
        return dt.date(year, month + 1, min(day, monthrange(year, month + 1)[1]))

    days = (31, max(date.day for date in dates))
    day = next((d for d in days if all(date == date_in(month_of(date), d) for date in dates)), 0)
    step = _step([month_of(date) for date in dates])
    if not day or not step:
        return None
    first = month_of(dates[0])

    def position(date: dt.date) -> int:
        month = month_of(date) - first
        if day == 31:  # a month's end names the period that it closes
            return -(-month // step)
        return (month - (date < date_in(month_of(date), day))) // step

    return Calendar(
        "month", dt.date, position, lambda at: date_in(first + at * step, day), 12 / step
    )


def _working_days(dates: Sequence[dt.date]) -> Calendar | None:
    def count(date: dt.date) -> int:
        week, day = divmod(date.toordinal() - 1, 7)  # day 1 was a Monday
        return week * 5 + min(day, 5)

    def period(at: int) -> dt.date:
        week, day = divmod(first + at, 5)
        return dt.date.fromordinal(week * 7 + day + 1)

    first = count(dates[0])
    skips_weekend = any(a.weekday() == 4 and (b - a).days == 3 for a, b in pairwise(dates))
    if not skips_weekend or any(date.weekday() > 4 for date in dates):
        return None
    return Calendar("working day", dt.date, lambda date: count(date) - first, period, 260.0)


def _days(dates: Sequence[dt.date]) -> Calendar | None:
    step = _step([date.toordinal() for date in dates])
    if not step:
        return None
    first = dates[0]
    unit, year = ("day", 365) if step % 7 else ("week", 52 * 7)
    return Calendar(
        unit,
        dt.date,
        lambda date: (date - first).days // step,
        lambda at: first + dt.timedelta(at * step),
        year / step,
    )


def _listed(periods: Sequence[Any]) -> Calendar:
    positions = {period: at for at, period in enumerate(periods)}

    def position(period: Period) -> int | None:
        if isinstance(period, dt.date) and period <= periods[-1]:
            return bisect_right(periods, period) - 1
        return positions.get(period)

    return Calendar("", type(periods[0]), position, periods.__getitem__)
