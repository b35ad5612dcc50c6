"""`study: valuation`."""

from dataclasses import replace

from oemof_caes import journal
from oemof_caes.economics.appraisal import Appraisal
from oemof_caes.io.time.axis import align
from oemof_caes.scenario.blocks.prices import PriceRecord, PriceSource
from oemof_caes.studies.contract import Outcome, Study, joined
from oemof_caes.studies.shared.plant import results
from oemof_caes.studies.shared.plant import sections
from oemof_caes.studies.shared.plant.conditions import conditions_of
from oemof_caes.studies.shared.plant.operation import Operation, operate
from oemof_caes.studies.valuation.schema import PlantOnMarkets, Valuation
from oemof_caes.studies.valuation.template import template


def run(scenario: Valuation) -> Outcome:
    design = scenario.plant.design(scenario.economics.cost_level)
    prices = scenario.prices.load(for_storage=True)
    conditions = conditions_of(scenario, prices)
    with journal.stage("Scheduling the plant"):
        operation = operate(design, conditions)
    foresight = Outcome({})
    if scenario.rolling is not None:
        operation, foresight = scenario.rolling.run(operation)
    parts = [
        results.of_economics([operation], scenario.economics),
        describe(scenario, prices, operation),
        foresight,
    ]
    if scenario.price_making is not None:
        markets, fuel_price = scenario.markets, float(conditions.fuel_price.mean())
        costs = (fuel_price, markets.purchase_charges, markets.emission_factor)
        parts.append(scenario.price_making.run(prices, design, *costs))
    return joined(*parts)


def describe(scenario: PlantOnMarkets, prices: PriceRecord, operation: Operation) -> Outcome:
    """All findings on one schedule but its economics."""
    parts = [
        results.of_plant(scenario.plant, operation.design),
        results.of_operation(operation),
        Outcome(prices.summary(), prices.tables()),
    ]
    if prices.mix is not None:
        parts.append(results.of_mix(operation, prices.mix))
    if prices.raw is not None and not prices.raw.equals(prices.series):
        parts.append(_on_raw_prices(scenario, prices, operation))
    return joined(*parts)


def _on_raw_prices(scenario: PlantOnMarkets, prices: PriceRecord, calibrated: Operation) -> Outcome:
    assert prices.raw is not None
    raw = align(prices.raw, calibrated.conditions.boundaries, "The raw prices")
    with journal.stage("Scheduling the plant on the raw prices"):
        operation = operate(calibrated.design, replace(calibrated.conditions, price=raw))
    appraisal = Appraisal(operation.design.budget, operation.yearly_margin, scenario.economics)
    summary = {
        "npv_eur": appraisal.npv,
        "irr": appraisal.irr,
        "margin_eur": appraisal.margin,
        "profit_eur": appraisal.profit,
    }
    return Outcome({"on_raw_prices": summary})


def check(scenario: PlantOnMarkets, source: PriceSource) -> None:
    """Read every input. A regional model is not solved for this."""
    if source.regional is None:
        conditions = conditions_of(scenario, source.load())
        if isinstance(scenario, Valuation) and scenario.rolling:
            scenario.rolling.forecast_prices(conditions)
        return
    source.check()
    for reserve in scenario.markets.reserve.values():
        reserve.load()


STUDY = Study(
    schema=Valuation,
    run=run,
    answer=sections.answer,
    sections=sections.sections,
    headline=(
        "economics.npv_eur",
        "economics.margin_eur",
        "economics.irr",
        "economics.investment_eur",
        "operation.discharge_full_load_hours",
    ),
    templates={"valuation": template},
    check=lambda scenario: check(scenario, scenario.prices),
    prerequisites=lambda scenario: scenario.prices.prerequisites(),
)
