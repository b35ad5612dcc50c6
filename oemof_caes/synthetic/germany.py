"""Seeded, synthetic German wind, sun and load, fitted to the measured years 2015 to 2024.

Each series is a Gaussian score: a regression on the calendar and on the series before it, plus
noise with a fitted autocorrelation. Wind and sun map their scores to measured quantiles (a
Gaussian copula). `scripts/fit_weather.py` writes the parameters, `germany.csv`.
"""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.errors import InputError, suggest
from oemof_caes.synthetic import germany_terms
from oemof_caes.synthetic.germany_terms import Calendar, Terms
from oemof_caes.synthetic.weather import year_index

TECHNOLOGIES = ("wind_onshore", "wind_offshore", "solar")
SERIES = (*TECHNOLOGIES, "load")  # in the order in which they are drawn
PARAMETER_FILE = Path(__file__).with_name("germany.csv")

Parameters = Mapping[tuple[str, str], Mapping[str, float]]  # (series, part) -> term -> value

_YEARS = range(1900, 2201)
_RING_HOURS = 2**14  # noise is periodic; this keeps December far from January
_CEILING = 0.95  # a whole fleet never runs at its rating
_MOST_HOURS = {"wind_onshore": 6000, "wind_offshore": 6000, "solar": 1250}


def german_weather(
    year: int,
    seed: int = 0,
    full_load_hours: Mapping[str, float] | None = None,
    parameters: Parameters | None = None,
) -> pd.DataFrame:
    """Synthetic hours of a German calendar year, indexed by their start in UTC.

    `wind_onshore`, `wind_offshore` and `solar` are feed-in after curtailment as shares of the
    capacity in that hour; `load` has a mean of 1. Yields differ between seeds as they do between
    years. Their long-run mean is that of the year's fleet (of 2024 for later years), unless
    `full_load_hours` gives it by technology, in hours per 8760.
    """
    if year not in _YEARS or seed < 0:
        raise InputError(
            f"Synthetic weather needs a year from {_YEARS[0]} to {_YEARS[-1]} and a seed of 0 or "
            f"more, not {year} and {seed}."
        )
    parameters = parameters or _bundled_parameters()
    hours = year_index(year).tz_convert("UTC")
    calendar = Calendar(hours, list(parameters["all", "years"].values()))
    scores = _draw_scores(calendar, parameters, np.random.default_rng([seed, year]))
    weather = pd.DataFrame({"load": scores["load"] / scores["load"].mean()}, hours)
    for name in TECHNOLOGIES:
        level = fleet_level(name, calendar, parameters)
        share = share_at(scores[name], parameters[name, "quantiles"])
        weather[name] = np.minimum(level * share, _CEILING)
    for name, wanted in (full_load_hours or {}).items():
        _check_full_load_hours(name, wanted)
        usual = _long_run_sample(name, calendar, parameters)
        weather[name] = _rescaled(weather[name].to_numpy(), usual, name, wanted)
    journal.synthetic("weather and load")
    return weather[list(SERIES)]


def with_full_load_hours(factors: pd.Series, technology: str, hours: float) -> pd.Series:
    """Capacity factors in the same weather for a fleet that yields `hours` per 8760.

    Solar power is scaled. Wind power gains most in light wind, as with taller, larger rotors.
    """
    _check_full_load_hours(technology, hours)
    values = factors.to_numpy(float)
    return pd.Series(_rescaled(values, values, technology, hours), factors.index, name=factors.name)


def fleet_level(technology: str, calendar: Calendar, parameters: Parameters) -> np.ndarray:
    """What the quantiles are shares of: the fleet's trend, times the clear sky for solar power."""
    trend = germany_terms.trend_terms(technology, calendar)
    level = np.exp(weighted_sum(trend, parameters[technology, "trend"]))
    if technology != "solar":
        return level
    clear_sky = weighted_sum(
        germany_terms.envelope_terms(calendar), parameters["solar", "envelope"]
    )
    return level * np.maximum(clear_sky, 0)


def weighted_sum(terms: Terms, weights: Mapping[str, float]) -> np.ndarray:
    """The value of a regression."""
    return np.sum([weights[name] * values for name, values in terms.items()], axis=0)


@cache
def _bundled_parameters() -> Parameters:
    table = pd.read_csv(PARAMETER_FILE, comment="#", dtype={"term": str})
    parameters: dict[tuple[str, str], dict[str, float]] = {}
    for series, part, term, value in table.itertuples(index=False):
        parameters.setdefault((series, part), {})[term] = value
    return parameters


def _draw_scores(
    calendar: Calendar, parameters: Parameters, random: np.random.Generator
) -> dict[str, np.ndarray]:
    steps = np.arange(_RING_HOURS)
    correlations = germany_terms.correlation_terms(np.minimum(steps, _RING_HOURS - steps))
    scores: dict[str, np.ndarray] = {}
    for name in SERIES:
        mean = weighted_sum(
            germany_terms.mean_terms(name, calendar, scores), parameters[name, "mean"]
        )
        spread_terms = germany_terms.spread_terms(calendar, scores)
        spread = weighted_sum(spread_terms, parameters[name, "spread"])
        noise = _circulant_noise(weighted_sum(correlations, parameters[name, "noise"]), random)
        noise = noise[: len(mean)]
        # The first term of the Cornish-Fisher expansion.
        skew = weighted_sum(spread_terms, parameters[name, "skew"])
        scores[name] = mean + spread * (noise + skew / 6 * (noise**2 - 1))
    return scores


def _circulant_noise(covariance: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Gaussian noise with this autocovariance around a ring, by circulant embedding."""
    spectrum = np.maximum(np.fft.rfft(covariance).real, 0)
    return np.fft.irfft(np.sqrt(spectrum) * np.fft.rfft(random.standard_normal(len(covariance))))


def share_at(scores: np.ndarray, quantiles: Mapping[str, float]) -> np.ndarray:
    """The share of a fleet's level at these normal scores."""
    from scipy.interpolate import PchipInterpolator

    knots = [float(score) for score in quantiles]
    curve = PchipInterpolator(knots, list(quantiles.values()))
    return curve(np.clip(scores, knots[0], knots[-1]))


def _long_run_sample(technology: str, calendar: Calendar, parameters: Parameters) -> np.ndarray:
    """Capacity factors that stand for many years; for solar power, only their mean does."""
    from scipy.special import ndtri

    level = fleet_level(technology, calendar, parameters)
    if technology == "solar":
        return level * parameters["solar", "yield"]["share of clear sky"]
    scores = ndtri((np.arange(1000) + 0.5) / 1000)
    return level.mean() * share_at(scores, parameters[technology, "quantiles"])


def _check_full_load_hours(technology: str, hours: float) -> None:
    if technology not in TECHNOLOGIES:
        raise InputError(
            f"No full-load hours for '{technology}'. {suggest(technology, TECHNOLOGIES)}"
        )
    if not 0 < hours <= _MOST_HOURS[technology]:
        raise InputError(
            f"The full-load hours of {technology} must be above 0 and at most "
            f"{_MOST_HOURS[technology]}, not {hours:g}."
        )


def _rescaled(factors: np.ndarray, usual: np.ndarray, technology: str, hours: float) -> np.ndarray:
    """`factors` under the change that gives the factors `usual` these full-load hours."""
    from scipy.optimize import brentq

    def changed(values: np.ndarray, gain: float) -> np.ndarray:
        if technology == "solar":
            return np.minimum(gain * values, _CEILING)
        return _CEILING * (1 - (1 - np.clip(values / _CEILING, 0, 1 - 1e-9)) ** gain)

    def excess(gain: float) -> float:
        return 8760 * changed(usual, gain).mean() - hours

    most_gain = 50
    if not excess(most_gain) > 0:
        raise InputError(
            f"The {technology} series has gaps or too little output to reach {hours:g} full-load "
            "hours. Give a whole year without gaps."
        )
    return changed(factors, brentq(excess, 0, most_gain))
