"""The keys that the studies which solve a graph have in common."""

from pydantic import Field

from oemof_caes.scenario.blocks.markets import Markets
from oemof_caes.scenario.blocks.period import Period, SteppedPeriod
from oemof_caes.scenario.blocks.price_record import PriceRecord
from oemof_caes.scenario.blocks.prices import PriceSource
from oemof_caes.scenario.blocks.weather import Weather
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.studies.contract import Scenario
from oemof_caes.synthetic.years import SyntheticYears


class SolvedScenario(Scenario):
    """A scenario with a solver, and with series that may be synthetic."""

    weather: Weather = Field(default_factory=Weather)
    seed: int = Field(0, ge=0)
    """Seeds all that the study draws: weather, prices, reserve calls and the forecasts' noise."""
    solver: SolverSettings = Field(default_factory=SolverSettings)


class MarketScenario(SolvedScenario):
    """A scenario whose steps are those of its prices."""

    period: Period = Field(default_factory=Period)
    markets: Markets = Field(default_factory=Markets)

    def load_prices(self, source: PriceSource, for_storage: bool = True) -> PriceRecord:
        """The prices of the period. A regional model is read, but not yet solved."""
        if not source.synthetic_mean:
            return source.within(self.period).load(for_storage)
        boundaries = SteppedPeriod(**dict(self.period)).boundaries()
        return source.draw(SyntheticYears(boundaries, self.weather.country, self.seed))
