"""The kinds of value that a column or a setting can hold."""

import datetime
import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from xlportfolio.tables.cells import Unreadable, Value
from xlportfolio.tables.dates import days
from xlportfolio.tables.names import nearest, tidy, word_key
from xlportfolio.tables.numbers import AmbiguousNumberError, parse_number
from xlportfolio.wording import listing, number, percent

T = TypeVar("T")

LARGEST = 1e15
"""Past this, a spreadsheet's 15 digits no longer hold a whole number."""

_DASHES = ("-", "–", "—", "−", "--")
_YES = {"yes", "y", "true", "t", "1", "1.0", "on", "x", "✓", "✔", "☑", "✅"}
_YES |= {"ja", "oui", "si", "sí", "sì", "sim", "wahr", "waar", "vrai", "verdadero", "vero"}
_NO = {"no", "n", "false", "f", "0", "0.0", "off", "☐"}
_NO |= {"nein", "nee", "nej", "non", "não", "falsch", "onwaar", "faux", "falso"}
_AS_A_DATE = re.compile(r"\d\d?[-. ]+[^\W\d]{3,}\.?|[^\W\d]{3,}[-. ]+\d\d?|\d+([-/.])\d\d?\1\d+")


class BadValueError(ValueError):
    """A cell does not hold its kind of value. Errors of one `kind` have one remedy."""

    def __init__(self, message: str, kind: str) -> None:
        super().__init__(message)
        self.kind = kind


@dataclass(frozen=True)
class Notation:
    """How the numbers around a cell are written."""

    mark: Callable[[], str | None] = lambda: None
    decimal_point: bool = True
    in_percent: Callable[[], bool] = lambda: False
    """Whether a share of 40 means 40%."""


def as_text(value: Value) -> str:
    """A cell as a name: the ID 12 is `12`, and a date is `2027-01-31`."""
    match value:
        case None:
            return ""
        case bool():
            return str(value).upper()
        case float() | int():
            return f"{value:.15g}"
        case datetime.datetime() if value.time() == datetime.time():
            return value.date().isoformat()
        case Unreadable():
            return value.found
    return tidy(str(value))


def is_dash(value: Value) -> bool:
    """Whether a cell holds only a dash, which people type for "none"."""
    return isinstance(value, str) and value.strip() in _DASHES


def _shown(value: Value) -> str:
    text = as_text(value)
    if isinstance(value, str):
        return f'"{text[:60]}…"' if len(text) > 60 else f'"{text}"'
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return f"the date or time {text}"
    return text


class Kind(ABC, Generic[T]):
    """The type of a column or a setting: how a cell is parsed, and how a value is shown."""

    @property
    @abstractmethod
    def wanted(self) -> str:
        """What to type, for messages, hints and the reference."""

    @abstractmethod
    def _parse(self, value: Value, notation: Notation) -> T: ...

    def parse(self, value: Value, notation: Notation) -> T:
        """The value of a cell that is not blank. Raises BadValueError, saying what is wanted."""
        if isinstance(value, Unreadable):
            raise self._refusal(value, value.advice)
        return self._parse(value, notation)

    def show(self, value: T) -> str:
        """A parsed value as text for the user."""
        return str(value)

    def _refusal(self, value: Value, advice: str = "") -> BadValueError:
        message = f"Found {_shown(value)}, but it needs {self.wanted}. {advice}".strip()
        return BadValueError(message, f"{type(value).__name__} for {self.wanted}")


@dataclass(frozen=True)
class Text(Kind[str]):
    """Any cell, read as text. `what` describes it in messages."""

    what: str = "a name"

    @property
    def wanted(self) -> str:
        return self.what

    def _parse(self, value: Value, notation: Notation) -> str:
        return as_text(value)


@dataclass(frozen=True)
class Number(Kind[float]):
    """A number from `least` to `most`, which may be typed as text such as `€1,200` or `5%`."""

    least: float = -LARGEST
    most: float = LARGEST
    above: bool = False
    """`least` itself is not allowed."""
    whole: bool = False
    share: bool = False
    """Usually thought of as a percentage, so 5 is probably a typo for 5%."""
    advice: str = ""
    """Added to the message for a number that is out of range."""

    @property
    def wanted(self) -> str:
        noun = "a whole number" if self.whole else "a number"
        if self.most < LARGEST:
            return f"{noun} from {number(self.least)} to {number(self.most)}"
        if self.least > -LARGEST:
            low = number(self.least)
            return f"{noun} above {low}" if self.above else f"{noun}, {low} or more"
        return noun

    def show(self, value: float) -> str:
        return percent(value) if self.share else number(value)

    def _parse(self, value: Value, notation: Notation) -> float:
        found = self._number(value, notation)
        if self.share and "%" not in str(value) and notation.in_percent():
            found = float(f"{found / 100:.15g}")
        if not abs(found) <= LARGEST:
            raise self._refusal(value, "That is too large to compute with; use a larger unit.")
        if self.share and self.most < found <= 100:
            raise self._refusal(value, f"Did you mean {number(found)}%? {self.advice}")
        if not self.least <= found <= self.most or (self.above and found == self.least):
            raise self._refusal(value, self.advice)
        if self.whole and not found.is_integer():
            raise self._refusal(value)
        return found

    def _number(self, value: Value, notation: Notation) -> float:
        if isinstance(value, int | float) and not isinstance(value, bool):
            return float(value)
        if not isinstance(value, str):
            raise self._refusal(value)
        try:
            found = parse_number(value, notation.mark(), notation.decimal_point)
        except AmbiguousNumberError as doubt:
            low, high = (f"{reading:.15g}" for reading in doubt.readings)
            raise BadValueError(
                f"The text {_shown(value)} could mean {low} or {high}. Enter it as a number, "
                "or without a thousands separator.",
                "ambiguous number",
            ) from None
        if found is None:
            raise self._refusal(value)
        return found


@dataclass(frozen=True)
class Ratio(Number):
    """A number above 0 that may be typed as a fraction."""

    least: float = 0
    above: bool = True

    @property
    def wanted(self) -> str:
        return "a ratio above 0, such as 3 or 1/3"

    def _number(self, value: Value, notation: Notation) -> float:
        # In a CSV file the date is text, and with its format cleared it is a day's number.
        serial = re.fullmatch("[3-7][0-9]{4}", text := as_text(value))
        if isinstance(value, datetime.date) or serial or _AS_A_DATE.fullmatch(text):
            advice = "Excel turns 1/3 into a date; type =1/3 instead. The scale is 1/9 to 9."
            raise self._refusal(value, advice)
        if isinstance(value, str) and value.count("/") == 1:
            top, bottom = (
                parse_number(part, ".", True) for part in value.strip().lstrip("=").split("/")
            )
            if top is None or not bottom:
                raise self._refusal(value)
            found = top / bottom
        else:
            found = super()._number(value, notation)
        if found > 0 and abs(math.log10(found)) > 4:
            raise self._refusal(value, "The usual scale runs from 1/9 to 9.")
        return found


@dataclass(frozen=True)
class Day(Kind[dict[str, datetime.date]]):
    """A date. It parses to its readings, as `dates.days` gives them."""

    @property
    def wanted(self) -> str:
        return "a date, such as 2027-01-31"

    def _parse(self, value: Value, notation: Notation) -> dict[str, datetime.date]:
        if found := days(as_text(value)):
            return found
        raise self._refusal(value)


class Choice(Kind[T]):
    """One of a few words, which a template offers as a drop-down."""

    words: tuple[str, ...]

    @property
    def wanted(self) -> str:
        return listing(self.words, "or", most=12)


@dataclass(frozen=True)
class Keyword(Choice[str]):
    """One of `words`, in any case and spacing. It parses to the word as it is declared."""

    words: tuple[str, ...]
    synonyms: tuple[tuple[str, str], ...] = ()
    """Other words, each with the one that it stands for."""

    def _parse(self, value: Value, notation: Notation) -> str:
        text = as_text(value)
        key = word_key(text)
        for typed, word in (*zip(self.words, self.words, strict=True), *self.synonyms):
            if word_key(typed) == key:
                return word
        guess = nearest(text, self.words)
        raise self._refusal(value, f"Did you mean {guess}?" if guess else "")


@dataclass(frozen=True)
class YesNo(Choice[bool]):
    """A switch: yes or no in several languages, 1 or 0, or a tick. A dash is no."""

    words: tuple[str, ...] = ("yes", "no")

    def show(self, value: bool) -> str:
        return "yes" if value else "no"

    def _parse(self, value: Value, notation: Notation) -> bool:
        word = word_key(as_text(value)).rstrip("\ufe0f")
        if word in _YES:
            return True
        if word in _NO or is_dash(value):
            return False
        raise self._refusal(value)
