"""Checks of the hydrogen chain and of commodity sales."""

from __future__ import annotations

from typing import Any

import numpy as np

from oemof_caes.components.commitment import Commitment
from oemof_caes.components.hydrogen.chain import Electrolyser, FuelCell, HydrogenTank
from oemof_caes.components.markets.commodity import CommodityMarket
from oemof_caes.solving.audit.inspection import Inspection, checks
from oemof_caes.solving.audit.switching import check_switching


@checks(Electrolyser)
def check_electrolyser(node: Any, inspection: Inspection) -> None:
    design, power = node.design, inspection.flow(node.bus, node)
    _check_ratio(node, "hydrogen", (node, node.hydrogen_bus), power, inspection)
    _check_ratio(node, "oxygen", (node, node.oxygen_bus), power, inspection)
    unit_hours = _check_fleet(node, power, inspection)
    fresh, waste = unit_hours * design.water, unit_hours * design.waste_water
    inspection.cash(node, "water", fresh * node.water_price + waste * node.waste_water_price)


@checks(FuelCell)
def check_fuel_cell(node: Any, inspection: Inspection) -> None:
    power = inspection.flow(node, node.bus)
    _check_ratio(node, "hydrogen", (node.hydrogen_bus, node), power, inspection)
    _check_ratio(node, "heat", (node, node.heat_bus), power, inspection)
    waste = _check_fleet(node, power, inspection) * node.design.waste_water
    inspection.cash(node, "water", waste * node.waste_water_price)


@checks(HydrogenTank)
def check_tank(tank: Any, inspection: Inspection) -> None:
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
def check_commodity(market: Any, inspection: Inspection) -> None:
    sold = inspection.flow(market.bus, market) * inspection.hours
    inspection.cash(market, "sales", -sold * inspection.series(market.price))


def _check_ratio(
    node: Any, product: str, ends: tuple[Any, Any], power: Any, inspection: Inspection
) -> None:
    if all(end is not None for end in ends):
        per_mwh = getattr(node.design, product) / node.design.power
        rated = getattr(node.design, product) * node.design.units
        inspection.equal(node, f"{product} per MWh", inspection.flow(*ends), power * per_mwh, rated)


def _check_fleet(node: Any, power: Any, inspection: Inspection) -> Any:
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
