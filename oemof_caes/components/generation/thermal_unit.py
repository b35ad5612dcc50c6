"""Combined heat and power plants and boilers that are switched on and off."""

from collections.abc import Hashable
from typing import Unpack, get_args

from oemof import solph

from oemof_caes.algebra.component import NodeOptions
from oemof_caes.algebra.expression import Expression
from oemof_caes.algebra.formulation import Formulation
from oemof_caes.components import arguments
from oemof_caes.components.commitment import Commitment, InitialStatus, commit, limit_load
from oemof_caes.components.generation.thermal_design import ThermalDesign
from oemof_caes.components.markets.reserve_provider import Direction, Duties, ReserveProvider


class ThermalUnit(ReserveProvider):
    """A unit with an operating region, a part-load penalty, start costs and minimum times.

    The fuel is paid for where it is supplied. `fuel_cost` prices only the part-load penalty and
    the starts, whose extra fuel is not part of the flow.

    Args:
        label: The node's solph label.
        design: The operating region and times.
        fuel_bus: Supplies the fuel.
        heat_bus: Takes the heat.
        bus: Takes the electricity; a heat-only unit needs none.
        fuel_cost: EUR per MWh of fuel, with its CO2.
        start_fuel_cost: The same for a unit that starts on another fuel.
        initial_status: `off` or `on` for long before the horizon, or `cyclic`: as at its end.
        relaxed: Lets the unit be partly on, which keeps the problem linear.
    """

    def __init__(
        self,
        label: Hashable,
        *,
        design: ThermalDesign,
        fuel_bus: solph.Bus,
        heat_bus: solph.Bus,
        bus: solph.Bus | None = None,
        fuel_cost: float = 0.0,
        start_fuel_cost: float | None = None,
        initial_status: InitialStatus = "off",
        relaxed: bool = False,
        **node: Unpack[NodeOptions],
    ) -> None:
        arguments.choice(label, "initial_status", initial_status, get_args(InitialStatus))
        self.design = design
        self.fuel_bus = arguments.bus(label, "fuel_bus", fuel_bus)
        self.heat_bus = arguments.bus(label, "heat_bus", heat_bus)
        self.bus = arguments.bus(label, "bus", bus) if design.max_power else None  # type: ignore[assignment]
        self.relaxed = relaxed
        fuel_cost = arguments.number(label, "fuel_cost", fuel_cost)
        starting = arguments.optional_number(label, "start_fuel_cost", start_fuel_cost)
        self.offset_cost = design.offset_cost(fuel_cost)
        self.commitment = Commitment(
            design.start_cost(fuel_cost if starting is None else starting),
            design.min_up_time,
            design.min_down_time,
            initial_status,
        )
        outputs = {heat_bus: solph.Flow()}
        if self.bus is not None:
            outputs[self.bus] = solph.Flow()
        super().__init__(label, inputs={fuel_bus: solph.Flow()}, outputs=outputs, **node)

    def formulate(self, problem: Formulation) -> None:
        design = self.design
        on = commit(problem, self, self.commitment)
        on.integer = not self.relaxed
        fuel, heat = problem.flow(self.fuel_bus, self), problem.flow(self, self.heat_bus)
        output: Expression = heat
        if design.condensing:
            output = self._condensing_region(problem, on, heat)
        else:
            limit_load(problem, self, "heat", heat, on, design.min_heat, design.max_heat)
        if design.type == "backpressure":
            power = problem.flow(self, self.bus)
            problem.constrain(self, "back_pressure", power == heat * design.power_to_heat)
            output = power + heat
        problem.constrain(self, "fuel_use", fuel * design.efficiency == output)
        if self.offset_cost:
            idle_share = on - fuel / design.max_fuel
            problem.cost(self, "part_load", idle_share * (self.offset_cost * problem.weights))

    def reserve_limit(self, direction: Direction) -> float:
        # A back-pressure unit cannot change its power without changing its heat.
        return self.design.max_power if self.design.condensing else 0.0

    def provide_reserve(self, problem: Formulation, direction: Direction, duties: Duties) -> None:
        design = self.design
        power, heat = problem.flow(self, self.bus), problem.flow(self, self.heat_bus)
        if direction == "up":
            problem.constrain(self, "reserve_delivery_up", duties.delivered <= power)
        if not design.condensing:
            return
        on = problem.own(self, "on")
        highest = on * design.max_power - heat * design.power_loss
        if direction == "down":  # only power that the unit could have made can be given up
            problem.constrain(self, "reserve_delivery_down", power + duties.delivered <= highest)
        if not (backed := duties.backed):
            return
        uncalled = backed.held - backed.delivered
        if direction == "up":
            problem.constrain(self, "reserve_power_up", power + uncalled <= highest)
        else:
            for name, lowest in self._lowest_powers(on, heat).items():
                problem.constrain(self, f"reserve_{name}", power - uncalled >= lowest)

    def _condensing_region(
        self, problem: Formulation, on: Expression, heat: Expression
    ) -> Expression:
        """Returns the power that the same fuel would give without heat."""
        design, power = self.design, problem.flow(self, self.bus)
        equivalent = power + heat * design.power_loss
        # With the back-pressure line, this also keeps the heat at or below max_heat.
        problem.constrain(self, "max_power", equivalent <= on * design.max_power)
        for name, lowest in self._lowest_powers(on, heat).items():
            problem.constrain(self, name, power >= lowest)
        if design.min_heat:
            problem.constrain(self, "min_heat", heat >= on * design.min_heat)
        return equivalent

    def _lowest_powers(self, on: Expression, heat: Expression) -> dict[str, Expression]:
        design = self.design
        minimum = on * design.min_power
        if design.type == "extraction":
            minimum = minimum - heat * design.power_loss
        return {"back_pressure_line": heat * design.power_to_heat, "min_power": minimum}
