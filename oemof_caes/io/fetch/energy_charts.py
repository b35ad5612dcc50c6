"""What the services of the Energy-Charts API (Fraunhofer ISE) share. It needs no key.

Each takes `start` and `end`, both included, as Unix times. It answers with `unix_seconds`, the
starts of the intervals, and with lists of values. Every list and every value may be null.
"""

import datetime as dt
import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, ClassVar, NamedTuple, Self

import numpy as np
import pandas as pd
from pydantic import BaseModel, Field, ValidationError

from oemof_caes import journal
from oemof_caes.cache import cache_folder
from oemof_caes.errors import CaesError, InputError
from oemof_caes.io.fetch import download
from oemof_caes.io.files import replacing
from oemof_caes.io.time.axis import HOUR, from_nanoseconds, interval_ends, nanoseconds, show

ADDRESS = "https://api.energy-charts.info"
ADDRESS_VARIABLE = "OEMOF_CAES_PRICES_URL"
SOURCE = "Energy-Charts.info (Fraunhofer ISE)"
_REQUESTS_A_MINUTE = 2
_FIRST_YEAR = 2015
_CLOCKS = dict.fromkeys(("BG", "EE", "FI", "GR", "LT", "LV", "RO"), "Europe/Helsinki")
_CLOCKS |= {"PT": "Europe/Lisbon", "IE": "Europe/Dublin"}
_CLOCKS |= dict.fromkeys(("GB", "UK"), "Europe/London")

Values = list[Annotated[float, Field(allow_inf_nan=False)] | None] | None


class ServiceReply(BaseModel):
    """The answer of one service. A subclass adds its lists of values."""

    service: ClassVar[str]  # the path
    area_parameter: ClassVar[str]
    subject: ClassVar[str]  # as in "Energy-Charts has no ..."
    default_licence: ClassVar[str]

    unix_seconds: list[Annotated[int, Field(ge=0, le=7e9)]] | None
    license_info: str | None = None
    deprecated: bool = False

    def columns(self) -> dict[str, Values]:
        """The lists of values by the names that they have in the file."""
        raise NotImplementedError

    def check(self, request: "Request") -> None:
        """Refuse what cannot be used, and warn of what was assumed."""

    @classmethod
    def parse(cls, body: bytes) -> Self:
        """Raises `ValueError` for a broken reply."""
        try:
            reply = cls.model_validate_json(body)
        except ValidationError:
            what = f"no list of {cls.subject}" if body else "empty"
            raise ValueError(f"the reply was {what}") from None
        count = len(reply.unix_seconds or [])
        if any(values and len(values) != count for values in reply.columns().values()):
            raise ValueError("the reply had more or fewer times than values")
        return reply

    def table(self) -> pd.DataFrame:
        """The values in order of time, with NaN for null."""
        index = from_nanoseconds(np.array(self.unix_seconds or [], dtype="int64") * 10**9, "UTC")
        columns = {name: values or np.nan for name, values in self.columns().items()}
        table = pd.DataFrame(columns, index, dtype=float).sort_index()
        return table[~table.index.duplicated()]

    def licence(self) -> str:
        """On one line, and without the quotation marks that would open a field of a CSV file."""
        text = "".join(c if c.isprintable() else " " for c in self.license_info or "")
        return " ".join(text.replace('"', "'").split()) or self.default_licence


class Request(NamedTuple):
    """The local days of a zone or country from `start` up to, not including, `end`."""

    area: str
    start: dt.date
    end: dt.date

    def __str__(self) -> str:
        return f"{self.area} from {self.start} to {self.end}"

    def bounds(self) -> tuple[pd.Timestamp, pd.Timestamp]:
        """The midnights that begin and end the period."""
        clock = _CLOCKS.get(self.area[:2].upper(), "Europe/Berlin")
        return pd.Timestamp(self.start, tz=clock), pd.Timestamp(self.end, tz=clock)


@dataclass(frozen=True)
class Fetched:
    """Values on the area's clock, with NaN where the provider has none."""

    area: str
    title: str
    table: pd.DataFrame
    licence: str

    def save(self, path: Path) -> None:
        """Write a CSV file that `read_series` reads, with the source and licence on top."""
        notes = f"# {self.title} from {SOURCE}\n# Licence: {self.licence}\n"
        with replacing(path) as staged:
            staged.write_bytes((notes + self.table.to_csv(lineterminator="\n")).encode())


def check_period(start: dt.date, end: dt.date) -> None:
    """Refuse a period that no service could answer."""
    if not dt.date(1990, 1, 1) <= start < end or (end - start).days > 30 * 366:
        raise InputError("The end must lie after the start: at most 30 years, from 1990 on.")


def fetch_table(
    kind: type[ServiceReply], requests: Sequence[Request], fresh: bool
) -> tuple[pd.DataFrame, str]:
    """The values of consecutive periods, and their licence. Complete replies are cached."""
    tables, licences, downloads = [], [], 0
    for request in requests:
        file = cache_folder("energy-charts") / (
            "_".join(map(str, (kind.service, *request))) + ".json"
        )
        cached = None if fresh else _cached(kind, file)
        if cached is None and (downloads := downloads + 1) > _REQUESTS_A_MINUTE:
            with journal.stage(
                f"Waiting, as Energy-Charts takes {_REQUESTS_A_MINUTE} requests a minute"
            ):
                download.pause(60 / _REQUESTS_A_MINUTE)
        reply = cached or _ask(kind, request)
        tables.append(_usable_table(reply, request))
        licences.append(reply.licence())
        if cached is None and not _missing_hours(tables[-1], *request.bounds()):
            with suppress(CaesError), replacing(file) as staged:  # the cache is only a convenience
                staged.write_text(reply.model_dump_json(), encoding="utf-8")
    first, last = requests[0].bounds()[0], requests[-1].bounds()[1]
    table = pd.concat(tables).tz_convert(first.tz)
    complete = table.dropna().index
    table = table.loc[complete[0] : complete[-1]]
    if hours := _missing_hours(table, first, last):
        until = from_nanoseconds(interval_ends(table.index)[-1:], first.tz)[0]
        journal.warn(
            f"{hours:g} h of the period have no {kind.subject}. The file runs from "
            f"{show(table.index[0])} to {show(until)}; a gap between those times needs `fill`."
        )
    return table, "; ".join(dict.fromkeys(licences))


def _cached(kind: type[ServiceReply], file: Path) -> ServiceReply | None:
    try:
        return kind.parse(file.read_bytes())
    except (OSError, ValueError):  # a missing or damaged copy is fetched again
        return None


def _ask(kind: type[ServiceReply], request: Request) -> ServiceReply:
    url = f"{os.environ.get(ADDRESS_VARIABLE, ADDRESS).rstrip('/')}/{kind.service}"
    first, last = (int(bound.timestamp()) for bound in request.bounds())
    query: dict[str, str | int] = {
        kind.area_parameter: request.area,
        "start": first,
        "end": last - 1,
    }
    try:
        with journal.stage(f"Downloading the {kind.subject} of {request}"):
            return download.download(url, kind.parse, query)
    except download.DownloadError as error:
        if error.status in (400, 404, 422):  # its answers to an unknown area or an empty period
            raise _no_data(kind, request) from None
        raise


def _usable_table(reply: ServiceReply, request: Request) -> pd.DataFrame:
    first, last = request.bounds()
    table = reply.table()
    table = table[(table.index >= first) & (table.index < last)]
    if table.dropna().empty:
        raise _no_data(type(reply), request)
    reply.check(request)
    if reply.deprecated:
        journal.warn("Energy-Charts plans to close this service. Look for a newer oemof_caes.")
    return table


def _no_data(kind: type[ServiceReply], request: Request) -> InputError:
    hint = ""
    if request.start.year < _FIRST_YEAR:
        hint = f" Its series begin in January {_FIRST_YEAR}."
    elif request.area.startswith("DE-"):
        hint = " DE-LU exists since October 2018; DE covers both eras."
    return InputError(
        f"Energy-Charts has no {kind.subject} for {request}. Check the code and the dates.{hint}"
    )


def _missing_hours(table: pd.DataFrame, first: pd.Timestamp, last: pd.Timestamp) -> float:
    lengths = interval_ends(table.index) - nanoseconds(table.index)
    return max((last - first).value - lengths[table.notna().all(axis=1)].sum(), 0) / HOUR
