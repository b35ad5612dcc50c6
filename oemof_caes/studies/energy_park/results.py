"""A solved park as a summary and tables. Only `economics` is scaled to a year."""

import numpy as np
import pandas as pd

from oemof_caes.economics.accounts import accounts
from oemof_caes.solving.solution import Solution
from oemof_caes.studies.contract import Outcome
from oemof_caes.studies.energy_park import graph as names
from oemof_caes.studies.energy_park.graph import DISTRICT, LOCAL, MARKET, POWER, STORE, ParkGraph


def outcome(graph: ParkGraph, solution: Solution) -> Outcome:
    """Steps are hours, so a sum of MW is MWh."""
    booked = accounts(solution)
    units, capacities = _units(graph, solution), _capacities(graph, solution)
    trade = graph.park.trade
    net_import = (solution.flows[MARKET, POWER] - solution.flows[POWER, MARKET]).sum()
    sources = _burners(graph, solution, units)  # cost and CO2 by source add up to the totals
    sources.loc["trade"] = -booked.total(MARKET).sum(), net_import * trade.emission_factor
    sources.loc["added capacity"] = capacities["annuity_eur"].sum(), 0.0
    share = graph.park.district_heat.share
    if share == "optimal":
        share = solution.investments[DISTRICT, names.demand_label(DISTRICT)]
    cap = graph.system.node.get(names.CAP)
    park = {
        "horizon_hours": len(solution.flows),
        "cost_eur": solution.objective,
        "start_cost_eur": units["start_cost_eur"].sum(),
        "running_cost_eur": units["running_cost_eur"].sum(),
        "gas_heater_cost_eur": sources["cost_eur"].get("gas heaters", 0.0),
        "annuity_eur": capacities["annuity_eur"].sum(),
        "trade_cost_eur": sources.at["trade", "cost_eur"],
        "co2_t": sources["co2_t"].sum(),
        "unit_co2_t": units["co2_t"].sum(),
        "trade_co2_t": sources.at["trade", "co2_t"],
        "co2_cap_t": None if cap is None else cap.limit,
        "co2_shadow_price_eur_per_t": None if cap is None else cap.shadow_price(solution),
        "net_import_mwh": net_import,
        "district_heat_share": share,
    }
    added = {f"{name}_{row.unit.lower()}": row.added for name, row in capacities.iterrows()}
    capital_cost, prices = park["annuity_eur"] / graph.year_share, graph.inputs.prices
    economics = {
        "investment_eur": capital_cost / graph.annuity,
        "annual_capital_cost_eur": capital_cost,
        "annual_cost_eur": solution.objective / graph.year_share,
    }
    summary = {"park": park, "economics": economics, "added": added, **prices.summary()}
    tables = {
        "schedule": _schedule(graph, solution),
        "sources": sources,
        "accounts": booked.table(),
        "units": units,
        "capacities": capacities,
        **{name: _balance(graph, solution, bus) for name, bus in BALANCES.items()},
    }
    return Outcome(summary | {"solver": solution.summary()}, tables | prices.tables())


BALANCES = {"electricity": POWER, "district_heat": DISTRICT, "local_heat": LOCAL}
_OWN_TITLES = {
    *("trade", "gas heaters", "added capacity", "net_import", "heat_store", "surplus", "demand"),
    *("heat_pump", "gas_heater", "electric_boiler", "pv", "solar_thermal", "wind"),
}
_UNIT_COLUMNS = [
    *("unit", "group", "on_hours", "full_load_hours", "starts", "power_mwh", "heat_mwh"),
    *("fuel_mwh", "running_cost_eur", "start_cost_eur", "co2_t"),
]


def _group_title(group: str) -> str:
    """A group's name in the tables, where it must not pass for one of their own rows or columns."""
    return f"{group} (units)" if group in _OWN_TITLES else group


def _units(graph: ParkGraph, solution: Solution) -> pd.DataFrame:
    rows, paid = [], solution.costs.sum()
    for name, unit in graph.inputs.units.items():
        label = names.unit_label(name)
        node, details = graph.system.node[label], solution.details[label]
        fuel = solution.flows[names.fuel_label(unit.fuel), label].sum()
        starts = details["start"].sum() if "start" in details else np.nan
        row = (
            name,
            unit.group,
            details["on"].sum(),
            fuel / unit.max_fuel,
            round(starts, 3),
            0.0 if node.bus is None else solution.flows[label, str(node.bus)].sum(),
            solution.flows[label, DISTRICT].sum(),
            fuel,
            fuel * graph.park.fuel_cost(unit.fuel) + paid.get((label, "part_load"), 0.0),
            paid.get((label, "starts"), 0.0),
            fuel * graph.park.fuels[unit.fuel].emission_factor,
        )
        rows.append(row)
    return pd.DataFrame(rows, columns=_UNIT_COLUMNS).set_index("unit")


def _capacities(graph: ParkGraph, solution: Solution) -> pd.DataFrame:
    rows = []
    for name, sized in graph.sized.items():
        added = round(max(0.0, solution.investments.get(sized.place, 0.0)) * sized.block, 6)
        annuity = added * (sized.option.cost or 0.0) * graph.annuity * graph.year_share
        rows.append((name, sized.unit, sized.option.existing, added, annuity))
    columns = ["option", "unit", "existing", "added", "annuity_eur"]
    return pd.DataFrame(rows, columns=columns).set_index("option")


def _burners(graph: ParkGraph, solution: Solution, units: pd.DataFrame) -> pd.DataFrame:
    """Cost and CO2 of each group of units, and of the gas heaters."""
    park = graph.park
    rows = [
        (group, (own["running_cost_eur"] + own["start_cost_eur"]).sum(), own["co2_t"].sum())
        for group, own in units.groupby(units["group"].map(_group_title), sort=False)
    ]
    if "gas_heater" in graph.sized:
        fuel = park.gas_heater.fuel
        burnt = solution.flows[names.fuel_label(fuel), "gas_heater"].sum()
        emitted = burnt * park.fuels[fuel].emission_factor
        rows.append(("gas heaters", burnt * park.fuel_cost(fuel), emitted))
    table = pd.DataFrame(rows, columns=["source", "cost_eur", "co2_t"])
    return table.set_index("source").astype(float)


def _balance(graph: ParkGraph, solution: Solution, bus: str) -> pd.DataFrame:
    """MW into a bus by source, with uses negative, and the demand that they add up to."""
    title = {
        names.unit_label(name): _group_title(unit.group)
        for name, unit in graph.inputs.units.items()
    }
    title |= {MARKET: "net_import", STORE: "heat_store", names.surplus_label(bus): "surplus"}
    columns: dict[str, pd.Series] = {}
    for (source, target), flow in solution.flows.items():
        if bus in (source, target) and target != names.demand_label(bus):
            other, sign = (source, 1) if target == bus else (target, -1)
            name = f"{title.get(other, other)}_mw"
            columns[name] = columns.get(name, 0.0) + sign * flow
    columns["demand_mw"] = solution.flows[bus, names.demand_label(bus)]
    return pd.DataFrame(columns)


def _schedule(graph: ParkGraph, solution: Solution) -> pd.DataFrame:
    columns = {"price_eur_per_mwh": graph.inputs.series["price"]}
    for name, bus in BALANCES.items():
        if bus in solution.prices:
            columns[f"{name}_price_eur_per_mwh"] = solution.prices[bus]
    if STORE in solution.levels:
        columns["heat_store_level_mwh"] = solution.levels[STORE]
    for name in graph.inputs.units:
        label = names.unit_label(name)
        columns[f"{name}_on"] = solution.details[label]["on"]
        for target, flow in solution.flows[label].items():
            columns[f"{name}_{'heat' if target == DISTRICT else 'power'}_mw"] = flow
    return pd.DataFrame(columns).rename_axis("time")
