"""What can be recomputed from the numbers printed in Nacht (2014), and its German results."""

import numpy as np
import pytest

import oemof_caes as caes
from oemof_caes.bundled import bundled_files
from oemof_caes.io.yaml_file import read_yaml
from oemof_caes.studies.firm_capacity.costs import StoreKind, cost_balance
from oemof_caes.studies.firm_capacity.rules import StoreSchedule, power_bounds
from oemof_caes.studies.firm_capacity.schema import FirmPlant, PeakerEconomics
from oemof_caes.studies.firm_capacity.sizing import Size
from oemof_caes.studies.firm_capacity.value import OperatedYear, firm_feed_in
from oemof_caes.studies.firm_capacity.years import Year
from tests.studies.firm_capacity.systems import hours

TECHNOLOGIES = ["bulk-pumped-hydro", "bulk-compressed-air", "bulk-hydrogen"]


def preset(name):
    return read_yaml(bundled_files("scenarios")[f"firm-{name}"])


def capacities(residual, limit):
    rules = [StoreKind.of(FirmPlant(technology=t)).rule("valleys", False) for t in TECHNOLOGIES]
    return [power_bounds(np.array(residual), limit, rule).least_capacity() for rule in rules]


def balance(name, size, peakers=0.0, generation=None, **store):
    data = preset(name)
    kind = StoreKind.of(FirmPlant(**data["plant"] | store))
    economics = PeakerEconomics(**data.get("economics", {}))
    return cost_balance(kind, size, peakers, generation, economics)


def peak_hour(load, limit, direct, stored, installed):
    year = Year(1, hours(2), np.array([load, 0.0]), np.array([direct, 0.0]))
    schedule = StoreSchedule(np.zeros(2), np.array([stored, 0.0]), np.zeros(2))
    return firm_feed_in([OperatedYear(year, schedule, np.ones(2))], [1], limit, installed).loc[1]


def test_one_drawdown_scales_with_the_discharge_efficiency():  # Table A.1
    found = capacities([1000 + 437 * 0.92, 0, 0], 1000)
    assert found == pytest.approx([437, 522.1, 670.1], abs=0.05)
    assert found == pytest.approx([437, 522, 669], rel=0.002)


def test_one_surplus_scales_with_the_charge_efficiency():  # Table A.12
    found = capacities([-691 / 0.86, 900, 900], 1000)
    assert found == pytest.approx([691, 562.4, 578.5], abs=0.05)
    assert found == pytest.approx([691, 560, 576], rel=0.005)


def test_only_new_reservoirs_are_written_off():  # Table A.11
    assert balance("2010", Size(1_079_000, 9000, 9000))["store_cost_eur"] == pytest.approx(382.2e6)


@pytest.mark.parametrize("power", [12_000, 30_000])
def test_german_against_alpine_storage(power):  # Table A.22: 730 - 464
    german = {"existing_capacity": 39_000, "existing_power": 6777}
    dear = balance("2010", Size(241_000, power, power), **german)["store_cost_eur"]
    cheap = balance("2010", Size(533_000, power, power))["store_cost_eur"]
    assert dear - cheap == pytest.approx(265.8e6, abs=0.05e6)


@pytest.mark.parametrize(("gw", "million"), [(44, 1308), (36.4, 1082), (45.2, 1343), (38.8, 1153)])
def test_gas_turbines_of_2032(gw, million):  # Table 7.2
    assert round(balance("2032", Size(0, 0, 0), gw * 1e3)["peaker_saving_eur"] / 1e6) == million


@pytest.mark.parametrize(
    ("name", "share", "mw"), [("2032", 0.385, 51_660), ("2010", 0.8675, 11_599)]
)
def test_reduction_in_the_peak_hour(name, share, mw):  # Tables A.25 and A.14
    peak = preset(name)["load"]["peak"]
    assert round(peak_hour(peak, share * peak, 0, 0, 1)["reduction_mw"]) == mw


@pytest.mark.parametrize(
    ("direct", "names", "per_cent"),
    [(1040, ["wind"], 3.9), (1226, ["river"], 30.1), (2557, ["wind", "solar", "river"], 5.3)],
)
def test_direct_firm_shares(direct, names, per_cent):  # Tables 3.5, 3.11 and 3.14
    installed = sum(preset("2010")["renewables"][name]["capacity"] for name in names)
    assert round(100 * peak_hour(87_538, 0, direct, 0, installed)["direct_share"], 1) == per_cent


def test_the_gain_may_exceed_the_installed_power():  # section 8.1
    assert round(100 * peak_hour(87_538, 0, 1226, 12_443 - 1226, 4068)["gain_share"]) == 276


def test_the_balance_for_wind_at_35_percent():  # Table 7.1, which does not print the store's power
    costs = balance("35-percent", Size(1_079_000, 11_959 + 10_000, 0), 21_200, (7325e6, 7205e6))
    assert costs["peaker_saving_eur"] == pytest.approx(424e6)
    # By hand: the new reservoirs of Table A.11, and 10 GW at 1.2 million EUR over 50 years.
    assert costs["annual_capital_cost_eur"] == pytest.approx(382.2e6 + 240e6)
    assert costs["annual_cost_eur"] == pytest.approx(7205e6 + 622.2e6)
    assert costs["net_cost_eur"] == pytest.approx(622.2e6 - 424e6 - 120e6)
    assert not costs["pays"]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["2010", "5-percent", "35-percent", "mix"])
def test_every_case_of_a_preset_runs(name):
    cases = caes.run(f"firm-{name}", {"weather.years": 1, "store.capacity": 2e6}).tables["cases"]
    assert set(cases["status"]) == {"done"}
    assert cases["limit.held"].all()


@pytest.mark.slow
def test_synthetic_weather_comes_close_to_the_results_for_2032():  # Tables A.25 and 7.2
    summary = caes.run("firm-2032", {"compare": None}).summary
    assert summary["limit"]["lowest_limit_share"] == pytest.approx(0.34, abs=0.02)
    assert summary["limit"]["limit_share"] == pytest.approx(0.4025, abs=0.03)
    assert summary["firm"]["top_1"]["total_share"] == pytest.approx(0.31, abs=0.03)
    assert summary["economics"]["peaker_saving_eur"] == pytest.approx(1308e6, rel=0.1)
    assert summary["economics"]["pays"]


@pytest.mark.slow
def test_real_years_from_two_publishers(real_data, monkeypatch):
    monkeypatch.chdir(real_data / "series")
    result = caes.run("firm-germany-measured", {"compare": None, "verify": True})
    feed_in = result.tables["years"]["feed_in_mwh"] / 1e6
    assert feed_in.to_dict() == pytest.approx({2019: 165.7, 2024: 201.5}, abs=0.2)
    assert result.summary["system"]["load_mwh"] == pytest.approx(478e6, rel=1e-3)
    needed, solved = result.summary["verification"].values()
    assert needed == pytest.approx(solved, rel=1e-6)
    assert not result.summary["synthetic"]
