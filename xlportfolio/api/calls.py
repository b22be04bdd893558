"""From Python's arguments to a run, and from the run to its files."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from xlportfolio.analyses.analysis import Analysis, Request
from xlportfolio.analyses.output import destination, page_destination, with_result
from xlportfolio.results.result import Result
from xlportfolio.tables.cells import Book
from xlportfolio.tables.plain import plain_grid, plain_value
from xlportfolio.tables.reader import sheet_names
from xlportfolio.tables.schema import Schema
from xlportfolio.workbook import sheets
from xlportfolio.workbook.files.save import require_writable_folder
from xlportfolio.workbook.files.source import Source, open_source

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


def request_for(
    book: "BookLike | None", tables: Mapping[Schema, Any], settings: Mapping[str, Any] | None
) -> tuple[Request, Source | None]:
    """The book with these tables in place of its own. A table that is None is not given."""
    source = None
    if isinstance(book, str | os.PathLike):
        source = open_source(Path(book))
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
    if isinstance(given.get(sheets.BUDGETS), Real):
        given[sheets.BUDGETS] = [["Period", "Budget"], ["Period 1", given[sheets.BUDGETS]]]
    changed = base.changed(
        add=[plain_grid(schema.name, table) for schema, table in given.items()],
        remove=[name for schema in given for name in sheet_names(base, schema)],
    )
    overrides = {name: plain_value(value) for name, value in (settings or {}).items()}
    stand_ins = [f"{schema.name} given from Python" for schema in given]
    return Request(changed, overrides, stand_ins), source


def run(
    analysis: Analysis[R],
    request: Request,
    source: Source | None,
    out: PathLike | None,
    html: PathLike | None = None,
) -> R:
    place = None if out is None else destination(source, Path(out))
    page = None if html is None else page_destination(Path(html))
    for each in filter(None, (place, page)):
        require_writable_folder(each.path)
    done = analysis.run(request, writes=bool(place))
    saved = [place.save(with_result(done, request, source))] if place else []
    if page and (text := done.page()):
        saved.append(page.save(text))
    elif page:
        warnings.warn(done.NO_PAGE, stacklevel=3)
    for warning in filter(None, (each.warning for each in saved)):
        warnings.warn(warning, stacklevel=3)
    return done.answer.result
