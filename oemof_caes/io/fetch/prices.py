"""Day-ahead prices from the `/price` service of Energy-Charts."""

import datetime as dt
import re

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io.fetch.download import DownloadError
from oemof_caes.io.fetch.energy_charts import (
    Fetched,
    Request,
    ServiceReply,
    Values,
    check_period,
    fetch_table,
)

_GERMAN_SPLIT = dt.date(2018, 10, 1)  # until then, Germany and Austria were one bidding zone


class _PriceReply(ServiceReply):
    service = "price"
    area_parameter = "bzn"
    subject = "prices"
    default_licence = "not stated; see api.energy-charts.info before you pass the data on"

    price: Values
    unit: str | None = "EUR/MWh"

    def columns(self) -> dict[str, Values]:
        return {"price_eur_per_mwh": self.price}

    def check(self, request: Request) -> None:
        unit = self.unit or ""
        spelling = unit.replace(" ", "").upper()
        if spelling in ("", "NOUNIT"):
            journal.warn("Energy-Charts named no unit. Its documented one, EUR/MWh, is assumed.")
        elif spelling not in ("EUR/MWH", "EUR/MEGAWATT_HOUR"):
            raise DownloadError(f"Energy-Charts sent prices in {unit[:40]!r}, not in EUR/MWh.")
        if "CC BY" not in self.licence():
            journal.warn(
                f"The prices of {request.area} are not marked CC BY. Energy-Charts allows such "
                "prices, and figures derived from them, for private and internal use only."
            )


def fetch_prices(zone: str, start: dt.date, end: dt.date, fresh: bool = False) -> Fetched:
    """A bidding zone's prices in EUR/MWh for local days from `start` up to, not including, `end`.

    'DE' stands for DE-AT-LU until September 2018 and for DE-LU since.
    """
    zone = _zone_code(zone)
    check_period(start, end)
    requests = [Request(zone, start, end)]
    if zone == "DE":
        requests = [
            Request("DE-AT-LU", start, min(end, _GERMAN_SPLIT)),
            Request("DE-LU", max(start, _GERMAN_SPLIT), end),
        ]
    table, licence = fetch_table(_PriceReply, [r for r in requests if r.start < r.end], fresh)
    return Fetched(zone, f"Day-ahead prices {zone}", table, licence)


def _zone_code(text: str) -> str:
    code = text.strip().upper().replace("_", "-").replace("/", "-")
    if not re.fullmatch(r"[A-Z]{2}[A-Z0-9()-]{0,24}", code):
        raise InputError(f"'{text}' is not a bidding zone. Give one like DE, FR, DK1 or IT-North.")
    return "IT" + code[2:].title() if code.startswith("IT-") and "SACO" not in code else code
