"""Declarations of sheets, from which the reader, the templates and the reference are made."""

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from xlportfolio.tables.kinds import Kind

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


@dataclass(frozen=True, eq=False)
class Schema:
    """A sheet with one table, which is found by its required columns."""

    name: str
    help: str
    columns: tuple[Field[Any], ...]
    other_columns: str | None = None
    """What further columns mean. Where they mean nothing, they are notes."""
    aliases: tuple[str, ...] = ()

    @property
    def required(self) -> list[Field[Any]]:
        return [column for column in self.columns if column.required]
