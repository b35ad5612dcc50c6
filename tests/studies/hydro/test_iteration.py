import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from oemof_caes.errors import CaesWarning, NoSolutionError
from oemof_caes.power_system.merit_order import MeritOrder
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.studies.hydro.equilibrium import Trader
from oemof_caes.studies.hydro.iteration import Offer, PriceIteration, Reply, midway
from oemof_caes.studies.hydro.market import Market
from oemof_caes.studies.hydro.schema import HydroPlant
from tests.studies.hydro import toy


def test_steps_of_a_merit_order():
    order = MeritOrder.of([100, 50, 200, 30], [40, 10, 40, 0])
    assert (list(order.costs), list(order.edges)) == ([0, 10, 40], [30, 80, 380])
    loads = np.array([-5, 30, 31, 80 + 1e-7, 80.001, 999])
    assert list(order.step(loads)) == [0, 0, 1, 1, 2, 2]
    assert list(order.cost(np.array([-5, 50, 100, 999]))) == [0, 200, 1300, 12_500]


def test_the_midpoint_is_rounded_towards_the_result():
    assert list(midway(np.array([1, 2, 0, 9, 4]), np.array([2, 1, 9, 0, 4]))) == [2, 1, 5, 4, 4]


def test_damped_prices_may_reach_a_result_that_has_come_before():
    order = MeritOrder.of(np.ones(8), np.arange(1, 9))
    must_run = PriceIteration(
        order,
        np.array([7.5]),
        np.array([-np.inf]),
        np.ones(1),
        lambda offer: Reply(np.array([7.0]), 0.0),
    )
    found = must_run.run("damped", 20)
    assert found.status == "fixed-point"
    assert [done.used[0] for done in found.rounds] == [8, 4, 2, 1]


def test_the_round_cap_is_reported_and_its_rounds_are_pinned():
    with pytest.warns(CaesWarning, match="neither settled nor repeated after 1 round"):
        found = toy.iterated(toy.toy_fleet(0.74), toy.toy_market(280, 500), max_rounds=1)
    assert found.iteration.status == "round-cap"
    # Holding both prices at 10 takes 20 MW of pumping, of which 26 % are lost.
    assert list(found.iteration.offer.price) == [10, 10]
    assert toy.margin(found) == pytest.approx(-20 * 0.26 * 10 * 744)
    assert found.path.loc[1, "expected_margin_eur"] == pytest.approx(238_080)
    assert found.path.loc[1, "realised_margin_eur"] == pytest.approx(-13 * 10 * 744)


def test_the_fleet_covers_what_the_units_cannot_even_at_a_loss():
    found = toy.iterated(toy.toy_fleet(0.74), toy.toy_market(400, 607.4))
    assert toy.net(found) == pytest.approx([-10, 7.4])


def test_a_backstop_lifts_that_duty():
    market = Market(MeritOrder.of([300, 300], [1, 10], backstop=True), np.array([400, 700.0]))
    assert toy.net(toy.iterated(toy.toy_fleet(0.74), market)) == pytest.approx([0, 0])
    assert toy.competitive(toy.toy_fleet(0.74), market).cost == pytest.approx(744 * (600 + 5000))


def test_a_shortage_names_the_period_and_the_missing_power():
    with pytest.raises(NoSolutionError, match="63 MW are missing in 2011-01-01 00:00"):
        toy.competitive(toy.toy_fleet(0.74), toy.toy_market(400, 700))


def test_surplus_renewables_are_pumped_at_no_cost():
    fleet, market = toy.toy_fleet(0.74), toy.toy_market(-100, 500)
    assert list(toy.competitive(fleet, market).schedule.prices["a"]) == pytest.approx([0, 10])
    assert toy.margin(toy.iterated(fleet, market)) == pytest.approx(37 * 10 * 744)


def test_minimum_powers_are_honoured_in_every_round():
    # Pumping only the 20 MW up to the edge is no longer possible, and more does not pay.
    found = toy.iterated(toy.toy_fleet(0.74, min_charge_power=25), toy.toy_market(280, 500))
    assert toy.margin(found) == pytest.approx(0, abs=1e-6)


def random_zone(seed):
    random = np.random.default_rng(seed)
    plants = [
        HydroPlant(
            name=f"p{number}",
            downstream="p0" if number else None,
            discharge_power=random.uniform(10, 60),
            charge_power=random.uniform(0, 50),
            efficiency=random.uniform(0.7, 0.8),
            design_flow=10,
            volume=random.uniform(1e4, 1e6),
            inflow=random.uniform(0, 3),
        )
        for number in range(3)
    ]
    order = MeritOrder.of(random.uniform(50, 300, 8), random.uniform(5, 100, 8))
    load = random.uniform(0.1, 0.95, 6) * order.capacity
    return toy.fleet_of(plants, 6, hours=4), Market(order, load)


@settings(max_examples=10)
@given(st.integers(0, 10_000))
def test_iterated_prices_fit_the_merit_order_and_fixed_points_are_competitive(seed):
    fleet, market = random_zone(seed)
    order = market.merit_order
    found, rival = toy.iterated(fleet, market), toy.competitive(fleet, market)
    for price, net in (
        (found.iteration.offer.price, toy.net(found)),
        (rival.schedule.prices["p0"].to_numpy(), toy.net(rival)),
    ):
        left = market.residual - net
        assert (order.costs[order.step(left - 1e-3)] <= price + 1e-6).all()
        assert (price <= order.costs[order.step(left + 1e-3)] + 1e-6).all()
    cost = order.cost(market.residual - toy.net(found)) @ fleet.periods.hours
    assert cost >= rival.cost - 1e-3
    assert found.iteration.status != "fixed-point" or cost == pytest.approx(rival.cost)


@pytest.mark.parametrize("seed", range(4))
def test_no_round_that_was_left_unpinned_would_have_won(seed):
    fleet, _ = random_zone(seed)
    market = toy.toy_market(*np.random.default_rng(seed).uniform(900, 1000, 6))
    order = MeritOrder.of(np.full(150, 15), np.linspace(5, 100, 150))
    trader = Trader(fleet, SolverSettings())
    lowest = np.full(6, -np.inf)
    method = PriceIteration(order, market.residual, lowest, fleet.periods.hours, trader)
    found = method.run("damped", 8)
    margins = []
    for done in found.rounds[-(found.cycle_length or 8) :]:
        start, end = order.span(done.result)
        offer = Offer(order.costs[done.result], market.residual - end, market.residual - start)
        margins.append(trader(offer).margin)
    assert found.status != "fixed-point"
    assert found.pinned[found.chosen].margin == pytest.approx(max(margins))


def test_the_kept_model_answers_as_a_new_pyomo_model_does():
    fleet, _ = random_zone(1)
    kept, rebuilt = (Trader(fleet, SolverSettings(engine=name)) for name in ("auto", "pyomo"))
    random = np.random.default_rng(0)
    for _ in range(4):
        offer = Offer(random.uniform(5, 90, 6), -random.uniform(0, 90, 6), random.uniform(0, 90, 6))
        assert kept(offer).margin == pytest.approx(rebuilt(offer).margin)
