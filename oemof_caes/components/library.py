"""The technology library: from a sheet and a few overrides to the design of a plant."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, get_args

from oemof_caes import journal
from oemof_caes.bundled import bundled_files
from oemof_caes.economics.costs import CostLevel
from oemof_caes.errors import InputError, suggest
from oemof_caes.io.yaml_file import read_yaml
from oemof_caes.physics.air_cycle import characterise
from oemof_caes.physics.air_cycle_settings import AirCycle
from oemof_caes.schema import Schema, SchemaError, validate

# A sheet's `type` and the class, in this package, that its values must fit.
DESIGNS = {
    "compressed-air": "storage.designs:CompressedAirDesign",
    "store": "storage.designs:StoreDesign",
    "electrolyser": "hydrogen.designs:ElectrolyserDesign",
    "fuel-cell": "hydrogen.designs:FuelCellDesign",
    "hydrogen-compressor": "hydrogen.designs:CompressorDesign",
    "hydrogen-tank": "hydrogen.designs:TankDesign",
}
COST_LEVELS = get_args(CostLevel)
_ABOUT = ("type", "title", "source", "based_on")


@dataclass(frozen=True)
class Sheet:
    """A technology as written down: any number in `values` may be given by cost level."""

    name: str
    kind: str
    title: str
    source: str
    values: Mapping[str, Any]

    @property
    def design_class(self) -> type[Schema]:
        module, _, name = DESIGNS[self.kind].partition(":")
        return getattr(import_module(f"{__package__}.{module}"), name)


def technology(name: str | Path, /, *, cost_level: str = "mid", **overrides: Any) -> Any:
    """The design of a plant from a bundled sheet, such as "caes-recuperated", or from a YAML file.

    Args:
        name: The name of a bundled sheet, or the path of your own.
        cost_level: "low", "mid" or "high", for the values that the sheet gives as a range.
        **overrides: Any value of the sheet. Nested ones, such as `costs`, are merged into it.
            For compressed air, `air_cycle={"concept": ..., ...}` computes the ratios, power
            limits and sizes in place of the sheet's.
    """
    if cost_level not in COST_LEVELS:
        raise InputError(f"There is no cost_level '{cost_level}'. Choose from: low, mid, high.")
    return design_of(read_sheet(name), overrides, cost_level)


def design_of(
    sheet: Sheet, overrides: Mapping[str, Any], cost_level: str = "mid", where: str | None = None
) -> Any:
    """The sheet's design. Overrides beat an air cycle, which beats the sheet's own values."""
    where = where or f"Technology '{sheet.name}'"
    values, overrides = dict(sheet.values), dict(overrides)
    if sheet.kind == "compressed-air":
        if cycle := cycle_of(sheet, overrides):
            values |= cycle_values(cycle)
        values.pop("air_cycle", None)
        overrides.pop("air_cycle", None)
    values = _at_level(_merged(values, overrides), cost_level, where)
    return validate(sheet.design_class, values, where)


def cycle_of(sheet: Sheet, overrides: Mapping[str, Any]) -> AirCycle | None:
    """The air cycle that a sheet and its overrides describe, if any."""
    cycle = _merged(sheet.values.get("air_cycle"), overrides.get("air_cycle") or {})
    return validate(AirCycle, cycle, f"air_cycle of '{sheet.name}'") if cycle else None


def cycle_values(cycle: AirCycle) -> dict[str, Any]:
    """The values of a compressed-air design that follow from its air cycle."""
    plant = characterise(cycle)
    heat = plant.stored_heat_ratio + plant.fuel_ratio
    fired = plant.fuel_ratio > 0
    return {
        "electricity_ratio": plant.electricity_ratio,
        "fuel_ratio": plant.fuel_ratio,
        "stored_heat_share": plant.stored_heat_ratio / heat if heat else 0.0,
        "expansion_heat_ratio": None if fired or not heat else heat,
        "charge_share_when_empty": plant.charge_share_when_empty,
        "discharge_share_when_empty": plant.discharge_share_when_empty,
        "min_pressure": cycle.min_pressure,
        "max_pressure": cycle.max_pressure,
        "volume_per_capacity": plant.volume_per_capacity,
        "recuperator_share": plant.recuperator_share,
        "boiler_share": plant.boiler_share,
        "steam_turbine_share": plant.steam_turbine_share,
    }


def sheets() -> list[Sheet]:
    """All bundled sheets."""
    return [_bundled(name) for name in bundled_files("components")]


def read_sheet(name: str | Path) -> Sheet:
    """A bundled sheet by its name, or any sheet by its path."""
    bundled = bundled_files("components")
    if isinstance(name, str) and name in bundled:
        return _bundled(name)
    if not is_sheet_file(name):
        raise InputError(
            f"There is no technology '{name}'. {suggest(str(name), bundled)} "
            "The name of your own sheet must end in .yaml."
        )
    return _sheet(Path(name), read_yaml(Path(name)))


def is_sheet_file(name: str | Path) -> bool:
    return isinstance(name, Path) or str(name).lower().endswith((".yaml", ".yml"))


@cache
def _bundled(name: str) -> Sheet:
    path = bundled_files("components")[name]
    # Bundled sheets belong to the program, not to the inputs of a run.
    with journal.recording():
        return _sheet(path, read_yaml(path))


def _sheet(path: Path, data: Mapping[str, Any]) -> Sheet:
    values = {str(key): value for key, value in data.items() if key not in _ABOUT}
    kind, source = data.get("type"), str(data.get("source") or "")
    if (parent := data.get("based_on")) is not None:
        if str(parent) not in (bundled := bundled_files("components")):
            raise InputError(
                f"{path}: based_on must name a bundled sheet. {suggest(str(parent), bundled)}"
            )
        base = _bundled(parent)
        kind, values = kind or base.kind, _merged(base.values, values)
        source = source or f"Based on: {base.source}"
    if str(kind) not in DESIGNS:
        raise InputError(
            f"{path}: a sheet needs `based_on` or a known `type`. {suggest(str(kind), DESIGNS)}"
        )
    return Sheet(path.stem, str(kind), str(data.get("title") or path.stem), source, values)


def _merged(base: Any, changes: Any) -> Any:
    """Mappings are merged key by key; within them, None removes a mapping such as a part.

    Of a model, only the keys that were set count, and each replaces the value that it meets.
    """
    if isinstance(changes, Schema):
        return {**(base or {}), **changes.model_dump(exclude_unset=True)}
    if not isinstance(base, Mapping) or not isinstance(changes, Mapping):
        return changes
    merged = dict(base)
    for key, change in changes.items():
        if change is None and isinstance(base.get(key), Mapping):
            del merged[key]
        else:
            merged[key] = _merged(base.get(key), change)
    return merged


def _at_level(value: Any, level: str, where: str, key: str = "") -> Any:
    if not isinstance(value, Mapping):
        return value
    if value and set(value) <= set(COST_LEVELS):
        if level not in value:
            raise SchemaError.at(where, {key: f"has no value for the cost level '{level}'"})
        return value[level]
    return {
        name: _at_level(entry, level, where, f"{key}.{name}".lstrip("."))
        for name, entry in value.items()
    }
