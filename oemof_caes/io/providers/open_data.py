"""Energy-Charts, Energinet, Open Power System Data and the sequences of renpassG!S."""

import re
from dataclasses import replace

from oemof_caes.io.options import SeriesOptions
from oemof_caes.io.providers.layout import Layout
from oemof_caes.io.tables.header import key
from oemof_caes.io.tables.input_table import InputTable


def energy_charts(table: InputTable, options: SeriesOptions) -> Layout | None:
    """One axis label, 'Price (EUR/MWh, EUR/tCO2)', serves power and emission prices alike."""
    if not re.fullmatch(r"(?i)(date|datum) ?\((GMT|UTC|MEZ|MESZ).*\)", table.columns[0]):
        return None
    if not table.units:
        return None
    units = {column: "EUR/t" for column in table.units if re.search("co2|emission", key(column))}
    auctions = [column for column in table.columns if key(column).startswith("dayahead")]
    default = auctions[0] if len(auctions) == 1 else None
    return Layout("Energy-Charts", table, units=units, default=default)


def energinet(table: InputTable, options: SeriesOptions) -> Layout | None:
    """Prices per MWh in kroner and in euros, with the time in UTC and on the Danish clock."""
    if not table.find("HourUTC", "TimeUTC", "HourDK", "TimeDK"):
        return None
    prices = [column for column in table.columns if re.search(r"price(eur|dkk)$", key(column))]
    if not prices and not table.find("HourDK", "TimeDK"):
        return None
    units = {column: f"{key(column)[-3:].upper()}/MWh" for column in prices}
    default = table.find("SpotPriceEUR", "DayAheadPriceEUR")
    return Layout("Energinet", table, "Europe/Copenhagen", units=units, default=default)


def opsd(table: InputTable, options: SeriesOptions) -> Layout | None:
    """The name of a column tells its unit."""
    if not table.find("utc_timestamp"):
        return None
    units = {}
    for column in table.columns:
        name = column.lower().replace(" ", "_")
        if name.endswith("price_day_ahead"):
            units[column] = "GBP/MWh" if name.startswith("gb_") else "EUR/MWh"
        elif re.search(r"_load_(actual|forecast)|_generation_actual$|_capacity$", name):
            units[column] = "MW"
        elif name.endswith("_temperature"):
            units[column] = "°C"
    return Layout("Open Power System Data", table, units=units)


def renpass_sequences(table: InputTable, options: SeriesOptions) -> Layout | None:
    """Five header rows, of which the second names the columns."""
    labels = next((row for row in table.preamble if key(row[0]) == "label"), None)
    if key(table.columns[0]) != "attribute" or not labels or len(labels) < len(table.columns):
        return None
    named = replace(table, header=["time", *labels[1 : len(table.columns)]])
    return Layout("renpassG!S sequences", named, "UTC")
