import pytest

from oemof_caes import journal
from oemof_caes.errors import CaesWarning, InputError
from tests.power_system.systems import NODES, read, solved, write_renpass

EUROPE = {"system": "europe-2035"}


def part(system, label):
    return next(part for part in system.parts if part.label == label)


@pytest.mark.parametrize(
    ("scale", "gas_price"),
    [
        ({"co2_price": 1.25}, 20 + 0.25 * 10 * 0.20124),
        ({"fuel_prices": 0.75}, 20 - 0.25 * (20 - 10 * 0.20124)),
    ],
)
def test_fuel_and_co2_are_scaled_apart(tmp_path, scale, gas_price):
    result = solved(write_renpass(tmp_path, included_co2_price=10), scale=scale)
    assert result.prices["AA"].iloc[1] == pytest.approx(gas_price / 0.5 + 2, abs=1e-4)


def test_published_fuel_costs_reveal_their_co2_price(tmp_path):
    gas_2035 = 9.36 * 3.6 + 31 * 0.20124
    nodes = NODES.replace(",20,", f",{gas_2035:.2f},")
    assert read(write_renpass(tmp_path, nodes)).co2_price == 31


def test_unknown_fuel_costs_cannot_be_split(tmp_path):
    with pytest.raises(InputError, match="included_co2_price"):
        read(write_renpass(tmp_path), scale={"co2_price": 1.25})


def test_german_factors_leave_austria_alone_though_it_shares_the_bus():
    scale = {"load": {"DE": 1.25}, "renewables": {"DE": 0.75}, "lines": {"NO-DE": 1.25}}
    with pytest.warns(CaesWarning, match="forecast from 2016"):
        system = read(EUROPE, scale=scale)
    expected = {
        "DE_load": 1.25 * 102_800,
        "AT_load": 13_300,
        "DE_wind": 0.75 * 85_000,
        "DE_solar": 0.75 * 68_800,
        "DE_hydro": 5100,
        "AT_wind": 5500,
        "DE_NO_line": 1750,
        "NO_DE_line": 1750,
        "DE_SE_line": 1200,
    }
    found = {label: part(system, label) for label in expected}
    capacities = {label: (p.outputs or p.inputs)[0].capacity for label, p in found.items()}
    assert capacities == pytest.approx(expected)


def test_one_number_scales_every_country(tmp_path):
    system = read(write_renpass(tmp_path), scale={"load": 2})
    assert [system.demand(zone).max() for zone in ("AA", "BB")] == [200, 16]


def test_a_factor_on_a_line_not_yet_built_is_pointed_out():
    with journal.recording() as entries:
        read({"system": "europe-2014"}, scale={"lines": {"DE-NO": 1.25}})
    assert "no effect" in entries.warnings[-1]


def test_negative_bids_make_must_run_wind_curtailable(tmp_path):
    result = solved(write_renpass(tmp_path), negative_bids={"wind": -20})
    assert result.prices["AA"].iloc[0] == pytest.approx(-20)
    assert result.generation("AA")["wind"].iloc[0] == pytest.approx(60)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scale": {"load": {"AB": 2}}}, "'AB' has no load"),
        ({"scale": {"lines": {"AA-CC": 2}}}, "Did you mean 'AA-BB'"),
        ({"scale": {"lines": {"AA-BB": 2, "BB-AA": 3}}}, "given twice"),
        ({"scale": {"load": -1}}, "scale.load"),
        ({"negative_bids": {"wnd": -5}}, "Did you mean 'wind'"),
        ({"negative_bids": 5}, "negative_bids"),
        ({"system": "europe-2014"}, "exactly one of"),
        ({"seed": 3}, "built-in"),
    ],
)
def test_faulty_options_are_refused(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        read(write_renpass(tmp_path), **options)
