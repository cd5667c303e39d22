import numpy as np
import pytest
from scipy import stats

from tests.support.enumeration import cheapest_by_enumeration, span
from xl_lotsize import InputError, target_profit_plan

TERMS = {"cv": 0.333, "price": 4, "unit_cost": 2, "target_profit": 2300}
# Bijari and Shirneshan's Table 1.
PROBLEMS = [
    TERMS | {"mean": mean, "setup_cost": setup, "holding_cost": holding}
    for mean, setup, holding in [
        ([740, 730, 700, 780, 650], [500, 700, 400, 230, 300], [0.5, 0.2, 0.3, 0.2, 0.5]),
        ([790, 620, 680, 580, 710], [500, 400, 400, 300, 300], [0.3, 0.5, 0.4, 0.2, 0.3]),
        ([730, 610, 730, 700, 680], [400, 500, 600, 500, 400], [0.4, 0.5, 0.3, 0.4, 0.5]),
    ]
]


@pytest.mark.parametrize("method", ["auto", "mip"])
@pytest.mark.parametrize(
    ("problem", "sound", "printed", "table_6"),
    [
        (PROBLEMS[0], 11291.21, 2868.57, [1150, 2369, 1639, 1150, 1150]),
        (PROBLEMS[1], 10617.80, 2683.92, [1150, 1150, 1150, 2051, 1472]),
        (PROBLEMS[2], 11578.99, 3379.00, [1150] * 5),
    ],
)
def test_the_papers_problems(method, problem, sound, printed, table_6):
    assert target_profit_plan(**problem, method=method).cost == pytest.approx(sound, abs=0.005)
    published = target_profit_plan(**problem, method=method, as_published=True)
    assert published.cost == pytest.approx(printed, abs=0.005)
    assert published.opening_stock == pytest.approx(table_6, abs=1)


def test_quantities_levels_and_the_real_chance():
    plan = target_profit_plan(**PROBLEMS[0])
    assert (plan.q1.tolist(), plan.q2.tolist()) == ([1150] * 5, [1400, 1500, 1350, 1265, 1300])
    assert plan.alpha == pytest.approx([0.9519, 0.958, 0.9732, 0.9228, 0.9896], abs=6e-5)
    assert plan.beta == pytest.approx([0.9963, 0.9992, 0.9974, 0.9691, 0.9987], abs=6e-5)
    assert plan.profit_chance[:2] == pytest.approx([0.0037, 0.042], abs=6e-5)


@pytest.mark.parametrize("seed", range(24))
def test_cost_equals_enumeration(seed):
    rng = np.random.default_rng(seed)
    distribution, lead_time = ["normal", "gamma"][seed % 2], seed % 3
    mean = rng.uniform(200, 900, 5)
    setup, sd = rng.uniform(0, 600, 5), mean * rng.uniform(0.4, 0.6, 5)
    problem = {"mean": mean, "sd": sd, "setup_cost": setup, "holding_cost": rng.uniform(0.1, 1, 5)}
    problem |= {"unit_cost": 2, "on_hand": rng.choice([0, 950, 2500]), "lead_time": lead_time}
    each = [span(distribution, mean, sd, t, t) for t in range(5)]
    best = cheapest_by_enumeration(
        **problem,
        distribution=distribution,
        service_level=[demand.cdf(1500 / 2) for demand in each],
        level_on_arrival=[d.cdf((1500 + setup[t - lead_time]) / 2) for t, d in enumerate(each)],
    )
    plan = target_profit_plan(**problem, distribution=distribution, price=4, target_profit=1500)
    assert plan.cost == pytest.approx(best)


def test_a_target_far_in_the_tail_stocks_just_what_it_takes():
    plan = target_profit_plan(**TERMS, mean=[10], setup_cost=500, holding_cost=1)
    assert plan.opening_stock[0] == pytest.approx(1400)
    assert np.isfinite(plan.cost)
    assert "period 1 cannot earn the target" in plan.warnings[0]


def test_demand_of_exactly_the_needed_sales_reaches_the_target():
    terms = {"setup_cost": 4, "holding_cost": 1, "price": 4, "unit_cost": 2, "target_profit": 8}
    whole = target_profit_plan([5], **terms, distribution="poisson")
    assert whole.profit_chance[0] == pytest.approx(stats.poisson(5).sf(5))
    assert target_profit_plan([6], 0, **terms).profit_chance[0] == pytest.approx(1)


def test_a_price_not_above_the_unit_cost_is_refused():
    with pytest.raises(InputError, match=r"price \(period 2\) is 2. Give a price above unit_cost"):
        target_profit_plan(**PROBLEMS[0] | {"price": [4, 2, 4, 4, 4]})
