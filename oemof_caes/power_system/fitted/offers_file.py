"""Fitted offers by year, with how well each predicted its year, and their file."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.errors import InputError, suggest
from oemof_caes.power_system.fitted.parameters import OfferParameters, parameter_ranges

GERMANY = Path(__file__).with_name("germany_offers.csv")
STORES = ("battery", "adiabatic", "recuperated")
SCORES = ("correlation", "error_eur_per_mwh", *(f"{store}_margin_share" for store in STORES))


@dataclass(frozen=True, eq=False)
class FittedOffers:
    """Each fit applies from its year on, and has seen only earlier years."""

    fits: Mapping[int, OfferParameters]
    scores: pd.DataFrame  # year x SCORES, where a year's real prices were known

    def in_force(self, year: int) -> OfferParameters:
        """The latest fit that applies; before the first, that one."""
        return self.fits[max((y for y in self.fits if y <= year), default=min(self.fits))]

    def accuracy(self) -> dict[str, float]:
        """The means over the years tested. A margin's bias is negative if the model is too low."""
        if self.scores.empty:
            return {}
        years, means = self.scores.index, self.scores.mean()
        facts: dict[str, float] = {"first_year": int(years.min()), "last_year": int(years.max())}
        facts |= {name: means[name] for name in SCORES[:2]}
        for store in STORES:
            misses = self.scores[f"{store}_margin_share"] - 1
            facts[f"{store}_error_share"] = misses.abs().mean()
            facts[f"{store}_bias_share"] = misses.mean()
        return facts

    def table(self) -> pd.DataFrame:
        """The content of an offers file."""
        fits = pd.DataFrame({year: fit.model_dump() for year, fit in self.fits.items()})
        table = pd.concat([fits, self.scores[list(SCORES)].T.round(4)])[list(self.fits)]
        return table.rename(columns=str).rename_axis("parameter")


@cache
def german_offers() -> FittedOffers:
    """The result of the backtest on Germany."""
    with journal.muted():  # a file of ours is no input of the user's
        return read_offers(GERMANY)


def read_offers(path: Path) -> FittedOffers:
    """Read the file that a backtest has written."""
    from oemof_caes.io.tables.table import read_table

    table = read_table(path, expect=["parameter"])
    limits = dict(zip(OfferParameters.model_fields, np.transpose(parameter_ranges()), strict=True))
    label = table.column("parameter")
    names, years = table.text(label).tolist(), [name for name in table.columns if name != label]
    if not years or not all(year.isdecimal() for year in years):
        raise InputError(f"{table.name} needs one column for each year beside `parameter`.")
    values = pd.DataFrame({int(year): table.numbers(year) for year in years}, names)
    for row, name in enumerate(names):
        where = table.where(row)
        if name not in (*limits, *SCORES):
            raise InputError(f"{where}: unknown parameter '{name}'. {suggest(name, limits)}")
        if names.index(name) != row:
            raise InputError(f"{where}: '{name}' appears twice. Keep one.")
        if name in limits and not values.iloc[row].between(*limits[name]).all():
            low, high = limits[name]
            raise InputError(f"{where}: '{name}' needs a value from {low:g} to {high:g} each year.")
    if missing := [name for name in limits if name not in names]:
        journal.warn(f"{table.name} lacks {', '.join(missing)}. Unfitted first guesses stand in.")
    given = values[values.index.isin(list(limits))]
    fits = {year: OfferParameters(**given[year].to_dict()) for year in sorted(values)}
    return FittedOffers(fits, values.reindex(list(SCORES)).T.dropna(subset=SCORES[0]))
