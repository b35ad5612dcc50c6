"""What headers say about time, in the languages of Europe's publishers. Words have no accents."""

import re

from oemof_caes.io.tables.header import words_of
from oemof_caes.io.time.zones import CENTRAL_EUROPE


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


HOURS = _set(
    "hour hours hr he h hourending hourbeginning hourofday deliveryhour stunde stunden std "
    "lieferstunde heure heures hora horas ora ore uur godzina godz hodina timme tunti tund stunda "
    "valanda sat ura час ωρα"
)
HALF_HOURS = _set("settlementperiod sp hh halfhour")
QUARTER_HOURS = _set(
    "quarter quarterhour qh viertelstunde kwadrans kwartier kvart kvarter cuarto quarto quart ptu "
    "pte isp ctvrthodina negyedora"
)
PERIODS = _set(
    "period periods deliveryperiod periode periodo perioda okres interval intervall intervalo mtu "
    "slot time zeit"
)
QUALIFIERS = _set(
    "delivery settlement trading market liefer ending end beginning start of the day number nr no "
    "id index cet cest utc local handlowa"
)
MINUTES = ("minute", "min", "minuto", "minuta", "minuut", "minut")
CALENDAR = (
    ("year", "jahr", "año", "anno", "année", "jaar", "rok", "år"),
    ("month", "monat", "mes", "mese", "mois", "maand", "miesiąc", "měsíc", "måned", "månad"),
    ("day", "tag", "día", "giorno", "jour", "dag", "dzień", "den"),
)

_ENDS = _set(
    "bis end ende ending ends to until stop he endtime enddate hourending intervalend periodend "
    "endzeit enddatum endzeitpunkt fin fine fim hasta eind einde eindtijd slut slutt sluttid "
    "koniec konec loppu"
)
_ENDS_IF_LAST = _set("do tot til till")  # elsewhere in a title they mean other things

# Only languages whose markets and clocks agree. Finnish or Greek prices come in CET as well.
_ZONES = {
    "Europe/Warsaw": r"godzina|doba|czas|kwadrans",
    "Europe/Madrid": r"fecha|precio",
    "Europe/Rome": r"prezzo|pun|giorno",
    "Europe/Paris": r"heures?|horodat\w*|prix",
    "Europe/Amsterdam": r"uur|\w*tijd|prijs",
    "Europe/Prague": r"hodina",
    "Europe/Stockholm": r"timme",
    "Europe/Copenhagen": r"dato|\w*pris",
    CENTRAL_EUROPE: r"\w*(datum|zeit|stunde|preis)\w*",
}


def marks_end(title: str) -> bool:
    """Whether a column's name says that it holds the ends of intervals."""
    words = words_of(title)
    named = words_of(re.sub(r"[\[(].*", "", title))
    return bool(_ENDS.intersection(words) or _ENDS_IF_LAST.intersection(named[-1:]))


def zone_of_language(titles: str) -> str | None:
    """The zone of those who write such headers."""
    words = words_of(titles)
    return next(
        (z for z, known in _ZONES.items() if any(re.fullmatch(known, w) for w in words)), None
    )
