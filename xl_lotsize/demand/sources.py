"""Demand that is alike in every period, as something to draw from."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from xl_lotsize.arrays import Floats
from xl_lotsize.demand.distributions import Family


class Source(Protocol):
    """One period's demand."""

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        """Return independent draws."""

    def covered(self, stock: Floats) -> Floats:
        """Return the chance that demand is at most `stock`."""


@dataclass(frozen=True)
class Uniform:
    """Any amount between two bounds that differ."""

    low: float
    high: float

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        return rng.uniform(self.low, self.high, count)

    def covered(self, stock: Floats) -> Floats:
        return (np.clip(stock, self.low, self.high) - self.low) / (self.high - self.low)


@dataclass(frozen=True)
class Parametric:
    """The member of a family that has this mean and variance."""

    family: Family
    mean: float
    variance: float

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        return self.family.draw(rng, self.mean, self.variance, count)

    def covered(self, stock: Floats) -> Floats:
        return 1 - self.family.survival(np.array(self.mean), np.array(self.variance), stock)


class Past:
    """Past values, each as likely as any other to come again."""

    def __init__(self, values: Floats) -> None:
        self.values = np.sort(values)

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        return rng.choice(self.values, count)

    def covered(self, stock: Floats) -> Floats:
        return np.searchsorted(self.values, stock, side="right") / len(self.values)
