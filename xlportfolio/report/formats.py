"""Number formats and round axes."""

import math
import re
from collections.abc import Iterable

from xlportfolio.wording import figure


def number_format(values: Iterable[float | None]) -> str:
    """A format that shows these numbers with the decimals that they need, within reason."""
    sizes = [abs(value) for value in values if value]
    largest = max(sizes, default=1.0)
    most = 0 if largest >= 1e5 else 2 if largest >= 1 else 4 if largest >= 0.01 else 6
    if largest < 1e-4:
        return "0.00E+00"
    decimals = next(
        (d for d in range(most) if all(abs(round(s, d) - s) < 1e-9 * s for s in sizes)), most
    )
    return "#,##0." + "0" * decimals if decimals else "#,##0"


def round_span(values: list[float]) -> tuple[float, float, float]:
    """Round ends and a round step that hold these values with a little room."""
    low, high = min(values, default=0.0), max(values, default=1.0)
    room = (high - low) * 0.03 or abs(high) * 0.05 or 1.0
    low, high = (max(low - room, 0.0) if low >= 0 else low - room), high + room
    power = 10.0 ** math.floor(math.log10((high - low) / 6))
    step = next(power * m for m in (1, 2, 5, 10) if (high - low) / (power * m) <= 6.001)
    ends = (math.floor(low / step) * step, math.ceil(high / step) * step, step)
    least, most, step = (float(f"{end:.14g}") for end in ends)
    return least, most, step


def result_format(values: Iterable[float | None]) -> str:
    """As `number_format`, without the decimals that would only distract a reader."""
    sizes = [abs(value) for value in values if value]
    return number_format(map(rough, sizes))


def rough(amount: float) -> float:
    """Whole from 100 up, and otherwise to three digits."""
    return math.floor(amount + 0.5) if abs(amount) >= 100 else float(f"{amount:.3g}")


def as_shown(value: str | float | None, number_format: str | None) -> str:
    """A cell's text under one of our own formats, for where there is no spreadsheet to apply it."""
    if value is None or isinstance(value, str):
        return value or ""
    parts = (number_format or "General").split(";")
    place = 1 if value < 0 else 2 if value == 0 else 0
    part, value = (parts[place], abs(value)) if place < len(parts) else (parts[0], value)
    digits = re.search(r"[#0][#,0]*(?:\.(0+))?(%|E\+00)?", re.sub('"[^"]*"', _blanked, part))
    if not digits:
        return figure(value) if part == "General" else part.strip('"')
    kind = {"%": "%", None: "f"}.get(digits[2], "E")
    value *= 1 + 1e-15  # a spreadsheet rounds a half up
    shown = f"{value:{',' * (',' in digits[0])}.{len(digits[1] or '')}{kind}}"
    return (part[: digits.start()] + shown + part[digits.end() :]).replace('"', "")


def _blanked(quoted: re.Match[str]) -> str:
    return " " * len(quoted[0])
