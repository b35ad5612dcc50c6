"""Runs are compared by keys of one meaning, also where they were saved without those keys."""

from pathlib import Path

import pytest

import oemof_caes as caes
from oemof_caes.runner.comparison import compare
from oemof_caes.runner.released_results import comparable

SAVED = Path(__file__).parents[1] / "released" / "format-1"
CAPITAL, AFTER = "economics.annual_capital_cost_eur", "economics.profit_after_capital_cost_eur"


def test_one_store_on_the_same_margin_has_one_profit_in_both_studies():
    common = {"period": {"end": "2014-01-02"}, "prices": {"synthetic_mean": 50}}
    common |= {"plant": {"technology": "vrb-1"}, "economics": {"interest": 0.06, "years": 20}}
    farm = {"wind": {"capacity": 1, "full_load_hours": 2000}, "period.step": 1}
    farm |= {"markets.spot": {"annual_fee": 0, "trading_fee": 0}}
    runs = {
        Path("alone"): caes.run(common | {"study": "valuation"}, {"solver.engine": "sparse"}),
        Path("farm"): caes.run(common | {"study": "wind-storage"}, farm),
    }
    table = compare(runs).tables["runs"]
    assert "economics.profit_eur" not in table
    # 35 million EUR at 6 % over 20 years, and 456,000 EUR of upkeep.
    assert list(table[CAPITAL]) == pytest.approx([3_051_459] * 2, abs=1)
    assert list(table["economics.margin_eur"] - table[AFTER]) == pytest.approx(
        [3_507_459] * 2, abs=1
    )


@pytest.mark.parametrize("kind", ["valuation", "hydro", "wind-storage", "energy-park"])
def test_a_released_folder_gets_the_figures_of_a_new_run(kind):
    then, now = caes.load(SAVED / kind / "results"), caes.run(SAVED / kind / "scenario.yaml")
    derived = {key: value for key, value in comparable(then).items() if key.startswith("economics")}
    assert CAPITAL in derived
    assert derived == pytest.approx({key: comparable(now)[key] for key in derived})
