"""The price iteration of 107 plants, and an hourly year of a cascade of five.

    python benchmarks/hydro.py [--quick]

The cascade runs on the day-ahead prices of 2019 from OEMOF_CAES_DATA, 211 hours of them negative.
"""

import argparse
import time
from pathlib import Path
from typing import Any

import numpy as np
from measure import data_folder, machine, measure, table, verdict

TARGET_SECONDS = 30
COLUMNS = (
    "name",
    "downstream",
    "discharge_power",
    "charge_power",
    "design_flow",
    "volume",
    "inflow",
)
CASCADE = [
    ("Season lake", "Day basin", 250, 200, 40, 80e6, 5),
    ("Closed loop", "Day basin", 300, 300, 60, 2e6, 0),
    ("Day basin", "Valley", 150, 100, 70, 4e6, 2),
    ("Valley", "River", 60, 0, 60, 1e6, 4),
    ("River", None, 20, 0, 70, 2e5, 10),
]


def fleet(update: str, rounds: int) -> str:
    import oemof_caes as caes

    overrides = {"iteration.update": update, "iteration.max_rounds": rounds}
    found = caes.run("hydro-austria-germany", overrides).summary["iteration"]
    return f"{found['status']} after {found['rounds']} rounds"


def cascade(prices: Path, end: str) -> str:
    import oemof_caes as caes

    shared = {"efficiency": 0.76, "min_level": 0.1}
    scenario = {
        "study": "hydro",
        "plants": [dict(zip(COLUMNS, row, strict=True)) | shared for row in CASCADE],
        "inflow_profile": [3, 3, 4, 7, 16, 22, 19, 14, 9, 6, 4, 3],
        "prices": {"file": str(prices), "timezone": "Europe/Berlin", "end": end},
    }
    summary = caes.run(scenario).summary
    return f"{summary['solver']['status']}, {summary['operation']['periods']} steps"


def kept_against_rebuilt(rounds: int) -> float:
    """CPU time of the same rounds with a new model each, over that with one kept model."""
    from oemof_caes import journal
    from oemof_caes.runner.job import open_job
    from oemof_caes.studies.hydro.equilibrium import Trader
    from oemof_caes.studies.hydro.inputs import read_market
    from oemof_caes.studies.hydro.iteration import PriceIteration

    with journal.recording():
        scenario: Any = open_job("hydro-austria-germany").scenario()
        plants, market = read_market(scenario, scenario.merit_order)
    lowest, seconds = market.residual - market.merit_order.capacity, []
    for keep in (False, True):
        start, trader = time.process_time(), Trader(plants, scenario.solver, keep)
        hours = plants.periods.hours
        method = PriceIteration(market.merit_order, market.residual, lowest, hours, trader)
        method.run("damped", rounds)
        seconds.append(time.process_time() - start)
    return float(np.divide(*seconds))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="ten rounds, and one month")
    quick = parser.parse_args().quick
    prices = data_folder() / "prices" / "energy-charts_2019.csv"
    rounds, end = (10, "2019-02-01") if quick else (100, "2020-01-01")
    runs = {
        f"107 plants, 48 periods, damped, at most {rounds} rounds": measure(
            fleet, "damped", rounds
        ),
        "107 plants, 48 periods, plain": measure(fleet, "plain", rounds),
        "5-plant cascade, hourly, exclusive modes": measure(cascade, prices, end),
    }
    rows = [
        (name, run.value, run.seconds, run.cpu_seconds, verdict(run.seconds < TARGET_SECONDS))
        for name, run in runs.items()
    ]
    print(table(["Study", "Result", "Seconds", "CPU seconds", f"Under {TARGET_SECONDS} s"], rows))
    ratio = measure(kept_against_rebuilt, 3 if quick else 10).value
    print(f"\nRounds on the kept model are {ratio:.1f} times as fast as on a rebuilt one.")
    print(machine())


if __name__ == "__main__":
    main()
