"""Random graphs with on/off features give the optimum of solph's own model."""

import numpy as np
import pytest
from oemof import solph
from oemof.solph import components

from oemof_caes import solve
from tests.solving.random_graphs import energy_system
from tests.solving.switched_graphs import KINDS, SwitchedGraph

pytestmark = pytest.mark.filterwarnings("ignore:solph ignores")


def solphs_optimum(system):
    model = solph.Model(system)
    return model.solve(solver="highs", cmdline_options={"mip_rel_gap": 0})["objective"]


def assert_same_optimum(system):
    solution = solve(system, gap=0)
    assert solution.engine == "sparse"
    assert solution.objective == pytest.approx(solphs_optimum(system), rel=1e-6, abs=1e-3)


@pytest.mark.parametrize("kind", KINDS)
def test_each_feature(kind):
    for seed in range(12 if kind == "unit" else 3):
        assert_same_optimum(SwitchedGraph(seed, [kind]).system)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(100, 300))
def test_features_together(seed):
    kinds = np.random.default_rng(seed).choice(KINDS, 2)
    assert_same_optimum(SwitchedGraph(seed, ["unit", *kinds]).system)


@pytest.mark.parametrize(
    ("options", "wanted", "status"),
    [
        ({"minimum_uptime": 3}, "00001", "00111"),  # solph allows no short run at the end
        ({"minimum_downtime": 2}, "11110", "00110"),  # off at first, and a short rest at the end
        ({"minimum_uptime": 2, "initial_status": 1}, "00000", "11000"),
    ],
)
def test_minimum_times_count_steps_and_end_as_in_solph(options, wanted, status):
    system, bus = energy_system([0.25] * 5), solph.Bus("bus")
    costs = [-9 if step == "1" else 1 for step in wanted]
    flow = solph.Flow(1, minimum=1, variable_costs=costs, nonconvex=solph.NonConvex(**options))
    sink = components.Sink("sink", inputs={bus: solph.Flow()})
    system.add(bus, sink, components.Source("unit", outputs={bus: flow}))
    assert solve(system).details["unit"]["status[bus]"].tolist() == list(map(int, status))
    assert_same_optimum(system)
