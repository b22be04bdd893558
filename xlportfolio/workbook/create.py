"""New workbooks: blank, from an example, or around the user's own CSV data."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

from xlportfolio.report.sheet import Cell, CellValue, Sheet, width_for
from xlportfolio.tables.cells import Book, Value
from xlportfolio.tables.findings import InputError
from xlportfolio.tables.kinds import BadValueError, Number, Ratio, as_text
from xlportfolio.tables.names import split_unit, suggestion, word_key
from xlportfolio.tables.reader import Reader
from xlportfolio.tables.settings import VALUE
from xlportfolio.tables.table import Table
from xlportfolio.workbook import sheets
from xlportfolio.workbook.files.source import read_folder
from xlportfolio.workbook.layouts import EXAMPLES, LAYOUTS
from xlportfolio.workbook.layouts.layout import Layout
from xlportfolio.workbook.layouts.portfolio import PORTFOLIO
from xlportfolio.workbook.ooxml.graft import with_no_sheet_selected
from xlportfolio.workbook.render.sheets import render
from xlportfolio.workbook.stand_ins import with_project_list
from xlportfolio.workbook.templates import Content, template_sheets

_NOT_A_MEASURE = re.compile(r"(cost[0-9]+|id|projectid|no\.?|nr\.?|number|#|year|code|rank)")


def blank_sheets(criteria: Sequence[str] = (), layout: Layout = PORTFOLIO) -> list[Sheet]:
    contents = {}
    if criteria:
        contents[sheets.PROJECTS] = Content(["Project", "Cost", "Cost 2", *criteria, "Type"])
        contents[sheets.CRITERIA] = Content(["Criterion"], [[name] for name in criteria])
    return template_sheets(layout, contents)


def example_layout(name: str) -> Layout:
    if name not in EXAMPLES:
        raise InputError(f'There is no example "{name}". {suggestion(name, EXAMPLES)}')
    return next(layout for layout in LAYOUTS.values() if name in layout.examples)


def example_sheets(name: str) -> list[Sheet]:
    layout = example_layout(name)
    reader = Reader(read_folder(Path(__file__).parent / "examples" / name))
    tables = (reader.table(schema) for schema in layout.sheets)
    return template_sheets(layout, {t.schema: _content(t) for t in tables if t}, EXAMPLES[name])


def sheets_from_list(book: Book, criteria: Sequence[str] = ()) -> list[Sheet]:
    """A template that holds a list of projects. Its columns of numbers become the criteria."""
    reader = Reader(with_project_list(book))
    table = reader.need(sheets.PROJECTS)
    reader.findings.raise_errors()
    assert table
    for column in sheets.PROJECTS.columns:
        table.position(column.name)
    content = _content(table)
    measures = [
        split_unit(header)
        for position, header in table.unclaimed().items()
        if table.has_numbers(position)
        and not _NOT_A_MEASURE.fullmatch(word_key(split_unit(header)[0]))
    ]
    if criteria:
        content.headers.extend(name for name in criteria if not table.matches(name))
        measures = [(name, table.unit(name)) for name in criteria]
    goals: list[list[CellValue]] = [
        [name, None, None, None, None, None, unit] for name, unit in measures
    ]
    headers = ["Criterion", "Parent", "Goal", "Weight", "Target", "Aggregate", "Unit"]
    about = (
        "Check the Criteria sheet first: set Goal to min where less is better, and delete what "
        "is not a criterion."
    )
    contents = {sheets.PROJECTS: content, sheets.CRITERIA: Content(headers, goals)}
    return template_sheets(PORTFOLIO, contents, about)


def workbook_of(book: Book, layout: Layout = PORTFOLIO) -> bytes:
    """The tables that were read from CSV files or Python data, each cell where it stood."""
    reader = Reader(book)
    tables = (reader.table(schema) for schema in layout.sheets)
    return workbook_file([_plain_sheet(table) for table in tables if table])


def workbook_file(pages: list[Sheet], vba: bytes | None = None) -> bytes:
    return with_no_sheet_selected(render(pages, vba))


def _plain_sheet(table: Table) -> Sheet:
    content = _content(table)
    widths = [11.0] * max(max(cells) for cells in table.grid.rows.values())
    for i, (position, header) in enumerate(table.headers.items()):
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
    """The table's cells, with numbers that came as text turned into numbers."""
    columns = [_column(table, position) for position in table.headers]
    return Content(list(table.headers.values()), [list(row) for row in zip(*columns, strict=True)])


def _column(table: Table, position: int) -> list[CellValue]:
    declared = next((c for c in table.schema.columns if position in table.matches(c.name)), None)
    kind = declared.kind if declared else Number()
    numeric = kind.wanted == VALUE.kind.wanted or (
        isinstance(kind, Number) and (declared or table.has_numbers(position))
    )
    parser = kind if isinstance(kind, Ratio) else Number()

    def typed(value: Value) -> CellValue:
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
