"""Synthetic German weather against measured years that did not shape its parameters."""

import runpy
from pathlib import Path

import pandas as pd
import pytest

from oemof_caes.synthetic import germany
from tests.synthetic.weather_statistics import statistics

pytestmark = pytest.mark.slow

ODD, EVEN = range(2015, 2025, 2), range(2016, 2025, 2)
SEEDS = range(8)
# Allowed relative error of a mean over five years; for correlations, the absolute one.
BOUNDS = {
    "mean": 0.08,
    "deviation": 0.08,
    "high": 0.08,
    "winter": 0.12,
    "ramp": 0.10,
    "steep ramp": 0.15,
    "daily spread": 0.08,
    "correlation": 0.10,
    "peak": 0.06,
    "range": 0.10,
    "lulls": 0.30,
    "margin": 0.10,
}
KNOWN_MISSES = [
    "range: residual load 2019",  # 11 % too wide: the year's deepest surplus is too deep
    "correlation: wind_onshore after 3 days",  # 0.24 for 0.37; the odd years have about 0.26
]


@pytest.fixture(scope="module")
def script():
    return runpy.run_path(str(Path(__file__).parents[2] / "scripts" / "fit_weather.py"))


@pytest.fixture(scope="module")
def measured(script, real_data):
    return script["read_measured"](real_data / "history")


def year_of(measured, year):
    return measured[measured.index.tz_convert("Europe/Berlin").year == year]


@pytest.fixture(scope="module")
def errors(script, measured):
    parameters = script["fit"](measured, ODD)
    real = statistics([year_of(measured, year) for year in EVEN])
    drawn = statistics(
        [germany.german_weather(y, seed, parameters=parameters) for y in EVEN for seed in SEEDS]
    )
    table = pd.DataFrame({"measured": real.mean(), "synthetic": drawn.mean()})
    kind = table.index.str.split(":").str[0]
    scale = table["measured"].where(kind != "correlation", 1)
    return table.assign(
        error=(table["synthetic"] - table["measured"]) / scale, bound=kind.map(BOUNDS)
    )


def test_a_fit_on_odd_years_matches_the_even_years(errors):
    print(errors.round(3).to_string())  # the manual's table, with pytest -s
    table = errors.drop(KNOWN_MISSES)
    missed = table[~(table["error"].abs() <= table["bound"])]
    assert missed.empty, missed.to_string()


@pytest.mark.xfail(strict=True, reason="a limit that the manual states")
@pytest.mark.parametrize("name", KNOWN_MISSES)
def test_known_misses(errors, name):
    assert abs(errors.loc[name, "error"]) <= errors.loc[name, "bound"]


def test_yields_vary_between_years_as_measured_ones_do(script, measured):
    """Nine years give a deviation only to within a factor of about 1.8 (chi-squared, 95 %)."""
    years = range(2016, 2025)
    real = pd.DataFrame([year_of(measured, year).mean() for year in years], years)
    drawn = [
        pd.DataFrame([germany.german_weather(year, seed).mean() for year in years], years)
        for seed in range(4)
    ]

    def deviation(yields):  # from one year to the next, so that the fleets' trends drop out
        return (yields.diff().std() / yields.mean())[list(germany.TECHNOLOGIES)]

    ratio = sum(map(deviation, drawn)) / len(drawn) / deviation(real)
    assert ratio.between(1 / 1.8, 1.8).all(), ratio


def test_the_script_reproduces_the_bundled_parameters(script, measured):
    fitted = script["fit"](measured, script["YEARS"])
    bundled = germany._bundled_parameters()
    assert fitted.keys() == bundled.keys()
    for part, terms in fitted.items():
        assert bundled[part] == pytest.approx(terms, rel=2e-3, abs=1e-5), part
