"""Fuels and CO2 prices of Boysen et al. (2017), Druckluftspeicherkraftwerk Schleswig-Holstein."""

from typing import NamedTuple

from oemof_caes.power_system.system import GAS_EMISSIONS

GJ_PER_MWH = 3.6
CO2_PRICES = {2014: 5.91, 2025: 21.0, 2035: 31.0}  # EUR/t


class ForecastFuel(NamedTuple):
    """A fuel and the power stations that burn it."""

    efficiencies: tuple[float, float]  # of the worst and the best station
    emission_factor: float  # t CO2 per MWh of fuel
    variable_cost: float  # EUR per MWh of electricity, besides fuel and CO2
    prices_per_gj: tuple[float, float, float]  # EUR in the years of CO2_PRICES

    def price(self, year: int) -> float:
        """EUR per MWh of fuel, without CO2."""
        return GJ_PER_MWH * self.prices_per_gj[list(CO2_PRICES).index(year)]


FUELS = {
    "nuclear": ForecastFuel((0.30, 0.35), 0.03168, 0.5, (1.11, 1.11, 1.11)),
    "lignite": ForecastFuel((0.30, 0.46), 0.37836, 4.4, (1.15, 0.42, 0.42)),
    "hard_coal": ForecastFuel((0.30, 0.46), 0.33624, 4.0, (2.49, 2.85, 2.88)),
    "gas": ForecastFuel((0.25, 0.60), GAS_EMISSIONS, 2.0, (8.09, 8.86, 9.36)),
    "oil": ForecastFuel((0.25, 0.43), 0.26388, 1.5, (10.54, 14.89, 16.44)),
    "mixed_fuels": ForecastFuel((0.26, 0.26), 0.33012, 23.0, (1.86, 1.86, 1.86)),
    "biomass": ForecastFuel((0.38, 0.38), 0.0072, 3.9, (5.56, 7.58, 7.58)),
}
