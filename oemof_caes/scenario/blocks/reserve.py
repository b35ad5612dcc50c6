"""The `markets.reserve:` block of a scenario: reserve markets by name."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Self

import pandas as pd
from pydantic import AfterValidator, model_validator

from oemof_caes.components.markets.reserve import ReserveMarket, ReserveProduct
from oemof_caes.io.series.source import SeriesSource
from oemof_caes.schema import NonNegative, Positive, Schema


def read(value: float | SeriesSource | None, quantity: Any) -> float | pd.Series | None:
    """A number as it is, or the series that a source names."""
    return value.read(quantity) if isinstance(value, SeriesSource) else value


class Product(Schema):
    """One direction of a reserve market. Each value is a number or a series."""

    capacity_price: float | SeriesSource
    """EUR per MW held and hour."""
    energy_price: float | SeriesSource = 0.0
    """EUR per MWh delivered; positive when the provider is paid."""
    activation: NonNegative | SeriesSource = 0.0
    """MW called from the whole market."""
    awarded: NonNegative | SeriesSource | None = None
    """MW held by the whole market. With it, the standard rules share each call pro rata."""

    def load(self) -> ReserveProduct:
        return ReserveProduct(
            capacity_price=read(self.capacity_price, "capacity_price"),
            energy_price=read(self.energy_price, "price"),
            activation=read(self.activation, "power"),
            awarded=read(self.awarded, "power"),
        )


class Reserve(Schema):
    """A reserve market with one or both directions."""

    up: Product | None = None
    """More generation, given by discharging."""
    down: Product | None = None
    """More consumption, given by charging."""
    block_hours: Positive = 4.0
    """Hours over which a bid stays constant."""
    min_bid: NonNegative = 0.0
    """Smallest bid above zero, MW."""
    max_bid: NonNegative | None = None
    """Largest bid, MW. Default: the plant's power."""
    backing_hours: NonNegative = 1.0
    """Hours for which a full call must be deliverable at any time, under the standard rules."""
    timezone: str | None = None
    """Blocks count from midnight in this zone. Default: that of the prices."""

    @model_validator(mode="after")
    def _is_a_market(self) -> Self:
        if self.up is None and self.down is None:
            raise ValueError("give `up`, `down` or both")
        if self.max_bid is not None and self.min_bid > self.max_bid:
            raise ValueError("min_bid is above max_bid")
        return self

    def load(self) -> "LoadedReserve":
        products = {"up": self.up, "down": self.down}
        return LoadedReserve(
            {direction: product.load() for direction, product in products.items() if product},
            self.model_dump(exclude=set(products)),
        )


@dataclass(frozen=True, eq=False)
class LoadedReserve:
    """A reserve market with its series read. Unlike a solph node, it can go to a worker."""

    products: dict[str, ReserveProduct]
    """By direction."""
    terms: dict[str, Any]

    def series(self) -> Iterator[tuple[str, pd.Series]]:
        """The values that change over time, by keys such as `up.activation`."""
        for direction, product in self.products.items():
            for name, value in vars(product).items():
                if isinstance(value, pd.Series):
                    yield f"{direction}.{name}", value

    def node(self, label: Hashable, bus: Any, **more: Any) -> ReserveMarket:
        """The market as a component. `more` takes `rules` and `providers`."""
        arguments: dict[str, Any] = {**self.products, **self.terms, **more}
        return ReserveMarket(label, bus=bus, **arguments)


def _named_markets(markets: dict[str, Reserve]) -> dict[str, Reserve]:
    for name in markets:
        if not (name.isidentifier() and name.isascii()):
            raise ValueError(
                f"'{name}' cannot name a market, because the name becomes part of result keys. "
                "Use letters, digits and underscores, as in mfrr"
            )
    return markets


Reserves = Annotated[dict[str, Reserve], AfterValidator(_named_markets)]
