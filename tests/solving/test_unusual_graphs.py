"""Graphs that solph solves are solved. Expected values are by hand, or solph's own."""

import warnings

import numpy as np
import pandas as pd
import pytest
from oemof import solph
from oemof.solph import components

from oemof_caes import CaesWarning, InputError, SpotMarket, solve
from tests.plants import fixed_load, source, system
from tests.solving.test_solph_results import assert_same

ENGINES = ["sparse", "pyomo"]


def town(**cheap):
    """12 MWh cost 120 EUR from the cheap unit, and 600 EUR from the grid."""
    graph = system(3)
    power = graph.node["power"]
    graph.add(fixed_load("load", power, [2, 8, 2]), source("grid", power, variable_costs=50))
    graph.add(source("cheap", power, nominal_capacity=10, variable_costs=10, **cheap))
    return graph


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("limits", "cost"),
    [
        ({"full_load_time_max": np.inf}, 120),
        ({"positive_gradient_limit": np.inf}, 120),
        ({"negative_gradient_limit": [np.inf, np.inf, 0.5]}, 120 + 40),
        ({"maximum": [0.1, np.inf, 1]}, 120 + 40),
        ({"nonconvex": solph.NonConvex(maximum_startups=np.inf)}, 120),
    ],
)
def test_an_infinite_limit_is_none(engine, limits, cost):
    assert solve(town(**limits), engine=engine).objective == pytest.approx(cost)


def test_a_store_and_an_investment_may_have_infinite_limits():
    graph = town(maximum=[1, 0, 0])
    power, size = graph.node["power"], solph.Investment(ep_costs=999)
    flows = {power: solph.Flow()}, {power: solph.Flow()}
    levels = {"nominal_capacity": 1, "max_storage_level": np.inf, "initial_storage_level": 0}
    graph.add(components.GenericStorage("store", *flows, **levels))
    graph.add(source("dear", power, nominal_capacity=size, full_load_time_max=np.inf))
    assert solve(graph).objective == pytest.approx(10 * 10 + 2 * 50)


@pytest.mark.parametrize("engine", ENGINES)
def test_unused_and_forgotten_nodes_count_as_in_solph(engine):
    graph = town()
    graph.add(solph.Bus("hydrogen"))
    fixed_load("not added", graph.node["power"], [1, 1, 1])
    assert solve(graph, engine=engine).objective == pytest.approx(150)
    graph.add(source("well", solph.Bus("gas"), nominal_capacity=1, fix=1, variable_costs=2))
    with pytest.warns(CaesWarning, match="'gas' .* is not in the energy system, so it takes any"):
        assert solve(graph, engine=engine).objective == pytest.approx(156)


@pytest.mark.parametrize("engine", ENGINES)
def test_steps_without_a_time_index_are_numbered(engine):
    graph = town()
    graph.timeindex = None
    solution = solve(graph, engine=engine)
    assert solution.flows["cheap", "power"].to_dict() == pytest.approx({0: 2, 1: 8, 2: 2})
    assert solution.to_solph()["cheap", "power"]["sequences"].index.tolist() == [0, 1, 2, 3]


def experimental(kind):
    """Four steps as two periods, or as two typical periods of two steps that stand for three."""
    years = [pd.date_range(year, periods=2, freq="h") for year in ("2030", "2035")]
    hours = pd.date_range("2030", periods=4, freq="h")
    typical = {"timesteps_per_period": 2, "order": [0, 1, 1]}
    segments = {"timesteps_per_period": 4, "segments": {(0, 0): 1, (0, 1): 3, (1, 0): 2, (1, 1): 2}}
    graph = solph.EnergySystem(
        **{
            "periods": {
                "timeindex": years[0].append(years[1]),
                "timeincrement": [1] * 4,
                "periods": years,
            },
            "typical": {"timeindex": hours, "tsa_parameters": typical, "infer_last_interval": True},
            "segments": {"timeindex": hours, "tsa_parameters": typical | segments},
        }[kind]
    )
    power, size = solph.Bus("power"), solph.Investment(ep_costs=9, lifetime=20)
    graph.add(power, fixed_load("load", power, [2, 8, 3, 12]))
    graph.add(source("grid", power, variable_costs=[50, 60, 70, 80]))
    graph.add(
        source("unit", power, nominal_capacity=size, maximum=[1, 0.1, 1, 0], variable_costs=9)
    )
    if kind != "periods":
        flows = {power: solph.Flow(3)}, {power: solph.Flow(3)}
        graph.add(components.GenericStorage("store", *flows, nominal_capacity=5, loss_rate=0.1))
    return graph


@pytest.mark.parametrize("kind", ["periods", "typical", "segments"])
def test_periods_and_typical_periods(kind):
    with warnings.catch_warnings(action="ignore"):
        solution = solve(graph := experimental(kind))
        (model := solph.Model(graph)).solve(solver="highs")
        assert_same(solution.to_solph(), solph.processing.results(model), values=True)
    assert solution.objective == pytest.approx(model.objective())
    assert solution.costs.sum().sum() + solution.lump_costs.sum() == pytest.approx(
        model.objective()
    )
    assert solution.prices["power"].iloc[3] == pytest.approx(80)  # whatever that step weighs


def test_our_components_refuse_periods():
    with warnings.catch_warnings(action="ignore"):
        graph = experimental("periods")
        graph.add(SpotMarket("spot", bus=graph.node["power"], price=1))
        with pytest.raises(InputError, match="without `periods`"):
            solve(graph)
