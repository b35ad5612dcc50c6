"""Day-ahead prices from the Energy-Charts API of Fraunhofer ISE, which needs no key.

`GET /price?bzn=ZONE&start=...&end=...` takes Unix times and answers with `unix_seconds`, `price`,
`unit`, `license_info` and `deprecated`.
"""

import datetime as dt
import os
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import BaseModel, Field, ValidationError

from oemof_caes import journal
from oemof_caes.cache import cache_folder
from oemof_caes.errors import CaesError, InputError
from oemof_caes.io.fetch.download import DownloadError, download
from oemof_caes.io.files import replacing
from oemof_caes.io.time.axis import HOUR, from_nanoseconds, interval_ends, nanoseconds, show

ADDRESS = "https://api.energy-charts.info"
ADDRESS_VARIABLE = "OEMOF_CAES_PRICES_URL"
_GERMAN_SPLIT = dt.date(2018, 10, 1)  # until then, Germany and Austria were one bidding zone
_CLOCKS = dict.fromkeys(("BG", "EE", "FI", "GR", "LT", "LV", "RO"), "Europe/Helsinki")
_CLOCKS |= {"PT": "Europe/Lisbon", "IE": "Europe/Dublin", "GB": "Europe/London"}


class _Reply(BaseModel):
    unix_seconds: list[Annotated[int, Field(ge=0, le=7e9)]] | None
    price: list[Annotated[float, Field(allow_inf_nan=False)] | None] | None
    unit: str = "EUR/MWh"
    license_info: str | None = None
    deprecated: bool = False

    def series(self) -> pd.Series:
        index = from_nanoseconds(np.array(self.unix_seconds or [], dtype="int64") * 10**9, "UTC")
        series = pd.Series(self.price or [], index, dtype=float).sort_index()
        return series[~series.index.duplicated()]


@dataclass(frozen=True)
class Prices:
    """Prices in EUR/MWh on the zone's clock, with NaN where the provider has none."""

    zone: str
    series: pd.Series
    licence: str

    def save(self, path: Path) -> None:
        """Write a CSV file that `read_series` reads, with the source and licence on top."""
        notes = f"# Day-ahead prices {self.zone} from Energy-Charts.info (Fraunhofer ISE)\n"
        notes += f"# Licence: {self.licence.replace(chr(34), chr(39))}\n"
        table = self.series.rename("price_eur_per_mwh").to_csv(lineterminator="\n")
        with replacing(path) as staged:
            staged.write_bytes((notes + table).encode())


def fetch_prices(zone: str, start: dt.date, end: dt.date, fresh: bool = False) -> Prices:
    """The prices of a bidding zone for local days from `start` up to, not including, `end`.

    'DE' stands for DE-AT-LU until September 2018 and for DE-LU since. A complete reply is cached.
    """
    zone = _zone_code(zone)
    if not dt.date(1990, 1, 1) <= start < end or (end - start).days > 30 * 366:
        raise InputError("The end must lie after the start: at most 30 years, from 1990 on.")
    clock = _CLOCKS.get(zone[:2], "Europe/Berlin")
    parts = [(zone, start, end)]
    if zone == "DE":
        parts = [("DE-AT-LU", start, min(end, _GERMAN_SPLIT))]
        parts += [("DE-LU", max(start, _GERMAN_SPLIT), end)]
    replies = [
        _period(code, pd.Timestamp(first, tz=clock), pd.Timestamp(last, tz=clock), fresh)
        for code, first, last in parts
        if first < last
    ]
    series = pd.concat([series for series, _ in replies]).tz_convert(clock)
    first, last = pd.Timestamp(start, tz=clock), pd.Timestamp(end, tz=clock)
    series = series.loc[series.first_valid_index() : series.last_valid_index()]
    if hours := _missing_hours(series, first, last):
        until = from_nanoseconds(interval_ends(series.index)[-1:], clock)[0]
        journal.warn(
            f"{hours:g} h of the period have no price. The prices run from "
            f"{show(series.index[0])} to {show(until)}; a gap between those times needs `fill`."
        )
    return Prices(zone, series, "; ".join(dict.fromkeys(licence for _, licence in replies)))


def _zone_code(text: str) -> str:
    code = text.strip().upper().replace("_", "-").replace("/", "-")
    if not re.fullmatch(r"[A-Z]{2}[A-Z0-9()-]{0,24}", code):
        raise InputError(f"'{text}' is not a bidding zone. Give one like DE, FR, DK1 or IT-North.")
    return "IT" + code[2:].title() if code.startswith("IT-") and "SACO" not in code else code


def _missing_hours(series: pd.Series, first: pd.Timestamp, last: pd.Timestamp) -> float:
    if series.empty:
        return (last - first) / pd.Timedelta(hours=1)
    lengths = interval_ends(series.index) - nanoseconds(series.index)
    return max((last - first).value - lengths[series.notna()].sum(), 0) / HOUR


def _period(
    zone: str, first: pd.Timestamp, last: pd.Timestamp, fresh: bool
) -> tuple[pd.Series, str]:
    file = cache_folder("energy-charts") / f"{zone}_{first.date()}_{last.date()}.json"
    reply = None
    if not fresh:
        with suppress(OSError, ValueError):  # a missing or damaged copy is fetched again
            reply = _parse(file.read_bytes())
    cached = reply is not None
    reply = reply or _ask(zone, first, last)
    series = reply.series()
    series = series[(series.index >= first) & (series.index < last)]
    if series.isna().all():
        hint = " DE-LU exists since October 2018; DE covers both eras." if "DE-" in zone else ""
        raise InputError(
            f"Energy-Charts has no prices for {zone} from {first.date()} to {last.date()}. "
            f"Check the zone's code and the dates.{hint}"
        )
    if reply.unit.replace(" ", "").upper() not in ("EUR/MWH", "EUR/MEGAWATT_HOUR"):
        raise DownloadError(f"Energy-Charts sent prices in {reply.unit[:40]!r}, not in EUR/MWh.")
    if reply.deprecated:
        journal.warn("Energy-Charts plans to close this service. Look for a newer oemof_caes.")
    if not cached and not _missing_hours(series, first, last):
        with suppress(CaesError), replacing(file) as staged:  # the cache is only a convenience
            staged.write_text(reply.model_dump_json(), encoding="utf-8")
    licence = " ".join(
        "".join(c if c.isprintable() else " " for c in reply.license_info or "").split()
    )
    return series, licence or "not stated; see api.energy-charts.info before you pass the data on"


def _ask(zone: str, first: pd.Timestamp, last: pd.Timestamp) -> _Reply:
    url = f"{os.environ.get(ADDRESS_VARIABLE, ADDRESS).rstrip('/')}/price"
    period = {"start": int(first.timestamp()), "end": int(last.timestamp()) - 1}
    try:
        with journal.stage(f"Downloading the prices of {zone}"):
            return download(url, _parse, {"bzn": zone, **period})
    except DownloadError as error:
        if error.status not in (400, 404, 422):  # its answers to an unknown zone or empty period
            raise
        return _Reply(unix_seconds=None, price=None)


def _parse(body: bytes) -> _Reply:
    try:
        reply = _Reply.model_validate_json(body)
    except ValidationError:
        raise ValueError("the reply was " + ("no list of prices" if body else "empty")) from None
    if len(reply.unix_seconds or []) != len(reply.price or []):
        raise ValueError("the reply had more or fewer times than prices")
    return reply
