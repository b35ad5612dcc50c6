"""A user's own power system, from tables of zones, units, stores, lines and series."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import TypeVar

import numpy as np
import pandas as pd
from pydantic import Field

from oemof_caes import journal
from oemof_caes.errors import InputError, suggest
from oemof_caes.io.series.reading import Reading
from oemof_caes.io.tables.table import InputTable
from oemof_caes.power_system.parts import bus_of, line_part, load_part, slack_parts
from oemof_caes.power_system.system import (
    Circuit,
    Expansion,
    Levels,
    Part,
    Port,
    PowerSystem,
    Values,
)
from oemof_caes.schema import Efficiency, NonNegative, Positive, Schema, Share

VALUE_OF_LOST_LOAD = 3000.0  # EUR/MWh, unless the scenario sets one
_RESERVED = ("time", "load", "stores", "net_import", "shortage", "dumped")  # columns of results

Row = TypeVar("Row", bound=Schema)


class ZoneRow(Schema):
    """A row of the table `zones`."""

    zone: str
    """Name of the price zone."""
    load: float | str = 0.0
    """MW, or the name of a series."""
    peak_load: NonNegative | None = None
    """MW to which the highest value of the load series is scaled."""


class UnitRow(Schema):
    """A row of the table `units`."""

    unit: str
    """Name of the unit."""
    zone: str
    """Where it feeds in."""
    technology: str | None = None
    """Groups units in the results; by default the unit's name."""
    capacity: NonNegative
    """MW."""
    availability: float | str = 1.0
    """Share of the capacity that can run, or the name of a series."""
    min_load: float | str = 0.0
    """Share of the available power that must run in every step, or the name of a series."""
    efficiency: Efficiency = 1.0
    """MWh of electricity per MWh of fuel."""
    fuel_price: float | str = 0.0
    """EUR per MWh of fuel without CO2, or the name of a series."""
    emission_factor: NonNegative = 0.0
    """t CO2 per MWh of fuel."""
    variable_cost: float | str = 0.0
    """Other cost, EUR per MWh of electricity, or the name of a series."""
    min_full_load_hours: NonNegative | None = None
    """Least output in 8760 hours; a shorter horizon gets its share."""
    max_full_load_hours: NonNegative | None = None
    """Most output in 8760 hours, such as the inflow of a reservoir."""
    expansion_cost: NonNegative | None = None
    """EUR a year for each MW added. With it, the run chooses how much to add."""
    max_expansion: NonNegative | None = None
    """MW that may be added; by default any."""


class StoreRow(Schema):
    """A row of the table `stores`."""

    store: str
    """Name of the store."""
    zone: str
    """Where it is connected."""
    charge_power: NonNegative
    """MW."""
    discharge_power: NonNegative
    """MW."""
    duration: NonNegative
    """Hours it takes to empty the full store."""
    charge_efficiency: Efficiency = 1.0
    """MWh stored per MWh drawn."""
    discharge_efficiency: Efficiency = 1.0
    """MWh delivered per MWh taken from the store."""
    loss_rate: float = Field(0.0, ge=0, lt=1)
    """Share of the level lost per hour."""
    variable_cost: NonNegative = 0.0
    """EUR per MWh discharged."""
    initial_level: Share | None = None
    """Share of the full level at the start and the end; by default the best one."""
    expansion_cost: NonNegative | None = None
    """EUR a year for each MW of discharge power added; the rest grows in proportion."""
    max_expansion: NonNegative | None = None
    """MW that may be added; by default any."""


class LineRow(Schema):
    """A row of the table `lines`."""

    start: str = Field(alias="from")
    """A zone."""
    end: str = Field(alias="to")
    """Another zone."""
    capacity: NonNegative
    """MW that can be delivered to the second zone."""
    reverse_capacity: NonNegative | None = None
    """MW that can be delivered to the first zone; by default the same."""
    efficiency: Efficiency = 1.0
    """MWh delivered per MWh sent."""
    reactance: Positive | None = None
    """Makes it an AC line under power flow; in any unit that all lines share."""
    expansion_cost: NonNegative | None = None
    """EUR a year for each MW added both ways. With it, the run chooses how much to add."""
    max_expansion: NonNegative | None = None
    """MW that may be added; by default any."""


@dataclass(frozen=True)
class _Context:
    """What the cells of a row can refer to."""

    zones: list[str]
    series: Callable[[str], pd.Series]
    hours: float

    def zone(self, name: str, where: str) -> str:
        """A zone as the table of zones spells it."""
        alike = [zone for zone in self.zones if zone.casefold() == name.casefold()]
        if name not in alike and len(alike) != 1:
            raise InputError(f"{where}: there is no zone '{name}'. {suggest(name, self.zones)}")
        return name if name in alike else alike[0]

    def values(
        self, row: Schema, name: str, where: str, limits: tuple[float, float] = (-np.inf, np.inf)
    ) -> Values:
        """A cell's number, or the series that it names."""
        cell = getattr(row, name)
        values = cell
        if isinstance(cell, str):
            try:
                values = self.series(cell).to_numpy(dtype=float)
            except InputError as error:
                raise InputError(f"{where}: the {name} is '{cell[:60]}'. {error}") from None
        outside = (np.ravel(values) < limits[0]) | (np.ravel(values) > limits[1])
        if outside.any():
            step = int(outside.argmax())
            at = f" in '{cell}' at {self.series(cell).index[step]}" if isinstance(cell, str) else ""
            rule = "lie between 0 and 1" if limits[1] == 1 else "not be negative"
            raise InputError(
                f"{where}: the {name} is {np.ravel(values)[step]:g}{at}, but must {rule}."
            )
        return values


def own_system(tables: Mapping[str, InputTable], series: Reading) -> PowerSystem:
    """Assemble the tables `zones`, `units` and, if given, `stores` and `lines`."""
    time = _time(series)
    step_hours = _step_hours(time)
    zones = [row.zone for row in tables["zones"].records(ZoneRow)]
    if not zones or "time" in zones:
        raise InputError(f"{tables['zones'].name} must list at least one zone, none named 'time'.")
    if not len(tables["units"]):
        raise InputError(f"{tables['units'].name} lists no unit.")
    context = _Context(zones, cache(series.series), len(time) * step_hours)
    labels: dict[str, str] = {bus_of(zone): "the bus of a zone" for zone in zones}
    labels |= dict.fromkeys(("co2_cap", "power_flow"), "the model")
    parts: list[Part] = []

    def add(name: str, schema: type[Row], build: Callable[..., Iterator[Part]]) -> None:
        for number, row in enumerate(tables[name].records(schema) if name in tables else []):
            where = tables[name].where(number)
            for part in build(row, context, where):
                if labels.setdefault(part.label, where) != where:
                    raise InputError(
                        f"{where}: the name '{part.label}' is taken by {labels[part.label]}."
                    )
                parts.append(part)

    add("zones", ZoneRow, _zone)
    add("units", UnitRow, _unit)
    add("stores", StoreRow, _store)
    add("lines", LineRow, partial(_line, parallel=Counter()))
    buses = {zone: bus_of(zone) for zone in zones}
    system = PowerSystem(time, step_hours, buses, tuple(parts))
    linked = {p.bus for part in system.with_role("unit", "line") for p in part.outputs}
    for zone in (zone for zone, bus in buses.items() if bus not in linked):
        journal.warn(f"The zone {zone} has no unit and no line, so none of its load is served.")
    return system


def _time(series: Reading) -> pd.DatetimeIndex:
    """The steps of the first complete column: a gap in one that is not used does no harm."""
    problems = []
    for column in series.columns.values:
        try:
            with journal.muted():
                return series.series(column).index.rename("time")
        except InputError as error:
            problems.append(error)
    raise problems[0] if problems else InputError(f"{series.table.name} has no column of numbers.")


def _step_hours(time: pd.DatetimeIndex) -> float:
    if len(time) < 2:
        raise InputError("The series need at least two time steps.")
    steps = time[1:] - time[:-1]
    if len(uneven := np.flatnonzero(steps != steps[0])):
        raise InputError(
            f"The series must have equal steps, but {time[uneven[0] + 1]} follows "
            f"{time[uneven[0]]}. Resample them to one step length."
        )
    return steps[0] / pd.Timedelta(hours=1)


def _zone(row: ZoneRow, context: _Context, where: str) -> Iterator[Part]:
    load = context.values(row, "load", where, (0, np.inf))
    highest = float(np.max(load))
    if row.peak_load and not highest:
        raise InputError(f"{where}: peak_load scales the load, which is zero. Give a load.")
    peak = highest if row.peak_load is None else row.peak_load
    yield load_part(row.zone, row.zone, peak, load / (highest or 1.0))
    yield from slack_parts(row.zone, VALUE_OF_LOST_LOAD)


def _unit(row: UnitRow, context: _Context, where: str) -> Iterator[Part]:
    technology, zone = row.technology or row.unit, context.zone(row.zone, where)
    if technology in _RESERVED:
        raise InputError(f"{where}: the results use '{technology}'. Choose another technology.")
    availability = context.values(row, "availability", where, (0, 1))
    minimum = availability * context.values(row, "min_load", where, (0, 1))
    least, most = row.min_full_load_hours, row.max_full_load_hours
    low = max(least or 0, 8760 * float(np.mean(minimum)))
    high = min(np.inf if most is None else most, 8760 * float(np.mean(availability)))
    if low > high + 1e-6:
        raise InputError(
            f"{where}: '{row.unit}' must run {low:,.0f} full-load hours a year, but can run only "
            f"{high:,.0f}. Check its availability, min_load and full-load hours."
        )
    port = Port(
        bus_of(zone),
        row.capacity,
        minimum=minimum,
        maximum=availability,
        cost=context.values(row, "variable_cost", where),
        min_full_load_hours=None if least is None else least * context.hours / 8760,
        max_full_load_hours=None if most is None else most * context.hours / 8760,
    )
    yield Part(
        row.unit,
        "unit",
        technology,
        zone,
        outputs=(port,),
        fuel_cost=context.values(row, "fuel_price", where) / row.efficiency,
        emission_factor=row.emission_factor / row.efficiency,
        expansion=_expansion(row, where),
    )


def _store(row: StoreRow, context: _Context, where: str) -> Iterator[Part]:
    bus = bus_of(zone := context.zone(row.zone, where))
    charge = Port(bus, row.charge_power, efficiency=row.charge_efficiency)
    discharge = Port(
        bus, row.discharge_power, cost=row.variable_cost, efficiency=row.discharge_efficiency
    )
    capacity = row.discharge_power * row.duration / row.discharge_efficiency
    storage = Levels(capacity, row.initial_level, row.loss_rate)
    if plan := _expansion(row, where):
        if not row.duration or bool(row.charge_power) != bool(row.discharge_power):
            raise InputError(
                f"{where}: '{row.store}' grows in proportion, so it needs a duration above 0, and "
                "both powers above 0, or both 0 for a new store that charges as it discharges."
            )
        share = row.charge_power / row.discharge_power if row.discharge_power else 1.0
        plan = replace(plan, input_share=share, hours=row.duration / row.discharge_efficiency)
    ports = (charge,), (discharge,)
    yield Part(row.store, "store", row.store, zone, *ports, storage, expansion=plan)


def _line(
    row: LineRow, context: _Context, where: str, parallel: Counter[frozenset[str]]
) -> Iterator[Part]:
    start, end = context.zone(row.start, where), context.zone(row.end, where)
    if start == end:
        raise InputError(f"{where}: a line must join two different zones.")
    if row.reactance and row.efficiency != 1:
        raise InputError(
            f"{where}: linear power flow has no losses. Leave out the efficiency or the reactance."
        )
    parallel[border := frozenset((start, end))] += 1
    there = f"{start} to {end}, line {parallel[border]}"
    back = f"{end} to {start}, line {parallel[border]}"
    reverse = row.capacity if row.reverse_capacity is None else row.reverse_capacity
    forward = line_part(there, start, end, row.capacity, row.efficiency)
    circuit, plan = Circuit(back, row.reactance) if row.reactance else None, _expansion(row, where)
    yield replace(forward, circuit=circuit, expansion=plan)
    backward = line_part(back, end, start, reverse, row.efficiency)
    yield replace(backward, expansion=plan and replace(plan, annual_cost=0.0, twin=there))


def _expansion(row: UnitRow | StoreRow | LineRow, where: str) -> Expansion | None:
    if row.expansion_cost is not None:
        return Expansion(
            row.expansion_cost, np.inf if row.max_expansion is None else row.max_expansion
        )
    if row.max_expansion:
        raise InputError(
            f"{where}: max_expansion needs an expansion_cost. Give one, or leave it out."
        )
    return None
