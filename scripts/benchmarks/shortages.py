"""The fill-rate and backorder models against stockpyl's deterministic Wagner-Whitin."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from stockpyl.wagner_whitin import wagner_whitin

from benchmarks.measure import Line, best_times, check, within
from xl_lotsize import backorder_plan, fill_rate_plan, simulate


def run() -> Iterator[Line]:
    mean = np.random.default_rng(0).uniform(50, 150, 52).tolist()
    peer = partial(wagner_whitin, 52, 1, 500, mean)
    jobs = {
        "Fill rate": partial(fill_rate_plan, fill_rate=0.97),
        "Backorder": partial(backorder_plan, backorder_cost=10),
    }
    for name, model in jobs.items():
        job = partial(model, mean, cv=0.3, setup_cost=500, holding_cost=1)
        plan = job()
        agrees = np.isclose(simulate(plan).cost, plan.cost, rtol=0.01)
        check(bool(agrees and plan.status == "optimal"), f"{name}: simulation gives another cost")
        ours, theirs = best_times(job, peer, rounds=30)
        yield within(f"{name}, 52 steady periods, against `wagner_whitin`", ours, theirs, 2)
