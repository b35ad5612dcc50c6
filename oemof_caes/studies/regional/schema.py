"""The scenario of `study: regional`."""

from pydantic import Field

from oemof_caes.io.series.source import SeriesSource
from oemof_caes.power_system.source import RegionalSource
from oemof_caes.scenario.blocks.markets import DEFAULT_FUEL_PRICE
from oemof_caes.scenario.blocks.period import Period
from oemof_caes.scenario.blocks.price_model import CalibrationChoice, PriceModel
from oemof_caes.schema import NonNegative, Schema
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.studies.contract import Scenario


class Calibrate(Schema):
    """Fits a calibration for the zone, tests it, and saves it as `calibration.csv`."""

    observed: SeriesSource
    """The zone's real prices over the period that is run, EUR/MWh."""
    fuel_price: NonNegative = DEFAULT_FUEL_PRICE
    """EUR/MWh of gas, with CO2, for the compressed-air plant in the backtest."""


class Regional(Scenario):
    """The cheapest dispatch of a power system, and the prices that it implies."""

    regional: RegionalSource
    """The power system."""
    zone: str | None = None
    """The zone shown in detail; by default its home zone, else the largest."""
    period: Period = Field(default_factory=Period)
    calibration: CalibrationChoice | None = None
    """Corrects the zone's prices: `germany-2014`, or a file that `calibrate` has written."""
    calibrate: Calibrate | None = None
    """Fits a new calibration on real prices."""
    solver: SolverSettings = Field(default_factory=SolverSettings)

    def prices(self) -> PriceModel:
        """The model that this scenario describes."""
        return PriceModel(self.regional, self.zone, self.period, self.calibration, self.solver)
