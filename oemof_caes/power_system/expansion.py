"""Units, stores and lines that the dispatch may enlarge, and what it builds."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from oemof_caes.algebra.steps import HOURS_PER_YEAR
from oemof_caes.power_system.system import Part, Port, PowerSystem


def with_additions(system: PowerSystem, added: Mapping[str, float]) -> PowerSystem:
    """The system after building: `added` has the MW by label. Its sizes are then settled."""

    def grown(port: Port, power: float) -> Port:
        return port if port.capacity is None else replace(port, capacity=port.capacity + power)

    def built(part: Part) -> Part:
        if part.expansion is None or part.label not in added:
            return part
        power, storage = added[part.label], part.storage
        if storage:
            storage = replace(storage, capacity=storage.capacity + power * part.expansion.hours)
        return replace(
            part,
            inputs=tuple(grown(port, power * part.expansion.input_share) for port in part.inputs),
            outputs=tuple(grown(port, power) for port in part.outputs),
            storage=storage,
            expansion=replace(part.expansion, built=power),
        )

    return system.changing(built) if added else system


def expansion_table(system: PowerSystem) -> pd.DataFrame:
    """What `with_additions` has built, and its cost over the horizon. A line counts once."""
    rows = []
    for part in system.parts:
        if (plan := part.expansion) is not None and plan.built is not None and not plan.twin:
            zones = dict.fromkeys(str(system.zone_of(port)) for port in part.inputs + part.outputs)
            existing = round((part.outputs[0].capacity or 0.0) - plan.built, 6)
            cost = plan.built * plan.annual_cost * system.hours / HOURS_PER_YEAR
            rows.append([part.label, part.role, "-".join(zones), existing, plan.built, cost])
    return pd.DataFrame(
        rows, columns=["name", "kind", "zone", "existing_mw", "added_mw", "cost_eur"]
    )
