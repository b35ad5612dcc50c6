"""Seeded random graphs with solph's on/off features. All are feasible and bounded."""

import warnings

import numpy as np
from oemof import solph
from oemof.solph import components

from tests.solving.random_graphs import RandomGraph, energy_system

KINDS = ["unit", "offset", "extraction", "generic_chp", "lumpy", "whole", "tapered"]


class Facade(components.Converter):
    """Wraps the constructor and keeps notes, as the facades of oemof.tabular do."""

    def __init__(self, label, fuel, bus, flow, efficiency):
        super().__init__(label, {fuel: solph.Flow()}, {bus: flow})
        self.conversion_factors.update({bus: efficiency})
        self.carrier, self.efficiency, flow.emission_factor = "gas", efficiency, 0.2


class SwitchedGraph(RandomGraph):
    """Power and heat at prices that jump about, so that the on/off rules of the `kinds` bind."""

    def __init__(self, seed, kinds, steps=9):
        self.random, self.steps = np.random.default_rng(seed), steps
        self.hours = self.random.choice([0.5, 1, 2], steps) if self.chance() else np.ones(steps)
        self.system = energy_system(self.hours)
        self.fuel, self.power, self.heat = map(solph.Bus, ["fuel", "power", "heat"])
        well = components.Source("well", outputs={self.fuel: solph.Flow(variable_costs=15)})
        self.system.add(self.fuel, well)
        for bus in (self.power, self.heat):
            price = self.random.uniform(-30, 130, steps)
            load = solph.Flow(30, fix=self.random.random(steps))
            self.system.add(
                bus,
                components.Sink(f"{bus} load", inputs={bus: load}),
                components.Sink(f"{bus} sale", inputs={bus: solph.Flow(variable_costs=20 - price)}),
                components.Source(f"{bus} import", outputs={bus: solph.Flow(variable_costs=price)}),
            )
        with warnings.catch_warnings(action="ignore"):  # solph calls some of this experimental
            for number, kind in enumerate(kinds):
                self.system.add(getattr(self, kind)(f"{kind} {number}"))

    def duration(self):
        return self.random.integers(0, 5, self.steps if self.chance(0.3) else None) * self.chance()

    def investment(self):
        offset = {"nonconvex": True, "offset": self.random.uniform(0, 900)} if self.chance() else {}
        costs = self.random.uniform(10, 150)
        return solph.Investment(40, self.random.uniform(0, 25), costs, lifetime=20, **offset)

    def switched(self, lowest=0.2):
        options = solph.NonConvex(
            initial_status=int(self.chance()),
            minimum_uptime=self.duration(),
            minimum_downtime=self.duration(),
            maximum_startups=self.maybe(self.random.integers(0, 3)),
            maximum_shutdowns=self.maybe(self.random.integers(0, 3)),
            startup_costs=self.maybe(self.numbers(0, 400), 0.5),
            shutdown_costs=self.maybe(self.numbers(0, 400)),
            activity_costs=self.maybe(self.numbers(-20, 100)),
            inactivity_costs=self.maybe(self.numbers(-20, 100)),
        )
        given = self.chance(0.7)
        free = not options.initial_status  # a unit that has to stay on cannot keep every limit
        return solph.Flow(
            self.random.uniform(10, 40) if given else self.investment(),
            minimum=self.numbers(lowest, 0.6),
            maximum=self.numbers(0.7, 1),
            full_load_time_max=self.maybe(3, 0.3 * given * free),
            positive_gradient_limit=self.maybe(0.7, 0.3 * given),
            nonconvex=options,
        )

    def unit(self, name):
        return Facade(name, self.fuel, self.power, self.switched(), self.numbers(0.3, 0.5))

    def offset(self, name):
        flows = {self.fuel: solph.Flow(), self.power: solph.Flow(), self.heat: solph.Flow()}
        reference = self.fuel if self.chance() else self.power
        flows[reference] = self.switched()
        slopes = {self.fuel: (2, 3), self.power: (0.3, 0.5), self.heat: (0.3, 0.4)}
        others = [bus for bus in flows if bus is not reference]
        return components.OffsetConverter(
            {self.fuel: flows.pop(self.fuel)},
            flows,
            label=name,
            conversion_factors={bus: self.numbers(*slopes[bus]) for bus in others},
            normed_offsets={bus: self.numbers(-0.05, 0.2) for bus in others},
        )

    def extraction(self, name):
        return components.ExtractionTurbineCHP(
            {self.power: self.numbers(0.45, 0.55)},
            name,
            {self.fuel: self.switched() if self.chance() else solph.Flow(50)},
            {self.heat: solph.Flow(), self.power: solph.Flow()},
            conversion_factors={self.power: self.numbers(0.3, 0.4), self.heat: 0.5},
        )

    def generic_chp(self, name):
        def flow(**ranges):
            series = {key: self.random.uniform(*span, self.steps) for key, span in ranges.items()}
            return solph.Flow(custom_properties=series)

        efficiencies = {"Eta_el_max_woDH": (0.5, 0.55), "Eta_el_min_woDH": (0.4, 0.45)}
        return components.GenericCHP(
            {self.fuel: flow(H_L_FG_share_max=(0.1, 0.2))},
            {self.power: flow(P_max_woDH=(30, 40), P_min_woDH=(10, 15), **efficiencies)},
            {self.heat: flow(Q_CW_min=(1, 4))},
            self.numbers(0.1, 0.2),
            self.chance(),
            label=name,
        )

    def lumpy(self, name):
        flows = [{self.power: solph.Flow(self.investment())} for _ in range(2)]
        return components.GenericStorage(name, *flows, nominal_capacity=self.investment())

    def whole(self, name):
        flow = solph.Flow(self.random.uniform(3, 9), maximum=self.numbers(0.5, 1), integer=True)
        return Facade(name, self.fuel, self.heat, flow, 0.4)

    def tapered(self, name):
        return components.GenericStorage(
            name,
            {self.heat: solph.Flow(20, maximum=self.numbers(0.7, 1))},
            {self.heat: solph.Flow(20)},
            nominal_capacity=30,
            max_storage_level=self.random.uniform(0.8, 1, self.steps + 1),
            loss_rate=0.02,
            fixed_losses_absolute=0.1,
            fixed_costs=self.random.uniform(0, 3),
            constant_soc_until=self.random.uniform(0.2, 0.8),
            fraction_saturation_charging=self.random.uniform(0.05, 0.5),
        )
