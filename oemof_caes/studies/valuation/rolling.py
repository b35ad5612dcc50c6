"""A valuation's `rolling:` key: what is left of the margin without perfect foresight."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from pydantic import Field

from oemof_caes import journal
from oemof_caes.components.markets.reserve import ReserveMarket
from oemof_caes.components.markets.spot import SpotMarket
from oemof_caes.io.time.axis import align
from oemof_caes.scenario.blocks.rolling import ForecastChoice, reserve_forecasts
from oemof_caes.solving.rolling.forecast import Forecast
from oemof_caes.solving.rolling.horizon import Horizon
from oemof_caes.solving.rolling.operation import operate
from oemof_caes.studies.contract import Outcome

if TYPE_CHECKING:
    from oemof_caes.studies.shared.plant.conditions import Conditions
    from oemof_caes.studies.shared.plant.operation import Operation


class RollingValuation(Horizon):
    """Windows in hours on the local clock, and what their plans know about prices."""

    price_forecast: ForecastChoice | None = None
    """Default: each plan knows the prices of its window. With a forecast, `known` defaults to 0."""
    seed: int = Field(0, ge=0)
    """Seeds the forecast's noise."""

    def run(self, perfect: "Operation") -> tuple["Operation", Outcome]:
        """The same plant operated window by window, and how that compares."""
        # Imported here, since the schema of a valuation holds this class.
        from oemof_caes.studies.shared.plant.operation import build_system, operation_of

        design, conditions = perfect.design, perfect.conditions
        system = build_system(design, conditions)
        forecasts = list(self._forecasts(system, conditions))
        rolled = operate(system, self, forecasts, self.seed, conditions.solver)
        operation = operation_of(design, conditions, rolled.solution)
        summary = {
            "margin_kept_share": operation.margin / perfect.margin
            if perfect.margin > 1e-6
            else None,
            "margin_eur": operation.margin,
            "perfect_foresight_margin_eur": perfect.margin,
            **rolled.summary(),
        }
        return operation, Outcome({"rolling": summary})

    def forecast_prices(self, conditions: "Conditions") -> Any:
        """The user's own forecast on the steps, if there is one."""
        if not (source := self.price_forecast and self.price_forecast.series):
            return None
        return align(source.read("price"), conditions.boundaries, "rolling.price_forecast.series")

    def _forecasts(self, system: Any, conditions: "Conditions") -> Iterator[Forecast]:
        choice, binding = self.price_forecast, self.delivery + self.commitment
        if choice is None:
            journal.assume("Each plan knows the prices of its window; see rolling.price_forecast.")
        elif choice.error is not None:
            journal.synthetic("forecast errors")
        for node in system.nodes:
            if isinstance(node, SpotMarket) and choice:
                series = self.forecast_prices(conditions)
                yield choice.of(node, "price", 0.0, series, conditions.product_hours)
            elif isinstance(node, ReserveMarket):
                if any(np.any(getattr(node, side).activation) for side in node.directions):
                    journal.warn(
                        f"Each plan knows the reserve calls of its first {binding:g} hours, so the "
                        "reserve income is still optimistic."
                    )
                yield from reserve_forecasts(node, choice, 0.0, binding)
        if choice and np.ptp(conditions.fuel_price):
            known = max(self.delivery, choice.hours_known(0.0))
            for ends, flow in system.flows().items():
                if np.ndim(getattr(flow.variable_costs, "value", flow.variable_costs)):
                    yield Forecast(ends, "variable_costs", rule="yesterday", known=known)
