"""Which zone a table's clock is in: as the file states it, as the user set it, or assumed."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io.time import zones
from oemof_caes.io.time.axis import HOUR
from oemof_caes.io.time.dates import Stamps
from oemof_caes.io.time.zones import Zone


@dataclass(frozen=True)
class Clock:
    """The zone of a table's stamps, and how far it can be trusted."""

    zone: Zone
    guessed: bool = False  # nothing in the file or the options says so
    changes: bool = False  # the file itself says or shows that it keeps summer time
    rival: Callable[[], Zone | None] = lambda: None  # a zone that fits better than the one given

    def advice(self) -> str:
        """What to do if the zone is the cause of a gap or a repeat; else nothing."""
        zone = self.rival()
        return (
            f"The stamps change as the clock of {zone} does: set `timezone` to {zone}."
            if zone
            else ""
        )


@dataclass
class ClockSigns:
    """All that tells the zone of a table's clock."""

    name: str
    stamps: Stamps
    title: str  # of the time columns, with notes on the zone
    blank: np.ndarray  # rows that hold no value
    fitting: Callable[[], list[Zone]]  # the zones whose clock changes the rows show
    chosen: Zone | None  # by the user
    usual: Zone | None  # of the publisher
    spoken: Zone | None  # where the header's language is at home
    numbered: bool  # the rows count from midnight, which is hardly that of UTC

    def clock(self) -> Clock:
        """The first of these signs that applies."""
        stamps = self.stamps
        named = [zones.ABBREVIATIONS[name] for name in stamps.names if name in zones.ABBREVIATIONS]
        if not np.isnan(stamps.offset).any():
            # Some files write CET all year round for a clock that does change.
            if named and len(stamps.names) == 1 and self._explains(named[0]) > 0:
                stamps.offset[:] = np.nan
                return Clock(named[0], changes=True)
            instants = stamps.wall - (stamps.offset * HOUR).astype("int64")
            return Clock(zones.zone_from_offsets(instants, stamps.offset))
        if stated := zones.zone_in_title(self.title) or next(iter(named), None):
            return self._stated(stated)
        if zone := self.chosen or self.usual:
            if not self.chosen:
                journal.assume(f"{self.name}: times are read as {zone}.")
            changes = zones.doubles_an_hour(stamps.wall, zone)
            return Clock(zone, changes=changes, rival=partial(self._rival, zone))
        return self._assumed()

    def _explains(self, zone: Zone) -> int:
        return zones.explains(self.stamps.wall, zone, self.blank)

    def _rival(self, given: Zone) -> Zone | None:
        fitting = self.fitting()
        alike = [z for z in fitting if zones.winter_time(z) == zones.winter_time(given)]
        if zones.keeps_summer_time(given):
            return None if alike else next(iter(fitting), None)
        return next(iter(alike or fitting), None)

    def _stated(self, zone: Zone) -> Clock:
        """'CET' alone in a header may mean the local clock, or winter time all year."""
        if not zones.keeps_summer_time(zone):
            return Clock(zone)
        if zone == self.usual or re.search(r"(?i)[CEW]EST|MESZ|BST|[a-z]{3}/[a-z]{3}", self.title):
            return Clock(zone, changes=True)
        winter = zones.winter_time(zone)
        if self.chosen == winter:
            return Clock(winter)
        if zone not in self.fitting() and self._explains(zone) < 0:
            journal.assume(f"{self.name}: the clock never changes, so it is read as {winter}.")
            return Clock(winter)
        return Clock(zone, changes=zones.doubles_an_hour(self.stamps.wall, zone))

    def _assumed(self) -> Clock:
        fitting, spoken = self.fitting(), self.spoken
        if len(fitting) > 1 and not (spoken and zones.CENTRAL_EUROPE in fitting):
            raise InputError(
                f"{self.name} names no time zone, and its clock changes fit each of "
                f"{', '.join(map(str, fitting))}. Set `timezone` to the zone of its times."
            )
        if spoken and (zones.CENTRAL_EUROPE in fitting or not (fitting or self._explains(spoken))):
            zone = spoken
        elif spoken and self.numbered and not fitting:
            zone = zones.winter_time(spoken)
            journal.warn(
                f"{self.name} has 24 hours on the day of a clock change too, and is read as "
                f"{zones.offset_name(zone)}. If it keeps summer time, set `timezone` to {spoken}."
            )
            return Clock(zone, guessed=True)
        else:
            zone = fitting[0] if fitting else "UTC"
        reason = ", whose clock changes they show" if fitting else ""
        journal.assume(
            f"{self.name} names no time zone, so its times are read as {zone}{reason}. "
            "Set `timezone` to change that."
        )
        return Clock(zone, not fitting, zones.doubles_an_hour(self.stamps.wall, zone))
