"""Downloads from the ENTSO-E Transparency Platform, in the old layout and the new one."""

import re

from oemof_caes.io.options import SeriesOptions
from oemof_caes.io.providers.layout import Layout
from oemof_caes.io.tables.header import key
from oemof_caes.io.tables.input_table import InputTable
from oemof_caes.io.time.zones import zone_in_title


def recognise(table: InputTable, options: SeriesOptions) -> Layout | None:
    """The header names the zone, where CET means the local clock, and dates have the day first."""
    times = [column for column in table.columns if re.fullmatch(r"(?i)MTU ?(\(.*\))?", column)]
    if not times:
        return None
    layout = Layout("ENTSO-E", table, zone_in_title(times[0]), "day-first")
    layout.default = next((c for c in table.columns if key(c).startswith("dayaheadprice")), None)
    if layout.default and not table.sample(layout.default):
        layout.default = None
    return layout
