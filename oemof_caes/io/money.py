"""Currencies as files name them."""

import re

from oemof_caes.io.tables.header import words_of

_CODES = (
    "EUR GBP CHF DKK NOK SEK ISK PLN CZK HUF RON BGN HRK RSD MKD BAM MDL UAH RUB TRY GEL "
    "USD CAD AUD NZD SGD JPY CNY KRW INR BRL MXN CLP ZAR"
)
# Name -> currency, and its share of the currency's unit.
MONEY = {code.lower(): (code, 1.0) for code in _CODES.split()}
for _currency, _value, _names in (
    ("EUR", 1.0, "euro euros €"),
    ("EUR", 0.01, "ct cts cent cents c c€ €c €ct eurocent snt senti"),
    ("GBP", 1.0, "£ pounds"),
    ("GBP", 0.01, "p pence"),
    ("USD", 1.0, "$ us$"),
    ("AUD", 1.0, "a$ au$"),
    ("NZD", 1.0, "nz$"),
    ("CAD", 1.0, "c$ ca$"),
    ("CHF", 1.0, "fr sfr"),
    ("CHF", 0.01, "rp"),
    ("kroner", 1.0, "kr kroner kronor"),
    ("kroner", 0.01, "øre öre ore"),
    ("PLN", 1.0, "zł zl"),
    ("PLN", 0.01, "gr"),
    ("CZK", 1.0, "kč kc"),
    ("HUF", 1.0, "ft"),
    ("RON", 1.0, "lei"),
    ("BGN", 1.0, "лв"),
    ("TRY", 1.0, "tl ₺"),
):
    MONEY |= dict.fromkeys(_names.split(), (_currency, _value))

ANY_MONEY = "|".join(map(re.escape, sorted(MONEY, key=len, reverse=True)))
# Away from '/MWh' these are areas, words or other units: FR, GR, ft, try.
_ONLY_IN_A_UNIT = {"c", "p", "fr", "gr", "ft", "tl", "kc", "ore", "lei", "rp", "pounds", "kr"}
_ONLY_IN_CAPITALS = {"try", "ron", "cad", "gel", "bam", "rub", "rsd", "mdl", "clp"}

_PRICE = re.compile(
    r"price|preis|prix|prijs|precio|prezz|preco|pris|hinta|\b(cena|ceny|pret|hind|kaina|цена)\b"
    r"|day ?ahead|epex|n2ex|\b(spot|elspot|rrp|lmp|spp|rce|pun|mcp|smp|ssp|sbp|mip)\b"
)
_AMOUNT = re.compile(
    r"volum|wolumen|menge|quantit|demand|\bload|\blast\b|consum|verbrauch|generation|erzeugung"
    r"|produ[ck]tion|exchange rate"
)


def names_price(title: str) -> bool:
    """Whether a column's name speaks of a price."""
    text = " ".join(words_of(title))
    return bool(_PRICE.search(text)) and ("price" in text or not _AMOUNT.search(text))


def names_amount(title: str) -> bool:
    """Whether a column's name speaks of power or energy, rather than of its price."""
    return bool(_AMOUNT.search(" ".join(words_of(title)))) and not names_price(title)


def money_in(text: str) -> list[str]:
    """The names of money in a text such as 'SpotPriceDKK' or 'Prices in £', as keys of `MONEY`."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z]{2})", " ", text)
    bracketed = re.findall(r"(?i)[\[(](kr|lei|ft|rp|p|ore)\.?[\])]", text)
    words = [
        word.lower()
        for word in re.findall(r"[A-Z]{0,2}\$|[€£₺]|[^\W\d_]+", spaced)
        if word.lower() not in _ONLY_IN_A_UNIT
        and (word.isupper() or word.lower() not in _ONLY_IN_CAPITALS)
    ]
    return [word for word in [*words, *map(str.lower, bracketed)] if word in MONEY]
