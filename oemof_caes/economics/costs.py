"""What a plant costs to build and to keep, from the sizes of its parts."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from pydantic import Field, PositiveInt

from oemof_caes.errors import suggest
from oemof_caes.schema import NonNegative, Schema, SchemaError, Share

CostLevel = Literal["low", "mid", "high"]


class CostPart(Schema):
    """One priced part of a plant."""

    per: str | None = None
    """The size that the part is priced by, such as `discharge_power`. None: a lump sum."""
    price: NonNegative
    """EUR per unit of that size (MW, MWh or m3)."""
    upkeep: Share = 0.0
    """Fixed cost of this part alone, as a share of its cost per year."""


class Costs(Schema):
    """The investment and fixed cost of a plant."""

    parts: dict[str, CostPart] = Field(default_factory=dict)
    """The priced parts by name."""
    balance_of_plant: NonNegative = 0.0
    """Everything else that is built, as a share of the parts' cost."""
    insurance: Share = 0.0
    """Share of the parts' cost per year."""
    maintenance: Share = 0.0
    """Share of the parts' cost per year."""
    fixed_cost: NonNegative = 0.0
    """Any further fixed cost, EUR per year."""
    overhauls: dict[PositiveInt, NonNegative] = Field(default_factory=dict)
    """EUR spent on overhauls, by year of the plant's life."""
    lifetime: int | None = Field(None, ge=1, le=200)
    """Years until the plant must be rebuilt. None: it outlasts the appraisal."""


@dataclass(frozen=True)
class Budget:
    """The costs of one plant of a given size, in EUR."""

    items: Mapping[str, float]
    """The investment by part."""
    fixed_cost: float
    """EUR per year."""
    overhauls: Mapping[int, float] = field(default_factory=dict)
    lifetime: int | None = None

    @property
    def investment(self) -> float:
        return float(sum(self.items.values()))


def budget(costs: Costs, sizes: Mapping[str, float]) -> Budget:
    """Price the parts at `sizes`."""
    for name, part in costs.parts.items():
        if part.per is not None and part.per not in sizes:
            text = f"this plant has no size '{part.per}'. {suggest(part.per, sizes)}"
            raise SchemaError.at("The costs", {f"costs.parts.{name}.per": text})
    items = {
        name: part.price * (1.0 if part.per is None else sizes[part.per])
        for name, part in costs.parts.items()
    }
    parts = sum(items.values())
    upkeep = sum(cost * costs.parts[name].upkeep for name, cost in items.items())
    fixed_cost = upkeep + parts * (costs.insurance + costs.maintenance) + costs.fixed_cost
    items["balance_of_plant"] = items.get("balance_of_plant", 0.0) + parts * costs.balance_of_plant
    built = {name: cost for name, cost in items.items() if cost > 0}
    return Budget(built, fixed_cost, costs.overhauls, costs.lifetime)
