"""New workbooks: blank, from an example, or around the user's own CSV data."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from xlportfolio.report.sheet import Cell, CellValue, Sheet, width_for
from xlportfolio.tables.cells import Book, Grid, Value
from xlportfolio.tables.dates import days, serial
from xlportfolio.tables.findings import InputError
from xlportfolio.tables.kinds import BadValueError, Day, Number, Ratio, Text, as_text
from xlportfolio.tables.mapping import COLUMNS
from xlportfolio.tables.names import suggestion
from xlportfolio.tables.reader import Reader
from xlportfolio.tables.settings import VALUE
from xlportfolio.tables.table import Table
from xlportfolio.wording import listing
from xlportfolio.workbook import shared
from xlportfolio.workbook.files.source import read_folder
from xlportfolio.workbook.layout import Extra, Layout
from xlportfolio.workbook.layouts import EXAMPLES, LAYOUTS
from xlportfolio.workbook.ooxml.graft import with_no_sheet_selected
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.layout import PORTFOLIO
from xlportfolio.workbook.portfolio.read.judgments import other_sheets
from xlportfolio.workbook.portfolio.setup.column_uses import project_uses
from xlportfolio.workbook.render.sheets import render
from xlportfolio.workbook.stand_ins import with_first_list
from xlportfolio.workbook.templates import (
    Content,
    input_sheet,
    settings_sheet,
    start_sheet,
    template_sheets,
)


def blank_sheets(
    criteria: Sequence[str] = (), layout: Layout = PORTFOLIO, extras: Sequence[Extra] = ()
) -> list[Sheet]:
    """An empty template. Each of `criteria` gets a row on Criteria and a column on Projects."""
    contents = {}
    if criteria:
        contents[sheets.PROJECTS] = Content(["Project", "Cost", *criteria, "Type"])
        contents[sheets.CRITERIA] = Content(["Criterion"], [[name] for name in criteria])
    return template_sheets(layout, contents, extras=extras)


def example_layout(name: str) -> Layout:
    """The kind of workbook that an example is. Raises InputError for an unknown name."""
    if name not in EXAMPLES:
        raise InputError(f'There is no example "{name}". {suggestion(name, EXAMPLES)}')
    return next(layout for layout in LAYOUTS.values() if name in layout.examples)


def example_book(name: str) -> Book:
    """An example's input tables."""
    return read_folder(Path(__file__).parent / "examples" / name)


def example_sheets(name: str) -> list[Sheet]:
    """A template filled from the CSV files in workbook/examples/`name`."""
    layout = example_layout(name)
    reader = Reader(example_book(name))
    tables = {schema: table for schema in layout.sheets if (table := reader.table(schema))}
    contents = {schema: _content(table) for schema, table in tables.items()}
    if not (mapping := reader.table(COLUMNS)):
        extras = [extra for extra in layout.extras if extra.in_examples]
        return template_sheets(layout, contents, EXAMPLES[name], extras)
    # The list is the user's own, under its own name and headers, as after Use my sheet.
    own, settings = tables[layout.needed[0]].grid.name, contents.pop(shared.SETTINGS)
    contents[COLUMNS] = _content(mapping)
    pages = [input_sheet(s, content, layout, s.help) for s, content in contents.items()]
    steps = [
        (own if where == layout.needed[0].name else where, what) for where, what in layout.steps
    ]
    pages[0].heading(
        own, "A list as its owner keeps it. The Columns sheet says which column is which."
    )
    return [
        start_sheet(replace(layout, steps=steps), EXAMPLES[name], contents),
        replace(pages[0], name=own),
        *pages[1:],
        settings_sheet(layout, settings),
    ]


def sheets_from_list(
    book: Book, criteria: Sequence[str] = (), extras: Sequence[Extra] = ()
) -> tuple[list[Sheet], list[str]]:
    """A template that holds a copy of a list of projects, and what was guessed, in words."""
    reader = Reader(with_first_list(book))
    table = reader.need(sheets.PROJECTS)
    reader.findings.raise_errors()
    assert table
    said, content = list(reader.findings.warnings), _content(table)
    uses = project_uses(table, (), criteria or None)
    content = replace(content, headers=list(table.headers.values()))
    content.headers.extend(name for name in criteria if not table.matches(name))
    goals: list[list[CellValue]] = [[n, None, None, None, None, table.unit(n)] for n in criteria]
    goals += [[c.name, c.goal, None, None, c.aggregate, c.unit] for c in uses.criteria]
    headers = ["Criterion", "Goal", "Weight", "Target", "Aggregate", "Unit"]
    contents = {
        sheets.PROJECTS: content,
        sheets.CRITERIA: Content(headers, goals),
        sheets.BUDGETS: Content(["Period", "Budget"], [[name, None] for name in uses.periods]),
    }
    about = "Check the Criteria sheet first: its goals are guesses. Delete what should not count."
    pages = template_sheets(PORTFOLIO, contents, about, extras)
    if uses.ratings:
        ratings = Content(["Rating", "Score", "Criterion"], uses.ratings)
        pages.insert(-1, input_sheet(shared.RATINGS, ratings, about=shared.RATINGS.help))
    if uses.criteria:
        said.append(f"Criteria: {listing(f'{c.goal} {c.name}' for c in uses.criteria)}. {about}")
    return pages, [*said, *uses.questions]


def workbook_of(book: Book, layout: Layout = PORTFOLIO) -> bytes:
    """An .xlsx file of tables that were read from CSV or Python data, each cell where it stood."""
    reader = Reader(book)
    schemas = [s for s in (*layout.sheets, *layout.on_request) if s is not COLUMNS]
    tables = [table for schema in schemas if (table := reader.table(schema))]
    pages = [_plain_sheet(table) for table in tables]
    if sheets.JUDGMENTS in layout.sheets:
        pages += map(copy_of, other_sheets(reader))
    said: list[list[CellValue]] = [
        [each.header, each.use, None, table.schema.name]
        for table in tables
        for each in reader.assignments.columns_of(table.schema, table.grid.name)
    ]
    if said:
        content = Content([column.name for column in COLUMNS.columns], said)
        pages.append(input_sheet(COLUMNS, content, layout, COLUMNS.help))
    return workbook_file(pages)


def copy_of_sheets(book: Book) -> list[Sheet]:
    """Every sheet as it is, with the numbers of a list turned from text into numbers."""
    pages = []
    for name in book.names:
        table = Reader(book).survey(name, sheets.PROJECTS)
        pages.append(replace(_plain_sheet(table), name=name) if table else copy_of(book.grid(name)))
    return pages


def copy_of(grid: Grid) -> Sheet:
    """A sheet of the same values, each where it stood."""
    width = max((max(cells) for cells in grid.rows.values()), default=1)
    sheet = Sheet(grid.name, [16.0] * width, tab="input")
    for number, cells in grid.rows.items():
        for position, value in cells.items():
            sheet.put(number - 1, position - 1, Cell(_as_typed(value)))
    return sheet


def workbook_file(pages: list[Sheet], vba: bytes | None = None) -> bytes:
    """The bytes of an .xlsx file with these sheets, or of an .xlsm file if `vba` is given."""
    return with_no_sheet_selected(render(pages, vba))


def _plain_sheet(table: Table) -> Sheet:
    # A total that only its formula shows to be one would become a project.
    costs = table.matches(sheets.COST.name) if table.schema is sheets.PROJECTS else []
    summed = {number for position in costs for number in table.grid.sum_rows(position)}
    table.keep([row for row in table.rows if row.number not in summed])
    content = _content(table)
    widths = [11.0] * max(max(cells) for cells in table.grid.rows.values())
    for i, (position, header) in enumerate(table.labels.items()):
        widths[position - 1] = width_for(
            [header + "  ", *(as_text(row[i]) for row in content.rows)]
        )
    sheet = Sheet(table.schema.name, widths, tab="input", freeze=(table.header_row, 0))
    for number, cells in table.grid.rows.items():
        for position, value in cells.items():
            sheet.put(
                number - 1,
                position - 1,
                Cell(_as_typed(value), "header" if number == table.header_row else "text"),
            )
    for row, values in zip(table.rows, content.rows, strict=True):
        for position, typed in zip(table.headers, values, strict=True):
            style = "input number" if isinstance(typed, float) else "input"
            sheet.put(row.number - 1, position - 1, Cell(typed, style))
    return sheet


def _content(table: Table) -> Content:
    """The table's cells, with numbers and plain dates that came as text turned into numbers."""
    columns = [_column(table, position) for position in table.headers]
    return Content(list(table.labels.values()), [list(row) for row in zip(*columns, strict=True)])


def _column(table: Table, position: int) -> list[CellValue]:
    declared = next((c for c in table.schema.columns if position in table.matches(c.name)), None)
    header = table.headers[position]
    worded = (c for c in table.schema.recognised if isinstance(c.kind, Text) and c.words)
    declared = declared or next((c for c in worded if c.words and c.words.fit(header)), None)
    kind = declared.kind if declared else Number()
    numeric = kind.wanted == VALUE.kind.wanted or (
        isinstance(kind, Number) and (declared or table.has_numbers(position))
    )
    parser = kind if isinstance(kind, Ratio) else Number()

    def typed(value: Value) -> CellValue:
        if isinstance(kind, Day) and (day := days(as_text(value)).get("")):
            return serial(day)
        if numeric and isinstance(value, str) and not re.match(r"\s*0[0-9]", value):
            try:
                return parser.parse(value, table.notation(position))
            except BadValueError:
                pass  # it stays as typed, and a run will name it
        return _as_typed(value)

    return [typed(row.cells.get(position)) for row in table.rows]


def _as_typed(value: Value) -> CellValue:
    if (
        value is None
        or isinstance(value, str)
        or (isinstance(value, float) and math.isfinite(value))
    ):
        return value
    return as_text(value)
