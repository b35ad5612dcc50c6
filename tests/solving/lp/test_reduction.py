"""Reductions keep the optimum, the duals and the lack of a solution."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from oemof import solph
from oemof.solph import components
from scipy import sparse

from oemof_caes.algebra.programme import WHOLE_HORIZON, Programme, SolverResult
from oemof_caes.components.constraints.flow_limit import FlowLimit
from oemof_caes.solving.highs import run_highs
from oemof_caes.solving.lp.reduction import reduce
from oemof_caes.solving.settings import SolverSettings
from tests.solving.lp.optimality import assert_optimal, programme_of
from tests.solving.random_graphs import energy_system


def short_rows(seed):
    """A programme of small whole numbers, full of ties, whose rows have up to three entries."""
    random = np.random.default_rng(seed)
    matrix = np.zeros((7, 10))
    for row in matrix:
        count = random.integers(0, 4)
        row[random.choice(10, count, replace=False)] = random.choice([-2, -1, 1, 3], count)
    x = random.integers(0, 3, 10)
    activity = matrix @ x + (random.random(7) < 0.04)
    return Programme(
        cost=random.integers(-1, 4, 10).astype(float),
        offset=1.0,
        lower=x - random.choice([0, 1, 2, np.inf], 10, p=[0.4, 0.3, 0.2, 0.1]),
        upper=x + random.choice([0, 2, np.inf], 10),
        integer=np.zeros(10, dtype=bool),
        matrix=sparse.csr_array(matrix),
        row_lower=activity - random.choice([0, 0, 0, 1, np.inf], 7),
        row_upper=activity + random.choice([0, 0, 0, 0, np.inf], 7),
        column_step=random.integers(WHOLE_HORIZON, 4, 10),
        row_step=random.integers(WHOLE_HORIZON, 4, 7),
    )


@settings(max_examples=150)
@given(st.integers(0, 10**6))
def test_any_programme_keeps_its_answer(seed):
    programme = short_rows(seed)
    reduction = reduce(programme)
    found = run_highs(reduction.programme, SolverSettings())
    assert (found.x is None) == (run_highs(programme, SolverSettings()).x is None)
    if found.x is not None:
        x, duals = reduction.restore(found.x, found.duals)
        assert_optimal(programme, SolverResult(found.status, x, duals))
        assert np.isclose(reduction.programme.objective(found.x), programme.objective(x))


def test_a_capped_fuel_bus_folds_into_its_units():
    system, power, gas = energy_system([1, 1, 1]), solph.Bus("power"), solph.Bus("gas")
    well = components.Source("well", outputs={gas: solph.Flow(variable_costs=20)})
    system.add(
        power,
        gas,
        well,
        components.Sink("load", inputs={power: solph.Flow(100, fix=[0.3, 0.6, 0.9])}),
        components.Source("import", outputs={power: solph.Flow(100, variable_costs=90)}),
        FlowLimit("cap", weights={(well, gas): 0.2}, limit=60),
    )
    for name, efficiency in (("new", 0.5), ("old", 0.4)):
        flows = {gas: solph.Flow()}, {power: solph.Flow(50)}
        system.add(components.Converter(name, *flows, conversion_factors={power: efficiency}))
    programme = programme_of(system)
    reduction = reduce(programme)
    assert reduction.programme.matrix.shape == (3 + 1, 3 * 3)
    found = run_highs(reduction.programme, SolverSettings())
    x, duals = reduction.restore(found.x, found.duals)
    assert_optimal(programme, SolverResult(found.status, x, duals))
    # The old unit is at the margin: a tonne gives 2 MWh, each 90 - 50 EUR cheaper than imports.
    assert np.isclose(duals[programme.rows["cap", "flow_limit", ""]], -80)
