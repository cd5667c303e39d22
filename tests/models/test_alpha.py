import contextlib
import dataclasses
import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import stats

from tests.support.enumeration import cheapest_by_enumeration, span
from tests.support.instances import TEN_PERIODS, small_problems
from xl_lotsize import InputError, service_level_plan, simulate

STEADY = {"mean": [100] * 12, "sd": 20, "setup_cost": 50, "holding_cost": 1, "service_level": 0.95}


@pytest.mark.parametrize("method", ["auto", "mip"])
@pytest.mark.parametrize(
    ("options", "cost", "order", "opening"),
    [
        ({}, 19403.90, "1010100100", [2290.0, 1490.0, 1299.2, 599.2, 2833.2]),
        ({"unit_cost": 4}, 45035.54, "1010101010", [2290.0, 1490.0, 1299.2, 599.2, 2082.8]),
        ({"on_hand": 2400}, 17123.91, "0010100100", [2400.0, 1600.0, 1299.2, 599.2, 2833.2]),
        ({"on_hand": 2400, "lead_time": 2}, 18888.26, "1010010000", [2400, 1600, 1654.3, 954.3]),
        (
            {"unit_cost": [1] * 4 + [6] * 6},
            30600.84,
            "1001000010",
            [3096.3, 2296.3, 1446.3, 3716.1],
        ),
    ],
)
def test_ten_period_case(method, options, cost, order, opening):
    plan = service_level_plan(**TEN_PERIODS, **options, method=method)
    assert plan.cost == pytest.approx(cost, abs=0.005)
    assert "".join(map(str, plan.order)) == order
    assert plan.opening_stock[: len(opening)] == pytest.approx(opening, abs=0.06)
    assert (plan.status, plan.method) == ("optimal", method)


@settings(max_examples=150)
@given(small_problems())
def test_both_methods_equal_enumeration(problem):
    best = cheapest_by_enumeration(**problem)
    for method in ("auto", "mip"):
        plan = service_level_plan(**problem, method=method)
        assert plan.cost == pytest.approx(best, rel=1e-7, abs=1e-6)
        assert plan.status == "optimal"


@pytest.mark.parametrize("seed", range(8))
def test_search_equals_the_program_on_long_lumpy_demand(seed):
    rng = np.random.default_rng(seed)
    mean = rng.uniform(50, 150, 24) * np.where(rng.random(24) < 0.2, 6, 0.1)
    prices = [0, rng.uniform(1, 8, 24), 1.2 * np.arange(24)][seed % 3]
    problem = STEADY | {"mean": mean, "sd": 0.3 * mean, "setup_cost": 300, "unit_cost": prices}
    exact = service_level_plan(**problem, method="mip").cost
    assert service_level_plan(**problem).cost == pytest.approx(exact, rel=1e-7)


@given(small_problems(most=10))
def test_levels_give_the_reported_service_and_reach_the_target(problem):
    plan = service_level_plan(**problem)
    receipts, lead_time = problem["receipts"], problem["lead_time"]
    assert (plan.quantity >= 0).all()
    assert not plan.quantity[plan.order == 0].any()
    for t in range(len(plan.period)):
        placed = [i for i in np.flatnonzero(plan.order) if i + lead_time <= t]
        level = plan.order_up_to[placed[-1]] if placed else problem["on_hand"] + sum(receipts)
        first = placed[-1] if placed else 0
        demand = span(problem["distribution"], problem["mean"], problem["sd"], first, t)
        chance = demand.cdf(level - sum(receipts[t + 1 :]) + 1e-8)
        if demand.var() == 0 or level - sum(receipts[t + 1 :]) > 1e-6:
            assert plan.service[t] == pytest.approx(chance, abs=1e-6)
        if t >= lead_time:
            assert chance >= plan.service_level[t] - 1e-8
            assert plan.closing_stock[t] >= -1e-9


def test_many_items_equal_one_at_a_time():
    rng = np.random.default_rng(1)
    mean = rng.uniform(0, 100, (40, 15)) * np.where(rng.random((40, 15)) < 0.3, 6, 0.1)
    rows = {
        "mean": mean,
        "setup_cost": rng.uniform(10, 400, (40, 1)),
        "unit_cost": rng.uniform(1, 4, (40, 15)),
        "on_hand": rng.uniform(-50, 900, 40),
        "lead_time": rng.integers(0, 4, 40),
    }
    shared = {"cv": 0.4, "holding_cost": 1, "service_level": 0.9}
    together = service_level_plan(**rows, **shared)
    for item in range(40):
        alone = service_level_plan(**{name: row[item] for name, row in rows.items()}, **shared)
        assert together[item].cost == pytest.approx(alone.cost)
        assert together[item].order_up_to == pytest.approx(alone.order_up_to, nan_ok=True)
        assert together[item].warnings == alone.warnings


@pytest.mark.parametrize("method", ["auto", "mip"])
def test_a_prohibitive_price_only_closes_its_period(method):
    problem = STEADY | {"mean": [100] * 6, "sd": [10] * 6, "unit_cost": [1, 1, 1e12, 1, 1, 1]}
    best = cheapest_by_enumeration(**problem | {"unit_cost": [1, 1, 1e4, 1, 1, 1]})
    assert service_level_plan(**problem, method=method).cost == pytest.approx(best)


@pytest.mark.parametrize("distribution", ["normal", "gamma", "negative_binomial"])
def test_extreme_demand_gives_a_finite_plan_or_is_refused(distribution):
    planned = 0
    for mean, sd in itertools.product([1e-200, 1e-16, 1e-8, 5, 1e12], [1e-160, 1e-9, 5, 1e12]):
        with contextlib.suppress(InputError):
            problem = STEADY | {"mean": [mean] * 3, "sd": sd, "distribution": distribution}
            plan = service_level_plan(**problem)
            assert np.isfinite([plan.cost, simulate(plan, runs=10).cost]).all()
            assert plan.lowest_service > 0.9499
            planned += 1
    assert planned >= 3


def test_no_demand_needs_no_order():
    plan = service_level_plan(**STEADY | {"mean": [0] * 5, "sd": 0, "setup_cost": 0})
    assert (plan.cost, plan.orders, plan.service.tolist()) == (0, 0, [1] * 5)


def test_stock_that_just_covers_demand_needs_no_order():
    assert service_level_plan(**STEADY | {"mean": [0.1, 0.2], "sd": 0, "on_hand": 0.3}).orders == 0


def test_an_open_order_is_not_ordered_again():
    without = service_level_plan(**STEADY)
    with_open_order = service_level_plan(**STEADY, receipts=[0, 0, 300])
    assert with_open_order.quantity.sum() == pytest.approx(without.quantity.sum() - 300)


def test_a_late_receipt_does_not_hide_an_earlier_stock_out():
    plan = service_level_plan(**STEADY, receipts=[0, 0, 0, 5000])
    assert plan.order_now == pytest.approx(100 + 20 * stats.norm.ppf(0.95))
    assert plan.order_up_to[0] == pytest.approx(plan.order_now + 5000)


def test_a_lead_time_longer_than_the_cycle_gives_no_runaway_orders():
    plan = service_level_plan(**STEADY, lead_time=5, on_hand=620)
    assert plan.quantity[1:7] == pytest.approx(100)
    assert not plan.order[7:].any()


def test_periods_before_the_first_arrival_show_their_true_service_and_warn():
    plan = service_level_plan(**STEADY, lead_time=1.5, on_hand=200)
    assert plan.service[1] == pytest.approx(0.5)
    assert plan.expedite == pytest.approx(stats.norm.ppf(0.95) * 20 * 2**0.5)
    assert plan.warnings[0] == "lead_time 1.5 is rounded up to 2."
    assert "47 short" in plan.warnings[1]


def test_safety_stock_is_the_closing_stock_of_the_cycle():
    plan = service_level_plan(**TEN_PERIODS)
    assert plan.safety_stock[[0, 2, 4, 7]].tolist() == plan.closing_stock[[1, 3, 6, 9]].tolist()
    assert np.isnan(plan.safety_stock[plan.order == 0]).all()


def test_holding_rate_is_a_yearly_share_of_unit_cost():
    problem = STEADY | {"unit_cost": 48}
    by_rate = problem | {"holding_cost": None, "holding_rate": 0.25, "periods_per_year": 12}
    assert service_level_plan(**by_rate).cost == pytest.approx(service_level_plan(**problem).cost)


def test_a_stopped_run_is_feasible_and_not_called_optimal():
    mean = list(itertools.islice(itertools.cycle([600, 10, 5, 12, 300, 8, 9]), 60))
    problem = TEN_PERIODS | {"mean": mean, "setup_cost": 300}
    plan = service_level_plan(**problem, method="mip", time_limit=1e-4)
    assert plan.status == "stopped"
    assert plan.cost * (1 - plan.gap) <= service_level_plan(**problem).cost <= plan.cost
    assert plan.service.min() >= 0.95 - 1e-9
    assert "time_limit" in plan.warnings[0]


def test_a_plan_is_frozen_and_does_not_follow_the_callers_array():
    mean = np.full(3, 100.0)
    plan = service_level_plan(**STEADY | {"mean": mean})
    mean[0] = 1
    assert plan.mean[0] == 100
    with pytest.raises(dataclasses.FrozenInstanceError):
        plan.cost = 0
    with pytest.raises(ValueError, match="read-only"):
        plan.quantity[0] = 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"mean": [5, -1]}, r"mean \(period 2\) is -1. Give a number of 0 or more"),
        ({"mean": [5, np.nan]}, r"mean \(period 2\) is NaN"),
        ({"mean": [[5, 5], [5, np.inf]]}, r"mean \(item 2, period 2\) is inf"),
        ({"mean": []}, "mean is empty"),
        ({"mean": ["a"]}, "mean must hold only numbers"),
        ({"mean": [1e300]}, "below a million million"),
        ({"mean": [1] * 300_000}, "at most 2,000"),
        ({"holding_cost": [1] * 11}, "holding_cost has 11 values but mean has 12"),
        ({"holding_cost": None}, "holding_cost is missing"),
        ({"holding_rate": 0.2}, "holding_rate is given as well as holding_cost"),
        ({"holding_cost": None, "holding_rate": 0.2}, "needs periods_per_year"),
        ({"holding_cost": None, "holding_rate": 0.2, "periods_per_year": 12}, "unit_cost is 0"),
        ({"holding_cost": None, "holding_rate": 25, "periods_per_year": 12}, "such as 25%"),
        ({"service_level": 1}, "service_level is 1. Give a share"),
        ({"service_level": 100}, "service_level is 100"),
        ({"service_level": 1.645}, "service_level is 1.645"),
        ({"service_level": 0}, "service_level is 0"),
        ({"sd": None}, "sd is missing"),
        ({"cv": 0.2}, "cv is given as well as sd"),
        ({"distribution": "poisson"}, "sd = √mean"),
        ({"distribution": "negative_binomial", "sd": 10}, "needs sd² above the mean"),
        ({"distribution": "gamma", "mean": [0, 5]}, "a mean of 0 needs an sd of 0"),
        ({"distribution": "beta"}, "Use one of: normal"),
        ({"lead_time": -1}, "lead_time is -1"),
        ({"on_hand": [1, 2]}, "on_hand has 2 values. Give one."),
        ({"method": "lp"}, "Use one of: auto, mip"),
        ({"method": "mip", "mean": [5] * 200}, "mip takes at most 160 periods"),
        ({"time_limit": 0}, "time_limit is 0"),
    ],
)
def test_bad_input_is_refused_by_name_and_position(change, message):
    with pytest.raises(InputError, match=message):
        service_level_plan(**STEADY | change)
