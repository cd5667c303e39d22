from functools import cache

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from xl_lotsize import InputError, history_plan, service_level_plan, wagner_whitin
from xl_lotsize.evaluation.simulation import simulate

COSTS = {"setup_cost": 100, "holding_cost": 1, "service_level": 0.95}


def cheapest_by_mip(demand, setup, holding, unit, on_hand, receipts, lead_time, minimum, pack):
    """Variables are each period's packs, or units where there are no packs, and then its setup."""
    n, size = len(demand), pack or 1
    arrived = np.tri(n, k=-lead_time) * size
    stock = on_hand + np.cumsum(receipts - demand)
    most = demand.sum() + abs(on_hand) + minimum + size
    eye = np.eye(n)
    rows = [
        LinearConstraint(np.c_[arrived, 0 * eye][lead_time:], -stock[lead_time:]),
        LinearConstraint(np.c_[size * eye, -minimum * eye], 0),
        LinearConstraint(np.c_[size * eye, -most * eye], ub=0),
    ]
    found = milp(
        np.r_[unit * size + holding @ arrived, setup],
        constraints=rows,
        integrality=np.r_[np.full(n, bool(pack)), np.ones(n)],
        bounds=Bounds(0, np.r_[np.full(n, np.inf), np.ones(n)]),
        options={"mip_rel_gap": 0},
    )
    stock[:lead_time] = np.maximum(stock[:lead_time], 0)
    return found.fun + holding @ stock


@pytest.mark.parametrize("seed", range(60))
def test_known_demand_costs_what_a_mip_finds(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(3, 9))
    demand = (rng.uniform(0, 60, n) * (rng.random(n) < 0.8)).round(seed % 2)
    setup, holding, unit = rng.integers(0, [[80], [4], [9]], (3, n)).astype(float)
    receipts = rng.integers(0, 40, n) * (rng.random(n) < 0.2)
    on_hand, lead_time = int(rng.integers(-20, 60)), int(rng.integers(3))
    minimum, pack = rng.choice([0, 17.5, 45, 130]), [None, 12, 0.7][seed % 3]
    plan = wagner_whitin(
        demand,
        setup_cost=setup,
        holding_cost=holding,
        unit_cost=unit,
        on_hand=on_hand,
        receipts=receipts,
        lead_time=lead_time,
        min_order=minimum,
        pack_size=pack,
    )
    best = cheapest_by_mip(
        demand, setup, holding, unit, on_hand, receipts, lead_time, minimum, pack
    )
    assert (plan.cost, plan.status) == (pytest.approx(best, abs=1e-3), "optimal")
    placed = plan.quantity[plan.order == 1]
    assert (placed >= minimum - 1e-9).all()
    if pack:
        assert placed / pack == pytest.approx(np.rint(placed / pack))
    assert simulate(plan, runs=2).cost == pytest.approx(plan.cost)


def test_an_sd_of_zero_is_solved_as_known_demand():
    plan = service_level_plan([40] * 6, 0, **COSTS, min_order=100, pack_size=30)
    assert (plan.quantity.tolist(), plan.status) == ([120, 0, 0, 120, 0, 0], "optimal")


@cache
def steady(distribution="normal", **rules):
    sd = None if distribution == "poisson" else 25
    return service_level_plan([100] * 24, sd, **COSTS, distribution=distribution, **rules)


def test_a_large_minimum_lengthens_the_cycles():
    assert steady().orders >= 12
    assert 3 <= steady(min_order=600).orders <= 4


@pytest.mark.parametrize("distribution", ["normal", "gamma", "poisson"])
@pytest.mark.parametrize(("minimum", "pack"), [(600, None), (0, 144), (250, 48), (0, 1)])
def test_the_plan_reports_what_its_simulation_finds(distribution, minimum, pack):
    plan = steady(distribution, min_order=minimum, pack_size=pack, lead_time=1, on_hand=170)
    found = simulate(plan)
    assert plan.order_now >= minimum
    assert not pack or plan.order_now % pack == 0
    assert (plan.service[1:] >= 0.95 - 1e-9).all()
    assert (found.service[1:] >= 0.94).all()
    assert found.service == pytest.approx(plan.service, abs=0.012)
    assert found.cost == pytest.approx(plan.cost, rel=0.02)


def test_an_unproven_plan_gives_its_gap_to_the_plan_without_rules():
    plan = steady(min_order=600)
    assert (plan.status, plan.warnings) == ("feasible", ())
    assert plan.cost * (1 - plan.gap) == pytest.approx(steady().cost)


def test_each_item_of_a_batch_is_planned_as_it_is_alone():
    mean = np.random.default_rng(0).uniform(20, 200, (4, 10))
    sd, minimum, lead_time = mean * [[0.3], [0], [0.3], [0.2]], [300, 250, 0, 500], [0, 1, 0, 12]
    plans = service_level_plan(mean, sd, **COSTS, min_order=minimum, lead_time=lead_time)
    for item in range(4):
        alone = service_level_plan(
            mean[item], sd[item], **COSTS, min_order=minimum[item], lead_time=lead_time[item]
        )
        assert plans[item].quantity == pytest.approx(alone.quantity)
        assert plans[item].status == alone.status


def test_a_plan_from_history_obeys_the_rules():
    sales = [96, 104, 110, 91, 99, 120, 87, 102, 95, 108, 101, 93]
    plan = history_plan(sales, 8, **COSTS, min_order=400, pack_size=75)
    assert plan.order_now in (450, 525, 600)
    assert plan.lowest_service >= 0.95 - 1e-9


@pytest.mark.parametrize(
    ("periods", "options", "text"),
    [
        (3, {"pack_size": 0}, "pack_size is 0. Give the units in a pack"),
        (3, {"min_order": -1}, "min_order is -1"),
        (3, {"min_order": [1, 2]}, "min_order has 2 values"),
        (3, {"pack_size": 6, "method": "lp"}, "lp, which cannot honour pack_size"),
        (751, {"min_order": 6}, "min_order takes at most 750 periods"),
    ],
)
def test_bad_rules_are_refused_by_name(periods, options, text):
    with pytest.raises(InputError, match=text):
        wagner_whitin([5] * periods, setup_cost=1, holding_cost=1, **options)
