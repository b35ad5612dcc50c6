"""Units in headers, and the way from them to MW, EUR/MWh and EUR/MW/h."""

import re
from dataclasses import dataclass, replace
from typing import Literal

from oemof_caes.io.money import ANY_MONEY, MONEY, money_in, names_price

Quantity = Literal["price", "power", "capacity_price"]
STANDARD: dict[str, str] = {"price": "EUR/MWh", "power": "MW", "capacity_price": "EUR/MW/h"}

_PREFIXES = {"": 1e-6, "k": 1e-3, "m": 1.0, "g": 1e3, "t": 1e6}
_UNIT = re.compile(
    rf"(?<![^\W\d_])(?:(?P<money>{ANY_MONEY})\.?[/ ]?(?=[kmgt]?w))?"
    r"(?P<prefix>[kmgt]?)w(?:(?P<hours>h)(?:rs?|our)?)?"
    r"(?:el|th|e)?(?P<per>[/*· ](?:h|hour|block|isp|15 ?min))?(?![^\W\d_])"
)
_SPELLED_OUT = re.compile(r"(kilo|mega|giga)watts?([ -]?(?:hours?|stunden?))?")
_OTHER_UNIT = re.compile(r"°C|K|m|m[3³](/s)?|m/s|.+/(t\w*|m.|\w*W.*)")
_PRICE_ITSELF = re.compile(r"(?i)pri[cxjs]|preis|pre[czç]|cena")
_UNKNOWN_MONEY = re.compile(r"([^\W\d_]{1,8}|[^\w\s)\]])\.? ?/ ?[kMG]Wh")


@dataclass(frozen=True)
class StatedUnit:
    """A unit as written, and how its values become the standard unit of their quantity."""

    text: str
    quantity: Quantity | None = None
    factor: float = 1.0
    per_interval: bool = False  # an amount per row, to be divided by the row's hours
    currency: str = "EUR"
    lacks: Literal["currency", "energy"] | None = None  # the half of a price's unit that is assumed

    @property
    def money(self) -> str:
        """What a price is counted in, in lower case: 'nok' or 'ct'."""
        return self.text.partition("/")[0].lower()

    @property
    def converts(self) -> bool:
        """Whether the numbers change on the way to the standard unit."""
        return self.factor != 1 or self.per_interval or self.currency != "EUR"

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
    plain = re.sub(
        r"\s*(?:/|\bper\b|\bpro\b|\bje\b|\bpr\b\.?|\bpor\b|\bpar\b)\s*",
        "/",
        text.lower().replace("_", " "),
    )
    plain = _SPELLED_OUT.sub(lambda match: f"{match[1][0]}w{'h' * bool(match[2])}", plain)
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
        currency, value = MONEY[match["money"]]
        name = f"{currency if value == 1 else match['money']}/{name}"
        factor = round(value / size, 12)
        if hours:
            return StatedUnit(name, "price", factor, currency=currency)
        return StatedUnit(name + "/h" * hourly, "capacity_price", factor, not hourly, currency)
    return None


def per_energy(energy: str) -> StatedUnit:
    """A price per `energy`, such as kWh, in a currency that is yet to be found."""
    return replace(parse_unit(f"eur/{energy}") or StatedUnit(energy), lacks="currency")


def money_unit(money: str, like: StatedUnit | None) -> StatedUnit:
    """A price in `money` (a key of `MONEY`): per what `like` is, or else by the usual amount."""
    currency, value = MONEY[money]
    if like is None or like.lacks == "energy":
        unit = parse_unit(f"{money}/{'MWh' if value == 1 else 'kWh'}")
        return replace(unit or StatedUnit(money), lacks="energy" if value == 1 else None)
    if like.lacks != "currency" and MONEY.get(like.money, ("", 1))[1] != 1:
        return replace(like, currency=currency)  # öre stay öre
    return parse_unit(f"{money}/{like.text.partition('/')[2]}") or like


def _price_unit(title: str) -> StatedUnit | None:
    """The unit of a price whose money and energy stand apart: 'Price in ct (per kWh)'."""
    money = money_in(title)
    energy = re.search(r"(?i)(?<![^\W\d_])[kmg]wh", title)
    if not energy:
        return money_unit(money[0], None) if money else None
    unit, unknown = per_energy(energy[0]), _UNKNOWN_MONEY.search(title)
    if money:
        return money_unit(money[0], unit)
    if unknown and not names_price(unknown[1]) and unknown[1].lower() != "currency":
        return replace(unit, text=f"{unknown[1]}/{energy[0]}", currency=unknown[1], lacks=None)
    return unit


def unit_in_title(title: str) -> StatedUnit | None:
    """The unit that a header states: 'Load [MW]', 'price_eur_per_mwh' or 'SpotPriceDKK'."""
    brackets = [a or b for a, b in re.findall(r"\[([^\]]+)\]|\(([^()]+)\)", title)]
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z]{2})", " ", title)
    spaced = re.sub(r"(?<=[A-Z€t])[Pp]er ?(?=[kKMG]W)", "/", spaced)
    unit = next(filter(None, map(parse_unit, [*brackets, spaced])), None)
    other = [StatedUnit(text) for text in brackets if _OTHER_UNIT.fullmatch(text)]
    per_something_else = re.search(r"(?i)/ ?(?![kmg]wh)(t|m|kg|kw)|_per_(t|m3|kg)", title)
    # 'Spot [MW]' is an amount; 'price_mwh' and 'Spot [ct] per kWh' are prices.
    apart = unit and unit.quantity == "power" and (money_in(spaced) or _PRICE_ITSELF.search(title))
    if names_price(title) and not per_something_else and (apart or not unit):
        unit = _price_unit(spaced) or unit
    if unit or per_something_else:
        return unit or next(iter(other), None)
    foreign = [money for money in money_in(spaced) if MONEY[money][0] != "EUR"]
    return money_unit(foreign[0], None) if foreign else next(iter(other), None)
