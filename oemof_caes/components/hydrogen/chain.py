"""The hydrogen chain of Völler (2009), section 4.3.9. Flows of hydrogen are in Nm3 per hour."""

from collections.abc import Hashable
from typing import TypeVar, Unpack

from oemof import solph

from oemof_caes.algebra.component import Component, NodeOptions
from oemof_caes.algebra.formulation import Formulation, Variable
from oemof_caes.components import arguments
from oemof_caes.components.commitment import Commitment, commit, limit_load
from oemof_caes.components.hydrogen.designs import (
    CompressorDesign,
    ConverterDesign,
    ElectrolyserDesign,
    FuelCellDesign,
    TankDesign,
)
from oemof_caes.errors import InputError

D = TypeVar("D")


class Electrolyser(Component):
    """Turns electricity and water into hydrogen and oxygen.

    Args:
        label: The node's solph label.
        bus: The electricity bus.
        hydrogen_bus: Takes the hydrogen, Nm3 per hour.
        design: As `technology("electrolyser", units=...)` returns it.
        oxygen_bus: Takes the oxygen, kg per hour. Without it the oxygen is let off.
        water_price: EUR per m3 of water.
        waste_water_price: EUR per m3 of waste water.
    """

    def __init__(
        self,
        label: Hashable,
        *,
        bus: solph.Bus,
        hydrogen_bus: solph.Bus,
        design: ElectrolyserDesign,
        oxygen_bus: solph.Bus | None = None,
        water_price: float = 0.0,
        waste_water_price: float = 0.0,
        **node: Unpack[NodeOptions],
    ) -> None:
        self.design = _design(label, "design", design, ElectrolyserDesign, "electrolyser")
        _check_buses(label, bus, hydrogen_bus, oxygen_bus=oxygen_bus)
        self.bus, self.hydrogen_bus, self.oxygen_bus = bus, hydrogen_bus, oxygen_bus
        self.water_price = arguments.number(label, "water_price", water_price)
        self.waste_water_price = arguments.number(label, "waste_water_price", waste_water_price)
        super().__init__(
            label,
            inputs={bus: solph.Flow(nominal_capacity=design.power * design.units)},
            outputs={b: solph.Flow() for b in (hydrogen_bus, oxygen_bus) if b is not None},
            **node,
        )

    def formulate(self, problem: Formulation) -> None:
        design, power = self.design, problem.flow(self.bus, self)
        running = power / design.power  # in units at full load
        made = problem.flow(self, self.hydrogen_bus)
        problem.constrain(self, "hydrogen", made == running * design.hydrogen)
        if self.oxygen_bus is not None:
            oxygen = problem.flow(self, self.oxygen_bus)
            problem.constrain(self, "oxygen", oxygen == running * design.oxygen)
        water = design.water * self.water_price + design.waste_water * self.waste_water_price
        _operate(problem, self, design, power, water)


class FuelCell(Component):
    """Turns hydrogen into electricity and heat.

    Args:
        label: The node's solph label.
        bus: The electricity bus.
        hydrogen_bus: Supplies the hydrogen, Nm3 per hour.
        design: As `technology("fuel-cell", units=...)` returns it.
        heat_bus: Takes the heat, MW. Without it the heat is cooled away.
        waste_water_price: EUR per m3 of waste water.
    """

    def __init__(
        self,
        label: Hashable,
        *,
        bus: solph.Bus,
        hydrogen_bus: solph.Bus,
        design: FuelCellDesign,
        heat_bus: solph.Bus | None = None,
        waste_water_price: float = 0.0,
        **node: Unpack[NodeOptions],
    ) -> None:
        self.design = _design(label, "design", design, FuelCellDesign, "fuel-cell")
        _check_buses(label, bus, hydrogen_bus, heat_bus=heat_bus)
        self.bus, self.hydrogen_bus, self.heat_bus = bus, hydrogen_bus, heat_bus
        self.waste_water_price = arguments.number(label, "waste_water_price", waste_water_price)
        outputs = {bus: solph.Flow(nominal_capacity=design.power * design.units)}
        if heat_bus is not None:
            outputs[heat_bus] = solph.Flow()
        super().__init__(label, inputs={hydrogen_bus: solph.Flow()}, outputs=outputs, **node)

    def formulate(self, problem: Formulation) -> None:
        design, power = self.design, problem.flow(self, self.bus)
        running = power / design.power  # in units at full load
        used = problem.flow(self.hydrogen_bus, self)
        problem.constrain(self, "hydrogen", used == running * design.hydrogen)
        if self.heat_bus is not None:
            heat = problem.flow(self, self.heat_bus)
            problem.constrain(self, "heat", heat == running * design.heat)
        _operate(problem, self, design, power, design.waste_water * self.waste_water_price)


class HydrogenTank(Component):
    """Tanks with the compressors that fill them. The level is in Nm3, and starts at zero.

    Args:
        label: The node's solph label.
        bus: The electricity bus that drives the compressors.
        hydrogen_bus: Where the hydrogen comes from and goes to, Nm3 per hour.
        design: As `technology("hydrogen-tank", units=...)` returns it.
        compressor: As `technology("hydrogen-compressor", units=...)` returns it.
    """

    def __init__(
        self,
        label: Hashable,
        *,
        bus: solph.Bus,
        hydrogen_bus: solph.Bus,
        design: TankDesign,
        compressor: CompressorDesign,
        **node: Unpack[NodeOptions],
    ) -> None:
        self.design = _design(label, "design", design, TankDesign, "hydrogen-tank")
        self.compressor = _design(
            label, "compressor", compressor, CompressorDesign, "hydrogen-compressor"
        )
        _check_buses(label, bus, hydrogen_bus)
        self.bus, self.hydrogen_bus = bus, hydrogen_bus
        drive = solph.Flow(nominal_capacity=compressor.power * compressor.units)
        super().__init__(
            label,
            inputs={bus: drive, hydrogen_bus: solph.Flow()},
            outputs={hydrogen_bus: solph.Flow()},
            **node,
        )

    def formulate(self, problem: Formulation) -> None:
        filled, drawn = problem.flow(self.hydrogen_bus, self), problem.flow(self, self.hydrogen_bus)
        work = filled * (self.compressor.power / self.compressor.hydrogen)
        problem.constrain(self, "compression", problem.flow(self.bus, self) == work)
        level = problem.variable(self, "level", upper=self.design.capacity * self.design.units)
        change = (filled - drawn) * problem.hours
        problem.report_initial_level(self, before := problem.previous(level, 0.0))
        problem.constrain(self, "level_balance", level == before + change)


def _operate(
    problem: Formulation,
    node: Component,
    design: ConverterDesign,
    power: Variable,
    water_cost: float,
) -> None:
    """Switch a fleet and pay for it; `water_cost` is EUR per hour of one unit at full load."""
    if design.min_load:
        on = commit(problem, node, Commitment(min_up_time=design.min_up_time))
        lowest, highest = design.power * design.min_load, design.power * design.units
        limit_load(problem, node, "power", power, on, lowest, highest)
    for item, price in (
        ("water", water_cost / design.power),
        ("variable_om", design.variable_cost),
    ):
        if price:
            problem.cost(node, item, power * (price * problem.weights))


def _design(label: Hashable, name: str, design: object, kind: type[D], sheet: str) -> D:
    return arguments.instance(label, name, design, kind, f"Take one from technology('{sheet}').")


def _check_buses(
    label: Hashable, bus: solph.Bus, hydrogen_bus: solph.Bus, **optional: object
) -> None:
    given = {name: value for name, value in optional.items() if value is not None}
    buses = {"bus": bus, "hydrogen_bus": hydrogen_bus, **given}
    if len({id(arguments.bus(label, name, value)) for name, value in buses.items()}) < len(buses):
        raise InputError(f"{' and '.join(buses)} of '{label}' must be different buses.")
