"""The `plant:` block of a scenario: a technology, with any of its values overridden."""

from collections.abc import Hashable
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    ConfigDict,
    TypeAdapter,
    ValidationInfo,
    model_validator,
)

from oemof_caes.components import library
from oemof_caes.components.storage.base import Storage
from oemof_caes.components.storage.compressed_air import CompressedAirStorage
from oemof_caes.components.storage.designs import CompressedAirDesign, StorageDesign
from oemof_caes.components.storage.store import Store
from oemof_caes.physics.air_cycle_settings import AirCycle
from oemof_caes.schema import InputFile, Schema

DEFAULT_TECHNOLOGY = "caes-recuperated"


def known_sheet(name: str, info: ValidationInfo) -> str:
    if library.is_sheet_file(name):
        name = str(TypeAdapter(InputFile).validate_python(name, context=info.context))
    library.read_sheet(name)
    return name


class PlantChoice(Schema):
    """A store. Any further key overrides that value of its sheet, such as `duration: 4`."""

    model_config = ConfigDict(extra="allow")

    technology: Annotated[str, AfterValidator(known_sheet)] | None = None
    """A bundled sheet or a .yaml file. Default: caes-recuperated, or the air cycle's concept."""
    air_cycle: AirCycle | None = None
    """Computes a compressed-air plant's ratios, power limits and sizes in place of the sheet's."""

    @property
    def sheet(self) -> library.Sheet:
        default = f"caes-{self.air_cycle.concept}" if self.air_cycle else DEFAULT_TECHNOLOGY
        return library.read_sheet(self.technology or default)

    @property
    def overrides(self) -> dict[str, Any]:
        cycle = {"air_cycle": self.air_cycle} if self.air_cycle else {}
        return {**(self.model_extra or {}), **cycle}

    def design(self, cost_level: str = "mid") -> StorageDesign:
        return library.design_of(self.sheet, self.overrides, cost_level, "plant")

    @model_validator(mode="after")
    def _is_a_store(self) -> Self:
        sheet = self.sheet
        if not issubclass(sheet.design_class, StorageDesign):
            raise ValueError(f"the technology '{sheet.name}' is not a store for electricity")
        if self.air_cycle and not issubclass(sheet.design_class, CompressedAirDesign):
            raise ValueError(f"air_cycle does not apply to the technology '{sheet.name}'")
        _ = self.design().budget
        return self


def burns_fuel(design: StorageDesign) -> bool:
    return isinstance(design, CompressedAirDesign) and design.burns_fuel


def storage_node(
    label: Hashable, design: StorageDesign, *, bus: Any, fuel_bus: Any = None, **operation: Any
) -> Storage:
    """The component that fits a design. `fuel_bus` is used only where the design burns fuel."""
    if isinstance(design, CompressedAirDesign):
        fuel_bus = fuel_bus if design.burns_fuel else None
        return CompressedAirStorage(label, bus=bus, design=design, fuel_bus=fuel_bus, **operation)
    return Store(label, bus=bus, design=design, **operation)
