"""Small graphs of one plant on markets."""

import pandas as pd
from oemof import solph

from oemof_caes.components.markets.reserve import ReserveMarket
from oemof_caes.components.markets.spot import SpotMarket
from oemof_caes.components.storage.compressed_air import CompressedAirStorage
from oemof_caes.components.storage.designs import CompressedAirDesign, StoreDesign
from oemof_caes.components.storage.store import Store


def system(steps, minutes=60, start="2024-01-08"):
    """An energy system that holds only the bus "power"."""
    index = pd.date_range(start, periods=steps + 1, freq=f"{minutes}min", tz="Europe/Berlin")
    energy_system = solph.EnergySystem(timeindex=index)
    energy_system.add(solph.Bus("power"))
    return energy_system


def battery(**fields):
    return StoreDesign(**{"charge_power": 10, "discharge_power": 10, "duration": 1, **fields})


def air(**fields):
    sizes = {"charge_power": 10, "discharge_power": 10, "duration": 4, "electricity_ratio": 0.5}
    return CompressedAirDesign(**{**sizes, **fields})


def plant_on_markets(
    design, price, *, minutes=60, start="2024-01-08", fuel=0.0, spot=None, reserves=(), **operation
):
    """The nodes are "plant", "spot" and "reserve-0", "reserve-1", ..."""
    energy_system = system(len(price), minutes, start)
    power = energy_system.node["power"]
    if isinstance(design, CompressedAirDesign):
        gas = solph.Bus("gas")
        supply = solph.components.Source("supply", outputs={gas: solph.Flow(variable_costs=fuel)})
        plant = CompressedAirStorage("plant", bus=power, fuel_bus=gas, design=design, **operation)
        energy_system.add(gas, supply, plant)
    else:
        energy_system.add(Store("plant", bus=power, design=design, **operation))
    energy_system.add(SpotMarket("spot", bus=power, price=price, **(spot or {})))
    for number, options in enumerate(reserves):
        energy_system.add(ReserveMarket(f"reserve-{number}", bus=power, **options))
    return energy_system


def fixed_load(label, bus, megawatts):
    return solph.components.Sink(label, inputs={bus: solph.Flow(nominal_capacity=1, fix=megawatts)})


def source(label, bus, **flow):
    return solph.components.Source(label, outputs={bus: solph.Flow(**flow)})
