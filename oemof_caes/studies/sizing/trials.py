"""One size of a plant, valued over all periods."""

from collections.abc import Mapping, Sequence

from oemof_caes import journal
from oemof_caes.components.storage.designs import StorageDesign
from oemof_caes.economics.appraisal import Appraisal, Economics
from oemof_caes.studies.shared.plant.conditions import Conditions
from oemof_caes.studies.shared.plant.operation import operate


def resized(design: StorageDesign, sizes: Mapping[str, float]) -> StorageDesign:
    """The design at other sizes. Minimum loads keep their share of the rated power."""
    changes = {"duration": sizes.get("duration", design.duration)}
    for name in ("charge_power", "discharge_power"):
        changes[name] = sizes.get(name, sizes.get("power", getattr(design, name)))
        share = getattr(design, f"min_{name}") / getattr(design, name)
        changes[f"min_{name}"] = share * changes[name]
    return design.model_copy(update=changes)


def appraise(periods: Sequence[Conditions], terms: Economics, design: StorageDesign) -> Appraisal:
    """The design's worth if every year brings the mean margin of the periods."""
    with journal.showing(None):
        margin = sum(operate(design, conditions).margin for conditions in periods)
    return Appraisal(design.budget, margin / sum(period.years for period in periods), terms)
