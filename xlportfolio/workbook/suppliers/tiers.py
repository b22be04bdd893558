"""A price tier as buyers write it: 500, 1000+, from 500, 500-999 or up to 499."""

import re
from dataclasses import dataclass

from xlportfolio.tables.cells import Value
from xlportfolio.tables.kinds import Notation, Number

_UNITS = r"[1-9][0-9]{0,2}(?:[,. '][0-9]{3})+|[0-9]+"
_TIER = re.compile(
    rf"(?i)(?P<sign>[<>]=?|[≤≥]|from|over|under|up to)? ?(?P<first>{_UNITS})"
    rf"(?: ?(?:-|–|to) ?(?P<last>{_UNITS})| ?(?P<plus>\+))?"
)


def tier_ends(value: Value) -> tuple[int, int | None] | None:
    """The least and the most units of a tier that is written in words. None for any other cell."""
    found = _TIER.fullmatch(value.strip()) if isinstance(value, str) else None
    if not found or sum(map(bool, found.group("sign", "last", "plus"))) != 1:
        return None
    first, last = (int(re.sub("[^0-9]", "", found[k] or "0")) for k in ("first", "last"))
    match (found["sign"] or "").casefold():
        case "<" | "under":
            return 0, first - 1
        case "<=" | "≤" | "up to":
            return 0, first
        case ">" | "over":
            return first + 1, None
    return None if found["last"] and last < first else (first, last if found["last"] else None)


@dataclass(frozen=True)
class Tier(Number):
    """It parses to the tier's least units."""

    def _number(self, value: Value, notation: Notation) -> float:
        ends = tier_ends(value)
        return float(ends[0]) if ends else super()._number(value, notation)
