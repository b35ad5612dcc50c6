import numpy as np
import pandas as pd
import pytest

from oemof_caes.errors import InputError
from tests.power_system.fitted.weeks import read, stretch, whole_year, written


def test_any_layout_of_the_same_hours_gives_the_same_system(tmp_path):
    week = stretch(2024, first_day=88)  # with the change to summer time
    plain, entries = read(system="germany-2024", measured=written(tmp_path, week.tz_convert("UTC")))
    assert not entries.synthetic
    assert plain.chosen_zone(None) == "DE"  # though the neighbours have more load
    assert list(plain.time) == list(week.index)
    assert plain.demand("DE").to_numpy() == pytest.approx(week["load"])
    for name in ("wind_onshore", "wind_offshore", "solar"):
        assert plain.offered("DE")[name].to_numpy() == pytest.approx(week[name])
    quarters = week.loc[week.index.repeat(4), week.columns[::-1]]
    quarters.index = pd.date_range(week.index[0], periods=len(quarters), freq="15min", name="time")
    quarters["load"] += np.tile([-30, -10, 10, 30], len(week))
    file = written(tmp_path, quarters.tz_localize(None), "local.csv")
    other, _ = read(system="germany-2024", measured={"file": file, "timezone": "Europe/Berlin"})
    for zone in plain.zones:
        pd.testing.assert_frame_equal(other.offered(zone), plain.offered(zone), check_freq=False)
        assert other.demand(zone).to_numpy() == pytest.approx(plain.demand(zone))


def test_a_measured_year_is_scaled_to_a_future_system_and_keeps_its_weekdays(tmp_path):
    series = whole_year(2020)
    system, entries = read(system="germany-2037", measured=written(tmp_path, series))
    assert (len(system.time), set(system.time.year)) == (8760, {2037})
    assert any("measured in 2020 are scaled" in text for text in entries.assumptions)
    load, solar = system.demand("DE"), system.offered("DE")["solar"]
    assert load.sum() == pytest.approx(808.5e6, rel=0.01)  # the plan's fixed load
    assert solar.sum() == pytest.approx(345_400 * 900, rel=0.08)
    assert load.groupby(load.index.day_of_week).mean().idxmin() == 6


def test_of_several_years_the_systems_own_or_the_chosen_one_is_taken(tmp_path):
    file = written(tmp_path, pd.concat([whole_year(2023).iloc[-48:], whole_year(2024).iloc[:72]]))
    assert len(read(system="germany-2024", measured=file)[0].time) == 72
    assert len(read(system="germany-2030", measured=file, weather_year=2023)[0].time) >= 24
    with pytest.raises(InputError, match=r"cover 2023, 2024\. Set weather_year"):
        read(system="germany-2030", measured=file)


def test_quotes_hold_over_weekends_and_gas_costs_its_net_price_with_co2(tmp_path):
    (tmp_path / "fuels.csv").write_text(
        "date,co2,gas\n2024-04-10,50,20\n2024-04-11,50,20\n2024-04-12,100,30\n"
        "2024-04-15,50,40\n2024-04-16,50,40\n"
    )
    keys = {"measured": written(tmp_path, stretch(2024)), "fuels": str(tmp_path / "fuels.csv")}
    system, entries = read(system="germany-2024", **keys)
    cost = pd.Series(system.gas_price(), system.time)
    assert cost["2024-04-14 12:00"] == pytest.approx(1.11 * 30 + 0.20124 * 100)
    assert cost["2024-04-15 12:00"] == pytest.approx(1.11 * 40 + 0.20124 * 50)
    assert any("coal keep" in text for text in entries.assumptions)
    with pytest.raises(InputError, match="Give prices for all of that time"):
        read(system="germany-2024", fuels=keys["fuels"])


def test_without_quotes_gas_has_the_years_mean_and_its_trend():
    gas = read(system="germany-2021", co2_price=0)[0].gas_price() / 1.11
    assert gas.mean() == pytest.approx(46.9, abs=0.1)
    assert gas[-720:].mean() > 4 * gas[:720].mean()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda week: week / 1000, "Set `unit`"),
        (lambda week: week.drop(columns="wind_offshore"), "no column 'wind_offshore'"),
        (lambda week: week.assign(solar=-week["solar"]), "'solar' is -"),
        (lambda week: week.iloc[::24], "each for an hour or less"),
        (lambda week: week.drop(week.index[50]), "Set `fill`"),
    ],
)
def test_series_that_cannot_be_meant_are_refused(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        read(system="germany-2024", measured=written(tmp_path, change(stretch(2024))))
