"""`study: wind-storage`."""

from typing import Any

import pandas as pd

from oemof_caes import journal
from oemof_caes.algebra.steps import Steps
from oemof_caes.scenario.blocks.price_record import Prices
from oemof_caes.solving.rolling.operation import RolledOperation, operate
from oemof_caes.studies.contract import Outcome, Study
from oemof_caes.studies.valuation.conditions import years_covered
from oemof_caes.studies.wind_storage import findings, sections
from oemof_caes.studies.wind_storage.appraisal import appraise, fees
from oemof_caes.studies.wind_storage.inputs import Inputs, read_inputs
from oemof_caes.studies.wind_storage.schema import WindStorage
from oemof_caes.studies.wind_storage.site import Site, build_site

_TEMPLATE = """\
format: 1
study: wind-storage
title: A wind farm with a flow battery
start: 2014-01-01
end: 2014-01-15           # not included; leave it out for a whole year
wind:
  capacity: 50            # MW
  full_load_hours: 2200   # a synthetic series; or `speed: wind.csv`, or `feed_in: output.csv`
plant:
  technology: vrb-1       # leave `plant` out for the farm alone
prices:
  synthetic_mean: 65      # EUR/MWh; or `file: prices.csv`
markets:
  tariff: {price: 60}     # EUR/MWh
  spot: {buy: false}
  safety_factor: 0.1      # share of the expected output kept out of bids
rolling:
  wind_forecast: {error: 0.07}    # or `series: forecast.csv`, or `rule: yesterday`
economics: {interest: 0.06, years: 20, cost_level: mid}
"""


def run(scenario: WindStorage) -> Outcome:
    inputs = read_inputs(scenario)
    site = build_site(scenario, inputs)
    if any(forecast.series is None and forecast.rule is None for forecast in site.forecasts):
        journal.synthetic("forecast errors")
    operation = operate(
        site.system, scenario.rolling, site.forecasts, scenario.seed, scenario.solver
    )
    accounts = findings.accounts_of(operation.solution)
    schedule = findings.schedule_of(operation.solution, accounts)
    summary = _summary(scenario, inputs, site, operation, schedule, accounts)
    month = accounts.index.strftime("%Y-%m").rename("month")
    tables = {"schedule": schedule, "months": accounts.groupby(month).sum().round(2) + 0.0}
    if scenario.prices and inputs.price is not None:
        drawn = scenario.prices.synthetic_mean is not None
        prices = Prices(pd.Series(inputs.price, schedule.index), synthetic=drawn)
        summary, tables = summary | prices.summary(), tables | prices.tables()
    return Outcome(summary, tables)


def _summary(
    scenario: WindStorage,
    inputs: Inputs,
    site: Site,
    operation: RolledOperation,
    schedule: pd.DataFrame,
    accounts: pd.DataFrame,
) -> dict[str, Any]:
    hours, totals = inputs.hours, accounts.sum()
    energy = findings.energies(schedule, hours)
    margin = float(totals.sum())
    summary: dict[str, Any] = {
        "operation": {
            "horizon_hours": hours.sum(),
            "margin_eur": margin,
            "margin_without_penalty_eur": margin - totals.get("reserve_penalty_eur", 0.0),
            "wind_full_load_hours": energy["wind_mwh"] / scenario.wind.capacity,
        },
        "economics": _economics(scenario, inputs, site, margin, energy),
        "margin": totals,
        "energy": energy,
        "rolling": operation.summary(),
        "solver": operation.solution.summary(),
    }
    for mode in ("charge", "discharge") if site.plant else ():
        rated = getattr(site.plant, f"{mode}_power")
        summary["operation"][f"{mode}_full_load_hours"] = energy[f"{mode}d_mwh"] / rated
    if reserve := scenario.markets.reserve:
        steps = Steps.of(site.system)
        summary["reserve"] = {
            direction: findings.reserve_record(schedule, steps, reserve.block_hours, direction)
            for direction in inputs.reserve
        }
    if site.chain:
        summary["hydrogen"] = findings.hydrogen_record(schedule, hours)
    return summary


def _economics(
    scenario: WindStorage, inputs: Inputs, site: Site, margin: float, energy: dict[str, float]
) -> dict[str, Any]:
    terms, years = scenario.economics, years_covered(inputs.boundaries)
    tariff = terms.reference_tariff or inputs.tariff
    alone = None if tariff is None else float(inputs.available * tariff @ inputs.hours) / years
    traded = energy.get("spot_sale_mwh", 0.0) + energy.get("spot_purchase_mwh", 0.0)
    budgets = [design.budget for design in (site.plant, *site.chain.values()) if design]
    return appraise(margin / years, budgets, fees(scenario.markets, traded / years), alone, terms)


def check(scenario: WindStorage) -> None:
    """Read every input. A regional model is not solved for this."""
    if scenario.prices and scenario.prices.regional:
        scenario.prices.check()
    else:
        build_site(scenario, read_inputs(scenario))


STUDY = Study(
    schema=WindStorage,
    run=run,
    check=check,
    answer=sections.answer,
    sections=sections.sections,
    headline=(
        "economics.gain_share",
        "economics.profit_eur",
        "economics.margin_eur",
        "economics.annuity_eur",
        "energy.curtailed_mwh",
    ),
    templates={"wind-storage": lambda: {"scenario.yaml": _TEMPLATE}},
    prerequisites=lambda scenario: scenario.prices.prerequisites() if scenario.prices else [],
)
