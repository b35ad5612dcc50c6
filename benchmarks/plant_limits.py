"""What the engines promise: the gaps that they prove on a real year, and their time limits.

    python benchmarks/plant_limits.py [gaps] [time] [--quick]

Times are those of the whole `solve`, with the audit, once the compiled code is loaded.
"""

from __future__ import annotations

import argparse
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial

from measure import data_folder, machine, measure, table, verdict
from oemof import solph
from plant_cases import AIR, BATTERY, COMMITTED, reserve_years
from solph_graphs import district_heating, facades

from oemof_caes import CaesWarning, NoSolutionError, solve

Build = Callable[[], solph.EnergySystem]
Row = tuple[str, str, float, str, str]


def solved(build: Build, **options: object) -> tuple[str, float | None, float]:
    """The result in words, its gap, and the seconds."""
    warnings.simplefilter("ignore", CaesWarning)
    solve(reserve_years(data_folder(), "standard", 17, ("aFRR",), BATTERY))  # loads every kernel
    system, start = build(), time.perf_counter()
    try:
        solution = solve(system, **options)
    except NoSolutionError:
        return "no schedule", None, time.perf_counter() - start
    gap = "no bound" if solution.gap is None else f"gap {solution.gap:.2%}"
    words = f"{solution.engine}: {-solution.objective:,.0f} EUR, {gap}"
    return words, solution.gap, time.perf_counter() - start


def gaps(quick: bool) -> Iterator[Row]:
    plants = (
        ("Battery", BATTERY, {}, 0.01),
        ("Air, minimum loads and starts", AIR, COMMITTED, 0.03),
    )
    for name, sheet, design, target in plants:
        for market in ("mFRR", "aFRR"):
            days = 20 if quick else 365
            build = partial(reserve_years, data_folder(), "standard", days, (market,), sheet)
            words, gap, seconds = measure(solved, partial(build, **design)).value
            met = gap is not None and gap < target and seconds < 30
            yield f"{name}, {market}", words, seconds, f"{target:.0%} in 30 s", verdict(met)


def time_limits(quick: bool) -> Iterator[Row]:
    afrr = partial(reserve_years, data_folder(), "standard", markets=("aFRR",), **COMMITTED)
    tied = partial(afrr, initial_level=None, max_cycles_per_year=50)
    cases: list[tuple[str, Build, dict[str, object], float]] = [
        ("A month of aFRR, cyclic, with a cycle limit", partial(tied, 30), {}, 2),
        ("... by the sparse engine", partial(tied, 30), {"engine": "sparse"}, 2),
        ("... by the pyomo engine", partial(tied, 30), {"engine": "pyomo"}, 10),
        ("... in one piece", partial(tied, 30), {"one_piece": True}, 20),
        ("A year of it", partial(tied, 365), {}, 5),
        ("A year of district heating", district_heating, {}, 5),
        ("A linear year", facades, {}, 1),
    ]
    for name, build, options, limit in cases[: 2 if quick else None]:
        words, _, seconds = measure(solved, build, time_limit=limit, **options).value
        most = 1.2 * limit + 2
        yield f"{name}, limit {limit} s", words, seconds, f"{most:g} s", verdict(seconds <= most)


def main() -> None:
    parts = {"gaps": gaps, "time": time_limits}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="gaps, time; by default both")
    parser.add_argument("--quick", action="store_true", help="20 days, and two time limits")
    arguments = parser.parse_args()
    rows = [row for part in arguments.parts or parts for row in parts[part](arguments.quick)]
    print(table(["Case", "Result", "Seconds", "Target", "Verdict"], rows))
    print(f"\n{machine('numba')}")


if __name__ == "__main__":
    main()
