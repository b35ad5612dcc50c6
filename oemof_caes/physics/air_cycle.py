"""From an air cycle to the linear characteristics that the dispatch model needs."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.physics.air_cycle_settings import AirCycle

PRESSURE_POINTS = 13
JOULE_PER_MWH = 3.6e9


@dataclass(frozen=True)
class Characteristics:
    """A plant of any size. Ratios are per MWh of electricity out, over one full cycle."""

    electricity_ratio: float
    fuel_ratio: float
    stored_heat_ratio: float
    charge_share_when_empty: float
    discharge_share_when_empty: float
    volume_per_capacity: float
    """m3 of cavern per MWh of deliverable electricity."""
    recuperator_share: float
    """MW of heat per MW of rated discharge power; likewise the boiler and the steam turbine."""
    boiler_share: float
    steam_turbine_share: float
    hottest_air: float
    """Highest outlet temperature of the compressor, K."""
    fit_errors: dict[str, float]
    """By quantity, the largest relative deviation of the linear plant from the cycle."""
    curve: dict[str, NDArray[np.float64]]
    """The cycle's values from the empty to the full cavern."""


def characterise(cycle: AirCycle) -> Characteristics:
    """Run the cycle over the cavern's pressure range and fit the linear plant to it."""
    plant = _characterise(cycle)
    if cycle.stores_heat and plant.hottest_air > cycle.heat_store_temperature + 1.0:
        journal.warn(
            f"The compressor delivers air at up to {plant.hottest_air:.0f} K, above the "
            f"heat_store_temperature of {cycle.heat_store_temperature:g} K, even with full "
            "intercooling. Add compressor stages or lower max_pressure."
        )
    return plant


@lru_cache(maxsize=64)
def _characterise(cycle: AirCycle) -> Characteristics:
    pressure = np.linspace(cycle.min_pressure, cycle.max_pressure, PRESSURE_POINTS)
    point = _operating_points(cycle, pressure)

    def per_volume(specific: ArrayLike) -> NDArray[np.float64]:
        """J per m3 of cavern, accumulated from the empty cavern up to each pressure."""
        values = np.asarray(specific)
        steps = (values[1:] + values[:-1]) / 2 * np.diff(point["density"])
        return np.concatenate([[0.0], steps.cumsum()])

    stored = per_volume(point["work"])
    level = stored / stored[-1]
    charge = point["compression"] / point["compression"][-1]  # the mass flow is constant
    discharge = point["work"] * point["flow"] / (point["work"][-1] * point["flow"][-1])
    electricity_ratio, fuel_ratio, stored_heat_ratio = (
        float(per_volume(point[name])[-1] / stored[-1])
        for name in ("compression", "fuel", "stored_heat")
    )
    curve = {
        "pressure_bar": pressure,
        "level_share": level,
        "charge_power_share": charge,
        "discharge_power_share": discharge,
        "electricity_ratio": point["compression"] / point["work"],
        "fuel_ratio": point["fuel"] / point["work"],
    }
    fitted = {
        "charge_power_share": charge[0] + (1 - charge[0]) * level,
        "discharge_power_share": discharge[0] + (1 - discharge[0]) * level,
        "electricity_ratio": electricity_ratio,
        "fuel_ratio": fuel_ratio,
    }
    return Characteristics(
        electricity_ratio=electricity_ratio,
        fuel_ratio=fuel_ratio,
        stored_heat_ratio=stored_heat_ratio,
        charge_share_when_empty=float(charge[0]),
        discharge_share_when_empty=float(discharge[0]),
        volume_per_capacity=JOULE_PER_MWH / float(stored[-1]),
        recuperator_share=float(point["recuperated_heat"][-1] / point["work"][-1]),
        boiler_share=float(point["boiler_heat"][-1] / point["work"][-1]),
        steam_turbine_share=float(point["steam_work"][-1] / point["work"][-1]),
        hottest_air=float(point["outlet_temperature"].max()),
        fit_errors={name: _largest_error(fitted[name], curve[name]) for name in fitted},
        curve=curve,
    )


def _operating_points(
    cycle: AirCycle, pressures: NDArray[np.float64]
) -> dict[str, NDArray[np.float64]]:
    # CoolProp takes seconds to load.
    from oemof_caes.physics.air_cycle_machines import Fluid, compress, expand

    air = Fluid("Air")
    rows = []
    for pressure in map(float, pressures):
        try:
            charging = compress(cycle, air, pressure)
            charged_at = min(charging.outlet_temperature, cycle.heat_store_temperature)
            discharging = expand(cycle, air, pressure, charged_at)
            density = air.density(pressure, cycle.cavern_temperature)
        except InputError:
            raise
        except ValueError as error:
            raise InputError(
                f"air_cycle: at {pressure:g} bar the air leaves the range of its property data. "
                f"Check the temperatures (K), efficiencies and compressor_stages. ({error})"
            ) from None
        charged = {"compression": charging.work, "outlet_temperature": charging.outlet_temperature}
        rows.append({**vars(discharging), **charged, "density": density})
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def _largest_error(fitted: ArrayLike, exact: NDArray[np.float64]) -> float:
    return float(np.abs(np.asarray(fitted) - exact).max() / exact.mean()) if exact.any() else 0.0
