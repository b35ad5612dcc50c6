"""From times on a clock to instants: time zones, and the hours that a clock skips or doubles."""

import datetime as dt
import re
from collections.abc import Callable
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from oemof_caes.errors import InputError, suggest
from oemof_caes.io.time.axis import HOUR, from_nanoseconds, nanoseconds

Zone = str | dt.tzinfo
CENTRAL_EUROPE = "Europe/Berlin"
SKIPPED = np.iinfo("int64").min  # a time that the clock jumps over; pandas reads it as NaT

_EUROPE = (CENTRAL_EUROPE, "Europe/London", "Europe/Helsinki")
_OVERSEAS = (
    *("America/New_York", "America/Chicago", "America/Denver", "America/Los_Angeles"),
    *("Australia/Sydney", "Australia/Adelaide", "Pacific/Auckland"),
)
_STANDARD_TIMES = {"CET": CENTRAL_EUROPE, "MEZ": CENTRAL_EUROPE, "EET": "Europe/Helsinki"}
_STANDARD_TIMES |= {"WET": "Europe/London"}
_SUMMER_TIMES = {"CEST": CENTRAL_EUROPE, "MESZ": CENTRAL_EUROPE, "EEST": "Europe/Helsinki"}
_SUMMER_TIMES |= {"WEST": "Europe/London", "BST": "Europe/London"}
ABBREVIATIONS = _STANDARD_TIMES | _SUMMER_TIMES


@cache
def parse_zone(text: str) -> Zone:
    """A zone from its name (Europe/Berlin, CET) or its constant offset (UTC+1, +01:00)."""
    name = text.strip().upper()
    if name in ("UTC", "GMT", "Z"):
        return "UTC"
    if match := re.fullmatch(r"(?:UTC|GMT)? ?([+-])(0?\d|1[0-4])(?::?([0-5]\d))?", name):
        return fixed_zone(float(match[1] + "1") * (int(match[2]) + int(match[3] or 0) / 60))
    if all(part in ABBREVIATIONS for part in name.split("/")):
        return ABBREVIATIONS[name.split("/")[0]]
    try:
        return ZoneInfo(text).key
    except (KeyError, ValueError, OSError):
        names = {known.upper(): known for known in sorted(available_timezones())}
    if name in names:
        return names[name]
    close = suggest(text if "/" in text else f"Europe/{text}", names.values())
    raise InputError(
        f"'{text}' is not a time zone. Give a name such as Europe/Berlin, or a constant offset "
        f"such as UTC+1. {close if close.startswith('Did') else ''}".rstrip()
    )


def fixed_zone(hours: float) -> Zone:
    """The zone that is always `hours` ahead of UTC."""
    return dt.timezone(dt.timedelta(hours=hours)) if hours else "UTC"


def offset_name(zone: Zone) -> str:
    """A constant offset as a user writes it: UTC+1."""
    return re.sub(r"(?<=[+-])0|:00$", "", str(zone))


def zone_in_title(title: str) -> Zone | None:
    """The zone that a header such as 'MTU (CET/CEST)' or 'HourUTC' states."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", title).upper()
    if match := re.search(r"\b(?:UTC|GMT) ?[+-]\d\d?(?::?\d\d)?", words):
        return parse_zone(match[0])
    if match := re.search(r"\b(?:Europe|America|Asia|Africa|Australia|Pacific)/[A-Za-z_]+", title):
        return parse_zone(match[0])
    found = [word for word in re.findall(r"[A-Z]+", words) if word in ABBREVIATIONS]
    if found:
        return ABBREVIATIONS[found[0]]
    return "UTC" if re.search(r"\b(UTC|GMT)\b", words) else None


def keeps_summer_time(zone: Zone) -> bool:
    """Whether a zone is that of a place, rather than a constant offset."""
    return isinstance(zone, str) and zone != "UTC"


def winter_time(zone: Zone) -> Zone:
    """The constant offset that a zone has outside summer time."""
    seasons = nanoseconds(pd.DatetimeIndex(["2024-01-15", "2024-07-15"]))
    return fixed_zone(float(offsets(seasons, zone).min()))


def localise(wall: np.ndarray, zone: Zone, flagged: np.ndarray | None = None) -> np.ndarray:
    """The instants of clock times, given oldest first.

    Of a time that the clock shows twice, the `flagged` rows or else the later ones are winter
    time. A time that it never shows gives `SKIPPED`.
    """
    index = from_nanoseconds(wall, None)
    instants = nanoseconds(index.tz_localize(zone, "NaT", "NaT")).copy()
    if (unclear := np.flatnonzero(instants == SKIPPED)).size:
        repeats = pd.Series(wall[unclear]).groupby(wall[unclear])
        summer = (repeats.cumcount() < repeats.transform("size") / 2).to_numpy()
        if flagged is not None and flagged[unclear].any():
            summer = ~flagged[unclear]
        instants[unclear] = nanoseconds(index[unclear].tz_localize(zone, summer, "NaT"))
    return instants


def doubles_an_hour(wall: np.ndarray, zone: Zone) -> bool:
    """Whether the times repeat an hour that the zone's clock shows twice."""
    ordered = np.sort(wall)
    twice = ordered[1:][ordered[1:] == ordered[:-1]].repeat(2)
    return len(np.unique(localise(twice, zone))) > len(np.unique(twice))


def offsets(instants: np.ndarray, zone: Zone) -> np.ndarray:
    """The hours by which `zone` is ahead of UTC at each instant."""
    return (nanoseconds(from_nanoseconds(instants, zone).tz_localize(None)) - instants) / HOUR


def unevenness(instants: np.ndarray) -> int:
    """How often the distance between neighbouring instants changes."""
    return int(np.count_nonzero(np.diff(np.sort(instants[instants != SKIPPED]), n=2)))


def explains(wall: np.ndarray, zone: Zone, blank: np.ndarray) -> int:
    """Positive if the times skip or double hours as `zone` does, negative if they fail to.

    A `blank` row in the place of the skipped hour counts as left out.
    """
    instants = localise(wall, zone)
    real = ~(blank & (instants == SKIPPED))
    return unevenness(wall[real]) - unevenness(instants) - int((instants[real] == SKIPPED).any())


def fitting(wall: np.ndarray, blank: np.ndarray) -> list[Zone]:
    """The zones whose clock changes the times show best."""
    if not blank.any() and not unevenness(wall):
        return []
    return best_zones(lambda zone: explains(wall, zone, blank))


def best_zones(score: Callable[[Zone], int]) -> list[Zone]:
    """The zones with the highest positive score: in Europe, or else overseas."""
    for group in (_EUROPE, _OVERSEAS):
        scores = [score(zone) for zone in group]
        if max(scores) > 0:
            return [zone for zone, own in zip(group, scores, strict=True) if own == max(scores)]
    return []


def zone_from_offsets(instants: np.ndarray, offset: np.ndarray) -> Zone:
    """A zone that has these offsets from UTC at these instants; UTC if none is known."""
    if not offset.any():
        return "UTC"
    constant = (offset == offset[0]).all()
    for zone in _EUROPE if constant else _EUROPE + _OVERSEAS:
        if np.array_equal(offsets(instants, zone), offset):
            return zone
    return fixed_zone(float(offset[0])) if constant else "UTC"
