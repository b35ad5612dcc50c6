"""An order book as a power system: each rising offer is cut into tranches of one price."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from oemof_caes.algebra.expression import Floats
from oemof_caes.power_system.fitted.book import PRICE_CAP, RisingOffer, StoreFleet
from oemof_caes.power_system.fitted.offers import order_book
from oemof_caes.power_system.fitted.parameters import OfferParameters
from oemof_caes.power_system.fitted.thermal import MUST_RUN_BID
from oemof_caes.power_system.fitted.year import SystemYear
from oemof_caes.power_system.parts import bus_of, load_part, slack_parts
from oemof_caes.power_system.system import Levels, Part, Port, PowerSystem
from oemof_caes.power_system.variants import with_price_floor

_FINENESS = 18.0  # tranches of an offer as large as the home load and as wide as its own price
_ABROAD = 0.5  # the neighbours' offers reach the home price only through the border
_SELDOM = 0.35  # offers below all must-run bids hardly ever set the price


def fitted_system(year: SystemYear, fit: OfferParameters) -> PowerSystem:
    """The year's offers as ordinary parts."""
    book, parts = order_book(year, fit), []
    for zone, load in book.loads.items():
        parts += [load_part(zone, zone, load.max(), load / (load.max() or 1.0))]
        parts += slack_parts(zone, PRICE_CAP)
    offers = [offer for offer in book.offers if np.max(offer.power) > 0]
    peaks: dict[tuple[str, str], float] = defaultdict(float)
    for offer in offers:
        peaks[offer.zone, offer.technology] += np.max(offer.power)
    zones = {zone.name: zone for zone in year.zones}
    numbers: Counter[tuple[str, str]] = Counter()
    for offer in offers:
        key = offer.zone, offer.technology
        # A technology's tranches share its installed capacity, so that results show that.
        size = np.max(offer.power) * (zones[offer.zone][offer.technology] / peaks[key] or 1.0)
        for part in _tranches(offer, float(size), _tranche_count(offer, year), book.co2_price):
            numbers[key] += 1
            parts.append(replace(part, label=f"{part.label}_{numbers[key]}"))
    system = PowerSystem(
        book.time,
        1.0,
        {zone: bus_of(zone) for zone in zones},
        (*parts, *map(_store, book.stores)),
        co2_price=float(book.co2_price.mean()),
        home_zone=year.zones[0].name,
        gas_cost=year.heat_cost("gas"),
    )
    return with_price_floor(system)


def _tranche_count(offer: RisingOffer, year: SystemYear) -> int:
    """A staircase errs least where its steps grow with the root of the area that it covers."""
    home, middle = year.zones[0], np.abs(offer.first + offer.last) / 2
    width = np.abs(offer.last - offer.first) / (middle + year.price_level)
    count = _FINENESS * np.sqrt(np.mean(offer.power * width) / home["load"])
    count *= 1.0 if home.name in (offer.zone, offer.origin) else _ABROAD
    count *= _SELDOM if np.max(offer.last) <= MUST_RUN_BID else 1.0
    return int(np.clip(np.round(count), 1, 8))


def _tranches(offer: RisingOffer, capacity: float, count: int, co2_price: Floats) -> Iterator[Part]:
    zone, technology, burnt = offer.zone, offer.technology, offer.cost
    port = Port(bus_of(zone), capacity / count, maximum=offer.power / capacity)
    label, counted, swing = f"{zone}_{technology}", burnt.fuel, 0.0
    if burnt.emissions:
        # A system has one CO2 price, so the day's distance from it is among the other costs.
        counted = counted + burnt.emissions * co2_price.mean()
        swing = burnt.emissions * (co2_price - co2_price.mean())
    for position in (np.arange(count) + 0.5) / count:
        price = offer.first + position * (offer.last - offer.first)
        if offer.buys:
            yield Part(label, "load", technology, zone, inputs=(replace(port, cost=-price),))
        elif offer.origin:
            sent = Port(bus_of(offer.origin))
            yield Part(label, "line", inputs=(sent,), outputs=(port,), bid=price)
        else:
            cost = swing if offer.transfer else price - counted
            yield Part(
                label,
                "unit",
                technology,
                zone,
                outputs=(replace(port, cost=cost),),
                fuel_cost=burnt.fuel,
                emission_factor=burnt.emissions,
                bid=price - counted - cost if offer.transfer else 0.0,
            )


def _store(fleet: StoreFleet) -> Part:
    one_way = fleet.round_trip**0.5
    charge = Port(bus_of(fleet.zone), fleet.power, efficiency=one_way)
    levels = Levels(fleet.energy / one_way, start_level=0.5)
    label, discharge = f"{fleet.zone}_{fleet.technology}", replace(charge, cost=fleet.cost)
    return Part(label, "store", fleet.technology, fleet.zone, (charge,), (discharge,), levels)
