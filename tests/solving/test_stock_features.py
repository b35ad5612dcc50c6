"""solph's own features through `solve`. Expected values are worked out in the comments."""

import numpy as np
import pytest
from oemof import solph
from oemof.network import Node
from pyomo.core.base.block import ScalarBlock

from oemof_caes import InputError, NoSolutionError, solve
from oemof_caes.solving.audit.audit import findings
from tests.plants import fixed_load, source, system

ENGINES = ["pyomo", "sparse"]


def town(load, minutes=60, store=None, **supply):
    graph = system(len(load), minutes)
    power = graph.node["power"]
    graph.add(fixed_load("load", power, load), source("unit", power, **supply))
    if store is not None:
        ends = {"inputs": {power: solph.Flow()}, "outputs": {power: solph.Flow()}}
        graph.add(solph.components.GenericStorage("store", **ends, **store))
    return graph


def shifting(store=(), **supply):
    """The store moves 5 MWh to the dear hour: 6 * 10 + 3 * 50 = 210 EUR."""
    store = {"nominal_capacity": 5, **dict(store)}
    return town([1, 8], store=store, variable_costs=[10, 50], **supply)


def test_fixed_costs_of_a_storage_pass_the_audit():
    solution = solve(shifting({"fixed_costs": 3}))
    assert solution.objective == pytest.approx(210 + 5 * 3)
    assert solution.lump_costs.to_dict() == {("store", "fixed"): 15}


@pytest.mark.parametrize("engine", ENGINES)
def test_investments_are_lump_costs(engine):
    store = {"nominal_capacity": solph.Investment(ep_costs=2, maximum=5)}
    graph = shifting(store, nominal_capacity=solph.Investment(ep_costs=1))
    expected = {("store", "invest"): 5 * 2, ("unit", "invest[power]"): 6 * 1}
    assert solve(graph, engine=engine).lump_costs.to_dict() == pytest.approx(expected)


def test_the_offset_of_an_investment_is_a_lump_cost():
    size = solph.Investment(ep_costs=2, maximum=9, nonconvex=True, offset=7)
    expected = {("unit", "invest[power]"): 4 * 2, ("unit", "invest_offset[power]"): 7}
    assert solve(town([4], nominal_capacity=size)).lump_costs.to_dict() == pytest.approx(expected)


def test_what_a_foreign_block_charges_is_one_remainder():
    class FeeBlock(ScalarBlock):
        CONSTRAINT_GROUP = True

        def _create(self, group=None):
            pass

        def _objective_expression(self):
            return 12.5

    class Fee(Node):
        def constraint_group(self):
            return FeeBlock

    graph = town([4], variable_costs=10)
    graph.add(Fee("fee"))
    assert solve(graph).lump_costs.to_dict() == {("<model>", "unattributed"): 12.5}


@pytest.mark.parametrize("engine", ENGINES)
def test_storage_costs_are_listed(engine):
    solution = solve(shifting({"storage_costs": 3}), engine=engine)
    assert solution.costs["store", "storage"].tolist() == pytest.approx([15, 0])


def test_the_costs_of_switching_are_listed():
    costs = {"startup": 100, "shutdown": 20, "activity": 3, "inactivity": 1}
    nonconvex = solph.NonConvex(**{f"{item}_costs": euros for item, euros in costs.items()})
    solution = solve(town([5, 5, 0], nominal_capacity=9, minimum=0.5, nonconvex=nonconvex))
    assert solution.costs.sum(axis=1).tolist() == pytest.approx([103, 3, 21])
    assert solution.objective == pytest.approx(127)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_flow_may_have_no_costs_at_all(engine):
    assert solve(town([1, 2], variable_costs=None), engine=engine).objective == 0


def test_a_converter_may_get_a_flow_later():
    graph, gas, heat = town([4], variable_costs=90), solph.Bus("gas"), solph.Bus("heat")
    plant = solph.components.Converter(
        "plant", inputs={gas: solph.Flow()}, outputs={graph.node["power"]: solph.Flow()}
    )
    plant.outputs[heat] = solph.Flow()
    graph.add(gas, heat, plant, source("well", gas, variable_costs=10), fixed_load("h", heat, [3]))
    assert solve(graph).objective == pytest.approx(3 * 10 + 1 * 90)


@pytest.mark.parametrize(
    ("stricter", "rule"),
    [
        ({"store": {"min_storage_level": [0, 0, 0.1]}}, "'lowest level' at 2024-01-08 01:00"),
        ({"store": {"max_storage_level": [1, 0.9, 1]}}, "'capacity' at 2024-01-08 00:00"),
        ({"nominal_capacity": 10, "negative_gradient_limit": 0.2}, "'gradient limit'"),
    ],
)
def test_the_audit_sees_level_and_gradient_limits(stricter, rule):
    (finding,) = findings(shifting(**stricter), solve(shifting()))
    assert rule in finding


@pytest.mark.parametrize(
    ("supply", "message"),
    [
        (
            {"nominal_capacity": 5, "nonconvex": solph.NonConvex(startup_costs=np.nan)},
            "startup_costs of the flow from 'unit' to 'power' is nan",
        ),
        (
            {"nominal_capacity": solph.Investment(ep_costs=np.nan)},
            "ep_costs of the investment in the flow from 'unit' to 'power' is nan",
        ),
        ({"nominal_capacity": 5, "full_load_time_max": np.nan}, "full_load_time_max of .* is nan"),
        (
            {"store": {"nominal_capacity": 5, "min_storage_level": [0, 0.1]}},
            "min_storage_level of 'store' needs 3",
        ),
    ],
)
def test_a_number_that_is_missing_is_named(supply, message):
    with pytest.raises(InputError, match=message):
        solve(town([1, 2], **supply), engine="pyomo")


def test_a_storage_is_not_taken_for_the_bus_that_lacks_power():
    # The unit gives 10 MW, and the 1 MWh stored before gives 4 MW for a quarter of an hour.
    store = {"nominal_capacity": 1, "initial_storage_level": 0}
    graph = town([5, 50], 15, store, nominal_capacity=10, nonconvex=solph.NonConvex())
    with pytest.raises(NoSolutionError, match=r"bus 'power' lacks 36 MW at 2024-01-08 00:15"):
        solve(graph)
