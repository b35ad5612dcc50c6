"""`oemof-caes inspect`."""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from oemof_caes import journal
from oemof_caes.cli import options

if TYPE_CHECKING:
    import pandas as pd

    from oemof_caes.io.series.reading import Reading

_DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs"}


def inspect(
    file: Annotated[
        list[Path],
        typer.Argument(metavar="FILE", help="A file; or a folder, zip or several files as one."),
    ],
    column: Annotated[
        str | None, typer.Option(metavar="NAME", help="The column, or a distinct part of its name.")
    ] = None,
    timezone: Annotated[
        str | None, typer.Option(metavar="TZ", help="The zone of stamps that name none.")
    ] = None,
    set_: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="KEY=VALUE",
            help="Any other key of a series, as in fill=previous or unit=ct/kWh. Repeatable.",
        ),
    ] = None,
    csv: Annotated[bool, typer.Option("--csv", help="Print time,value in UTC instead.")] = False,
) -> None:
    """Show how a time series is read from a file."""
    from oemof_caes.errors import InputError
    from oemof_caes.io.advice import place_blocks
    from oemof_caes.io.series.source import SeriesSource
    from oemof_caes.schema import validate

    if missing := [path for path in file if not path.exists()]:
        raise InputError(f"There is no file {missing[0]}.")
    keys: dict[str, object] = {"file": file, "column": column, "timezone": timezone}
    for text in set_ or []:
        key, value = options.split_assignment(text, "--set", "fill=previous")
        outer, dot, inner = key.partition(".")
        block = keys.get(outer)
        keys[outer] = {**(block if isinstance(block, dict) else {}), inner: value} if dot else value
    source = validate(SeriesSource, keys, f"Reading {file[0]}")
    place_blocks(source)
    with journal.recording() as notes, options.keys_as_flags(dotted=False):
        reading = source.open()
        series = reading.series(source.column)
    if csv:
        for text in notes.assumptions + notes.warnings:
            print(text, file=sys.stderr)
        _print_csv(series)
        return
    from oemof_caes.cli.terminal import print_notes

    for label, text in _facts(reading, series).items():
        print(f"{label + ':':<10}{text}")
    print_notes(asdict(notes))


def _print_csv(series: "pd.Series") -> None:
    import numpy as np

    times = np.datetime_as_string(series.index.tz_convert(None).to_numpy(), unit="s")
    rows = (f"{time}Z,{value:.15g}\n" for time, value in zip(times, series.tolist(), strict=True))
    sys.stdout.write("time,value\n" + "".join(rows))


def _facts(reading: "Reading", series: "pd.Series") -> dict[str, str]:
    import numpy as np

    from oemof_caes.io.time.axis import boundaries, show, step_hours

    stamps = boundaries(series)
    hours = step_hours(stamps)
    lengths, counts = np.unique(hours, return_counts=True)
    steps = [
        f"{count:,} of {length * 60:g} min" if length < 1 else f"{count:,} of {length:g} h"
        for count, length in sorted(zip(counts, lengths, strict=True), reverse=True)[:5]
    ]
    unit, mean = series.attrs["unit"], float(np.average(series, weights=hours))
    delimiter = _DELIMITERS.get(reading.table.delimiter or "")
    facts = {
        "File": reading.name,
        "Layout": reading.layout.name + (f", separated by {delimiter}" if delimiter else ""),
        "Column": str(series.name),
        "Unit": unit or "not stated",
        "Zone": str(stamps.tz),
        "Period": f"{show(stamps[0])} to {show(stamps[-1])}",
        "Steps": ", ".join(steps) + (", ..." if len(lengths) > 5 else ""),
        "Values": f"mean {mean:,.6g}, lowest {series.min():,.6g}, highest {series.max():,.6g}",
    }
    if unit == "MW":
        facts["Energy"] = f"{mean * hours.sum():,.0f} MWh"
    if others := [name for name in reading.columns.values if name != series.name]:
        more = [f"and {len(others) - 40} more"] if others[40:] else []
        facts["Others"] = f"\n{'':<10}".join(others[:40] + more)
    return facts
