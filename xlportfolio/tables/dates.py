"""Names that are dates, months or years: `2027-01-31`, `31/01/2027`, `Jan 2027`, `2027`."""

import calendar
import datetime
import re
from collections.abc import Sequence
from functools import lru_cache

Moment = tuple[int, ...]
"""A year, a year and month, or a year, month and day."""

_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july", "august", "september"),
    *("october", "november", "december"),
)
_DAY, _NAME = r"(?P<d>\d\d?)(?:st|nd|rd|th)?", r"(?P<m>[a-z]{3,9})"
_MONTH, _YEAR, _SHORT_YEAR = r"(?P<m>\d\d?)", r"(?P<y>\d{4})", r"(?P<y>\d{4}|\d\d)"
_FORMS = [
    (order, re.compile(r"[-/., ]+".join(parts), re.ASCII))
    for order, *parts in (
        ("", _YEAR),
        ("", _YEAR, _MONTH),
        ("", _YEAR, _MONTH, _DAY),
        ("", _YEAR, _NAME),
        ("", _MONTH, _YEAR),
        ("", _NAME, _SHORT_YEAR),
        ("", _DAY, _NAME, _SHORT_YEAR),
        ("", _NAME, _DAY, _YEAR),
        ("day first", _DAY, _MONTH, _SHORT_YEAR),
        ("month first", _MONTH, _DAY, _SHORT_YEAR),
    )
]
_MIDNIGHT = re.compile(r"[ t](?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? am)$")
_DECIMAL = re.compile(r"[0-9]+[.,][0-9]+")
_EPOCH = datetime.date(1899, 12, 30)


@lru_cache(maxsize=4096)
def _readings(name: str) -> dict[str, Moment]:
    """The dates that a name may be, keyed by the order of day and month assumed ("" if none)."""
    text, found = _MIDNIGHT.sub("", name.casefold()), {}
    if _DECIMAL.fullmatch(text):  # 2027.1 is as likely a quarter, or October with its 0 dropped
        return {}
    for order, form in _FORMS:
        if (match := form.fullmatch(text)) and (moment := _moment(**match.groupdict())):
            found[order] = moment
    return found


def _moment(y: str, m: str = "", d: str = "") -> Moment | None:
    if m.isalpha():
        m = next((str(n) for n, name in enumerate(_MONTHS, 1) if name.startswith(m)), "0")
    year = 2000 + int(y) if len(y) == 2 else int(y)
    try:
        datetime.date(year, int(m or 1), int(d or 1))
    except ValueError:
        return None
    return (year, *(int(part) for part in (m, d) if part)) if 1900 <= year < 2200 else None


def moments(name: str) -> set[Moment]:
    """Each date, month or year that a name may mean, also as a serial number such as 46388."""
    if re.fullmatch("[3-7][0-9]{4}", name):
        return {(_EPOCH + datetime.timedelta(int(name))).timetuple()[:3]}
    return set(_readings(name).values())


def same_time(name: str, among: Sequence[str]) -> list[int]:
    """The positions in `among` of the names that `name` may be another spelling of.

    A day also stands for the month or year that it begins or ends, unless that holds others too.
    """
    wanted = moments(name)
    if not wanted:
        return []
    pairs = [(i, a, b) for i, other in enumerate(among) for b in moments(other) for a in wanted]
    if same := {i for i, a, b in pairs if a == b}:
        return sorted(same)
    within = {i for i, a, b in pairs if a[: len(b)] == b[: len(a)]}
    if len(within) == 1 and not any(_bounds(*sorted((a, b), key=len)) for _, a, b in pairs):
        return []
    return sorted(within)


def _bounds(span: Moment, day: Moment) -> bool:
    year, first, last = span[0], (*span, 1)[1], (*span, 12)[1]
    return day in ((year, first, 1), (year, last, calendar.monthrange(year, last)[1]))


def in_time_order(names: Sequence[str]) -> list[str] | None:
    """The names sorted by time. None unless all are days, months or years in one sure order."""
    orders = set()
    for order in ("day first", "month first"):
        times = [_readings(name).get(order) or _readings(name).get("") or () for name in names]
        if all(times) and len(set(map(len, times))) == 1:
            orders.add(tuple(name for _, name in sorted(zip(times, names, strict=True))))
    return list(orders.pop()) if len(orders) == 1 else None


def days(name: str) -> dict[str, datetime.date]:
    """The days that a name may be, keyed by the order of day and month assumed ("" if none)."""
    if re.fullmatch(r"[3-7][0-9]{4}(\.[0-9]+)?", name):
        return {"": _EPOCH + datetime.timedelta(int(float(name)))}
    readings = _readings(re.sub(r"[ T][0-9]{1,2}:[0-9:.]+( ?[AaPp][Mm])?$", "", name))
    return {order: datetime.date(*day) for order, day in readings.items() if len(day) == 3}


def serial(day: datetime.date) -> int:
    """The number that Excel keeps for a day."""
    return (day - _EPOCH).days
