"""Measured load, wind and solar power from the `/public_power` service of Energy-Charts."""

import datetime as dt
import re
from itertools import pairwise

from pydantic import BaseModel

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io.fetch.energy_charts import (
    Fetched,
    Request,
    ServiceReply,
    Values,
    check_period,
    fetch_table,
)

# The list also has "Residual load" and shares of the load in per cent, so names must match whole.
_LOADS = ("load", "load (incl. self-consumption)")
_PLANTS = {"wind_onshore": "wind onshore", "wind_offshore": "wind offshore", "solar": "solar"}


class _ProductionType(BaseModel):
    name: str | None
    data: Values


class _PowerReply(ServiceReply):
    service = "public_power"
    area_parameter = "country"
    subject = "load and feed-in"
    default_licence = "CC BY 4.0; name Energy-Charts.info as the source"

    production_types: list[_ProductionType] | None

    def _listed(self) -> dict[str, Values]:
        return {(kind.name or "").lower(): kind.data for kind in self.production_types or []}

    def columns(self) -> dict[str, Values]:
        listed = self._listed()
        load = next((listed[name] for name in _LOADS if listed.get(name)), None)
        nothing: Values = [0.0] * len(self.unix_seconds or [])
        return {"load": load} | {key: listed.get(name, nothing) for key, name in _PLANTS.items()}

    def check(self, request: Request) -> None:
        if absent := [key for key, name in _PLANTS.items() if name not in self._listed()]:
            journal.warn(
                f"Energy-Charts lists no {' or '.join(absent)} for {request}; 0 is written."
            )


def fetch_measured(country: str, start: dt.date, end: dt.date, fresh: bool = False) -> Fetched:
    """A country's `load`, `wind_onshore`, `wind_offshore` and `solar` in MW.

    The period is that of the local days from `start` up to, not including, `end`.
    """
    code = country.strip().lower()
    if not re.fullmatch(r"[a-z]{2,3}", code):
        raise InputError(f"'{country}' is not a country's code. Give one like DE, FR or DK.")
    check_period(start, end)
    # A year of all production types takes about 5 MB, so each year is a request of its own.
    new_years = [dt.date(year, 1, 1) for year in range(start.year + 1, end.year + 1)]
    edges = sorted({start, *new_years, end})
    requests = [Request(code, *days) for days in pairwise(edges)]
    table, licence = fetch_table(_PowerReply, requests, fresh)
    return Fetched(code.upper(), f"Load and feed-in {code.upper()} in MW", table, licence)
