"""A check, before the long solve, that each hour's heat can be supplied at all."""

import numpy as np

from oemof_caes.algebra.expression import Floats
from oemof_caes.errors import NoSolutionError
from oemof_caes.studies.energy_park.inputs import ParkInputs
from oemof_caes.studies.energy_park.schema import EnergyPark, Option

_PLENTY = 1e12


def check_heat_supply(park: EnergyPark, inputs: ParkInputs) -> None:
    """Raise a NoSolutionError with the worst hour where even the largest park falls short."""

    def most(option: Option) -> float:
        if not park.grows(option):
            return option.existing
        return _PLENTY if option.maximum is None else option.maximum

    heat = inputs.series["heat"].to_numpy()
    fed_in = sum(unit.max_heat for unit in inputs.units.values()) + most(park.electric_boiler)
    fed_in += most(park.heat_store.power) if park.has(park.heat_store.capacity) else 0.0
    district = fed_in * (1 - park.district_heat.network_loss)
    sun = np.asarray(inputs.series.get("solar_thermal", 0.0))
    local = most(park.heat_pump) + most(park.gas_heater) + most(park.solar_thermal) * sun
    share = park.district_heat.share
    if share == "optimal":  # the network takes all it can
        share = min(1.0, district / max(heat.max(), 1e-9))
    _require(inputs, "District", share * heat - district, "add a unit or boiler, or lower")
    _require(inputs, "Local", (1 - share) * heat - local, "add gas heaters or heat pumps, or raise")


def _require(inputs: ParkInputs, place: str, missing: Floats, remedy: str) -> None:
    if (hours := int((missing > 1e-6).sum())) > 0:
        raise NoSolutionError(
            f"{place} heat demand cannot be met in {hours} of {len(missing)} hours. The worst is "
            f"{inputs.boundaries[missing.argmax()]}, when {missing.max():,.1f} MW are missing even "
            f"with every option at its maximum. To mend it, {remedy} district_heat.share."
        )
