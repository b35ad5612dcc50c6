"""The audit passes a true schedule, and catches each way of corrupting it."""

from dataclasses import replace

import pytest

from oemof_caes import ReserveProduct, solve
from oemof_caes.errors import AuditError
from oemof_caes.solving.audit.audit import audit, findings
from tests.plants import air, plant_on_markets

DESIGN = {
    "fuel_ratio": 0.2,
    "stored_heat_share": 0.8,
    "discharge_share_when_empty": 0.5,
    "start_cost": 5,
    "min_charge_power": 3,
}


def graph(design=None, reserve=None, **options):
    up = ReserveProduct(capacity_price=20, energy_price=200, activation=[0, 0, 0, 0, 0, 3, 0, 0])
    return plant_on_markets(
        air(**{**DESIGN, **(design or {})}),
        [10, 12, 50, 90, 20, 100, 0, 30],
        fuel=20,
        reserves=[{"up": up, "min_bid": 1, **(reserve or {})}],
        **options,
    )


@pytest.fixture(scope="module")
def solution():
    return solve(graph(), engine="pyomo", gap=0)


def changed(table, column, step, by):
    table = table.copy()
    table.iloc[step, table.columns.get_loc(column)] += by
    return table


def test_the_true_schedule_passes(solution):
    assert findings(graph(), solution) == []


@pytest.mark.parametrize(
    ("table", "column", "step", "by", "rule"),
    [
        ("flows", ("spot", "power"), 2, 1, "balance"),
        ("flows", ("power", "plant"), 3, 1, "one mode at a time"),
        ("flows", ("plant", "power"), 5, 50, "available discharge power"),
        ("flows", ("gas", "plant"), 3, -0.1, "fuel"),
        ("flows", ("power", "reserve-0"), 5, -1, "up call is served"),
        ("flows", ("power", "spot"), 0, float("nan"), "balance"),
        ("levels", "plant", 2, 0.5, "level balance"),
        ("levels", "plant", 2, 500, "level limits"),
        ("costs", ("spot", "sales"), 3, -10, "cash flow of sales"),
        ("costs", ("plant", "starts"), 0, -5, "cash flow of starts"),
    ],
)
def test_a_corrupted_table_is_caught(solution, table, column, step, by, rule):
    corrupt = replace(solution, **{table: changed(getattr(solution, table), column, step, by)})
    with pytest.raises(AuditError, match=f"'{rule}' at 2024-01-08 0{step}:00"):
        audit(graph(), corrupt)


@pytest.mark.parametrize(
    ("node", "column", "step", "by", "rule"),
    [
        ("plant", "heat_level", 3, 5, "heat balance"),
        ("plant", "on_charge", 0, -0.5, "charge is on or off"),
        ("reserve-0", "held_up", 6, 1, "constant up bid in a block"),
    ],
)
def test_a_corrupted_detail_is_caught(solution, node, column, step, by, rule):
    details = {**solution.details, node: changed(solution.details[node], column, step, by)}
    assert any(rule in finding for finding in findings(graph(), replace(solution, details=details)))


def test_a_flattering_objective_is_caught(solution):
    (finding,) = findings(graph(), replace(solution, objective=solution.objective - 1))
    assert "sum of cash flows" in finding


@pytest.mark.parametrize(
    ("stricter", "rule"),
    [
        ({"design": {"min_up_time": 6}}, "minimum run and rest"),
        ({"design": {"ramp": 0.5}}, "ramp"),
        ({"design": {"max_cycles_per_year": 1}}, "cycle limit"),
        ({"design": {"min_discharge_power": 10}}, "discharge load while on"),
        ({"reserve": {"backing_hours": 30}}, "energy behind up reserve"),
        ({"reserve": {"min_bid": 9.9}}, "size of the up bid"),
        ({"spot": {"product_hours": 4}}, "constant sale in a product"),
        ({"min_final_level": 1}, "final level"),
    ],
)
def test_a_schedule_that_ignored_a_rule_is_caught(solution, stricter, rule):
    assert any(rule in finding for finding in findings(graph(**stricter), solution))
