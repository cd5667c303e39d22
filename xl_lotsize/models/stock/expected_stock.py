"""The levels, stock and service that follow from a plan's expected orders."""

from typing import NamedTuple

import numpy as np

from xl_lotsize.arrays import Bools, Floats, Ints
from xl_lotsize.models.stock.problem import StockProblem

_CELLS_AT_ONCE = 16_000  # few enough that the working stays in cache


class Stock(NamedTuple):
    """Arrays by item and period. Levels and safety stock are NaN where no order is placed."""

    level: Floats
    opening: Floats
    closing: Floats
    safety: Floats
    service: Floats


def expected_stock(problem: StockProblem, order: Bools, quantity: Floats) -> Stock:
    size = max(1, _CELLS_AT_ONCE // problem.periods)
    if len(problem) <= size:
        return _stock(problem, order, quantity)
    whole = np.empty((len(Stock._fields), *order.shape))
    for start in range(0, len(problem), size):
        items = slice(start, start + size)
        for column, part in zip(
            whole, _stock(problem[items], order[items], quantity[items]), strict=True
        ):
            column[items] = part
    return Stock(*whole)


def latest_order(order: Bools) -> Ints:
    """Return, for each item and period, the period of the latest order so far; 0 before any."""
    return np.maximum.accumulate(order * np.arange(order.shape[1]), axis=1)


def uncertain_since(problem: StockProblem, order: Bools) -> Ints:
    """Return where each period's uncertainty starts: at the latest order to have arrived."""
    return problem.on_arrival(latest_order(order)).astype(np.intp)


def _stock(problem: StockProblem, order: Bools, quantity: Floats) -> Stock:
    items, periods = order.shape
    rows = np.arange(items)[:, None]
    before = np.ascontiguousarray(problem.demand.mean_before)
    ordered = quantity.cumsum(axis=1)
    supply = problem.given_supply + problem.on_arrival(ordered)
    noise = 1e-13 * (abs(supply) + before[:, 1:])
    closing = _snap(supply - before[:, 1:], noise)

    # Each order answers for demand from when it is placed, so uncertainty restarts there.
    first = uncertain_since(problem, order)
    service = problem.demand.chance_covered(first, supply - before[rows, first] + noise)

    item, placed = order.nonzero()
    last_of_item = np.diff(item, append=-1) != 0
    cycle_end = np.where(last_of_item, periods, np.roll(placed, -1) + problem.lead_time[item]) - 1
    position = (problem.on_hand + problem.on_order)[item] + ordered[order] - before[item, placed]
    level, safety = np.full((2, items, periods), np.nan)
    level[order], safety[order] = _snap(position, noise[order]), closing[item, cycle_end]
    return Stock(level, _snap(supply - before[:, :-1], noise), closing, safety, service)


def _snap(stock: Floats, noise: Floats) -> Floats:
    """Return stock with the rounding error of long sums taken off whole numbers, such as 0."""
    whole = np.rint(stock) + 0.0
    return np.where(abs(stock - whole) <= noise, whole, stock)
