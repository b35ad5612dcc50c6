"""The toy system of Schusser (2013), section 7.1.1."""

import numpy as np
import pandas as pd

from oemof_caes.power_system.merit_order import MeritOrder
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.studies.hydro.equilibrium import compete, settle
from oemof_caes.studies.hydro.fleet import Fleet
from oemof_caes.studies.hydro.market import Market
from oemof_caes.studies.hydro.periods import chronological
from oemof_caes.studies.hydro.schema import HydroPlant


def fleet_of(plants, periods, hours=744, **options):
    starts = pd.date_range("2010-12-01", periods=periods, freq=f"{hours}h", tz="UTC")
    time = chronological(pd.Series(0.0, starts))
    inflows = pd.DataFrame({plant.name: plant.inflow for plant in plants}, time.starts)
    return Fleet(plants, time, inflows, **options)


def toy_fleet(efficiency, periods=2, **more):
    """Two plants of 25 MW, with reservoirs too large to matter."""
    sizes = {"discharge_power": 25, "charge_power": 25, "design_flow": 10, "volume": 1e9}
    plants = [HydroPlant(name=name, efficiency=efficiency, **sizes, **more) for name in "ab"]
    return fleet_of(plants, periods)


def toy_market(*load, **options):
    return Market(MeritOrder.of([300, 300], [1, 10]), np.array(load, dtype=float), **options)


def iterated(fleet, market, update="plain", max_rounds=50, **solver):
    return settle(fleet, market, SolverSettings(**solver), update, max_rounds)


def competitive(fleet, market):
    return compete(fleet, market, SolverSettings())


def net(outcome):
    return list(outcome.schedule.output.sum(axis=1))


def margin(settlement):
    return -settlement.schedule.solution.objective
