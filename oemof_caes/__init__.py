"""Storage technologies, markets and regional prices for oemof.solph.

The names in ``__all__`` are the public interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.0.0"

__all__ = [
    "BasisMemory",
    "CaesError",
    "CaesWarning",
    "CommodityMarket",
    "Component",
    "CompressedAirStorage",
    "Electrolyser",
    "FeedInTariff",
    "FlowLimit",
    "Forecast",
    "FuelCell",
    "HydrogenTank",
    "ImbalanceSettlement",
    "InputError",
    "NoSolutionError",
    "ReserveMarket",
    "ReserveProduct",
    "ReserveProvider",
    "ReservoirPlant",
    "Result",
    "Solution",
    "SpotMarket",
    "Store",
    "ThermalDesign",
    "ThermalUnit",
    "WindFarm",
    "load",
    "read_columns",
    "read_series",
    "run",
    "solve",
    "solve_rolling",
    "technology",
]

# Imported on first use, so that the command line starts without pandas and pyomo.
_MODULES = {
    "Component": "algebra.component",
    "CommodityMarket": "components.markets.commodity",
    "CompressedAirStorage": "components.storage.compressed_air",
    "FlowLimit": "components.constraints.flow_limit",
    "Electrolyser": "components.hydrogen.chain",
    "FuelCell": "components.hydrogen.chain",
    "HydrogenTank": "components.hydrogen.chain",
    "ImbalanceSettlement": "components.markets.imbalance",
    "technology": "components.library",
    "ReserveMarket": "components.markets.reserve",
    "ReserveProduct": "components.markets.reserve",
    "ReserveProvider": "components.markets.reserve_provider",
    "ReservoirPlant": "components.hydro.reservoir_plant",
    "SpotMarket": "components.markets.spot",
    "Store": "components.storage.store",
    "FeedInTariff": "components.markets.tariff",
    "ThermalDesign": "components.generation.thermal_design",
    "ThermalUnit": "components.generation.thermal_unit",
    "WindFarm": "components.generation.wind_farm",
    "read_columns": "io.series.public",
    "read_series": "io.series.public",
    "CaesError": "errors",
    "CaesWarning": "errors",
    "InputError": "errors",
    "NoSolutionError": "errors",
    "BasisMemory": "solving.lp.memory",
    "Result": "reporting.result",
    "Forecast": "solving.rolling.forecast",
    "solve_rolling": "solving.rolling.operation",
    "Solution": "solving.solution",
    "solve": "solving.solve",
    "load": "runner.run",
    "run": "runner.run",
}

if TYPE_CHECKING:
    from oemof_caes.algebra.component import Component
    from oemof_caes.components.constraints.flow_limit import FlowLimit
    from oemof_caes.components.generation.thermal_design import ThermalDesign
    from oemof_caes.components.generation.thermal_unit import ThermalUnit
    from oemof_caes.components.generation.wind_farm import WindFarm
    from oemof_caes.components.hydro.reservoir_plant import ReservoirPlant
    from oemof_caes.components.hydrogen.chain import Electrolyser, FuelCell, HydrogenTank
    from oemof_caes.components.library import technology
    from oemof_caes.components.markets.commodity import CommodityMarket
    from oemof_caes.components.markets.imbalance import ImbalanceSettlement
    from oemof_caes.components.markets.reserve import ReserveMarket, ReserveProduct
    from oemof_caes.components.markets.reserve_provider import ReserveProvider
    from oemof_caes.components.markets.spot import SpotMarket
    from oemof_caes.components.markets.tariff import FeedInTariff
    from oemof_caes.components.storage.compressed_air import CompressedAirStorage
    from oemof_caes.components.storage.store import Store
    from oemof_caes.errors import CaesError, CaesWarning, InputError, NoSolutionError
    from oemof_caes.io.series.public import read_columns, read_series
    from oemof_caes.reporting.result import Result
    from oemof_caes.runner.run import load, run
    from oemof_caes.solving.lp.memory import BasisMemory
    from oemof_caes.solving.rolling.forecast import Forecast
    from oemof_caes.solving.rolling.operation import solve_rolling
    from oemof_caes.solving.solution import Solution
    from oemof_caes.solving.solve import solve
else:

    def __getattr__(name):
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
