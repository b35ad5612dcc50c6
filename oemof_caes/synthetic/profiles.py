"""Synthetic load and feed-in of many weather years, each as a share of its peak or capacity."""

import numpy as np
import pandas as pd

from oemof_caes.synthetic.weather import synthetic_weather, year_index

_LOAD_YEAR = 2010  # the calendar of the load, and of the first weather year
# Hours, and the share of the peak reached in them. The upper half is fitted to the energy above
# each limit in the appendix of Nacht (2014); the last point gives the year its 535.4 TWh.
_DURATION_CURVE_2010 = {
    0: 1.0, 4: 0.97, 22: 0.945, 60: 0.93, 183: 0.9075, 376: 0.88375, 982: 0.84375,
    2047: 0.7975, 3039: 0.76125, 3872: 0.72875, 8759: 0.4915,
}  # fmt: skip


def synthetic_load(country: str, seed: int, as_in_2010: bool) -> pd.Series:
    """One year; if asked, with the duration curve of Germany in 2010."""
    shares = synthetic_weather(year_index(_LOAD_YEAR), country, seed)["load"]
    return _as_in_2010(shares) if as_in_2010 else shares


def _as_in_2010(load: pd.Series) -> pd.Series:
    """The highest hours moved to dark winter evenings, and all ranked onto the duration curve."""
    time = load.index
    winter = np.cos(2 * np.pi * (time.day_of_year.to_numpy() + 10) / 365).clip(min=0)
    evening = np.exp(-(((time.hour.to_numpy() - 17.5) / 1.5) ** 2))
    ranks = (load * (1 + 0.07 * winter * evening)).rank(method="first", ascending=False) - 1
    hours, shares = zip(*_DURATION_CURVE_2010.items(), strict=True)
    return pd.Series(np.interp(ranks, hours, shares), time)


def synthetic_profiles(count: int, country: str, seed: int) -> dict[str, dict[int, pd.Series]]:
    """Shares of the installed power in the years 1, 2, ..."""
    time = year_index(_LOAD_YEAR, count)
    drawn = synthetic_weather(time, country, seed)
    # Rivers: our own assumption of an early-summer crest, and wet and dry seasons around it.
    days = np.arange(len(time)) / 24
    seasons = np.arange(0, days[-1] + 60, 60)
    wetness = np.random.default_rng([seed, 1]).normal(0, 0.15, len(seasons))
    crest = 1 + 0.25 * np.cos(2 * np.pi * (time.day_of_year.to_numpy() - 165) / 365)
    drawn["run-of-river"] = (0.46 * crest * np.exp(np.interp(days, seasons, wetness))).clip(max=1)
    # Rounded, so that the night is quite dark.
    years = [frame for _, frame in drawn.round(12).groupby(time.year)]
    return {
        profile: {number: frame[profile] for number, frame in enumerate(years, start=1)}
        for profile in ("wind", "solar", "run-of-river")
    }
