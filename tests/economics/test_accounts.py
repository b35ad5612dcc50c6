from dataclasses import replace

import pandas as pd
import pytest
from oemof import solph

import oemof_caes as caes
from oemof_caes.economics.accounts import accounts


@pytest.fixture(scope="module")
def solution():
    """10 MWh are bought at 10 EUR/MWh, and are worth 30 EUR/MWh at the end."""
    hours = pd.date_range("2025-01-06", periods=3, freq="h", tz="UTC")
    system, bus = solph.EnergySystem(timeindex=hours, infer_last_interval=False), solph.Bus("bus")
    design = caes.StoreDesign(charge_power=10, discharge_power=10, duration=1, simultaneous=True)
    store = caes.Store("store", bus=bus, design=design, final_value=30)
    system.add(bus, store, caes.SpotMarket("market", bus=bus, price=[10, 20]))
    return caes.solve(system)


def test_amounts_for_the_horizon_and_outside_the_objective_are_items_of_their_own(solution):
    booked = accounts(solution, {("store", "tax"): -5.0})
    assert list(booked.total()) == pytest.approx([-100, 295])
    table = booked.table()
    assert table.loc[table["in_objective"], "amount_eur"].sum() == pytest.approx(200)
    grouped = booked.grouped({("store", "tax"): "tax", ("market", None): "trade"}, "other")
    assert grouped.sum().to_dict() == pytest.approx({"tax": -5, "trade": -100, "other": 300})


def test_a_euro_that_is_in_no_account_is_an_error(solution):
    with pytest.raises(caes.NoSolutionError, match="accounts add up"):
        accounts(replace(solution, objective=solution.objective + 1))
