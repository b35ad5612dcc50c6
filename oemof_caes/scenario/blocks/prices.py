"""The `prices:` block of a scenario: a given series, or a zone of a regional model."""

from oemof_caes import journal
from oemof_caes.cache import Prerequisite
from oemof_caes.io.memo import remembered
from oemof_caes.io.series.source import SeriesSource
from oemof_caes.power_system.source import RegionalSource
from oemof_caes.scenario.blocks.price_model import CalibrationChoice, PriceModel
from oemof_caes.scenario.blocks.price_record import Prices
from oemof_caes.schema import Positive

__all__ = ["PriceSource", "Prices", "SpotPrices"]

_SHARED_KEYS = {"start", "end"}


class PriceSource(SeriesSource):
    """Electricity prices in EUR/MWh: from a file or database, or from a regional model."""

    regional: RegionalSource | None = None
    """A power system whose dispatch gives the prices. `start` and `end` shorten its run."""
    zone: str | None = None
    """The zone of the regional model; by default the one with the most load."""
    calibration: CalibrationChoice | None = None
    """Corrects the model's flat prices: `germany-2014`, or a calibration file of your own."""

    def _check_origin(self) -> None:
        if self.regional is None:
            if self.file is None and self.url is None:
                raise ValueError("give `file`, or `url` and `query`, or `regional`")
            if self.zone or self.calibration:
                raise ValueError(
                    "`zone` and `calibration` go with `regional`; in a file, choose a `column`"
                )
            super()._check_origin()
            return
        for name in SeriesSource.model_fields:
            if name not in _SHARED_KEYS and getattr(self, name) is not None:
                raise ValueError(f"`{name}` is for a given series; remove it, or `regional`")

    def load(self, for_storage: bool = False) -> Prices:
        """Read or compute the prices. `for_storage` adds the caveat on raw prices."""
        if (model := self.model()) is None:
            return Prices(self.read("price"))
        if for_storage and self.calibration is None:
            journal.warn(
                "This value is likely too low: a dispatch model's raw prices are flatter than real "
                "ones. In 2014, stores earned less than a fifth as much on them. Set "
                "prices.calibration to germany-2014, or to a fit of your own, to correct for that."
            )
        return remembered(repr(self.model_dump()), lambda: model.solve(model.read()))

    def check(self) -> None:
        """Read every input, without solving a model."""
        if model := self.model():
            model.read()
        else:
            self.read("price")

    def prerequisites(self) -> list[Prerequisite]:
        """What the cases of a sweep can share."""
        model = self.model()
        return model.prerequisites() if model else []

    def model(self) -> PriceModel | None:
        """The regional model; None for a given series."""
        if self.regional is None:
            return None
        return PriceModel(self.regional, self.zone, self.start, self.end, self.calibration)


class SpotPrices(PriceSource):
    """Spot prices in EUR/MWh: from a file or database, from a regional model, or synthetic."""

    synthetic_mean: Positive | None = None
    """The annual mean of a synthetic hourly series that follows the study's weather, EUR/MWh."""

    def _check_origin(self) -> None:
        if self.synthetic_mean is None:
            super()._check_origin()
            return
        for name in PriceSource.model_fields:
            if getattr(self, name) is not None:
                raise ValueError(f"`{name}` does not go with `synthetic_mean`; set one to null")
