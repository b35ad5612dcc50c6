"""Whole years of real input, against Boysen et al. (2017) and independent solvers."""

import json

import pytest

import oemof_caes as caes
from oemof_caes.cli.app import start
from oemof_caes.io.yaml_file import dump_yaml

pytestmark = pytest.mark.slow


@pytest.fixture
def command(tmp_path, capsys):
    def call(*arguments):
        with pytest.raises(SystemExit) as end:
            start([*map(str, arguments), "--json", "--out", str(tmp_path / "results")])
        output, errors = capsys.readouterr()
        assert end.value.code == 0, errors
        return json.loads(output)

    return call


@pytest.fixture
def year_2014(real_data):
    file = real_data / "prices" / "energinet_elspot_DE_2011-2018.csv"
    prices = {"file": file, "start": "2014-01-01", "end": "2015-01-01"}
    return {"study": "valuation", "prices": prices, "markets": {"fuel_price": 30.3}}


@pytest.mark.parametrize(
    ("year", "concept", "size", "hours", "profit", "npv"),
    [  # Tables 25 and 27: charge MW and duration, full-load hours in and out, kEUR
        (2025, "recuperated", (100, 8), (127, 220), -1283, -102_376),
        (2025, "recuperated", (100, 1), (24, 43), -1319, None),
        (2025, "recuperated", (200, 8), (70, 241), -1993, None),
        (2025, "hybrid", (100, 8), (351, 267), -1436, None),
        (2035, "recuperated", (100, 8), (71, 123), -1307, -102_845),
        (2035, "recuperated", (100, 1), (10, 17), -1323, None),
        (2035, "recuperated", (200, 8), (37, 129), -2014, None),
        (2035, "hybrid", (100, 8), (142, 108), -1506, None),
    ],
)
def test_the_whole_chain(real_data, tmp_path, command, year, concept, size, hours, profit, npv):
    files = {"nodes": f"nep_{year}.csv", "sequences": "nep_2014_seq.csv"}
    renpass = {key: str(real_data / "renpass" / file) for key, file in files.items()}
    scenario = {
        "format": 1,
        "study": "valuation",
        "prices": {"regional": {"renpass": renpass}, "zone": "DE"},
        "plant": {"technology": f"caes-{concept}", "charge_power": size[0], "duration": size[1]},
        "markets": {"fuel_price": {2025: 36.13, 2035: 39.93}[year], "purchase_charges": 2},
        "rules": "published",
    }
    (tmp_path / "study.yaml").write_text(dump_yaml(scenario), encoding="utf-8")
    summary = command("run", tmp_path / "study.yaml")
    ours = [summary["operation"][f"{mode}_full_load_hours"] for mode in ("charge", "discharge")]
    assert ours == pytest.approx(hours, rel=0.06)
    # The profit is mostly fixed cost, so the margin is held to what the published profit implies.
    margin, fixed = (summary["economics"][key] / 1e3 for key in ("margin_eur", "fixed_cost_eur"))
    assert margin == pytest.approx(profit + fixed, rel=0.1)
    if npv is not None:
        assert summary["economics"]["npv_eur"] / 1e3 == pytest.approx(npv, rel=0.002)


def test_published_rules_on_the_real_prices_of_2014(year_2014):
    summary = caes.run(year_2014, {"rules": "published", "markets.purchase_charges": 2}).summary
    assert summary["solver"]["objective_eur"] == pytest.approx(-695_877, abs=1)
    assert summary["operation"]["charge_full_load_hours"] == pytest.approx(354, abs=0.5)
    assert summary["operation"]["discharge_full_load_hours"] == pytest.approx(612, abs=0.5)
    assert summary["economics"]["npv_eur"] == pytest.approx(-95.4e6, abs=0.05e6)
    assert not summary["warnings"]


def test_standard_rules_on_the_real_prices_of_2014(year_2014):
    plant = {"min_charge_power": 40, "min_discharge_power": 40, "start_cost": 1000}
    summary = caes.run(year_2014 | {"plant": plant}).summary
    assert 329_300 <= summary["operation"]["margin_eur"] <= 331_486


@pytest.mark.parametrize(
    ("file", "mean"),
    [
        ("prices/energy-charts_2022.csv", 235.45),
        ("exports/Gro_handelspreise_202401010000_202501010000_Stunde.csv", 78.51),
        ("exports/Day-ahead_prices_202505010000_202506010000_Quarterhour.csv", 67.34),
        ("exports/Day-ahead Prices_2019_60min.csv", 37.67),
        ("exports/FI_GUI_ENERGY_PRICES_202312312300-202412312300.csv", 45.57),
        ("exports/entsoe_DE-LU_2025_15min_EUR_per_kWh_edited.csv", 89.32),
    ],
)
def test_downloads_are_valued_as_they_are(real_data, command, file, mean):
    summary = command("value", real_data / file)
    assert summary["prices"]["mean_eur_per_mwh"] == pytest.approx(mean, abs=0.005)
    assert summary["operation"]["margin_eur"] == pytest.approx(-summary["solver"]["objective_eur"])
