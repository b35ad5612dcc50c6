"""Seeded random graphs of solph's linear stock components. All are feasible and bounded."""

import warnings
from itertools import pairwise

import numpy as np
import pandas as pd
from oemof import solph
from oemof.solph import components
from pyomo import environ as pyo


def energy_system(hours):
    """An empty system whose steps have these lengths."""
    elapsed = pd.to_timedelta(np.concatenate([[0], np.cumsum(hours)]), unit="h")
    index = pd.Timestamp("2030-01-01", tz="UTC") + elapsed
    return solph.EnergySystem(timeindex=index, infer_last_interval=False)


def pyomo_objective(system):
    """The optimum of solph's own model."""
    model = solph.Model(system)
    model.solve(solver="highs")
    return pyo.value(model.objective)


class RandomGraph:
    """Zones with loads, units behind a fuel bus, stores and lines."""

    def __init__(self, seed, steps=12, invest=False, whole_horizon=True):
        self.random = np.random.default_rng(seed)
        self.steps, self.invest, self.whole_horizon = steps, invest, whole_horizon
        uneven = self.random.choice([0.25, 0.5, 1, 2], steps)
        self.hours = uneven if self.chance() else np.ones(steps)
        self.system = energy_system(self.hours)
        self.fuel = solph.Bus("fuel", balanced=self.chance(0.9))
        supply = solph.Flow(variable_costs=self.numbers(5, 20))
        self.system.add(self.fuel, components.Source("well", outputs={self.fuel: supply}))
        zones = [self.zone(f"zone {number}") for number in range(self.random.integers(1, 4))]
        for here, there in pairwise(zones):
            self.line(here, there)

    def chance(self, share=0.5):
        return bool(self.random.random() < share)

    def maybe(self, value, share=0.3):
        return value if self.chance(share) else None

    def numbers(self, low, high, extra=0):
        return self.random.uniform(low, high, self.steps + extra if self.chance() else None)

    def size(self, high, invest=None):
        if not (self.invest and self.chance() if invest is None else invest):
            return self.random.uniform(1, high) if self.chance(0.9) else 0
        return solph.Investment(
            ep_costs=self.random.uniform(0.1, 3) * self.steps,
            existing=self.maybe(2) or 0,
            minimum=self.maybe(1) or 0,
            maximum=self.maybe(high, 0.5) or np.inf,
        )

    def output(self):
        capacity = self.size(60)
        ramps = not isinstance(capacity, solph.Investment)
        horizon = self.hours.sum() if self.whole_horizon else None
        return solph.Flow(
            nominal_capacity=capacity,
            minimum=self.maybe(self.numbers(0, 0.1)),
            maximum=self.numbers(0.7, 1),
            variable_costs=self.numbers(0, 40),
            full_load_time_min=self.maybe(horizon and 0.4 * horizon),
            full_load_time_max=self.maybe(horizon and 0.5 * horizon),
            positive_gradient_limit=self.maybe(self.numbers(0.15, 0.4), 0.2 * ramps),
            negative_gradient_limit=self.maybe(self.numbers(0.35, 0.6), 0.2 * ramps),
        )

    def zone(self, name):
        bus = solph.Bus(name)
        load = solph.Flow(nominal_capacity=100, fix=self.random.uniform(0.2, 1, self.steps))
        wind = solph.Flow(nominal_capacity=self.size(90), fix=self.random.random(self.steps))
        self.system.add(
            bus,
            components.Sink(f"{name} load", inputs={bus: load}),
            components.Sink(f"{name} excess", inputs={bus: solph.Flow()}),
            components.Source(f"{name} shortage", outputs={bus: solph.Flow(variable_costs=300)}),
            components.Source(f"{name} wind", outputs={bus: wind}),
            components.Source(f"{name} import", outputs={bus: self.output()}),
        )
        for number in range(self.random.integers(0, 3)):
            self.unit(f"{name} unit {number}", bus)
        for number in range(self.random.integers(0, 3)):
            self.store(f"{name} store {number}", bus)
        return bus

    def unit(self, name, bus):
        outputs, factors = {bus: self.output()}, {bus: self.numbers(0.3, 0.6)}
        if self.chance(0.3):
            heat = solph.Bus(f"{name} heat")
            sold = solph.Flow(variable_costs=self.numbers(-4, 1))
            self.system.add(heat, components.Sink(f"{name} town", inputs={heat: sold}))
            outputs[heat], factors[heat] = solph.Flow(), self.numbers(0.1, 0.3)
            factors[self.fuel] = self.numbers(0.9, 1.1)
        inputs = {self.fuel: solph.Flow()}
        self.system.add(components.Converter(name, inputs, outputs, conversion_factors=factors))

    def store(self, name, bus):
        invest = self.invest and self.chance()
        relations = {}
        if invest:
            names = ["input_output", "input_capacity", "output_capacity"]
            for relation in self.random.permutation(names)[: self.random.integers(0, 3)]:
                relations[f"invest_relation_{relation}"] = self.random.uniform(0.3, 0.9)

        def power():
            return solph.Investment(ep_costs=0.3 * self.steps, existing=1) if invest else 20

        store = components.GenericStorage(
            name,
            inputs={bus: solph.Flow(nominal_capacity=power(), variable_costs=self.numbers(0, 2))},
            outputs={bus: solph.Flow(nominal_capacity=power())},
            nominal_capacity=solph.Investment(ep_costs=0.1 * self.steps, existing=2, maximum=300)
            if invest
            else self.random.uniform(10, 100),
            initial_storage_level=self.maybe(0.5, 0.5),
            balanced=self.whole_horizon and self.chance(),
            min_storage_level=self.maybe(0.1) or 0,
            max_storage_level=self.numbers(0.8, 1, extra=1),
            loss_rate=self.numbers(0, 0.02) * self.chance(),
            fixed_losses_relative=self.numbers(0, 0.01) * self.chance(),
            fixed_losses_absolute=self.numbers(0, 0.1) * self.chance(),
            inflow_conversion_factor=self.numbers(0.8, 1),
            outflow_conversion_factor=self.numbers(0.8, 1),
            storage_costs=self.maybe(self.numbers(0, 0.2)),
            **relations,
        )
        self.system.add(store)

    def line(self, here, there):
        name = f"{here} to {there}"
        if self.chance(0.3):
            with warnings.catch_warnings(action="ignore"):  # solph calls this experimental
                here.outputs[there] = solph.Flow(nominal_capacity=self.size(30), minimum=-0.5)
            return
        link = components.Link(
            name,
            inputs={bus: solph.Flow(nominal_capacity=self.size(30)) for bus in (here, there)},
            outputs={bus: solph.Flow() for bus in (here, there)},
            conversion_factors={(here, there): self.numbers(0.9, 1), (there, here): 0.97},
        )
        self.system.add(link)
