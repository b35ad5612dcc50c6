"""From a year's margin to the gain over the tariff alone: Völler (2009), equations 4.34 to 4.38."""

from collections.abc import Iterable
from typing import Any

from oemof_caes.economics import appraisal
from oemof_caes.economics.cash_flows import annuity
from oemof_caes.economics.costs import Budget
from oemof_caes.studies.wind_storage.market_schema import FarmMarkets
from oemof_caes.studies.wind_storage.schema import TariffEconomics


def yearly_cost(budget: Budget, terms: TariffEconomics) -> float:
    """The annuity of a part with its overhauls, replacements and maintenance, EUR per year."""
    outlays = appraisal.Appraisal(budget, 0.0, appraisal.TariffEconomics(years=terms.years)).outlays
    return annuity(
        budget.investment,
        terms.interest,
        terms.years,
        overhauls=dict(enumerate(outlays[1:].tolist(), start=1)),
        maintenance=budget.fixed_cost,
        factor=terms.annuity_factor,
    )


def fees(markets: FarmMarkets, traded: float) -> float:
    """EUR per year, for `traded` MWh a year on the spot market."""
    spot = markets.spot.annual_fee + markets.spot.trading_fee * traded if markets.spot else 0.0
    return spot + (markets.reserve.annual_fee if markets.reserve else 0.0)


def appraise(
    margin: float,
    budgets: Iterable[Budget],
    market_fees: float,
    tariff_only: float | None,
    terms: TariffEconomics,
) -> dict[str, Any]:
    """The `economics` part of the summary. All amounts but the investment are EUR per year."""
    parts = list(budgets)
    annuities = sum(yearly_cost(budget, terms) for budget in parts)
    profit = margin - annuities - market_fees
    return {
        "margin_eur": margin,
        "investment_eur": float(sum(budget.investment for budget in parts)),
        "annuity_eur": float(annuities),
        "fees_eur": market_fees,
        "profit_eur": profit,
        "tariff_only_eur": tariff_only,
        "margin_gain_share": margin / tariff_only - 1 if tariff_only else None,
        "gain_share": profit / tariff_only - 1 if tariff_only else None,
    }
