"""Small graphs for the tests of rolling operation."""

import pandas as pd
from oemof import solph

from oemof_caes.components.markets.spot import SpotMarket
from oemof_caes.components.storage.designs import StoreDesign
from oemof_caes.components.storage.store import Store


def system(steps, start="2024-01-01", step="h"):
    time = pd.date_range(start, periods=steps + 1, freq=step, tz="Europe/Berlin")
    graph = solph.EnergySystem(timeindex=time, infer_last_interval=False)
    graph.add(bus := solph.Bus("power"))
    return graph, bus


def trader(prices, start="2024-01-01", operation=None, **design):
    """A lossless store of 10 MW and 20 MWh on a spot market. Returns the graph and the market."""
    graph, bus = system(len(prices), start)
    sizes = {"charge_power": 10, "discharge_power": 10, "duration": 2, "throughput_cost": 0.01}
    store = Store("store", bus=bus, design=StoreDesign(**sizes | design), **operation or {})
    graph.add(store, market := SpotMarket("spot", bus=bus, price=prices))
    return graph, market
