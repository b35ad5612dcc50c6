"""Prices that can be read, but can hardly be meant."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.io.time.axis import DAY, HOUR, boundaries, nanoseconds, show, step_hours
from oemof_caes.io.units import StatedUnit

# A spot market may clear at zero for a day, but hardly for three. Reserve markets do.
_ZEROS_AT_THE_END, _ZEROS_ELSEWHERE = DAY, 3 * DAY
_USUAL_ZEROS = 0.1  # above this share, they mean something: that no reserve was called, say
_SHARE_OF_DURATION = 1 / 4  # with shorter steps, a store still follows the shape of the prices


def warn_of_doubtful_prices(
    prices: pd.Series, units: Sequence[StatedUnit | None], place: str, is_spot: bool
) -> None:
    """`units` are those of the files behind the prices, which are in EUR/MWh by now."""
    per_mwh_assumed = any(not unit or unit.lacks == "energy" for unit in units)
    if per_mwh_assumed and 0 < prices.abs().max() < 2:
        journal.warn(f"{place}: no price reaches 2. If they are in EUR/kWh, set `unit`.")
    zero = np.concatenate([[False], prices.to_numpy() == 0, [False]])
    if not zero.any() or zero[1:-1].all():
        return
    stamps = boundaries(prices)
    first, after = np.flatnonzero(np.diff(zero)).reshape(-1, 2).T
    lengths = nanoseconds(stamps)[after] - nanoseconds(stamps)[first]
    closing = after == len(prices)
    if not is_spot and zero[: first[-1] + 1].mean() > _USUAL_ZEROS:
        return
    doubtful = np.where(
        closing, lengths >= _ZEROS_AT_THE_END, is_spot & (lengths >= _ZEROS_ELSEWHERE)
    )
    for run in np.flatnonzero(doubtful)[-3:]:
        start = stamps[first[run]]
        remedy = f"set `end` to {start.date()}" if closing[run] else "leave those cells empty"
        journal.warn(
            f"{place}: the {'last ' * int(closing[run])}{lengths[run] / HOUR:g} h, from "
            f"{show(start)}, are exactly 0. If that stands for unknown prices, {remedy}."
        )


def warn_of_long_steps(prices: pd.Series, duration: float) -> None:
    """Means over long steps hide the spread from a store that empties in `duration` hours."""
    hours = step_hours(boundaries(prices))
    long = hours[hours > max(1, duration * _SHARE_OF_DURATION)]
    if long.sum() > hours.sum() / 10:
        journal.warn(
            f"The prices have steps of {np.median(long):g} h, which hide the spread that a store "
            f"of {duration:g} h lives on, so its margin is too low. Give hourly or finer prices."
        )
