"""`Layout`: the declaration of a kind of workbook, with its sheets, settings and template text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from xlportfolio.tables.schema import Field, Schema


@dataclass(frozen=True)
class Glossary:
    """A table of two columns at the foot of the Start sheet."""

    title: str
    headers: tuple[str, str]
    rows: Sequence[tuple[str, str]]
    about: Schema | None = None
    """It is shown only in a workbook that has this sheet."""


@dataclass(frozen=True)
class Extra:
    """Sheets and columns that a first plan does not need, and that come when they are asked for."""

    name: str
    """For `--add`, and saved in no workbook."""
    label: str
    next_step: str
    """What to do with them."""
    sheets: tuple[Schema, ...] = ()
    columns: Mapping[Schema, tuple[str, ...]] = field(default_factory=dict)
    in_examples: bool = True
    """Examples show it even if they have no use for it."""


@dataclass(frozen=True, eq=False)
class Layout:
    """One kind of workbook (portfolio, suppliers or network), for its readers and its template."""

    name: str
    title: str
    purpose: str
    sheets: tuple[Schema, ...]
    """In the order of their tabs. A workbook is known by the first; Settings is the last."""
    needed: tuple[Schema, ...]
    """The sheets that a template does not call optional."""
    settings: tuple[Field[Any], ...]
    steps: Sequence[tuple[str, str]]
    """For the Start sheet: where to go, and what to do there."""
    examples: Mapping[str, str]
    """The name of each folder in workbook/examples, and what its Start sheet says of it."""
    presets: Mapping[Field[Any], str | float] = field(default_factory=dict)
    """What new workbooks set, where the default has to stay that of older ones."""
    on_request: tuple[Schema, ...] = ()
    """Sheets that are read, but that a template leaves out so as to stay simple."""
    extras: tuple[Extra, ...] = ()
    glossaries: Sequence[Glossary] = ()
    blank_headers: Mapping[Schema, list[str]] = field(default_factory=dict)
    """Columns that a blank template has before the declared ones."""
    spare_columns: Mapping[Schema, int] = field(default_factory=dict)
    """How many columns with no header a template adds, for the user to name."""
    more_help: Mapping[Schema, str] = field(default_factory=dict)
    """Text that a template appends to a sheet's own help."""
    widths: Mapping[Field[Any], float] = field(default_factory=dict)
    """The least width of a column, in characters."""
    formats: Mapping[Field[Any], str] = field(default_factory=dict)
    """Excel number formats, by column."""
    for_a_front: Mapping[str, str] = field(default_factory=dict)
    """Settings that make its analysis compute a Pareto front, for the explorer page."""
