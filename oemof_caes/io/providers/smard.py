"""Downloads from SMARD (Bundesnetzagentur), in German or English."""

import re
from dataclasses import replace

import numpy as np

from oemof_caes import journal
from oemof_caes.io.options import SeriesOptions
from oemof_caes.io.providers.layout import Layout
from oemof_caes.io.tables.input_table import InputTable
from oemof_caes.io.time.zones import CENTRAL_EUROPE

_SIGNS = re.compile(r"(?i)aufl.{1,2}sungen$|resolutions$|^(deutschland|germany)/luxembo?urg")
_NAMES = {
    "DE-LU": "deutschland/luxemburg|germany/luxembourg",
    "DE-AT-LU": "de/at/lu|deutschland/.{1,2}sterreich/luxemburg|germany/austria/luxembourg",
    "AT": ".{1,2}sterreich|austria",
    "BE": "belgien|belgium",
    "CH": "schweiz|switzerland",
    "CZ": "tschechien|czech republic",
    "DK1": "d.{1,2}nemark 1|denmark 1",
    "DK2": "d.{1,2}nemark 2|denmark 2",
    "FR": "frankreich|france",
    "HU": "ungarn|hungary",
    "NL": "niederlande|netherlands",
    "NO2": "norwegen 2|norway 2",
    "PL": "polen|poland",
    "SE4": "schweden 4|sweden 4",
    "SI": "slowenien|slovenia",
    "load": r"netzlast|gesamt \(netzlast\)|grid load|total \(grid load\)",
    "solar": "photovoltaik|photovoltaics",
}


def recognise(table: InputTable, options: SeriesOptions) -> Layout | None:
    """Local German time; the German zone's price unless another column is named."""
    if not any(_SIGNS.search(column) for column in table.columns):
        return None
    if not table.decimal and not table.take(slice(500)).decimal_marks and not table.decimal_marks:
        table = replace(table, decimal="," if table.find("Datum", "Datum von") else ".")
    aliases = {
        alias: column
        for alias, names in _NAMES.items()
        for column in table.columns
        if re.match(rf"(?i)(?:{names}) ?(\[|$)", column)
    }
    layout = Layout("SMARD", table, CENTRAL_EUROPE, aliases=aliases, default=aliases.get("DE-LU"))
    if layout.default and "DE-AT-LU" in aliases and (options.column or "DE").upper() == "DE":
        layout.table = _join_german_zones(table, layout.default, aliases["DE-AT-LU"])
    if layout.default:
        aliases["DE"] = layout.default
    return layout


def _join_german_zones(table: InputTable, present: str, former: str) -> InputTable:
    """Until September 2018 Germany shared its zone with Austria, which has its own column."""
    earlier = np.isnan(table.try_numbers(present)[0]) & ~np.isnan(table.try_numbers(former)[0])
    if not earlier.any():
        return table
    journal.assume(f"{table.name}: where '{present}' is empty, '{former}' gives the German price.")
    cells = table.cells.copy()
    cells[earlier, table.position(present)] = cells[earlier, table.position(former)]
    return replace(table, cells=cells)
