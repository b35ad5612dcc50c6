"""The renewable feed-in of the highest-load hours, direct and stored; Nacht (2014), 6.33-6.37."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from oemof_caes.algebra.expression import Floats
from oemof_caes.studies.firm_capacity.rules import StoreSchedule, positive
from oemof_caes.studies.firm_capacity.years import Year


@dataclass(frozen=True, eq=False)
class OperatedYear:
    """A year with its store's schedule, and the renewable share of each hour's discharge."""

    year: Year
    schedule: StoreSchedule
    share: Floats

    @property
    def remaining(self) -> Floats:
        return self.schedule.remaining(self.year.residual)

    @property
    def stored_feed_in(self) -> Floats:
        return self.schedule.discharge * self.share


def cumulative_share(schedule: StoreSchedule, feed_in: Floats, charge_efficiency: float) -> Floats:
    """The renewable share of the start level and all charging since; renewables charge first."""
    renewable = np.cumsum(np.minimum(schedule.charge, feed_in)) * charge_efficiency
    charged = np.cumsum(schedule.charge) * charge_efficiency
    start = schedule.start_level
    return _ratio(start * _ratio(renewable[-1], charged[-1]) + renewable, start + charged)


def mixed_share(schedule: StoreSchedule, feed_in: Floats, charge_efficiency: float) -> Floats:
    """The renewable share of a well-mixed content, which ends the year as it began."""
    gained = schedule.charge * charge_efficiency
    content = np.roll(schedule.level, 1) + gained
    kept = 1 - _ratio(gained, content)
    added = _ratio(np.minimum(schedule.charge, feed_in) * charge_efficiency, content)
    # share[t] = kept[t] * share[t - 1] + added[t], composed over ever longer stretches.
    reach = 1
    while reach < len(kept):
        added[reach:] = added[reach:] + kept[reach:] * added[:-reach]
        kept[reach:] = kept[reach:] * kept[:-reach]
        reach *= 2
    return added + kept * _ratio(added[-1], 1 - kept[-1])


SHARES = {"cumulative": cumulative_share, "mixed": mixed_share}


def firm_feed_in(
    operated: Sequence[OperatedYear], windows: Sequence[int], limit: float, installed: float
) -> pd.DataFrame:
    """Means over each window of highest-load hours. Firm is the least of any year."""
    rows = {}
    for hours in windows:
        means = []
        for run in operated:
            top = run.year.by_load[:hours]
            discharge = run.schedule.discharge[top]
            load, stored = run.year.load[top], discharge * run.share[top]
            series = [load, run.year.feed_in[top], stored, discharge, positive(load - limit)]
            means.append(np.mean(series, axis=1))
        load, direct, stored, discharge, reduction = np.transpose(means)
        total = (direct + stored).min()
        gain = (total - direct.min()) / installed
        rows[hours] = {
            "load_mw": load.mean(),
            "reduction_mw": reduction.mean(),
            "direct_mw": direct.min(),
            "total_mw": total,
            "stored_thermal_mw": (discharge - stored)[(direct + stored).argmin()],
            "direct_share": direct.min() / installed,
            "total_share": total / installed,
            "gain_share": gain,
            "gain_by_store_share": gain,
            "mean_direct_share": direct.mean() / installed,
            "best_direct_share": direct.max() / installed,
            "direct_load_share": _ratio(direct, load).min(),
            "mean_direct_load_share": _ratio(direct, load).mean(),
            "best_direct_load_share": _ratio(direct, load).max(),
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("window_hours")


def annual_energy(run: OperatedYear, limit: float) -> dict[str, float]:
    """MWh a year: the load above the limit and who serves it, the store's flows, curtailment."""
    year, schedule = run.year, run.schedule
    reduction = positive(year.load - limit)
    shaved = np.minimum(schedule.discharge, positive(year.residual - limit))
    series = {
        "reduction_mwh": reduction,
        "direct_mwh": np.minimum(year.feed_in, reduction),
        "stored_mwh": run.share * shaved,
        "excess_mwh": beyond_rounding(run.remaining - limit, year),
        "charged_mwh": schedule.charge,
        "discharged_mwh": schedule.discharge,
        "curtailed_without_store_mwh": positive(-year.residual),
        "curtailed_mwh": beyond_rounding(-run.remaining, year),
    }
    return {name: float(values.sum()) * year.to_annual for name, values in series.items()}


def beyond_rounding(power: Floats, year: Year) -> Floats:
    """The positive values, without those that a solver's tolerance explains."""
    return np.where(power > 1e-8 * year.load.max(), power, 0.0)


def _ratio(part: Floats | float, whole: Floats | float) -> Floats:
    return np.divide(part, whole, out=np.zeros(np.shape(whole)), where=np.asarray(whole) > 0)
