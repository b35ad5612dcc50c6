"""Load and feed-in of every weather year: from series, a regional model or synthetic weather."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io.memo import remembered
from oemof_caes.io.series.reading import Reading
from oemof_caes.io.series.source import SeriesSource
from oemof_caes.io.time.axis import show
from oemof_caes.power_system.merit_order import MeritOrder
from oemof_caes.power_system.system import PowerSystem, follows_weather, is_renewable
from oemof_caes.studies.firm_capacity.schema import FirmCapacity, Load, Renewable
from oemof_caes.studies.firm_capacity.years import ByYear, Year, combine, split_years
from oemof_caes.synthetic.profiles import synthetic_load, synthetic_profiles
from oemof_caes.synthetic.weather import MAX_YEARS


@dataclass(frozen=True, eq=False)
class FirmInputs:
    """The power system without its store."""

    years: Sequence[Year]
    installed: float
    """MW of renewables."""
    units: MeritOrder | None

    @cached_property
    def peak(self) -> float:
        """The highest load of any year, MW, to which limits refer."""
        return max(float(year.load.max()) for year in self.years)

    def share_of_peak(self, power: float) -> float:
        """Rounded, so that a limit comes back as the scenario gave it."""
        return round(power / self.peak, 14)

    @property
    def residuals(self) -> list[np.ndarray]:
        return [year.residual for year in self.years]


def read_inputs(scenario: FirmCapacity) -> FirmInputs:
    """Read and check the series. The cases of a sweep share them."""
    keys = {"load", "renewables", "weather", "seed", "regional", "zone", "units"}
    return remembered(repr(scenario.model_dump(include=keys)), lambda: _read_inputs(scenario))


def _read_inputs(scenario: FirmCapacity) -> FirmInputs:
    origins = _Origins(scenario)
    load, sources = None, {}
    if scenario.regional:
        system = scenario.regional.read()
        zone = system.chosen_zone(scenario.zone)
        load = split_years([system.demand(zone)], f"The load of {zone}")
        sources[f"the feed-in of {zone}"] = _zone_feed_in(system, zone)
    if scenario.load.series:
        load = origins.series(scenario.load.series, "load")
    elif load is None:
        shaped = bool(scenario.load.shape)
        load = {1: synthetic_load(scenario.weather.country, scenario.seed, shaped)}
    for name, source in scenario.renewables.items():
        sources[f"renewables.{name}"] = _feed_in(source, origins, f"renewables.{name}")
    years = combine(_scaled(load, scenario.load), {n: s[0] for n, s in sources.items()})
    installed = sum(power for _, power in sources.values())
    if not installed:
        raise InputError("No renewables are installed, so there is no feed-in to make firm.")
    if len(years) > MAX_YEARS:
        raise InputError(f"{len(years)} years are past the limit of {MAX_YEARS}.")
    if (hours := min(len(year.load) for year in years)) < 8760 - 24:
        journal.warn(
            f"A period of {hours:,} hours is treated as a cycle, and its totals are scaled to a "
            "year. The sizes suit these hours only."
        )
    return FirmInputs(years, installed, _merit_order(scenario, years))


class _Origins:
    """Opens each file, and draws the weather, only once."""

    def __init__(self, scenario: FirmCapacity) -> None:
        self.weather = scenario.weather.years, scenario.weather.country, scenario.seed
        self._readings: dict[str, Reading] = {}

    def series(self, sources: Sequence[SeriesSource], name: str) -> ByYear:
        def read() -> ByYear:
            return split_years([self._read(source, name) for source in sources], name)

        return remembered((name, repr([source.model_dump() for source in sources])), read)

    @cached_property
    def profiles(self) -> dict[str, ByYear]:
        return remembered(self.weather, lambda: synthetic_profiles(*self.weather))

    def _read(self, source: SeriesSource, name: str) -> pd.Series:
        key = repr(source.model_dump(exclude={"column"}))
        if key not in self._readings:
            self._readings[key] = source.open()
        series = self._readings[key].series(source.column, "power")
        if series.min() < 0:
            journal.warn(
                f"{name} is negative at times, down to {series.min():,.6g} at "
                f"{show(series.idxmin())}. Those values count as zero."
            )
        return series.clip(lower=0)


def _feed_in(source: Renewable, origins: _Origins, name: str) -> tuple[ByYear, float]:
    """A source's MW by year, and its installed MW."""
    if source.profile:
        years, unit = origins.profiles[source.profile], 1.0
        installed = source.capacity or 0.0
    else:
        years = origins.series(source.series or [], name)
        highest = max(float(year.max()) for year in years.values())
        installed = highest if source.capacity is None else source.capacity
        unit = installed or 1.0
        if source.capacity is None:
            journal.assume(f"{name}: the highest feed-in, {highest:,.6g} MW, counts as installed.")
        elif highest <= 1 < installed:
            journal.assume(f"{name} never exceeds 1, so it is read as shares of `capacity`.")
            unit = 1.0
        elif highest > 1.05 * installed > 0:
            raise InputError(
                f"{name} reaches {highest:,.6g} MW, but `capacity` is {installed:,.6g} MW. Give "
                "the power behind the series, and use `scale` to change both."
            )
    shares = {label: year / unit for label, year in years.items()}
    if source.full_load_hours and installed:
        factor = _yield_factor(np.concatenate(list(shares.values())), source.full_load_hours, name)
        shares = {label: np.minimum(year * factor, 1.0) for label, year in shares.items()}
    installed *= source.scale
    return {label: year * installed for label, year in shares.items()}, installed


def _yield_factor(shares: np.ndarray, full_load_hours: float, name: str) -> float:
    """The factor at which shares, cut off at 1, give the full-load hours."""

    def miss(factor: float) -> float:
        return float(np.minimum(factor * shares, 1).mean() * 8760 - full_load_hours)

    if miss(1e3) < 0:
        raise InputError(
            f"{name}.full_load_hours: this feed-in is zero too often to reach {full_load_hours:g}. "
            f"Stay well below {miss(1e3) + full_load_hours:.0f}."
        )
    return float(brentq(miss, 0, 1e3))


def _scaled(years: ByYear, load: Load) -> ByYear:
    values = np.concatenate(list(years.values()))
    highest, mean = values.max(), values.mean()
    if highest <= 0:
        raise InputError("The load is zero throughout. Choose another column or zone.")
    if not (load.peak and load.energy):
        factor = load.energy / 8760 / mean if load.energy else (load.peak or highest) / highest
        return {label: year * factor for label, year in years.items()}
    wanted = load.energy / 8760
    stretch = (load.peak - wanted) / (highest - mean) if highest > mean else 0.0
    if stretch <= 0 or wanted + stretch * (values.min() - mean) < 0:
        raise InputError(
            f"load: a peak of {load.peak:,.6g} MW does not go with {load.energy:,.0f} MWh a year, "
            f"a mean of {wanted:,.6g} MW. Check the units, or give only one of the two."
        )
    return {label: wanted + stretch * (year - mean) for label, year in years.items()}


def _zone_feed_in(system: PowerSystem, zone: str) -> tuple[ByYear, float]:
    """Wind, solar, and other renewables whose output is fixed, such as run-of-river."""
    found = []
    for unit in system.with_role("unit"):
        for port in unit.outputs:
            fixed = is_renewable(unit.technology) and port.fix is not None
            counts = fixed or follows_weather(unit.technology)
            if counts and port.capacity and system.zone_of(port) == zone:
                found.append((unit.technology, port.capacity, np.asarray(port.available)))
    names = ", ".join(sorted({technology for technology, _, _ in found})) or "nothing"
    journal.assume(f"The feed-in of {zone} is that of: {names}. Trade and stores are left out.")
    total = pd.Series(sum((power for _, _, power in found), 0.0), system.time)
    return split_years([total], f"The feed-in of {zone}"), sum(mw for _, mw, _ in found)


def _merit_order(scenario: FirmCapacity, years: Sequence[Year]) -> MeritOrder | None:
    groups = [group for group in scenario.units.values() if group.capacity]
    if not groups:
        return None
    powers = [group.capacity for group in groups]
    if (peak := max(year.residual.max() for year in years)) > sum(powers):
        journal.warn(
            f"The residual load reaches {peak:,.0f} MW, but the plants have {sum(powers):,.0f} MW. "
            "The rest is priced like the dearest of them."
        )
    return MeritOrder.of(powers, [group.marginal_cost for group in groups], backstop=True)
