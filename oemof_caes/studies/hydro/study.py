"""`study: hydro`."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import pandas as pd

from oemof_caes import journal
from oemof_caes.economics.costs import Costs, budget
from oemof_caes.scenario.blocks.economics import Economics
from oemof_caes.scenario.blocks.markets import MarketSeries
from oemof_caes.scenario.blocks.price_record import PriceRecord
from oemof_caes.scenario.templates import template
from oemof_caes.solving.solve import check_solvable
from oemof_caes.studies.contract import Outcome, Study, joined
from oemof_caes.studies.hydro import regional, results, sections
from oemof_caes.studies.hydro.equilibrium import compete, settle, supply_and_demand
from oemof_caes.studies.hydro.fleet import Fleet
from oemof_caes.studies.hydro.inputs import read_fleet, read_market
from oemof_caes.studies.hydro.market import Market
from oemof_caes.studies.hydro.scheduling import Surroundings, one_bus_graph, schedule
from oemof_caes.studies.hydro.schema import Hydro
from oemof_caes.studies.shared.economics import of_appraisal, years_covered


def _prices(scenario: Hydro) -> PriceRecord | None:
    source = scenario.prices
    return scenario.load_prices(source, for_storage=not scenario.feedback) if source else None


def _prepared(
    scenario: Hydro, prices: PriceRecord | None
) -> tuple[Fleet, Surroundings, Callable[[], Outcome]]:
    """The fleet, what it trades with, and what is left to do: the solving."""
    if prices is None:
        assert scenario.merit_order
        fleet, market = read_market(scenario, scenario.merit_order)
        return (
            fleet,
            partial(supply_and_demand, fleet, market),
            partial(_against_merit_order, scenario, fleet, market),
        )
    markets = scenario.markets.read(prices.series)
    fleet = read_fleet(scenario, prices.series, markets.boundaries)
    markets = replace(markets, price=fleet.periods.mean(prices.series, "prices"))
    if scenario.feedback:
        return (
            fleet,
            markets.nodes,
            partial(_with_feedback, scenario, fleet, prices, regional.zones_of(fleet, prices)),
        )
    return fleet, markets.nodes, partial(_at_prices, scenario, fleet, markets, prices)


def check(scenario: Hydro, prices: PriceRecord | None) -> None:
    """The steps of `run`, up to where a solver would start."""
    fleet, surroundings, _ = _prepared(scenario, prices)
    budget(scenario.costs or Costs(), fleet.sizes)
    check_solvable(one_bus_graph(fleet, surroundings, fleet.always_exclusive)[0], scenario.solver)


def run(scenario: Hydro) -> Outcome:
    prices = _prices(scenario)
    fleet, _, solve = _prepared(scenario, prices and prices.final(partial(check, scenario)))
    costs = budget(scenario.costs or Costs(), fleet.sizes)
    found = solve()
    if scenario.costs is None and scenario.economics is None:
        return found
    operation, years = found.summary["operation"], years_covered(fleet.periods.boundaries)
    yearly = (
        operation[key] / years for key in ("margin_eur", "running_cost_eur", "discharged_mwh")
    )
    return joined(found, of_appraisal(costs, scenario.economics or Economics(), *yearly))


def _against_merit_order(scenario: Hydro, fleet: Fleet, market: Market) -> Outcome:
    update, rounds = scenario.iteration.update, scenario.iteration.max_rounds
    competition = compete(fleet, market, scenario.solver)
    settled = settle(fleet, market, scenario.solver, update, rounds, competition.shortage)
    return results.of_market(fleet, market, settled, competition, update)


def _at_prices(
    scenario: Hydro, fleet: Fleet, markets: MarketSeries, prices: PriceRecord
) -> Outcome:
    with journal.stage("Scheduling the plants"):
        best = schedule(fleet, markets.nodes, scenario.solver)
    series, totals = markets.reserve_results(best.solution)
    reserve = Outcome({"markets": totals}, {"reserve": pd.DataFrame(series, fleet.periods.starts)})
    found = results.of_fleet(fleet, best, markets.price, best.accounts.total().sum())
    return joined(
        found, reserve if totals else Outcome({}), Outcome(prices.summary(), prices.tables())
    )


def _with_feedback(
    scenario: Hydro, fleet: Fleet, before: PriceRecord, zones: dict[str, str]
) -> Outcome:
    assert before.dispatch is not None
    together = regional.join(fleet, before.dispatch.system, zones, scenario.solver)
    after = PriceRecord(together.dispatch.prices[before.zone], together.dispatch, before.zone)
    tables = after.tables()
    here = [name for name, zone in zones.items() if zone == before.zone]
    # The zone may have a technology of that name.
    column = (
        "reservoirs_mw" if "reservoirs_mw" not in tables["zone_mix"] else "the study's plants_mw"
    )
    tables["zone_mix"].insert(0, column, together.schedule.output[here].sum(axis=1))
    feedback = {
        "system_saving_eur": before.dispatch.cost - together.dispatch.cost,
        "mean_price_change_eur_per_mwh": after.series.mean() - before.series.mean(),
    }
    found = results.of_fleet(fleet, together.schedule, after.series.to_numpy(), together.margin)
    # The accounts have been checked, but they are the whole system's, with its tie-breaks.
    own = {name: table for name, table in found.tables.items() if name != "accounts"}
    return Outcome({**found.summary, "feedback": feedback, **after.summary()}, own | tables)


STUDY = Study(
    schema=Hydro,
    run=run,
    check=lambda scenario: check(scenario, _prices(scenario)),
    answer=sections.answer,
    sections=sections.sections,
    headline=(
        "water_value.mean_eur_per_m3",
        "operation.margin_eur",
        "water_value.mean_spread_share",
        "operation.charged_mwh",
        "economics.npv_eur",
    ),
    templates={name: partial(template, name) for name in ("hydro", "hydro-cascade")},
    prerequisites=lambda s: s.prices.within(s.period).prerequisites() if s.prices else [],
)
