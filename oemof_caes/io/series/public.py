"""Time series from users' files."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from oemof_caes.errors import InputError, suggest
from oemof_caes.io.options import SeriesOptions
from oemof_caes.io.series.reading import Reading
from oemof_caes.io.tables.table import read_tables
from oemof_caes.io.units import STANDARD, Quantity
from oemof_caes.schema import validate

Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]


def read_series(
    path: Paths,
    column: str | None = None,
    timezone: str | None = None,
    unit: str | None = None,
    *,
    quantity: Quantity | None = None,
    activation: pd.Series | None = None,
    **options: object,
) -> pd.Series:
    """Read one column of a file as a time series.

    The result holds floats in MW, EUR/MWh or EUR/MW/h, has no gaps, and is labelled by the start
    of each interval in the file's local time zone. What is ambiguous raises an `InputError` that
    names the option to set; what is assumed goes to the `oemof_caes` logger.

    Args:
        path: A CSV, workbook, Parquet, JSON, XML or HTML file, as its publisher serves it; or a
            folder, zip archive or list of files that follow each other in time.
        column: The column, if several could be meant. A distinct part of its name is enough.
        timezone: The zone of stamps that name none. Other stamps are converted to it.
        unit: The unit of the values in the file, if the header is silent or wrong.
        quantity: "price", "power" or "capacity_price": prefers such a column and refuses others.
        activation: With a list of reserve bids, the activated MW up to which bids count.
        **options: `start`, `end`, `fill`, `sheet`, `area`, `auction`, `date_order`, `decimal`,
            `stamps`, `step`, `skipped_hour` and `exchange_rate`, as for a series in a scenario.
    """
    if quantity not in (None, *STANDARD):
        raise InputError(f"'{quantity}' is not a quantity. {suggest(str(quantity), STANDARD)}")
    options |= {"column": column, "timezone": timezone and str(timezone), "unit": unit}
    reading = _open(path, options, activation)
    return reading.series(reading.options.column, quantity)


def read_columns(
    path: Paths, columns: Sequence[str] | None = None, **options: object
) -> pd.DataFrame:
    """Read several columns at once, or all that hold numbers, with the options of `read_series`.

    The frame's columns have the names that were asked for.
    """
    reading = _open(path, options, None)
    names = reading.columns.values if columns is None else columns
    if not len(names):
        raise InputError(f"{reading.name} has no column of numbers.")
    return pd.DataFrame({name: reading.series(name) for name in names})


def _open(path: Paths, options: dict[str, object], activation: pd.Series | None) -> Reading:
    paths = [Path(path)] if isinstance(path, str | os.PathLike) else list(map(Path, path))
    if not paths:
        raise InputError("The list of files to read is empty.")
    checked = validate(SeriesOptions, options, f"Reading {paths[0]}")
    return Reading(read_tables(paths, checked.sheet, decimal=checked.decimal), checked, activation)
