"""Whether a plant pays, as the studies that appraise one summarise and show it."""

from collections.abc import Mapping

import pandas as pd

from oemof_caes import journal
from oemof_caes.economics import cash_flows
from oemof_caes.economics.appraisal import AMBIGUOUS, annual_profit, years_in
from oemof_caes.economics.costs import Budget
from oemof_caes.reporting.blocks import Section, Table
from oemof_caes.reporting.figures.charts import bars
from oemof_caes.reporting.result import Result
from oemof_caes.scenario.blocks.economics import Economics
from oemof_caes.studies.contract import Outcome


def years_covered(boundaries: pd.DatetimeIndex) -> float:
    """The years in a horizon, with a warning unless that is one."""
    hours = (boundaries[-1] - boundaries[0]) / pd.Timedelta(hours=1)
    years = years_in(boundaries[0], hours)
    if years != 1:
        caveat = " Other seasons may pay very differently." if years < 0.99 else ""
        span = f"{hours / 24:.4g} days" if years < 1.5 else f"{years:.3g} years"
        journal.warn(
            f"The prices cover {span}, not one year. The economics scale the margin to a year, "
            f"by a factor of {1 / years:.4g}.{caveat}"
        )
    return years


def of_appraisal(
    budget: Budget, terms: Economics, margin: float, running_cost: float, discharged: float
) -> Outcome:
    """`margin`, `running_cost` (EUR) and `discharged` (MWh) are those of one year."""
    appraisal = terms.appraise(budget, margin)
    if not budget.investment:
        journal.warn("The plant has no `costs`, so its NPV counts no investment.")
    if budget.lifetime and appraisal.years > budget.lifetime:
        journal.assume(f"The plant is rebuilt every {budget.lifetime} years, at its first price.")
    economics = {
        "npv_eur": appraisal.npv,
        "irr": appraisal.irr,
        "investment_eur": budget.investment,
        **annual_profit(margin, budget.fixed_cost, appraisal.capital_cost),
        "profit_eur": appraisal.profit,
        "payback_year": appraisal.payback_year,
        "break_even_margin_eur": appraisal.break_even_margin,
        "break_even_investment_eur": appraisal.break_even_investment,
        "levelised_cost_eur_per_mwh": appraisal.levelised_cost(running_cost, discharged),
        "years": appraisal.years,
        "interest": terms.interest,
        "escalation": terms.escalation,
        "cost_level": terms.cost_level,
    }
    present = cash_flows.discounted(appraisal.cash_flows, terms.interest)
    table = pd.DataFrame(
        {
            "outlay_eur": 0.0 - appraisal.outlays,
            "profit_eur": appraisal.profits,
            "present_value_eur": present,
            "cumulative_present_value_eur": present.cumsum(),
        }
    )
    investment = {f"{part}_eur": cost for part, cost in budget.items.items()}
    return Outcome(
        {"economics": economics, "investment": investment},
        {"cash_flows": table.rename_axis("year")},
    )


def without_ambiguous(economics: Mapping[str, object]) -> dict[str, object]:
    """The group without the released keys whose values it also has under a clearer name."""
    current = "annual_capital_cost_eur" in economics
    return {key: value for key, value in economics.items() if not (current and key in AMBIGUOUS)}


def economics_section(result: Result) -> Section:
    summary, years = result.summary, result.tables["cash_flows"]
    investment = pd.Series(summary["investment"], name="investment", dtype=float)
    line = years["cumulative_present_value_eur"]
    economics = without_ambiguous(summary["economics"])
    blocks = [
        bars("Cash flow", years[["profit_eur", "outlay_eur"]], "EUR", stacked=True, line=line),
        bars("Investment", investment, "EUR", horizontal=True) if len(investment) else None,
        Table.of(economics, "Economics of one year and of the whole life"),
    ]
    if "on_raw_prices" in summary:
        blocks.append(Table.of(summary["on_raw_prices"], "The same on the model's raw prices"))
    return Section("Economics", blocks)
