"""The nodes that put any store's design on a bus."""

from collections.abc import Hashable
from typing import Unpack

from oemof import solph
from oemof.network import Node

from oemof_caes.algebra.expression import TimeSeries
from oemof_caes.components.storage.base import StorageOptions
from oemof_caes.components.storage.compressed_air import CompressedAirStorage
from oemof_caes.components.storage.designs import CompressedAirDesign, StorageDesign
from oemof_caes.components.storage.store import Store


def store_with_fuel(
    label: Hashable,
    design: StorageDesign,
    *,
    bus: solph.Bus,
    fuel_price: TimeSeries = 0.0,
    supply_label: str = "fuel supply",
    fuel_bus_label: str = "fuel",
    **options: Unpack[StorageOptions],
) -> list[Node]:
    """The design's store; then, if it burns fuel, a source at `fuel_price` EUR/MWh and its bus."""
    if not isinstance(design, CompressedAirDesign):
        return [Store(label, bus=bus, design=design, **options)]
    if not design.burns_fuel:
        return [CompressedAirStorage(label, bus=bus, design=design, **options)]
    fuel = solph.Bus(fuel_bus_label)
    store = CompressedAirStorage(label, bus=bus, design=design, fuel_bus=fuel, **options)
    supply = {fuel: solph.Flow(variable_costs=fuel_price)}
    return [store, solph.components.Source(supply_label, outputs=supply), fuel]
