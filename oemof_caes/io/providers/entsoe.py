"""Downloads from the ENTSO-E Transparency Platform, in the old layout and the new one."""

import re

from oemof_caes.io.series.layout import Layout
from oemof_caes.io.series.options import SeriesOptions
from oemof_caes.io.tables.header import key
from oemof_caes.io.tables.table import InputTable
from oemof_caes.io.time.columns import sample


def recognise(table: InputTable, options: SeriesOptions) -> Layout | None:
    """The header names the zone, and dates have the day first."""
    if not any(re.fullmatch(r"(?i)MTU ?(\(.*\))?", column) for column in table.columns):
        return None
    layout = Layout("ENTSO-E", table, date_order="day-first")
    layout.default = next((c for c in table.columns if key(c).startswith("dayaheadprice")), None)
    if layout.default and not sample(table, layout.default):
        layout.default = None
    return layout
