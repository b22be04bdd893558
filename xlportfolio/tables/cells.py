"""Sheets as plain values, whatever they were read from."""

import datetime
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple, Self

from openpyxl.utils.cell import column_index_from_string


@dataclass(frozen=True)
class Unreadable:
    """A cell that is neither blank nor a value: an error, or a formula that was never computed."""

    found: str
    advice: str


def error_value(text: str) -> Unreadable:
    """A cell that holds an Excel error, given as Excel shows it: `#DIV/0!`."""
    return Unreadable(f"the error {text}", "Mend its formula or type a value.")


def error_of(code: int) -> Unreadable:
    """An error cell, from the code that Excel's binary formats and COM use for it."""
    names = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
    return error_value((names | {42: "#N/A", 45: "#SPILL!", 50: "#CALC!"}).get(code, "value"))


UNSAVED_FORMULA = Unreadable(
    "a formula with no saved value", "Open the workbook in Excel, let it calculate, and save it."
)

Value = str | float | bool | datetime.date | datetime.time | datetime.timedelta | Unreadable | None


def column_letters(column: int) -> str:
    """The letters of a column, counted from 1."""
    before, last = divmod(column - 1, 26)
    return (column_letters(before) if before else "") + chr(ord("A") + last)


@dataclass(frozen=True)
class Ref:
    """A cell, or a whole sheet when row and column are 0."""

    sheet: str
    row: int = 0
    column: int = 0

    @classmethod
    def parsed(cls, text: str) -> "Ref":
        """The reverse of `str`."""
        if match := re.fullmatch(r"(.*)!([A-Z]+)([0-9]+)", text):
            return cls(match[1], int(match[3]), column_index_from_string(match[2]))
        return cls(text)

    @property
    def cell(self) -> str | None:
        """The address in A1 notation, or None if this is a whole sheet."""
        return f"{column_letters(self.column)}{self.row}" if self.row and self.column else None

    def __str__(self) -> str:
        return f"{self.sheet}!{self.cell}" if self.cell else self.sheet


class Area(NamedTuple):
    """A rectangle of cells, counted from 1, with both ends."""

    top: int
    left: int
    bottom: int
    right: int

    @property
    def columns(self) -> range:
        """The numbers of its columns, the rightmost included."""
        return range(self.left, self.right + 1)

    def covers(self, row: int, column: int) -> bool:
        """Whether merging the area hides this cell: it is inside, and is not the top left one."""
        inside = self.top <= row <= self.bottom and column in self.columns
        return inside and (row, column) != (self.top, self.left)

    def overlaps(self, other: "Area") -> bool:
        """Whether the two share at least one cell."""
        across = self.left <= other.right and other.left <= self.right
        return across and self.top <= other.bottom and other.top <= self.bottom

    def __str__(self) -> str:
        return f"{column_letters(self.left)}{self.top}:{column_letters(self.right)}{self.bottom}"


@dataclass(frozen=True)
class Grid:
    """The cells of a sheet that are not blank, by row and column, counted from 1."""

    name: str
    rows: dict[int, dict[int, Value]]
    decimal_point: bool = False
    """The source writes decimals with a point, so the text 1.234 is not in doubt."""
    hidden_rows: frozenset[int] = frozenset()
    merged: frozenset[Area] = frozenset()
    """The merged cells that hold a value."""
    totals: frozenset[Area] = frozenset()
    """The Excel tables whose last row is a total row."""
    remark: str = ""
    """A guess that was made in reading the source."""
    origins: Mapping[int, str] = field(default_factory=dict)
    """For rows that stand on no sheet, what to cite instead of their cells."""
    sum_rows: Callable[[int], Collection[int]] = field(default=lambda column: (), compare=False)
    """For a column, the rows in which a formula adds up other rows of it."""
    shows_percent: Callable[[int, int], bool] = field(default=lambda *cell: False, compare=False)
    """For a row and a column, whether that number is formatted as a percentage."""
    transposed: bool = False
    """Its rows are the columns of the sheet."""

    def ref(self, row: int, column: int) -> Ref:
        """The address on the user's sheet, with row and column swapped back if `transposed`."""
        return Ref(self.name, column, row) if self.transposed else Ref(self.name, row, column)

    @property
    def merged_down(self) -> set[tuple[int, int]]:
        """The row and column of each merged cell that spans several rows."""
        return {(area.top, area.left) for area in self.merged if area.bottom > area.top}

    @classmethod
    def of(cls, name: str, rows: Iterable[Iterable[Value]], decimal_point: bool = False) -> Self:
        """From dense rows that start at A1. Blank cells and blank rows are dropped."""
        filled = ({c: v for c, v in enumerate(row, 1) if not is_blank(v)} for row in rows)
        return cls(name, {r: row for r, row in enumerate(filled, 1) if row}, decimal_point)


def is_blank(value: Value) -> bool:
    """True for None, and for text that is empty or only white space."""
    return value is None or (isinstance(value, str) and not value.strip())


class Book:
    """Sheets by name. A sheet is loaded only when asked for, so the user's own cost nothing."""

    def __init__(
        self, loaders: Mapping[str, Callable[[], Grid]], results: Iterable[str] = ()
    ) -> None:
        self.results = frozenset(results)
        """The sheets that we wrote, even if they have been renamed or copied since."""
        self._loaders = {name: cache(load) for name, load in loaders.items()}

    @classmethod
    def of(cls, grids: Iterable[Grid]) -> Self:
        """From sheets that are loaded already."""
        return cls({grid.name: _constant(grid) for grid in grids})

    @property
    def names(self) -> list[str]:
        """The sheets' names, in the source's order. Asking loads no sheet."""
        return list(self._loaders)

    def grid(self, name: str) -> Grid:
        """The sheet of exactly this name, loaded once. A damaged one raises InputError."""
        return self._loaders[name]()

    def changed(self, add: Iterable[Grid], remove: Iterable[str] = ()) -> "Book":
        """A copy with sheets added or replaced, and others removed."""
        gone = set(remove)
        kept = {name: load for name, load in self._loaders.items() if name not in gone}
        return Book({**kept, **Book.of(add)._loaders}, self.results)


def _constant(grid: Grid) -> Callable[[], Grid]:
    return lambda: grid
