import pytest
from oemof import solph

from oemof_caes.components.constraints.flow_limit import FlowLimit
from oemof_caes.components.constraints.power_flow import Branch, PowerFlow
from oemof_caes.errors import InputError
from oemof_caes.solving.audit.audit import findings
from oemof_caes.solving.solve import solve
from tests.plants import fixed_load, system


def source(label, bus, cost):
    return solph.components.Source(label, outputs={bus: solph.Flow(variable_costs=cost)})


def limited(weight, limit):
    """10 MW for two hours, at 10 EUR/MWh within the budget and otherwise at 30."""
    energy_system = system(2)
    bus = energy_system.node["power"]
    cheap = source("cheap", bus, 10)
    budget = FlowLimit("budget", weights={(cheap, bus): weight}, limit=limit)
    energy_system.add(cheap, source("dear", bus, 30), fixed_load("load", bus, [10, 10]), budget)
    return energy_system, budget


@pytest.mark.parametrize("engine", ["sparse", "pyomo"])
def test_the_budget_goes_to_the_hour_in_which_it_lasts_longest(engine):
    energy_system, budget = limited([4, 1], 18)
    solution = solve(energy_system, engine=engine)
    assert list(solution.flows["cheap", "power"]) == pytest.approx([2, 10])
    assert list(solution.details["budget"]["used"]) == pytest.approx([8, 10])
    assert budget.shadow_price(solution) == pytest.approx(20 / 4)


def test_the_audit_notices_an_overdrawn_budget():
    energy_system, budget = limited(1, 15)
    solution = solve(energy_system)
    budget.limit = 14
    assert "flow limit" in findings(energy_system, solution)[0]


def test_a_flow_that_does_not_exist_is_refused():
    bus = solph.Bus("power")
    with pytest.raises(InputError, match="there is none"):
        FlowLimit("budget", weights={(bus, source("unit", bus, 1)): 1}, limit=1)


def test_the_audit_notices_flows_against_the_voltage_law():
    energy_system = system(1)
    start, end = energy_system.node["power"], solph.Bus("end")

    def way(label, a, b):
        line = solph.components.Converter(
            label, inputs={a: solph.Flow()}, outputs={b: solph.Flow()}
        )
        energy_system.add(line)
        return line

    branches = [
        Branch(start, end, way(f"there {x}", start, end), way(f"back {x}", end, start), x)
        for x in (1, 2)
    ]
    grid = PowerFlow("grid", branches=branches)
    energy_system.add(end, grid, source("unit", start, 1), fixed_load("load", end, [30]))
    solution = solve(energy_system)
    assert solution.flows["there 1", "end"].item() == pytest.approx(20)
    grid.branches = (branches[0], branches[1]._replace(reactance=3))
    assert "voltage law" in findings(energy_system, solution)[0]
