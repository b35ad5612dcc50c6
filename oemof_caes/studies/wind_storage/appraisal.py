"""From a year's margin to the gain over the tariff alone: Völler (2009), equations 4.34 to 4.38."""

from collections.abc import Iterable

from oemof_caes.economics.appraisal import annual_profit
from oemof_caes.economics.costs import Budget
from oemof_caes.scenario.blocks.economics import Financing
from oemof_caes.studies.wind_storage.markets import FarmMarkets


def fees(markets: FarmMarkets, traded: float) -> float:
    """EUR per year, for `traded` MWh a year on the spot market."""
    spot = markets.spot.annual_fee + markets.spot.trading_fee * traded if markets.spot else 0.0
    return spot + sum(reserve.annual_fee for reserve in markets.reserve.values())


def appraise(
    margin: float,
    budgets: Iterable[Budget],
    market_fees: float,
    tariff_only: float | None,
    terms: Financing,
) -> dict[str, object]:
    """The `economics` part of the summary. All amounts but the investment are EUR per year."""
    parts = list(budgets)
    upkeep, capital = sum(p.fixed_cost for p in parts), sum(map(terms.capital_cost, parts))
    annual = annual_profit(margin, upkeep + market_fees, float(capital))
    profit = annual["profit_after_capital_cost_eur"]
    gain = profit / tariff_only - 1 if tariff_only else None
    return {
        "investment_eur": float(sum(budget.investment for budget in parts)),
        **annual,
        "fees_eur": market_fees,
        "tariff_only_eur": tariff_only,
        "margin_gain_share": margin / tariff_only - 1 if tariff_only else None,
        "gain_over_tariff_share": gain,
        **{"annuity_eur": float(capital + upkeep), "profit_eur": profit, "gain_share": gain},
    }
