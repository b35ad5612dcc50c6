"""Where solph ignores an input, its optimum is returned and the input is named."""

import warnings

import numpy as np
import pytest
from oemof import solph
from oemof.solph import Flow, Investment, NonConvex
from oemof.solph.components import Converter, GenericStorage, Sink, Source

from oemof_caes import InputError, journal, solve
from tests.plants import fixed_load, source, system


def solved(add):
    """The objective and the warnings of a small graph, with the node that `add(bus)` makes."""
    graph = system(4)
    bus = graph.node["power"]
    graph.add(source("grid", bus, variable_costs=[10, 50, 20, 80]))
    graph.add(fixed_load("load", bus, [5, 10, 3, 8]), Sink("dump", inputs={bus: Flow()}))
    with warnings.catch_warnings(), journal.recording() as entries:
        warnings.simplefilter("ignore")  # solph's own, on experimental features
        graph.add(add(bus))
        return solve(graph, gap=0).objective, " ".join(entries.warnings)


def unit(capacity=None, variable_costs=1, **flow):
    return lambda bus: Source(
        "unit", outputs={bus: Flow(capacity, variable_costs=variable_costs, **flow)}
    )


def store(capacity=10, **options):
    return lambda bus: GenericStorage(
        "store", {bus: Flow(5)}, {bus: Flow(5)}, nominal_capacity=capacity, **options
    )


def growing(**options):
    return Investment(**{"ep_costs": 10, "maximum": 20, **options})


# Without help the load costs 1250 EUR. A free-running unit of 10 MW costs 100 + 26 EUR.
@pytest.mark.parametrize(
    ("add", "objective", "named"),
    [
        (store(initial_storage_level=0.5, balanced=np.True_), 650, "balanced of 'store'"),
        (store(initial_storage_level=0.5, balanced=1), 650, "balanced of 'store'"),
        (store(initial_storage_level=0, lifetime_inflow=3), 750, "lifetime_inflow"),
        (store(initial_storage_level=0, fraction_saturation_charging=0), 750, "constant_soc"),
        (store(growing(), initial_storage_level=0, fixed_costs=1e3), 800, "fixed_costs"),
        (unit(growing(existing=3), minimum=0.5, nonconvex=NonConvex()), 128, "existing"),
        (unit(growing(), fix=[0, 0.5, 1, 0.2], nonconvex=NonConvex()), 126, "fix of the flow"),
        (unit(growing(), full_load_time_max=1, nonconvex=NonConvex()), 126, "full_load_time_max"),
        (unit(growing(), full_load_time_min=4, nonconvex=NonConvex()), 126, "full_load_time_min"),
        (unit(growing(overall_maximum=0)), 126, "overall_maximum"),
        (unit(growing(lifetime=20)), 126, "lifetime"),
        (unit(growing(ep_costs=[10, 1e3])), 126, "ep_costs"),
        (unit(10, fixed_costs=5), 26, "fixed_costs"),
        (unit(maximum=[1, 0, 0, 0]), 26, "maximum of the flow from 'unit' to 'power'"),
        (unit(5, 30, minimum=-1, integer=True), 900, "negative minimum"),
        (unit(10, nonconvex=NonConvex(startup_costs=-1)), 22, "negative startup_costs"),
    ],
)
def test_an_ignored_input_is_named(add, objective, named):
    found, warned = solved(add)
    assert found == pytest.approx(objective)
    assert warned.startswith("solph ignores")
    assert named in warned


def test_a_conversion_factor_for_another_bus_is_named():
    def boiler(bus):
        factors = {solph.Bus("heat"): 0.5}
        return Converter("loop", {bus: Flow(1)}, {bus: Flow()}, conversion_factors=factors)

    assert "the conversion factor for 'heat' of 'loop'" in solved(boiler)[1]


def test_a_switched_flow_may_run_backwards():
    # It takes 5 MW at 10 and at 20 EUR, and gives 5 MW at 50 and at 80: 1250 - 5 * 100.
    assert solved(unit(5, 30, minimum=-1, nonconvex=NonConvex())) == (pytest.approx(750), "")


@pytest.mark.parametrize(
    ("add", "message"),
    [
        (unit(growing(), positive_gradient_limit=0.1), "positive_gradient_limit .* needs a number"),
        (unit(nonconvex=NonConvex()), "needs a nominal_capacity"),
        (unit(5, nonconvex=NonConvex(minimum_uptime=1.5)), "solph counts steps"),
    ],
)
def test_what_solph_cannot_build_is_named(add, message):
    with pytest.raises(InputError, match=message):
        solved(add)
