"""The keys of a sizing study."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PrivateAttr, ValidationInfo, model_validator

from oemof_caes.runner.job import Job
from oemof_caes.scenario.blocks.prices import PriceSource
from oemof_caes.schema import Positive, Schema, validate
from oemof_caes.studies.valuation.schema import PlantOnMarkets, Valuation

_SIZING_KEYS = {"prices", "sizes", "objective", "tornado"}


class Bounds(Schema):
    """The range of one size."""

    min: Positive
    """The smallest size to try."""
    max: Positive
    """The largest size to try."""
    points: int = Field(5, ge=2, le=25)
    """Sizes on the first grid, each the same factor above the last."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.min >= self.max:
            raise ValueError("min must be below max. To fix a size, set it under `plant`")
        return self


class Sizes(Schema):
    """The sizes to search. One that is left out stays as in `plant`."""

    charge_power: Bounds | None = None
    """MW."""
    discharge_power: Bounds | None = None
    """MW."""
    duration: Bounds | None = None
    """Hours."""
    power: Bounds | None = None
    """MW of both powers alike, as in a battery; in place of the first two."""

    @property
    def bounds(self) -> dict[str, Bounds]:
        return {name: bounds for name, bounds in self if bounds is not None}

    @model_validator(mode="after")
    def _has_bounds(self) -> Self:
        if not self.bounds:
            raise ValueError("give bounds for at least one size, as in duration: {min: 1, max: 24}")
        if self.power and (self.charge_power or self.discharge_power):
            raise ValueError("give either power, or charge_power and discharge_power")
        return self


class Sizing(PlantOnMarkets):
    """The size of a store with the highest NPV or IRR."""

    prices: PriceSource | Annotated[list[PriceSource], Field(min_length=1)]
    """The spot prices, or a list of periods. The margin is the mean over all their years."""
    sizes: Sizes
    """What to search, within which bounds."""
    objective: Literal["npv", "irr"] = "npv"
    """What the best size has most of."""
    tornado: dict[str, tuple[Any, Any]] = Field(default_factory=dict)
    """Dotted scenario keys, each with two other values to try on the best size."""

    _variants: dict[tuple[str, int], list[Valuation]] = PrivateAttr(default_factory=dict)

    @property
    def periods(self) -> list[PriceSource]:
        return self.prices if isinstance(self.prices, list) else [self.prices]

    @property
    def variants(self) -> dict[tuple[str, int], list[Valuation]]:
        """By tornado key and end (0 or 1), a valuation for each period."""
        return self._variants

    @model_validator(mode="after")
    def _build_variants(self, info: ValidationInfo) -> Self:
        # Built here, so that their mistakes and input files are known before any work starts.
        context = info.context or {}
        folder = context.get("folder", Path())
        shared = self.model_dump(exclude_unset=True, exclude=_SIZING_KEYS, warnings=False)
        for key, ends in self.tornado.items():
            if (
                key.partition(".")[0] in _SIZING_KEYS - {"prices"}
                or key.removeprefix("plant.") in Sizes.model_fields
            ):
                raise ValueError(f"tornado: {key} cannot vary, because the best size is held fixed")
            for end, value in enumerate(ends):
                where = f"tornado, with {key} = {value}"
                jobs = [
                    Job(shared | {"prices": prices.model_dump(exclude_unset=True)}, where, folder)
                    for prices in self.periods
                ]
                self._variants[key, end] = [
                    validate(
                        Valuation,
                        job.changed({key: value}).data,
                        where,
                        folder,
                        context.get("files"),
                    )
                    for job in jobs
                ]
        return self
