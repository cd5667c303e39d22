"""A static-dynamic plan: order periods fixed now, and each order's size set when it is placed."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xl_lotsize.arrays import Bools, Floats, Ints
from xl_lotsize.models.result import Result
from xl_lotsize.models.solver import OPTIMAL_GAP
from xl_lotsize.models.stock_problem import StockProblem


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Plan(Result):
    """When to order and up to what level, with the stock, service and cost to expect.

    Attributes are named as the formula's outputs. NaN stands where a sheet has an empty cell.
    """

    _headline = ("cost", "orders", "status", "order_now", "order")

    cost: float | Floats
    orders: int | Ints
    method: str
    status: str | NDArray[np.str_]
    gap: float | Floats
    setup_total: float | Floats
    holding_total: float | Floats
    purchase_total: float | Floats
    order_now: float | Floats
    expedite: float | Floats
    lowest_service: float | Floats
    on_hand: float | Floats
    on_order: float | Floats
    lead_time: int | Ints

    period: Ints
    mean: Floats
    sd: Floats
    order: Ints
    order_up_to: Floats
    quantity: Floats
    opening_stock: Floats
    closing_stock: Floats
    safety_stock: Floats
    service: Floats
    service_level: Floats
    arrivals: Floats
    unit_cost: Floats

    _problem: StockProblem


class Schedule(NamedTuple):
    """What a search decides, by period of placing."""

    order: Bools
    quantity: Floats
    slack: Floats  # for each item, the most that a better plan could save; 0 if proven optimal
    expedite: Floats  # for each item, the units missing before a new order can arrive


def build_plan(
    problem: StockProblem, schedule: Schedule, service_level: Floats, method: str
) -> Plan:
    """Work out everything that follows from the orders of many items."""
    demand, order, quantity = problem.demand, schedule.order, schedule.quantity
    items, periods = order.shape
    rows, period = np.arange(items)[:, None], np.arange(periods)
    lead_time = problem.lead_time[:, None]

    arriving = problem.on_arrival(quantity)
    supply = problem.given_supply + arriving.cumsum(axis=1)
    noise = 1e-13 * (abs(supply) + demand.mean_before[:, 1:])
    opening = _snap(supply - demand.mean_before[:, :-1], noise)
    closing = _snap(supply - demand.mean_before[:, 1:], noise)

    # Each order answers for demand from when it is placed, so uncertainty restarts there.
    latest = np.maximum.accumulate(np.where(order, period, 0), axis=1)
    first = problem.on_arrival(latest).astype(np.intp)
    service = demand.chance_covered(first, supply - demand.mean_before[rows, first] + noise)

    starts = np.where(order, period + lead_time, periods)
    cycle_end = np.full(order.shape, periods - 1)
    cycle_end[:, :-1] = np.minimum.accumulate(starts[:, :0:-1], axis=1)[:, ::-1] - 1
    position = (problem.on_hand + problem.on_order)[:, None] - demand.mean_before[:, :-1]

    setup = (problem.setup_cost * order).sum(axis=1)
    holding = (problem.holding_cost * np.maximum(closing, 0)).sum(axis=1)
    purchase = (problem.unit_cost * quantity).sum(axis=1)
    cost = setup + holding + purchase
    gap = np.minimum(schedule.slack / np.where(cost > 0, cost, np.inf), 1)
    stopped = gap > OPTIMAL_GAP
    return Plan(
        cost=cost,
        orders=order.sum(axis=1),
        method=method,
        status=np.where(stopped, "stopped", "optimal"),
        gap=gap,
        setup_total=setup,
        holding_total=holding,
        purchase_total=purchase,
        order_now=quantity[:, 0],
        expedite=schedule.expedite,
        lowest_service=service.min(axis=1),
        on_hand=problem.on_hand,
        on_order=problem.on_order,
        lead_time=problem.lead_time,
        period=np.broadcast_to(period + 1, order.shape),
        mean=demand.mean,
        sd=demand.sd,
        order=order.astype(np.intp),
        order_up_to=np.where(order, _snap(position + quantity.cumsum(axis=1), noise), np.nan),
        quantity=quantity,
        opening_stock=opening,
        closing_stock=closing,
        safety_stock=np.where(order, closing[rows, cycle_end], np.nan),
        service=service,
        service_level=service_level,
        arrivals=problem.receipts + arriving,
        unit_cost=problem.unit_cost,
        warnings=_warnings(problem, schedule.expedite, np.where(stopped, gap, 0)),
        _problem=problem,
    )


def _snap(stock: Floats, noise: Floats) -> Floats:
    """Return stock with the rounding error of long sums taken off whole numbers, such as 0."""
    whole = np.rint(stock) + 0.0
    return np.where(abs(stock - whole) <= noise, whole, stock)


def _warnings(problem: StockProblem, expedite: Floats, gap: Floats) -> tuple[tuple[str, ...], ...]:
    warnings: list[tuple[str, ...]] = [()] * len(problem)
    lead_time, late = problem.lead_time, problem.late_receipts
    for item in np.flatnonzero(lead_time - problem.exact_lead_time > 1e-9):
        exact = problem.exact_lead_time[item]
        warnings[item] += (f"lead_time {exact:g} is rounded up to {lead_time[item]}.",)
    for item in np.flatnonzero(lead_time >= problem.periods):
        text = f"No order can arrive in time: lead_time is {lead_time[item]}."
        warnings[item] += (f"{text} Plan more periods than that.",)
    for item in np.flatnonzero(expedite):
        text = f"Stock is {np.ceil(expedite[item] - 1e-9):,.0f} short of the target"
        warnings[item] += (f"{text} before a new order can arrive. Expedite if you can.",)
    for item in np.flatnonzero(late):
        text = f"Receipts of {late[item]:,.10g} are due after the last period"
        warnings[item] += (f"{text}, so they count in the position but serve no demand.",)
    for item in np.flatnonzero(gap):
        text = f"Stopped by time_limit: a better plan could save up to {gap[item]:.2%}."
        warnings[item] += (f"{text} Raise time_limit, or use method auto.",)
    return tuple(warnings)
