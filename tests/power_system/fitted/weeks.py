"""Short synthetic stretches of a German year, as files and as inputs."""

from functools import cache

from oemof_caes import journal
from oemof_caes.power_system.fitted import measured
from oemof_caes.power_system.fitted.figures import german_figures
from oemof_caes.power_system.fitted.year import system_year
from oemof_caes.power_system.source import RegionalSource
from oemof_caes.schema import validate


@cache
def whole_year(year):
    with journal.muted():
        return measured.synthetic_series(german_figures(), year, seed=0).round(1)


def stretch(year, days=7, first_day=100):
    return whole_year(year).iloc[24 * first_day - 1 : 24 * (first_day + days) - 1]


def inputs(year, days=7, first_day=100):
    series, figures = stretch(year, days, first_day), german_figures()
    return system_year(figures, year, series, measured.fuel_prices({}, figures, year, series.index))


def written(folder, frame, name="hourly.csv"):
    frame.to_csv(folder / name)
    return str(folder / name)


def read(**keys):
    """The system that a `regional` block describes, and what reading it reported."""
    with journal.recording() as entries:
        return validate(RegionalSource, keys, "regional").read(), entries
