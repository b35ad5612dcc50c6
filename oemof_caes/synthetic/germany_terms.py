"""The explanatory terms of Germany's synthetic weather and load: calendar, sun, earlier series.

`scripts/fit_weather.py` regresses on these terms, and `germany` draws from them.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

Terms = dict[str, np.ndarray]

TIMEZONE = "Europe/Berlin"
_LATITUDE, _LONGITUDE = 50.5, 10.7  # about the middle of the solar fleet
_PANEL_TILT = 30

# Holidays as the share of a Sunday's rest that they bring, roughly that of the people who are off.
_FIXED_HOLIDAYS = {
    (1, 1): 1.0, (1, 6): 0.35, (5, 1): 1.0, (8, 15): 0.15, (10, 3): 1.0, (10, 31): 0.3,
    (11, 1): 0.6, (12, 24): 0.7, (12, 25): 1.0, (12, 26): 1.0, (12, 31): 0.6,
}  # fmt: skip
_DAYS_AFTER_EASTER = {-2: 1.0, 1: 1.0, 39: 1.0, 50: 1.0, 60: 0.65}


class Calendar:
    """Season, time of day and the sun's position in consecutive hours.

    `years` are the first and last fitted year. The fleets' trends are held beyond them.
    """

    def __init__(self, hours: pd.DatetimeIndex, years: Sequence[float]) -> None:
        self.local = hours.tz_convert(TIMEZONE)
        utc = hours.tz_convert("UTC")
        self.clock = self.local.hour.to_numpy()
        self.hour = utc.hour.to_numpy() + 0.5
        self.season = 2 * np.pi * (utc.day_of_year.to_numpy() - 1 + self.hour / 24) / 365.25
        self.winter = np.cos(self.season)
        self.decades = (np.clip(self.local.year.to_numpy(), years[0], years[1]) - 2020) / 10
        self.sun_height = self.sun_on(tilt=0)

    def sun_on(self, tilt: float) -> np.ndarray:
        """The cosine of the sun's angle to a plane tilted south, as a mean over each hour.

        Declination and equation of time are the leading terms of Spencer (1971).
        """
        cos, sin = np.cos(self.season), np.sin(self.season)
        cos2, sin2 = np.cos(2 * self.season), np.sin(2 * self.season)
        declination = 0.0069 - 0.3999 * cos + 0.0703 * sin - 0.0068 * cos2 + 0.0009 * sin2
        equation_of_time = 0.0019 * cos - 0.0321 * sin - 0.0146 * cos2 - 0.0408 * sin2
        moments = self.hour + np.array([[-1 / 3], [0], [1 / 3]])
        angle = np.radians(15 * (moments - 12) + _LONGITUDE) + equation_of_time
        latitude = np.radians(_LATITUDE - tilt)
        overhead = np.cos(latitude) * np.cos(declination) * np.cos(angle)
        return np.maximum(np.sin(latitude) * np.sin(declination) + overhead, 0).mean(axis=0)


def envelope_terms(calendar: Calendar) -> Terms:
    """Of the solar fleet's output under a clear sky."""
    height = calendar.sun_height
    through_air = (height > 0) * np.exp(-0.15 / np.maximum(height, 1e-3))
    return {
        "diffuse": height,
        "direct on flat": through_air * height,
        "direct on tilted": through_air * calendar.sun_on(_PANEL_TILT),
        "warm cells": height**2 * np.cos(calendar.season - 2 * np.pi * 205 / 365),
    }


def trend_terms(series: str, calendar: Calendar) -> Terms:
    """Of the logarithm of a fleet's level: newer plants, wakes, curtailment, own consumption."""
    terms = {"constant": np.ones(len(calendar.hour)), "decades": calendar.decades}
    # Clear days show the solar fleet's level in each year; for wind, the weather hides a bend.
    return terms | ({"decades squared": calendar.decades**2} if series == "solar" else {})


def spread_terms(calendar: Calendar, scores: Mapping[str, np.ndarray]) -> Terms:
    """Of the standard deviation and the skew of a series' own noise."""
    terms = {"constant": np.ones(len(calendar.hour)), "sun": calendar.sun_height}
    terms |= _harmonics("year", calendar.season, 1)
    if "wind_onshore" in scores:
        terms["strong wind"] = np.clip(scores["wind_onshore"], 0, 2)
    return terms


def mean_terms(series: str, calendar: Calendar, scores: Mapping[str, np.ndarray]) -> Terms:
    """Of a series' expected score, given the `scores` of the series drawn before it."""
    terms = {"constant": np.ones(len(calendar.hour))} | _harmonics("year", calendar.season, 2)
    day = 2 * np.pi * calendar.hour / 24
    if series == "wind_onshore":
        daily = _harmonics("day", day, 3)
        return terms | daily | _times("winter", calendar.winter, daily)
    wind = scores["wind_onshore"]
    spells = {
        "wind of the day": _running_mean(wind, 25),
        "wind of the week": _running_mean(wind, 169),
    }
    # Storms bring clouds, curtailment and higher losses in the grid.
    storm = {"storm": np.maximum(wind, 0) ** 2}
    if series == "wind_offshore":
        daily = _harmonics("day", day, 3)
        # Fronts reach the sea first, so the wind inland a few hours later tells most.
        fronts = {"wind": wind, "wind 4 h later": np.append(wind[4:], [wind[-1]] * 4)}
        return terms | daily | _times("winter", calendar.winter, daily) | fronts | spells | storm
    terms |= spells | _times("winter", calendar.winter, spells)
    if series == "solar":
        sun = {"sun": calendar.sun_height, "afternoon": -np.sin(day)}
        return terms | sun | storm | _times("sun", calendar.sun_height, storm)
    sunshine = np.nan_to_num(scores["solar"]) * calendar.sun_height
    return terms | storm | {"sunshine": sunshine} | _load_terms(calendar)


def _load_terms(calendar: Calendar) -> Terms:
    clock, weekday = calendar.clock, calendar.local.day_of_week.to_numpy()
    day = 2 * np.pi * clock / 24
    today, yesterday, tomorrow = (_rest(calendar.local, shift) for shift in (0, -1, 1))
    saturday = (weekday == 5) * (1 - today)
    working = (weekday < 5) * (1 - today)
    evening = np.clip((clock - 11) / 8, 0, 1)
    dark = np.exp(-8 * calendar.sun_height)
    from_new_year = (calendar.local.day_of_year.to_numpy() + 182) % 365 - 182
    occasions = {
        "night after a day of rest": yesterday * np.exp(-clock / 4),
        "friday evening": (weekday == 4) * working * evening,
        "bridge day": working * ((weekday == 4) * yesterday + (weekday == 0) * tomorrow),
        "dark morning": dark * np.exp(-(((clock - 7) / 2) ** 2)),
        "dark evening": dark * np.exp(-(((clock - 18.5) / 3) ** 2)),
        "summer holidays": np.exp(-(((calendar.local.day_of_year.to_numpy() - 222) / 16) ** 2)),
        "turn of the year": np.exp(-(((from_new_year + 2) / 7.5) ** 4)),
    }
    occasions["working at the turn of the year"] = working * occasions["turn of the year"]
    knots = (0, 4, 6, 8, 11, 15, 19, 23)
    hats = {f"{k} h": np.interp(clock, knots, np.equal(knots, k)) for k in knots}
    return (
        {f"{hour} h": 1.0 * (clock == hour) for hour in range(1, 24)}
        | _times("saturday", saturday, hats)
        | _times("day of rest", today, hats)
        | _times("winter", calendar.winter, _harmonics("day", day, 3))
        | _times("decades", calendar.decades, _harmonics("day", day, 2))
        | {"decades x working": calendar.decades * (working - 0.68)}
        | occasions
    )


def _rest(local: pd.DatetimeIndex, shift: int) -> np.ndarray:
    """1 where the day `shift` days later is a Sunday or a national holiday; less for a regional."""
    days = local.tz_localize(None).normalize() + pd.Timedelta(days=shift)
    holidays: dict[pd.Timestamp, float] = {}
    for year in days.year.unique():
        easter = pd.Timestamp(year, 1, 1) + pd.offsets.Easter()
        holidays |= {easter + pd.Timedelta(days=n): r for n, r in _DAYS_AFTER_EASTER.items()}
        holidays |= {pd.Timestamp(year, *day): r for day, r in _FIXED_HOLIDAYS.items()}
    rest = pd.Series(holidays)
    return np.where(days.day_of_week == 6, 1.0, rest.reindex(days, fill_value=0.0))


def _harmonics(name: str, angle: np.ndarray, count: int) -> Terms:
    return {
        f"{name} {wave.__name__} {order}": wave(order * angle)
        for order in range(1, count + 1)
        for wave in (np.cos, np.sin)
    }


def _times(name: str, factor: np.ndarray, terms: Terms) -> Terms:
    return {f"{name} x {term}": factor * values for term, values in terms.items()}


def _running_mean(values: np.ndarray, hours: int) -> np.ndarray:
    return pd.Series(values).rolling(hours, center=True, min_periods=1).mean().to_numpy()


def correlation_terms(lags: np.ndarray) -> Terms:
    """Of the noise's autocorrelation at `lags` hours: smooth spells of several lengths.

    They are Matern functions of order 3/2, and one damped wave for what recurs daily.
    """
    spells = {
        f"{hours} h": (1 + lags / hours) * np.exp(-lags / hours)
        for hours in (0.5, 2, 5, 12, 30, 100, 500)
    }
    return spells | {"daily": spells["30 h"] * np.cos(2 * np.pi * lags / 24)}
