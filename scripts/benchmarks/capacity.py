"""The capacity model on two published instances, and on 200 items that load a line to 85%."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.measure import Line, check, duration
from benchmarks.trigeiro import PUBLISHED
from xl_lotsize.models.capacity import CapacityPlan, capacity_plan


def run() -> Iterator[Line]:
    for name, (given, optimum) in PUBLISHED.items():
        plan, took = _timed(given, 120)
        proven = plan.status == "optimal"
        check(not proven or round(plan.cost) == optimum, f"{name} does not cost {optimum:,}")
        found = f"cost {plan.cost:,.0f}, {plan.status}"
        yield Line(f"Capacity, Trigeiro's {name}", duration(took), "", found, "optimal", proven)
    for name, cv in {"known": 0.0, "uncertain": 0.3}.items():
        plan, took = _timed(_factory(cv), 60)
        load = plan.load.sum() / plan.capacity.sum()
        job = f"Capacity, 200 items × 26 periods, {name} demand, {load:.0%} load"
        met = plan.gap <= 0.02 and took <= 60
        yield Line(job, duration(took), "", f"gap {plan.gap:.4%}", "2% in 60 s", met)


def _timed(given: dict[str, Any], time_limit: float) -> tuple[CapacityPlan, float]:
    started = time.perf_counter()
    plan = capacity_plan(**given, time_limit=time_limit)
    took = time.perf_counter() - started
    load = (given["setup_time"] * plan.order + plan.quantity).sum(axis=0)
    check(bool((load <= given["capacity"] * (1 + 1e-7)).all()), "a load is above the capacity")
    check(plan.lowest_service >= given["service_level"] - 1e-9, "a service is below its level")
    return plan, took


def _factory(cv: float) -> dict[str, Any]:
    """Return items with costs and times in Trigeiro's ranges, and safety stock on hand."""
    random = np.random.default_rng(0)
    mean = random.uniform(50, 150, (200, 26))
    mean[:, :4] *= random.random((200, 4)) > 0.25
    setup_cost, holding_cost, setup_time = (
        random.uniform(low, high, (200, 1)) for low, high in ((200, 1000), (1, 5), (10, 50))
    )
    economic_cycle = np.sqrt(2 * setup_cost / holding_cost / 100)
    return {
        "mean": mean,
        "cv": cv,
        "setup_cost": setup_cost,
        "holding_cost": holding_cost,
        "setup_time": setup_time,
        "service_level": 0.95,
        "on_hand": 200 * cv,
        "capacity": (mean.sum() / 26 + (setup_time / economic_cycle).sum()) / 0.85,
    }
