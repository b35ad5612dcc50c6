"""What every technology offers in every hour. The fit and the graph both read this book.

Markups sit on the last megawatts of the plants that run or start for a peak, so a store that
displaces those takes the markups out of the price.
"""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from oemof_caes.algebra.expression import Floats
from oemof_caes.power_system.fitted.book import PRICE_CAP, OrderBook, RisingOffer, StoreFleet
from oemof_caes.power_system.fitted.parameters import OfferParameters
from oemof_caes.power_system.fitted.thermal import (
    MUST_RUN_BID,
    expected_prices,
    plant_groups,
    start_markup,
    thermal_offers,
)
from oemof_caes.power_system.fitted.year import MONTH, SystemYear, ZoneYear, running_mean
from oemof_caes.power_system.variants import PRICE_FLOOR

_MARKET_VALUE = 0.8  # what wind and solar power expect to earn, over the price level
_LOWEST_SUPPORT = 0.4  # of the highest
_LOWEST_PREMIUM = 0.25  # likewise
_NEAR_ZERO = 2.0  # EUR/MWh around which unsupported plants stop
_NUCLEAR_WINTER, _NUCLEAR_SPRING, _RIVER_WINTER = 0.12, -0.056, -0.14  # measured, 2023 and 2024
_FLEXIBLE_NUCLEAR = 0.25  # of its output
_NUCLEAR_BID = 0.4  # of the price level; the most at which flexible reactors turn down
_WATER_ON_GAS = 0.2  # weight of gas power in the value of water; the rest is the month's price
_OPPORTUNITY_SPREAD = 0.25  # share of their mean by which water values and outer prices vary
_MOST_TRADE = 0.65  # of all borders' capacity at once; Germany's record is 19 of 29 GW
_LAST_BORDER = 80.0  # EUR/MWh of further price difference at which that is reached
_SCARCITY_STEPS = (0.0, 60.0, 240.0, 1000.0, PRICE_CAP)  # EUR/MWh above a started gas plant
_ELECTROLYSIS_BIDS = (0.9, 0.5)  # times the hydrogen price; electrolysers are 70 % efficient
_HEAT_BIDS = (2.0, 0.5)  # times the cost of gas: from heat pumps to boilers that fill a heat store
_HEAT_DEMAND, _HEAT_DEMAND_WINTER = 0.4, 0.25  # share of power to heat that finds a use
_TRADING_BATTERIES = {"battery": (0.9, 2.0), "home_battery": (0.5, 2.5)}  # share, hours
_SHIFTED_HOURS, _PUMPED_HOURS = 3.0, 7.0
_BATTERY_ROUND_TRIP, _PUMPED_ROUND_TRIP = 0.87, 0.76
_PUMPED_HURDLE = 0.08  # of the price level: the least that pumped storage wants to earn
_BATTERY_WEAR = 4.0  # EUR/MWh


def order_book(year: SystemYear, fit: OfferParameters) -> OrderBook:
    """The year's loads, offers and stores."""
    home, offers, groups, residuals = year.zones[0], [], [], []
    for zone in year.zones:
        cheap = [*_wind_and_solar(year, zone, fit), *_base_load(year, zone, fit)]
        groups.append(plant_groups(year, zone, fit))
        supply = sum(offer.power for offer in cheap) + _reservoirs(year, zone, fit)
        supply += sum(group.must_run for group in groups[-1])
        residuals.append(running_mean(zone.load - supply, 25))
        offers += cheap
    border = fit.border_availability * year.zones[-1]["border"]
    usual = [year.price_level] * len(groups)  # a zone without plants has no merit order
    prices = expected_prices(groups, residuals, border) if all(groups) else usual
    for zone, own, expected in zip(year.zones, groups, prices, strict=True):
        offers += thermal_offers(year, zone.name, own, expected, fit)
        offers += [*_scarcity(year, zone, fit), *_flexible_demand(year, zone)]
        if zone is not home:
            offers += [*_abroad(year, zone, expected, fit), *_borders(year, zone, fit)]
    stores = [store for zone in year.zones for store in _stores(year, zone, fit)]
    loads = {zone.name: zone.load for zone in year.zones}
    return OrderBook(year.seasons.time, loads, offers, stores, year.fuels["co2"])


def _wind_and_solar(
    year: SystemYear, zone: ZoneYear, fit: OfferParameters
) -> Iterator[RisingOffer]:
    """Supported plants run until the price eats their premium, which falls as prices rise."""
    short = fit.support_level - _MARKET_VALUE * running_mean(year.price_level, MONTH)
    premium = 10 * np.logaddexp(0, short / 10)  # `short` where it is positive, without a kink
    paid = (premium / ((1 - _LOWEST_SUPPORT) * fit.support_level)).clip(max=1)
    bids = -premium, -_LOWEST_PREMIUM * premium
    old = 1 - zone["merchant_share"]
    offer = partial(RisingOffer, zone.name, transfer=True)
    for technology, power in zone.feed_in.items():
        if technology == "wind":
            power = power + fit.wind_coupling * (zone.wind_in_step - power)
        if technology == "solar":
            inflexible = old * fit.inflexible_solar * power
            yield offer(technology, inflexible, PRICE_FLOOR, MUST_RUN_BID)
            power = power - inflexible
        supported = old * (1 - fit.unsupported_share) * paid * power
        yield offer(technology, supported, *bids)
        yield offer(technology, power - supported, -_NEAR_ZERO, _NEAR_ZERO)


def _base_load(year: SystemYear, zone: ZoneYear, fit: OfferParameters) -> Iterator[RisingOffer]:
    seasons = year.seasons
    nuclear = zone.mean_output("nuclear") * (seasons.day < (zone["nuclear_days"] or np.inf))
    nuclear *= 1 + _NUCLEAR_WINTER * seasons.deep_winter + _NUCLEAR_SPRING * seasons.spring
    flexible = _FLEXIBLE_NUCLEAR * nuclear
    yield RisingOffer(
        zone.name, "nuclear", flexible, 0.0, _NUCLEAR_BID * year.price_level, transfer=True
    )
    if zone is year.zones[0]:
        river, unlisted = 1 + _RIVER_WINTER * seasons.winter, fit.unlisted_supply
    else:
        melt = fit.snow_melt * (seasons.spring - seasons.winter / 2)
        river, unlisted = (1 - fit.reservoir_share + melt).clip(min=0), fit.neighbour_supply
    outputs = {
        "nuclear": nuclear - flexible,
        "hydro": zone.mean_output("hydro") * river,
        "biomass": zone.mean_output("biomass"),
        "other": zone.mean_output("waste") + unlisted * zone["load"],
    }
    for technology, power in outputs.items():
        yield RisingOffer(zone.name, technology, power, PRICE_FLOOR, MUST_RUN_BID, transfer=True)


def _reservoirs(year: SystemYear, zone: ZoneYear, fit: OfferParameters) -> float:
    """Their mean output, MW."""
    return 0.0 if zone is year.zones[0] else fit.reservoir_share * zone.mean_output("hydro")


def _abroad(
    year: SystemYear, zone: ZoneYear, expected: Floats, fit: OfferParameters
) -> Iterator[RisingOffer]:
    """The neighbours' reservoirs, and their trade with countries where gas sets the price."""
    gas = year.gas_power_cost
    spread = _OPPORTUNITY_SPREAD + fit.opportunity_spread / gas
    water = running_mean((1 - _WATER_ON_GAS) * expected + _WATER_ON_GAS * gas, MONTH)
    power = 2 * _reservoirs(year, zone, fit)
    yield RisingOffer(zone.name, "hydro", power, water * (1 - spread), water * (1 + spread))
    trade = fit.outer_trade * zone["load"]
    yield RisingOffer(zone.name, "outer_import", trade, gas, gas * (1 + spread))
    yield RisingOffer(zone.name, "outer_export", trade, gas, gas * (1 - spread), buys=True)


def _borders(year: SystemYear, zone: ZoneYear, fit: OfferParameters) -> Iterator[RisingOffer]:
    """One border after another fills, as the prices on both sides move apart."""
    home, spread = year.zones[0].name, fit.border_spread * year.price_level
    first, last = fit.border_availability, _MOST_TRADE - fit.border_availability
    for target, origin in ((home, zone.name), (zone.name, home)):
        offer = partial(RisingOffer, target, "net_import", origin=origin, transfer=True)
        yield offer(first * zone["border"], 0.0, spread)
        yield offer(last * zone["border"], spread, spread + _LAST_BORDER)


def _scarcity(year: SystemYear, zone: ZoneYear, fit: OfferParameters) -> Iterator[RisingOffer]:
    """Oil, emergency generators and consumers who give way, in ever dearer steps."""
    start = year.gas_power_cost + start_markup(year, fit)
    prices = [np.minimum(start + step, PRICE_CAP) for step in _SCARCITY_STEPS]
    for first, last in pairwise(prices):
        yield RisingOffer(zone.name, "peak_reserve", fit.scarcity_share * zone["load"], first, last)


def _flexible_demand(year: SystemYear, zone: ZoneYear) -> Iterator[RisingOffer]:
    if power := zone["electrolysis"]:
        first, last = (share * year.fuels["hydrogen"] for share in _ELECTROLYSIS_BIDS)
        yield RisingOffer(zone.name, "electrolysis", power, first, last, buys=True)
    if power := zone["power_to_heat"]:
        first, last = (share * year.heat_cost("gas") for share in _HEAT_BIDS)
        used = _HEAT_DEMAND + _HEAT_DEMAND_WINTER * year.seasons.winter
        yield RisingOffer(zone.name, "power_to_heat", power * used, first, last, buys=True)


def _stores(year: SystemYear, zone: ZoneYear, fit: OfferParameters) -> Iterator[StoreFleet]:
    if power := fit.pumped_availability * zone["pumped_storage"]:
        energy, cost = _PUMPED_HOURS * power, _PUMPED_HURDLE * year.price_level.mean()
        yield StoreFleet(zone.name, "pumped_storage", power, energy, _PUMPED_ROUND_TRIP, cost)
    # One fleet for all short stores: each one more makes the programme much slower.
    short = [(share * zone[name], hours) for name, (share, hours) in _TRADING_BATTERIES.items()]
    short.append((zone["load_shifting"], _SHIFTED_HOURS))
    if power := sum(power for power, _ in short):
        energy = sum(power * hours for power, hours in short)
        yield StoreFleet(zone.name, "battery", power, energy, _BATTERY_ROUND_TRIP, _BATTERY_WEAR)
