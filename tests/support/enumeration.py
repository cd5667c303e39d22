"""The service-level model by brute force: every choice of order periods, and a plain LP for each.

It shares no code with the package: quantiles come from scipy.stats and quantities from linprog.
"""

import itertools
import math

import numpy as np
from scipy import optimize, stats


def span(distribution, mean, sd, first, last):
    """Return the distribution of demand over first..last."""
    mean, variance = sum(mean[first : last + 1]), sum(s * s for s in sd[first : last + 1])
    if variance == 0:
        return stats.rv_discrete(values=([mean], [1.0]))
    if distribution == "normal":
        return stats.norm(mean, math.sqrt(variance))
    if distribution == "gamma":
        return stats.gamma(mean**2 / variance, scale=variance / mean)
    if distribution == "poisson":
        return stats.poisson(mean)
    return stats.nbinom(mean**2 / (variance - mean), mean / variance)


def cheapest_by_enumeration(
    mean,
    sd,
    setup_cost,
    holding_cost,
    service_level,
    unit_cost=0,
    on_hand=0,
    receipts=(),
    lead_time=0,
    distribution="normal",
    level_on_arrival=None,
):
    periods = len(mean)
    setup, holding, level, unit = (
        np.broadcast_to(value, periods)
        for value in (setup_cost, holding_cost, service_level, unit_cost)
    )
    before = np.r_[0, np.cumsum(mean)]
    given = on_hand + np.array([sum(receipts[: t + 1]) for t in range(periods)])
    stock = given - before[1:]
    fixed = holding @ np.where(np.arange(periods) < lead_time, np.maximum(stock, 0), stock)
    served = range(lead_time, periods)
    need = {
        (i, t): before[i] + span(distribution, mean, sd, i, t).ppf(level[t]) - given[t]
        for t in served
        for i in range(t + 1)
    }

    arrival = level if level_on_arrival is None else level_on_arrival
    on_arrival = {
        t: before[t - lead_time]
        + span(distribution, mean, sd, t - lead_time, t).ppf(arrival[t])
        - given[t]
        for t in served
    }

    best = math.inf
    for count in range(len(served) + 1):
        for orders in itertools.combinations(range(len(served)), count):
            if fixed + setup[list(orders)].sum() >= best:
                continue
            latest = [max((i for i in orders if i + lead_time <= t), default=0) for t in served]
            least = [
                max(on_arrival[t] if t - lead_time in orders else need[i, t], -stock[t])
                for i, t in zip(latest, served, strict=True)
            ]
            if not orders:
                best = fixed if max(least, default=0) <= 1e-9 else best
                continue
            arrived = np.array([[i + lead_time <= t for i in orders] for t in served], float)
            price = [unit[i] + holding[i + lead_time :].sum() for i in orders]
            found = optimize.linprog(price, A_ub=-arrived, b_ub=-np.array(least))
            if found.success:
                best = min(best, fixed + setup[list(orders)].sum() + found.fun)
    return best
