"""A min-max policy on random demand, alone and beside a plan with fixed order periods."""

import numpy as np

from xl_lotsize.arrays import Table
from xl_lotsize.evaluation.comparison import compare
from xl_lotsize.evaluation.replay import Policy, replay
from xl_lotsize.evaluation.simulation import RUNS, draws, standard_error
from xl_lotsize.models.minmax import MinMaxPolicy
from xl_lotsize.models.shortage.planning import plan_shortages

_SEARCH_SECONDS = 10


def simulation_table(policy: MinMaxPolicy, *, runs: int = RUNS, seed: int = 0) -> Table:
    """Return one item's simulated cost, fill rate and service over the horizon."""
    problem = policy._problem
    totals, in_stock = [], np.zeros(problem.periods)
    for demand in draws(problem.demand, runs, seed):
        played = replay(problem, _rule(policy), demand)
        totals.append([played.cost, played.served.sum(axis=1), demand.sum(axis=1)])
        in_stock += played.in_stock.sum(axis=0)
    cost, served, asked = np.hstack(totals)
    service = in_stock / runs
    fill_rate = served.sum() / asked.sum() if asked.any() else 1.0
    # A stationary cost is a long-run average, which a horizon from today's stock does not test.
    planned = np.nan if policy.method == "stationary" else policy.cost
    return {
        "measure": np.array(["cost", "fill_rate", *["service"] * problem.periods], object),
        "period": np.r_[np.nan, np.nan, policy.period],
        "planned": np.r_[planned, np.full(problem.periods + 1, np.nan)],
        "simulated": np.r_[cost.mean(), fill_rate, service],
        "standard_error": np.r_[
            standard_error(cost),
            standard_error(served - fill_rate * asked) / (asked.mean() or 1),
            np.sqrt(service * (1 - service) / (runs - 1)),
        ],
    }


def comparison_table(policy: MinMaxPolicy, *, runs: int = RUNS, seed: int = 0) -> Table:
    """Return one item's policy beside the backorder-cost plan for the same problem."""
    problem = policy._problem
    fixed = plan_shortages(problem, lambda *_: None, _SEARCH_SECONDS)
    name = "Fixed order periods" + ("" if fixed[0].status == "optimal" else " (best found)")
    policies = [("Min-max", _rule(policy)), (name, Policy(fixed.order_up_to))]
    table = compare(problem, policies, np.full(problem.periods, np.nan), runs=runs, seed=seed)
    del table["service_level"]
    return table


def _rule(policy: MinMaxPolicy) -> Policy:
    return Policy(policy.order_up_to[None], policy.reorder_point[None])
