"""Prices of a reserve tender, from its accepted bids.

A frame of bids has `direction` (up, down), `start` and `end` (UTC nanoseconds), `volume` (MW) and
one or both of `capacity_price` and `energy_price`. Mean and median are weighted by volume: the
median is the price at which half of the volume is reached. The marginal price is the highest.
"""

import numpy as np
import pandas as pd

from oemof_caes.errors import InputError
from oemof_caes.io.time.axis import align, boundaries, from_nanoseconds, nanoseconds

STATISTICS = ("min", "mean", "median", "marginal")


def block_prices(bids: pd.DataFrame) -> pd.DataFrame:
    """Per block and direction: the awarded volume and the statistics of all accepted bids."""
    rows: dict[tuple[int, int], dict[str, float]] = {}
    for (direction, start, end), offers in bids.groupby(["direction", "start", "end"]):
        row, volumes = rows.setdefault((start, end), {}), offers["volume"].to_numpy()
        row[f"awarded_{direction}"] = volumes.sum()
        for kind in ("capacity_price", "energy_price"):
            if kind in offers:
                (results,) = _merit_order(offers[kind].to_numpy(), volumes, np.array([np.inf]))
                row |= {f"{kind}_{direction}_{STATISTICS[i]}": x for i, x in enumerate(results)}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis(["start", "end"])


def activated_prices(bids: pd.DataFrame, activation: pd.Series, name: str) -> pd.DataFrame:
    """Per step of `activation` (MW): statistics of the energy prices of the bids that it calls.

    Bids are called cheapest first, the last one in part. A step with no call gets the cheapest
    bid's price. The result covers the time that both the bids and the activation cover.
    """
    steps = nanoseconds(boundaries(activation))
    if activation.index.tz is None:
        raise InputError(f"The activation for {name} needs a time zone.")
    edges = np.unique(np.concatenate([steps, bids["start"], bids["end"]]))
    first, last = max(steps[0], bids["start"].min()), min(steps[-1], bids["end"].max())
    edges = edges[(edges >= first) & (edges <= last)]
    if len(edges) < 2:
        raise InputError(f"The activation and the bids in {name} have no time in common.")
    called = np.abs(align(activation, from_nanoseconds(edges, activation.index.tz), "activation"))
    results = {side: np.full((len(called), 4), np.nan) for side in set(bids["direction"])}
    for (direction, start, end), offers in bids.groupby(["direction", "start", "end"]):
        rows = slice(*np.searchsorted(edges[:-1], [start, end]))
        results[direction][rows] = _merit_order(
            offers["energy_price"].to_numpy(), offers["volume"].to_numpy(), called[rows]
        )
    columns = {
        f"energy_price_{direction}_{statistic}": values[:, i]
        for direction, values in results.items()
        for i, statistic in enumerate(STATISTICS)
    }
    index = pd.MultiIndex.from_arrays([edges[:-1], edges[1:]], names=["start", "end"])
    return pd.DataFrame(columns, index)


def _merit_order(prices: np.ndarray, volumes: np.ndarray, called: np.ndarray) -> np.ndarray:
    """The four statistics for each called volume, with the cheapest bids called first."""
    order = np.argsort(prices, kind="stable")
    prices, volumes = prices[order], volumes[order]
    stacked, cost = np.cumsum(volumes), np.cumsum(prices * volumes)
    called = np.minimum(called, stacked[-1])
    last = np.searchsorted(stacked, called - 1e-9)
    paid = cost[last] - (stacked[last] - called) * prices[last]
    mean = np.divide(paid, called, out=prices[last].copy(), where=last > 0)
    median = prices[np.searchsorted(stacked, called / 2 - 1e-9)]
    return np.column_stack([np.full(len(called), prices[0]), mean, median, prices[last]])
