"""`setup`: the sheets that a user's own list needs around it, added to its workbook."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from xlportfolio.tables.cells import Value
from xlportfolio.tables.reader import Reader
from xlportfolio.workbook.create import copy_of_sheets, workbook_file
from xlportfolio.workbook.files.source import Source
from xlportfolio.workbook.files.xlsx import read_xlsx, reading
from xlportfolio.workbook.layout import Extra
from xlportfolio.workbook.layouts import extras_named, layout_of
from xlportfolio.workbook.ooxml.fill import fill_blanks
from xlportfolio.workbook.ooxml.graft import graft
from xlportfolio.workbook.portfolio.setup.additions import Setup, set_up
from xlportfolio.workbook.portfolio.setup.extending import Extension, extension
from xlportfolio.workbook.portfolio.sheets import CRITERIA
from xlportfolio.workbook.shared import SETTINGS
from xlportfolio.workbook.stand_ins import Given
from xlportfolio.workbook.suppliers.layout import SUPPLIERS


def with_setup(source: Source, given: Given, settings: Mapping[str, Value]) -> tuple[bytes, Setup]:
    """The workbook with the missing sheets added, and what was decided. Nothing is saved.

    Input in another format is first copied into an .xlsx file, since only that can take sheets.
    """
    data = source.data or workbook_file(copy_of_sheets(source.book))
    book, document = read_xlsx(data, source.path.name)
    setup = set_up(book, given, settings)
    if not setup.pages:
        return data, setup
    with reading(source.path.name):
        graft(document, [(page, None) for page in setup.pages])
        return document.to_bytes(), setup


def as_json(setup: Setup) -> dict[str, Any]:
    """The object that `setup --json` prints."""
    return {
        "status": "prepared",
        "notes": setup.lines,
        "warnings": setup.uses.questions,
        "sheet": setup.table.grid.name,
        "columns": setup.columns,
        "criteria": {each.name: each.goal for each in setup.uses.criteria},
        "added": [page.name for page in setup.pages],
    }


def with_extras(data: bytes, name: str, extras: Sequence[Extra]) -> tuple[bytes, Extension]:
    """The workbook with these sheets and columns added. Nothing is saved."""
    book, document = read_xlsx(data, name)
    found = extension(book, extras)
    if not (found.pages or found.headers):
        return data, found
    with reading(name):
        for sheet, headers in found.headers.items():
            fill_blanks(document, sheet, headers, headers=True)
        if found.pages:
            graft(document, [(page, None) for page in found.pages])
        return document.to_bytes(), found


@dataclass(frozen=True)
class Prepared:
    """What `setup` does: the workbook to save, the lines to print, and the object for `--json`."""

    data: bytes
    lines: list[str]
    json: dict[str, Any]


def prepare(
    source: Source, given: Given, settings: Mapping[str, Value], add: Sequence[str]
) -> Prepared:
    """Set the list up, and add the extras of these names. A template that gets extras is set up."""
    data, lines, layout = source.data, list[str](), layout_of(source.book)
    told: dict[str, Any] = {"status": "prepared", "warnings": [], "added": []}
    asked = settings or any(vars(given).values())
    ready = Reader(source.book).has(SETTINGS if layout is SUPPLIERS else CRITERIA)
    if not (add and data and ready) or asked:
        data, setup = with_setup(source, given, settings)
        lines, told, layout = setup.lines, as_json(setup), setup.layout
    if extras := extras_named(add, layout):
        data, found = with_extras(data, source.path.name, extras)
        lines += found.lines
        told["added"] += [page.name for page in found.pages]
    return Prepared(data, lines, told | {"notes": lines})
