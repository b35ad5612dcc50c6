"""The wind farm, its stores and its markets as a solph graph, and what the plans may know."""

from dataclasses import dataclass
from typing import Any

from oemof import solph

from oemof_caes import journal
from oemof_caes.components.generation.wind_farm import WindFarm
from oemof_caes.components.hydrogen.chain import Electrolyser, FuelCell, HydrogenTank
from oemof_caes.components.markets.commodity import CommodityMarket
from oemof_caes.components.markets.imbalance import (
    EmergencySupply,
    ImbalanceSettlement,
    ReserveShortfall,
)
from oemof_caes.components.markets.reserve import ReserveMarket
from oemof_caes.components.markets.spot_auction import SpotAuction
from oemof_caes.components.markets.tariff import FeedInTariff
from oemof_caes.components.storage.designs import StorageDesign, StoreDesign
from oemof_caes.components.storage.standby_store import StandbyStore
from oemof_caes.scenario.blocks.plant import burns_fuel, storage_node
from oemof_caes.scenario.blocks.rolling import ForecastChoice, reserve_forecasts
from oemof_caes.solving.rolling.forecast import Forecast
from oemof_caes.studies.wind_storage.inputs import WindInputs
from oemof_caes.studies.wind_storage.schema import Hydrogen, WindForecast, WindStorage

# The labels of the nodes that the results are read from.
BUS, FARM, PLANT, TARIFF, SPOT, RESERVE = "site", "wind farm", "plant", "tariff", "spot", "reserve"
IMBALANCE, SHORTFALL, EMERGENCY, FUEL = "imbalance", "shortfall", "emergency", "fuel supply"
ELECTROLYSER, TANK, FUEL_CELL, SUPPLY = "electrolyser", "tank", "fuel cell", "supply"
HYDROGEN, HYDROGEN_POWER = "hydrogen", "hydrogen power"


@dataclass(frozen=True, eq=False)
class Site:
    """A graph with its forecasts, and the designs in it."""

    system: Any
    forecasts: list[Forecast]
    plant: StorageDesign | None
    chain: dict[str, Any]
    """The designs of the hydrogen chain, by scenario key."""


def build_site(scenario: WindStorage, inputs: WindInputs) -> Site:
    """The graph of a scenario."""
    level, markets, hydrogen = scenario.economics.cost_level, scenario.markets, scenario.hydrogen
    site = Site(
        solph.EnergySystem(timeindex=inputs.boundaries, infer_last_interval=False),
        [],
        scenario.plant.design(level) if scenario.plant else None,
        hydrogen.designs(level) if hydrogen else {},
    )
    site.system.add(bus := solph.Bus(BUS))
    farm = _add_farm(site, scenario, inputs, bus)
    if site.plant:
        _add_plant(site, site.plant, scenario, inputs, bus)
    if hydrogen:
        _add_hydrogen(site, hydrogen, bus)
    if tariff := markets.tariff:
        # Where a store can hold more than wind, its output must not earn the tariff.
        buys = (
            (markets.spot and markets.spot.buy)
            or (hydrogen and hydrogen.supply_price is not None)
            or (site.plant and burns_fuel(site.plant))
        )
        terms = tariff.model_dump(include={"bonus", "during_reserve"})
        site.system.add(
            FeedInTariff(TARIFF, farm=farm, price=inputs.tariff, direct_only=bool(buys), **terms)
        )
    _add_spot(site, scenario, inputs, bus)
    _add_reserve(site, scenario, inputs, bus)
    if limit := _forced_load(site):
        price = markets.emergency_price
        site.system.add(EmergencySupply(EMERGENCY, bus=bus, limit=limit, price=price))
    return site


def _add_farm(site: Site, scenario: WindStorage, inputs: WindInputs, bus: Any) -> WindFarm:
    wind, rolling = scenario.wind, scenario.rolling
    errors = {0.0: 0.07, rolling.delivery + rolling.commitment: 0.08}
    forecast = rolling.wind_forecast or WindForecast(error=errors)
    given: dict[str, Any] = {"speed": inputs.speed, "power_curve": wind.curve}
    if inputs.speed is None or forecast.of_power:
        given = {"feed_in": inputs.available}
    bids = scenario.markets.spot or scenario.markets.reserve
    farm = WindFarm(
        FARM,
        bus=bus,
        capacity=wind.capacity,
        curtailment_cost=wind.curtailment_cost,
        safety_factor=scenario.markets.safety_factor if bids else 0.0,
        **given,
    )
    site.system.add(farm)
    attribute = "speed" if "speed" in given else "feed_in"
    site.forecasts.append(forecast.of(farm, attribute, rolling.delivery, inputs.wind_forecast))
    return farm


def _add_plant(
    site: Site, design: StorageDesign, scenario: WindStorage, inputs: WindInputs, bus: Any
) -> None:
    markets, fuel_bus = scenario.markets, None
    if markets.reserve and isinstance(design, StoreDesign):
        margin = markets.safety_factor
        site.system.add(StandbyStore(PLANT, bus=bus, design=design, safety_factor=margin))
        return
    if markets.reserve:
        journal.assume(
            "The compressed-air plant backs its reserve for one block at a time, with no safety "
            "factor, and need not run to hold it."
        )
    if burns_fuel(design):
        fuel_bus = solph.Bus("fuel")
        supply = {fuel_bus: solph.Flow(variable_costs=inputs.fuel_price)}
        site.system.add(fuel_bus, solph.components.Source(FUEL, outputs=supply))
    site.system.add(storage_node(PLANT, design, bus=bus, fuel_bus=fuel_bus))


def _add_hydrogen(site: Site, hydrogen: Hydrogen, bus: Any) -> None:
    add, chain, drive = site.system.add, site.chain, bus

    def outlet(product: str, price: float) -> Any:
        if not price:
            return None
        add(own := solph.Bus(product), CommodityMarket(f"{product} market", bus=own, price=price))
        return own

    add(gas := solph.Bus(HYDROGEN))
    if hydrogen.price is not None:
        add(CommodityMarket(f"{HYDROGEN} market", bus=gas, price=hydrogen.price))
    if hydrogen.supply_price is not None:
        # A bus of its own, fed one way, keeps the supply away from the markets.
        add(drive := solph.Bus(HYDROGEN_POWER))
        supply = {drive: solph.Flow(variable_costs=hydrogen.supply_price)}
        line = {"inputs": {bus: solph.Flow()}, "outputs": {drive: solph.Flow()}}
        add(
            solph.components.Source(SUPPLY, outputs=supply),
            solph.components.Converter("line", **line),
        )
    waste = hydrogen.waste_water_price
    add(
        Electrolyser(
            ELECTROLYSER,
            bus=drive,
            hydrogen_bus=gas,
            design=chain["electrolyser"],
            oxygen_bus=outlet("oxygen", hydrogen.oxygen_price),
            water_price=hydrogen.water_price,
            waste_water_price=waste,
        )
    )
    if "tank" in chain:
        parts = {"design": chain["tank"], "compressor": chain["compressor"]}
        add(HydrogenTank(TANK, bus=drive, hydrogen_bus=gas, **parts))
    if "fuel_cell" in chain:
        parts = {"design": chain["fuel_cell"], "heat_bus": outlet("heat", hydrogen.heat_price)}
        add(FuelCell(FUEL_CELL, bus=bus, hydrogen_bus=gas, waste_water_price=waste, **parts))


def _price_forecast(scenario: WindStorage) -> tuple[ForecastChoice, float]:
    rolling = scenario.rolling
    choice = rolling.price_forecast or ForecastChoice(error=0.4)
    return choice, rolling.delivery + rolling.commitment


def _add_spot(site: Site, scenario: WindStorage, inputs: WindInputs, bus: Any) -> None:
    if (spot := scenario.markets.spot) is None:
        return
    power = {key: d.power * d.units for key, d in site.chain.items() if key != "tank"}
    supply = scenario.wind.capacity + power.pop("fuel_cell", 0.0)
    demand = sum(power.values())
    if site.plant:
        supply, demand = supply + site.plant.discharge_power, demand + site.plant.charge_power
    market = SpotAuction(
        SPOT,
        bus=bus,
        price=inputs.price,
        max_sale=supply * spot.sell,
        max_purchase=demand * spot.buy,
        **spot.model_dump(include={"product_hours", "min_bid", "mark_up"}),
    )
    site.system.add(
        market, ImbalanceSettlement(IMBALANCE, market=market, price=inputs.imbalance_price)
    )
    choice, known = _price_forecast(scenario)
    forecast = choice.of(market, "price", known, inputs.price_forecast, spot.product_hours)
    site.forecasts.append(forecast)


def _add_reserve(site: Site, scenario: WindStorage, inputs: WindInputs, bus: Any) -> None:
    if (reserve := scenario.markets.reserve) is None:
        return
    plant = site.plant
    largest = scenario.wind.capacity + (plant.sizes["converter_power"] if plant else 0.0)
    if largest < reserve.min_bid:
        journal.warn(
            f"The site is too small for the minimum reserve bid of {reserve.min_bid:g} MW."
        )
    market = ReserveMarket(
        RESERVE,
        bus=bus,
        up=inputs.reserve.get("up"),
        down=inputs.reserve.get("down"),
        block_hours=reserve.block_hours,
        min_bid=reserve.min_bid,
        max_bid=max(largest, reserve.min_bid),
        # A StandbyStore backs its reserve by a stricter rule of its own.
        backing_hours=0.0 if isinstance(plant, StoreDesign) else reserve.block_hours,
    )
    shortfall = ReserveShortfall(SHORTFALL, bus=bus, limit=largest, penalty=reserve.penalty)
    site.system.add(market, shortfall)
    choice, known = _price_forecast(scenario)
    site.forecasts.extend(reserve_forecasts(market, choice, known, scenario.rolling.delivery))


def _forced_load(site: Site) -> float:
    """MW that machines may have to draw because they were started on a forecast."""
    load = 0.0
    if site.plant and site.plant.min_up_time:
        load += site.plant.min_charge_power
    if electrolyser := site.chain.get("electrolyser"):
        load += electrolyser.power * electrolyser.min_load
        if cell := site.chain.get("fuel_cell"):
            made_per_mwh = electrolyser.hydrogen / electrolyser.power
            load += cell.hydrogen * cell.min_load / made_per_mwh
    return load
