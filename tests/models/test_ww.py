import pytest
from hypothesis import given

from tests.support.enumeration import cheapest_by_enumeration
from tests.support.instances import small_problems
from xl_lotsize import InputError, wagner_whitin

# Wagner and Whitin (1958).
DEMAND = [69, 29, 36, 61, 61, 26, 34, 67, 45, 67, 79, 56]
SETUP = [85, 102, 102, 101, 98, 114, 105, 86, 119, 110, 98, 114]


@pytest.mark.parametrize("method", ["auto", "lp"])
@pytest.mark.parametrize(
    ("demand", "setup", "holding", "cost", "order"),
    [
        (DEMAND, SETUP, 1, 864, "101010010110"),
        ([10, 10, 10], 50, [1, 10, 1], 110, "101"),
        ([0, 0, 30, 0, 20, 0], 50, 1, 90, "001000"),
        ([0, 30, 0], 0, 1, 0, "010"),
        ([0, 0], 50, 1, 0, "00"),
    ],
)
def test_known_cases(method, demand, setup, holding, cost, order):
    plan = wagner_whitin(demand, setup_cost=setup, holding_cost=holding, method=method)
    assert (plan.cost, "".join(map(str, plan.order)), plan.status) == (cost, order, "optimal")
    assert (plan.service == 1).all()


@given(small_problems())
def test_both_methods_equal_enumeration(problem):
    demand = problem.pop("mean")
    del problem["sd"], problem["distribution"], problem["service_level"]
    best = cheapest_by_enumeration(demand, [0] * len(demand), service_level=0.5, **problem)
    for method in ("auto", "lp"):
        plan = wagner_whitin(demand, **problem, method=method)
        assert (plan.cost, plan.status) == (pytest.approx(best, abs=1e-6), "optimal")


def test_messages_call_the_series_demand():
    with pytest.raises(InputError, match="setup_cost has 12 values but demand has 2"):
        wagner_whitin([1, 2], setup_cost=SETUP, holding_cost=1)
