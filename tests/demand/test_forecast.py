import numpy as np
import pytest

from xl_lotsize.demand.forecast import forecast_demand


def test_steady_sales_give_back_their_mean_and_spread():
    sales = np.random.default_rng(0).normal(100, 20, (300, 60))
    demand = forecast_demand(sales, 3, 12).demand
    assert demand.mean.mean() == pytest.approx(100, rel=0.01)
    assert demand.sd.mean() == pytest.approx(20, rel=0.05)


def test_the_forecast_follows_a_lasting_step():
    sales = np.r_[np.full(20, 10.0), np.full(20, 50.0)][None]
    assert forecast_demand(sales, 1, None).demand.mean[0, 0] == pytest.approx(50, rel=0.01)


def test_periods_with_no_record_are_not_zero_demand():
    forecast = forecast_demand(np.array([[np.nan, np.nan, 9, np.nan, 9, 9]]), 1, None)
    assert forecast.demand.mean[0, 0] == pytest.approx(9)
    assert "Only 3 periods" in forecast.warnings[0][1]
