"""Playing demand against an ordering policy, period by period."""

from typing import NamedTuple

import numpy as np

from xl_lotsize.arrays import Bools, Floats
from xl_lotsize.models.stock_problem import StockProblem


class Replay(NamedTuple):
    """What happened. Arrays have a row per path of demand and a column per period."""

    quantity: Floats
    closing_stock: Floats  # negative for backorders
    served: Floats  # demand met from stock in its own period
    in_stock: Bools  # the period ended with no stock-out
    cost: Floats  # of each whole path


def replay(problem: StockProblem, order_up_to: Floats, demand: Floats) -> Replay:
    """Order up to each level that is not NaN, and backorder what stock cannot meet.

    `problem` and `order_up_to` have a row for each path, or one row for all paths. A planned order
    pays its setup even when nothing is needed, as in the models.
    """
    paths, periods = demand.shape
    quantity = np.zeros(demand.shape, order="F")
    position = np.zeros(paths) + problem.on_hand + problem.on_order
    for period in range(periods):
        quantity[:, period] = np.fmax(order_up_to[:, period] - position, 0)
        position += quantity[:, period] - demand[:, period]

    supply = problem.given_supply + problem.on_arrival(quantity).cumsum(axis=1)
    closing = supply - demand.cumsum(axis=1)
    cost = (
        problem.setup_cost * ~np.isnan(order_up_to)
        + problem.unit_cost * quantity
        + problem.holding_cost * np.maximum(closing, 0)
    )
    return Replay(
        quantity,
        closing,
        served=np.clip(closing + demand, 0, demand),
        in_stock=closing >= -1e-12 * (1 + abs(supply)),
        cost=cost.sum(axis=1),
    )
