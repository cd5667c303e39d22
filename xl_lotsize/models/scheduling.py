"""From the stock that each span of periods needs to the cheapest orders that provide it."""

from collections.abc import Iterator

import numpy as np

from xl_lotsize.arrays import Floats, Ints
from xl_lotsize.models.cycles import Cycles, cheapest_orders
from xl_lotsize.models.cycles_mip import program_orders
from xl_lotsize.models.plan import Schedule
from xl_lotsize.models.stock_problem import StockProblem

# Cycles held in memory at once: enough to hide Python's overhead, few enough to stay in cache.
_CYCLES_AT_ONCE = 1_500_000
_CYCLES_IN_A_STEP = 10_000


def schedule_orders(problem: StockProblem, z: Floats, time_limit: float | None = None) -> Schedule:
    """Return the cheapest orders that reach, in each period, the service whose normal score is z.

    With a `time_limit` they come from the mixed-integer program, and else from the exact search.
    """
    order, quantity = np.zeros(z.shape, bool), np.zeros(z.shape)
    slack, expedite = np.zeros(len(z)), np.zeros(len(z))
    for items, lead_time in _groups(problem):
        part = problem if len(items) == len(problem) else problem[items]
        scores = np.asfortranarray(z[items])
        if lead_time:
            expedite[items] = _shortfall(part, scores, slice(1), slice(lead_time)).max(axis=(1, 2))
        if lead_time >= problem.periods:
            continue
        cycles = _cycles(part, scores, lead_time)
        placed = items, slice(problem.periods - lead_time)
        if time_limit is None:
            order[placed], quantity[placed] = cheapest_orders(cycles)
        else:
            fixed = _fixed_cost(part, lead_time)
            order[placed], quantity[placed], slack[items] = program_orders(
                cycles, fixed, time_limit
            )
    expedite[expedite <= _noise(problem)] = 0
    return Schedule(order, quantity, slack, expedite)


def _groups(problem: StockProblem) -> Iterator[tuple[Ints, int]]:
    size = max(1, 2 * _CYCLES_AT_ONCE // problem.periods**2)
    for lead_time in sorted(set(problem.lead_time.tolist())):
        (items,) = (problem.lead_time == lead_time).nonzero()
        for start in range(0, len(items), size):
            yield items[start : start + size], lead_time


def _shortfall(problem: StockProblem, z: Floats, first: slice, last: slice) -> Floats:
    """Return the cumulative orders that period `last` needs if the latest was placed in `first`."""
    before = problem.demand.mean_before
    need = problem.demand.quantiles(first, last, z[:, None, last])
    need += before[:, first, None]
    # Expected stock is never negative, though a low quantile may lie below the mean.
    np.maximum(need, before[:, None, 1:][:, :, last], out=need)
    need -= problem.given_supply[:, None, last]
    return need


def _cycles(problem: StockProblem, z: Floats, lead_time: int) -> Cycles:
    periods = problem.periods - lead_time
    needs: list[Floats] = []
    step = max(1, _CYCLES_IN_A_STEP // (len(problem) * periods))
    for start in range(0, periods, step):
        first = slice(start, min(start + step, periods))
        need = _shortfall(problem, z, first, slice(start + lead_time, None))
        count = need.shape[1]
        # Orders are never negative, and an order owes nothing to periods before it arrives.
        square = need[:, :, :count]
        np.multiply(np.maximum(square, 0), np.tri(count).T, out=square)
        np.maximum.accumulate(need, axis=2, out=need)
        needs += [need[:, at, at:] for at in range(count)]
    held_to_end = problem.holding_cost[:, ::-1].cumsum(axis=1)[:, ::-1]
    return Cycles(
        needs,
        setup=problem.setup_cost[:, :periods],
        price=problem.unit_cost[:, :periods] + held_to_end[:, lead_time:],
        # With no order yet, stock faces all demand from now on, as a first order of nothing would.
        covered=(needs[0] <= _noise(problem)[:, None]).sum(axis=1),
    )


def _noise(problem: StockProblem) -> Floats:
    return 1e-13 * abs(problem.given_supply).max(axis=1)


def _fixed_cost(problem: StockProblem, lead_time: int) -> Floats:
    """Return what turns the cost of cycles into the plan's: holding on stock with no orders."""
    stock = problem.given_supply - problem.demand.mean_before[:, 1:]
    stock[:, :lead_time] = np.maximum(stock[:, :lead_time], 0)
    return (problem.holding_cost * stock).sum(axis=1)
