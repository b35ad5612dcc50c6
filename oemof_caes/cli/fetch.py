"""`oemof-caes fetch`."""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from oemof_caes import journal
from oemof_caes.cli.progress import showing_progress
from oemof_caes.errors import InputError

if TYPE_CHECKING:
    from oemof_caes.io.fetch.energy_charts import Fetched

app = typer.Typer(help="Download public data.", no_args_is_help=True, rich_markup_mode=None)

Fresh = Annotated[bool, typer.Option("--fresh", help="Download again, despite the cache.")]
Start = Annotated[str, typer.Argument(metavar="START", help="A year, a month (2024-06) or a day.")]
End = Annotated[
    str | None,
    typer.Argument(metavar="[END]", help="Not included. Without it: the whole of START."),
]


@app.command()
def prices(
    zone: Annotated[
        str, typer.Argument(metavar="ZONE", help="A bidding zone, such as DE, FR, DK1 or IT-North.")
    ],
    start: Start,
    end: End = None,
    out: Annotated[
        Path | None,
        typer.Option("--out", "-o", metavar="FILE", help="[default: prices-ZONE-START.csv]"),
    ] = None,
    fresh: Fresh = False,
) -> None:
    """Download day-ahead prices from Energy-Charts.

    Example: oemof-caes fetch prices DE 2024
    """
    from oemof_caes.io.fetch.prices import fetch_prices

    _write(partial(fetch_prices, zone, fresh=fresh), "prices", "prices", start, end, out)


@app.command()
def measured(
    country: Annotated[str, typer.Argument(metavar="COUNTRY", help="Such as DE, FR or DK.")],
    start: Start,
    end: End = None,
    out: Annotated[
        Path | None,
        typer.Option("--out", "-o", metavar="FILE", help="[default: measured-COUNTRY-START.csv]"),
    ] = None,
    fresh: Fresh = False,
) -> None:
    """Download load, wind and solar power from Energy-Charts, for regional.measured.

    Example: oemof-caes fetch measured DE 2024
    """
    from oemof_caes.io.fetch.measured import fetch_measured

    rows = "steps of load, wind and solar power"
    _write(partial(fetch_measured, country, fresh=fresh), "measured", rows, start, end, out)


@app.command()
def renpass(
    out: Annotated[
        Path, typer.Option("--out", "-o", metavar="DIR", help="The folder for the files.")
    ] = Path(),
    fresh: Fresh = False,
) -> None:
    """Download the original renpassG!S scenarios for 2014, 2025 and 2035."""
    from oemof_caes.io.fetch.renpass import LICENCE, fetch_renpass

    with showing_progress():
        files = fetch_renpass(out, fresh)
    print(*(f"Wrote {file}" for file in files), LICENCE, sep="\n")


def _write(
    fetch: Callable[[dt.date, dt.date], "Fetched"],
    stem: str,
    rows: str,
    start: str,
    end: str | None,
    out: Path | None,
) -> None:
    from oemof_caes.cli.terminal import print_notes
    from oemof_caes.io.fetch.energy_charts import SOURCE

    first, after = _span(start)
    with showing_progress(), journal.recording() as notes:
        fetched = fetch(first, _span(end)[0] if end else after)
    name = f"{stem}-{fetched.area}-{start}{f'-to-{end}' if end else ''}.csv"
    out = out / name if out and out.is_dir() else out or Path(name)
    fetched.save(out)
    print(f"Wrote {len(fetched.table.dropna()):,} {rows} for {fetched.area} to {out}")
    print(f"Source: {SOURCE}\nLicence: {fetched.licence}")
    print_notes(asdict(notes))


def _span(text: str) -> tuple[dt.date, dt.date]:
    """The first day of a year, month or day, and the day after its last."""
    if match := re.fullmatch(r"(\d{4})(?:-(\d\d?)(?:-(\d\d?))?)?", text):
        try:
            first = dt.date(int(match[1]), int(match[2] or 1), int(match[3] or 1))
            if match[3]:
                return first, first + dt.timedelta(days=1)
            return first, (first + dt.timedelta(days=31 if match[2] else 366)).replace(day=1)
        except (ValueError, OverflowError):
            pass
    raise InputError(f"'{text}' is not a date. Write 2024, 2024-06 or 2024-06-30.")
