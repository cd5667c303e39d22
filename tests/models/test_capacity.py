import itertools
import re

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.stats import norm

from scripts.benchmarks.trigeiro import PUBLISHED
from xl_lotsize import InputError, service_level_plan, simulate
from xl_lotsize.models.capacity import capacity_plan

SIMPLE = {"sd": 0, "setup_cost": 10, "holding_cost": 1, "service_level": 0.95}


def small_problem(seed, items=2, periods=3):
    rng = np.random.default_rng(seed)
    shape = items, periods
    mean = rng.choice([0, 5, 20, 60], shape).astype(float)
    return {
        "mean": mean,
        "sd": mean * rng.choice([0, 0.2, 0.6], (items, 1)),
        "setup_cost": rng.uniform(0, 80, shape),
        "holding_cost": rng.uniform(0.2, 2, shape),
        "unit_cost": rng.uniform(0, 3, shape),
        "service_level": rng.choice([0.4, 0.9, 0.99], shape),
        "setup_time": rng.uniform(0, 15, shape),
        "unit_time": rng.uniform(0.5, 1.5, shape),
        "on_hand": rng.choice([-5, 0, 30, 90], items),
        "receipts": rng.choice([0, 0, 0, 25], shape),
        "capacity": rng.uniform(0.2, 1, periods) * 60 * items,
    }


def enumerated(p, periods, overtime=False):
    """Try every set of setups, with an LP for quantities: the least cost, or least overtime."""
    items = len(p["mean"])
    mean, sd, setup, holding, unit, level, setup_time, unit_time, receipts = (
        p[name][:, :periods]
        for name in (
            *("mean", "sd", "setup_cost", "holding_cost", "unit_cost", "service_level"),
            *("setup_time", "unit_time", "receipts"),
        )
    )
    stock = p["on_hand"][:, None] + (receipts - mean).cumsum(axis=1)
    summed = np.kron(np.eye(items), np.tri(periods))
    rows = np.block(
        [
            [-summed, np.zeros((mean.size, periods))],
            [*map(np.diag, unit_time), -np.eye(periods)],
        ]
    )
    prices = np.append(unit.ravel() + holding.ravel() @ summed, np.zeros(periods))
    if overtime:
        prices = np.append(np.zeros(mean.size), np.ones(periods))
    best = np.inf
    for flags in itertools.product([0, 1], repeat=mean.size):
        order, safety = np.reshape(flags, mean.shape), np.zeros(mean.shape)
        for item, period in np.ndindex(mean.shape):
            latest = max(np.flatnonzero(order[item, : period + 1]), default=0)
            spread = np.linalg.norm(sd[item, latest : period + 1])
            safety[item, period] = max(norm.ppf(level[item, period]) * spread, 0)
        room = p["capacity"][:periods] - (setup_time * order).sum(axis=0)
        bounds = [(0, None if flag else 0) for flag in (*flags, *[overtime] * periods)]
        found = linprog(prices, rows, np.append(stock - safety, room), bounds=bounds)
        if found.success:
            fixed = 0 if overtime else (setup * order + holding * stock).sum()
            best = min(best, found.fun + fixed)
    return best


def assert_sound(plan, p):
    load = (p["setup_time"] * plan.order + p.get("unit_time", 1) * plan.quantity).sum(axis=0)
    assert plan.load == pytest.approx(load)
    assert (load <= p["capacity"] + 1e-4).all()
    assert (plan.service >= p["service_level"] - 1e-9).all()
    assert (plan.quantity >= 0).all()
    assert not plan.quantity[plan.order == 0].any()


@pytest.mark.parametrize("seed", range(30))
def test_cost_or_shortage_equals_enumeration(seed):
    p = small_problem(seed)
    if (cost := enumerated(p, 3)) < np.inf:
        plan = capacity_plan(**p)
        assert (plan.cost, plan.status) == (pytest.approx(cost), "optimal")
        assert_sound(plan, p)
        return
    period, short = next((t, s) for t in (1, 2, 3) if (s := enumerated(p, t, True)) > 1e-6)
    with pytest.raises(InputError, match=f"capacity is short by .* in period {period}") as caught:
        capacity_plan(**p)
    assert float(re.search(r"by ([\d.]+)", str(caught.value))[1]) == pytest.approx(short, 1e-4)


@pytest.mark.parametrize("distribution", ["normal", "gamma", "negative_binomial"])
def test_with_ample_capacity_each_item_has_its_own_plan(distribution):
    mean = np.random.default_rng(1).uniform(20, 90, (5, 8))
    given = SIMPLE | {"sd": 12, "setup_cost": 150, "distribution": distribution}
    plan = capacity_plan(mean, capacity=1e9, **given)
    assert plan.cost == pytest.approx(service_level_plan(mean, **given).cost.sum())
    assert plan.gap == 0
    assert simulate(plan[0]).fill_rate > 0.95


def test_a_stopped_run_is_feasible_and_its_gap_covers_the_published_optimum():
    given, optimum = PUBLISHED["G53"]
    plan = capacity_plan(**given, time_limit=1.5)
    assert_sound(plan, given)
    assert plan.cost * (1 - plan.gap) - 1e-3 <= optimum <= plan.cost + 1e-3
    assert (plan.status == "stopped") == ("Stopped by time_limit" in "".join(plan.warnings))


@pytest.mark.parametrize("scale", [1e-3, 1, 1e7])
def test_the_unit_of_demand_does_not_change_the_plan(scale):
    mean = scale * np.array([[10, 10, 40], [20, 20, 20]])
    given = SIMPLE | {"setup_cost": [[30], [5]], "holding_cost": 1 / scale}
    assert capacity_plan(mean, capacity=50 * scale, **given).cost == pytest.approx(95)


def test_a_shortage_that_only_whole_setups_cause_is_found():
    # The work is 3 × (4 + 2) = 18, but one item must be split, and that takes a fourth setup.
    with pytest.raises(InputError, match=r"capacity is short by 2 in period 2\. Add capacity"):
        capacity_plan([[0, 4, 0]] * 3, capacity=9, setup_time=2, **SIMPLE)


def test_running_out_of_time_is_not_called_impossible():
    with pytest.raises(InputError, match="time_limit ran out before a plan that fits"):
        capacity_plan(**PUBLISHED["G53"][0], time_limit=1e-6)


def test_no_demand_needs_no_capacity():
    plan = capacity_plan([[0, 0], [0, 0]], capacity=0, **SIMPLE)
    assert (plan.cost, plan.orders, plan.status) == (0, 0, "optimal")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"capacity": [9, 9]}, "capacity has 2 values but mean has 3"),
        ({"capacity": [[9] * 3] * 2}, "capacity is 2 rows by 3 columns, but all items share it"),
        ({"capacity": [9, -1, 9]}, r"capacity \(period 2\) is -1"),
        ({"setup_time": [[1]] * 3}, "setup_time has 3 rows but mean has 2"),
        ({"unit_time": [[1], [-1]]}, r"unit_time \(item 2\) is -1"),
        ({"mean": np.ones((2000, 26))}, "mean has 2,000 items by 26 periods"),
    ],
)
def test_bad_input_is_refused_by_name(change, message):
    with pytest.raises(InputError, match=message):
        capacity_plan(**{"mean": np.ones((2, 3)), "capacity": 9, **SIMPLE, **change})
