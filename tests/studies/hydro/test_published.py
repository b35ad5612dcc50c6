"""Figures of Schusser (2013), and figures computed by hand from its inputs."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from oemof import solph

from oemof_caes.bundled import bundled_files
from oemof_caes.components.hydro.reservoir_plant import ReservoirPlant
from oemof_caes.io.tables.table import read_table
from oemof_caes.power_system.merit_order import MeritOrder
from oemof_caes.scenario.blocks.merit_order import MeritOrderUnit
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.studies.hydro.equilibrium import Trader
from oemof_caes.studies.hydro.fleet import checked_cascade
from oemof_caes.studies.hydro.iteration import Offer
from oemof_caes.studies.hydro.market import Market
from oemof_caes.studies.hydro.periods import load_blocks
from oemof_caes.studies.hydro.schema import HydroPlant
from tests.studies.hydro import toy

TABLES = bundled_files("scenarios")["hydro-austria-germany"].parent / "hydro"


def reply(fleet, *prices):
    free = np.full(len(prices), np.inf)
    return Trader(fleet, SolverSettings())(Offer(np.array(prices, dtype=float), -free, free))


@pytest.mark.parametrize("update", ["plain", "damped"])
@pytest.mark.parametrize(("efficiency", "sold", "margin"), [(1, 50, 334_800), (0.74, 37, 238_080)])
def test_toy_system_keeps_its_prices(efficiency, sold, margin, update):
    found = toy.iterated(toy.toy_fleet(efficiency), toy.toy_market(200, 500), update)
    assert found.iteration.status == "fixed-point"
    assert list(found.iteration.offer.price) == [1, 10]
    assert toy.net(found) == pytest.approx([-50, sold])
    assert toy.margin(found) == pytest.approx(margin)


@pytest.mark.parametrize("solver", [{}, {"engine": "pyomo"}])
@pytest.mark.parametrize("update", ["plain", "damped"])
def test_toy_system_cycles_near_an_edge_and_is_pinned_there(update, solver):
    market = toy.toy_market(280, 500)
    found = toy.iterated(toy.toy_fleet(0.74), market, update, **solver)
    path = [list(market.merit_order.costs[done.used]) for done in found.iteration.rounds]
    assert (found.iteration.status, path) == ("cycle", [[1, 10], [10, 10]])
    assert list(found.iteration.offer.price) == [1, 10]
    assert toy.net(found) == pytest.approx([-20, 14.8])
    assert toy.margin(found) == pytest.approx(95_232)


def test_competition_on_that_edge_has_the_same_output_and_no_profit():
    fleet = toy.toy_fleet(0.74)
    found = toy.competitive(fleet, toy.toy_market(280, 500))
    assert toy.net(found) == pytest.approx([-20, 14.8])
    assert list(found.schedule.prices["a"]) == pytest.approx([7.4, 10])
    assert found.schedule.margin(fleet.periods.hours) == pytest.approx(0, abs=1e-6)
    assert found.cost == pytest.approx(744 * (300 + 300 + 185.2 * 10))


def test_toy_plants_rest_at_middle_prices():
    found = reply(toy.toy_fleet(0.74, periods=4), 10, 8, 5, 8)
    assert list(found.net) == pytest.approx([37, 0, -50, 0])
    assert found.margin == pytest.approx(89_280)


@pytest.mark.parametrize(("peak", "pumped"), [(63, 0), (68.0, 0), (68.2, 50)])
def test_pumping_at_49_7_breaks_even_at_68_1(peak, pumped):
    assert reply(toy.toy_fleet(0.73), 49.7, peak).net[0] == pytest.approx(-pumped)


def test_the_lower_of_two_january_prices_earns_more():
    order = MeritOrder.of([1000, 326], [70.8, 73])
    margins = []
    for price, power in ((70.8, 10_805), (73, 10_479)):
        plant = HydroPlant(name="all", discharge_power=power, design_flow=1, volume=0, inflow=1)
        market = Market(order, np.full(2, 11_805.0))
        found = toy.iterated(toy.fleet_of([plant], 2, hours=36), market)
        assert list(found.iteration.offer.price) == [price, price]
        margins.append(toy.margin(found))
    assert margins == pytest.approx([55_079_568, 55_077_624], abs=0.01)


def test_water_value_of_the_reference_plant():
    plant = ReservoirPlant(
        "a", bus=solph.Bus("b"), discharge_power=132.66, design_flow=43.6, volume=0
    )
    assert plant.design.water_per_mwh == pytest.approx(1183.175, abs=5e-4)
    assert plant.water_value(70.8) == pytest.approx(0.059839, abs=5e-7)
    assert plant.water_value(73) == pytest.approx(0.061698, abs=5e-7)


def test_the_highest_block_of_january_2011_lasts_72_hours():
    hours = pd.date_range("2011-01-01", periods=744, freq="h", tz="Europe/Berlin")
    assert load_blocks(pd.Series(1.0, hours), [date(2011, 1, 6)]).hours[0] == 72


def test_the_bundled_plants_add_up_to_the_published_totals():
    rows = read_table(TABLES / "plants.csv").records(HydroPlant)
    plants = pd.DataFrame([row.model_dump() for row in rows])
    zones = plants.groupby("zone")
    assert zones.size().to_dict() == {"AT": 75, "DE": 32}
    assert plants["design_flow"].sum() == pytest.approx(4667.677, abs=1e-9)
    assert plants["design_flow"].mean() == pytest.approx(43.62, abs=0.005)
    assert list(zones["volume"].sum()) == [1_408_009_800, 863_357_000]
    assert checked_cascade(rows).number_of_edges() == 20
    assert plants["discharge_power"].mean() == pytest.approx(132.66, abs=0.005)
    assert list(zones["discharge_power"].sum()) == pytest.approx([7553, 6642], abs=0.2)
    assert list(zones["charge_power"].sum()) == pytest.approx([3285, 5905], abs=0.2)
    assert plants["efficiency"].mean() == pytest.approx(0.739, abs=1e-4)
    inflow = plants["inflow"] / plants["design_flow"] @ plants["discharge_power"] * 8760
    assert inflow == pytest.approx(10_074e3, rel=1e-4)


def test_the_bundled_units_add_up_to_the_published_totals():
    units = read_table(TABLES / "units.csv").records(MeritOrderUnit)
    costs = [unit.marginal_cost for unit in units]
    assert (len(units), sum(unit.capacity for unit in units)) == (281, 78_155)
    assert (min(costs), max(costs)) == (5.9, 256)
