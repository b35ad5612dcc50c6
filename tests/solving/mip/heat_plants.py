"""Seeded heat plants with open sizes, minimum loads and minimum times, short or padded."""

import numpy as np
from oemof import solph
from oemof.solph import Flow, Investment, NonConvex, components

from tests.solving.random_graphs import energy_system

BUSY, CLOSED = 12, 4  # steps with a demand, and steps after them in which no unit may run


def heat_plant(seed, repeats=1, idle=0):
    """The short case `repeats` times, with sizes that cost as many times more; then `idle` steps.

    The short case's schedule also fits the long one, at `repeats` times its cost.
    """
    random = np.random.default_rng(seed)

    def padded(busy):
        short = np.append(busy * np.ones(BUSY), np.zeros(CLOSED))
        return np.append(np.tile(short, repeats), np.zeros(idle))

    def size(low, high, **limits):
        return Investment(ep_costs=random.uniform(low, high) * repeats, **limits)

    def switched(capacity, costs):
        rules = NonConvex(
            startup_costs=random.choice([0, 20, 80]),
            minimum_uptime=int(random.integers(0, 4)),
            minimum_downtime=int(random.integers(0, 3)),
        )
        least = random.uniform(0.3, 0.7)
        shares = {"minimum": least, "maximum": padded(1.0)}
        return Flow(capacity, variable_costs=costs, nonconvex=rules, **shares)

    demand = padded(random.choice(random.uniform([1, 3, 7], [3, 7, 12]), BUSY))
    system, heat = energy_system(np.ones(len(demand))), solph.Bus("heat")
    pump = switched(size(40, 120, maximum=30), padded(random.uniform(10, 30, BUSY)))
    system.add(
        heat,
        components.Sink("demand", inputs={heat: Flow(1, fix=demand)}),
        components.Source("backup", outputs={heat: Flow(variable_costs=90)}),
        components.Source("boiler", outputs={heat: switched(random.uniform(4, 12), 45)}),
        components.Source("heat pump", outputs={heat: pump}),
    )
    if random.random() < 0.7:
        store = components.GenericStorage(
            "store",
            inputs={heat: Flow(Investment())},
            outputs={heat: Flow(Investment())},
            nominal_capacity=size(10, 50),
            invest_relation_input_capacity=0.5,
            invest_relation_output_capacity=0.5,
            inflow_conversion_factor=0.95,
        )
        system.add(store)
    return system
