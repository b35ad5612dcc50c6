"""From times on a clock to instants: time zones, and the hours that a clock skips or doubles."""

import datetime as dt
import re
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
    *("Australia/Sydney", "Pacific/Auckland"),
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


def localise(wall: np.ndarray, zone: Zone) -> np.ndarray:
    """The instants of clock times, given oldest first.

    Of a time that the clock shows twice, the earlier rows are summer time. A time that it never
    shows gives `SKIPPED`.
    """
    index = from_nanoseconds(wall, None)
    instants = nanoseconds(index.tz_localize(zone, "NaT", "NaT")).copy()
    if (unclear := np.flatnonzero(instants == SKIPPED)).size:
        repeats = pd.Series(wall[unclear]).groupby(wall[unclear])
        summer = (repeats.cumcount() < repeats.transform("size") / 2).to_numpy()
        instants[unclear] = nanoseconds(index[unclear].tz_localize(zone, summer, "NaT"))
    return instants


def offsets(instants: np.ndarray, zone: Zone) -> np.ndarray:
    """The hours by which `zone` is ahead of UTC at each instant."""
    return (nanoseconds(from_nanoseconds(instants, zone).tz_localize(None)) - instants) / HOUR


def unevenness(instants: np.ndarray) -> int:
    """How often the distance between neighbouring instants changes."""
    return int(np.count_nonzero(np.diff(np.sort(instants[instants != SKIPPED]), n=2)))


def explains(wall: np.ndarray, zone: Zone) -> int:
    """Positive if the times skip or double hours as `zone` does, negative if they fail to."""
    instants = localise(wall, zone)
    return unevenness(wall) - unevenness(instants) - int((instants == SKIPPED).any())


def zone_from_changes(wall: np.ndarray) -> Zone | None:
    """The European zone whose clock changes the times show, if any."""
    if not unevenness(wall):
        return None
    best = max(_EUROPE, key=lambda zone: explains(wall, zone))
    return best if explains(wall, best) > 0 else None


def zone_from_offsets(instants: np.ndarray, offset: np.ndarray) -> Zone:
    """A zone that has these offsets from UTC at these instants; UTC if none is known."""
    if not offset.any():
        return "UTC"
    constant = (offset == offset[0]).all()
    for zone in _EUROPE if constant else _EUROPE + _OVERSEAS:
        if np.array_equal(offsets(instants, zone), offset):
            return zone
    return fixed_zone(float(offset[0])) if constant else "UTC"
