"""One formula call against stockpyl."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from stockpyl.wagner_whitin import wagner_whitin

from benchmarks.measure import Line, best_times, check, faster
from xl_lotsize.udfs import LOTSIZE_ALPHA


def run() -> Iterator[Line]:
    demand = np.random.default_rng(0).uniform(50, 150, 52).tolist()
    mean, sd = [[value] for value in demand], [[0.3 * value] for value in demand]
    peer = partial(wagner_whitin, 52, 1, 500, demand)

    certain = LOTSIZE_ALPHA(mean, 0, 500, 1, 0.95, "output", "cost")
    check(bool(np.isclose(certain, peer()[1])), "with sd 0, the cost is not Wagner-Whitin's")
    ours, theirs = best_times(partial(LOTSIZE_ALPHA, mean, sd, 500, 1, 0.95), peer, rounds=50)
    yield faster("`LOTSIZE_ALPHA`, 52 steady periods, against `wagner_whitin`", ours, theirs, 2)
