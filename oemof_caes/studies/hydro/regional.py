"""The fleet inside a regional model, where it moves the prices."""

from dataclasses import replace

from oemof.network import Node

from oemof_caes import journal
from oemof_caes.components.hydro.reservoir_plant import ReservoirPlant
from oemof_caes.errors import InputError, suggest
from oemof_caes.power_system.dispatch import Addition, dispatch_in_full
from oemof_caes.power_system.graph import Graph
from oemof_caes.scenario.blocks.price_record import PriceRecord
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.studies.contract import Outcome
from oemof_caes.studies.hydro.fleet import Fleet
from oemof_caes.studies.hydro.results import of_fleet
from oemof_caes.studies.hydro.scheduling import Schedule, plant_nodes

# EUR/MWh pumped. At a price of zero it keeps a plant from running both machines, which binaries
# would do only at a far higher cost in a model of this size. It is in no result.
_TIE_BREAK = 1e-4


def zones_of(fleet: Fleet, prices: PriceRecord) -> dict[str, str]:
    """The zone of each plant; by default that of the prices."""
    system = prices.system
    assert system
    zones = {plant.name: plant.zone or str(prices.zone) for plant in fleet.plants}
    for name, zone in zones.items():
        if zone not in system.zones:
            raise InputError(
                f"plants: '{name}' lies in '{zone}', which is no zone of the regional model. "
                + suggest(zone, system.zones)
            )
    return zones


def with_feedback(fleet: Fleet, before: PriceRecord, settings: SolverSettings) -> Outcome:
    """The system behind the prices `before`, dispatched with each plant added to its zone."""
    assert before.dispatch
    system, zones = before.dispatch.system, zones_of(fleet, before)
    nudged = replace(fleet, purchase_charges=fleet.purchase_charges + _TIE_BREAK)
    plants: list[ReservoirPlant] = []

    def nodes(graph: Graph) -> list[Node]:
        buses = {name: graph.buses[own] for name, own in zones.items()}
        plants[:] = plant_nodes(nudged, buses, fleet.always_exclusive)
        return list(plants)

    dispatch, solution = dispatch_in_full(system, settings, Addition("hydro", nodes))
    found, hours = Schedule(plants, solution), fleet.periods.hours
    if not fleet.simultaneous and (both := hours @ found.overlaps.any(axis=1)):
        journal.warn(
            f"In {both:,.0f} hours of negative prices a plant pumps and generates at once: inside "
            "a regional model only plants with a minimum power or a start cost are kept from that."
        )
    refund = _TIE_BREAK * float(hours @ found.table("charge").sum(axis=1))
    solved = replace(dispatch.solved, cost=dispatch.solved.cost - refund)
    after = PriceRecord(dispatch.prices[before.zone], replace(dispatch, solved=solved), before.zone)
    tables, here = after.tables(), [name for name, zone in zones.items() if zone == before.zone]
    taken = "reservoirs_mw" in tables["zone_mix"]  # the zone may have a technology of that name
    column = "the study's plants_mw" if taken else "reservoirs_mw"
    tables["zone_mix"].insert(0, column, found.output[here].sum(axis=1))
    feedback = {
        "system_saving_eur": before.dispatch.cost - solved.cost,
        "mean_price_change_eur_per_mwh": after.series.mean() - before.series.mean(),
    }
    own = of_fleet(fleet, found, after.series.to_numpy(), found.margin(hours) + refund)
    # The accounts have been checked, but they are the whole system's, with its tie-breaks.
    kept = {name: table for name, table in own.tables.items() if name != "accounts"}
    return Outcome({**own.summary, "feedback": feedback, **after.summary()}, kept | tables)
