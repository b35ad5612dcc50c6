"""Finding out who published a table."""

import pandas as pd

from oemof_caes.errors import InputError
from oemof_caes.io.providers import activation, entsoe, epex, open_data, smard, tenders
from oemof_caes.io.series.layout import Layout
from oemof_caes.io.series.options import SeriesOptions
from oemof_caes.io.tables.table import InputTable

_PROVIDERS = (
    smard.recognise,
    entsoe.recognise,
    epex.recognise,
    open_data.energy_charts,
    open_data.energinet,
    open_data.opsd,
    open_data.renpass_sequences,
    activation.netztransparenz,
    activation.regelleistung,
    activation.compilation,
    open_data.two_header_rows,
)


def recognise(table: InputTable, options: SeriesOptions, called: pd.Series | None = None) -> Layout:
    """The layout of a table. `called` is the activation (MW) that goes with a list of bids."""
    layout = tenders.recognise(table, options, called)
    if called is not None and not (layout and layout.lists_bids):
        raise InputError(f"{table.name} is not a list of bids, so `activation` has no use.")
    for provider in _PROVIDERS:
        layout = layout or provider(table, options)
    return layout or Layout("plain table", table)
