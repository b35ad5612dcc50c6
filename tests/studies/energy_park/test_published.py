"""The printed figures of Büchele (2013), and a small optimum found with stock solph parts."""

import shutil

import numpy as np
import pandas as pd
import pytest

from oemof_caes.economics.costs import Budget
from oemof_caes.physics.heat_pump import coefficient_of_performance
from oemof_caes.runner.job import open_job
from oemof_caes.scenario.blocks.price_record import PriceRecord
from oemof_caes.solving.solve import solve
from oemof_caes.studies.energy_park.graph import ParkGraph
from oemof_caes.studies.energy_park.inputs import ParkInputs, hub_speed_ratio, read_units
from oemof_caes.studies.energy_park.results import outcome

START_COSTS = [53947, 4062, 29913, 21121, 6380, 1333, 3173, 3010, 2315, 4500]
START_COSTS += [5056, 4108, 2262, 4114, 2102]
MIN_EFFICIENCIES = [42.75, 21.6, 36.55, 49.3, 71.34, 32.4, 66.3, 64.6, 68.85, 59.5]
MIN_EFFICIENCIES += [84.55, 85.5, 83.6, 85.5, 85.5]


def vienna(run="standard", **changes):
    return open_job(f"vienna-{run}", changes).scenario()


def start_costs(park):
    units = read_units(park).values()
    return [unit.start_cost(park.fuel_cost(unit.start_fuel or unit.fuel)) for unit in units]


def test_start_costs_need_three_other_efficiencies_than_those_printed():
    implied = vienna(fleet="energy-park/vienna-units-implied.csv")
    assert start_costs(implied) == pytest.approx(START_COSTS, abs=1)
    printed = [*START_COSTS[:10], 5112, 4108, 2262, 4297, 2149]
    assert start_costs(vienna()) == pytest.approx(printed, abs=1)


def test_minimum_efficiencies_and_fleet_totals():
    units = list(read_units(vienna()).values())
    assert [100 * unit.min_efficiency for unit in units] == pytest.approx(MIN_EFFICIENCIES)
    assert sum(unit.max_heat for unit in units) == 3050
    assert sum(unit.max_power for unit in units[:6]) == 1869
    assert sum(unit.power_at_max_heat or unit.max_power for unit in units[:6]) == 1634


@pytest.mark.parametrize(
    ("name", "fuel", "power_loss", "offset", "slope"),
    [
        ("Simmering 1", 1438.60, 0.26667, 2412.281, 25.8232),
        ("Simmering 2", 240.74, 0.01333, 331.019, 26.1250),
        ("Leopoldau CHP", 378.05, 0, 543.717, 26.0618),
        ("Simmering biomass", 66.67, 0.22857, 59.259, 19.1111),
        ("Arsenal", 361.11, 0, 52.266, 27.3553),
    ],
)
def test_cost_lines(name, fuel, power_loss, offset, slope):
    park = vienna()
    unit = read_units(park)[name]
    cost = park.fuel_cost(unit.fuel)
    assert unit.max_fuel == pytest.approx(fuel, abs=0.005)
    assert unit.power_loss == pytest.approx(power_loss, abs=5e-6)
    assert unit.offset_cost(cost) == pytest.approx(offset, abs=5e-4)
    assert cost - unit.offset_cost(cost) / unit.max_fuel == pytest.approx(slope, abs=5e-5)


@pytest.mark.parametrize(
    ("option", "added", "published"),
    [
        ("wind", 10, 663e3),
        ("heat_store.power", 22.1, 313e3),
        ("heat_pump", 1014, 71.96e6),
        ("heat_pump", 1554, 110.23e6),
        ("electric_boiler", 239, 1.70e6),
        ("pv", 1_335_500, 21.3e6),
    ],
)
def test_annuities_of_table_37(option, added, published):
    found = park = vienna()
    for part in option.split("."):
        found = getattr(found, part)
    built = Budget({option: found.cost * added}, 0.0)
    assert park.economics.capital_cost(built) == pytest.approx(published, rel=0.003)


def test_emissions_of_table_38():
    """A park without units imports the table's mean power, and heats with gas alone."""
    nothing = {name: {} for name in ("heat_pump", "solar_thermal", "pv", "wind", "heat_store")}
    park = vienna(district_heat={"share": 0}, fleet=None, **nothing)
    hours = pd.date_range("2010-01-01", periods=3, freq="h", tz="Europe/Vienna")
    series = pd.DataFrame({"electricity": 2_190_000 / 8760, "heat": 100.0, "price": 40}, hours[:-1])
    graph = ParkGraph(park, ParkInputs(hours, {}, series, PriceRecord(series["price"])))
    sources = outcome(graph, solve(graph.system)).tables["sources"]
    assert sources.at["trade", "co2_t"] * 8760 / 2 == pytest.approx(941_000, rel=1e-3)
    per_euro = sources.at["gas heaters", "co2_t"] / sources.at["gas heaters", "cost_eur"]
    printed = [2_742_000 / 377_010_000, 1_204_000 / 165_580_000, 623_000 / 85_700_000]
    assert printed == pytest.approx([per_euro] * 3, rel=1e-3)


def test_heat_pump_and_hub_height():
    found = coefficient_of_performance(np.array([-10, 0, 10]))
    assert found == pytest.approx([2.2082, 2.6498, 3.3123], abs=5e-5)
    assert hub_speed_ratio(74) == pytest.approx(1.43462, abs=5e-6)


def test_the_three_runs_differ_only_as_published():
    standard, restriction = vienna().model_dump(), vienna("restriction").model_dump()
    differing = {key for key in standard if standard[key] != restriction[key]}
    assert differing == {"title", "invest", "district_heat", "co2_cap"}
    assert vienna("investment", title="").model_dump() == restriction | {
        "co2_cap": None,
        "title": "",
    }


@pytest.mark.parametrize(
    "options",
    [
        {"engine": "pyomo"},
        {"engine": "sparse"},
        pytest.param(
            {"solver": "glpk"},
            marks=pytest.mark.skipif(not shutil.which("glpsol"), reason="GLPK is not installed"),
        ),
    ],
)
def test_the_twelve_hour_optimum(options):
    nothing = dict.fromkeys(("heat_pump", "gas_heater", "solar_thermal", "pv", "wind"), {})  # noqa: RUF024
    park = vienna(district_heat={"share": 1}, **nothing)
    hours = pd.date_range("2010-01-01", periods=13, freq="h", tz="Europe/Vienna")
    rows = [(600, 700, 20)] * 6 + [(1100, 1500, 60)] * 6
    series = pd.DataFrame(rows, hours[:-1], ["electricity", "heat", "price"], float)
    graph = ParkGraph(
        park, ParkInputs(hours, read_units(park), series, PriceRecord(series["price"]))
    )
    solution = solve(graph.system, gap=0, **options)
    assert solution.objective == pytest.approx(658_385.57, abs=0.01)
    # As in Table 37, five rows make up the total.
    found = outcome(graph, solution).summary["park"]
    rows = ("start_cost", "running_cost", "gas_heater_cost", "annuity", "trade_cost")
    assert sum(found[f"{row}_eur"] for row in rows) == pytest.approx(658_385.57, abs=0.01)
