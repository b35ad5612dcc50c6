"""Checks of the hydrogen chain and of commodity sales."""

import numpy as np

from oemof_caes.components.commitment import Commitment
from oemof_caes.components.hydrogen.chain import Electrolyser, FuelCell, HydrogenTank
from oemof_caes.components.markets.commodity import CommodityMarket
from oemof_caes.solving.audit.inspection import Inspection, checks
from oemof_caes.solving.audit.switching import check_switching


@checks(Electrolyser)
def check_electrolyser(node: Electrolyser, inspection: Inspection) -> None:
    design, power = node.design, inspection.flow(node.bus, node)
    for product, bus, rated in (
        ("hydrogen", node.hydrogen_bus, design.hydrogen),
        ("oxygen", node.oxygen_bus, design.oxygen),
    ):
        if bus is not None:
            _check_ratio(node, product, inspection.flow(node, bus), rated, inspection)
    unit_hours = _check_fleet(node, power, inspection)
    fresh, waste = unit_hours * design.water, unit_hours * design.waste_water
    inspection.cash(node, "water", fresh * node.water_price + waste * node.waste_water_price)


@checks(FuelCell)
def check_fuel_cell(node: FuelCell, inspection: Inspection) -> None:
    power = inspection.flow(node, node.bus)
    used = inspection.flow(node.hydrogen_bus, node)
    _check_ratio(node, "hydrogen", used, node.design.hydrogen, inspection)
    if node.heat_bus is not None:
        _check_ratio(
            node, "heat", inspection.flow(node, node.heat_bus), node.design.heat, inspection
        )
    waste = _check_fleet(node, power, inspection) * node.design.waste_water
    inspection.cash(node, "water", waste * node.waste_water_price)


@checks(HydrogenTank)
def check_tank(tank: HydrogenTank, inspection: Inspection) -> None:
    filled = inspection.flow(tank.hydrogen_bus, tank)
    drawn = inspection.flow(tank, tank.hydrogen_bus)
    level, size = inspection.detail(tank, "level"), tank.design.units * tank.design.capacity
    inspection.at_most(tank, "level limits", 0.0, level, size)
    inspection.at_most(tank, "level limits", level, size)
    change = np.diff(level, prepend=0.0)
    inspection.equal(tank, "level balance", change, (filled - drawn) * inspection.hours, size)
    work = filled / tank.compressor.hydrogen * tank.compressor.power
    inspection.equal(tank, "compression work", inspection.flow(tank.bus, tank), work)


@checks(CommodityMarket)
def check_commodity(market: CommodityMarket, inspection: Inspection) -> None:
    sold = inspection.flow(market.bus, market) * inspection.hours
    inspection.cash(market, "sales", -sold * inspection.series(market.price))


def _check_ratio(
    node: Electrolyser | FuelCell,
    product: str,
    amount: np.ndarray,
    rated: float,
    inspection: Inspection,
) -> None:
    """`rated` is what one unit makes or uses at full load."""
    ends = (node.bus, node) if isinstance(node, Electrolyser) else (node, node.bus)
    due = inspection.flow(*ends) * rated / node.design.power
    inspection.equal(node, f"{product} per MWh", amount, due, rated * node.design.units)


def _check_fleet(
    node: Electrolyser | FuelCell, power: np.ndarray, inspection: Inspection
) -> np.ndarray:
    """Checks loads and runs, and books the variable cost. Returns full-load hours of one unit."""
    design = node.design
    if design.min_load:
        on = inspection.detail(node, "on")
        unit = design.power * on
        inspection.within(node, "load while on", power, unit * design.min_load, unit * design.units)
        check_switching(
            node, "the fleet", on, Commitment(min_up_time=design.min_up_time), inspection
        )
    inspection.cash(node, "variable_om", power * inspection.hours * design.variable_cost)
    return power * inspection.hours / design.power
