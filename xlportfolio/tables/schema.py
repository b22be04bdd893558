"""Declarations of sheets, from which the reader, the templates and the reference are made."""

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from xlportfolio.tables.kinds import Kind
from xlportfolio.tables.vocabulary import Vocabulary

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Field(Generic[T]):
    """A column of a sheet, or a row of the Settings sheet."""

    name: str
    kind: Kind[T]
    help: str = ""
    required: bool = False
    """The column must be there."""
    default: T | None = None
    names_from: str | None = None
    """The sheet whose first column a template offers as a drop-down."""
    words: Vocabulary | None = None
    """What people call it, if it may be guessed."""
    names: bool = False
    """It names the rows, so it may also be guessed from what its cells hold."""
    identifies: bool = False
    by_period: bool = False
    """A column for each period may stand in for it."""
    may_repeat: bool = False
    """A table may have several such columns."""
    position: int = 0
    """Set for a column of the user's that is known by its place, and not by its header."""


@dataclass(frozen=True, eq=False)
class Schema:
    """A sheet with one table, which is found by its required columns."""

    name: str
    help: str
    columns: tuple[Field[Any], ...]
    other_columns: str | None = None
    """What further columns mean. Where they mean nothing, they are notes."""
    aliases: tuple[str, ...] = ()
    recognised: tuple[Field[Any], ...] = ()
    """Columns of format 3, which templates leave out and older workbooks may use otherwise."""
    main: bool = False
    """It is the first table of its kind of workbook, which `--sheet` and `--column` refer to."""
    beside: "tuple[Schema, ...]" = ()
    """If there are any, the table is looked for on every sheet but theirs."""
    criteria: "Schema | None" = None
    """The sheet whose rows name columns of this one. Those columns are never guessed."""
    dispensable: tuple[Field[Any], ...] = ()
    """Required columns by which the table is recognised, but without which it can be read."""
    parts: "Schema | None" = None
    """As `criteria`, for columns from which a dispensable one is worked out."""
    across: bool = False
    """It may also be laid out with a column for each item."""
    per_person: bool = False
    """Sheets of its name followed by a person's are read beside it."""
    synonyms: bool = False
    """Its optional columns are also found by their `words`."""
    only_if_headed: bool = False
    """A sheet of this name that lacks the header is the user's own."""

    @property
    def needed(self) -> list[Field[Any]]:
        """The required columns that are not dispensable."""
        return [column for column in self.required if column not in self.dispensable]

    @property
    def required(self) -> list[Field[Any]]:
        """The columns that must be there, in the order of their declaration."""
        return [column for column in self.columns if column.required]
