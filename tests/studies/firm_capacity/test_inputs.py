import numpy as np
import pandas as pd
import pytest

from oemof_caes import InputError, journal
from oemof_caes.power_system.forecast_2016.europe import europe
from oemof_caes.runner.job import open_job
from oemof_caes.studies.firm_capacity.inputs import read_inputs
from oemof_caes.studies.firm_capacity.years import combine, split_years
from oemof_caes.synthetic.weather import year_index
from tests.studies.firm_capacity.systems import hours, scenario, write


@pytest.fixture(autouse=True)
def notes():
    with journal.recording() as entries:
        yield entries


def inputs_of(**keys):
    return read_inputs(open_job({"study": "firm-capacity", "limit": 1, **keys}).scenario())


def dates(time):
    """Month and day of each hour in UTC, as 229 for the leap day."""
    utc = time.tz_convert("UTC")
    return pd.Series(100.0 * utc.month + utc.day, time)


def test_synthetic_years_share_one_load_and_meet_their_totals(notes):
    offshore = {"profile": "wind", "capacity": 10, "full_load_hours": 4200, "scale": 2}
    keys = {"load": {"peak": 100, "energy": 600_000}, "renewables": {"sea": offshore}}
    inputs = inputs_of(**keys, weather={"years": 2})
    first, second = inputs.years
    assert (first.load.max(), first.load.sum()) == pytest.approx((100, 600_000))
    assert np.array_equal(first.load, second.load)
    assert not np.array_equal(first.feed_in, second.feed_in)
    assert (first.feed_in.sum() + second.feed_in.sum()) / 2 == pytest.approx(4200 * 20)
    assert first.feed_in.max() == inputs.installed == 20
    assert notes.synthetic


@pytest.mark.parametrize("zone", ["Europe/Berlin", "UTC", "America/New_York", "Australia/Sydney"])
@pytest.mark.parametrize("load_year", [2019, 2020])
def test_one_load_year_meets_every_weather_year_by_date(load_year, zone):
    load = split_years([dates(year_index(load_year, timezone=zone))], "load")
    wind = split_years([dates(year_index(2015, 3, timezone=zone))], "wind")
    assert {year: len(series) for year, series in wind.items()} == {
        2015: 8760,
        2016: 8784,
        2017: 8760,
    }
    for year in combine(load, {"wind": wind}):
        expected = year.load if year.name == 2016 else np.where(year.load == 229, 228, year.load)
        assert np.array_equal(year.feed_in, expected)


def test_a_local_year_stamped_in_utc_keeps_its_name_and_a_remainder_is_dropped(notes):
    years = split_years([dates(hours(8760 + 100, "2018-12-31 23:00"))], "wind")
    assert {year: len(series) for year, series in years.items()} == {2019: 8760}
    assert "no whole year" in notes.warnings[0]


def test_years_that_do_not_match_are_refused():
    def years(*labels):
        return split_years([dates(hours(48, f"{label}-01-01")) for label in labels], "wind")

    with pytest.raises(InputError, match="holds the year 2019 twice"):
        years(2019, 2019)
    with pytest.raises(InputError, match="load has the years 2019, 2021, but wind has 2019, 2020"):
        combine(years(2019, 2021), {"wind": years(2019, 2020)})
    with pytest.raises(InputError, match="wind has no value for the date and hour of 2019-01-03"):
        combine(split_years([dates(hours(72, "2019-01-01"))], "load"), {"wind": years(2019)})


def test_quarter_hours_are_averaged_and_shares_are_scaled(tmp_path):
    quarters = pd.date_range("2021-01-01", periods=24, freq="15min", tz="UTC")
    series = write(tmp_path / "wind.csv", quarters, wind=[0.1, 0.2, 0.3, 0.4] * 6)
    wind = {"series": series["wind"], "capacity": 200}
    (year,) = inputs_of(**scenario(tmp_path, renewables={"wind": wind})).years
    assert list(year.feed_in) == pytest.approx([50] * 6)


def test_the_load_of_2010_has_the_published_shape():  # Nacht (2014), appendix
    load = {"shape": "germany-2010", "peak": 87_538, "energy": 535.4e6}
    solar = {"profile": "solar", "capacity": 1}
    (year,) = inputs_of(load=load, renewables={"pv": solar}, weather={"years": 1}).years
    limits = np.array([94.5, 91.5, 90, 86.75, 82, 77.5, 74.75, 71]) * 875.38
    above = (year.load[:, None] - limits).clip(min=0).sum(axis=0) / 1e3
    published = [36.3, 225.1, 473.3, 1625.6, 5905.9, 14_067.5, 21_370.9, 34_005.0]
    assert list(above) == pytest.approx(published, rel=0.03)
    means = [year.load[year.by_load[:count]].mean() for count in (88, 176)]
    assert means == pytest.approx([82_457, 81_323], rel=0.002)
    assert year.feed_in[year.by_load[0]] == 0


def test_full_load_hours_that_the_sun_cannot_give():
    solar = {"profile": "solar", "capacity": 1, "full_load_hours": 6000}
    with pytest.raises(InputError, match="zero too often"):
        inputs_of(load={"peak": 1}, renewables={"pv": solar}, weather={"years": 1})


def test_a_zone_gives_its_load_and_its_weather_driven_feed_in():
    (year,) = inputs_of(regional={"system": "europe-2035"}, zone="DK").years
    system = europe(2035)
    offered = system.offered("DK").filter(["wind", "solar", "hydro"]).sum(axis=1)
    assert year.load == pytest.approx(system.demand("DK").to_numpy())
    assert year.feed_in == pytest.approx(offered.to_numpy())
