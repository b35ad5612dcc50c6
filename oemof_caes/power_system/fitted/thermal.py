"""The offers of coal, gas and hydrogen plants.

A share of each fleet is started or stopped for the whole day, by the price that the day's mean
residual load leads it to expect. Plants that run then bid below their cost to avoid a stop, and
idle ones add the cost of a start. That steepens the supply within the day.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from oemof_caes.algebra.expression import Floats
from oemof_caes.power_system.fitted.book import RisingOffer, RunningCost
from oemof_caes.power_system.fitted.parameters import OfferParameters
from oemof_caes.power_system.fitted.year import EMISSIONS, SystemYear, ZoneYear
from oemof_caes.power_system.system import Values

MUST_RUN_BID = -80.0  # EUR/MWh at which the last must-run plant stops

_BEST = {"lignite": 0.43, "hard_coal": 0.46, "combined": 0.60, "open": 0.42}  # efficiencies
_COAL_UPKEEP, _GAS_UPKEEP = 4.0, 2.0  # EUR/MWh
_COAL_TRANSPORT = 1.5  # EUR per MWh of fuel
_COMBINED_CYCLES = 0.7  # of gas and hydrogen plants; the rest are open cycles and boilers
_SUMMER_HEAT = 0.6  # of the must-run in midwinter
# Where coal and gas lie far apart, idle coal bids up and running gas down by this share of the gap.
_TOWARDS_RIVAL = 0.5
_DOUBT = 0.05  # of the price level: how far the expected price may be off
_KNOT = 6  # hours between those in which the expected price is computed


@dataclass(frozen=True, eq=False)
class PlantGroup:
    """The plants of one kind in a zone."""

    technology: str
    power: Floats  # MW that follow prices
    must_run: Floats  # MW
    best: Floats  # EUR/MWh of the most efficient plant
    worst: Floats
    cost: RunningCost
    peaking: bool  # whether they start for every run


def plant_groups(year: SystemYear, zone: ZoneYear, fit: OfferParameters) -> list[PlantGroup]:
    """The zone's fleets, as far as they are available."""
    home, summer = zone is year.zones[0], (1 - year.seasons.winter) / 2
    present = 1 - (fit.summer_outage if home else fit.neighbour_summer_outage) * summer
    present *= 1 - fit.weekend_outage * year.seasons.weekend
    heat = fit.heat_must_run * (1 - (1 - _SUMMER_HEAT) * summer)

    def group(name: str, kind: str, share: float, fuel: Values, must_run: Values) -> PlantGroup:
        coal = name == kind
        availability = fit.coal_availability if coal else fit.gas_availability
        power = (
            share * zone[name] * (availability if home else fit.neighbour_availability) * present
        )
        best, upkeep = _BEST[kind], _COAL_UPKEEP if coal else _GAS_UPKEEP
        worst = best * (1 - fit.efficiency_spread)
        bid = (1.0 if coal else fit.gas_price_share) * fuel + EMISSIONS[name] * year.fuels["co2"]
        cost = RunningCost(2 * fuel / (best + worst), 2 * EMISSIONS[name] / (best + worst))
        forced = power * must_run
        prices = bid / best + upkeep, bid / worst + 2 * upkeep
        return PlantGroup(name, power - forced, forced, *prices, cost, kind == "open")

    coal_price, combined = year.fuels["coal"] + _COAL_TRANSPORT, _COMBINED_CYCLES
    groups = []
    for name, fuel, must_run in (
        ("lignite", year.lignite_factor * fit.lignite_price, fit.lignite_must_run),
        ("hard_coal", coal_price, heat),
    ):
        if zone[name]:
            groups.append(group(name, name, 1.0, fuel, must_run))
    for name, must_run in (("gas", heat / combined), ("hydrogen", 0.0)):
        if zone[name]:
            fuel = year.fuels[name]
            groups.append(group(name, "combined", combined, fuel, must_run))
            groups.append(group(name, "open", 1 - combined, fuel, 0.0))
    return groups


def start_markup(year: SystemYear, fit: OfferParameters) -> Floats:
    """The most that an idle plant adds to its bid, EUR/MWh."""
    return fit.start_cost * np.exp(np.log(fit.brief_start_factor) * year.brevity)


def thermal_offers(
    year: SystemYear, zone: str, groups: list[PlantGroup], expected: Floats, fit: OfferParameters
) -> Iterator[RisingOffer]:
    """The offers of a zone's groups on days with this `expected` price."""
    markup, coal_cost = start_markup(year, fit), year.heat_cost("hard_coal") / _BEST["hard_coal"]
    committed = fit.commitment + (1 - fit.commitment) * fit.brief_commitment * np.abs(year.brevity)
    for group in groups:
        offer = partial(RisingOffer, zone, group.technology, cost=group.cost)
        best, worst = group.best, group.worst
        highest = worst + markup + _TOWARDS_RIVAL * np.maximum(year.gas_power_cost - worst, 0)
        if group.peaking:
            yield offer(group.power, best, highest)
            continue
        lowest = (best - _TOWARDS_RIVAL * np.maximum(best - coal_cost, 0)) * (1 - fit.stop_discount)
        doubt = (worst - best) / 2 + _DOUBT * year.price_level
        running = 0.5 + 0.5 * np.tanh((expected - (best + worst) / 2) / doubt)
        slow, last_running = committed * group.power, best + running * (worst - best)
        yield offer(group.must_run, MUST_RUN_BID, 0.0, transfer=True)
        yield offer(slow * running, lowest, last_running)
        yield offer(group.power - slow, best, worst)
        yield offer(slow * (1 - running), last_running, highest)


def expected_prices(
    groups: Sequence[list[PlantGroup]], residuals: Sequence[Floats], border: float
) -> list[Floats]:
    """Each zone's price if plants bid their costs for these residual loads, MW."""
    hours = np.arange(len(residuals[0]))
    stacks, wanted = [_Stack(own) for own in groups], [load[::_KNOT] for load in residuals]
    if len(groups) > 1 and border:
        common = _Stack(groups[0] + groups[1]).price(wanted[0] + wanted[1])
        export = border * np.tanh((stacks[0].supply(common) - wanted[0]) / border)
        wanted = [wanted[0] + export, wanted[1] - export]
    return [
        np.interp(hours, hours[::_KNOT], stack.price(load))
        for stack, load in zip(stacks, wanted, strict=True)
    ]


class _Stack:
    """The merit order of some groups at the knots."""

    _BRIDGE = 0.05  # of their power is spread over all prices, so that the order has no jumps
    _SURPLUS = 0.15  # of their power: the surplus at which the price reaches zero

    def __init__(self, groups: list[PlantGroup]) -> None:
        rows = [[g.power[::_KNOT], g.best[::_KNOT], g.worst[::_KNOT]] for g in groups]
        self.power, self.best, self.worst = np.array(rows).transpose(1, 0, 2)

    def supply(self, price: Floats) -> Floats:
        share = (price[..., None, :] - self.best) / (self.worst - self.best)
        return (self.power * share.clip(0, 1)).sum(axis=-2)

    def price(self, load: Floats) -> Floats:
        edges = np.sort(np.concatenate([self.best, self.worst]), axis=0)
        supply = self.supply(edges) + self._BRIDGE * self.power.sum(axis=0) * edges / edges[-1]
        reached = ((load - supply[:-1]) / (np.diff(supply, axis=0) + 1e-9)).clip(0, 1)
        surplus = ((supply[0] - load) / (self._SURPLUS * supply[-1])).clip(0, 1)
        return edges[0] * (1 - surplus) + (reached * np.diff(edges, axis=0)).sum(axis=0)
