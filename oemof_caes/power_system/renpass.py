"""The flows of a renpassG!S scenario as a power system."""

import re
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io.renpass import STORAGE_ATTRIBUTES, FlowRow, read_renpass
from oemof_caes.power_system.forecast_2016.fuels import CO2_PRICES, FUELS
from oemof_caes.power_system.system import Levels, Part, Port, PowerSystem, Role, Values

_TECHNOLOGIES = {"uranium": "nuclear", "storage_phs": "pumped_storage"}


def renpass_system(
    nodes: Path,
    sequences: Path,
    included_co2_price: float | None = None,
    timezone: str = "UTC",
    decimal: str | None = None,
) -> PowerSystem:
    """Read a scenario. `included_co2_price` (EUR/t) is the one that its fuel costs contain."""
    time, rows = read_renpass(nodes, sequences, timezone, decimal)
    step_hours = (time[1] - time[0]) / pd.Timedelta(hours=1)
    zones = _zones(rows, nodes)
    by_label = defaultdict(list)
    for row in rows:
        by_label[row.label].append(row)
    parts = tuple(_part(flows, zones, step_hours) for flows in by_label.values())
    unbalanced = tuple(sorted({row.bus for row in rows if not row.values.get("balanced", True)}))
    if free := [bus for bus in zones.values() if bus in unbalanced]:
        raise InputError(f"{nodes}: the bus '{free[0]}' must be balanced to have a price.")
    system = PowerSystem(time, step_hours, zones, parts, unbalanced_buses=unbalanced)
    return _with_fuel_costs_split(system, included_co2_price)


def _zones(rows: list[FlowRow], path: Path) -> dict[str, str]:
    """The buses named `<zone>_bus_el`, or else all that have a fixed load."""
    buses = sorted({row.bus for row in rows})
    zones = {bus.removesuffix("_bus_el"): bus for bus in buses if bus.endswith("_bus_el")}
    loaded = {row.bus for row in rows if row.kind == "Sink" and row.values.get("fixed")}
    if not zones and not loaded:
        raise InputError(f"{path} has no zone: no bus is named <zone>_bus_el or has a fixed load.")
    return zones or {bus: bus for bus in buses if bus in loaded}


def _part(rows: list[FlowRow], zones: dict[str, str], step_hours: float) -> Part:
    label = rows[0].label
    inputs = tuple(_port(row) for row in rows if not row.is_output)
    outputs = tuple(_port(row) for row in rows if row.is_output)
    outputs = tuple(sorted(outputs, key=lambda port: port.bus not in zones.values()))
    role = _role(rows[0].kind, label, inputs, outputs, set(zones.values()))
    prefix = next((z for z in sorted(zones, key=len)[::-1] if label.startswith(f"{z}_")), "")
    buses = [port.bus for port in outputs + inputs]
    country = prefix or next((z for b in buses for z, bus in zones.items() if bus == b), "")
    name = re.sub(r"^pp_|_\d+$", "", label[len(prefix) + 1 :] if prefix else label)
    if role == "fuel":
        # The files cost waste exactly as mixed fuels.
        name = outputs[0].bus.rpartition("bus_")[2].replace("waste", "mixed_fuels")
    technology = _TECHNOLOGIES.get(name, name) if role in ("unit", "store", "fuel") else ""
    part = Part(label, role, technology, country, inputs, outputs)
    return _with_storage(part, rows, step_hours) if rows[0].kind == "Storage" else part


def _role(
    kind: str, label: str, inputs: tuple[Port, ...], outputs: tuple[Port, ...], buses: set[str]
) -> Role:
    draws, feeds = (any(port.bus in buses for port in ports) for ports in (inputs, outputs))
    if not draws and not feeds:
        return "fuel" if kind == "Source" else "other"
    if kind == "Storage":
        return "store"
    if draws and feeds:
        return "line" if len(outputs) == 1 else "other"
    if feeds:
        return "shortage" if kind == "Source" and "shortage" in label.lower() else "unit"
    unlimited = kind == "Sink" and inputs[0].capacity is None
    return "excess" if unlimited or "excess" in label.lower() else "load"


def _port(row: FlowRow) -> Port:
    values = dict(row.values)
    if "actual_value" in values and not values.get("fixed"):
        journal.warn(f"{row.where}: actual_value has no effect, because fixed is not True.")
        del values["actual_value"]
    if row.kind == "LinearTransformer" and row.is_output and "conversion_factors" not in values:
        raise InputError(f"{row.where}: the output of '{row.label}' needs conversion_factors.")
    capacity, size = values.get("nominal_value"), 1.0
    if capacity is None:
        for name in values.keys() & {"positive_gradient", "negative_gradient"}:
            raise InputError(f"{row.where}: {name} is relative to nominal_value, which is empty.")
    elif np.ndim(capacity):
        for name in values.keys() & {"summed_min", "summed_max"}:
            raise InputError(f"{row.where}: {name} needs one number as nominal_value.")
        highest = float(np.max(capacity))
        capacity, size = highest, capacity / (highest or 1.0)
    if "actual_value" not in values and np.any(values.get("min", 0) > values.get("max", 1)):
        raise InputError(f"{row.where}: min is above max.")

    def share(name: str) -> Values | None:
        return values[name] * size if name in values else None

    return Port(
        row.bus,
        capacity,
        minimum=values.get("min", 0.0) * size,
        maximum=values.get("max", 1.0) * size,
        fix=share("actual_value"),
        cost=values.get("variable_costs", 0.0),
        efficiency=values.get("conversion_factors", 1.0),
        min_full_load_hours=values.get("summed_min"),
        max_full_load_hours=values.get("summed_max"),
        ramp_up=share("positive_gradient"),
        ramp_down=share("negative_gradient"),
    )


def _with_storage(part: Part, rows: list[FlowRow], step_hours: float) -> Part:
    values: dict[str, Any] = {}
    for row in rows:
        for name in row.values.keys() & STORAGE_ATTRIBUTES:
            if np.any(values.get(name, row.values[name]) != row.values[name]):
                journal.warn(
                    f"{row.where}: the rows of '{row.label}' differ in {name}; this counts."
                )
            values[name] = row.values[name]
    if "nominal_capacity" not in values:
        raise InputError(f"{rows[0].where}: the store '{part.label}' needs a nominal_capacity.")
    storage = Levels(
        values["nominal_capacity"],
        start_level=values.get("initial_capacity"),
        loss_rate=1 - (1 - values.get("capacity_loss", 0.0)) ** (1 / step_hours),  # was per step
        min_level=values.get("capacity_min", 0.0),
        max_level=values.get("capacity_max", 1.0),
    )
    low, high = np.ravel(storage.min_level)[-1], np.ravel(storage.max_level)[-1]
    if storage.start_level is not None and not low <= storage.start_level <= high:
        raise InputError(
            f"{rows[0].where}: initial_capacity lies outside capacity_min and capacity_max."
        )
    return replace(
        part,
        inputs=(replace(part.inputs[0], efficiency=values.get("inflow_conversion_factor", 1.0)),),
        outputs=(
            replace(part.outputs[0], efficiency=values.get("outflow_conversion_factor", 1.0)),
        ),
        storage=storage,
    )


def _with_fuel_costs_split(system: PowerSystem, co2_price: float | None) -> PowerSystem:
    """The files give one cost per fuel. The published emission factors take the CO2 out of it."""
    fuels = list(system.with_role("fuel"))
    if unknown := [fuel.label for fuel in fuels if fuel.technology not in FUELS]:
        journal.warn(f"No emission factor is known for {', '.join(unknown)}; it counts as zero.")
    if co2_price is None:
        co2_price = _published_co2_price(fuels)

    def split(part: Part) -> Part:
        if part.role != "fuel":
            return part
        factor = FUELS[part.technology].emission_factor if part.technology in FUELS else 0.0
        (port,) = part.outputs
        cost = port.cost - (co2_price or 0.0) * factor
        if np.min(cost) < min(0, np.min(port.cost)):
            raise InputError(
                f"`included_co2_price`: at {co2_price:g} EUR/t the CO2 of '{part.label}' "
                "would cost more than the fuel does in the file."
            )
        outputs = (replace(port, cost=0.0),)
        return replace(part, outputs=outputs, fuel_cost=cost, emission_factor=factor)

    return replace(system.changing(split), co2_price=co2_price)


def _published_co2_price(fuels: list[Part]) -> float | None:
    """The CO2 price of the published year whose fuel costs these are, if there is one."""
    known = [(FUELS[f.technology], f.outputs[0].cost) for f in fuels if f.technology in FUELS]
    for year, price in CO2_PRICES.items():
        costs = [(fuel.price(year) + price * fuel.emission_factor, cost) for fuel, cost in known]
        if costs and all(np.allclose(cost, published, atol=0.03) for published, cost in costs):
            journal.assume(
                f"The fuel costs are those published for {year}, which include {price:g} EUR/t CO2."
            )
            return price
    return None
