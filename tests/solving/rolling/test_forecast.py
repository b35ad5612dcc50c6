import numpy as np
import pytest

from oemof_caes.algebra.steps import Steps
from oemof_caes.components.markets.spot import SpotMarket
from oemof_caes.errors import InputError
from oemof_caes.solving.rolling.forecast import Forecast, Forecaster
from oemof_caes.solving.rolling.horizon import Horizon, cut, local_clock
from tests.solving.rolling.graphs import system


def views(prices, horizon=None, start="2024-01-01", step="h", seed=0, **forecast):
    """What each plan takes the prices to be."""
    graph, bus = system(len(prices), start, step)
    market = SpotMarket("spot", bus=bus, price=prices)
    steps = Steps.of(graph)
    clock = local_clock(steps)
    forecaster = Forecaster(Forecast(market, "price", **forecast), steps, clock, seed)
    return [forecaster.seen(window) for window in cut(clock, horizon or Horizon())]


def test_yesterday_repeats_the_last_day_known():
    hours = np.arange(96.0)
    assert not views(hours, rule="yesterday")[0].any()
    assert list(views(hours, rule="yesterday")[2]) == [*hours[24:48]] * 2
    assert list(views(hours, rule="yesterday", known=24)[2]) == [*hours[48:72]] * 2


def test_last_week_falls_back_on_yesterday_until_a_week_is_known():
    hours = np.arange(240.0)
    seen = views(hours, rule="last-week")
    assert list(seen[6]) == [*hours[120:144], *hours[:24]]
    assert list(seen[8]) == [*hours[24:72]]


def test_yesterday_means_the_same_clock_time_when_the_clocks_change():
    seen = views(np.arange(71.0), start="2024-03-30", rule="yesterday")
    assert list(seen[1][:4]) == [0, 1, 3, 4]
    assert list(seen[2][:4]) == [24, 25, 25, 26]


def test_noise_has_the_size_given_for_its_lead_and_follows_the_seed():
    options = {"horizon": Horizon(commitment=24), "error": {24: 0.07, 48: 0.2}, "known": 24}
    seen = np.array(views(np.full(24 * 200, 10.0), start="2024-04-01", **options)[1:-2])
    assert (seen[:, :24] == 10).all()
    assert seen[:, 24:48].std() == pytest.approx(0.7, rel=0.05)
    assert seen[:, 48:].std() == pytest.approx(2.0, rel=0.05)
    assert seen.mean() == pytest.approx(10, rel=0.01)
    same, other = (views(np.ones(48), error=0.1, seed=seed)[0] for seed in (0, 1))
    assert list(same) == list(views(np.ones(48), error=0.1)[0]) != list(other)


def test_one_draw_holds_for_a_price_period_and_flips_no_sign():
    seen = views(np.ones(96), step="15min", error=2, error_hours=1)[0].reshape(24, 4)
    assert (seen == seen[:, :1]).all()
    assert seen.min() == 0 < seen.max()


@pytest.mark.parametrize(
    ("forecast", "message"),
    [
        ({}, "one of series, error and rule"),
        ({"error": 0.1, "rule": "yesterday"}, "one of series, error and rule"),
        ({"rule": "last week"}, "last-week"),
        ({"error": -0.1}, "at least 0"),
    ],
)
def test_a_faulty_forecast_is_refused(forecast, message):
    with pytest.raises(InputError, match=message):
        views(np.ones(24), **forecast)
