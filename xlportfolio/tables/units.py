"""Units in headers and currency signs in cells. Nothing is converted, so they have to agree."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import combinations

from xlportfolio.tables.names import word_key

_SIGNS = {"EUR": "€", "USD": "$", "GBP": "£", "JPY": "¥", "CNY": "¥", "INR": "₹", "PLN": "zł"}
_SIGNS |= dict.fromkeys(("CAD", "AUD", "NZD", "SGD", "HKD", "MXN"), "$")
_SIGNS |= dict.fromkeys(("SEK", "NOK", "DKK"), "kr") | {"BRL": "R$", "CZK": "Kč", "HUF": "Ft"}
_SIGNS |= {"CHF": "CHF", "ZAR": "ZAR"}
_ALL_SIGNS = "".join(c for c in map(chr, range(0x20C1)) if unicodedata.category(c) == "Sc") + "￥"
CURRENCY = re.compile(
    rf"(?:US|R)\$|(?:{'|'.join(_SIGNS)})(?: ?[{_ALL_SIGNS}])?|[{_ALL_SIGNS}]|zł|Kč|Ft\b|kr\b\.?"
)
_SCALES = {
    3: "k|t|tsd|thousands?|1?000s?",
    6: "m|mm|mn|mio|mln|millions?",
    9: "b|bn|mrd|billions?",
    -2: "c|ct|cents?",
}
_MEASURES = {
    "weight": {"g": "g", "kg": "kg", "t": "t", "tonne": "t", "kt": "kt", "lb": "lb"},
    "distance": {"km": "km", "mi": "mi", "mile": "mi"},
}


def currency(text: str) -> str | None:
    """The currency that a text names: its code, or else its sign."""
    match = CURRENCY.search(text)
    if not match:
        return None
    return match[0][:3] if match[0][:3] in _SIGNS else match[0].replace("US$", "USD").rstrip(".")


def same_currency(one: str, other: str) -> bool:
    """Whether they are equal, or are a code and its sign, such as `EUR` and `€`."""
    return one == other or _SIGNS.get(one) == other or _SIGNS.get(other) == one


def _money(unit: str) -> tuple[str, int] | None:
    """`k€/year` gives `€` and 3."""
    amount = re.split(r"/| per ", re.sub(r"(?i)euros?\b|eur\b", "EUR", unit))[0]
    if not (named := currency(amount)):
        return None
    words = re.sub("[,.'’]", "", CURRENCY.sub(" ", amount)).casefold().split()
    scales = (n for n, form in _SCALES.items() if any(re.fullmatch(form, w) for w in words))
    return named, next(scales, 0)


def at_odds(one: str, other: str) -> bool:
    """Whether two units are of one kind, but differ: `€` and `k€`, `€` and `$`, `t` and `kg`."""
    if (a := _money(one)) and (b := _money(other)):
        return a[1] != b[1] or not same_currency(a[0], b[0])
    bare = [re.split(r"/| per ", u)[0].strip().casefold().removesuffix("s") for u in (one, other)]
    return any(
        all(unit in kind for unit in bare) and kind[bare[0]] != kind[bare[1]]
        for kind in _MEASURES.values()
    )


def is_only_money(text: str) -> bool:
    """`k€` or `(EUR million)`, but not `Plan in €`."""
    words = re.sub(r"[,.'’()\[\]]|\bin\b", "", CURRENCY.sub(" ", text)).casefold().split()
    scales = "|".join(_SCALES.values())
    return bool(currency(text)) and all(re.fullmatch(scales, word) for word in words)


def money_unit(header: str) -> str:
    """The unit that ends `Capex k€`, `Cost in EUR million` or `Spend, $m`, if there is one."""
    words = header.split()
    suffixes = (" ".join(words[i:]) for i in range(len(words)))
    found = next((suffix for suffix in suffixes if is_only_money(suffix)), "")
    return found.removeprefix("in ").strip("()[]")


def per_period(unit: str) -> tuple[str, bool]:
    """`t/yr` or `t a year` gives `t`, and that it was by the year."""
    bare = re.sub(r"(?i)(\s*/\s*|\s*\b(per|a|each) )(a|y|yr|year|annum)\b\.?|\s*\bp\.a\.", "", unit)
    return bare.strip(), bare != unit


def is_scaled(unit: str) -> bool:
    """Whether a unit is a currency with a scale, such as `k€` or `USD million`."""
    money = _money(unit)
    return bool(money and money[1])


def mixed(texts: Iterable[str]) -> list[str]:
    """The currencies that these texts name, if they are not all one."""
    signs = sorted({sign for text in texts if (sign := currency(text))})
    return [] if all(same_currency(*pair) for pair in combinations(signs, 2)) else signs


def same_unit(one: str, other: str) -> bool:
    """Money is compared by currency and scale, and any other unit by its spelling."""
    if _money(one) and _money(other):
        return not at_odds(one, other)
    return word_key(one) == word_key(other)


def is_percent(unit: str) -> bool:
    """Whether a header's unit is `%` or a spelling of it."""
    return word_key(unit) in ("%", "in%", "percent", "pct")
