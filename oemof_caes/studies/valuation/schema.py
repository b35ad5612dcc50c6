"""The keys of a valuation."""

from typing import Literal, Self

from pydantic import Field, model_validator

from oemof_caes.economics.appraisal import Economics
from oemof_caes.io.series.source import SeriesSource
from oemof_caes.power_system.forecast_2016.fuels import FUELS
from oemof_caes.scenario.blocks.markets import Reserves
from oemof_caes.scenario.blocks.plant import PlantChoice
from oemof_caes.scenario.blocks.prices import PriceSource
from oemof_caes.schema import NonNegative, Positive, Schema, Share
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.studies.contract import Scenario
from oemof_caes.studies.shared.price_making import PriceMaking
from oemof_caes.studies.valuation.rolling import RollingValuation


class Plant(PlantChoice):
    """The store. Any further key overrides that value of its sheet, such as `duration: 4`."""

    initial_level: Share | Literal["cyclic"] = 0.0
    """Share of the capacity at the start. `cyclic`: any level, but the same as at the end."""
    min_final_level: Share = 0.0
    """Share of the capacity that must be left at the end."""
    final_value: float = 0.0
    """EUR per MWh by which the level at the end lies above that at the start."""


class Markets(Schema):
    """What the plant pays besides the spot price, and where else it can earn."""

    fuel_price: float | SeriesSource | None = None
    """EUR per MWh of fuel, with its CO2 cost. Default: a regional model's gas price, else 30.3."""
    emission_factor: NonNegative = FUELS["gas"].emission_factor
    """t CO2 per MWh of fuel; only for reporting."""
    purchase_charges: float = 0.0
    """Fees on all electricity drawn, EUR/MWh."""
    product_hours: Positive | None = None
    """Hours over which a spot trade stays constant. Default: the step of the prices."""
    reserve: Reserves = Field(default_factory=dict)
    """Reserve markets, by a name of your choice."""


class PlantOnMarkets(Scenario):
    """A store, its markets and its economics: all that a valuation has besides prices."""

    plant: Plant = Field(default_factory=Plant)
    """The store."""
    markets: Markets = Field(default_factory=Markets)
    """Fuel, fees and reserve."""
    rules: Literal["standard", "published"] = "standard"
    """`published` follows Boysen et al. (2017): both machines at once, and unbacked reserve."""
    economics: Economics = Field(default_factory=Economics)
    """Interest, years and cost level."""
    solver: SolverSettings = Field(default_factory=SolverSettings)
    """Engine, solver and when to stop."""


class Valuation(PlantOnMarkets):
    """The best schedule of one store at given prices, and whether the store pays."""

    prices: PriceSource
    """The spot prices: a series, or a zone of a regional model."""
    price_making: PriceMaking | None = None
    """Also put the plant into the regional model; `{}` does so at its own size only."""

    @model_validator(mode="after")
    def _prices_can_react(self) -> Self:
        if self.price_making is not None and self.prices.regional is None:
            raise ValueError("price_making needs prices.regional: a given series cannot react")
        return self

    rolling: RollingValuation | None = None
    """Operate window by window on forecasts, instead of with perfect foresight."""
