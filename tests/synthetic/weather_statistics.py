"""What a year of weather means to a store, as numbers that measured and synthetic years share."""

import numpy as np
import pandas as pd

# GW of mean load, onshore wind, offshore wind and solar power, in round figures.
FLEETS = {
    2019: (56, 53, 7, 46),
    2024: (54, 61, 9, 81),
    2037: (109, 158, 56, 345),
}
STORES = {"2 h": (2, 0.9), "8 h": (8, 0.7)}


def residual_load(weather, fleet):
    """As a share of the mean load."""
    load, *plants = FLEETS[fleet]
    return weather["load"] - weather[["wind_onshore", "wind_offshore", "solar"]] @ plants / load


def stylised_prices(residual):
    """A merit order with a floor at zero and a steep end."""
    return 100 * np.maximum(residual, 0) + 400 * np.maximum(residual - 0.85, 0)


def margins(prices, hours, efficiency):
    """Of a 1 MW price taker with foresight, by backward induction. A column is a year."""
    value = np.zeros((hours + 1, prices.shape[1]))
    for price in prices[::-1]:
        best = value.copy()
        best[:-1] = np.maximum(best[:-1], value[1:] - price)
        best[1:] = np.maximum(best[1:], value[:-1] + efficiency * price)
        value = best
    return value[0]


def spells(mask):
    """The lengths of the runs of true values."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], mask, [0]])))
    return np.diff(edges)[::2]


def _of_series(name, series):
    days = series.groupby(np.arange(len(series)) // 24)
    winter = series.index.month.isin([11, 12, 1, 2])
    return {
        f"mean: {name}": series.mean(),
        f"deviation: {name}": series.std(),
        f"high: {name}": series.quantile(0.99),
        f"winter: {name}": series[winter].mean() / series.mean(),
        f"ramp: {name}": series.diff().abs().mean(),
        f"steep ramp: {name}": series.diff().abs().quantile(0.99),
        f"daily spread: {name}": (days.max() - days.min()).mean(),
        f"correlation: {name} after 6 hours": series.autocorr(6),
        f"correlation: {name} after a day": days.mean().autocorr(1),
        f"correlation: {name} after 3 days": days.mean().autocorr(3),
        f"correlation: {name} after 2 weeks": days.mean().autocorr(14),
    }


def _of_year(weather):
    found = {}
    for name, series in weather.items():
        found |= _of_series(name, series)
    days = weather.groupby(np.arange(len(weather)) // 24).mean()
    anomalies = days - days.rolling(31, center=True, min_periods=1).mean()
    for name in ("wind_offshore", "solar", "load"):
        found[f"correlation: onshore and {name}"] = anomalies["wind_onshore"].corr(anomalies[name])
    found["correlation: solar and load"] = weather["solar"].corr(weather["load"])
    for fleet in FLEETS:
        residual = residual_load(weather, fleet)
        by_day = residual.groupby(np.arange(len(residual)) // 24)
        found[f"daily spread: residual load {fleet}"] = (by_day.max() - by_day.min()).mean()
        found[f"ramp: residual load {fleet}"] = residual.diff().abs().mean()
        found[f"peak: residual load {fleet}"] = residual.max()
        found[f"range: residual load {fleet}"] = residual.max() - residual.min()
    # A lull: wind and sun give less than 10 % of their capacity, as a mean over 24 hours.
    plants = np.array(FLEETS[2024][1:])
    output = weather[["wind_onshore", "wind_offshore", "solar"]] @ plants / plants.sum()
    lulls = spells((output.rolling(24).mean() < 0.1).to_numpy())
    found["lulls: hours"] = lulls.sum()
    found["lulls: number over two days"] = (lulls >= 48).sum()
    found["lulls: longest"] = lulls.max()
    found["lulls: output of the worst fortnight"] = output.rolling(336).mean().min()
    return found


def statistics(years):
    """One row for each year of weather."""
    table = pd.DataFrame([_of_year(weather) for weather in years])
    for fleet in FLEETS:
        residual = np.column_stack([residual_load(weather, fleet)[:8760] for weather in years])
        for name, store in STORES.items():
            table[f"margin: {name} in {fleet}"] = margins(stylised_prices(residual), *store)
    return table
