"""From past sales to future demand."""

from typing import NamedTuple

import numpy as np

from xl_lotsize.arrays import Floats
from xl_lotsize.demand.distributions import DISTRIBUTIONS
from xl_lotsize.demand.spans import Demand, IndependentDemand

_WEIGHTS = np.array([0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, 0.9])


class Forecast(NamedTuple):
    """All that planning takes from a forecaster."""

    demand: Demand
    warnings: list[tuple[int, str]]  # each with its item


def forecast_demand(sales: Floats, horizon: int, periods_per_year: float | None) -> Forecast:
    """Smooth each row exponentially, with the weight that has the least one-step error.

    NaN is a period with no record, and each row has at least one that is not. No season is fitted.

    >>> forecast_demand(np.array([[np.nan, 8, 8, 8]]), 2, None).demand.mean.round(6)
    array([[8., 8.]])
    """
    recorded = ~np.isnan(sales)
    early = recorded & (recorded.cumsum(axis=1) <= 6)
    start = np.where(early, sales, 0).sum(axis=1) / early.sum(axis=1)
    level = np.tile(start[:, None], len(_WEIGHTS))
    squares = np.zeros(level.shape)
    for sold in sales.T:
        error = np.nan_to_num(sold[:, None] - level)
        squares += error**2
        level += _WEIGHTS * error

    best = np.arange(len(sales)), squares.argmin(axis=1)
    count = recorded.sum(axis=1)
    mean, sd = level[best], np.sqrt(squares[best] / np.maximum(count - 1, 1))
    mean[mean < 1e-4] = 0  # smoothing never quite reaches it
    flat = np.ones(horizon)
    text = "Only {} periods of history, so the forecast and its error are rough."
    return Forecast(
        IndependentDemand(np.outer(mean, flat), np.outer(sd, flat), DISTRIBUTIONS["normal"]),
        [(item, text.format(count[item])) for item in np.flatnonzero(count < 6).tolist()],
    )
