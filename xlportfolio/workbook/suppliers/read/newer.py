"""The sheets of format 3, whose names an older workbook may use for something of its own."""

from xlportfolio.tables.cells import Ref
from xlportfolio.tables.reader import Reader, has_header, sheet_names
from xlportfolio.tables.schema import Schema
from xlportfolio.tables.table import Table
from xlportfolio.workbook.settings import SWITCH_ON
from xlportfolio.workbook.suppliers import sheets


def newer_table(reader: Reader, schema: Schema, counts: bool) -> Table | None:
    """The table, if it has rows. Unless it `counts`, one with our headers only gets a warning."""
    if not (counts or reader.assignments.sheet_of(schema)):
        for name in sheet_names(reader.book, schema):
            if has_header(reader.book, name, schema):
                reader.findings.warn(Ref(name), f"This sheet is not read. {SWITCH_ON}.")
        return None
    if (own := reader.sheet(schema)) and own == Reader(reader.book).sheet(sheets.OFFERS):
        return None  # a plain list of suppliers may well be called Quotes
    table = reader.table(schema)
    return table if table and table.rows else None
