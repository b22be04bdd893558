"""Add sheets: the sheets and columns of an `Extra`, for a workbook that is there already."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count

from xlportfolio.report.sheet import Sheet
from xlportfolio.tables.cells import Book
from xlportfolio.tables.findings import InputError
from xlportfolio.tables.reader import Reader, sheet_names
from xlportfolio.tables.schema import Schema
from xlportfolio.tables.table import Table
from xlportfolio.wording import listing
from xlportfolio.workbook.layout import Extra
from xlportfolio.workbook.layouts import layout_of
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.layout import PORTFOLIO
from xlportfolio.workbook.portfolio.read.running import find_column
from xlportfolio.workbook.portfolio.time_sheets import FUNDS, MIN_SIZE, RUNNING_COLUMNS
from xlportfolio.workbook.settings import SWITCH_ON, is_current, read_settings
from xlportfolio.workbook.templates import Content, input_sheet


@dataclass
class Extension:
    """What to add. Nothing that is there changes."""

    pages: list[Sheet] = field(default_factory=list)
    headers: dict[str, dict[tuple[int, int], str]] = field(default_factory=dict)
    """By sheet: the header to type at each row and column, in columns that are empty."""
    lines: list[str] = field(default_factory=list)
    """What was added, and what the user does next."""


def extension(book: Book, extras: Sequence[Extra]) -> Extension:
    """Writes nothing. Raises InputError unless the workbook is set up for a plan."""
    reader, found, layout = Reader(book), Extension(), layout_of(book)
    if layout is PORTFOLIO and not reader.table(sheets.CRITERIA):
        raise InputError(
            "These are added to a plan of projects. Go to your list, and press Use my sheet first."
        )
    for schema in (schema for extra in extras for schema in extra.sheets):
        if reader.has(schema):
            found.lines.append(f"The sheet {reader.sheet(schema)} is there already.")
        elif sheet_names(book, schema):
            found.lines.append(f"Rename your own {schema.name} sheet, and then add ours.")
        else:
            content = Content([column.name for column in schema.columns])
            found.pages.append(input_sheet(schema, content, layout, schema.help))
    if found.pages:
        found.lines.append(f"Added {listing(page.name for page in found.pages)}.")
    for schema in (sheets.PROJECTS, sheets.CRITERIA):
        wanted = [name for extra in extras for name in extra.columns.get(schema, ())]
        if (table := reader.table(schema)) and (names := _lacking(table, schema, wanted)):
            _add_columns(found, book, table, names)
    found.lines += [extra.next_step for extra in extras]
    listed = reader.table(layout.needed[0])
    current = is_current(read_settings(reader, {}, layout)) or (listed and listed.foreign)
    newer = [s.name for e in extras for s in e.sheets if s is FUNDS or layout is not PORTFOLIO]
    if newer and not current:
        found.lines.append(
            f"This workbook is of an older format, in which {newer[0]} does not count. {SWITCH_ON}."
        )
    return found


def _lacking(table: Table, schema: Schema, names: list[str]) -> list[str]:
    worded = (c for c in (*RUNNING_COLUMNS, MIN_SIZE) if schema is sheets.PROJECTS)
    there = {column.name for column in worded if find_column(table, column)}
    return [name for name in names if name not in there and not table.matches(name)]


def _add_columns(found: Extension, book: Book, table: Table, names: list[str]) -> None:
    sheet, columns = table.grid.name, f"column{'s' if names[1:] else ''} {listing(names)}"
    if table.foreign:
        found.lines.append(
            f"{sheet} is your own sheet, so it is unchanged. It may have the {columns}."
        )
        return
    grid = book.grid(sheet)
    used = {c for number, cells in grid.rows.items() for c in cells if number >= table.header_row}
    used |= {c for area in grid.merged if area.bottom >= table.header_row for c in area.columns}
    free = (c for c in count(max(table.headers) + 1) if c not in used)
    found.headers[sheet] = {(table.header_row, next(free)): name for name in names}
    found.lines.append(f"Added the {columns} to {sheet}.")
