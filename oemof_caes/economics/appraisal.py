"""Whether a plant pays: from its costs and one year's margin to NPV, IRR and levelised cost."""

from dataclasses import dataclass
from typing import TypedDict

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from oemof_caes.economics import cash_flows as flows
from oemof_caes.economics.costs import Budget

HOURS_PER_YEAR = 8760
# Released keys of `economics` whose meaning depends on the study; each has a twin that does not.
AMBIGUOUS = ("profit_eur", "gain_share", "annuity_eur", "store_cost_eur")


def years_in(start: pd.Timestamp, hours: float) -> float:
    """What a total over these hours is divided by to give that of one year."""
    years = hours / HOURS_PER_YEAR
    end = (start + pd.Timedelta(hours=hours)).tz_localize(None)
    whole = round(years) and start.tz_localize(None) + pd.DateOffset(years=round(years)) == end
    return float(round(years)) if whole else years  # leap days belong to their years


class AnnualProfit(TypedDict):
    """The keys of `economics` that mean the same in every summary; EUR a year."""

    margin_eur: float
    fixed_cost_eur: float
    annual_capital_cost_eur: float
    profit_before_capital_cost_eur: float
    profit_after_capital_cost_eur: float


def annual_profit(margin: float, fixed_cost: float, capital_cost: float) -> AnnualProfit:
    return AnnualProfit(
        margin_eur=margin,
        fixed_cost_eur=fixed_cost,
        annual_capital_cost_eur=capital_cost,
        profit_before_capital_cost_eur=margin - fixed_cost,
        profit_after_capital_cost_eur=margin - fixed_cost - capital_cost,
    )


@dataclass(frozen=True)
class Appraisal:
    """A plant that earns `margin` EUR in its first year, after all variable costs."""

    budget: Budget
    margin: float
    interest: float
    years: int
    escalation: float = 0.0
    annuity_factor: float | None = None
    """Replaces the exact one, for a publication that rounds it."""

    @property
    def profit(self) -> float:
        """EUR in the first year."""
        return self.margin - self.budget.fixed_cost

    @property
    def profits(self) -> NDArray[np.float64]:
        """EUR in years 0 to `years`."""
        return flows.escalated(self.profit, self.escalation, self.years)

    @property
    def outlays(self) -> NDArray[np.float64]:
        """EUR spent on building, overhauling and rebuilding in years 0 to `years`."""
        spent = flows.replacements(self.budget.investment, self.budget.lifetime, self.years)
        spent[0] = self.budget.investment
        life = self.budget.lifetime or self.years
        for age, cost in self.budget.overhauls.items():
            if age <= life:
                spent[age::life] += cost
        return spent

    @property
    def capital_cost(self) -> float:
        """The annuity of the outlays: the equal payment in each year that repays them, EUR."""
        factor = self.annuity_factor or flows.annuity_factor(self.interest, self.years)
        return factor * flows.net_present_value(self.outlays, self.interest)

    @property
    def cash_flows(self) -> NDArray[np.float64]:
        return self.profits - self.outlays

    @property
    def npv(self) -> float:
        return flows.net_present_value(self.cash_flows, self.interest)

    @property
    def irr(self) -> float | None:
        return flows.internal_rate_of_return(self.cash_flows)

    @property
    def payback_year(self) -> int | None:
        return flows.payback_year(self.cash_flows, self.interest)

    @property
    def break_even_margin(self) -> float:
        """The first year's margin at which the NPV is zero."""
        factor = flows.present_value_factor(self.interest, self.years, self.escalation)
        return self.margin - self.npv / factor

    @property
    def break_even_investment(self) -> float | None:
        """The investment at which the NPV is zero, if all outlays and fixed costs scale with it.

        None where even a free plant would lose money, or where the plant has no costs.
        """
        costs = self.break_even_margin
        if self.margin < 0 or costs <= 0:
            return None
        return self.budget.investment * self.margin / costs

    def levelised_cost(self, running_cost: float, discharged: float) -> float | None:
        """The first year's revenue per MWh discharged, growing like the profit, for a zero NPV.

        `running_cost` is the year's EUR for electricity, charges, fuel, wear and starts;
        `discharged` is its MWh.
        """
        return (self.break_even_margin + running_cost) / discharged if discharged > 0 else None
