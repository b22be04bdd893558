"""From Python's arguments to a run, and from the run to its files."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from xlportfolio.analyses.analysis import Analysis, Request
from xlportfolio.analyses.output import Destination, Outputs, destination
from xlportfolio.results.result import Result
from xlportfolio.tables.cells import Book, Value
from xlportfolio.tables.kinds import as_text
from xlportfolio.tables.plain import plain_grid, plain_value
from xlportfolio.tables.reader import Reader, sheet_names
from xlportfolio.tables.schema import Schema
from xlportfolio.workbook.files.source import Source, open_source
from xlportfolio.workbook.layout import Layout
from xlportfolio.workbook.layouts import layout_of
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.layout import PORTFOLIO
from xlportfolio.workbook.stand_ins import Given, budget_rows, with_columns

if TYPE_CHECKING:
    import pandas as pd

R = TypeVar("R", bound=Result)
PathLike: TypeAlias = str | os.PathLike[str]
TableLike: TypeAlias = (
    "pd.DataFrame | Mapping[str, Iterable[Any]] | Iterable[Mapping[str, Any]] | "
    "Iterable[Sequence[Any]]"
)
"""A DataFrame, a dict of columns, a list of dicts, or a list of rows that starts with a header."""
BookLike: TypeAlias = "PathLike | Mapping[str, TableLike]"
"""A workbook, a folder of CSV files, a CSV list of projects, or tables by sheet name."""
BudgetLike: TypeAlias = "TableLike | float | Sequence[float]"
"""A table, one amount, or an amount for each period."""
SheetLike: TypeAlias = str | Mapping[str, str]
"""The sheet that has the list, or sheets by the usual name of their table."""


def given_from(sheet: SheetLike | None, columns: Mapping[str, str] | None) -> Given:
    """The `sheet` and `columns` arguments in the form that the command line's options take."""
    if not isinstance(columns, Mapping | None):
        raise TypeError('columns is a dict, such as {"Cost": "CAPEX"}')
    named = (
        [f"{table}={name}" for table, name in sheet.items()] if isinstance(sheet, Mapping) else []
    )
    pairs = [(use, as_text(plain_value(header))) for use, header in (columns or {}).items()]
    return Given(sheets=[sheet] if isinstance(sheet, str) else named, columns=pairs)


def amounts_of(budget: object) -> list[Value]:
    """The budget of each period. Empty if the budget is a table, or is not given."""
    amounts = list(budget) if isinstance(budget, list | tuple) else [budget]
    return list(map(plain_value, amounts)) if all(isinstance(a, Real) for a in amounts) else []


def request_for(
    book: "BookLike | None",
    tables: Mapping[Schema, Any],
    settings: Mapping[str, Any] | None,
    sheet: SheetLike | None = None,
    columns: Mapping[str, str] | None = None,
    layout: Layout | None = None,
) -> tuple[Request, Source | None]:
    """A request with `tables` in place of the book's own, and the book's file if it has one.

    A table that is None is not given. Raises TypeError for an argument of the wrong type.
    """
    source = None
    if isinstance(book, str | os.PathLike):
        source = open_source(Path(book), (layout or PORTFOLIO).needed[0])
        base = source.book
    elif book is None or isinstance(book, Mapping):
        base = Book.of(plain_grid(name, table) for name, table in (book or {}).items())
    else:
        raise TypeError(
            "book is a path or a dict of tables; pass a table by name, as in projects=…"
        )
    if not isinstance(settings, Mapping | None):
        raise TypeError('settings is a dict, such as {"Objective": "min cost"}')
    given = {schema: table for schema, table in tables.items() if table is not None}
    amounts = amounts_of(given.get(sheets.BUDGETS))
    for schema, table in given.items():
        if not (schema is sheets.BUDGETS and amounts):
            base = _replaced(base, schema, table)
    changed, column_changes = with_columns(
        base, layout or layout_of(base), given_from(sheet, columns)
    )
    if amounts:
        rows = [("Period", "Budget"), *budget_rows(changed, amounts)]
        changed = _replaced(changed, sheets.BUDGETS, rows)
    overrides = {name: plain_value(value) for name, value in (settings or {}).items()}
    stand_ins = [f"{schema.name} given from Python" for schema in given]
    return Request(changed, overrides, [*stand_ins, *column_changes]), source


def _replaced(book: Book, schema: Schema, table: Any) -> Book:
    assigned = Reader(book).assignments.sheet_of(schema)
    return book.changed(
        [plain_grid(assigned or schema.name, table)], () if assigned else sheet_names(book, schema)
    )


def run(
    analysis: Analysis[R],
    request: Request,
    source: Source | None,
    out: PathLike | Destination | None,
    html: PathLike | None = None,
    slides: PathLike | None = None,
) -> R:
    """Run the analysis and write its files. Warns if one is saved elsewhere, or has no content."""
    place = out if isinstance(out, Destination | None) else destination(source, Path(out))
    outputs = Outputs.checked(
        place, *(None if path is None else Path(path) for path in (html, slides))
    )
    done = analysis.run(request, writes=bool(place))
    # All is saved first, since a caller may have turned warnings into errors.
    for saved, message in list(outputs.save(done, request, source)):
        if warning := saved.warning if saved else message:
            warnings.warn(warning, stacklevel=3)
    return done.answer.result
