"""The audit holds a NonConvex flow to solph's own rules."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oemof import solph

from oemof_caes import NoSolutionError, solve
from oemof_caes.solving.audit.audit import findings
from tests.plants import source, system

STATUS = [0, 1, 1, 0, 1, 0]


def graph(status, **rules):
    """A unit whose status follows from a fixed load."""
    energy_system = system(len(status), minutes=30)
    bus = energy_system.node["power"]
    energy_system.add(
        source("unit", bus, nominal_capacity=2, minimum=0.5, nonconvex=solph.NonConvex(**rules)),
        solph.components.Sink("load", inputs={bus: solph.Flow(1, fix=status)}),
    )
    return energy_system


@pytest.mark.slow
@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.lists(st.integers(0, 1), min_size=5, max_size=5),
    st.fixed_dictionaries(
        {},
        optional={
            "initial_status": st.integers(0, 1),
            "minimum_uptime": st.integers(1, 3) | st.just([1, 3, 1, 2, 1]),
            "minimum_downtime": st.integers(1, 3),
            "maximum_startups": st.integers(0, 2),
            "maximum_shutdowns": st.integers(0, 2),
        },
    ),
)
def test_the_audit_passes_just_the_schedules_that_solph_allows(status, rules):
    try:
        solve(graph(status, **rules), engine="pyomo")
    except NoSolutionError as error:
        assert "audit" not in str(error)  # noqa: PT017
        allowed = False
    else:
        allowed = True
    free = solve(graph(status), engine="pyomo")
    assert (findings(graph(status, **rules), free) == []) == allowed


@pytest.mark.parametrize(
    ("item", "euros"), [("startup", 14), ("shutdown", 14), ("activity", 21), ("inactivity", 21)]
)
def test_costs_are_recomputed_per_step_and_add_up(item, euros):
    solution = solve(paying := graph(STATUS, **{f"{item}_costs": 7}))
    assert solution.objective == pytest.approx(euros)
    assert f"cash flow of {item}" in findings(graph(STATUS, **{f"{item}_costs": 8}), solution)[0]
    assert "sum of cash flows" in findings(paying, replace(solution, objective=euros - 1))[0]
