"""Fits a calibration, and tests it on months and quarters that the fit has not seen."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.power_system.forecast_2016.calibration import SCORES, Calibration, fit
from oemof_caes.power_system.price_making import reference_margins

SHORTEST_SPAN = pd.Timedelta(days=14)  # of a fit, and of the rest when a part is held out


@dataclass(frozen=True, eq=False)
class Backtest:
    """A calibration fitted on all steps, and how it fares out of sample."""

    calibration: Calibration
    prices: pd.DataFrame
    """Observed, raw and fitted prices, and per split the prices of all held-out parts."""
    scores: pd.DataFrame
    """Correlation and mean absolute error per split and held-out part; `all` pools the parts."""
    margins: pd.DataFrame
    """EUR that each store earns on each column of `prices`."""


def check_span(time: pd.DatetimeIndex) -> None:
    """Refuse a period too short to fit on."""
    if len(time) * (time[1] - time[0]) < SHORTEST_SPAN:
        raise InputError(f"A calibration needs at least {SHORTEST_SPAN.days} days of prices.")


def backtest(
    raw: pd.Series, inputs: pd.DataFrame, observed: pd.Series, fuel_price: float
) -> Backtest:
    """Fit on everything, then again with each part of each split left out."""
    check_span(raw.index)
    calibration = fit(raw, inputs, observed)
    prices = {"observed": observed, "raw": raw, "fitted": calibration.apply(raw, inputs)}
    rows = []
    for split, parts in _splits(raw.index).items():
        prices[split] = tested = pd.Series(np.nan, raw.index)
        for held_out in parts.values():
            tested[held_out] = fit(raw, inputs, observed, ~held_out).apply(raw, inputs)[held_out]
        for part, steps in (parts | {"all": np.ones(len(raw), dtype=bool)}).items():
            seen = observed[steps]
            rows.append([split, part, *_score(tested[steps], seen), *_score(raw[steps], seen)])
    scores = pd.DataFrame(rows, columns=["split", "held_out", *SCORES])
    if rows:
        pooled = scores[scores["held_out"] == "all"].iloc[0][list(SCORES)].dropna()
        calibration = replace(calibration, scores=pooled.astype(float).to_dict())
    else:
        journal.warn("The period is too short to test the calibration on unseen months.")
    frame = pd.DataFrame(prices)
    return Backtest(calibration, frame, scores, reference_margins(frame, fuel_price))


def _splits(time: pd.DatetimeIndex) -> dict[str, dict[str, np.ndarray]]:
    month, quarter = time.month.to_numpy(), time.quarter.to_numpy()
    splits = {
        "months": {"even months": month % 2 == 0, "odd months": month % 2 == 1},
        "quarters": {f"quarter {number}": quarter == number for number in np.unique(quarter)},
    }
    needed = SHORTEST_SPAN / (time[1] - time[0])
    return {
        split: parts
        for split, parts in splits.items()
        if all((~held_out).sum() >= needed for held_out in parts.values())
    }


def _score(prices: pd.Series, observed: pd.Series) -> tuple[float, float]:
    varies = len(prices) > 1 and min(prices.std(), observed.std()) > 1e-9
    return prices.corr(observed) if varies else np.nan, (prices - observed).abs().mean()
