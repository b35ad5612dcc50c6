"""Checks of market rules, and the cash that the markets pay."""

import numpy as np

from oemof_caes.components.markets.reserve import ReserveMarket, ReserveProduct
from oemof_caes.components.markets.spot import SpotMarket
from oemof_caes.solving.audit.inspection import Inspection, checks


@checks(SpotMarket)
def check_spot(market: SpotMarket, inspection: Inspection) -> None:
    bought, sold = inspection.flow(market, market.bus), inspection.flow(market.bus, market)
    if market.product_hours is not None:
        opens = inspection.opens_block(market.product_hours, market.timezone)
        inspection.constant_in_blocks(market, "constant purchase in a product", bought, opens)
        inspection.constant_in_blocks(market, "constant sale in a product", sold, opens)
    per_mw = inspection.series(market.price) * inspection.hours
    inspection.cash(market, "purchases", bought * per_mw)
    inspection.cash(market, "sales", -sold * per_mw)


@checks(ReserveMarket)
def check_reserve(market: ReserveMarket, inspection: Inspection) -> None:
    opens = inspection.opens_block(market.block_hours, market.timezone)
    for direction, product, ends in (
        ("up", market.up, (market.bus, market)),
        ("down", market.down, (market, market.bus)),
    ):
        if product is None:
            continue
        held, delivered = inspection.detail(market, f"held_{direction}"), inspection.flow(*ends)
        inspection.constant_in_blocks(market, f"constant {direction} bid in a block", held, opens)
        smallest = np.where(held > 1e-4, market.min_bid, 0.0)
        largest = np.inf if market.max_bid is None else market.max_bid
        inspection.within(market, f"size of the {direction} bid", held, smallest, largest)
        called = _called(market, product, held, inspection)
        inspection.equal(market, f"{direction} call is served", delivered, called)
        _check_pool(market, direction, held, delivered, inspection)
        for item, amount, price in (
            ("capacity", held, product.capacity_price),
            ("energy", delivered, product.energy_price),
        ):
            paid = amount * inspection.series(price) * inspection.hours
            inspection.cash(market, f"{item}_{direction}", -paid)


def _called(
    market: ReserveMarket, product: ReserveProduct, held: np.ndarray, inspection: Inspection
) -> np.ndarray:
    activation = inspection.series(product.activation)
    if market.rules == "published" or product.awarded is None:
        return np.minimum(held, activation)
    return held * np.minimum(1.0, activation / inspection.series(product.awarded).clip(min=1e-12))


def _check_pool(
    market: ReserveMarket,
    direction: str,
    held: np.ndarray,
    delivered: np.ndarray,
    inspection: Inspection,
) -> None:
    shares = [f"{direction}_by[{provider}]" for provider in market.providers]
    holds = np.array([inspection.detail(market, f"held_{share}") for share in shares])
    delivers = np.array([inspection.detail(market, f"delivered_{share}") for share in shares])
    inspection.equal(market, f"providers hold the {direction} bid", holds.sum(axis=0), held)
    inspection.equal(market, f"providers serve the {direction} call", delivers.sum(0), delivered)
    for provider, own, served in zip(market.providers, holds, delivers, strict=True):
        inspection.within(provider, f"serves only the {direction} reserve held", served, 0.0, own)
