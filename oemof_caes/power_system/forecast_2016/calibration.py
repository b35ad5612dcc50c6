"""Gives a dispatch model's flat prices the peaks and troughs of real ones.

    corrected  = raw + level * (offset + SUM coefficient * (feature - its mean))
    calibrated = corrected + (spread - 1) * (corrected - its 24-hour mean)

`level` is the mean raw price and the features are shares of the peak load, so a fit carries over
to a system of another size and price level.
"""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.errors import InputError, suggest
from oemof_caes.power_system.system import PowerSystem, follows_weather
from oemof_caes.schema import Schema

FORMAT = 1
FEATURES = {
    "load": "load",
    "wind": "wind power",
    "solar": "solar power",
    "swing_6h": "residual load's swing within hours",
    "swing_24h": "residual load's swing within the day",
    "swing_168h": "residual load's swing within the week",
    "trough": "depth of the lowest residual loads",
    "peak": "height of the highest residual loads",
}
SCORES = ("test_correlation", "test_error_eur_per_mwh", "raw_correlation", "raw_error_eur_per_mwh")
# Quantiles of the system's own residual load. Fixed shares of the peak load do not carry over:
# with more renewables, a fifth of all hours would count as extreme.
_TROUGH, _PEAK = 0.03, 0.90
_TOLERATED_SHARE = 0.01  # of the steps may lie outside the fitted range without a warning
_TOLERATED_LEVELS = (2 / 3, 1.5)


def features(system: PowerSystem, zone: str) -> pd.DataFrame:
    """What explains the gap to real prices. It follows from the system's inputs alone."""
    load, offered = system.demand(zone), system.offered(zone)
    if not load.max() > 0:
        raise InputError(f"A calibration is scaled by the load, but the zone {zone} has none.")
    weather = [name for name in offered if follows_weather(name)]
    wind = [name for name in weather if "wind" in name.lower()]
    solar = [name for name in weather if name not in wind]
    shares = {"load": load, "wind": offered[wind].sum(axis=1), "solar": offered[solar].sum(axis=1)}
    frame = pd.DataFrame(shares) / load.max()
    if not np.isfinite(frame.to_numpy()).all():
        raise InputError(f"A calibration needs a capacity for all wind and solar units of {zone}.")
    residual = frame["load"] - frame["wind"] - frame["solar"]
    for hours in (6, 24, 168):
        frame[f"swing_{hours}h"] = _swing(residual, hours)
    frame["trough"] = (residual.quantile(_TROUGH) - residual).clip(lower=0)
    frame["peak"] = (residual - residual.quantile(_PEAK)).clip(lower=0)
    return frame


@dataclass(frozen=True, eq=False)
class Calibration:
    """A fitted correction. `terms` has each feature's coefficient, lowest and highest value."""

    terms: pd.DataFrame
    offset: float
    spread: float
    price_level: float  # the mean raw price at the fit, EUR/MWh
    scores: dict[str, float] = field(default_factory=dict)

    def apply(self, raw: pd.Series, inputs: pd.DataFrame) -> pd.Series:
        """Calibrated prices. `inputs` are the `features`, over `raw`'s steps or a longer span."""
        held = inputs.clip(self.terms["lowest"], self.terms["highest"], axis=1)
        shape = (held - held.mean()).loc[raw.index] @ self.terms["coefficient"]
        corrected = raw + _level(raw) * (self.offset + shape)
        return (corrected + (self.spread - 1) * _swing(corrected, 24)).rename(raw.name)

    def warn_outside_range(self, raw: pd.Series, inputs: pd.DataFrame) -> float:
        """Say where a scenario differs from the fit, and give the share of such steps."""
        inputs = inputs.loc[raw.index]
        outside = inputs.lt(self.terms["lowest"] - 1e-4) | inputs.gt(self.terms["highest"] + 1e-4)
        share = float(outside.any(axis=1).mean())
        if share > _TOLERATED_SHARE:
            worst = outside.mean().nlargest(3)
            causes = ", ".join(f"{FEATURES[n]} ({part:.0%})" for n, part in worst.items() if part)
            journal.warn(
                f"In {share:.0%} of the steps this system lies outside the range on which the "
                f"calibration was fitted: {causes}. There the correction is held at the edge of "
                "that range, so treat the calibrated prices as an estimate."
            )
        if not _TOLERATED_LEVELS[0] <= _level(raw) / self.price_level <= _TOLERATED_LEVELS[1]:
            journal.warn(
                f"The calibration was fitted at a mean model price of {self.price_level:.1f} "
                f"EUR/MWh; here it is {_level(raw):.1f}. The correction is scaled in proportion."
            )
        return share

    def table(self) -> pd.DataFrame:
        """The content of a calibration file."""
        head = {"format": FORMAT, "offset": self.offset, "spread": self.spread}
        tail = {"price_level_eur_per_mwh": self.price_level, **self.scores}
        terms = self.terms.rename(columns={"coefficient": "value"})
        parts = [pd.Series(head).to_frame("value"), terms, pd.Series(tail).to_frame("value")]
        return pd.concat(parts).round(5).rename_axis("term")


def fit(
    raw: pd.Series, inputs: pd.DataFrame, observed: pd.Series, use: np.ndarray | None = None
) -> Calibration:
    """Least squares on the steps in `use`; no other observed price is looked at."""
    use = np.ones(len(raw), dtype=bool) if use is None else use
    observed, level, seen = observed.where(use), _level(raw), inputs.loc[raw.index][use]
    ranges = pd.DataFrame({"lowest": seen.min(), "highest": seen.max()})
    held = inputs.clip(ranges["lowest"], ranges["highest"], axis=1)
    centred = (held - held.mean()).loc[raw.index][use]
    # A feature that never varies, such as solar power in a zone without any, gets no weight.
    centred.loc[:, ranges["highest"] - ranges["lowest"] < 1e-9] = 0.0
    design = np.column_stack([np.ones(len(centred)), centred])
    weights = np.linalg.lstsq(design, ((observed - raw) / level)[use], rcond=1e-8)[0]
    terms = pd.concat([pd.Series(weights[1:], inputs.columns, name="coefficient"), ranges], axis=1)
    # Least squares shrinks the daily swing, on which a store lives. The spread restores it.
    shrunk = Calibration(terms, float(weights[0]), 1.0, level).apply(raw, inputs).where(use)
    swing = _swing(shrunk, 24).std()
    spread = float(_swing(observed, 24).std() / swing) if swing > 1e-9 else 1.0
    return Calibration(terms, float(weights[0]), spread, level)


class _Term(Schema):
    term: str
    value: float
    lowest: float | None = None
    highest: float | None = None


def read_calibration(path: Path) -> Calibration:
    """Read the file that a fit has written."""
    from oemof_caes.io.tables.table import read_table

    table = read_table(path, expect=["term", "value", "lowest", "highest"])
    needed = ["format", "offset", "spread", *FEATURES, "price_level_eur_per_mwh"]
    rows: dict[str, _Term] = {}
    for number, row in enumerate(table.records(_Term)):
        where = table.where(number)
        if row.term == "format" and row.value != FORMAT:
            raise InputError(f"{where}: this version reads format {FORMAT}. Fit it again.")
        if row.term not in (*needed, *SCORES):
            raise InputError(f"{where}: unknown term '{row.term}'. {suggest(row.term, needed)}")
        if rows.setdefault(row.term, row) is not row:
            raise InputError(f"{where}: '{row.term}' appears twice. Keep one.")
        if row.term in FEATURES and (
            row.lowest is None or row.highest is None or row.lowest > row.highest
        ):
            raise InputError(f"{where}: '{row.term}' needs its lowest and highest fitted value.")
        if row.term in ("spread", "price_level_eur_per_mwh") and row.value <= 0:
            raise InputError(f"{where}: '{row.term}' must be above zero.")
    if missing := [term for term in needed if term not in rows]:
        raise InputError(f"{table.name} lacks the terms {', '.join(missing)}. Fit it again.")
    terms = pd.DataFrame(
        [(rows[name].value, rows[name].lowest, rows[name].highest) for name in FEATURES],
        list(FEATURES),
        ["coefficient", "lowest", "highest"],
    )
    scores = {name: rows[name].value for name in SCORES if name in rows}
    level = rows["price_level_eur_per_mwh"].value
    return Calibration(terms, rows["offset"].value, rows["spread"].value, level, scores)


def _level(raw: pd.Series) -> float:
    if not raw.mean() > 0:
        raise InputError(
            f"A calibration is scaled by the model's mean price, which is {raw.mean():.2f} "
            "EUR/MWh here. Run a longer period, or use the raw prices."
        )
    return float(raw.mean())


def _swing(series: pd.Series, hours: float) -> pd.Series:
    """The distance from the mean of the surrounding `hours`."""
    window = series.rolling(pd.Timedelta(hours=hours), center=True, closed="both", min_periods=1)
    return series - window.mean()
