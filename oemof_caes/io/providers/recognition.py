"""Finding out who published a table."""

import pandas as pd

from oemof_caes.errors import InputError
from oemof_caes.io.options import SeriesOptions
from oemof_caes.io.providers import activation, entsoe, exchanges, open_data, smard, tenders
from oemof_caes.io.providers.layout import Layout
from oemof_caes.io.providers.reshaping import long_table, one_header
from oemof_caes.io.tables.input_table import InputTable

_PROVIDERS = (
    smard.recognise,
    entsoe.recognise,
    open_data.energy_charts,
    open_data.energinet,
    open_data.opsd,
    activation.netztransparenz,
    activation.regelleistung,
    activation.compilation,
    exchanges.epex,
    exchanges.nord_pool,
    exchanges.omie,
    exchanges.pse,
    exchanges.aemo,
    exchanges.ercot,
    exchanges.british,
)


def recognise(table: InputTable, options: SeriesOptions, called: pd.Series | None = None) -> Layout:
    """The layout of a table. `called` is the activation (MW) that goes with a list of bids."""
    layout = tenders.recognise(table, options, called)
    if called is not None and not (layout and layout.lists_bids):
        raise InputError(f"{table.name} is not a list of bids, so `activation` has no use.")
    layout = layout or open_data.renpass_sequences(table, options)
    joined = table if layout or options.step else one_header(table)
    for provider in _PROVIDERS:
        layout = layout or provider(joined, options)
    if not layout and not options.step and (long := long_table(joined)):
        return Layout("table of days by hours", long)
    return layout or Layout(
        "plain table" if joined is table else "table with two header rows", joined
    )
