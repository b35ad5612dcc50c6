"""The yearly figures of a home zone and its neighbours: ours for Germany, or a user's own."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.errors import InputError, suggest

WEATHER_DRIVEN = ("wind_onshore", "wind_offshore", "solar")  # of the home zone
BASE_LOAD = ("nuclear", "hydro", "biomass", "waste")
THERMAL = ("lignite", "hard_coal", "gas", "hydrogen")
FLEXIBLE = (
    *("pumped_storage", "battery", "home_battery", "load_shifting"),
    *("electrolysis", "power_to_heat"),
)
TECHNOLOGIES = (*WEATHER_DRIVEN, "wind", *BASE_LOAD, *THERMAL, *FLEXIBLE)
FUELS = ("gas", "coal", "co2", "hydrogen")
GERMANY = Path(__file__).with_name("germany.csv")

_SHARED = (
    *("load", "flat_load", "heat_load", "nuclear_days", "merchant_share"),
    *(*BASE_LOAD, *THERMAL, *FLEXIBLE),
    *(f"{name}_hours" for name in BASE_LOAD),
)
_OF_HOME = (
    *(*_SHARED, *WEATHER_DRIVEN),
    *(f"{name}_hours" for name in WEATHER_DRIVEN),
    *(f"{name}_price{edge}" for name in FUELS for edge in ("", "_start", "_end")),
)
_OF_NEIGHBOURS = (*_SHARED, "wind", "wind_hours", "solar", "solar_hours", "border")


@dataclass(frozen=True, eq=False)
class YearlyFigures:
    """Values by zone, figure and year. The first zone is the home zone."""

    name: str
    table: pd.DataFrame  # (zone, figure) x year
    bundled: bool = False

    @property
    def zones(self) -> list[str]:
        return list(dict.fromkeys(self.table.index.get_level_values(0)))

    @property
    def years(self) -> list[int]:
        return list(self.table.columns)

    def of(self, zone: str, year: int) -> Mapping[str, float]:
        """The figures of one zone and year that are not zero."""
        if year not in self.years:
            known = ", ".join(map(str, self.years))
            raise InputError(f"{self.name} has no figures for {year}, only for {known}.")
        values = self.table.loc[zone][year]
        return values[values != 0].to_dict()

    def usual(self, figure: str, year: int) -> float:
        """The mean of a figure of the home zone over the run of years to which `year` belongs."""
        row = self.table.loc[self.zones[0], figure]
        run = row.index - np.arange(len(row))
        return float(row[(run == run[row.index.get_loc(year)]) & (row > 0)].mean())

    def growth(self, zone: str, technology: str, year: int) -> float:
        """MW added in the year. The last of a run of years adds as much as the one before."""
        for first in (year, year - 1):
            if {first, first + 1} <= set(self.years):
                start, end = (self.of(zone, y).get(technology, 0.0) for y in (first, first + 1))
                return end - start if first == year else max(end - start, 0.0)
        return 0.0


@cache
def german_figures() -> YearlyFigures:
    """Germany and its eight continental neighbours."""
    table = pd.read_csv(GERMANY, comment="#", index_col=["zone", "figure"])
    return YearlyFigures("The German system", table.rename(columns=int).fillna(0.0), bundled=True)


def read_figures(path: Path) -> YearlyFigures:
    """A table with the columns `zone` and `figure`, and one for each year."""
    from oemof_caes.io.tables.table import read_table

    table = read_table(path, expect=["zone", "figure"])
    labels = [table.column("zone"), table.column("figure")]
    keys = list(zip(*map(table.text, labels), strict=True))
    years = [name for name in table.columns if name.isdecimal() and 1900 <= int(name) <= 2200]
    for name in [name for name in table.columns if name not in (*labels, *years)]:
        if name.split(" (")[0] in years:
            raise InputError(f"{table.name} has two columns for {name.split()[0]}. Keep one.")
        journal.assume(f"{table.name}: the column '{name}' is no year, and is not read.")
    zones = list(dict.fromkeys(zone for zone, _ in keys))
    if not years or not 1 <= len(zones) <= 2 or {"", "time"} & set(zones):
        raise InputError(
            f"{table.name} needs a column for each year, and in every row the name of your zone "
            "or of one more that stands for all its neighbours."
        )
    values = np.nan_to_num(np.column_stack([table.numbers(year) for year in years]))
    for row, (zone, figure) in enumerate(keys):
        known = _OF_HOME if zone == zones[0] else _OF_NEIGHBOURS
        if figure not in known:
            raise InputError(
                f"{table.where(row)}: unknown figure '{figure}'. {suggest(figure, known)}"
            )
        if keys.index((zone, figure)) != row:
            raise InputError(f"{table.where(row)}: {zone} has '{figure}' twice. Keep one row.")
        most = 8784 if figure.endswith("_hours") else 1 if figure.endswith("_share") else 1e7
        if not ((values[row] >= 0) & (values[row] <= most)).all():
            raise InputError(f"{table.where(row)}: '{figure}' must lie between 0 and {most:,.0f}.")
    frame = pd.DataFrame(values, pd.MultiIndex.from_tuples(keys), map(int, years))
    figures = YearlyFigures(table.name, frame.sort_index(axis=1))
    for year in figures.years:
        _check_complete(figures, year)
    return figures


def _check_complete(figures: YearlyFigures, year: int) -> None:
    for place, zone in enumerate(figures.zones):
        given = figures.of(zone, year)
        by_yield = (*BASE_LOAD, *WEATHER_DRIVEN, "wind")
        needed = ["load", *(f"{name}_hours" for name in by_yield if name in given)]
        needed += ["border"] if place else []
        if "hydrogen" in given or "electrolysis" in given:
            given = {**figures.of(figures.zones[0], year), **given}
            needed.append("hydrogen_price")
        missing = [name for name in needed if name not in given]
        if not any(name in given for name in THERMAL):
            missing.append(f"one of {', '.join(THERMAL)}")
        if missing:
            raise InputError(f"{figures.name}: {zone} needs {' and '.join(missing)} for {year}.")
