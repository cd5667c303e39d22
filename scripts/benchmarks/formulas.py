"""One formula call against stockpyl."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from stockpyl.wagner_whitin import wagner_whitin

from benchmarks.measure import Line, best_times, check, faster
from xl_lotsize.udfs import LOTSIZE_ALPHA, LOTSIZE_WW


def run() -> Iterator[Line]:
    demand = np.random.default_rng(0).uniform(50, 150, 52).tolist()
    mean, sd = [[value] for value in demand], [[0.3 * value] for value in demand]
    peer = partial(wagner_whitin, 52, 1, 500, demand)

    certain = LOTSIZE_ALPHA(mean, 0, 500, 1, 0.95, "output", "cost")
    check(bool(np.isclose(certain, peer()[1])), "with sd 0, the cost is not Wagner-Whitin's")
    ours, theirs = best_times(partial(LOTSIZE_ALPHA, mean, sd, 500, 1, 0.95), peer, rounds=50)
    yield faster("`LOTSIZE_ALPHA`, 52 steady periods, against `wagner_whitin`", ours, theirs, 2)

    year = np.random.default_rng(1).uniform(50, 150, 365).tolist()
    column, peer = [[value] for value in year], partial(wagner_whitin, 365, 1, 500, year)
    cost = LOTSIZE_WW(column, 500, 1, "output", "cost")
    check(bool(np.isclose(cost, peer()[1])), "LOTSIZE_WW and stockpyl differ")
    ours, theirs = best_times(partial(LOTSIZE_WW, column, 500, 1), peer, rounds=5)
    yield faster("`LOTSIZE_WW`, 365 periods, against `wagner_whitin`", ours, theirs, 100)
