"""A year of each kind of German system, from its name to its prices, with an empty cache."""

from __future__ import annotations

import argparse
import os
import tempfile

from measure import machine, measure, table, verdict

from oemof_caes import journal
from oemof_caes.power_system.dispatch import dispatch
from oemof_caes.power_system.source import RegionalSource

TARGET_SECONDS, TARGET_MEGABYTES = 10, 1500


def mean_price(year: int) -> float:
    with tempfile.TemporaryDirectory() as cache, journal.muted():
        os.environ["OEMOF_CAES_CACHE"] = cache
        system = RegionalSource.model_validate({"system": f"germany-{year}"}).read()
        return float(dispatch(system).prices["DE"].mean())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="2025 only")
    years = [2025] if parser.parse_args().quick else [2019, 2025, 2030, 2037, 2045]
    rows = []
    for year in years:
        run = measure(mean_price, year)
        met = verdict(run.seconds < TARGET_SECONDS and run.megabytes < TARGET_MEGABYTES)
        rows.append((str(year), run.value, run.seconds, run.cpu_seconds, run.megabytes, met))
    target = f"Under {TARGET_SECONDS} s and {TARGET_MEGABYTES} MB"
    print(table(["Germany in", "Mean EUR/MWh", "Seconds", "CPU seconds", "Peak MB", target], rows))
    print(f"\n{machine()}")


if __name__ == "__main__":
    main()
