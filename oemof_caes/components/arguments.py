"""Checks on the arguments of components, worded for the person who passed them."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any, Literal, TypeAlias, get_args
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from oemof import solph

from oemof_caes.errors import InputError, suggest

Rules = Literal["standard", "published"]
TimeSeries: TypeAlias = float | Sequence[float] | np.ndarray | pd.Series
"""One number for all steps, one for each, or a series with time stamps."""


def number(owner: Any, name: str, value: Any, low: float = 0.0, high: float = math.inf) -> float:
    """`value` as a finite float between `low` and `high`."""
    if isinstance(value, Real) and math.isfinite(value) and low <= float(value) <= high:
        return float(value)
    wanted = f"from {low:g} to {high:g}" if high < math.inf else f"of at least {low:g}"
    wanted = "that is finite" if (low, high) == (-math.inf, math.inf) else wanted
    raise InputError(f"{name} of '{owner}' is {value!r}. Give a number {wanted}.")


def optional_number(owner: Any, name: str, value: Any, high: float = math.inf) -> float | None:
    """Like `number`, but None passes."""
    return None if value is None else number(owner, name, value, high=high)


def block_length(owner: Any, name: str, hours: Any) -> float:
    """Hours of a market product, which must tile the day or be whole days."""
    length = number(owner, name, hours)
    if length == 0 or min(_off_whole(24 / length), _off_whole(length / 24)) > 1e-9:
        raise InputError(
            f"{name} of '{owner}' is {hours!r}. Give hours that divide a day, such as 0.25, 1 or "
            "4, or whole days, such as 24 or 168."
        )
    return length


def bus(owner: Any, name: str, value: Any) -> Any:
    """`value`, if it is a solph Bus."""
    if not isinstance(value, solph.Bus):
        raise InputError(f"{name} of '{owner}' must be a solph.Bus, not {type(value).__name__}.")
    return value


def rules(owner: Any, value: Rules) -> Rules:
    """`value`, if it names a rule set."""
    if value not in get_args(Rules):
        raise InputError(f"rules of '{owner}' is {value!r}. {suggest(str(value), get_args(Rules))}")
    return value


def market_zone(owner: Any, timezone: str | None, price: Any) -> Any:
    """The zone whose midnight starts a market's day: the one given, or else that of its prices."""
    if timezone is None:
        return getattr(getattr(price, "index", None), "tz", None)
    try:
        return ZoneInfo(timezone)
    except (KeyError, ValueError, TypeError, OSError):
        raise InputError(
            f"timezone of '{owner}' is {timezone!r}. Give a name such as 'Europe/Berlin'."
        ) from None


def _off_whole(value: float) -> float:
    return abs(value - max(1, round(value)))
