"""The three full-year Vienna runs: time, memory, and the gap to the relaxation's bound.

The peer is HiGHS on the same problem in one piece, on the first weeks and with the same time.
"""

import argparse
import time
from typing import Any

from measure import machine, measure, table, verdict

RUNS = ("standard", "investment", "restriction")


def run_vienna(run: str, end: str, out: str | None) -> dict[str, Any]:
    import oemof_caes as caes

    result = caes.run(f"vienna-{run}", {"end": end})
    if out:
        result.save(f"{out}/vienna-{run}")
    return result.summary


def against_one_piece(end: str) -> tuple[float, float, float | None]:
    """Our seconds and cost, and the cost that HiGHS has found after twice that time."""
    from oemof_caes.algebra.steps import Steps
    from oemof_caes.runner.job import open_job
    from oemof_caes.solving.compile.graph import formulate
    from oemof_caes.solving.highs import run_highs
    from oemof_caes.solving.settings import SolverSettings
    from oemof_caes.solving.solve import solve
    from oemof_caes.studies.energy_park.graph import ParkGraph
    from oemof_caes.studies.energy_park.inputs import read_inputs

    park = open_job("vienna-investment", {"period.end": end}).scenario()
    system = ParkGraph(park, read_inputs(park)).system
    start = time.perf_counter()
    ours = solve(system, engine="sparse").objective
    seconds = time.perf_counter() - start
    programme = formulate(system, Steps.of(system)).programme()
    x = run_highs(programme, SolverSettings(time_limit=2 * seconds)).x
    return seconds, ours, None if x is None else programme.objective(x)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="ten days instead of a year")
    parser.add_argument("--out", help="a folder in which to save the results")
    options = parser.parse_args()
    rows = []
    for run in RUNS:
        found = measure(
            run_vienna, run, "2010-01-11" if options.quick else "2011-01-01", options.out
        )
        gap = found.value["solver"]["gap"]
        met = found.seconds < 600 and found.megabytes < 4000 and gap <= 0.01
        rows.append((run, found.seconds, found.megabytes, 100 * gap, verdict(met)))
    print(table(("Run", "Seconds", "MB", "Gap, %", "Under 600 s, 4 GB and 1 %"), rows))
    end = "2010-01-11" if options.quick else "2010-02-01"
    seconds, ours, peer = measure(against_one_piece, end).value
    found_by_peer = "no schedule" if peer is None else f"one {peer / ours - 1:+.3%} from ours"
    print(
        f"\nUp to {end}, windows take {seconds:.1f} s. "
        f"In twice that, one piece finds {found_by_peer}."
    )
    print(machine())


if __name__ == "__main__":
    main()
