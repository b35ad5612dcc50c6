"""`study: hydro`."""

from typing import Any

import pandas as pd

from oemof_caes import journal
from oemof_caes.components.markets.spot import SpotMarket
from oemof_caes.economics.appraisal import Appraisal, Economics
from oemof_caes.economics.costs import Budget, Costs, budget
from oemof_caes.scenario.blocks.prices import PriceRecord, PriceSource
from oemof_caes.studies.contract import Outcome, Study, joined
from oemof_caes.studies.hydro import regional, sections
from oemof_caes.studies.hydro import results
from oemof_caes.studies.hydro.equilibrium import compete, settle
from oemof_caes.studies.hydro.fleet import Fleet
from oemof_caes.studies.hydro.inputs import read_fleet, read_market
from oemof_caes.studies.hydro.scheduling import schedule
from oemof_caes.studies.hydro.schema import Hydro, MeritOrderSource
from oemof_caes.studies.hydro.templates import TEMPLATES
from oemof_caes.studies.shared.economics import of_appraisal, years_covered


def run(scenario: Hydro) -> Outcome:
    if scenario.merit_order is not None:
        return _against_merit_order(scenario, scenario.merit_order)
    assert scenario.prices is not None
    if scenario.prices.regional:
        check(scenario)  # before a model is solved for minutes
    return (_with_feedback if scenario.feedback else _at_prices)(scenario, scenario.prices)


def check(scenario: Hydro) -> None:
    """Read every input, without solving."""
    if scenario.merit_order is not None:
        fleet, _ = read_market(scenario, scenario.merit_order)
    elif scenario.prices and (model := scenario.prices.model()):
        inputs = model.read()
        fleet = read_fleet(scenario, pd.Series(0.0, inputs.system.time))
        if scenario.feedback:
            regional.zones_of(fleet, inputs.system, inputs.zone)
    else:
        assert scenario.prices is not None
        fleet = read_fleet(scenario, scenario.prices.load().series)
    _budget(scenario, fleet)
    for reserve in scenario.markets.reserve.values():
        reserve.load()


def _against_merit_order(scenario: Hydro, source: MeritOrderSource) -> Outcome:
    fleet, market = read_market(scenario, source)
    costs, update = _budget(scenario, fleet), scenario.iteration.update
    competition = compete(fleet, market, scenario.solver)
    settled = settle(
        fleet, market, scenario.solver, update, scenario.iteration.max_rounds, competition.shortage
    )
    found = results.of_market(fleet, market, settled, competition, update)
    return _appraised(found, fleet, costs, scenario)


def _at_prices(scenario: Hydro, source: PriceSource) -> Outcome:
    prices = source.load(for_storage=True)
    fleet = read_fleet(scenario, prices.series)
    costs, price = _budget(scenario, fleet), fleet.periods.mean(prices.series, "prices")
    reserves = {name: reserve.load() for name, reserve in scenario.markets.reserve.items()}

    def markets(bus: Any) -> list[Any]:
        nodes = [reserve.node(f"{name} reserve", bus) for name, reserve in reserves.items()]
        return [SpotMarket("spot market", bus=bus, price=price), *nodes]

    with journal.stage("Scheduling the plants"):
        best = schedule(fleet, markets, scenario.solver)
    found = joined(
        results.of_fleet(fleet, best, price, -best.solution.objective),
        results.of_reserves(fleet, best, list(reserves)),
        Outcome(prices.summary(), prices.tables()),
    )
    return _appraised(found, fleet, costs, scenario)


def _with_feedback(scenario: Hydro, source: PriceSource) -> Outcome:
    before = source.load()
    assert before.dispatch is not None
    assert before.zone is not None
    fleet = read_fleet(scenario, before.series)
    system = before.dispatch.system
    together = regional.join(fleet, system, before.zone, scenario.solver)
    after = PriceRecord(together.dispatch.prices[before.zone], together.dispatch, before.zone)
    tables = after.tables()
    zones = regional.zones_of(fleet, system, before.zone)
    here = [name for name, zone in zones.items() if zone == before.zone]
    tables["zone_mix"].insert(0, "reservoirs_mw", together.schedule.output[here].sum(axis=1))
    feedback = {
        "system_saving_eur": before.dispatch.cost - together.dispatch.cost,
        "mean_price_change_eur_per_mwh": after.series.mean() - before.series.mean(),
    }
    found = joined(
        results.of_fleet(fleet, together.schedule, after.series.to_numpy(), together.margin),
        Outcome({"feedback": feedback, **after.summary()}, tables),
    )
    return _appraised(found, fleet, _budget(scenario, fleet), scenario)


def _budget(scenario: Hydro, fleet: Fleet) -> Budget:
    return budget(scenario.costs or Costs(), fleet.sizes)


def _appraised(found: Outcome, fleet: Fleet, costs: Budget, scenario: Hydro) -> Outcome:
    if scenario.costs is None and scenario.economics is None:
        return found
    operation, years = found.summary["operation"], years_covered(fleet.periods.boundaries)
    appraisal = Appraisal(costs, operation["margin_eur"] / years, scenario.economics or Economics())
    running_cost, discharged = operation["running_cost_eur"], operation["discharged_mwh"]
    return joined(found, of_appraisal(appraisal, running_cost / years, discharged / years))


STUDY = Study(
    schema=Hydro,
    run=run,
    check=check,
    answer=sections.answer,
    sections=sections.sections,
    headline=(
        "water_value.mean_eur_per_m3",
        "operation.margin_eur",
        "water_value.mean_spread_share",
        "operation.charged_mwh",
        "economics.npv_eur",
    ),
    templates=TEMPLATES,
    prerequisites=lambda scenario: scenario.prices.prerequisites() if scenario.prices else [],
)
