"""CO2 cap and linear power flow beside PyPSA: the same tables, cost and prices compared.

python benchmarks/regional_pypsa.py [--quick]
"""

import argparse
import logging
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from measure import machine, table, verdict

from oemof_caes import journal
from oemof_caes.power_system.dispatch import dispatch
from oemof_caes.power_system.source import RegionalSource
from oemof_caes.schema import validate

LOST_LOAD = 3000.0


def random_tables(zone_count, steps, seed):
    """A ring of zones with chords and a parallel line; coal, gas, wind and a store in each."""
    random = np.random.default_rng(seed)
    names = [f"Z{i}" for i in range(zone_count)]
    time = pd.date_range("2030-01-07", periods=steps, freq="h", tz="UTC", name="time")
    series, units = pd.DataFrame(index=time), []
    for zone in names:
        series[f"load {zone}"] = random.uniform(300, 900, steps)
        series[f"wind {zone}"] = random.beta(1, 2, steps)
        units += [
            (f"coal {zone}", zone, random.uniform(0, 900), 1, random.uniform(0.35, 0.45), 10, 0.34),
            (f"gas {zone}", zone, 1000, 1, random.uniform(0.35, 0.6), 30, 0.2),
            (f"wind {zone}", zone, random.uniform(0, 900), f"wind {zone}", 1, 0, 0),
        ]
    columns = ["capacity", "availability", "efficiency", "fuel_price", "emission_factor"]
    pairs = [(names[i - 1], names[i]) for i in range(zone_count)]
    pairs += [(names[0], name) for name in names[1:-1:2]]
    lines = pd.DataFrame(pairs, columns=["from", "to"])
    lines["capacity"] = random.uniform(50, 300, len(lines))
    lines["reactance"] = random.uniform(0.05, 0.5, len(lines))
    stores = pd.DataFrame({"store": [f"store {zone}" for zone in names], "zone": names})
    return {
        "zones": pd.DataFrame({"zone": names, "load": [f"load {zone}" for zone in names]}),
        "units": pd.DataFrame(units, columns=["unit", "zone", *columns]),
        "stores": stores.assign(
            charge_power=80, discharge_power=80, duration=4, charge_efficiency=0.8
        ),
        "lines": lines,
        "series": series.reset_index(),
    }


def ours(tables, co2_cap, power_flow):
    with tempfile.TemporaryDirectory() as folder, journal.recording():
        for name, frame in tables.items():
            frame.to_csv(Path(folder) / f"{name}.csv", index=False, encoding="utf-8")
        block = {"tables": {name: f"{name}.csv" for name in tables}}
        block |= {"co2_cap": co2_cap, "power_flow": power_flow}
        result = dispatch(validate(RegionalSource, block, "benchmark", Path(folder)).read())
    return result


def with_pypsa(tables, co2_cap, power_flow):
    import pypsa

    series = tables["series"].drop(columns="time")
    network = pypsa.Network(snapshots=series.index)
    for zone in tables["zones"].itertuples():
        network.add("Bus", zone.zone)
        network.add("Load", zone.zone, bus=zone.zone, p_set=series[zone.load])
        network.add("Generator", zone.zone, bus=zone.zone, p_nom=1e5, marginal_cost=LOST_LOAD)
    for unit in tables["units"].itertuples():
        network.add("Carrier", unit.unit, co2_emissions=unit.emission_factor)
        network.add(
            "Generator",
            unit.unit,
            bus=unit.zone,
            carrier=unit.unit,
            p_nom=unit.capacity,
            p_max_pu=series.get(unit.availability, 1.0),
            efficiency=unit.efficiency,
            marginal_cost=unit.fuel_price / unit.efficiency,
        )
    for store in tables["stores"].itertuples():
        sizes = {"p_nom": store.discharge_power, "max_hours": store.duration}
        losses = {"efficiency_store": store.charge_efficiency, "cyclic_state_of_charge": True}
        network.add("StorageUnit", store.store, bus=store.zone, **sizes, **losses)
    for number, start, end, capacity, reactance in tables["lines"].itertuples():
        ends = {"name": f"line {number}", "bus0": start, "bus1": end}
        if power_flow:
            network.add("Line", **ends, s_nom=capacity, x=reactance)
        else:
            network.add("Link", **ends, p_nom=capacity, p_min_pu=-1)
    if co2_cap is not None:
        network.add("GlobalConstraint", "cap", sense="<=", constant=co2_cap)
    network.optimize(solver_name="highs", output_flag=False, progress=False)
    shadow = None if co2_cap is None else abs(network.global_constraints.mu["cap"])
    return network.objective, network.buses_t.marginal_price, shadow


def compare(name, tables, capped, power_flow):
    cap = 0.8 * ours(tables, None, power_flow).emissions if capped else None
    result = ours(tables, cap, power_flow)
    cost, prices, shadow = with_pypsa(tables, cap, power_flow)
    cost_gap = abs(result.cost / cost - 1)
    price_gap = float(np.abs(result.prices.to_numpy() - prices[result.prices.columns]).max().max())
    shadow_gap = abs(result.solved.co2_shadow_price - shadow) if capped else None
    agrees = cost_gap < 1e-7 and price_gap < 0.01 and (shadow_gap or 0) < 0.01
    return name, result.cost, cost_gap, price_gap, shadow, shadow_gap, verdict(agrees)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one small system")
    sizes = [(3, 24)] if parser.parse_args().quick else [(3, 24), (8, 168)]
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore", FutureWarning)  # PyPSA's notes on its coming defaults
    cases = {"CO2 cap": (True, False), "power flow": (False, True), "both": (True, True)}
    rows = [
        compare(f"{name}, {zones} zones, {steps} h", random_tables(zones, steps, zones), *options)
        for zones, steps in sizes
        for name, options in cases.items()
    ]
    header = ["Case", "Cost, EUR", "Relative cost gap", "Largest price gap, EUR/MWh"]
    header += ["CO2 price, EUR/t", "Its gap", "Target: 1e-7 and 0.01"]
    print(table(header, rows), machine("pypsa"), sep="\n\n")


if __name__ == "__main__":
    main()
