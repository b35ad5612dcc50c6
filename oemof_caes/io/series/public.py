"""Time series from users' files."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from oemof_caes.errors import InputError, suggest
from oemof_caes.io.series.options import SeriesOptions
from oemof_caes.io.series.reading import Reading
from oemof_caes.io.series.units import STANDARD, Quantity
from oemof_caes.io.tables.table import read_table
from oemof_caes.schema import validate


def read_series(
    path: str | Path,
    column: str | None = None,
    timezone: str | None = None,
    unit: str | None = None,
    *,
    quantity: Quantity | None = None,
    activation: pd.Series | None = None,
    **options: object,
) -> pd.Series:
    """Read one column of a CSV, xlsx or Parquet file as a time series.

    The result holds floats in MW, EUR/MWh or EUR/MW/h, has no gaps, and is labelled by the start
    of each interval in the file's local time zone. What is ambiguous raises an `InputError` that
    names the option to set; what is assumed goes to the `oemof_caes` logger.

    Args:
        path: The file. Downloads from SMARD, ENTSO-E and other publishers are recognised.
        column: The column, if several could be meant. A distinct part of its name is enough.
        timezone: The zone of stamps that name none. Other stamps are converted to it.
        unit: The unit of the values in the file, if the header is silent or wrong.
        quantity: "price", "power" or "capacity_price": prefers such a column and refuses others.
        activation: With a list of reserve bids, the activated MW up to which bids count.
        **options: `start`, `end`, `fill`, `sheet`, `area`, `auction`, `date_order`, `decimal`,
            `stamps`, `step` and `exchange_rate`, as for a series in a scenario.
    """
    if quantity not in (None, *STANDARD):
        raise InputError(f"'{quantity}' is not a quantity. {suggest(str(quantity), STANDARD)}")
    options |= {"column": column, "timezone": timezone and str(timezone), "unit": unit}
    reading = _open(path, options, activation)
    return reading.series(reading.options.column, quantity)


def read_columns(
    path: str | Path, columns: Sequence[str] | None = None, **options: object
) -> pd.DataFrame:
    """Read several columns at once, or all that hold numbers, with the options of `read_series`.

    The frame's columns have the names that were asked for.
    """
    reading = _open(path, options, None)
    names = reading.columns.values if columns is None else columns
    if not len(names):
        raise InputError(f"{path} has no column of numbers.")
    return pd.DataFrame({name: reading.series(name) for name in names})


def _open(path: str | Path, options: dict[str, object], activation: pd.Series | None) -> Reading:
    checked = validate(SeriesOptions, options, f"Reading {path}")
    return Reading(read_table(path, checked.sheet, decimal=checked.decimal), checked, activation)
