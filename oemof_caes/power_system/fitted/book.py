"""An order book: the loads, offers and stores of every hour, and the power system it stands for."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from oemof_caes.algebra.expression import Floats
from oemof_caes.power_system.parts import bus_of, load_part, slack_parts
from oemof_caes.power_system.system import Levels, Part, Port, PowerSystem, Values

PRICE_CAP = 4000.0  # EUR/MWh, the highest price of the European day-ahead auction


@dataclass(frozen=True, eq=False)
class RunningCost:
    """What an MWh really costs, whatever is bid for it."""

    fuel: Values = 0.0  # EUR/MWh
    emissions: float = 0.0  # t CO2/MWh

    def total(self, co2_price: Values) -> Values:
        """EUR/MWh."""
        return self.fuel + self.emissions * co2_price + self.other


@dataclass(frozen=True, eq=False)
class Offer:
    """`power` MW at prices that run evenly from `first` to `last` EUR/MWh."""

    zone: str
    technology: str
    power: Values
    first: Values
    last: Values
    cost: RunningCost = RunningCost()
    transfer: bool = False  # whether the price is only a bid, and no cost to the system
    buys: bool = False  # flexible demand, whose prices fall
    origin: str | None = None  # the zone from which a border delivers


@dataclass(frozen=True)
class StoreFleet:
    """All stores of one kind in a zone."""

    zone: str
    technology: str
    power: float  # MW, both ways
    energy: float  # MWh that it can deliver
    round_trip: float
    cost: float  # EUR per MWh delivered


@dataclass(frozen=True, eq=False)
class OrderBook:
    """Hourly series. The first zone of `loads` is the one whose prices were fitted."""

    time: pd.DatetimeIndex
    loads: Mapping[str, Floats]  # MW
    offers: list[Offer]
    stores: list[StoreFleet]
    co2_price: Floats  # EUR/t

    def pooled(self) -> list[Offer]:
        """The offers, with a zone's fuel-free bids at the same prices as one of no technology."""
        pools: dict[object, Offer] = {}
        for offer in self.offers:
            prices = [id(price) if np.ndim(price) else price for price in (offer.first, offer.last)]
            free = offer.transfer and not (offer.origin or offer.cost.emissions)
            key = (offer.zone, *prices) if free else offer
            if key in pools:
                offer = replace(offer, technology="", power=pools[key].power + offer.power)
            pools[key] = offer
        return list(pools.values())


def as_power_system(book: OrderBook, capacities: Mapping[tuple[str, str], float]) -> PowerSystem:
    """One part for each tranche. They share the MW installed of their zone and technology."""
    parts: list[Part] = []
    for zone, load in book.loads.items():
        parts += [load_part(zone, zone, load.max(), load / load.max())]
        parts += slack_parts(zone, PRICE_CAP)
    numbers: Counter[tuple[str, str]] = Counter()
    for offer in book.offers:
        for part in _tranches(offer, book.co2_price):
            numbers[offer.zone, offer.technology] += 1
            parts.append(replace(part, label=f"{part.label}_{numbers[offer.zone, offer.technology]}"))
    parts += map(_store, book.stores)
    zones = {zone: bus_of(zone) for zone in book.loads}
    return PowerSystem(book.time, 1.0, zones, tuple(parts), co2_price=float(book.co2_price.mean()))


def _tranches(offer: Offer, co2_price: Floats) -> Iterator[Part]:
    peak, cost = float(np.max(offer.power)), offer.cost
    if peak <= 0:
        return
    label = f"{offer.zone}_{offer.technology}"
    port = Port(bus_of(offer.zone), peak / offer.tranches, maximum=offer.power / peak)
    # The system has one CO2 price, so the day's distance from it is part of the other costs.
    other = cost.other + cost.emissions * (co2_price - co2_price.mean()) if cost.emissions else 0.0
    for position in (np.arange(offer.tranches) + 0.5) / offer.tranches:
        price = offer.first + position * (offer.last - offer.first)
        if offer.buys:
            yield Part(label, "load", offer.technology, offer.zone, inputs=(port,), bid=-price)
        elif offer.origin:
            yield Part(label, "line", inputs=(Port(bus_of(offer.origin)),), outputs=(port,), bid=price)
        else:
            yield Part(
                label,
                "unit",
                offer.technology,
                offer.zone,
                outputs=(replace(port, cost=other),),
                fuel_cost=cost.fuel,
                emission_factor=cost.emissions,
                bid=price - (cost.total(co2_price) if cost.emissions else cost.fuel),
            )


def _store(fleet: StoreFleet) -> Part:
    one_way = fleet.round_trip**0.5
    charge = Port(bus_of(fleet.zone), fleet.power, efficiency=one_way)
    levels = Levels(fleet.energy / one_way, start_level=0.5)
    label, discharge = f"{fleet.zone}_{fleet.technology}", replace(charge, cost=fleet.cost)
    return Part(label, "store", fleet.technology, fleet.zone, (charge,), (discharge,), levels)
