"""A static-dynamic plan: order periods fixed now, and each order's size set when it is placed."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xl_lotsize.arrays import Bools, Floats, Ints
from xl_lotsize.models.common.result import Result
from xl_lotsize.models.common.solver import OPTIMAL_GAP
from xl_lotsize.models.stock.cautions import supply_warnings
from xl_lotsize.models.stock.expected_stock import expected_stock
from xl_lotsize.models.stock.problem import StockProblem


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
    problem: StockProblem,
    schedule: Schedule,
    service_level: Floats,
    method: str,
    backorders: Floats | None = None,
) -> Plan:
    """Work out everything that follows from the orders of many items.

    Given the expected `backorders`, holding is charged on the stock expected on hand, and else on
    the expected net stock.
    """
    order, quantity = schedule.order, schedule.quantity
    stock = expected_stock(problem, order, quantity)
    setup = np.einsum("ij,ij->i", problem.setup_cost, order)
    held = np.maximum(stock.closing if backorders is None else stock.closing + backorders, 0)
    holding = np.einsum("ij,ij->i", problem.holding_cost, held)
    purchase = np.einsum("ij,ij->i", problem.unit_cost, quantity)
    cost = setup + holding + purchase
    if backorders is not None:
        cost += (problem.backorder_cost * backorders).sum(axis=1)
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
        lowest_service=stock.service.min(axis=1),
        on_hand=problem.on_hand,
        on_order=problem.on_order,
        lead_time=problem.lead_time,
        period=np.broadcast_to(np.arange(1, problem.periods + 1), order.shape),
        mean=problem.demand.mean,
        sd=problem.demand.sd,
        order=order.astype(np.intp),
        order_up_to=stock.level,
        quantity=quantity,
        opening_stock=stock.opening,
        closing_stock=stock.closing,
        safety_stock=stock.safety,
        service=stock.service,
        service_level=service_level,
        arrivals=problem.receipts + problem.on_arrival(quantity),
        unit_cost=problem.unit_cost,
        warnings=_warnings(problem, schedule.expedite, np.where(stopped, gap, 0)),
        _problem=problem,
    )


def _warnings(problem: StockProblem, expedite: Floats, gap: Floats) -> tuple[tuple[str, ...], ...]:
    warnings = supply_warnings(problem, expedite)
    for item in np.flatnonzero(gap):
        text = f"Stopped by time_limit: a better plan could save up to {gap[item]:.2%}."
        warnings[item] += (f"{text} Raise time_limit.",)
    return tuple(warnings)
