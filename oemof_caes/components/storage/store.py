"""Batteries, flow batteries and simple pumped storage."""

from oemof_caes.components.storage.base import Storage
from oemof_caes.components.storage.designs import StoreDesign


class Store(Storage):
    """A store with constant efficiencies, whose level is MWh inside the store.

    Unlike solph's GenericStorage it knows exclusive modes, minimum loads and times, starts, ramps
    and a cycle limit, and it can serve a `ReserveMarket`. The arguments are those of `Storage`:
    `label`, `bus`, `design`, `rules`, `purchase_charges`, `initial_level`, `min_final_level` and
    `final_value`.
    """

    design_type = StoreDesign
