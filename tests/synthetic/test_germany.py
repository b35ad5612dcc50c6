import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.synthetic.germany import TECHNOLOGIES, german_weather, with_full_load_hours


@pytest.fixture(scope="module")
def weather():
    return german_weather(2024).tz_convert("Europe/Berlin")


@settings(max_examples=4)
@given(st.integers(1990, 2100), st.integers(0, 2**40))
def test_any_year_has_its_hours_and_possible_values(year, seed):
    weather = german_weather(year, seed)
    assert weather.index[0] == pd.Timestamp(f"{year - 1}-12-31 23:00", tz="UTC")
    assert weather.index[-1] == pd.Timestamp(f"{year}-12-31 22:00", tz="UTC")
    shares = weather[list(TECHNOLOGIES)].to_numpy()
    assert ((shares >= 0) & (shares <= 1)).all()
    assert weather["load"].between(0.4, 1.6).all()
    assert weather["load"].mean() == pytest.approx(1)


def test_a_seed_repeats_its_year_and_says_that_it_is_synthetic(weather):
    with journal.recording() as notes:
        assert np.array_equal(german_weather(2024, seed=0), weather)
    assert notes.synthetic
    assert abs(german_weather(2024, seed=1).diff().corrwith(weather.diff())["wind_offshore"]) < 0.2


def test_the_sun_rises_and_sets_on_time(weather):
    """At 50.5 degrees north, the longest day lasts 16.3 hours and the shortest 7.7.

    At 10.7 degrees east, their noons are at 13:19 summer time and at 12:15: the sun is up
    from 5:10 to 21:28, and from 8:24 to 16:06.
    """
    for day, hours in {"2024-06-21": range(5, 22), "2024-12-21": range(8, 17)}.items():
        solar = weather["solar"].loc[day]
        assert list(solar.index.hour[solar > 0]) == list(hours)
    assert weather["solar"].loc["2024-06"].groupby(lambda time: time.hour).mean().idxmax() == 13


def test_the_load_follows_the_local_clock_and_the_holidays(weather):
    load = weather["load"]
    for month in ("2024-01", "2024-07"):
        assert load.loc[month].diff().groupby(lambda time: time.hour).mean().idxmax() == 6
    days = load.resample("D").mean()
    for holiday in ("2024-03-29", "2024-05-09", "2024-05-20", "2024-10-03", "2024-12-25"):
        week_before = pd.Timestamp(holiday, tz="Europe/Berlin") - pd.DateOffset(weeks=1)
        assert days[holiday] < 0.92 * days[week_before]


def test_full_load_hours_set_the_mean_of_many_years_and_leave_their_spread():
    wanted = {"wind_onshore": 2600, "wind_offshore": 3600, "solar": 950}
    yields = 8760 * pd.DataFrame(german_weather(2037, seed, wanted).mean() for seed in range(12))
    # Three standard errors of twelve years that differ by 7 %.
    assert dict(yields.mean()[list(wanted)]) == pytest.approx(wanted, rel=0.06)
    assert yields["wind_onshore"].std() > 50


@pytest.mark.parametrize(
    ("name", "hours"), [("wind_onshore", 3000), ("wind_offshore", 2000), ("solar", 1000)]
)
def test_another_fleet_has_its_yield_in_the_same_weather(weather, name, hours):
    changed = with_full_load_hours(weather[name], name, hours)
    assert 8760 * changed.mean() == pytest.approx(hours)
    assert changed.between(0, 0.95).all()
    assert changed.corr(weather[name], method="spearman") == pytest.approx(1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((24,), "year from 1900"),
        ((2024, -1), "seed of 0"),
        ((2024, 0, {"wind": 2000}), "wind_onshore"),
        ((2024, 0, {"solar": 5000}), "at most 1250"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        german_weather(*arguments)


@pytest.mark.parametrize("values", [[0.0, 0.0], [0.3, np.nan]])
def test_a_series_that_cannot_reach_a_yield_is_refused(values):
    with pytest.raises(InputError, match="gaps or too little"):
        with_full_load_hours(pd.Series(values), "wind_onshore", 2000)
