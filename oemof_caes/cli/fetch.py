"""`oemof-caes fetch`."""

import datetime as dt
import re
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from oemof_caes import journal
from oemof_caes.cli.progress import showing_progress
from oemof_caes.errors import InputError

app = typer.Typer(help="Download public data.", no_args_is_help=True, rich_markup_mode=None)

Fresh = Annotated[bool, typer.Option("--fresh", help="Download again, despite the cache.")]


@app.command()
def prices(
    zone: Annotated[
        str, typer.Argument(metavar="ZONE", help="A bidding zone, such as DE, FR, DK1 or IT-North.")
    ],
    start: Annotated[
        str, typer.Argument(metavar="START", help="A year, a month (2024-06) or a day.")
    ],
    end: Annotated[
        str | None,
        typer.Argument(metavar="[END]", help="Not included. Without it: the whole of START."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option("--out", "-o", metavar="FILE", help="[default: prices-ZONE-START.csv]"),
    ] = None,
    fresh: Fresh = False,
) -> None:
    """Download day-ahead prices from Energy-Charts.

    Example: oemof-caes fetch prices DE 2024
    """
    from oemof_caes.cli.terminal import print_notes
    from oemof_caes.io.fetch.prices import fetch_prices

    first, after = _span(start)
    with showing_progress(), journal.recording() as notes:
        fetched = fetch_prices(zone, first, _span(end)[0] if end else after, fresh)
    name = f"prices-{fetched.zone}-{start}{f'-to-{end}' if end else ''}.csv"
    out = out / name if out and out.is_dir() else out or Path(name)
    fetched.save(out)
    print(f"Wrote {fetched.series.count():,} prices for {fetched.zone} to {out}")
    print(f"Source: Energy-Charts.info (Fraunhofer ISE)\nLicence: {fetched.licence}")
    print_notes(asdict(notes))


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
