"""The same graph gives the same numbers, whatever order Python gives to sets."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = """
import hashlib
from oemof_caes import solve, solve_rolling
from tests.solving.engines.dynamic.plants import padded, random_case, system

case = random_case(1, hours=16, markets=2, step=1.0) | {"initial_level": 0.5}
slow = case | {"design": case["design"].model_copy(update={"min_down_time": 60.0})}
for solution in (
    solve(system(**padded(case, 900))),
    solve(system(**padded(slow, 900))),
    solve(system(**padded(case, 24)), engine="pyomo"),
    solve_rolling(system(**padded(case, 48)), delivery=8, look_ahead=8),
):
    numbers = solution.flows.to_numpy().tobytes() + solution.prices.to_numpy().tobytes()
    print(solution.engine, repr(solution.objective), hashlib.sha256(numbers).hexdigest())
"""


@pytest.mark.slow
def test_every_engine_gives_equal_results_under_four_hash_seeds():
    def printed(seed):
        environment = os.environ | {"PYTHONHASHSEED": str(seed)}
        command = [sys.executable, "-c", SCRIPT]
        root = Path(__file__).parents[2]
        return subprocess.check_output(command, env=environment, cwd=root, text=True).splitlines()

    first, *others = map(printed, range(1, 5))
    assert [line.split()[0] for line in first] == ["dynamic", "sparse", "pyomo", "rolling"]
    assert others == [first] * 3
