"""The exact figures of Völler (2009), chapters 5 and 6."""

import pytest

from oemof_caes.components.library import technology
from oemof_caes.economics.cash_flows import annuity_factor
from oemof_caes.studies.wind_storage.appraisal import appraise, fees
from oemof_caes.studies.wind_storage.markets import FarmMarkets
from oemof_caes.studies.wind_storage.schema import TariffEconomics

EXACT = TariffEconomics(interest=0.06, years=20)
ROUNDED = TariffEconomics(interest=0.06, years=20, annuity_factor=0.0872)


def budget(name, level="mid"):
    return technology(name, cost_level=level).budget


def yearly_cost(budget, terms):
    return appraise(0, [budget], 0, None, terms)["annuity_eur"]


def test_e1_annuity_factor():
    assert round(annuity_factor(0.06, 20), 4) == 0.0872
    assert yearly_cost(budget("aa-caes-1"), EXACT) == pytest.approx(19_072_789, abs=1)


@pytest.mark.parametrize(
    ("name", "cavern", "annuity"),
    [("aa-caes-1", 16.24e6, 19_076_128), ("aa-caes-2", 22.48e6, 28_440_256)],
)
def test_e2_compressed_air(name, cavern, annuity):
    items = budget(name).items
    assert items["cavern"] + items["cavern_base"] == pytest.approx(cavern, abs=0.01)
    assert yearly_cost(budget(name), ROUNDED) == pytest.approx(annuity, abs=0.01)


@pytest.mark.parametrize(
    ("name", "real", "optimistic"),
    [
        ("vrb-1", 3_508_000, 1_982_000),
        ("vrb-2", 6_904_000, 3_852_000),
        ("vrb-3", 13_168_000, 7_064_000),
        ("vrb-4", 25_956_000, 13_748_000),
    ],
)
def test_e3_flow_batteries(name, real, optimistic):
    found = [yearly_cost(budget(name, level), ROUNDED) for level in ("mid", "low")]
    assert found == pytest.approx([real, optimistic], abs=0.01)


@pytest.mark.parametrize(
    ("name", "units", "annuity"),
    [
        ("electrolyser", 26, 90_751),
        ("hydrogen-compressor", 26, 50_313),
        ("hydrogen-tank", 480, 1_239),
        ("fuel-cell", 18, 161_807),
    ],
)
def test_e4_hydrogen_units_with_their_overhauls(name, units, annuity):
    assert yearly_cost(budget(name), ROUNDED) == pytest.approx(annuity, abs=1)
    fleet = yearly_cost(technology(name, units=units).budget, ROUNDED)
    assert fleet == pytest.approx(units * annuity, abs=units)


@pytest.mark.parametrize(
    ("name", "level", "margin", "profit"),
    [
        ("vrb-1", "mid", 5_669_228, 2_161_228),
        ("vrb-1", "low", 5_669_228, 3_687_228),
        ("aa-caes-1", "mid", 28_524_921, 9_448_793),
    ],
)
def test_e6_margin_less_annuity(name, level, margin, profit):
    found = appraise(margin, [budget(name, level)], 0, None, ROUNDED)
    assert found["profit_after_capital_cost_eur"] == pytest.approx(profit, abs=0.01)


@pytest.mark.parametrize(
    ("name", "margin", "real_annuity", "real", "optimistic", "margin_gain", "gain"),
    [
        ("vrb-2", 31_576_650, 6_904_000, 24_634_750, 27_686_750, 24.3, 9.0),
        ("vrb-3", 32_646_099, 13_168_000, 19_439_045, 25_543_045, 28.6, 0.6),
        ("vrb-4", 37_058_117, 25_956_000, 11_058_892, 23_266_892, 45.9, -8.4),
    ],
)
def test_e7_gains_on_all_markets(name, margin, real_annuity, real, optimistic, margin_gain, gain):
    # The fees are not printed. They are what the printed figures of the real case leave.
    market_fees = margin - real_annuity - real
    found = appraise(margin, [budget(name, "low")], market_fees, 25_395_161, ROUNDED)
    assert found["profit_after_capital_cost_eur"] == pytest.approx(optimistic, abs=0.01)
    assert round(100 * found["margin_gain_share"], 1) == margin_gain
    assert round(100 * found["gain_over_tariff_share"], 1) == gain


def test_fees_are_those_of_the_markets_in_use():
    assert fees(FarmMarkets(), 1e5) == 0
    assert fees(FarmMarkets(spot={}), 1e5) == pytest.approx(7_800 + 12_500 + 4_000)
    assert fees(FarmMarkets(reserve={"mfrr": {"up": {"capacity_price": 1}}}), 0) == 10_000


def test_a_store_that_wears_out_is_rebuilt():
    short = technology("vrb-1", costs={"lifetime": 10, "fixed_cost": 0}).budget
    assert yearly_cost(short, EXACT) == pytest.approx(35e6 * 0.135868, rel=1e-5)
