"""Changes to a power system: the sensitivities, and the rules of its market."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np
from pydantic import Field

from oemof_caes import journal
from oemof_caes.errors import InputError, suggest
from oemof_caes.power_system.system import Part, Port, PowerSystem, follows_weather
from oemof_caes.schema import NonNegative, Schema

PRICE_FLOOR = -500.0  # EUR/MWh at which power is dumped once units bid below zero


class Scale(Schema):
    """Sensitivities, as factors on the system that was read: 1.25 is 25 % more."""

    co2_price: NonNegative = 1.0
    """Factor on the CO2 price."""
    fuel_prices: NonNegative | dict[str, NonNegative] = 1.0
    """Factor on fuel prices without their CO2 cost: one for all, or such as `{gas: 1.5}`."""
    load: NonNegative | dict[str, NonNegative] = 1.0
    """Factor on the load: one for all countries, or by country, such as `{DE: 1.25}`."""
    renewables: NonNegative | dict[str, NonNegative] = 1.0
    """Factor on wind and solar capacity: one for all countries, or by country."""
    lines: NonNegative | dict[str, NonNegative] = 1.0
    """Factor on line capacity both ways: one for all, or by border, such as `{DE-NO: 1.25}`."""
    capacity: dict[str, NonNegative | dict[str, NonNegative]] = Field(default_factory=dict)
    """Factors by technology: `{battery: 2}` in all countries, `{DE: {battery: 2}}` in one."""

    def capacities(self, countries: Iterable[str]) -> Iterator[tuple[str, str | None, str, float]]:
        """The key, the country if there is one, the technology and the factor of each entry."""
        for name, given in self.capacity.items():
            key = f"scale.capacity.{name}"
            if not isinstance(given, Mapping):
                yield key, None, name, given
            elif name in countries:
                yield from ((f"{key}.{kind}", name, kind, given[kind]) for kind in given)
            else:
                raise InputError(f"{key}: there is no such country. {suggest(name, countries)}")


def is_kind_of(technology: str, name: str) -> bool:
    """Whether `name` is the technology's; `wind` stands for `wind_onshore` as well."""
    return technology == name or (name == "wind" and technology.startswith("wind_"))


def scaled(system: PowerSystem, scale: Scale) -> PowerSystem:
    """The system with the sensitivities applied."""
    if scale.co2_price != 1:
        price = _known_co2_price(system, "scale.co2_price")
        if not price:
            journal.warn("scale.co2_price has no effect, because the CO2 price is zero.")
        system = replace(system, co2_price=scale.co2_price * price)
    if scale.fuel_prices != 1:
        _known_co2_price(system, "scale.fuel_prices")
        burning = {p: [p.technology] for p in system.parts if np.any(p.fuel_cost)}
        dearer = _factors("fuel_prices", scale.fuel_prices, burning) if burning else {}
        system = system.changing(lambda p: replace(p, fuel_cost=p.fuel_cost * dearer.get(p, 1.0)))
    renewables = [unit for unit in system.with_role("unit") if follows_weather(unit.technology)]
    factors = (
        _factors("load", scale.load, {p: [p.country] for p in system.with_role("load")})
        | _factors("renewables", scale.renewables, {p: [p.country] for p in renewables})
        | _factors("lines", scale.lines, {p: _borders(system, p) for p in system.with_role("line")})
    )
    plants = list(system.with_role("unit", "store"))
    for key, country, kind, factor in scale.capacities({plant.country for plant in plants}):
        there = [plant for plant in plants if country in (None, plant.country)]
        if not (chosen := [plant for plant in there if is_kind_of(plant.technology, kind)]):
            known = sorted({plant.technology for plant in there})
            raise InputError(f"{key}: there is no such technology. {suggest(kind, known)}")
        factors |= {plant: factor * factors.get(plant, 1.0) for plant in chosen}
    return system.changing(lambda part: _resized(part, factors[part]) if part in factors else part)


def with_co2_price(system: PowerSystem, price: float) -> PowerSystem:
    """The system with another CO2 price, EUR/t."""
    _known_co2_price(system, "co2_price")
    return replace(system, co2_price=price)


def with_co2_cap(system: PowerSystem, cap: float) -> PowerSystem:
    """The system with a limit on its emissions, t over the horizon."""
    if not any(part.emission_factor for part in system.parts):
        raise InputError("co2_cap limits nothing, because no unit has an emission factor.")
    return replace(system, co2_cap=cap)


def with_value_of_lost_load(system: PowerSystem, value: float) -> PowerSystem:
    """The system with a shortage source at `value` EUR/MWh in every zone."""
    shortages = [
        Part(f"{zone}_shortage", "shortage", country=zone, outputs=(Port(bus, cost=value),))
        for zone, bus in system.zones.items()
    ]
    others = [part for part in system.parts if part.role != "shortage"]
    return replace(system, parts=(*others, *shortages))


def with_negative_bids(system: PowerSystem, bids: float | Mapping[str, float]) -> PowerSystem:
    """The system with units that keep running until the price falls to their bid, EUR/MWh.

    One number is the bid of wind and solar power. All must-run units can then be curtailed, the
    others at their own cost, and dumping power is no longer free.
    """
    technologies = sorted({unit.technology for unit in system.with_role("unit")})
    if not isinstance(bids, Mapping):
        bids = {name: bids for name in technologies if follows_weather(name)}
        if not bids:
            raise InputError(
                "negative_bids: the system has no wind or solar unit. Give the bids by "
                f"technology: {', '.join(technologies)}."
            )
    for name in bids.keys() - technologies:
        raise InputError(f"negative_bids: no unit is '{name}'. {suggest(name, technologies)}")

    def bidding(part: Part) -> Part:
        if part.role != "unit":
            return part
        outputs = tuple(
            port if port.fix is None else replace(port, fix=None, minimum=0.0, maximum=port.fix)
            for port in part.outputs
        )
        return replace(part, outputs=outputs, bid=bids.get(part.technology, 0.0))

    return with_price_floor(system.changing(bidding))


def with_price_floor(system: PowerSystem) -> PowerSystem:
    """Where a unit offers below zero, a free sink would hide that: it gets the floor price."""
    if all(np.min(u.outputs[0].cost + u.bid) >= 0 for u in system.with_role("unit")):
        return system
    return system.changing(lambda p: replace(p, bid=-PRICE_FLOOR) if p.role == "excess" else p)


def without_power_flow(system: PowerSystem) -> PowerSystem:
    """The system with lines whose flow is chosen freely."""
    return system.changing(lambda part: replace(part, circuit=None))


def _known_co2_price(system: PowerSystem, key: str) -> float:
    if system.co2_price is None:
        raise InputError(
            f"{key} needs the fuel costs split into fuel and CO2. Give the CO2 price that they "
            "include as renpass.included_co2_price (0 if they include none)."
        )
    return system.co2_price


def _borders(system: PowerSystem, line: Part) -> list[str]:
    a, b = sorted(str(system.zone_of(port)) for port in line.inputs + line.outputs)
    return [f"{a}-{b}", f"{b}-{a}"]


def _factors(
    key: str, given: float | Mapping[str, float], names: Mapping[Part, list[str]]
) -> dict[Part, float]:
    """The factor of each part, where `names` lists what the part may be called in a scenario."""
    if not isinstance(given, Mapping):
        if given != 1 and not names:
            raise InputError(f"scale.{key}: the system has no {key}.")
        return dict.fromkeys(names, given)
    factors: dict[Part, float] = {}
    for name, factor in given.items():
        parts = [part for part, aliases in names.items() if name in aliases]
        if not parts:
            known = sorted({aliases[0] for aliases in names.values()})
            raise InputError(f"scale.{key}: '{name}' has no {key}. {suggest(name, known)}")
        if parts[0] in factors:
            raise InputError(f"scale.{key}: '{name}' is given twice; a factor acts both ways.")
        if not any(port.capacity != 0 for part in parts for port in part.outputs or part.inputs):
            journal.warn(f"scale.{key}.{name} has no effect, because that capacity is zero.")
        factors |= dict.fromkeys(parts, factor)
    return factors


def _resized(part: Part, factor: float) -> Part:
    def resize(ports: tuple[Port, ...]) -> tuple[Port, ...]:
        return tuple(
            port if port.capacity is None else replace(port, capacity=port.capacity * factor)
            for port in ports
        )

    levels = part.storage and replace(part.storage, capacity=part.storage.capacity * factor)
    return replace(part, inputs=resize(part.inputs), outputs=resize(part.outputs), storage=levels)
