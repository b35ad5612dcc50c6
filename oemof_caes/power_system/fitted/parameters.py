"""The fitted numbers behind the offers."""

import numpy as np
from pydantic import Field

from oemof_caes.algebra.expression import Floats
from oemof_caes.schema import Schema


class OfferParameters(Schema):
    """How plants bid. Each default is the fit's first guess; prices are in EUR/MWh."""

    coal_availability: float = Field(0.85, ge=0.6, le=0.98)
    """Share of lignite and hard coal capacity that is offered in midwinter."""
    gas_availability: float = Field(0.75, ge=0.5, le=0.98)
    """Likewise for gas and hydrogen."""
    neighbour_availability: float = Field(0.7, ge=0.45, le=0.95)
    """Likewise for all of these next door."""
    summer_outage: float = Field(0.2, ge=0.0, le=0.45)
    """Share of that which is missing in midsummer."""
    neighbour_summer_outage: float = Field(0.25, ge=0.0, le=0.5)
    """Likewise next door."""
    weekend_outage: float = Field(0.03, ge=0.0, le=0.2)
    """Share that is missing at weekends."""
    lignite_must_run: float = Field(0.3, ge=0.05, le=0.5)
    """Share of the available lignite power that stops only at negative prices."""
    heat_must_run: float = Field(0.2, ge=0.0, le=0.45)
    """Likewise for hard coal and gas in midwinter, when they supply heat."""
    lignite_price: float = Field(3.0, ge=0.5, le=9.0)
    """What an MWh of lignite counts for in bids."""
    gas_price_share: float = Field(1.0, ge=0.8, le=1.1)
    """Share of their fuel cost that gas and hydrogen plants bid; heat sales lower it."""
    efficiency_spread: float = Field(0.2, ge=0.1, le=0.45)
    """Share by which the worst plant of a kind is less efficient than the best."""
    commitment: float = Field(0.5, ge=0.0, le=0.9)
    """Share of coal plants and combined cycles that start or stop for the day, not the hour."""
    brief_commitment: float = Field(0.3, ge=0.0, le=1.0)
    """Share of the others that cannot follow a peak or trough of a few hours either."""
    start_cost: float = Field(50.0, ge=0.0, le=200.0)
    """The most that an idle plant adds to its bid."""
    brief_start_factor: float = Field(1.6, ge=1.0, le=6.0)
    """Factor on that in a brief peak, whose few hours must pay for the start."""
    stop_discount: float = Field(0.3, ge=0.0, le=1.0)
    """Share of its cost that a running plant gives up at most to avoid a stop."""
    scarcity_share: float = Field(0.05, ge=0.03, le=0.08)
    """Share of the mean load that oil, reserves and consumers offer in each of four dear steps."""
    support_level: float = Field(120.0, ge=30.0, le=200.0)
    """The highest guaranteed price of wind and solar power. Its premium is bid below zero."""
    unsupported_share: float = Field(0.2, ge=0.02, le=0.7)
    """Share of wind and solar power that stops at zero whatever the premium."""
    inflexible_solar: float = Field(0.65, ge=0.3, le=0.95)
    """Share of solar power that hardly reacts to prices."""
    unlisted_supply: float = Field(0.04, ge=0.0, le=0.1)
    """Share of the mean load met by industrial and small plants that the figures lack."""
    pumped_availability: float = Field(0.5, ge=0.3, le=0.9)
    """Share of pumped storage that trades day-ahead."""
    border_availability: float = Field(0.4, ge=0.15, le=0.6)
    """Share of all borders' capacity that is used at small price differences."""
    border_spread: float = Field(0.3, ge=0.02, le=1.0)
    """The difference at which that is full, as a share of the cost of coal and gas power."""
    neighbour_supply: float = Field(0.02, ge=0.0, le=0.12)
    """Like `unlisted_supply` next door."""
    outer_trade: float = Field(0.08, ge=0.0, le=0.15)
    """Share of the neighbours' mean load that they can trade with third countries."""
    reservoir_share: float = Field(0.4, ge=0.1, le=0.8)
    """Share of the neighbours' hydro power that waits for good prices."""
    opportunity_spread: float = Field(10.0, ge=0.0, le=40.0)
    """Widens the range of prices at which reservoirs and third countries trade."""
    snow_melt: float = Field(0.15, ge=0.0, le=0.4)
    """Share by which the neighbours' hydro power exceeds its mean in May."""
    wind_coupling: float = Field(0.4, ge=0.0, le=1.0)
    """0 if all the neighbours' wind counts alike; 1 if only that in step with ours does."""


def parameter_ranges() -> tuple[Floats, Floats]:
    """The lowest and the highest value of each parameter."""
    limits = [field.metadata for field in OfferParameters.model_fields.values()]
    return np.array([low.ge for low, _ in limits]), np.array([high.le for _, high in limits])
