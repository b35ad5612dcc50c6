"""Regional years beside PyPSA and plain solph, and how the time grows with steps and zones.

python benchmarks/regional.py [--quick] [--long] [--only peers|growth]

Each route starts from the same records, in a fresh process, and ends with cost and prices. Imports
and reading the files are not timed. `--long` adds ten years, which takes minutes and about 9 GB.
"""

import argparse
import logging
import time
import warnings
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd
from measure import data_folder, machine, measure, table, verdict

from oemof_caes import journal
from oemof_caes.power_system.forecast_2016.europe import europe
from oemof_caes.power_system.graph import active_parts, build_graph
from oemof_caes.power_system.parts import line_part
from oemof_caes.power_system.renpass import renpass_system
from oemof_caes.solving.solve import solve

YEAR = 8760


def scenario(name, steps):
    folder = data_folder() / "renpass"
    return renpass_system(folder / f"{name}.csv", folder / "nep_2014_seq.csv").steps(0, steps)


def grown(steps, copies):
    """The built-in 2035 system, with new synthetic weather for each year and copy of its zones."""
    years = -(-steps // YEAR)
    systems = [
        _years([europe(2035, copy * years + year) for year in range(years)])
        for copy in range(copies)
    ]
    parts = [_renamed(part, copy) for copy, system in enumerate(systems) for part in system.parts]
    for copy in range(1, copies):
        for here, there in (("FR", "PL"), ("DE", "DE"), ("SE", "NO")):
            ends = [f"{copy - 1} {here}", f"{copy} {there}"]
            parts += [line_part(f"{a} to {b}", a, b, 3000.0, 0.97) for a, b in (ends, ends[::-1])]
    zones = {f"{c} {z}": f"{c} {bus}" for c in range(copies) for z, bus in systems[0].zones.items()}
    return replace(systems[0], zones=zones, parts=tuple(parts)).steps(0, steps)


def _years(systems):
    def joined(ports):
        first, hours = ports[0], ports[0].min_full_load_hours
        fix = np.concatenate([port.fix for port in ports]) if np.ndim(first.fix) else first.fix
        return replace(first, fix=fix, min_full_load_hours=hours and hours * len(ports))

    parts = [
        replace(
            same[0],
            inputs=tuple(map(joined, zip(*(part.inputs for part in same), strict=True))),
            outputs=tuple(map(joined, zip(*(part.outputs for part in same), strict=True))),
        )
        for same in zip(*(system.parts for system in systems), strict=True)
    ]
    index = pd.date_range(systems[0].time[0], periods=YEAR * len(systems), freq="h")
    return replace(systems[0], time=index, parts=tuple(parts))


def _renamed(part, copy):
    inputs, outputs = (
        tuple(replace(port, bus=f"{copy} {port.bus}") for port in ports)
        for ports in (part.inputs, part.outputs)
    )
    return replace(part, label=f"{copy} {part.label}", inputs=inputs, outputs=outputs)


def ours():
    return lambda system: solve(build_graph(system).energy_system, time_limit=None).objective


def plain_solph():
    from oemof import solph
    from pyomo import environ as pyo

    def run(system):
        model = solph.Model(build_graph(system).energy_system)
        model.receive_duals()
        pyo.SolverFactory("highs").solve(model)
        return pyo.value(model.objective)

    return run


def with_pypsa():
    import pypsa

    def run(system):
        network = pypsa.Network(snapshots=range(len(system.time)))
        network.add("Bus", list(system.zones.values()))
        fuels = {part.outputs[0].bus: _cost(system, part) for part in system.with_role("fuel")}
        groups = defaultdict(dict)  # PyPSA adds many components at once much faster
        for part in active_parts(system):
            if part.role != "fuel":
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
        return network.objective

    return run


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


def timed(route, make, *arguments):
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")  # the peers' notes on their coming defaults
    with journal.recording():
        system, run = make(*arguments), route()
        wall, cpu = time.perf_counter(), time.process_time()
        return run(system), time.perf_counter() - wall, time.process_time() - cpu


def compare(name, steps, peer_name, peer):
    mine, theirs = (measure(timed, route, scenario, name, steps) for route in (ours, peer))
    (cost, *times), (peer_cost, *peer_times) = mine.value, theirs.value
    faster, memory = peer_times[0] / times[0], mine.megabytes / theirs.megabytes
    gap = abs(cost / peer_cost - 1)
    has_target = peer is with_pypsa and steps == YEAR
    target = verdict(faster >= 4 and memory < 1 / 3 and gap < 1e-7) if has_target else None
    return [
        (name, steps, peer_name, peer_cost, *peer_times, theirs.megabytes, None, None, None),
        (name, steps, "oemof_caes", cost, *times, mine.megabytes, faster, memory, target),
    ]


def peers(options):
    quick = options.quick
    steps = 336 if quick else YEAR
    rows = compare("nep_2014", steps, "PyPSA", with_pypsa)
    if not quick:
        rows += compare("nep_2035", steps, "PyPSA", with_pypsa)
    rows += compare("nep_2014", 48 if quick else 336, "plain solph", plain_solph)
    header = ["Scenario", "Steps", "Route", "Cost, EUR", "Seconds", "CPU seconds", "Peak MB"]
    return table([*header, "Times faster", "Memory share", "Target: 4x, 1/3, same cost"], rows)


def growth(options):
    base = 240 if options.quick else YEAR
    sizes = [(base, 1), (base // 10, 1), (3 * base, 1), (base, 3)]
    sizes += [(10 * base, 1)] if options.long else []
    runs = [measure(timed, ours, grown, *size) for size in sizes]
    rows = [
        (steps, 12 * copies, *run.value[1:], run.megabytes, run.value[1] / runs[0].value[1])
        for (steps, copies), run in zip(sizes, runs, strict=True)
    ]
    header = ["Steps (synthetic weather)", "Zones", "Seconds", "CPU seconds", "Peak MB"]
    return table([*header, "Times as long"], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="weeks instead of years")
    parser.add_argument("--long", action="store_true", help="also ten years of steps")
    parser.add_argument("--only", choices=["peers", "growth"], help="one of the two tables")
    options = parser.parse_args()
    for part in (peers, growth):
        if options.only in (None, part.__name__):
            print(part(options), end="\n\n", flush=True)
    print(machine("pypsa"))


if __name__ == "__main__":
    main()
