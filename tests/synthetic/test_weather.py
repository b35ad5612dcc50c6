import numpy as np
import pandas as pd
import pytest

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.synthetic.weather import (
    synthetic_weather,
    synthetic_weather_by_country,
    year_index,
)

YEAR = year_index(2014)


@pytest.fixture(scope="module", params=[0, 1])
def europe(request):
    return synthetic_weather_by_country(YEAR, seed=request.param)


@pytest.mark.parametrize(
    ("country", "hours"),
    [("DE", (6370, 1620, 1090)), ("NO", (5480, 2560, 870)), ("CH", (5950, 1370, 1290))],
)
def test_a_year_has_the_full_load_hours_of_2014(europe, country, hours):
    assert tuple(europe[country][["load", "wind", "solar"]].sum()) == pytest.approx(hours)


def test_german_wind_is_as_variable_and_as_persistent_as_in_2014(europe):
    wind = europe["DE"].wind
    assert wind.std() == pytest.approx(0.15, abs=0.005)
    assert wind.max() == pytest.approx(0.79, abs=0.02)
    assert wind.autocorr(1) == pytest.approx(0.996, abs=0.002)
    assert wind.autocorr(24) == pytest.approx(0.62, abs=0.08)


def test_neighbours_share_germanys_wind(europe):
    measured = {"NL": 0.82, "CZ": 0.79, "DK": 0.72, "PL": 0.73, "FR": 0.53, "SE": 0.5, "NO": 0.36}
    ours = {name: europe["DE"].wind.corr(europe[name].wind) for name in measured}
    assert ours == pytest.approx(measured, abs=0.06)


def test_load_peaks_on_a_working_day_in_winter(europe):
    load = europe["DE"].load
    assert (load.min(), load.max()) == pytest.approx((0.44, 1), abs=0.001)
    assert load.idxmax().month in (11, 12, 1, 2)
    assert load.idxmax().day_of_week < 5


def test_shares_are_shares_and_nights_are_dark(europe):
    for frame in europe.values():
        assert frame[["wind", "solar", "load"]].stack().between(0, 1 + 1e-9).all()
        assert frame.solar[YEAR.hour == 0].max() == 0
        assert frame.temperature.between(-30, 42).all()


def test_a_week_is_cut_from_its_year_and_the_seed_decides():
    year = synthetic_weather(YEAR, "DK", seed=3)
    pd.testing.assert_frame_equal(synthetic_weather(YEAR[500:668], "DK", seed=3), year[500:668])
    assert not np.allclose(synthetic_weather(YEAR, "DK", seed=4).wind, year.wind)


@pytest.mark.parametrize("step", [0.25, 3])
def test_other_steps_keep_the_energy(step):
    weather = synthetic_weather(year_index(2014, step_hours=step))
    assert weather.wind.sum() * step == pytest.approx(1620, rel=1e-4)


def test_several_years_vary_around_the_mean():
    wind = synthetic_weather(year_index(2001, years=6)).wind
    hours = wind.groupby(wind.index.year).mean() * 8760
    assert hours.mean() == pytest.approx(1620, rel=1e-3)
    assert 0.02 < hours.std() / hours.mean() < 0.2


def test_the_journal_learns_that_the_series_are_synthetic():
    with journal.recording() as entries:
        synthetic_weather(YEAR[:24])
    assert entries.synthetic == ["weather and load"]


def test_unknown_countries_and_naive_times_are_refused():
    with pytest.raises(InputError, match="'XX'"):
        synthetic_weather(YEAR, "XX")
    with pytest.raises(InputError, match="time zone"):
        synthetic_weather(YEAR.tz_localize(None))
