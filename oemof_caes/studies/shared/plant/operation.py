"""A store on its markets: the solph graph, and its solution as a schedule with accounts."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from oemof import solph

from oemof_caes.components.markets.spot import SpotMarket
from oemof_caes.components.storage.designs import StorageDesign
from oemof_caes.scenario.blocks.plant import burns_fuel, storage_node
from oemof_caes.solving.solution import Solution
from oemof_caes.solving.solve import solve_with
from oemof_caes.studies.shared.plant.conditions import Conditions

PLANT = "plant"
RUNNING = 1e-6  # MW above which a machine counts as running
_OWN_SERIES = {
    "charge": "charge_mw",
    "discharge": "discharge_mw",
    "level": "level_mwh",
    "fuel": "fuel_mw",
    "pressure": "pressure_bar",
    "heat_level": "heat_level_mwh",
}


@dataclass(frozen=True, eq=False)
class Operation:
    """How a design runs under some conditions."""

    design: StorageDesign
    conditions: Conditions
    solution: Solution
    schedule: pd.DataFrame
    accounts: pd.DataFrame
    """EUR per step and item; income is positive. A row adds up to the step's margin."""

    @property
    def margin(self) -> float:
        return float(self.accounts.to_numpy().sum())

    @property
    def yearly_margin(self) -> float:
        return self.margin / self.conditions.years

    @property
    def running_cost(self) -> float:
        """EUR for all that it takes to fill and run the store."""
        income = [item for item in self.accounts if item.endswith(("_sales", "_capacity"))]
        income += [f"{name}_up_energy" for name in self.conditions.reserves]
        return -float(self.accounts.drop(columns=income, errors="ignore").to_numpy().sum())

    def energy(self, column: str) -> float:
        """MWh of a column of the schedule; zero where there is no such column."""
        if column not in self.schedule:
            return 0.0
        return float(self.schedule[column].to_numpy() @ self.conditions.hours)

    def starts(self, mode: str) -> int:
        design, own = self.design, self.solution.details[PLANT]
        # Without a cost or a minimum time, `on` is arbitrary while the machine is idle.
        switched = design.start_cost or design.min_up_time or design.min_down_time
        on = own[f"on_{mode}"] > 0.5 if switched else own[mode] > RUNNING
        return int((np.diff(on.to_numpy(dtype=int), prepend=0) > 0).sum())


def operate(design: StorageDesign, conditions: Conditions) -> Operation:
    """The best schedule, with all prices and calls known in advance."""
    solution = solve_with(build_system(design, conditions), conditions.solver)
    return operation_of(design, conditions, solution)


def reserve_label(name: str) -> str:
    return f"{name} reserve"


def build_system(design: StorageDesign, conditions: Conditions) -> Any:
    """The store, its spot and reserve markets and its fuel supply as a solph EnergySystem."""
    system = solph.EnergySystem(timeindex=conditions.boundaries, infer_last_interval=False)
    bus, fuel_bus, rules = solph.Bus("electricity"), None, conditions.rules
    if burns_fuel(design):
        fuel_bus = solph.Bus("fuel")
        supply = {fuel_bus: solph.Flow(variable_costs=conditions.fuel_price)}
        system.add(fuel_bus, solph.components.Source("fuel supply", outputs=supply))
    system.add(
        bus,
        storage_node(
            PLANT, design, bus=bus, fuel_bus=fuel_bus, rules=rules, **conditions.operation
        ),
        SpotMarket(
            "spot market", bus=bus, price=conditions.price, product_hours=conditions.product_hours
        ),
    )
    for name, reserve in conditions.reserves.items():
        system.add(reserve.node(reserve_label(name), bus, rules=rules))
    return system


def operation_of(design: StorageDesign, conditions: Conditions, solution: Solution) -> Operation:
    """Read a solution of `build_system(design, conditions)`."""
    own = solution.details[PLANT]
    series = {"price_eur_per_mwh": conditions.price}
    series |= {column: own[name].to_numpy() for name, column in _OWN_SERIES.items() if name in own}
    trades = {"down": series["charge_mw"], "up": series["discharge_mw"]}
    reserve_accounts = {}
    for name, reserve in conditions.reserves.items():
        label = reserve_label(name)
        for direction in reserve.products:
            for amount, item in (("held", "capacity"), ("delivered", "energy")):
                power = solution.details[label][f"{amount}_{direction}"].to_numpy()
                series[f"{name}_{direction}_{amount}_mw"] = power
                paid = solution.costs[label, f"{item}_{direction}"].to_numpy()
                reserve_accounts[f"{name}_{direction}_{item}"] = -paid
            trades[direction] = trades[direction] - series[f"{name}_{direction}_delivered_mw"]
    series |= {"spot_purchase_mw": trades["down"], "spot_sale_mw": trades["up"]}

    hours = conditions.hours
    accounts = {
        "spot_sales": trades["up"] * hours * conditions.price,
        **reserve_accounts,
        "spot_purchases": -trades["down"] * hours * conditions.price,
        "fuel": -series.get("fuel_mw", 0.0) * hours * conditions.fuel_price,
        # The published rules leave this cost out of the optimisation, but it is paid all the same.
        "variable_om": -series["discharge_mw"] * hours * design.variable_cost,
    }
    for item in ("purchase_charges", "throughput", "starts"):
        paid = solution.costs.get((PLANT, item))
        accounts[item] = np.zeros(len(hours)) if paid is None else -paid.to_numpy()
    accounts["final_value"] = np.zeros(len(hours))
    if (initial := conditions.operation["initial_level"]) is not None:
        gained = series["level_mwh"][-1] - initial * design.capacity
        accounts["final_value"][-1] = gained * conditions.operation["final_value"]
    series["margin_eur"] = np.sum(list(accounts.values()), axis=0)
    # Solvers leave dust such as -1e-13, which would only confuse in a table.
    schedule = pd.DataFrame(series, own.index).round(9) + 0.0
    return Operation(design, conditions, solution, schedule, pd.DataFrame(accounts, own.index))
