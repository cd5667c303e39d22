"""Cells to periods, and periods into their order."""

import datetime as dt
import heapq
import re
from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter

from xl_lotsize.problems.cells import Cell, is_blank, is_error
from xl_lotsize.problems.numbers import to_number
from xl_lotsize.problems.problem import Period

_ISO_DATE = re.compile(r"([0-9]{4})-([0-9]{2})(?:-([0-9]{2})(?:[T ][0-9:.]+)?)?")
_PERIOD_NAME = re.compile(
    r"jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?"
    r"|oct(ober)?|nov(ember)?|dec(ember)?|.*[0-9].*",
    re.IGNORECASE,
)
KINDS = {dt.date: "a date", int: "a whole number", str: "a name"}


def to_period(cell: Cell) -> Period | None:
    """Return the date, number or name that a cell holds, or None if it is none of these.

    >>> to_period("2026-03"), to_period(7.0), to_period(" Week 7"), to_period("2026-02-30")
    (datetime.date(2026, 3, 1), 7, 'Week 7', None)
    """
    if isinstance(cell, dt.date):
        return dt.date(cell.year, cell.month, cell.day)
    if (number := to_number(cell)) is not None:
        return int(number) if number.is_integer() and abs(number) < 1e9 else None
    if not isinstance(cell, str) or is_blank(cell) or is_error(cell):
        return None
    if match := _ISO_DATE.fullmatch(cell.strip()):
        try:
            return dt.date(int(match[1]), int(match[2]), int(match[3] or 1))
        except ValueError:
            return None
    return cell.strip()


def looks_like_period(cell: Cell) -> bool:
    """Tell a heading such as 3, Jan or W07 from one such as Description."""
    period = to_period(cell)
    if isinstance(period, str):
        return bool(_PERIOD_NAME.fullmatch(period)) and "total" not in period.lower()
    return period is not None


def order_names(count: int, pairs: Iterable[Sequence[int]]) -> list[int] | None:
    """Return an order of named periods that keeps every (earlier, later) pair, if there is one."""
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(count), ()))
    for earlier, later in pairs:
        sorter.add(later, earlier)
    try:
        sorter.prepare()
    except CycleError:
        return None
    order: list[int] = []
    ready: list[int] = []
    while sorter.is_active():
        for name in sorter.get_ready():
            heapq.heappush(ready, name)
        order.append(heapq.heappop(ready))
        sorter.done(order[-1])
    return order
