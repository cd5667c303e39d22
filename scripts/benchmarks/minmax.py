"""The min-max policy against stockpyl's finite-horizon dynamic program."""

import time
import warnings
from collections.abc import Iterator
from functools import partial

import numpy as np
from stockpyl.finite_horizon import finite_horizon_dp

from benchmarks.measure import Line, best_times, check, faster
from xl_lotsize import min_max_policy


def run() -> Iterator[Line]:
    job = partial(min_max_policy, [100] * 12, 30, setup_cost=500, holding_cost=1, backorder_cost=10)
    (ours,) = best_times(job, rounds=30)

    # The peer takes many seconds, so it runs once. It warns whenever it widens its grid.
    started = time.perf_counter()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        low, high, cost, *_ = finite_horizon_dp(12, 1, 10, 0, 0, 0, 500, 100, 30)
    theirs = time.perf_counter() - started

    policy = job()
    levels = np.allclose([policy.reorder_point, policy.order_up_to], [low[1:], high[1:]], atol=1)
    check(bool(levels and np.isclose(policy.cost, cost, rtol=5e-3)), "(s,S): stockpyl differs")
    yield faster("(s,S), 12 periods, against `finite_horizon_dp`", ours, theirs, 1000)
