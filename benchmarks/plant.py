"""One plant on spot and reserve markets: the dynamic engine against HiGHS on the same graph.

    python benchmarks/plant.py [--quick]

HiGHS gets the programme in one piece; building it is not counted. The times of `solve` include
the audit, but not the loading of the compiled code, which has rows of its own.
"""

from __future__ import annotations

import argparse
import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import chain, product
from multiprocessing import get_context
from typing import NamedTuple

import numpy as np
import pandas as pd
from measure import data_folder, machine, measure, table, verdict
from oemof import solph
from plant_cases import prices_2014, reserve_years, spot_year

from oemof_caes.algebra.steps import Steps
from oemof_caes.solving.compile.graph import formulate
from oemof_caes.solving.highs import run_highs
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.solving.solve import solve

Row = tuple[str, str | float, str, str]


class Run(NamedTuple):
    margin: float
    gap: float | None
    seconds: float

    def __str__(self) -> str:
        if self.margin == -np.inf:
            return "no schedule"
        gap = "no bound" if self.gap is None else f"gap {self.gap:.3%}"
        return f"{self.margin:,.0f} EUR, {gap}"


def first_solve() -> float:
    """Seconds for a day, in a process that has yet to load or compile the engine."""
    return solve(spot_year(prices_2014(data_folder())[:24])).seconds


def ours(build: Callable[[], solph.EnergySystem], repeats: int = 1) -> Run:
    first_solve()
    system = build()
    best = min((solve(system, engine="dynamic") for _ in range(repeats)), key=lambda s: s.seconds)
    return Run(-best.objective, best.gap, best.seconds)


def highs(build: Callable[[], solph.EnergySystem], seconds: float) -> Run:
    system = build()
    programme = formulate(system, Steps.of(system)).programme()
    start = time.perf_counter()
    found = run_highs(programme, SolverSettings(time_limit=seconds))
    margin = -np.inf if found.x is None else -programme.objective(found.x)
    known = found.x is not None and found.bound is not None
    gap = (-found.bound - margin) / max(abs(margin), 1.0) if known else None
    return Run(margin, gap, time.perf_counter() - start)


def year_2014() -> solph.EnergySystem:
    return spot_year(prices_2014(data_folder()))


def sized(prices: pd.Series, size: tuple[float, float]) -> str:
    return solve(spot_year(prices, charge_power=size[0], duration=size[1])).status


def start_up() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        before = dict(os.environ)
        os.environ["NUMBA_CACHE_DIR"] = folder
        yield "First solve after installing, s", measure(first_solve).value, "", ""
        yield "First solve of a later process, s", measure(first_solve).value, "", ""
        os.environ.clear()
        os.environ.update(before)


def spot(quick: bool) -> Iterator[Row]:
    run = measure(ours, year_2014, 5).value
    yield (
        "2014 spot year",
        str(run),
        "329,300 to 331,486",
        verdict(329_300 <= run.margin <= 331_486),
    )
    yield "... seconds", run.seconds, "under 2.4; aim 0.24", verdict(run.seconds < 2.4)
    limit = 3 if quick else 240
    peer = measure(highs, year_2014, limit).value
    yield f"... HiGHS after {limit} s", str(peer), "less", verdict(peer.margin < run.margin)

    sizes = list(product(np.linspace(50, 240, 2 if quick else 20), np.linspace(2, 20, 10)))
    start = time.perf_counter()
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        statuses = list(pool.map(partial(sized, prices_2014(data_folder())), sizes, chunksize=5))
    seconds = time.perf_counter() - start
    name = f"{len(sizes)} sizes on two processes ({statuses.count('optimal')} proven), s"
    yield name, seconds, "200 under 60", verdict(seconds < 60)


def reserve(quick: bool) -> Iterator[Row]:
    days, seconds = 7 if quick else 365, {}
    for rules in ("published", "standard"):
        build = partial(reserve_years, data_folder(), rules, days)
        measured = measure(ours, build)
        run, megabytes = measured.value, measured.megabytes
        seconds[rules] = run.seconds
        yield f"2019 with reserve, {days} days, {rules}", str(run), "", ""
        yield "... seconds", run.seconds, "under 30", verdict(run.seconds < 30)
        yield "... peak MB of the process", megabytes, "under 1,000", verdict(megabytes < 1000)
        peer = measure(highs, build, 10 * run.seconds).value
        name = f"... HiGHS, given {10 * run.seconds:.0f} s (took {peer.seconds:.0f})"
        yield name, str(peer), "less", verdict(peer.margin <= run.margin + 0.01)
    longer = measure(ours, partial(reserve_years, data_folder(), "standard", 10 * days))
    ratio = longer.value.seconds / seconds["standard"]
    yield f"{10 * days} days, standard", str(longer.value), "", ""
    yield f"... time over that of {days} days", ratio, "at most 12", verdict(ratio <= 12)
    yield "... peak MB of the process", longer.megabytes, "", ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a week of reserve, short limits")
    quick = parser.parse_args().quick
    rows = []
    for row in chain(start_up(), spot(quick), reserve(quick)):
        print(*row[:2], sep=": ", file=sys.stderr, flush=True)
        rows.append(row)
    print(table(["Case", "Result", "Target", "Verdict"], rows))
    print(f"\n{machine('numba')}")


if __name__ == "__main__":
    main()
