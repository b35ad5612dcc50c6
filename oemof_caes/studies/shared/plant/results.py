"""The groups of a valuation's summary, and its tables."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from oemof_caes.components import library
from oemof_caes.components.storage.designs import StorageDesign
from oemof_caes.economics import indicators
from oemof_caes.economics.appraisal import Appraisal, Economics
from oemof_caes.physics.air_cycle import characterise
from oemof_caes.power_system.system import is_renewable
from oemof_caes.scenario.blocks.plant import PlantChoice
from oemof_caes.studies.contract import Outcome
from oemof_caes.studies.shared.economics import of_appraisal
from oemof_caes.studies.shared.plant.operation import RUNNING, Operation

_SIZE_UNITS = {"power": "mw", "capacity": "mwh", "volume": "m3"}


def of_plant(choice: PlantChoice, design: StorageDesign) -> Outcome:
    """Sizes and efficiencies, and the air cycle behind them if there is one."""
    sheet, ratios = choice.sheet, design.input_ratios
    sizes = {
        f"{name}_{_SIZE_UNITS[name.rpartition('_')[2]]}": size
        for name, size in design.sizes.items()
        if size and name != "converter_power"
    }
    plant = {
        "technology": sheet.name,
        "title": sheet.title,
        "source": sheet.source,
        "duration_hours": design.duration,
        **sizes,
        "electricity_ratio": ratios[0],
        "fuel_ratio": ratios[1],
        "energy_efficiency": indicators.energy_efficiency(*ratios),
        "exergy_efficiency": indicators.exergy_efficiency(*ratios),
        "storage_coefficient": indicators.storage_coefficient(*ratios),
        "gas_turbine_adjusted_efficiency": indicators.storage_efficiency(*ratios, 0.4),
        "combined_cycle_adjusted_efficiency": indicators.storage_efficiency(*ratios, 0.6),
    }
    cycle = library.cycle_of(sheet, choice.overrides)
    if cycle is None:
        return Outcome({"plant": plant})
    fit = characterise(cycle)
    errors = {
        f"{name.removesuffix('_share')}_error_share": error
        for name, error in fit.fit_errors.items()
    }
    return Outcome(
        {"plant": plant, "air_cycle": {"concept": cycle.concept, **errors}},
        {"air_cycle": pd.DataFrame(fit.curve).set_index("pressure_bar")},
    )


def of_operation(operation: Operation) -> Outcome:
    """What the plant did over the horizon, in all and by market."""
    design, schedule = operation.design, operation.schedule
    charged, discharged = operation.energy("charge_mw"), operation.energy("discharge_mw")
    fuel = operation.energy("fuel_mw")
    totals = {
        "margin_eur": operation.margin,
        "horizon_hours": operation.conditions.hours.sum(),
        "charged_mwh": charged,
        "discharged_mwh": discharged,
        "charge_full_load_hours": charged / design.charge_power,
        "discharge_full_load_hours": discharged / design.discharge_power,
        "full_cycles": discharged * design.level_per_discharge / design.capacity,
        "charge_starts": operation.starts("charge"),
        "discharge_starts": operation.starts("discharge"),
        "fuel_mwh": fuel,
        "co2_t": fuel * operation.conditions.emission_factor,
    }
    if "pressure_bar" in schedule:
        pressure = schedule["pressure_bar"]
        totals["min_pressure_bar"], totals["max_pressure_bar"] = pressure.min(), pressure.max()
        totals["mean_pressure_bar"] = np.average(pressure, weights=operation.conditions.hours)
    markets = _markets(operation)
    summary = {
        "operation": totals,
        "margin": {f"{item}_eur": sum_ + 0.0 for item, sum_ in operation.accounts.sum().items()},
        "markets": markets,
        "solver": operation.solution.summary(),
    }
    flows = operation.solution.flows.mul(operation.conditions.hours, axis=0).sum()
    tables = {
        "schedule": schedule,
        "markets": pd.DataFrame.from_dict(markets, orient="index").rename_axis("market"),
        "network": flows.rename("energy_mwh").reset_index(),
    }
    return Outcome(summary, tables)


def _markets(operation: Operation) -> dict[str, dict[str, float]]:
    design, euros = operation.design, operation.accounts.sum()

    def market(bought: float, sold: float, revenue: float, cost: float) -> dict[str, float]:
        return {
            "bought_mwh": bought,
            "sold_mwh": sold,
            "charge_full_load_hours": bought / design.charge_power,
            "discharge_full_load_hours": sold / design.discharge_power,
            "revenue_eur": revenue + 0.0,
            "cost_eur": cost + 0.0,
        }

    bought, sold = operation.energy("spot_purchase_mw"), operation.energy("spot_sale_mw")
    markets = {"spot": market(bought, sold, euros["spot_sales"], -euros["spot_purchases"])}
    for name, reserve in operation.conditions.reserves.items():
        for direction in reserve.products:
            key = f"{name}_{direction}"
            delivered = operation.energy(f"{key}_delivered_mw")
            bought, sold = (0.0, delivered) if direction == "up" else (delivered, 0.0)
            payments = operation.accounts[[f"{key}_capacity", f"{key}_energy"]].to_numpy()
            markets[key] = market(
                bought, sold, payments.clip(0).sum(), -payments.clip(None, 0).sum()
            )
            held = operation.energy(f"{key}_held_mw")
            markets[key]["mean_held_mw"] = held / operation.conditions.hours.sum()
    return markets


def of_economics(operations: Sequence[Operation], terms: Economics) -> Outcome:
    """Whether a design pays, on the mean year of its operations."""
    years = sum(operation.conditions.years for operation in operations)
    margin = sum(operation.margin for operation in operations) / years
    running_cost = sum(operation.running_cost for operation in operations) / years
    discharged = sum(operation.energy("discharge_mw") for operation in operations) / years
    appraisal = Appraisal(operations[0].design.budget, margin, terms)
    return of_appraisal(appraisal, running_cost, discharged)


def of_mix(operation: Operation, generation: pd.DataFrame) -> Outcome:
    """The zone's generation mix (MW by technology), weighted by when the plant runs."""
    schedule = operation.schedule
    generation = generation.clip(lower=0).reindex(schedule.index, method="ffill")
    shares = generation.div(generation.sum(axis=1), axis=0).dropna()
    hours = pd.Series(operation.conditions.hours, schedule.index)
    weights: Mapping[str, Any] = {
        "charging": hours * schedule["charge_mw"],
        "discharging": hours * schedule["discharge_mw"],
        "overall": hours * generation.sum(axis=1),
    }
    mix = pd.DataFrame(index=pd.Index(shares.columns, name="technology"))
    renewable = [is_renewable(technology) for technology in mix.index]
    summary = {}
    for when, weight in weights.items():
        weight = weight[shares.index]
        ran = weight.sum() > RUNNING
        mix[f"{when}_share"] = weight @ shares / weight.sum() if ran else np.nan
        summary[f"{when}_renewable_share"] = mix[f"{when}_share"][renewable].sum() if ran else None
    return Outcome({"mix": summary}, {"operating_mix": mix})
