"""Activated balancing power, from netztransparenz.de, regelleistung.net and compilations."""

import re

from oemof_caes.io.options import SeriesOptions
from oemof_caes.io.providers.layout import Layout
from oemof_caes.io.tables.header import key
from oemof_caes.io.tables.input_table import InputTable
from oemof_caes.io.time.zones import CENTRAL_EUROPE, fixed_zone


def netztransparenz(table: InputTable, options: SeriesOptions) -> Layout | None:
    """Columns name the zone and the unit; 'Deutschland' is the sum of the four control areas."""
    if not all(table.find(name) for name in ("Datum", "von", "bis")) or not any(
        key(column).startswith("zeitzone") for column in table.columns
    ):
        return None
    area = options.area or "Deutschland"
    area = "Deutschland" if key(area) in ("de", "germany") else area
    aliases = {
        f"activation_{direction}": column
        for direction, word in (("up", "Positiv"), ("down", "Negativ"))
        if (column := table.find(f"{area} ({word})", f"{area} TSO ({word})"))
    }
    return Layout("netztransparenz.de", table, aliases=aliases, area_chosen=bool(aliases))


def regelleistung(table: InputTable, options: SeriesOptions) -> Layout | None:
    """Operational values (BETR.), and quality-assured ones (QUAL.) once they exist."""
    if not (table.find("BETR. POS") and table.find("BETR. NEG")):
        return None
    aliases = {}
    for direction, word in (("up", "POS"), ("down", "NEG")):
        assured = table.find(f"QUAL. {word}")
        complete = assured and table.sample(assured) and not {"", "-"} & set(table.text(assured))
        chosen = assured if assured and complete else table.column(f"BETR. {word}")
        aliases[f"activation_{direction}"] = chosen
    return Layout("regelleistung.net activations", table, CENTRAL_EUROPE, aliases=aliases)


def compilation(table: InputTable, options: SeriesOptions) -> Layout | None:
    """F. Roeben's table of German balancing data, which has 96 rows on every day."""
    if not all(table.find(name) for name in ("ACE_MW", "AEP", "aFRR_up_MW", "mFRR_up_MW")):
        return None
    units = {c: "EUR/MWh" for c in table.columns if re.search("price$|^aep$", key(c))}
    return Layout("German balancing compilation", table, fixed_zone(1), units=units)
