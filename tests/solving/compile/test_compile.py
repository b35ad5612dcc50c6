"""What the engine refuses, and what it writes for a window of the horizon."""

import numpy as np
import pytest
from oemof import solph
from oemof.solph import components
from oemof.solph.buses._bus import BusBlock

from oemof_caes.algebra.component import Component
from oemof_caes.algebra.expression import Key
from oemof_caes.algebra.formulation import Window
from oemof_caes.algebra.steps import Steps
from oemof_caes.errors import InputError
from oemof_caes.solving.compile.graph import formulate, unsupported_feature
from oemof_caes.solving.engines.sparse import engine
from oemof_caes.solving.highs import run_highs
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.solving.solution import Values
from tests.solving.random_graphs import energy_system


def town(supply=None, hours=(1, 1, 1, 1), **store):
    """10 MW of load, a supply, and a store of 30 MWh if any of its arguments are given."""
    system, bus = energy_system(hours), solph.Bus("bus")
    supply = supply or solph.Flow(100, variable_costs=[10, 50, 20, 60])
    system.add(
        bus,
        components.Source("supply", outputs={bus: supply}),
        components.Sink("load", inputs={bus: solph.Flow(10, fix=1)}),
    )
    if store:
        flows = {"inputs": {bus: solph.Flow()}, "outputs": {bus: solph.Flow()}}
        system.add(components.GenericStorage("store", **{"nominal_capacity": 30} | flows | store))
    return system


def plan(system, window):
    problem = formulate(system, Steps.of(system), window)
    found = run_highs(programme := problem.programme(), SolverSettings())
    return Values.read(problem, found.x).variables, programme.objective(found.x)


def test_a_store_buys_in_the_cheap_hours_and_sets_the_price():
    system = town(hours=[0.5] * 4, nominal_capacity=100, initial_storage_level=0)
    solution = engine.solve(system, SolverSettings())
    assert solution.objective == pytest.approx(20 * 10)
    assert solution.levels["store"].tolist() == pytest.approx([15, 10, 5, 0])
    assert solution.prices["bus"].tolist() == pytest.approx([10] * 4)
    assert solution.costs["supply", "flow[bus]"].tolist() == pytest.approx([200, 0, 0, 0])


def test_an_investment_adds_to_what_exists():
    supply = solph.Flow(solph.Investment(ep_costs=7, existing=4), maximum=0.5)
    solution = engine.solve(town(supply), SolverSettings())
    assert solution.investments["supply", "bus"] == pytest.approx(16)
    assert solution.objective == pytest.approx(16 * 7)


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"nonconvex": solph.NonConvex(positive_gradient_limit=0.1)}, "product of variables"),
        ({"nonconvex": solph.NonConvex(startup_costs=[1, 1, -1, 1])}, "negative startup_costs"),
        ({"nonconvex": solph.NonConvex(minimum_uptime=1.5)}, "no whole number"),
        ({"nominal_capacity": solph.Investment(), "positive_gradient_limit": 0.1}, "gradient"),
    ],
)
def test_a_flow_attribute_that_is_not_compiled_is_named(options, named):
    found = unsupported_feature(town(solph.Flow(**{"nominal_capacity": 100} | options)))
    assert "the flow from 'supply' to 'bus'" in found
    assert named in found


def test_an_argument_of_a_later_solph_is_not_ignored(monkeypatch):
    system = town()
    monkeypatch.setattr(solph.Bus, "__init__", lambda self, label, leakage=None: None)
    system.node["bus"].leakage = None
    assert unsupported_feature(system) is None
    system.node["bus"].leakage = 0.1
    assert unsupported_feature(system) == "'bus' has the attribute leakage"


class OwnBlock(BusBlock):
    CONSTRAINT_GROUP = True


@pytest.mark.parametrize("base", [solph.Bus, Component])
def test_a_node_with_a_block_of_its_own_is_refused(base):
    class Special(base):
        def constraint_group(self):
            return OwnBlock

    system = town()
    system.add(Special("x"))
    assert "block of its own" in unsupported_feature(system)


def test_a_block_that_comes_by_another_way_is_refused(monkeypatch):
    def grouped(key):
        system = solph.EnergySystem(timeindex=[0, 1, 2], groupings=[lambda node: key])
        system.add(solph.Bus("bus"))
        return system

    assert unsupported_feature(grouped("north")) is None
    assert "OwnBlock" in unsupported_feature(grouped(OwnBlock))
    monkeypatch.setattr(solph.Model, "CONSTRAINT_GROUPS", [OwnBlock])
    assert "OwnBlock" in unsupported_feature(town())


def test_a_window_starts_from_the_level_and_flow_that_the_last_one_left():
    supply = solph.Flow(100, variable_costs=[10, 50, 20, 60], negative_gradient_limit=0.12)
    system = town(supply, initial_storage_level=0, balanced=False, loss_rate=0.1)
    past = {
        Key("store", "level"): np.array([0, 10.0]),
        Key("supply", "flow", "bus"): np.array([10, 20.0]),
    }
    values, cost = plan(system, Window(2, 3, past=past))
    assert values[Key("supply", "flow", "bus")] == pytest.approx([20 - 12])
    assert values[Key("store", "level")] == pytest.approx([10 * 0.9 + 8 - 10])
    assert cost == pytest.approx(8 * 20)


def test_a_window_plans_on_its_forecasts():
    series = {
        Key("bus", "fix", "load"): np.array([0.5, 2.0]),
        Key("supply", "variable_costs", "bus"): np.array([1.0, 3.0]),
        Key("supply", "maximum", "bus"): np.array([0.1, 0.2]),
    }
    system = town()
    assert plan(system, Window(1, 3, series=series))[1] == pytest.approx(5 * 1 + 20 * 3)
    problem = formulate(system, Steps.of(system), Window(1, 3, series=series))
    assert problem.flow("supply", "bus").upper == pytest.approx([10, 20])


@pytest.mark.parametrize(
    ("make", "named"),
    [
        (lambda: town(solph.Flow(solph.Investment())), "Investment"),
        (lambda: town(solph.Flow(100, full_load_time_max=3)), "full_load_time_max"),
        (lambda: town(solph.Flow(100, nonconvex=solph.NonConvex())), "NonConvex"),
        (lambda: town(balanced=True), "'store' is balanced"),
    ],
)
def test_what_needs_the_whole_horizon_cannot_roll(make, named):
    with pytest.raises(InputError, match=named):
        plan(make(), Window(0, 2))


def test_storage_limits_need_a_value_for_the_start_too():
    with pytest.raises(InputError, match="max_storage_level of 'store' needs 5 finite values"):
        plan(town(max_storage_level=[1, 1, 1, 1]), None)
