"""The hold-out method. It shares no code with the product's own replay."""

import datetime as dt
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from xl_lotsize.arrays import Bools, Floats

#: With a holding cost of 1, this setup cost per unit of mean demand makes the economic cycle 3.
SETUP_PER_UNIT = 4.5
CYCLE = 3


class Sales(NamedTuple):
    values: Floats
    dates: Sequence[dt.date]

    @property
    def year(self) -> int:
        return 12 if (self.dates[1] - self.dates[0]).days > 20 else 52

    @property
    def horizon(self) -> int:
        return 12 if self.year == 12 else 13

    @property
    def last_year(self) -> Floats:
        return self.values[:, -self.year :]


class Score(NamedTuple):
    service: float
    thirds: list[float]  # of the items by volume, the slowest first
    cost_ratio: float


#: From the past and the levels asked for, each level's order-up-to levels, NaN for no order.
Planner = Callable[[Sales, Sequence[float]], list[Floats]]


def score(sales: Sales, planner: Planner, asked: Sequence[float]) -> list[Score]:
    year, horizon = sales.year, sales.horizon
    cuts = [len(sales.dates) - back * horizon for back in (1, 2, 3)]
    plans, futures, years = [], [], []
    for cut in (cut for cut in cuts if cut >= year + horizon):
        kept = sales.values[sales.values[:, cut - year : cut].sum(axis=1) > 0]
        past = Sales(kept[:, :cut], sales.dates[:cut])
        plans.append(planner(past, asked))
        futures.append(kept[:, cut : cut + horizon])
        years.append(past.last_year)
    future, last_year = np.vstack(futures), np.vstack(years)
    return [_score(np.vstack(levels), future, last_year) for levels in zip(*plans, strict=True)]


def textbook_levels(last_year: Floats, horizon: int, z: float) -> Floats:
    mean, sd = last_year.mean(axis=1), last_year.std(axis=1, ddof=1)
    levels = np.full((len(mean), horizon), np.nan)
    for period in range(0, horizon, CYCLE):
        cover = min(CYCLE, horizon - period)
        levels[:, period] = np.ceil(cover * mean + z * sd * cover**0.5)
    return levels


def _score(levels: Floats, future: Floats, last_year: Floats) -> Score:
    volume = last_year.mean(axis=1)
    in_stock, cost = _play(levels, future, volume)
    ends = np.column_stack([~np.isnan(levels[:, 1:]), np.ones(len(levels), bool)])
    thirds = np.array_split(volume.argsort(kind="stable"), 3)

    low, high = -3.0, 60.0
    for _ in range(30):
        z = (low + high) / 2
        rival = _play(textbook_levels(last_year, future.shape[1], z), future, volume)[0]
        low, high = (low, z) if rival.sum() >= in_stock.sum() else (z, high)
    rival_cost = _play(textbook_levels(last_year, future.shape[1], high), future, volume)[1]
    by_third = [float(in_stock[items][ends[items]].mean()) for items in thirds]
    return Score(float(in_stock[ends].mean()), by_third, cost / rival_cost)


def _play(levels: Floats, future: Floats, volume: Floats) -> tuple[Bools, float]:
    closing, stock = np.zeros(future.shape), np.zeros(len(future))
    for period in range(future.shape[1]):
        closing[:, period] = stock = np.fmax(stock, levels[:, period]) - future[:, period]
    setups = SETUP_PER_UNIT * volume @ (~np.isnan(levels)).sum(axis=1)
    return closing >= -1e-9, float(setups + np.maximum(closing, 0).sum())
