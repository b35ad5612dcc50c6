import pytest

from oemof_caes import journal
from oemof_caes.power_system.dispatch import dispatch
from oemof_caes.power_system.forecast_2016.europe import europe
from oemof_caes.solving.settings import SolverSettings


@pytest.fixture(scope="module")
def system():
    return europe(2014)


def test_the_german_zone_holds_austria_and_luxembourg(system):
    assert system.demand("DE").sum() == pytest.approx(87_600 * 6370 + 10_700 * 5980 + 1100 * 6140)
    assert system.demand("AT").sum() == 0
    offered = system.offered("DE")
    assert offered["wind"].sum() == pytest.approx(36_600 * 1620 + 1900 * 2180)
    assert offered["lignite"].max() == pytest.approx(0.85 * 21_200)


def test_gas_power_costs_what_the_published_figures_give(system):
    best = next(part for part in system.parts if part.label == "DE_gas_4")
    cost = best.fuel_cost + system.co2_price * best.emission_factor + best.outputs[0].cost
    assert cost == pytest.approx(30.31 / 0.6 + 2, abs=0.01)


def test_both_engines_agree_on_a_day(system):
    day = system.steps(3000, 3024)
    costs = [dispatch(day, SolverSettings(engine=name)).cost for name in ("sparse", "pyomo")]
    assert costs[0] == pytest.approx(costs[1], rel=1e-9)


def test_the_seed_alone_decides_the_weather(system):
    with journal.recording() as entries:
        assert europe(2014).fingerprint() == system.fingerprint() != europe(2014, 1).fingerprint()
    assert entries.synthetic == ["weather and load"]


@pytest.mark.slow
def test_2014_gives_about_the_published_mean_price(system):
    assert dispatch(system).prices["DE"].mean() == pytest.approx(32, rel=0.05)
