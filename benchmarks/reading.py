"""Reading ten years of quarter-hours, beside pandas when it is told the file's dialect."""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from measure import machine, measure, table, verdict

import oemof_caes.io.series.public

TARGET_SECONDS = 5.0
ZONE = "Europe/Berlin"
SMARD_TIME = "%d.%m.%Y %H:%M"


def write_files(folder: Path, years: int) -> tuple[dict[str, Path], pd.Series]:
    """Synthetic prices as a plain file and as a SMARD download with 17 zones."""
    index = pd.date_range("2015", str(2015 + years), freq="15min", tz=ZONE, inclusive="left")
    prices = pd.Series(np.random.default_rng(0).normal(80, 60, len(index)).round(2), index)
    files = {"plain CSV": folder / "plain.csv", "SMARD, 19 columns": folder / "smard.csv"}
    prices.to_csv(files["plain CSV"], index_label="time", header=["price"])
    zones = ["Deutschland/Luxemburg", *(f"Zone {number}" for number in range(16))]
    header = ["Datum von", "Datum bis", *(f"{z} [€/MWh] Originalauflösungen" for z in zones)]
    starts = index.tz_localize(None).strftime(SMARD_TIME)
    ends = (index.tz_localize(None) + pd.Timedelta(minutes=15)).strftime(SMARD_TIME)
    rows = (
        f"{start};{end}" + f";{price:.2f}".replace(".", ",") * len(zones)
        for start, end, price in zip(starts, ends, prices, strict=True)
    )
    files["SMARD, 19 columns"].write_text("\n".join([";".join(header), *rows]), "utf-8-sig")
    return files, prices


def with_read_series(path: Path) -> pd.Series:
    return oemof_caes.io.series.public.read_series(path)


def with_pandas(path: Path) -> pd.Series:
    if path.stem == "plain":
        frame = pd.read_csv(path)
        return frame["price"].set_axis(pd.to_datetime(frame["time"], utc=True))
    frame = pd.read_csv(path, sep=";", decimal=",", thousands=".", dtype={"Datum von": str})
    times = pd.to_datetime(frame["Datum von"], format=SMARD_TIME).dt.tz_localize(ZONE, "infer")
    return frame.iloc[:, 2].set_axis(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one year instead of ten")
    years = 1 if parser.parse_args().quick else 10
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        files, prices = write_files(Path(folder), years)
        for name, path in files.items():
            ours, peer = measure(with_read_series, path), measure(with_pandas, path)
            for read in (ours.value, peer.value):
                np.testing.assert_array_equal(read, prices)
                assert (read.index == prices.index).all()
            seconds = [ours.cpu_seconds, peer.cpu_seconds, ours.cpu_seconds / peer.cpu_seconds]
            met = verdict(ours.cpu_seconds <= TARGET_SECONDS * years / 10)
            rows.append([name, f"{len(prices):,}", *seconds, ours.megabytes, met])
    target = f"at most {TARGET_SECONDS * years / 10:g} s"
    header = ["file (synthetic)", "steps", "read_series, CPU s", "pandas, CPU s", "ratio", "MB"]
    print(table([*header, target], rows), machine("pandas"), sep="\n\n")


if __name__ == "__main__":
    main()
