"""Worksheet formulas that know their values, so that a sheet reads right before it is recalculated.

Only functions that every spreadsheet has are here, and none needs to be entered as an array.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any, TypeAlias

import numpy as np

from xlportfolio.report.sheet import Cell, Sheet
from xlportfolio.tables.cells import column_letters

_RANKS = {"&": 2, "+": 3, "-": 3, "*": 4, "/": 4}
_COMPARISON, _ATOM = 1, 9
_COMPARE = {"=": operator.eq, "<>": operator.ne, "<": operator.lt, ">": operator.gt}
_COMPARE |= {"<=": operator.le, ">=": operator.ge}


@dataclass(frozen=True, eq=False)
class Formula:
    """An expression without its leading `=`, and what it gives: one value, or an array."""

    text: str
    value: Any
    rank: int = _ATOM
    """How tightly its last operator binds."""

    def _join(self, sign: str, other: Operand, work: Callable[[Any, Any], Any]) -> Formula:
        other, rank = of(other), _RANKS.get(sign, _COMPARISON)
        left = self.text if self.rank >= rank else f"({self.text})"
        right = other.text if other.rank > rank else f"({other.text})"
        return Formula(left + sign + right, work(self.value, other.value) * 1, rank)

    def __add__(self, other: Operand) -> Formula:
        return self if other == 0 else self._join("+", other, operator.add)

    def __sub__(self, other: Operand) -> Formula:
        return self if other == 0 else self._join("-", other, operator.sub)

    def __mul__(self, other: Operand) -> Formula:
        return self._join("*", other, operator.mul)

    def __truediv__(self, other: Operand) -> Formula:
        return self._join("/", other, operator.truediv)

    def compared(self, sign: str, other: Operand) -> Formula:
        """1 or 0, by one of the spreadsheet's six signs."""
        return self._join(sign, other, _COMPARE[sign])

    def as_text(self) -> Formula:
        """Of a cell that holds text, or a number that is to be taken as text."""
        return Formula(f'{self.text}&""', self.value, _RANKS["&"])


Operand: TypeAlias = Formula | float | str
"""Text here is always our own. A user's text is reached through its cell."""


def of(operand: Operand) -> Formula:
    """A constant as a formula."""
    if isinstance(operand, Formula):
        return operand
    if isinstance(operand, str):
        return Formula('"' + operand.replace('"', '""') + '"', operand)
    return Formula(f"{operand:.15g}".upper(), float(operand), _ATOM if operand >= 0 else 0)


def _call(name: str, work: Callable[..., Any], *operands: Operand) -> Formula:
    given = list(map(of, operands))
    return Formula(f"{name}({','.join(f.text for f in given)})", work(*(f.value for f in given)))


def total(terms: Iterable[Operand]) -> Formula:
    """The terms joined by `+`, or 0."""
    first, *rest = [*map(of, terms)] or [of(0)]
    return reduce(operator.add, rest, first)


def sum_of(array: Formula) -> Formula:
    """SUMPRODUCT, which works an expression over ranges out without being entered as an array."""
    return _call("SUMPRODUCT", lambda values: float(np.sum(values)), array)


def if_(test: Formula, then: Operand, otherwise: Operand) -> Formula:
    """IF."""
    return _call("IF", lambda yes, a, b: a if yes else b, test, then, otherwise)


def least(*operands: Operand) -> Formula:
    """MIN, of single values."""
    return _call("MIN", lambda *values: min(values), *operands)


def most(*operands: Operand) -> Formula:
    """MAX, of single values."""
    return _call("MAX", lambda *values: max(values), *operands)


def absolute(operand: Formula) -> Formula:
    """ABS."""
    return _call("ABS", np.abs, operand)


def floor(operand: Formula) -> Formula:
    """INT."""
    return _call("INT", lambda value: float(np.floor(value)), operand)


def rounded(operand: Formula, digits: int) -> Formula:
    """ROUND."""
    return _call("ROUND", lambda value, _: round(value, digits), operand, digits)


def number_in(cell: Formula) -> Formula:
    """N: 0 for text and for a blank."""
    return _call("N", lambda value: value if isinstance(value, int | float) else 0.0, cell)


def index(column: Formula, place: Formula) -> Formula:
    """INDEX, counted from 1."""
    return _call("INDEX", lambda values, i: float(values[int(i) - 1]), column, place)


def put(
    sheet: Sheet,
    row: int,
    column: int,
    content: Operand,
    style: str = "row",
    look: str | None = None,
) -> Formula:
    """Write a constant or a formula, and return a reference to its cell."""
    value = content.value if isinstance(content, Formula) else content
    value = value if isinstance(value, str) else float(value)
    text = f"={content.text}" if isinstance(content, Formula) else None
    sheet.put(row, column, Cell(value, style, look, formula=text))
    return Formula(f"{column_letters(column + 1)}{row + 1}", value)


def down(sheet: Sheet, rows: Sequence[int], column: int) -> Formula:
    """A reference to these consecutive rows of a column, which are filled already."""
    letters, values = column_letters(column + 1), [sheet.cells[row, column].value for row in rows]
    kind = object if any(isinstance(value, str) for value in values) else float
    return Formula(
        f"${letters}${rows[0] + 1}:${letters}${rows[-1] + 1}",
        np.array([0.0 if v is None else v for v in values], kind),
    )
