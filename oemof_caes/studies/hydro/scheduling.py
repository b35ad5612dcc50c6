"""The fleet in a solph graph, and the schedule that solving it gives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd
from oemof import solph
from oemof.network import Node

from oemof_caes.algebra.expression import Floats, Mask
from oemof_caes.components.hydro.reservoir_plant import ReservoirPlant
from oemof_caes.economics.accounts import Accounts, accounts
from oemof_caes.errors import InputError
from oemof_caes.scenario.blocks.plant import RUNNING
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.solving.solution import Solution
from oemof_caes.solving.solve import solve_with
from oemof_caes.studies.hydro.fleet import Fleet

_LAZY_ROUNDS = 4

Surroundings = Callable[[solph.Bus], list[Node]]
"""Makes the nodes that the fleet shares its bus with."""


@dataclass(frozen=True, eq=False)
class Schedule:
    """A solved fleet. Tables have one column per plant."""

    plants: list[ReservoirPlant]
    solution: Solution

    def table(self, name: str) -> pd.DataFrame:
        """`charge` and `discharge` in MW, `level` in m3, `inflow`, `outflow`, `spill` in m3/s."""
        return pd.DataFrame({str(p): self.solution.details[str(p)][name] for p in self.plants})

    @cached_property
    def output(self) -> pd.DataFrame:
        """MW generated less MW pumped."""
        return self.table("discharge") - self.table("charge")

    @cached_property
    def prices(self) -> pd.DataFrame:
        """EUR/MWh on each plant's bus."""
        return pd.DataFrame({str(p): self.solution.prices[str(p.bus)] for p in self.plants})

    @cached_property
    def shadow_prices(self) -> pd.DataFrame:
        """EUR/m3 in each reservoir."""
        return pd.DataFrame({str(p): p.shadow_price(self.solution) for p in self.plants})

    @property
    def overlaps(self) -> pd.DataFrame:
        """Where a plant pumps and generates at once."""
        return (self.table("charge") > RUNNING) & (self.table("discharge") > RUNNING)

    @cached_property
    def accounts(self) -> Accounts:
        return accounts(self.solution)

    @property
    def own_costs(self) -> float:
        """EUR for starts and purchase charges."""
        return -float(self.accounts.total(*map(str, self.plants)).sum())

    def margin(self, hours: Floats) -> float:
        """EUR earned at the prices on the plants' buses."""
        return float(hours @ (self.output * self.prices).sum(axis=1)) - self.own_costs


def plant_nodes(
    fleet: Fleet, buses: Mapping[str, solph.Bus], exclusive: Mapping[str, Mask]
) -> list[ReservoirPlant]:
    """New nodes on the given buses, which run one machine at a time in the `exclusive` periods."""
    bounded = fleet.periods.bounded
    return [
        ReservoirPlant(
            plant.name,
            bus=buses[plant.name],
            inflow=fleet.inflows[plant.name].to_numpy(),
            simultaneous=~exclusive[plant.name] if plant.name in exclusive else True,
            purchase_charges=fleet.purchase_charges,
            bounded=bounded,
            **plant.model_dump(exclude={"name", "zone", "inflow"}),
        )
        for plant in fleet.plants
    ]


def one_bus_graph(
    fleet: Fleet, surroundings: Surroundings, exclusive: Mapping[str, Mask]
) -> tuple[solph.EnergySystem, list[ReservoirPlant]]:
    """The fleet and its surroundings on one bus."""
    system = solph.EnergySystem(timeindex=fleet.periods.boundaries, infer_last_interval=False)
    bus = solph.Bus("electricity")
    plants = plant_nodes(fleet, dict.fromkeys(fleet.names, bus), exclusive)
    others = surroundings(bus)
    if taken := set(fleet.names).intersection(map(str, [bus, *others])):
        raise InputError(
            f"plants: the graph has a node '{min(taken)}' of its own. Rename the plant."
        )
    system.add(bus, *plants, *others)
    return system, plants


def schedule(fleet: Fleet, surroundings: Surroundings, settings: SolverSettings) -> Schedule:
    """The best schedule, with binaries for exclusive modes only where they turn out to matter.

    Running both machines pays only at a price of zero or less. A schedule that never does so
    without being forbidden to is also the best of those that are forbidden everywhere.
    """
    exclusive = fleet.always_exclusive
    seconds, attempt = 0.0, 0
    while True:
        energy_system, plants = one_bus_graph(fleet, surroundings, exclusive)
        found = Schedule(plants, solve_with(energy_system, settings))
        seconds, attempt = seconds + found.solution.seconds, attempt + 1
        overlaps = found.overlaps
        if fleet.simultaneous or attempt > _LAZY_ROUNDS or not overlaps.to_numpy().any():
            return Schedule(plants, replace(found.solution, seconds=seconds))
        tempting = (overlaps | (found.prices <= 0) | (attempt == _LAZY_ROUNDS)).astype(bool)
        for name in fleet.names if attempt == _LAZY_ROUNDS else overlaps.columns[overlaps.any()]:
            exclusive[name] = tempting[name].to_numpy() | exclusive.get(name, False)
