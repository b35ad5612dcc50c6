"""Units in headers, and the way from them to MW, EUR/MWh and EUR/MW/h."""

import re
from dataclasses import dataclass
from typing import Literal

Quantity = Literal["price", "power", "capacity_price"]
STANDARD: dict[str, str] = {"price": "EUR/MWh", "power": "MW", "capacity_price": "EUR/MW/h"}

PRICE_WORD = re.compile(r"(?i)price|preis|prix|prijs")

_PREFIXES = {"": 1e-6, "k": 1e-3, "m": 1.0, "g": 1e3, "t": 1e6}
_MONEY = dict.fromkeys(("eur", "euro", "euros", "€"), ("EUR", 1.0))
_MONEY |= dict.fromkeys(("ct", "cent", "cents", "c", "c€", "€ct", "eurocent"), ("EUR", 0.01))
_MONEY |= {"$": ("USD", 1.0), "£": ("GBP", 1.0), "p": ("GBP", 0.01), "rp": ("CHF", 0.01)}
_MONEY |= dict.fromkeys(("øre", "öre", "ore"), ("kroner", 0.01)) | {"kr": ("kroner", 1.0)}
_CURRENCIES = "usd gbp chf dkk nok sek pln czk huf ron bgn uah try rsd aud cad nzd jpy cny inr brl"
_MONEY |= {code: (code.upper(), 1.0) for code in _CURRENCIES.split()}
_ANY_MONEY = "|".join(re.escape(name) for name in sorted(_MONEY, key=len, reverse=True))
_UNIT = re.compile(
    rf"(?<![^\W\d_])(?:(?P<money>{_ANY_MONEY})\.?[/ ]?(?=[kmgt]?w))?"
    r"(?P<prefix>[kmgt]?)w(?P<hours>h)?"
    r"(?:el|th|e)?(?P<per>[/*· ](?:h|hour|block|isp|15 ?min))?(?![^\W\d_])"
)
_OTHER_UNIT = re.compile(r"°C|K|m|m[3³](/s)?|m/s|.+/(t\w*|m.|\w*W.*)")
_BARE_MONEY = re.compile(rf"(?<![^\W\d_])({_ANY_MONEY})$")


@dataclass(frozen=True)
class StatedUnit:
    """A unit as written, and how its values become the standard unit of their quantity."""

    text: str
    quantity: Quantity | None = None
    factor: float = 1.0
    per_interval: bool = False  # an amount per row, to be divided by the row's hours
    currency: str = "EUR"

    @property
    def standard(self) -> str:
        """The unit after conversion."""
        return (
            STANDARD[self.quantity] if self.quantity else "share" if self.text == "%" else self.text
        )


def parse_unit(text: str) -> StatedUnit | None:
    """The first unit of power, energy or price in `text`."""
    if text.strip().lower() in ("%", "percent"):
        return StatedUnit("%", factor=0.01)
    plain = re.sub(r"\s*(?:/|\bper\b|\bpro\b|\bje\b)\s*", "/", text.lower().replace("_", " "))
    plain = re.sub(r"\)/", "/", re.sub(r"/\(", "/", plain))
    for match in _UNIT.finditer(plain):
        prefix, hours, per = match["prefix"], match["hours"], (match["per"] or " ")[1:]
        before, after = plain[: match.start()], plain[match.end() :]
        if before.endswith("/") or after.startswith("/"):
            return None  # such as t/MWh, W/m2 or EUR/kW/a
        if not (prefix or match["money"]) and plain.strip() not in ("w", "wh"):
            continue
        size = _PREFIXES[prefix]
        name = f"{prefix if prefix == 'k' else prefix.upper()}W{hours or ''}"
        hourly = per in ("h", "hour")
        if not match["money"]:
            return StatedUnit(name + "/h" * hourly, "power", size, bool(hours) and not hourly)
        currency, value = _MONEY[match["money"]]
        name = f"{currency if value == 1 else match['money']}/{name}"
        factor = round(value / size, 12)
        if hours:
            return StatedUnit(name, "price", factor, currency=currency)
        return StatedUnit(name + "/h" * hourly, "capacity_price", factor, not hourly, currency)
    return None


def _price_unit(title: str) -> StatedUnit | None:
    """The unit of a price whose money and energy stand apart: 'Price in ct (per kWh)'."""
    words = re.findall(r"[^\W\d_]+|[€$£]", title)
    money = [word for word in words if word in _MONEY and (len(word) > 1 or not word.isalpha())]
    energy = [word for word in words if re.fullmatch("[kmg]wh", word)]
    if not energy and not (money and _MONEY[money[0]][1] < 1):
        return None
    return parse_unit(f"{(money or ['eur'])[0]}/{(energy or ['kwh'])[0]}")


def unit_in_title(title: str) -> StatedUnit | None:
    """The unit that a header states: 'Load [MW]', 'price_eur_per_mwh' or 'SpotPriceDKK'."""
    brackets = [a or b for a, b in re.findall(r"\[([^\]]+)\]|\(([^()]+)\)", title)]
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z]{2})", " ", title)
    spaced = re.sub(r"(?<=[A-Z€t])[Pp]er ?(?=[kKMG]W)", "/", spaced)
    unit = next(filter(None, map(parse_unit, [*brackets, spaced])), None)
    if PRICE_WORD.search(title) and (unit is None or unit.quantity == "power"):
        unit = _price_unit(spaced.lower()) or unit
    if unit:
        return unit
    money = _BARE_MONEY.search(spaced.lower().strip(" )]"))
    if money and (len(money[1]) == 3 or money[1] in "$£") and _MONEY[money[1]][0] != "EUR":
        currency = _MONEY[money[1]][0]
        return StatedUnit(f"{currency}/MWh", "price", currency=currency)
    other = [text for text in brackets if _OTHER_UNIT.fullmatch(text)]
    return StatedUnit(other[0]) if other else None
