"""The sizes of a store that the optimiser chooses, and the ratios that tie them together."""

import math
from collections.abc import Hashable, Mapping
from typing import Literal, TypedDict

from oemof import solph

from oemof_caes import journal
from oemof_caes.components import arguments
from oemof_caes.components.storage.designs import MODES, Mode, StorageDesign
from oemof_caes.errors import InputError

Size = Literal["charge", "discharge", "capacity"]
_INVESTMENTS: dict[str, Size] = {
    "charge_power": "charge",
    "discharge_power": "discharge",
    "capacity": "capacity",
}
_RELATIONS: dict[tuple[Size, Size], str] = {
    ("charge", "discharge"): "invest_relation_input_output",
    ("charge", "capacity"): "invest_relation_input_capacity",
    ("discharge", "capacity"): "invest_relation_output_capacity",
}


class SizeOptions(TypedDict, total=False):
    """The arguments of a store that leave sizes open."""

    charge_power: solph.Investment | None
    discharge_power: solph.Investment | None
    capacity: solph.Investment | None
    invest_relation_input_output: float | None
    invest_relation_input_capacity: float | None
    invest_relation_output_capacity: float | None


class OpenSizes:
    """`investments` by size, and `ratios` of one size to another. Other sizes are the design's."""

    def __init__(self, label: Hashable, design: StorageDesign, given: Mapping[str, object]) -> None:
        self.label, self.design = label, design
        advice = "A fixed size belongs to the design."
        self.investments = {
            size: arguments.instance(label, name, given[name], solph.Investment, advice)
            for name, size in _INVESTMENTS.items()
            if name in given
        }
        self.ratios = {
            pair: arguments.number(label, name, given[name], low=1e-9)
            for pair, name in _RELATIONS.items()
            if name in given
        }
        self._check()
        for mode, share in reversed(list(zip(MODES, design.power_shares_when_empty, strict=True))):
            if share < 1 and self.power_per_capacity(mode) is None:
                self._tie_to_cavern(mode)

    def power_per_capacity(self, mode: Mode) -> float | None:
        """MW per MWh, or None where the optimiser chooses that too."""
        if self.investments.keys().isdisjoint({mode, "capacity"}):
            return self.design.size(mode) / self.design.capacity
        if (direct := self.ratios.get((mode, "capacity"))) is not None:
            return direct
        between = self.ratios.get(("charge", "discharge"))
        other = self.ratios.get(("discharge" if mode == "charge" else "charge", "capacity"))
        if between is None or other is None:
            return None
        return other * between if mode == "charge" else other / between

    def largest(self, size: Size) -> float:
        """The most that a size can be, MW or MWh; perhaps infinite."""
        limits = {name: self.design.size(name) for name in _INVESTMENTS.values()}
        for name, investment in self.investments.items():
            limits[name] = investment.existing + investment.maximum[0]
        for (one, other), ratio in 2 * list(self.ratios.items()):  # a chain has two links
            limits[one] = min(limits[one], limits[other] * ratio)
            limits[other] = min(limits[other], limits[one] / ratio)
        return float(limits[size])

    def _check(self) -> None:
        for name, size in _INVESTMENTS.items():
            if investment := self.investments.get(size):
                place = f"of the Investment in {name}"
                arguments.number(self.label, f"existing {place}", investment.existing)
                arguments.number(self.label, f"ep_costs {place}", investment.ep_costs[0], -math.inf)
                least, most = investment.minimum[0], investment.maximum[0]
                arguments.number(self.label, f"minimum {place}", least, high=most)
        for pair in self.ratios:
            if self.investments.keys().isdisjoint(pair):
                raise InputError(
                    f"{_RELATIONS[pair]} of '{self.label}' ties two fixed sizes. Give at least "
                    "one of them a solph.Investment."
                )
        if len(self.ratios) == len(_RELATIONS):
            raise InputError(f"'{self.label}' has three invest relations. Two imply the third.")

    def _tie_to_cavern(self, mode: Mode) -> None:
        """Power times level over capacity is linear only while their ratio is a number."""
        ratio = self.design.size(mode) / self.design.capacity
        cause = f"The {mode} power of '{self.label}' slides with the pressure, so it must keep"
        freely = f"set {mode}_share_when_empty=1 in the design to size the two apart"
        if not {mode, "capacity"} <= self.investments.keys():
            raise InputError(
                f"{cause} a fixed ratio to the capacity. Give both {mode}_power and capacity an "
                f"Investment, or {freely}."
            )
        self.ratios[mode, "capacity"] = ratio
        journal.warn(
            f"{cause} a fixed ratio to the capacity: the design's, {ratio:.4g} MW per MWh. "
            f"Choose one with {_RELATIONS[mode, 'capacity']}, or {freely}."
        )
