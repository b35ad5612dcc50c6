"""The plants of a study, and their inflows in each period."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import networkx as nx
import numpy as np
import pandas as pd

from oemof_caes.algebra.expression import Mask
from oemof_caes.components.hydro.cascade import cascade_graph
from oemof_caes.components.hydro.reservoir_design import SECONDS_PER_HOUR
from oemof_caes.errors import InputError
from oemof_caes.studies.hydro.periods import Periods
from oemof_caes.studies.hydro.schema import HydroPlant


def checked_cascade(plants: list[HydroPlant], where: str = "plants") -> nx.DiGraph:
    """The links between plants that have distinct names and form no loop."""
    name, count = Counter(plant.name for plant in plants).most_common(1)[0]
    if count > 1:
        raise InputError(f"{where}: {count} plants are called '{name}'. Give each its own name.")
    return cascade_graph({plant.name: plant.downstream for plant in plants}, where)


@dataclass(frozen=True, eq=False)
class Fleet:
    """Plain data, from which any number of graphs can be built."""

    plants: list[HydroPlant]
    periods: Periods
    inflows: pd.DataFrame
    """m3/s, one column per plant."""
    simultaneous: bool = False
    purchase_charges: float = 0.0

    @property
    def names(self) -> list[str]:
        return [plant.name for plant in self.plants]

    @cached_property
    def discharge_power(self) -> float:
        return sum(plant.discharge_power for plant in self.plants)

    @cached_property
    def charge_power(self) -> float:
        return sum(plant.charge_power for plant in self.plants)

    @property
    def switched(self) -> bool:
        """Whether any machine needs an on/off variable in every period."""
        return any(plant.switched for plant in self.plants)

    @property
    def always_exclusive(self) -> dict[str, Mask]:
        """The plants for which exclusive modes take no further binaries, with every period."""
        every = np.full(len(self.periods), not self.simultaneous)
        return {plant.name: every for plant in self.plants if plant.switched}

    @property
    def water_per_mwh(self) -> float:
        """m3/MWh of the reference plant, which has the mean power and the mean design flow."""
        flow = sum(plant.design_flow for plant in self.plants)
        return SECONDS_PER_HOUR * flow / self.discharge_power

    @property
    def efficiency(self) -> float | None:
        """The mean round trip of the plants that pump."""
        known = [plant.efficiency or 0.0 for plant in self.plants if plant.charge_power]
        return sum(known) / len(known) if known else None

    @cached_property
    def energy_per_m3(self) -> dict[str, float]:
        """MWh that one m3 in each reservoir gives in all turbines below it."""
        cascade = checked_cascade(self.plants)
        own = {plant.name: 1 / plant.water_per_mwh for plant in self.plants}
        return {top: own[top] + sum(own[n] for n in nx.descendants(cascade, top)) for top in own}

    @property
    def sizes(self) -> dict[str, float]:
        """What costs can be priced by."""
        return {
            "discharge_power": self.discharge_power,
            "charge_power": self.charge_power,
            "converter_power": sum(max(p.discharge_power, p.charge_power) for p in self.plants),
            "volume": sum(plant.volume for plant in self.plants),
            "capacity": sum(p.volume * self.energy_per_m3[p.name] for p in self.plants),
        }
