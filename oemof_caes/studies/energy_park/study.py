"""`study: energy-park`."""

from functools import partial

from oemof_caes import journal
from oemof_caes.runner.templates import bundled_copy
from oemof_caes.solving.solve import solve_with
from oemof_caes.studies.contract import Outcome, Study
from oemof_caes.studies.energy_park.adequacy import check_heat_supply
from oemof_caes.studies.energy_park.graph import POWER, ParkGraph, surplus_label
from oemof_caes.studies.energy_park.inputs import read_inputs
from oemof_caes.studies.energy_park.results import outcome
from oemof_caes.studies.energy_park.schema import EnergyPark
from oemof_caes.studies.energy_park.sections import answer, sections


def run(park: EnergyPark) -> Outcome:
    with journal.stage("Preparing demand and weather"):
        inputs = read_inputs(park)
    check_heat_supply(park, inputs)
    graph = ParkGraph(park, inputs)
    if graph.year_share < 1:
        journal.warn(
            f"The horizon is {len(inputs.series):,} hours. Annuities and the CO2 cap are scaled to "
            "that share of a year, so the sizes suit these hours, not a whole year."
        )
    if park.relaxed:
        journal.warn("Units may be partly on (`relaxed`), so the cost is a lower bound.")
    solution = solve_with(graph.system, park.solver)
    dumped = solution.flows.get((POWER, surplus_label(POWER)))
    if dumped is not None and (paid := dumped[inputs.series["price"] < 0].sum()) > 1e-3:
        journal.warn(
            f"{paid:,.0f} MWh of electricity are thrown away at negative prices, which earns "
            "money. Set trade.dump_surplus to false to forbid that."
        )
    return outcome(graph, solution)


def check(park: EnergyPark) -> None:
    check_heat_supply(park, read_inputs(park, with_prices=False))


STUDY = Study(
    schema=EnergyPark,
    run=run,
    check=check,
    answer=answer,
    sections=sections,
    headline=(
        "park.cost_eur",
        "park.co2_t",
        "park.annuity_eur",
        "park.district_heat_share",
        "park.net_import_mwh",
    ),
    templates={"energy-park": partial(bundled_copy, "vienna-investment")},
    prerequisites=lambda park: park.prices.prerequisites(),
)
