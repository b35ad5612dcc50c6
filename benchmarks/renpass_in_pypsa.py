"""A renpassG!S scenario run by PyPSA, as a whole script: the peer of `regional.py`.

python benchmarks/renpass_in_pypsa.py NODES SEQUENCES STEPS FOLDER

It reads the files with our reader, writes prices and schedules as CSV, and prints the cost.
"""

import logging
import sys
import warnings
from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa

from oemof_caes import journal
from oemof_caes.power_system.renpass import renpass_system


def solved(system):
    network = pypsa.Network(snapshots=range(len(system.time)))
    network.add("Bus", list(system.zones.values()))
    fuels = {part.outputs[0].bus: _cost(system, part) for part in system.with_role("fuel")}
    groups = defaultdict(dict)  # PyPSA adds many components at once much faster
    for part in system.parts:
        closed = [port.capacity == 0 for port in part.inputs + part.outputs]
        if part.role != "fuel" and not (all(closed) if part.storage else any(closed)):
            kind, attributes = _pypsa_component(system, part, fuels)
            layout = tuple((name, np.ndim(value)) for name, value in attributes.items())
            groups[kind, layout][part.label] = attributes
    for (kind, layout), members in groups.items():
        columns = {
            name: (pd.DataFrame if is_series else pd.Series)(
                {label: attributes[name] for label, attributes in members.items()}
            )
            for name, is_series in layout
        }
        network.add(kind, list(members), **columns)
    network.optimize(solver_name="highs", io_api="direct", log_to_console=False)
    return network


def _cost(system, part):
    port = (part.outputs or part.inputs)[0]
    return port.cost + part.fuel_cost + (system.co2_price or 0.0) * part.emission_factor


def _pypsa_component(system, part, fuels):
    """As a PyPSA user would write it: generators carry their fuel's cost, with no fuel bus."""
    port, cost = (part.outputs or part.inputs)[0], _cost(system, part)
    capacity = np.inf if port.capacity is None else port.capacity
    if part.role == "load":
        return "Load", {"bus": port.bus, "p_set": port.available}
    if part.role == "line":
        ends = {"bus0": part.inputs[0].bus, "bus1": port.bus, "efficiency": port.efficiency}
        limit = np.minimum(part.inputs[0].available, port.available / port.efficiency)
        return "Link", {**ends, "p_nom": limit, "marginal_cost": cost * port.efficiency}
    if part.role == "store":
        end = np.full(len(system.time), np.nan)
        end[-1] = part.storage.start_level * part.storage.capacity
        return "StorageUnit", {
            "bus": port.bus,
            "p_nom": capacity,
            "p_max_pu": port.maximum,
            "p_min_pu": -part.inputs[0].available / capacity,
            "max_hours": part.storage.capacity / capacity,
            "efficiency_store": part.inputs[0].efficiency,
            "efficiency_dispatch": port.efficiency,
            "cyclic_state_of_charge": True,
            "state_of_charge_set": end,
            "marginal_cost": cost,
        }
    unit = {"bus": port.bus, "p_nom": capacity, "sign": 1 if part.outputs else -1}
    if part.inputs and part.outputs:
        cost += fuels[part.inputs[0].bus] / port.efficiency
    if port.min_full_load_hours:
        unit["e_sum_min"] = port.min_full_load_hours * capacity
    lowest, highest = (port.minimum, port.maximum) if port.fix is None else (port.fix, port.fix)
    return "Generator", {**unit, "p_min_pu": lowest, "p_max_pu": highest, "marginal_cost": cost}


def main(nodes, sequences, steps, folder):
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")  # PyPSA's notes on its coming defaults
    with journal.recording():
        network = solved(renpass_system(Path(nodes), Path(sequences)).steps(0, int(steps)))
    tables = {
        "prices": network.buses_t.marginal_price,
        "generators": network.generators_t.p,
        "stores": network.storage_units_t.p,
        "links": network.links_t.p1,
    }
    for name, frame in tables.items():
        frame.to_csv(Path(folder) / f"{name}.csv")
    print(network.objective)


if __name__ == "__main__":
    main(*sys.argv[1:])
