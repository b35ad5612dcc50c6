"""Exchanges and operators whose tables leave their zone, currency or kind of stamps unsaid."""

import re
from dataclasses import replace

from oemof_caes.io.options import SeriesOptions
from oemof_caes.io.providers.layout import Layout
from oemof_caes.io.providers.reshaping import long_table
from oemof_caes.io.tables.header import key
from oemof_caes.io.tables.input_table import InputTable
from oemof_caes.io.time.zones import CENTRAL_EUROPE


def _title(table: InputTable) -> str:
    return key(" ".join(cell for row in table.preamble for cell in row))


def epex(table: InputTable, options: SeriesOptions) -> Layout | None:
    """A row per day and a column per hour; 'Hour 3B' is the one that the autumn change repeats."""
    if key(table.columns[0]) != "deliveryday" or not (long := long_table(table)):
        return None
    if long.header[-1] == "value":
        long = replace(long, header=[*long.header[:-1], "price"])
    return Layout("EPEX SPOT day-by-hour matrix", long, CENTRAL_EUROPE, "day-first")


def nord_pool(table: InputTable, options: SeriesOptions) -> Layout | None:
    """All areas are on Central European time, Britain's N2EX too. The title names the currency."""
    title = _title(table)
    if not (
        re.search("elspot|n2ex|datawaslastupdated", title) or table.find("Delivery Start (CET)")
    ):
        return None
    if "n2ex" not in title:
        return Layout("Nord Pool", table, CENTRAL_EUROPE, "day-first")
    zone = CENTRAL_EUROPE if table.find("CET/CEST time") else None  # 'Hours' may be British
    return Layout("Nord Pool", table, zone, "day-first", currency="gbp")


def omie(table: InputTable, options: SeriesOptions) -> Layout | None:
    """Portugal's prices are on Spanish time too. MARGINALPDBC files have no header."""
    title = _title(table)
    if title.startswith("marginalpdbc") and len(table.columns) == 6:
        header = ["year", "month", "day", "period", "price Portugal", "price Spain"]
        aliases = {"PT": header[4], "portugués": header[4], "ES": header[5], "español": header[5]}
        table, units = replace(table, header=header), dict.fromkeys(header[4:], "EUR/MWh")
        return Layout("OMIE", table, "Europe/Madrid", units=units, aliases=aliases)
    if not title.startswith(("omie", "omel")):
        return None
    table = replace(long_table(table) or table, decimal=table.decimal or ",")
    aliases = {
        alias: column
        for alias, word in (("ES", "espanol"), ("PT", "portugues"))
        for column in table.columns
        if re.match(f"precio.*{word}", key(column))
    }
    return Layout("OMIE", table, "Europe/Madrid", "day-first", aliases=aliases)


def pse(table: InputTable, options: SeriesOptions) -> Layout | None:
    """Polish prices in złoty. `dtime` and `udtczas` end the interval."""
    if not (
        table.find("dtime_utc", "udtczas_oreb") or (table.find("Godzina") and table.find("RCE"))
    ):
        return None
    doubled = "udtczas|source_datetime|business_date|dtime|period.*|publication.*"
    names = {column: column for column in table.columns if not re.fullmatch(doubled, column)}
    if "dtime_utc" in names:
        names["dtime_utc"] = "end (UTC)"
    return Layout("PSE", table.with_columns(names), "Europe/Warsaw", currency="pln")


def aemo(table: InputTable, options: SeriesOptions) -> Layout | None:
    """Australian dollars. SETTLEMENTDATE ends the interval, on UTC+10 everywhere and always."""
    if not (end := table.find("SETTLEMENTDATE")) or not table.find("RRP", "TOTALDEMAND"):
        return None
    names = {c: f"{c} (end, UTC+10)" if c == end else c for c in table.columns}
    layout = Layout("AEMO", table.with_columns(names), date_order="day-first", currency="aud")
    return replace(layout, units={"TOTALDEMAND": "MW"}, default=table.find("RRP"))


def ercot(table: InputTable, options: SeriesOptions) -> Layout | None:
    """US dollars, on the clock of Texas."""
    if not (table.find("Delivery Date") and table.find("Repeated Hour Flag", "DSTFlag")):
        return None
    return Layout("ERCOT", table, "America/Chicago", "month-first", currency="usd")


def british(table: InputTable, options: SeriesOptions) -> Layout | None:
    """Pounds, in settlement periods of half an hour that count from midnight in London."""
    in_pounds = re.search("(?i)£|gbp", " ".join(table.columns) + _title(table))
    period = table.find("Settlement Period", *["SP", "Period", "HH"] * bool(in_pounds))
    numbers = [int(cell) for cell in set(table.text(period)) if cell.isdigit()] if period else []
    if (
        not numbers
        or max(numbers) > 50
        or (max(numbers) < 46 and not table.find("Settlement Date"))
    ):
        return None
    return Layout("British settlement periods", table, "Europe/London", "day-first", currency="gbp")
