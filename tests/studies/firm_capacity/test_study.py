import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import oemof_caes as caes
from oemof_caes.power_system.merit_order import MeritOrder
from oemof_caes.runner.execute import check_job
from oemof_caes.runner.job import open_job
from oemof_caes.solving.audit.audit import findings
from oemof_caes.studies.firm_capacity.graphs import soft_limit_graph
from oemof_caes.studies.firm_capacity.rules import StoreSchedule
from oemof_caes.studies.firm_capacity.sizing import Size
from oemof_caes.studies.firm_capacity.value import cumulative_share, mixed_share
from tests.studies.firm_capacity.systems import rule, scenario, year_of

UNITS = {
    "coal": {"capacity": 45, "marginal_cost": 20},
    "gas": {"capacity": 55, "marginal_cost": 25},
}


def test_filling_valleys_by_hand(tmp_path):
    result = caes.run(scenario(tmp_path, strategy="valleys", units=UNITS, verify=True))
    store, energy, costs = (result.summary[group] for group in ("store", "energy", "economics"))
    sizes = [store[key] for key in ("capacity_mwh", "charge_power_mw", "discharge_power_mw")]
    assert sizes == pytest.approx([30, 23.75, 18])
    assert result.summary["verification"]["solved_capacity_mwh"] == pytest.approx(30)
    top = result.tables["firm"].loc[1]
    assert list(top[["reduction_mw", "direct_mw", "total_mw"]]) == pytest.approx([20, 2, 11.6])
    assert top["stored_thermal_mw"] == pytest.approx(18 * 7 / 15)
    annual = [energy[key] / 1460 for key in ("reduction_mwh", "direct_mwh", "stored_mwh")]
    assert annual == pytest.approx([34, 7, 14.4])
    assert costs["investment_eur"] == pytest.approx(23.75 * 300e3 + 18 * 250e3 + 30 * 10e3)
    assert costs["peaker_saving_eur"] == pytest.approx(18 * 400e3 / 20)
    assert costs["generation_saving_eur"] == pytest.approx((27 * 25 - 37.5 * 20) * 1460)


def test_a_limit_that_no_store_can_hold_is_answered_with_the_lowest(tmp_path):
    with pytest.raises(
        caes.NoSolutionError, match=r"can hold is 0\.6193 \(61\.93 MW\), which takes"
    ):
        caes.run(scenario(tmp_path, limit=0.5))
    assert caes.run(scenario(tmp_path, limit=0.6193)).summary["limit"]["held"]


def test_the_flat_strategy_says_that_it_sets_its_own_limit(tmp_path):
    summary = caes.run(scenario(tmp_path, strategy="flat", limit=0.1)).summary
    assert summary["limit"]["limit_mw"] == pytest.approx(61.9262, abs=1e-4)
    assert any("finds its own limit" in text for text in summary["warnings"])


def test_the_comparison_ends_at_the_lowest_limit(tmp_path):
    compare = {"limits": [0.9, 0.8, 0.5, 0.4], "technologies": "bulk-hydrogen"}
    table = caes.run(scenario(tmp_path, compare=compare)).tables["comparison"]
    rows = table.set_index(["technology", "strategy"]).sort_index(kind="stable")
    own = rows.loc[("bulk-pumped-hydro", "any-hour")].sort_values("limit_share")
    assert list(own["limit_share"]) == pytest.approx([0.619262, 0.8, 0.9], abs=1e-6)
    assert list(own["capacity_mwh"]) == pytest.approx([68.623, 20, 8 / 0.9], abs=1e-3)
    assert rows.loc[("bulk-hydrogen", "any-hour"), "capacity_mwh"].min() == pytest.approx(8 / 0.6)
    assert len(table) == 2 * (3 + 3 + 1)


@pytest.mark.parametrize(
    ("store", "limit"),
    [({"capacity": 20}, 0.8), ({"capacity": 20, "discharge_power": 9.9}, 0.8825)],
)
def test_the_limit_that_a_store_holds(tmp_path, store, limit):
    summary = caes.run(scenario(tmp_path, limit=None, store=store)).summary
    assert summary["limit"]["limit_share"] == pytest.approx(limit)
    assert summary["store"]["discharge_power_mw"] == pytest.approx(store.get("discharge_power", 18))


def test_a_store_too_small_for_the_surplus_needs_curtailment(tmp_path):
    data = scenario(tmp_path, feed_in=[80, 0, 0, 0, 0, 0], limit=None, store={"capacity": 10})
    with pytest.raises(caes.NoSolutionError, match=r"too small.*40 MWh.*50 MW.*curtailment"):
        caes.run(data)
    summary = caes.run(data, {"curtailment": True}).summary
    assert summary["limit"]["limit_share"] == pytest.approx(0.91)
    assert summary["energy"]["curtailed_mwh"] == pytest.approx((50 - 12.5) * 1460)


def test_more_feed_in_than_load_cannot_all_be_stored(tmp_path):
    with pytest.raises(caes.NoSolutionError, match="no store can take all"):
        caes.run(scenario(tmp_path, feed_in=[900, 0, 0, 0, 0, 0]))


@pytest.mark.parametrize("strategy", ["any-hour", "valleys"])
def test_a_small_store_spreads_the_excess_thinly(tmp_path, strategy):
    store = {"capacity": 20, "charge_power": 30, "discharge_power": 30}
    data = scenario(tmp_path, [20, 100, 96, 20], [0, 0, 0, 0], store=store, strategy=strategy)
    result = caes.run(data, {"units": UNITS})
    # 36 MWh lie above the limit, and the store delivers 18. The bands are 2 MW wide.
    assert result.summary["energy"]["excess_mwh"] == pytest.approx(18 * 2190)
    assert 89 <= result.summary["limit"]["peak_remaining_mw"] <= 90 + 1e-6
    assert result.summary["limit"]["excess_hours"] == 2
    assert 8 - 1e-6 <= result.summary["economics"]["avoided_peakers_mw"] <= 11
    assert result.summary["solver"]["status"] == "optimal"
    if strategy == "valleys":
        assert list(result.tables["schedule"]["charge_mw"]) == pytest.approx([12.5, 0, 0, 12.5])


def test_a_given_store_is_told_the_lowest_limit_and_what_it_curtails(tmp_path):
    store = {"capacity": 8, "charge_power": 30, "discharge_power": 30}
    summary = caes.run(scenario(tmp_path, feed_in=[80, *[0] * 5], store=store, limit=0.3)).summary
    assert summary["energy"]["curtailed_mwh"] == pytest.approx(40 * 1460)
    assert any("lowest limit that a store can hold" in text for text in summary["warnings"])
    assert any("curtailed" in text for text in summary["warnings"])


@pytest.mark.parametrize("strategy", ["any-hour", "valleys"])
def test_the_soft_limit_needs_no_binaries_and_is_audited(strategy):
    year = year_of(np.random.default_rng(1).uniform(-60, 120, 24))
    case = (year, 70, rule(strategy), Size(40, 35, 25), MeritOrder.of([50, 70], [10, 60]))
    graph = soft_limit_graph(*case, exclusive=False)
    linear = caes.solve(graph, engine="sparse")
    exact = caes.solve(soft_limit_graph(*case, exclusive=True), engine="pyomo", gap=0)
    assert linear.objective == pytest.approx(exact.objective, rel=1e-8)
    graph.groups["limit"].limit = 60
    assert any("upper limit" in text for text in findings(graph, linear))


def test_a_mixed_content_forgets_what_was_discharged():
    charge, discharge = np.array([10.0, 0, 10, 0]), np.array([0, 10.0, 0, 10])
    schedule, feed_in = StoreSchedule(charge, discharge, charge), np.array([10.0, 0, 0, 0])
    assert list(cumulative_share(schedule, feed_in, 1)[[1, 3]]) == [1, 0.5]
    assert list(mixed_share(schedule, feed_in, 1)[[1, 3]]) == [1, 0]


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=1, max_size=20))
def test_a_mixed_content_gives_back_all_renewable_energy(cycles):
    drawn, offered = np.transpose(cycles).astype(float)
    charge, feed_in = (np.kron(values, [1, 0]) for values in (drawn, offered))
    discharge = np.tile([0, 0.8 * drawn.mean()], len(drawn))
    level = np.cumsum(0.8 * charge - discharge)
    share = mixed_share(StoreSchedule(charge, discharge, level - level.min() + 1), feed_in, 0.8)
    assert share @ discharge == pytest.approx(0.8 * np.minimum(drawn, offered).sum(), abs=1e-9)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"limit": None}, "give `limit` to find the store"),
        ({"limit": 80}, "limit.*at most 1"),
        ({"store.capacity": 10}, "needs `plant.charge_power`"),
        ({"store.charge_power": 10}, "needs a given `capacity`"),
        ({"store.power_cost": 10}, "go together"),
        ({"store.technology": "huntorf"}, "electricity alone"),
        ({"store.technology": "bulk-hydrogn"}, "Did you mean 'bulk-hydrogen'"),
        ({"renewables.wind.profile": "wind"}, "either `series` or `profile`"),
        ({"renewables.wind.capacity": 5}, "reaches 10 MW"),
        ({"renewables.wind.scale": 0}, "No renewables"),
        ({"load.peak": 100, "load.energy": 100}, "does not go with"),
        ({"zone": "DE"}, "goes with `regional`"),
    ],
)
def test_bad_input_is_explained(tmp_path, changes, message):
    with pytest.raises(caes.InputError, match=message):
        caes.run(scenario(tmp_path), changes)


@pytest.mark.parametrize(
    "changes",
    [
        {"limit": 1.0},
        {"limit": None, "strategy": "flat", "store.technology": "caes-adiabatic"},
        {"limit": 0.3, "store": {"capacity": 5, "charge_power": 5, "discharge_power": 5}},
    ],
)
def test_the_report_is_drawn_from_the_saved_folder(tmp_path, changes):
    result = caes.run(scenario(tmp_path, compare={}), changes)
    result.save(tmp_path / "first")
    caes.load(tmp_path / "first").save(tmp_path / "second")
    page = (tmp_path / "second" / "report.html").read_text("utf-8")
    for title in (
        "Duration curves",
        "Capacity against the limit",
        "Spread over the years",
        "Costs",
    ):
        assert title in page


def test_limits_technologies_and_strategies_are_axes_of_a_sweep(tmp_path):
    grid = {"limit": [0.5, 0.8], "strategy": ["any-hour", "valleys"]}
    cases = caes.run(scenario(tmp_path, sweep={"grid": grid})).tables["cases"]
    assert list(cases["status"]) == ["no solution"] * 2 + ["done"] * 2
    assert list(pd.to_numeric(cases["store.capacity_mwh"].iloc[2:])) == pytest.approx([20, 30])
    assert "0.6193" in cases["error"].iloc[0]


def test_check_refuses_an_engine_that_cannot_verify(tmp_path):
    data = scenario(tmp_path, verify=True, solver={"engine": "dynamic"})
    with pytest.raises(caes.InputError, match="dynamic engine cannot handle"):
        check_job(open_job(data))


def test_check_refuses_a_glut_under_the_flat_strategy(tmp_path):
    data = scenario(tmp_path, strategy="flat", limit=None)
    glut = {f"renewables.{name}.scale": 100 for name in data["renewables"]}
    with pytest.raises(caes.NoSolutionError, match="no store can take all of it"):
        check_job(open_job(data, glut))


def test_an_override_cannot_make_the_store_burn_fuel(tmp_path):
    plant = {"technology": "caes-adiabatic", "fuel_ratio": 0.5, "stored_heat_share": 0.5}
    plant["expansion_heat_ratio"] = None
    with pytest.raises(caes.InputError, match="plant: these changes make the store burn fuel"):
        check_job(open_job(scenario(tmp_path), {"plant": plant}))
