"""Expandable units, stores and lines, by hand. Two hours are run, a 4380th of a year."""

import pytest

import oemof_caes as caes
from oemof_caes.power_system.dispatch import dispatch
from oemof_caes.solving.settings import SolverSettings
from tests.power_system.systems import read, solved, windy, write_tables

STORE = "store,zone,charge_power,discharge_power,duration,charge_efficiency,expansion_cost / "


def with_a_new_unit(folder, limit=""):
    """A new MW costs 30 EUR. The first 50 save 10 + 40 EUR each, further ones only 10."""
    units = "unit,zone,capacity,variable_cost,expansion_cost,max_expansion / coal,A,100,20,, / "
    units += f"gas,A,100,50,, / new,A,0,10,{30 * 4380},{limit}"
    return write_tables(folder, {"load": [50, 150]}, zones="zone,load / A,load", units=units)


@pytest.mark.parametrize("engine", ["sparse", "pyomo"])
@pytest.mark.parametrize(("limit", "added", "cost"), [("", 50, 4500), (20, 20, 5100), (0, 0, 5500)])
def test_a_unit_grows_while_that_pays(tmp_path, engine, limit, added, cost):
    result = dispatch(read(with_a_new_unit(tmp_path, limit)), SolverSettings(engine=engine))
    assert result.cost == pytest.approx(cost)
    assert result.expansion.to_numpy().tolist() == [["new", "unit", "A", 0, added, 30 * added]]


def test_a_store_grows_in_proportion(tmp_path):
    # 60 MW of surplus wind give 30 MW in the next hour, which save 50 EUR and cost 20 each.
    block = windy(tmp_path, stores=f"{STORE}pump,A,8,4,2,0.5,{20 * 4380}")
    for result in (solved(block), solved(block)):  # the second comes from the cache
        assert result.cost == pytest.approx(50 * 50 + 26 * 20)
        (store,) = result.system.with_role("store")
        sizes = store.inputs[0].capacity, store.outputs[0].capacity, store.storage.capacity
        assert sizes == pytest.approx((60, 30, 60))
    assert result.solved.from_cache


def test_a_line_is_paid_once_and_grows_both_ways(tmp_path):
    result = solved(
        write_tables(
            tmp_path,
            zones="zone,load / A,0 / B,90",
            units="unit,zone,capacity,variable_cost / a,A,500,10 / b,B,500,40",
            lines="from,to,capacity,reverse_capacity,expansion_cost,max_expansion / "
            f"B,A,0,10,{20 * 4380},60",
        )
    )
    assert result.cost == pytest.approx(60 * 20 + 2 * (70 * 10 + 20 * 40))
    assert result.lines["capacity_mw"].tolist() == pytest.approx([70, 60])
    assert result.expansion["zone"].tolist() == ["B-A"]


def test_a_study_reports_what_is_built(tmp_path):
    result = caes.run({"study": "regional", "regional": with_a_new_unit(tmp_path)})
    assert result.summary["regional"]["expansion_cost_eur"] == pytest.approx(50 * 30)
    technologies = result.tables["technologies"].set_index("technology")
    assert technologies.loc["new", "capacity_mw"] == pytest.approx(50)
    # At the optimum, the prices pay exactly for the fuel and the new capacity.
    assert technologies.loc["new", "revenue_eur"] == pytest.approx(100 * 10 + 50 * 30)
    result.save(tmp_path / "out")
    assert "What is built" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"stores": f"{STORE}pump,A,8,0,2,0.5,9"}, "grows in proportion"),
        (
            {"stores": f"{STORE.replace('expansion_cost', 'max_expansion')}pump,A,8,8,2,1,9"},
            "needs an",
        ),
    ],
)
def test_an_expansion_that_is_not_defined_is_refused(tmp_path, tables, message):
    with pytest.raises(caes.InputError, match=message):
        read(windy(tmp_path, **tables))
