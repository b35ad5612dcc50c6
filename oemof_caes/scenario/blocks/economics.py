"""The `economics:` block of a scenario: how what a plant costs is set against what it earns."""

from pydantic import Field

from oemof_caes.economics.appraisal import Appraisal
from oemof_caes.economics.costs import Budget, CostLevel
from oemof_caes.schema import Positive, Schema

DEFAULT_YEARS = 30


class Financing(Schema):
    """How an investment becomes a yearly cost."""

    interest: float = Field(0.05, gt=-0.5, le=1)
    """Discount rate per year, as a fraction; zero gives straight-line depreciation."""
    years: int | None = Field(None, ge=1, le=200)
    """Years of operation. A shorter-lived part is rebuilt. Default: its lifetime, or else 30."""
    cost_level: CostLevel = "mid"
    """Which cost estimates to take from a technology sheet."""
    annuity_factor: Positive | None = None
    """Replaces the exact factor in the annual capital cost, for a publication that rounds it."""

    def capital_cost(self, budget: Budget) -> float:
        """EUR a year that repay the investment, its overhauls and its replacements."""
        return self._appraisal(budget, 0.0, 0.0).capital_cost

    def _appraisal(self, budget: Budget, margin: float, escalation: float) -> Appraisal:
        years = self.years or budget.lifetime or DEFAULT_YEARS
        return Appraisal(budget, margin, self.interest, years, escalation, self.annuity_factor)


class Economics(Financing):
    """How future profits are weighed against the investment."""

    escalation: float = Field(0.02, gt=-0.5, lt=1)
    """Yearly growth of the profit, as a fraction."""

    def appraise(self, budget: Budget, margin: float) -> Appraisal:
        """A plant that earns `margin` EUR in its first year."""
        return self._appraisal(budget, margin, self.escalation)
