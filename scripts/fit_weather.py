"""Fit Germany's synthetic weather and load, and write `oemof_caes/synthetic/germany.csv`.

    python scripts/fit_weather.py FOLDER

FOLDER holds `germany_hourly.csv.gz` (time_utc, and load, wind_onshore, wind_offshore and solar in
MW) and `capacities.csv` (zone, year, technology, mw_at_1_january).
"""

import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import least_squares, nnls
from scipy.special import ndtr

from oemof_caes.synthetic import germany, germany_terms
from oemof_caes.synthetic.germany import SERIES, TECHNOLOGIES, Parameters, weighted_sum
from oemof_caes.synthetic.germany_terms import TIMEZONE, Calendar, Terms

YEARS = range(2015, 2025)
HEADER = """\
# Written by scripts/fit_weather.py. Fitted to Germany's hourly load and feed-in of 2015 to 2024
# and its installed capacities (ENTSO-E Transparency Platform; Bundesnetzagentur | SMARD.de).
"""
SCORES = (-4, -3, -2, -1.3, -0.6, 0, 0.6, 1.3, 2, 3, 4)
LAGS = np.unique(np.geomspace(1, 2000, 60).round().astype(int))
CLEAR_SKY_QUANTILE = 0.95
LEAST_DAYLIGHT = 0.05  # below this clear-sky output, feed-in says little about the clouds


def read_measured(folder: Path) -> pd.DataFrame:
    """Capacity factors, and the load over its year's mean. Capacity grows evenly in a year."""
    hourly = pd.read_csv(folder / "germany_hourly.csv.gz", index_col="time_utc", parse_dates=True)
    capacities = pd.read_csv(folder / "capacities.csv").query("zone == 'DE'")
    local = hourly.index.tz_convert(TIMEZONE)
    moment = local.year + (local.day_of_year - 0.5) / (365 + local.is_leap_year)
    measured = hourly[list(SERIES)].copy()
    for name in TECHNOLOGIES:
        fleet = capacities[capacities["technology"] == name].sort_values("year")
        measured[name] /= np.interp(moment, fleet["year"], fleet["mw_at_1_january"])
    measured["load"] /= measured["load"].groupby(local.year).transform("mean")
    # The offshore fleet tripled in 2015, in steps that yearly capacities do not show.
    measured.loc[local.year == 2015, "wind_offshore"] = np.nan
    return measured


def fit(measured: pd.DataFrame, years: Sequence[int]) -> Parameters:
    """The parameters from these years alone."""
    used = measured.index.tz_convert(TIMEZONE).year.isin(years)
    calendar = Calendar(measured.index, (min(years), max(years)))
    parameters = {("all", "years"): {"first": float(min(years)), "last": float(max(years))}}
    scores = {}
    for name in SERIES:
        values = np.where(used, measured[name], np.nan)
        if name == "load":
            own, slope = values, np.ones(len(values))
        else:
            parameters |= _fit_level(name, values, calendar)
            level = germany.fleet_level(name, calendar, parameters)
            quantiles, own, slope = _normal_scores(values, level)
            parameters[name, "quantiles"] = quantiles
            if name == "solar":
                share = np.nansum(values) / level[used].sum()
                parameters[name, "yield"] = {"share of clear sky": share}
        parameters |= _fit_score(name, own, slope, scores, calendar)
        scores[name] = own
    return parameters


def _fit_level(name: str, values: np.ndarray, calendar: Calendar) -> Parameters:
    trend = germany_terms.trend_terms(name, calendar)
    if name != "solar":
        yearly = pd.Series(values).groupby(calendar.local.year).transform("mean").to_numpy()
        return {(name, "trend"): _regress(trend, np.log(yearly / np.nanmean(values)))}
    # A smoothed quantile regression, which puts the clear sky above nearly all hours.
    rows = np.flatnonzero(np.isfinite(values) & (calendar.sun_height > 0))
    envelope = germany_terms.envelope_terms(calendar)
    changes = {term: column for term, column in trend.items() if term != "constant"}
    shape, change = (np.column_stack(list(terms.values()))[rows] for terms in (envelope, changes))

    def misses(weights: np.ndarray) -> np.ndarray:
        clear = shape @ weights[: len(envelope)] * np.exp(change @ weights[len(envelope) :])
        miss = values[rows] - clear
        return miss * np.where(miss > 0, CLEAR_SKY_QUANTILE, 1 - CLEAR_SKY_QUANTILE)

    start = np.append(np.full(len(envelope), 0.2), np.zeros(len(changes)))
    weights = iter(least_squares(misses, start, loss="soft_l1", f_scale=3e-4).x)
    return {
        (name, "envelope"): {term: next(weights) for term in envelope},
        (name, "trend"): {"constant": 0.0} | {term: next(weights) for term in changes},
    }


def _normal_scores(
    values: np.ndarray, level: np.ndarray
) -> tuple[dict[str, float], np.ndarray, np.ndarray]:
    """The quantiles of the values over their level, each hour's score, and power per score."""
    shares = values / np.where(level > LEAST_DAYLIGHT, level, np.nan)
    known = np.isfinite(shares)
    # Noon counts most: at dusk, a share can be far above 1 and still be little power.
    knots = np.quantile(
        shares[known], ndtr(SCORES), weights=level[known] ** 2, method="inverted_cdf"
    )
    quantiles = dict(zip(map(str, SCORES), knots, strict=True))
    grid = np.linspace(SCORES[0], SCORES[-1], 801)
    curve = germany.share_at(grid, quantiles)
    scores = np.interp(shares, curve, grid)
    return quantiles, scores, level * np.interp(scores, grid, np.gradient(curve, grid))


def _fit_score(
    name: str, scores: np.ndarray, slope: np.ndarray, earlier: Terms, calendar: Calendar
) -> Parameters:
    terms = germany_terms.mean_terms(name, calendar, earlier)
    mean = _regress(terms, scores)
    residual = scores - weighted_sum(terms, mean)
    if name == "load":
        # Faster errors are those of the daily shapes; as noise, they would add ramps.
        residual = pd.Series(residual).rolling(7, center=True).mean().to_numpy()
    spread_terms = germany_terms.spread_terms(calendar, earlier)
    spread = _regress(spread_terms, np.abs(residual) * np.sqrt(np.pi / 2))
    noise = residual / weighted_sum(spread_terms, spread)
    return {
        (name, "mean"): mean,
        (name, "spread"): spread,
        (name, "skew"): _regress(spread_terms, np.clip(noise, -4, 4) ** 3),
        (name, "noise"): _fit_variogram(noise, slope),
    }


def _fit_variogram(noise: np.ndarray, slope: np.ndarray) -> dict[str, float]:
    """The variance of each length of spell. Errors are relative, so that hourly ramps count.

    A store lives on the mean change of power, not on the variance of scores, which jump most in a
    calm. So changes within a day are absolute (a madogram), and weighted by the `slope` of power
    over score.
    """

    def semivariance(lag: int) -> float:
        if lag >= 24:
            return np.nanmean((noise[lag:] - noise[:-lag]) ** 2) / 2
        weights = slope[lag:] + slope[:-lag]
        changes = weights * np.abs(noise[lag:] - noise[:-lag])
        return np.pi / 4 * (np.nansum(changes) / weights[np.isfinite(changes)].sum()) ** 2

    variogram = [semivariance(lag) for lag in LAGS]
    terms = germany_terms.correlation_terms(LAGS)
    relative = (1 - np.column_stack(list(terms.values()))) / np.array(variogram)[:, None]
    # One more row, weighted as ten lags, holds the total to the variance.
    total = np.full(len(terms), np.sqrt(10) / np.nanvar(noise))
    variances, _ = nnls(np.vstack([relative, total]), np.append(np.ones(len(LAGS)), np.sqrt(10)))
    return dict(zip(terms, variances, strict=True))


def _regress(terms: Terms, values: np.ndarray) -> dict[str, float]:
    columns = np.column_stack(list(terms.values()))
    rows = np.isfinite(values) & np.isfinite(columns).all(axis=1)
    weights = np.linalg.lstsq(columns[rows], values[rows], rcond=None)[0]
    return dict(zip(terms, weights, strict=True))


def as_text(parameters: Parameters) -> str:
    """The content of the parameter file."""
    rows = [
        f"{series},{part},{term},{value:.4g}\n"
        for (series, part), terms in parameters.items()
        for term, value in terms.items()
    ]
    return HEADER + "series,part,term,value\n" + "".join(rows)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    germany.PARAMETER_FILE.write_text(as_text(fit(read_measured(Path(sys.argv[1])), YEARS)))
