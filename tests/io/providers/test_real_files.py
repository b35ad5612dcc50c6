"""Publishers' own downloads, against figures that were computed without this package."""

import numpy as np
import pandas as pd
import pytest

from oemof_caes.io.series.public import read_columns, read_series
from oemof_caes.io.tables.table import read_table
from oemof_caes.io.time.axis import boundaries, step_hours

pytestmark = pytest.mark.slow


def year(number):
    return {"start": f"{number}-01-01", "end": f"{number + 1}-01-01"}


@pytest.mark.parametrize(
    ("pattern", "options", "steps", "mean"),
    [
        ("prices/energinet*", year(2012), 8784, "42.60"),
        ("prices/energinet*", year(2013), 8760, "37.78"),
        ("prices/energinet*", year(2014), 8760, "32.76"),
        ("prices/energy-charts_2019*", {}, 8760, "37.67"),
        ("prices/energy-charts_2022*", {}, 8760, "235.45"),
        ("exports/Gro_*", {}, 8784, "78.51"),
        ("exports/Gro_*", {"column": "AT"}, 8784, "81.54"),
        ("exports/Day-ahead_prices_2025*", {}, 2976, "67.34"),
        ("exports/Day-ahead Prices_2019*", year(2019), 8760, "37.67"),
        ("exports/FI_*", {}, 8784, "45.57"),
        ("exports/entsoe_*", {}, 35040, "89.32"),
        ("exports/Aktivierte*", {"column": "activation_up"}, 2880, "76.9"),
        ("exports/Aktivierte*", {"column": "activation_down"}, 2880, "29.0"),
        ("series/opsd_DE_temp*", {}, 26254, "10.05"),
    ],
)
def test_means(real_data, pattern, options, steps, mean):
    series = read_series(next(real_data.glob(pattern)), **options)
    assert (len(series), f"{series.mean():.{len(mean.split('.')[1])}f}") == (steps, mean)


@pytest.mark.parametrize(
    ("pattern", "terawatt_hours"),
    [
        ("opsd_DE_2019*", {"DE_load_actual_entsoe_transparency": 490.5}),
        ("opsd_DE_2019*", {"DE_solar_generation_actual": 41.9}),
        ("Realisierter_*", {"Netzlast": 465.5}),
        ("Realisierte_*", {"onshore": 112.6, "offshore": 25.7, "solar": 63.1}),
    ],
)
def test_energy(real_data, pattern, terawatt_hours):
    frame = read_columns(next(real_data.glob(f"series/{pattern}")), list(terawatt_hours))
    assert (step_hours(boundaries(frame)) @ frame / 1e6).round(1).to_dict() == terawatt_hours


def test_wind(real_data):
    names = [f"DE_wind_{where}_generation_actual" for where in ("onshore", "offshore")]
    frame = read_columns(real_data / "series/opsd_DE_2019_load_wind_solar.csv", names)
    assert round(frame.to_numpy().sum() / 1e6, 1) == 123.8
    assert len(read_series(next(real_data.glob("series/transnetbw*")), "Ist-Wert")) == 31 * 96 - 4


def test_two_publishers_agree_hour_by_hour(real_data):
    charts = read_series(real_data / "prices/energy-charts_2019.csv")
    entsoe = read_series(real_data / "exports/Day-ahead Prices_2019_60min.csv", **year(2019))
    pd.testing.assert_series_equal(charts, entsoe, check_names=False)


def test_activations(real_data):
    path = next(real_data.glob("exports/mFRR_abgerufen*"))
    week = read_columns(path, ["activation_up", "activation_down"])
    assert (len(week), *week.max()) == (672, 300, 500)
    whole = read_columns(real_data / "reserve/activation_2019_15min.csv")
    assert len(whole) == 35040
    np.testing.assert_array_equal(whole.loc[week.index, ["mFRR_up_MW", "mFRR_down_MW"]], week)


@pytest.mark.parametrize(("pattern", "count"), [("reserve/mFRR_bids*", 6), ("exports/MOL*", 42)])
def test_bid_lists_give_the_block_prices(real_data, pattern, count):
    blocks = read_columns(real_data / "reserve/mFRR_blocks_2019.csv")
    computed = read_columns(next(real_data.glob(pattern)))
    assert (len(computed), len(blocks.columns)) == (count, 10)
    np.testing.assert_allclose(computed[blocks.columns], blocks.loc[computed.index], atol=6e-4)


@pytest.mark.parametrize(("number", "hours_per_price"), [(2019, 4), (2024, 1)])
def test_overviews(real_data, number, hours_per_price):
    path = real_data / f"reserve/aFRR_blocks_{number}.csv"
    series = read_series(path, "capacity_price_up_mean", **year(number))
    table = read_table(path)
    column = next(name for name in table.columns if name.startswith("GERMANY_AVERAGE_CAP"))
    in_file = table.numbers(column)[table.text("PRODUCT") == "POS_08_12"]
    np.testing.assert_allclose(series.at_time("08:00") * hours_per_price, in_file)
