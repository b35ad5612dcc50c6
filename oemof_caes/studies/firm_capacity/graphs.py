"""The optimising parts as solph graphs: sizing under a hard limit, dispatch under a soft one."""

import numpy as np
from oemof import solph

from oemof_caes.algebra.expression import Floats
from oemof_caes.components.constraints.load_limit import LoadLimit
from oemof_caes.components.storage.designs import StoreDesign
from oemof_caes.components.storage.store import Store
from oemof_caes.economics.accounts import accounts
from oemof_caes.io.time.axis import boundaries
from oemof_caes.power_system.merit_order import MeritOrder
from oemof_caes.reporting.summary import Summary
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.solving.solve import solve_with
from oemof_caes.studies.firm_capacity.rules import PowerBounds, Rule, StoreSchedule, positive
from oemof_caes.studies.firm_capacity.sizing import Size
from oemof_caes.studies.firm_capacity.years import Year

GRID, STORE = "grid", "store"
# Nacht (2014) does not publish these weights. All are EUR/MWh.
_THROUGHPUT_COST = 1.0
_RENEWABLE_CREDIT = 0.1
_EXCESS_COSTS = [10_000.0 + 100 * band for band in range(10)]
_TIE_BREAK = 1e-3  # the weight of the generation cost where the strategy has none


def sizing_graph(
    year: Year,
    bounds: PowerBounds,
    units: MeritOrder | None = None,
    *,
    capacity: float | None = None,
    power_weight: float = 0.0,
) -> solph.EnergySystem:
    """Equations 6.1-6.10 in stock solph nodes, with the strategy's bounds on both flows.

    Without `capacity`, that is minimised. With it, the objective is the cost of `units` plus
    `power_weight` times both powers.
    """
    rule = bounds.rule
    system, grid = _system(year, units, bounds.limit, 0.0 if rule.curtailment else None)
    charger, discharger = solph.Bus("charger"), solph.Bus("discharger")
    charger.inputs[grid] = _between(bounds.min_charge, bounds.max_charge)
    discharger.outputs[grid] = _between(bounds.min_discharge, bounds.max_discharge)

    def machine() -> solph.Flow:
        sized = solph.Investment(ep_costs=power_weight) if power_weight else None
        return solph.Flow(nominal_capacity=sized)

    sizing = {"ep_costs": 1.0} if capacity is None else {"maximum": capacity}
    store = solph.components.GenericStorage(
        STORE,
        inputs={charger: machine()},
        outputs={discharger: machine()},
        nominal_capacity=solph.Investment(**sizing),
        inflow_conversion_factor=rule.charge_efficiency,
        outflow_conversion_factor=rule.discharge_efficiency,
    )
    system.add(charger, discharger, store)
    return system


def solved_capacity(year: Year, bounds: PowerBounds, solver: SolverSettings) -> float:
    """The least capacity of one year, as a solver finds it."""
    solution = solve_with(sizing_graph(year, bounds), solver)
    accounts(solution)
    return float(solution.investments[STORE, ""])


def soft_limit_graph(
    year: Year, limit: float, rule: Rule, size: Size, units: MeritOrder | None, exclusive: bool
) -> solph.EnergySystem:
    """Equations 6.17-6.32: a given store keeps the excess over the limit as small as it can."""
    round_trip = rule.charge_efficiency * rule.discharge_efficiency
    cycling = _THROUGHPUT_COST * (1 + round_trip)  # per MWh drawn and given back
    # Storing a surplus must pay, but burning it by charging and discharging at once must not.
    # That costs cycling / (1 - round_trip) per MWh, which is more than all rewards together.
    curtailment_cost = 0.0 if rule.curtailment else cycling * (1 + round_trip / 2)
    valleys = rule.strategy == "valleys"
    system, grid = _system(year, units, None, curtailment_cost, _TIE_BREAK if valleys else 1.0)
    design = StoreDesign(
        charge_power=size.charge_power,
        discharge_power=size.discharge_power,
        duration=size.capacity * rule.discharge_efficiency / size.discharge_power,
        charge_efficiency=rule.charge_efficiency,
        discharge_efficiency=rule.discharge_efficiency,
        throughput_cost=_THROUGHPUT_COST,
        simultaneous=not exclusive,
    )
    store = Store(STORE, bus=grid, design=design, initial_level=None)
    soft_limit = LoadLimit(
        "limit",
        store=store,
        load=year.load,
        feed_in=year.feed_in,
        limit=limit,
        excess_costs=_EXCESS_COSTS,
        renewable_credit=0.0 if valleys else _RENEWABLE_CREDIT,
        valley_credit=cycling * round_trip / 4 if valleys else 0.0,
    )
    system.add(store, soft_limit)
    return system


def soft_limit_schedule(
    limit: float,
    rule: Rule,
    size: Size,
    units: MeritOrder | None,
    solver: SolverSettings,
    year: Year,
) -> tuple[StoreSchedule, Summary]:
    """One year's schedule and the solver's summary. Binaries are added only if they are needed."""
    for exclusive in (False, True):
        solution = solve_with(soft_limit_graph(year, limit, rule, size, units, exclusive), solver)
        charge = positive(solution.flows[GRID, STORE].to_numpy())
        discharge = positive(solution.flows[STORE, GRID].to_numpy())
        if np.minimum(charge, discharge).max() <= 1e-6 * size.charge_power:
            break
    accounts(solution)  # its weights are no real prices, but they too must add up
    level = positive(solution.levels[STORE].to_numpy())
    return StoreSchedule(charge, discharge, level), solution.summary()


def _system(
    year: Year,
    units: MeritOrder | None,
    limit: float | None,
    curtailment_cost: float | None,
    cost_weight: float = 1.0,
) -> tuple[solph.EnergySystem, solph.Bus]:
    """Load, feed-in and plants on one bus. A curtailment cost of None forbids curtailment."""
    system = solph.EnergySystem(timeindex=boundaries(year.time), infer_last_interval=False)
    grid, supply = solph.Bus(GRID), solph.Bus("units")
    supply.outputs[grid] = solph.Flow(nominal_capacity=limit)
    source, sink = solph.components.Source, solph.components.Sink
    system.add(
        grid,
        supply,
        sink("load", inputs={grid: solph.Flow(nominal_capacity=1, fix=year.load)}),
        source("renewables", outputs={grid: solph.Flow(nominal_capacity=1, fix=year.feed_in)}),
    )
    if curtailment_cost is not None:
        surplus = positive(-year.residual)
        flow = solph.Flow(nominal_capacity=1, maximum=surplus, variable_costs=curtailment_cost)
        system.add(sink("curtailment", inputs={grid: flow}))
    merit_order = units or MeritOrder.of([], [], backstop=True)
    powers = np.diff(merit_order.edges, prepend=0.0)
    for number, (power, cost) in enumerate(zip(powers, merit_order.costs, strict=True)):
        if power:
            rated = float(power) if np.isfinite(power) else None
            flow = solph.Flow(nominal_capacity=rated, variable_costs=float(cost) * cost_weight)
            system.add(source(f"plant group {number}", outputs={supply: flow}))
    return system, grid


def _between(lowest: Floats, highest: Floats) -> solph.Flow:
    return solph.Flow(nominal_capacity=1, minimum=lowest, maximum=highest)
