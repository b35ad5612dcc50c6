"""27 weather years x 3 technologies x all limits x all strategies, as one study and as a sweep.

The peer is HiGHS on the sizing graph of a single year, which finds the capacity alone.
"""

import argparse
import time

from measure import machine, measure, table, verdict

TECHNOLOGIES = ["bulk-pumped-hydro", "bulk-compressed-air", "bulk-hydrogen"]
STRATEGIES = ["any-hour", "valleys", "free"]  # and flat, which has one limit
LIMITS = [step / 20 for step in range(19, 0, -1)]
TARGET_SECONDS = 120


def one_study(years: int) -> int:
    """The number of stores sized."""
    import oemof_caes as caes

    compare = {"technologies": TECHNOLOGIES, "strategies": [*STRATEGIES, "flat"], "limits": LIMITS}
    result = caes.run("firm-2032", {"weather.years": years, "compare": compare})
    return len(result.tables["comparison"])


def as_a_sweep(years: int) -> int:
    """The same; limits below the lowest are cases without a solution."""
    import oemof_caes as caes

    cases = {"flat": {"strategy": "flat"}} | {
        f"{strategy} {limit}": {"strategy": strategy, "limit": limit}
        for strategy in STRATEGIES
        for limit in LIMITS
    }
    sweep = {"cases": cases, "grid": {"plant.technology": TECHNOLOGIES}}
    changes = {"weather.years": years, "plant.capacity": None, "compare": None, "sweep": sweep}
    status = caes.run("firm-2032", changes).tables["cases"]["status"]
    if others := set(status) - {"done", "no solution"}:
        raise RuntimeError(f"Some cases ended as {others}.")
    return int((status == "done").sum())


def against_a_solver() -> tuple[float, float, float]:
    """CPU seconds of the closed form and of the graph, and the relative difference in capacity."""
    from oemof_caes import journal
    from oemof_caes.runner.job import open_job
    from oemof_caes.studies.firm_capacity.graphs import solved_capacity
    from oemof_caes.studies.firm_capacity.inputs import read_inputs
    from oemof_caes.studies.firm_capacity.rules import Rule, power_bounds

    scenario = open_job("firm-2032", {"weather.years": 1}).scenario()
    with journal.recording():
        (year,) = read_inputs(scenario).years
    start, repeats = time.process_time(), 200
    for _ in range(repeats):
        allowed = power_bounds(year.residual, 0.45 * year.load.max(), Rule("any-hour", 0.86, 0.92))
        ours = allowed.least_capacity()
    middle = time.process_time()
    solved = solved_capacity(year, allowed, scenario.solver)
    return (middle - start) / repeats, time.process_time() - middle, abs(ours / solved - 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="two weather years instead of 27")
    years = 2 if parser.parse_args().quick else 27
    rows = []
    for name, function in (("One study", one_study), ("A sweep", as_a_sweep)):
        run = measure(function, years)
        met = verdict(run.seconds < TARGET_SECONDS)
        rows.append((name, run.value, years, run.seconds, run.cpu_seconds, run.megabytes, met))
    header = ("Run", "Stores sized", "Years", "Seconds", "CPU seconds", "MB", "Under 120 s")
    print(table(header, rows))
    ours, peer, difference = measure(against_a_solver).value
    print(
        f"\nOne year's capacity takes {ours * 1e3:.2f} ms, against {peer:.2f} s as a graph: "
        f"{peer / ours:,.0f} times faster. The two differ by {difference:.0e}."
    )
    print(machine())


if __name__ == "__main__":
    main()
