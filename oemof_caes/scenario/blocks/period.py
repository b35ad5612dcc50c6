"""The `period:` block of a scenario: the local days that are run."""

import datetime as dt
from typing import Annotated, Self

import pandas as pd
from pydantic import Field, field_validator, model_validator

from oemof_caes.errors import InputError
from oemof_caes.io.time import axis as time_axis
from oemof_caes.io.time.zones import parse_zone
from oemof_caes.schema import Schema

MAX_DAYS = 3660
_SYNTHETIC_START = dt.date(2014, 1, 1)
Day = Annotated[dt.date, Field(ge=dt.date(1900, 1, 1), le=dt.date(2200, 12, 31))]


class Period(Schema):
    """The days that are run, on the clock of the study's series."""

    start: Day | None = None
    """The first local day. Default: where the series start; for synthetic ones, 2014-01-01."""
    end: Day | None = None
    """The local day at whose beginning the run ends. Default: with the series, or a year on."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.start and self.end and self.end <= self.start:
            raise ValueError(f"end ({self.end}) must be later than start; it is not included")
        return self

    def span(self, time: pd.DatetimeIndex) -> tuple[int, int]:
        """The place of the first of these steps in the period, and of the first one after it."""
        first, last = time_axis.boundaries(time)[[0, -1]]
        for name, day in (("start", self.start), ("end", self.end)):
            if day and not first.date() <= day <= last.date():
                raise InputError(f"{name} is {day}, but the series run from {first} to {last}.")
        begin = time.searchsorted(_midnight(self.start, time.tz)) if self.start else 0
        stop = time.searchsorted(_midnight(self.end, time.tz)) if self.end else len(time)
        if stop - begin < 2 and (self.start or self.end):
            raise InputError("start and end leave fewer than two steps. The end is exclusive.")
        return int(begin), int(stop)


class SteppedPeriod(Period):
    """The days that are run, in a study that lays all its series on steps of its own."""

    timezone: str = "Europe/Berlin"
    """The zone of these days, and of all that goes by the clock, such as markets and profiles."""
    step: float = Field(1.0, gt=0, le=1)
    """Hours per step: 1, 0.5, 0.25, 0.167 (ten minutes) or 0.083 (five)."""

    @field_validator("step")
    @classmethod
    def _whole_minutes(cls, step: float) -> float:
        for minutes in (5, 10, 15, 30, 60):
            if abs(step - minutes / 60) < 0.001:
                return minutes / 60
        raise ValueError("give 1, 0.5, 0.25, 0.167 or 0.083 hours")

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        parse_zone(name)
        return name

    def boundaries(self, *given: pd.Series) -> pd.DatetimeIndex:
        """Those of the steps; by default over the whole hours that all `given` series cover."""
        zone = parse_zone(self.timezone)
        spans = [time_axis.boundaries(series)[[0, -1]].tz_convert("UTC") for series in given]
        if self.start or not spans:
            start = _midnight(self.start or _SYNTHETIC_START, zone)
        else:
            start = max(span[0] for span in spans).ceil("h").tz_convert(zone)
        if self.end or not spans:
            end = _midnight(self.end or start.date() + pd.DateOffset(years=1), zone)
        else:
            end = min(span[1] for span in spans).floor("h").tz_convert(zone)
        if end <= start and self.end:
            raise InputError(
                f"end ({self.end}) must be later than the start, {start:%Y-%m-%d}; it is not "
                "included."
            )
        if end <= start:
            raise InputError(
                f"The period would start at {start}, but a series ends at {end}. Give series that "
                "overlap, and a `start` within them."
            )
        if (end - start).days > MAX_DAYS:
            raise InputError(
                f"From {start:%Y-%m-%d} to {end:%Y-%m-%d} are more than {MAX_DAYS} days. Give a "
                "`start` and an `end` that lie closer together."
            )
        return pd.date_range(start, end, freq=f"{round(60 * self.step)}min", name="time")


def _midnight(day: dt.date, zone: object) -> pd.Timestamp:
    return pd.Timestamp(day).tz_localize(zone, ambiguous=True, nonexistent="shift_forward")
