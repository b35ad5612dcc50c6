"""The `rolling:` block of a scenario: the windows, and what their plans know."""

from collections.abc import Iterator
from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from oemof_caes.components.markets.reserve import ReserveMarket
from oemof_caes.io.series.source import SeriesSource
from oemof_caes.schema import NonNegative, Schema
from oemof_caes.solving.rolling.forecast import Forecast, Rule


class ForecastChoice(Schema):
    """A forecast: give one of `series`, `error` and `rule`."""

    series: SeriesSource | None = None
    """Your own forecast, in the unit of the actual series."""
    error: NonNegative | dict[NonNegative, NonNegative] | None = None
    """Gaussian noise as a share of the actual value; or by hours ahead, as {0: 0.07, 48: 0.08}."""
    rule: Rule | None = None
    """Repeats the latest value known for that time of day, or of the week."""
    known: NonNegative | None = Field(None, le=1e6)
    """Hours after a plan is made for which it sees the actual values. Default: the study's."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if sum(given is not None for given in (self.series, self.error, self.rule)) != 1:
            raise ValueError("give exactly one of `series`, `error` and `rule`")
        return self

    def hours_known(self, default: float) -> float:
        return default if self.known is None else self.known

    def of(
        self, node: Any, attribute: str, known: float, series: Any = None, period: Any = None
    ) -> Forecast:
        """The forecast for one series. Where the user's `series` does not cover it, yesterday."""
        return Forecast(
            node,
            attribute,
            series=series,
            error=self.error,
            rule="yesterday" if self.series and series is None else self.rule,
            known=self.hours_known(known),
            error_hours=period,
        )


def reserve_forecasts(
    market: ReserveMarket, prices: ForecastChoice | None, prices_known: float, calls_known: float
) -> Iterator[Forecast]:
    """Reserve prices that vary are forecast like spot prices. Calls not yet known are none."""
    for direction in market.directions:
        yield Forecast(market, f"{direction}.activation", series=0.0, known=calls_known)
        for name in ("capacity_price", "energy_price"):
            if prices and np.ndim(getattr(getattr(market, direction), name)):
                yield prices.of(
                    market, f"{direction}.{name}", prices_known, period=market.block_hours
                )
