"""A block behaves alike in every study that has it, and `check` refuses what `run` refuses."""

import pandas as pd
import pytest

import oemof_caes as caes
from oemof_caes.io.yaml_file import dump_yaml
from oemof_caes.runner.execute import check_job
from oemof_caes.runner.job import open_job
from tests.scenario.test_released import BASES, MODEL, job
from tests.studies.valuation.cases import scenario, series_file

UP = {"up": {"capacity_price": 1}}
DAY = {"period.start": "2035-01-01", "period.end": "2035-01-02"}


@pytest.mark.parametrize("cycle", [{"concept": "adiabatic"}, {"compressor_stages": 4}])
def test_an_air_cycle_in_a_scenario_keeps_the_rest_of_the_sheets(tmp_path, cycle):
    own = {"concept": "adiabatic", "min_pressure": 60, "max_pressure": 100}
    sheet = tmp_path / "deep.yaml"
    sheet.write_text(dump_yaml({"based_on": "caes-adiabatic", "air_cycle": own}), encoding="utf-8")
    plant = {"technology": str(sheet), "air_cycle": cycle}
    found = job("valuation", {"plant": plant}).scenario().plant.air_cycle
    assert found.model_dump(include={*own, *cycle}) == own | cycle


@pytest.mark.parametrize("study", ["valuation", "hydro"])
def test_a_call_shorter_than_a_price_step_is_not_averaged_away(tmp_path, study):
    # 40 MW are called in one quarter of each hour. Averaged, a bid of 10 MW would deliver it all.
    calls = series_file(tmp_path / "calls.csv", [40, 0, 0, 0] * 4, step="15min", column="calls_mw")
    up = {"capacity_price": 0, "energy_price": 500, "activation": calls}
    keys = scenario(tmp_path, [0] * 4, markets={"reserve": {"mfrr": {"up": up}}})
    keys["plant"] = keys["plant"] | {"duration": 100, "initial_level": 1}
    if study == "hydro":
        lake = {"name": "Lake", "discharge_power": 10, "design_flow": 1, "volume": 1e6, "inflow": 1}
        keys = {key: keys[key] for key in ("prices", "markets")} | {"plants": [lake]}
    markets = caes.run(keys | {"study": study}, {"solver.engine": "sparse"}).summary["markets"]
    assert markets["mfrr_up"]["sold_mwh"] == pytest.approx(4 * 10 * 0.25)


def test_synthetic_prices_and_the_period_are_the_same_in_every_study():
    common = DAY | {"prices": {"synthetic_mean": 50}, "seed": 3}
    valuation = job("valuation", common).scenario()
    farm = caes.run({"study": "wind-storage", **BASES["wind-storage"]}, common | {"step": 1})
    expected = farm.tables["prices"].iloc[:, 0]
    assert expected.index[0] == pd.Timestamp("2035-01-01", tz="Europe/Berlin")
    assert list(valuation.load_prices(valuation.prices).series) == pytest.approx(list(expected))


@pytest.mark.parametrize(
    ("kind", "changes", "message"),
    [
        ("valuation", {"markets.product_hours": 5}, "product_hours"),
        ("valuation", {"markets.reserve.a": UP | {"timezone": "Berlin"}}, "Europe/Berlin"),
        ("valuation", {"plant.initial_level": "cyclic"}, "cyclic"),
        ("valuation", {"solver.name": "nosuch"}, "not found"),
        ("valuation", {"prices": MODEL, "markets.product_hours": 5}, "product_hours"),
        ("sizing", {"markets.reserve.a": UP | {"block_hours": 1.5}}, "market block"),
        ("sizing", {"tornado": {"markets.product_hours": [1, 5]}}, "product_hours"),
        ("hydro", {"merit_order": None, "solver.engine": "dynamic"}, "cannot handle"),
        ("hydro", {"merit_order": None, "plants.0.name": "spot market"}, "Rename the plant"),
        ("wind-storage", {"plant": {"technology": "vrb-1", "initial_level": "cyclic"}}, "cyclic"),
    ],
)
def test_check_refuses_what_run_refuses(kind, changes, message):
    changes = DAY | {"period.end": "2035-01-03", "prices": {"synthetic_mean": 50}} | changes
    opened = job(kind, changes)
    for attempt in (check_job, lambda _: caes.run(opened.data)):
        with pytest.raises(caes.InputError, match=message):
            attempt(open_job(opened.data))
