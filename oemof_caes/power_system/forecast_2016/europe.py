"""Germany and its eleven neighbours in 2014, 2025 and 2035, with synthetic weather and load.

Capacities, lines, fuels and operating rules are those of Boysen et al. (2017), chapter 6.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from oemof_caes.power_system.forecast_2016.fuels import CO2_PRICES, FUELS
from oemof_caes.power_system.parts import bus_of, line_part, load_part, slack_parts
from oemof_caes.power_system.system import Levels, Part, Port, PowerSystem
from oemof_caes.synthetic.weather import synthetic_weather_by_country, year_index

AVAILABILITY = 0.85
HYDRO_OUTPUT = 0.65  # share of its capacity, all year
LINE_EFFICIENCY = 0.97
SHORTAGE_COST = 75.0  # EUR/MWh
BIOMASS_FULL_LOAD_HOURS = 4000.0
# These countries shared the German price; their own buses only pass power on.
PRICE_ZONES = {"AT": "DE", "LU": "DE"}


def europe(year: int, seed: int = 0) -> PowerSystem:
    """The system of one of the three years, hourly over that year in Central European time."""
    time = year_index(year)
    capacities = 1000 * _table("europe_capacities.csv", ["year", "country"]).loc[year]
    weather = synthetic_weather_by_country(time, capacities.index, seed)
    parts = list(_lines(year))
    for country, power in capacities.iterrows():
        zone, shares = PRICE_ZONES.get(country, country), weather[country]
        parts += [
            load_part(country, zone, power["peak_load"], shares["load"].to_numpy()),
            *slack_parts(country, SHORTAGE_COST),
            *_renewables(country, bus_of(zone), power, shares),
            *_thermal_units(country, bus_of(zone), power, year),
            _pumped_storage(country, bus_of(zone), power["pumped_storage"]),
        ]
    zones = {country: bus_of(country) for country in capacities.index}
    return PowerSystem(time, 1.0, zones, tuple(parts), co2_price=CO2_PRICES[year])


def _table(name: str, index: list[str]) -> pd.DataFrame:
    path = Path(__file__).with_name(name)
    return pd.read_csv(path, comment="#", index_col=index, encoding="utf-8").astype(float)


def _lines(year: int) -> Iterator[Part]:
    grid = min(year, 2025)
    for (a, b), row in (1000 * _table("europe_lines.csv", ["from", "to"])).iterrows():
        for start, end, way in ((a, b, "there"), (b, a, "back")):
            capacity = row[f"{way}_{grid}"]
            yield line_part(f"{start}_{end}_line", start, end, capacity, LINE_EFFICIENCY)


def _renewables(country: str, bus: str, power: pd.Series, weather: pd.DataFrame) -> Iterator[Part]:
    feed_in = {name: weather[name].to_numpy() for name in ("wind", "solar")}
    for technology, shares in (feed_in | {"hydro": HYDRO_OUTPUT}).items():
        port = Port(bus, power[technology], fix=shares)
        yield Part(f"{country}_{technology}", "unit", technology, country, outputs=(port,))


def _thermal_units(country: str, bus: str, power: pd.Series, year: int) -> Iterator[Part]:
    for name, fuel in FUELS.items():
        if (country, name) == ("DE", "biomass"):
            # Paid by feed-in tariff: must-run in 2014, later dispatched at no cost.
            fix = AVAILABILITY if year == 2014 else None
            port = Port(bus, power[name], maximum=1.0 if fix else AVAILABILITY, fix=fix)
            yield Part("DE_biomass", "unit", name, country, outputs=(port,))
            continue
        worst, best = fuel.efficiencies
        efficiencies = np.linspace(worst, best, 5) if country == "DE" else [(worst + best) / 2]
        port = Port(
            bus,
            power[name] / len(efficiencies),
            maximum=AVAILABILITY,
            cost=fuel.variable_cost,
            min_full_load_hours=BIOMASS_FULL_LOAD_HOURS if name == "biomass" else None,
        )
        for number, efficiency in enumerate(map(float, efficiencies)):
            yield Part(
                f"{country}_{name}_{number}",
                "unit",
                name,
                country,
                outputs=(port,),
                fuel_cost=fuel.price(year) / efficiency,
                emission_factor=fuel.emission_factor / efficiency,
            )


def _pumped_storage(country: str, bus: str, power: float) -> Part:
    ports = (Port(bus, power, maximum=AVAILABILITY, efficiency=0.9),)
    label, storage = f"{country}_pumped_storage", Levels(10 * power, start_level=0.5)
    return Part(label, "store", "pumped_storage", country, ports, ports, storage)
