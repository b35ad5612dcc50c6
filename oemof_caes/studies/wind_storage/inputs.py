"""Every series of a wind-storage scenario, read or drawn, on the steps of its period."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.algebra.expression import Floats
from oemof_caes.components.markets.reserve import ReserveProduct
from oemof_caes.errors import InputError
from oemof_caes.io.time import axis as time_axis
from oemof_caes.io.time.zones import parse_zone
from oemof_caes.physics.wind import output_share
from oemof_caes.scenario.blocks.markets import read
from oemof_caes.scenario.blocks.plant import burns_fuel
from oemof_caes.studies.wind_storage.market_schema import MinuteReserve, Tariff
from oemof_caes.studies.wind_storage.schema import MAX_DAYS, Wind, WindStorage
from oemof_caes.studies.wind_storage.synthetic import Synthetic

_SYNTHETIC_START = "2014-01-01"


@dataclass(frozen=True, eq=False)
class WindInputs:
    """Arrays hold one value per step; None stands for what the scenario does not have."""

    boundaries: pd.DatetimeIndex
    speed: Floats | None
    available: Floats
    tariff: Floats | None
    price: Floats | None
    imbalance_price: Floats | float | None
    fuel_price: Floats | float | None
    reserve: dict[str, ReserveProduct]
    wind_forecast: Floats | None
    price_forecast: Floats | None

    @property
    def hours(self) -> Floats:
        return time_axis.step_hours(self.boundaries)


def read_inputs(scenario: WindStorage) -> WindInputs:
    """Read, draw and align all series."""
    wind, markets, prices = scenario.wind, scenario.markets, scenario.prices
    measured = _wind_series(wind, wind.speed or wind.feed_in, in_mw=wind.speed is None)
    price = prices.load(for_storage=True).series if prices and not prices.synthetic_mean else None
    boundaries = _boundaries(scenario, [s for s in (measured, price) if s is not None])
    synthetic = Synthetic(boundaries, scenario.seed)
    if wind.full_load_hours:
        measured = synthetic.speed(wind.full_load_hours, wind.curve)
    if prices and prices.synthetic_mean:
        price = synthetic.spot_price(prices.synthetic_mean)

    def laid(value: Any, key: str) -> Any:
        return _laid(value, boundaries, key)

    speed = None if wind.feed_in else laid(measured, "wind.speed")
    if speed is None:
        available = _within_capacity(laid(measured, "wind.feed_in"), wind.capacity)
    else:
        available = wind.capacity * output_share(speed, wind.curve)
    if scenario.plant and burns_fuel(scenario.plant.design()) and markets.fuel_price is None:
        raise InputError("The plant burns fuel. Give markets.fuel_price in EUR/MWh.")
    imbalance = markets.spot.imbalance_price if markets.spot else None
    of_wind, of_prices = scenario.rolling.wind_forecast, scenario.rolling.price_forecast
    expected = of_wind and _wind_series(wind, of_wind.series, of_wind.of_power or speed is None)
    return WindInputs(
        boundaries=boundaries,
        speed=speed,
        available=available,
        tariff=_tariff(markets.tariff, boundaries) if markets.tariff else None,
        price=laid(price, "prices"),
        imbalance_price=laid(read(imbalance, "price"), "markets.spot.imbalance_price"),
        fuel_price=laid(read(markets.fuel_price, "price"), "markets.fuel_price"),
        reserve=_products(markets.reserve, boundaries, synthetic) if markets.reserve else {},
        wind_forecast=laid(expected, "rolling.wind_forecast.series"),
        price_forecast=laid(
            read(of_prices.series if of_prices else None, "price"), "rolling.price_forecast.series"
        ),
    )


def _laid(value: Any, boundaries: pd.DatetimeIndex, key: str) -> Any:
    return time_axis.align(value, boundaries, key) if isinstance(value, pd.Series) else value


def _wind_series(wind: Wind, source: Any, in_mw: bool) -> pd.Series | None:
    if source is None:
        return None
    if not in_mw:
        return source.read()
    output = source.read("power")
    if (output < 0).any():
        journal.assume("A negative feed-in, which is the turbines' own use, counts as zero.")
    return output.clip(lower=0) * (wind.capacity / (wind.measured_capacity or wind.capacity))


def _within_capacity(output: Floats, capacity: float) -> Floats:
    if output.max() > 1.5 * capacity:
        raise InputError(
            f"wind.feed_in reaches {output.max():g} MW, but wind.capacity is {capacity:g} MW. "
            "Check its unit, or give wind.measured_capacity to scale it."
        )
    if output.max() > capacity * (1 + 1e-9):
        journal.warn(f"wind.feed_in reaches {output.max():g} MW, and is cut off at the capacity.")
    return np.minimum(output, capacity)


def _boundaries(scenario: WindStorage, given: list[pd.Series]) -> pd.DatetimeIndex:
    """The period asked for; by default the whole hours that all given series cover."""
    zone = parse_zone(scenario.timezone)
    spans = [time_axis.boundaries(series)[[0, -1]].tz_convert("UTC") for series in given]

    def local(time: pd.Timestamp) -> pd.Timestamp:
        return time.tz_localize(zone, ambiguous=True, nonexistent="shift_forward")

    if scenario.start or not spans:
        start = local(pd.Timestamp(scenario.start or _SYNTHETIC_START))
    else:
        start = max(span[0] for span in spans).ceil("h").tz_convert(zone)
    if scenario.end:
        end = local(pd.Timestamp(scenario.end))
    elif spans:
        end = min(span[1] for span in spans).floor("h").tz_convert(zone)
    else:
        end = local(start.tz_localize(None) + pd.DateOffset(years=1))
    if end <= start and scenario.end:
        raise InputError(
            f"end ({scenario.end}) must be later than the start, {start:%Y-%m-%d}; it is not "
            "included."
        )
    if end <= start:
        raise InputError(
            f"The period would start at {start}, but a series ends at {end}. Give wind and prices "
            "that overlap, and a `start` within them."
        )
    if (end - start).days > MAX_DAYS:
        raise InputError(
            f"From {start:%Y-%m-%d} to {end:%Y-%m-%d} are more than {MAX_DAYS} days. Give a "
            "`start` and an `end` that lie closer together."
        )
    step = pd.Timedelta(minutes=round(60 * scenario.step))
    return pd.date_range(start, end, freq=step, name="time")


def _tariff(tariff: Tariff, boundaries: pd.DatetimeIndex) -> Floats:
    price = _laid(read(tariff.price, "price"), boundaries, "markets.tariff.price")
    price = np.broadcast_to(price, len(boundaries) - 1).astype(float)
    if tariff.peak_price is not None:
        hour = np.asarray(boundaries.hour + boundaries.minute / 60)[:-1]
        opens, closes = tariff.peak_hours
        after, before = hour >= opens, hour < closes
        price[after & before if opens <= closes else after | before] = tariff.peak_price
    return price


def _products(
    market: MinuteReserve, boundaries: pd.DatetimeIndex, synthetic: Synthetic
) -> dict[str, ReserveProduct]:
    products = {}
    for direction, terms in (("up", market.up), ("down", market.down)):
        if terms is None:
            continue
        values = dict(vars(terms.load()))
        if terms.synthetic:
            mean = values["capacity_price"]
            values["capacity_price"] = synthetic.capacity_price(direction, mean, market.block_hours)
        if terms.activation is None:
            # Calls on a market of 1 MW, shared pro rata, are shares of the bid.
            calls = synthetic.calls(direction, market.call_probability)
            values |= {"activation": calls, "awarded": 1.0}
        place = f"markets.reserve.{direction}"
        products[direction] = ReserveProduct(
            **{key: _laid(value, boundaries, f"{place}.{key}") for key, value in values.items()}
        )
    return products
