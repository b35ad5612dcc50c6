"""A power system as plain data: what every reader gives and what becomes a solph graph.

Unlike solph's nodes, these records can be copied with a change, hashed and sent to a worker.
"""

import hashlib
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Literal, TypeAlias, TypeVar

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.errors import InputError, suggest

Values: TypeAlias = float | np.ndarray  # one number, or one for each step
Role = Literal["unit", "load", "store", "line", "shortage", "excess", "fuel", "other"]
Record = TypeVar("Record", "Part", "Port", "Levels")

GAS_EMISSIONS = 0.20124  # t CO2 per MWh of natural gas

_WEATHER_DRIVEN = {"wind", "solar", "pv"}
_RENEWABLE = _WEATHER_DRIVEN | {"hydro", "river", "biomass", "biogas", "geothermal"}


def follows_weather(technology: str) -> bool:
    """Whether a name such as `wind_offshore` or `Rooftop PV` means wind or solar power."""
    return bool(_WEATHER_DRIVEN & _words(technology))


def is_renewable(technology: str) -> bool:
    """Whether a technology's name means wind, solar, hydro, biomass or geothermal power."""
    words = _words(technology)
    return bool(_RENEWABLE & words) and not words & {"pumped", "storage"}


def _words(name: str) -> set[str]:
    return set(re.findall("[a-z]+", name.lower()))


@dataclass(frozen=True, eq=False)
class Port:
    """The flow between a part and a bus. Bounds and ramps are shares of `capacity` (MW)."""

    bus: str
    capacity: float | None = None
    minimum: Values = 0.0
    maximum: Values = 1.0
    fix: Values | None = None
    cost: Values = 0.0  # EUR/MWh, besides fuel and CO2
    efficiency: Values = 1.0
    min_full_load_hours: float | None = None  # over the horizon
    max_full_load_hours: float | None = None
    ramp_up: Values | None = None  # per step
    ramp_down: Values | None = None

    @property
    def available(self) -> Values:
        """The highest flow in MW."""
        if self.capacity is None:
            return np.inf
        return self.capacity * (self.maximum if self.fix is None else self.fix)


@dataclass(frozen=True, eq=False)
class Levels:
    """The energy side of a store, which ends as it starts. Levels are shares of `capacity`."""

    capacity: float  # MWh
    start_level: float | None = None
    loss_rate: Values = 0.0  # per hour
    min_level: Values = 0.0  # at the end of each step
    max_level: Values = 1.0


@dataclass(frozen=True)
class Circuit:
    """Makes a line, with the one that leads back, an AC line under power flow."""

    backward: str  # the other line's label
    reactance: float


@dataclass(frozen=True)
class Expansion:
    """Lets the dispatch add to a part's output. The rest of the part grows in proportion."""

    annual_cost: float  # EUR per MW added and year
    limit: float = np.inf  # MW that may be added
    input_share: float = 1.0  # MW of a store's input per MW added
    hours: float = 0.0  # MWh of a store's level per MW added
    twin: str = ""  # the line that leads back, which pays for both and gets the same addition
    built: float | None = None  # MW, once that is settled; the ports then include them


@dataclass(frozen=True, eq=False)
class Part:
    """A node other than a bus. Fuel cost, emissions and bid count per MWh of its main flow."""

    label: str
    role: Role
    technology: str = ""
    country: str = ""  # differs from the zone where several countries share one price
    inputs: tuple[Port, ...] = ()
    outputs: tuple[Port, ...] = ()
    storage: Levels | None = None
    fuel_cost: Values = 0.0  # EUR/MWh
    emission_factor: float = 0.0  # t CO2/MWh
    bid: Values = 0.0  # EUR/MWh; shifts the offer, but is no cost to the system
    circuit: Circuit | None = None
    expansion: Expansion | None = None

    @property
    def expandable(self) -> bool:
        """Whether its size is still open."""
        return self.expansion is not None and self.expansion.built is None

    @property
    def main_flow(self) -> tuple[str, str]:
        """The labels at both ends of its first output, or of the input of a sink."""
        if self.outputs:
            return self.label, self.outputs[0].bus
        return self.inputs[0].bus, self.label


@dataclass(frozen=True, eq=False)
class PowerSystem:
    """Zones, their units, loads and stores, and the lines between them, over equal steps."""

    time: pd.DatetimeIndex  # the start of each step
    step_hours: float
    zones: Mapping[str, str]  # name -> label of its electricity bus
    parts: tuple[Part, ...]
    co2_price: float | None = 0.0  # EUR/t; None where an unknown one is part of the fuel costs
    co2_cap: float | None = None  # t over the horizon
    unbalanced_buses: tuple[str, ...] = ()
    gas_cost: np.ndarray | None = None  # EUR per MWh of gas with CO2, where it is known by step
    home_zone: str | None = None  # the zone that the system was made for, if any

    @property
    def hours(self) -> float:
        """The length of the horizon."""
        return len(self.time) * self.step_hours

    def with_role(self, *roles: Role) -> Iterator[Part]:
        """The parts that have one of these roles."""
        return (part for part in self.parts if part.role in roles)

    def zone_of(self, port: Port) -> str | None:
        """The zone that a port connects to; None for a fuel or heat bus."""
        return next((zone for zone, bus in self.zones.items() if bus == port.bus), None)

    def check_zone(self, zone: str) -> None:
        """Refuse a name that is no zone of this system."""
        if zone not in self.zones:
            raise InputError(f"The system has no zone '{zone}'. {suggest(zone, self.zones)}")

    def chosen_zone(self, name: str | None) -> str:
        """The zone of that name, in any case; else the home zone, or that with the most load."""
        name = name or self.home_zone
        zone = name or max(self.zones, key=lambda zone: self.demand(zone).sum())
        if zone not in self.zones:
            zone = next((own for own in self.zones if own.casefold() == zone.casefold()), zone)
        self.check_zone(zone)
        if name is None and len(self.zones) > 1:
            journal.assume(f"No zone is named, so {zone} is studied, which has the most load.")
        return zone

    def offered(self, zone: str) -> pd.DataFrame:
        """The MW that the zone's units could deliver, one column per technology."""
        self.check_zone(zone)
        columns: dict[str, Values] = {}
        for unit in self.with_role("unit"):
            for port in unit.outputs:
                if port.bus == self.zones[zone] and port.capacity != 0:
                    columns[unit.technology] = columns.get(unit.technology, 0.0) + port.available
        return pd.DataFrame(columns, self.time)

    def demand(self, zone: str) -> pd.Series:
        """The zone's fixed load, MW."""
        self.check_zone(zone)
        ports = [load.inputs[0] for load in self.with_role("load")]
        fixed = [p.available for p in ports if p.bus == self.zones[zone] and p.fix is not None]
        return pd.Series(sum(fixed, 0.0), self.time, name="load")

    def gas_price(self) -> Values | None:
        """EUR per MWh of gas with CO2. A unit's emissions tell how much gas it burns."""
        if self.gas_cost is not None:
            return self.gas_cost
        for part in self.parts:
            if part.technology == "gas" and part.emission_factor and np.any(part.fuel_cost):
                per_tonne = np.mean(part.fuel_cost) / part.emission_factor + (self.co2_price or 0.0)
                return float(per_tonne * GAS_EMISSIONS)
        return None

    def changing(self, change: Callable[[Part], Part]) -> "PowerSystem":
        """A copy with `change` applied to every part."""
        return replace(self, parts=tuple(change(part) for part in self.parts))

    def steps(self, first: int, stop: int) -> "PowerSystem":
        """A stretch of the horizon. Limits on total energy and CO2 shrink in proportion."""
        window = slice(first, stop)
        time = self.time[window]
        share = len(time) / len(self.time)

        def cut(record: Record) -> Record:
            changes: dict = {}
            for name, value in vars(record).items():
                if isinstance(value, np.ndarray):
                    changes[name] = value[window]
                elif isinstance(value, tuple):
                    changes[name] = tuple(map(cut, value))
                elif isinstance(value, Levels):
                    changes[name] = cut(value)
                elif name.endswith("full_load_hours") and value is not None:
                    changes[name] = value * share
            return replace(record, **changes)

        cap = None if self.co2_cap is None else self.co2_cap * share
        gas = None if self.gas_cost is None else self.gas_cost[window]
        return replace(self.changing(cut), time=time, co2_cap=cap, gas_cost=gas)

    def fingerprint(self) -> str:
        """A checksum of everything that affects the dispatch, wherever it was read from."""
        digest = hashlib.sha256()
        for piece in _pieces(self):
            digest.update(piece + b"\0")
        return digest.hexdigest()


def _pieces(value: object) -> Iterator[bytes]:
    if is_dataclass(value):
        for item in fields(value):
            # Defaults are left out, so that a new optional field keeps old checksums valid.
            content = getattr(value, item.name)
            if not (isinstance(content, float | str | None) and content == item.default):
                yield item.name.encode()
                yield from _pieces(content)
    elif isinstance(value, pd.DatetimeIndex):
        yield value.as_unit("s").asi8.tobytes()
    elif isinstance(value, np.ndarray | float | int):
        yield np.asarray(value, dtype="<f8").tobytes()
    elif isinstance(value, tuple):
        for item in value:
            yield from _pieces(item)
    else:
        yield repr(value).encode()
