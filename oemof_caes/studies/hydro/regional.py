"""The fleet inside a regional model, where it moves the prices."""

from dataclasses import dataclass, replace

from oemof.network import Node

from oemof_caes import journal
from oemof_caes.components.hydro.reservoir_plant import ReservoirPlant
from oemof_caes.errors import InputError, suggest
from oemof_caes.power_system.dispatch import Addition, dispatch_in_full
from oemof_caes.power_system.graph import Graph
from oemof_caes.power_system.results import Dispatch
from oemof_caes.power_system.system import PowerSystem
from oemof_caes.scenario.blocks.price_record import PriceRecord
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.studies.hydro.fleet import Fleet
from oemof_caes.studies.hydro.scheduling import Schedule, plant_nodes

# EUR/MWh pumped. At a price of zero it keeps a plant from running both machines, which binaries
# would do only at a far higher cost in a model of this size. It is in no result.
_TIE_BREAK = 1e-4


@dataclass(frozen=True, eq=False)
class Joined:
    """A regional system and the fleet, dispatched together."""

    dispatch: Dispatch
    schedule: Schedule
    margin: float
    """EUR at the prices that result."""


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


def join(
    fleet: Fleet, system: PowerSystem, zones: dict[str, str], settings: SolverSettings
) -> Joined:
    """Add the plants to the system, each in its zone."""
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
    return Joined(replace(dispatch, solved=solved), found, found.margin(hours) + refund)
