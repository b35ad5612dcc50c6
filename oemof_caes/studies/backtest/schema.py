"""The scenario of `study: backtest`."""

from typing import Self

from pydantic import model_validator

from oemof_caes.io.series.source import SeriesSource
from oemof_caes.schema import InputFile
from oemof_caes.studies.contract import Scenario


class OffersBacktest(Scenario):
    """Fits how plants bid, predicts each year from earlier ones, and saves `offers.csv`."""

    history: SeriesSource
    """Columns `price`, `load`, `wind_onshore`, `wind_offshore` and `solar`. If it also has
    `lignite`, `hard_coal`, `gas` or `net_export` in MW, these are fitted and scored too."""
    fuels: SeriesSource | None = None
    """Columns `gas`, `coal` (EUR/MWh) and `co2` (EUR/t), in place of the figures' means."""
    figures: InputFile | None = None
    """Yearly figures of your own zone. Default: Germany's."""
    other_models: SeriesSource | None = None
    """One column of prices for each model to compare with. A column `price` is skipped."""
    first_year: int | None = None
    """The first year to predict. Default: the fourth of the history, or else its last."""
    fit: bool = True
    """`false` fits nothing, and scores `offers` or the bundled German ones."""
    offers: InputFile | None = None
    """With `fit: false`, the `offers.csv` of an earlier backtest."""

    @model_validator(mode="after")
    def _one_set_of_offers(self) -> Self:
        if self.offers and self.fit:
            raise ValueError("offers are scored as they are; set `fit: false`")
        return self
