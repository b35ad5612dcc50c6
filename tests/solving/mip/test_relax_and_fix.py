from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from oemof_caes.algebra.steps import Steps
from oemof_caes.solving.compile.graph import formulate
from oemof_caes.solving.highs import run_highs
from oemof_caes.solving.mip.relax_and_fix import WindowLengths, solve_in_windows
from oemof_caes.solving.settings import SolverSettings
from tests.plants import battery, plant_on_markets


def daily_prices(seed, hours):
    noise = np.random.default_rng(seed).normal(0, 8, hours)
    return 40 + 25 * np.sin(np.arange(hours) * np.pi / 12) + noise


@pytest.mark.slow
@settings(max_examples=4)
@given(seed=st.integers(0, 999), cyclic=st.booleans())
def test_windows_keep_every_rule_and_bracket_the_optimum(seed, cyclic):
    design = battery(
        duration=3,
        min_charge_power=4,
        min_discharge_power=4,
        start_cost=30,
        min_up_time=2,
        min_down_time=2,
        charge_efficiency=0.9,
        max_cycles_per_year=300,
    )
    graph = plant_on_markets(design, daily_prices(seed, 72), initial_level=None if cyclic else 0)
    programme = formulate(graph, Steps.of(graph)).programme()
    exact = SolverSettings(gap=0)
    relaxation = replace(run_highs(programme.relaxed(), exact), duals=None)
    found = solve_in_windows(
        programme, relaxation, exact, windows=WindowLengths(commit=12, overlap=12, relaxed=12)
    )
    rows = programme.matrix @ found.x
    assert (rows >= programme.row_lower - 1e-5).all()
    assert (rows <= programme.row_upper + 1e-5).all()
    assert found.x[programme.integer] == pytest.approx(np.round(found.x[programme.integer]))
    optimum = programme.objective(run_highs(programme, exact).x)
    assert found.bound - 1e-6 <= optimum <= programme.objective(found.x) + 1e-6
    assert programme.objective(found.x) <= 0.95 * optimum
