"""The keys of a wind-storage study. The defaults are those of Völler (2009), chapter 5."""

import datetime as dt
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, ConfigDict, Field, field_validator, model_validator

from oemof_caes.components import library
from oemof_caes.economics.costs import CostLevel
from oemof_caes.io.series.source import SeriesSource
from oemof_caes.io.time.zones import parse_zone
from oemof_caes.physics.wind import POWER_CURVE, checked_curve
from oemof_caes.scenario.blocks.plant import PlantChoice
from oemof_caes.scenario.blocks.prices import SpotPrices
from oemof_caes.scenario.blocks.rolling import ForecastChoice
from oemof_caes.schema import NonNegative, Positive, Schema
from oemof_caes.solving.rolling.horizon import LONGEST, Horizon
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.studies.contract import Scenario
from oemof_caes.studies.wind_storage.market_schema import FarmMarkets

MAX_DAYS = 3660
STEP_MINUTES = (5, 10, 15, 30, 60)
Day = Annotated[dt.date, Field(ge=dt.date(1900, 1, 1), le=dt.date(2200, 1, 1))]


class Wind(Schema):
    """The wind farm. Give one of `speed`, `feed_in` and `full_load_hours`."""

    capacity: Positive = Field(le=1e6)
    """Rated power, MW."""
    speed: SeriesSource | None = None
    """Measured wind speed at hub height, m/s."""
    feed_in: SeriesSource | None = None
    """Measured output, MW."""
    measured_capacity: Positive | None = None
    """MW of the turbines behind `feed_in`, which is then scaled to `capacity`."""
    full_load_hours: Positive | None = None
    """Hours a year of a synthetic wind series."""
    power_curve: Annotated[dict[float, float], AfterValidator(checked_curve)] | None = None
    """Share of the capacity by m/s. Default: {4: 0, 7: 0.164, 14: 0.996, 25: 1, 27: 0}."""
    curtailment_cost: NonNegative = 0.0
    """EUR per MWh spilled."""

    @property
    def curve(self) -> dict[float, float]:
        return self.power_curve or POWER_CURVE

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if sum(x is not None for x in (self.speed, self.feed_in, self.full_load_hours)) != 1:
            raise ValueError(
                "give exactly one of `speed`, `feed_in` and `full_load_hours`, and set the others "
                "to null"
            )
        if self.measured_capacity and not self.feed_in:
            raise ValueError("`measured_capacity` goes with `feed_in`")
        if self.power_curve and self.feed_in:
            raise ValueError("`power_curve` needs a wind speed; remove it, or `feed_in`")
        return self


class HydrogenUnits(Schema):
    """Equal units. Any further key overrides that value of their sheet, such as `min_load`."""

    model_config = ConfigDict(extra="allow")

    units: int = Field(ge=1)
    """How many units there are."""


class Hydrogen(Schema):
    """A hydrogen chain on the site. It holds no reserve."""

    SHEETS: ClassVar[dict[str, str]] = {
        "electrolyser": "electrolyser",
        "compressor": "hydrogen-compressor",
        "tank": "hydrogen-tank",
        "fuel_cell": "fuel-cell",
    }

    electrolyser: HydrogenUnits
    """Units of the sheet electrolyser."""
    compressor: HydrogenUnits | None = None
    """Units of the sheet hydrogen-compressor; they fill the tank."""
    tank: HydrogenUnits | None = None
    """Units of the sheet hydrogen-tank."""
    fuel_cell: HydrogenUnits | None = None
    """Units of the sheet fuel-cell."""
    price: float | None = None
    """EUR per Nm3 of hydrogen sold. Default: none is sold."""
    oxygen_price: NonNegative = 0.08
    """EUR per kg of oxygen."""
    heat_price: NonNegative = 0.0
    """EUR per MWh of the fuel cells' heat."""
    water_price: NonNegative = 1.5
    """EUR per m3 of water."""
    waste_water_price: NonNegative = 0.1
    """EUR per m3 of waste water."""
    supply_price: NonNegative | None = None
    """EUR/MWh of a supply that feeds only electrolysers and compressors. Default: none."""

    def designs(self, cost_level: str = "mid") -> dict[str, Any]:
        """The designs of the parts that are there, by key."""
        return {
            key: library.design_of(
                library.read_sheet(sheet), fleet.model_dump(), cost_level, f"hydrogen.{key}"
            )
            for key, sheet in self.SHEETS.items()
            if (fleet := getattr(self, key))
        }

    @model_validator(mode="after")
    def _is_a_chain(self) -> Self:
        if (self.tank is None) != (self.compressor is None):
            raise ValueError("`tank` and `compressor` go together")
        if self.price is None and self.fuel_cell is None:
            raise ValueError("the hydrogen has no use; give a `price` or a `fuel_cell`")
        self.designs()
        return self


class WindForecast(ForecastChoice):
    """The wind forecast: give one of `series`, `error` and `rule`."""

    of_power: bool = False
    """Forecast the output in MW, although the wind is given as a speed."""


class Rolling(Horizon):
    """The windows, in hours on the local clock, and what their plans know."""

    commitment: float = Field(24.0, ge=0, le=LONGEST)
    """Hours after the delivery whose market positions bind the plans that follow."""
    wind_forecast: WindForecast | None = None
    """Default: known for the delivery, then an error of 7 %, and of 8 % in the look-ahead."""
    price_forecast: ForecastChoice | None = None
    """Default: known for the delivery and the commitment, then an error of 40 %."""


class TariffEconomics(Schema):
    """How the margin is set against the cost of the store and against the tariff alone."""

    interest: float = Field(0.06, gt=-0.5, lt=1)
    """Interest per year, as a fraction."""
    years: int = Field(20, ge=1, le=200)
    """Years over which the investment is repaid. A part with a shorter life is rebuilt."""
    annuity_factor: Positive | None = None
    """Replaces the exact factor, for a publication that rounds it."""
    cost_level: CostLevel = "mid"
    """Which of the sheets' cost estimates to use."""
    reference_tariff: Positive | None = None
    """The flat tariff that the gain is measured against, EUR/MWh. Default: markets.tariff."""


class WindowSolver(SolverSettings):
    """The solver, and when the search in a window stops."""

    engine: Literal["auto"] = "auto"
    """Rolling operation has one engine."""
    gap: float = Field(0.01, ge=0, lt=1)
    """Relative distance to its bound that each window's plan must reach."""
    time_limit: Positive | None = 120.0
    """Seconds after which a window takes its best plan so far; null for no limit."""


class WindStorage(Scenario):
    """A wind farm, with or without a store, operated day by day on forecasts."""

    wind: Wind
    """The wind farm."""
    markets: FarmMarkets = Field(default_factory=FarmMarkets)
    """Tariff, spot market and reserve; leave out those that the farm does not use."""
    prices: SpotPrices | None = None
    """The spot prices."""
    plant: PlantChoice | None = None
    """A store on the site."""
    hydrogen: Hydrogen | None = None
    """A hydrogen chain on the site."""
    start: Day | None = None
    """The first local day. Default: where the wind and price series start, or else 2014-01-01."""
    end: Day | None = None
    """The local day at whose beginning the run ends. Default: with those series, or a year on."""
    timezone: str = "Europe/Berlin"
    """The zone of these days, of the markets' days and of the tariff's hours."""
    step: float = Field(0.25, gt=0, le=1)
    """Hours per step: 1, 0.5, 0.25, 0.167 (ten minutes) or 0.083 (five)."""
    rolling: Rolling = Field(default_factory=Rolling)
    """Windows and forecasts."""
    economics: TariffEconomics = Field(default_factory=TariffEconomics)
    """Interest, years and cost level."""
    solver: WindowSolver = Field(default_factory=WindowSolver)
    """The solver, and when the search in a window stops."""
    seed: int = Field(0, ge=0)
    """Seeds the synthetic series, the forecasts' noise and the reserve calls."""

    @field_validator("step")
    @classmethod
    def _whole_minutes(cls, step: float) -> float:
        for minutes in STEP_MINUTES:
            if abs(step - minutes / 60) < 0.001:
                return minutes / 60
        raise ValueError("give 1, 0.5, 0.25, 0.167 or 0.083 hours")

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        parse_zone(name)
        return name

    @model_validator(mode="after")
    def _has_an_outlet(self) -> Self:
        markets = self.markets
        if markets.spot and self.prices is None:
            raise ValueError("markets.spot needs `prices`")
        if self.prices and markets.spot is None:
            raise ValueError("`prices` would have no effect; add `spot: {}` under `markets`")
        sells_hydrogen = self.hydrogen and self.hydrogen.price is not None
        if not (markets.tariff or markets.spot or markets.reserve or sells_hydrogen):
            raise ValueError(
                "nothing is sold; give markets.tariff, markets.spot, markets.reserve or "
                "hydrogen.price"
            )
        return self
