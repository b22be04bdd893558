"""Typing into blank cells of one of the user's sheets, when they ask for it."""

import re
from collections.abc import Callable, Mapping
from itertools import chain

from lxml import etree
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from xlportfolio.tables.cells import Area, Ref, column_letters
from xlportfolio.tables.findings import Finding, InputError
from xlportfolio.workbook.ooxml.document import Document
from xlportfolio.workbook.ooxml.package import MAIN, Element, parse
from xlportfolio.workbook.ooxml.rows import pieces

_GAP = b"<!--xlportfolio: empty rows-->"


def fill_blanks(
    document: Document,
    name: str,
    texts: Mapping[tuple[int, int], str | float],
    headers: bool = False,
) -> None:
    """Write values by row and column, from 1. A cell that holds a formula raises InputError.

    Cells keep their formats, and the sheet keeps all else. With `headers`, a cell that has no
    format takes that of the one before it.
    """
    part = document.tabs[name].part
    sheet, set_aside = _parsed(document, part, max((row for row, _ in texts), default=0))
    data = sheet.find(f"{MAIN}sheetData")
    assert data is not None
    for (row, column), text in sorted(texts.items()):
        address = f"{column_letters(column)}{row}"
        line = _find_or_add(data, "row", str(row), int)
        etree.strip_attributes(line, "spans")
        cell = _find_or_add(line, "c", address, lambda r: coordinate_to_tuple(r)[1])
        if cell.find(f"{MAIN}f") is not None:
            message = (
                "This cell holds a formula, so nothing was added. Clear the cells below the table."
            )
            raise InputError([Finding(message, name, Ref(name, row, column).cell)])
        cell[:] = []
        if headers and "s" not in cell.attrib and (before := cell.getprevious()) is not None:
            cell.set("s", before.get("s", "0"))
        if not isinstance(text, str):
            cell.attrib.pop("t", "")
            etree.SubElement(cell, f"{MAIN}v").text = repr(text)
            continue
        cell.set("t", "inlineStr")
        escaped = re.sub(r"_(x[0-9A-Fa-f]{4}_)", r"_x005F_\1", text)
        etree.SubElement(etree.SubElement(cell, f"{MAIN}is"), f"{MAIN}t").text = escaped
    dimension = sheet.find(f"{MAIN}dimension")
    if dimension is not None and texts:
        _, _, right, bottom = range_boundaries(dimension.get("ref", "A1"))
        last = max(right or 1, *(c for _, c in texts)), max(bottom or 1, *(r for r, _ in texts))
        dimension.set("ref", f"A1:{column_letters(last[0])}{last[1]}")
    document.package.put(part, sheet)
    if set_aside:
        first, *rest = document.package.read(part).split(_GAP)
        whole = [first, *chain.from_iterable(zip(set_aside, rest, strict=True))]
        document.package.put(part, b"".join(whole))


def _parsed(document: Document, part: str, last: int) -> tuple[Element, list[bytes]]:
    """The sheet, with a gap for each run of empty rows below `last`, and those runs."""
    kept, set_aside = [], []
    with document.package.open(part) as stream:
        for piece, empty in pieces(stream):
            if empty and (first := re.search(rb"[0-9]+", piece)) and int(first[0]) > last:
                set_aside.append(piece)
                kept.append(_GAP)
            else:
                kept.append(piece)
    return parse(b"".join(kept)), set_aside


def grow_table(document: Document, part: str, area: Area, header: str) -> None:
    """Give an Excel table more rows, and if `area` is wider, one more column."""
    table = document.package.xml(part)
    for element in table, *table.iterfind(f"{MAIN}autoFilter"):
        element.set("ref", str(area))
    columns = table.find(f"{MAIN}tableColumns")
    if columns is not None and len(columns) < len(area.columns):
        number = max(int(column.get("id", "0")) for column in columns) + 1
        etree.SubElement(columns, f"{MAIN}tableColumn", id=str(number), name=header)
        columns.set("count", str(len(columns)))
    document.package.put(part, table)


def _find_or_add(
    parent: Element, tag: str, address: str, position_of: Callable[[str], int]
) -> Element:
    wanted, position = position_of(address), 0
    place = len(parent)
    for i, sibling in enumerate(parent):
        if sibling.tag != MAIN + tag:  # a gap, or what follows the last cell
            place = i
            break
        stated = sibling.get("r")
        position = position_of(stated) if stated else position + 1
        if position == wanted:
            return sibling
        if position > wanted:
            place = i
            break
    added = etree.SubElement(parent, MAIN + tag, r=address)
    parent.insert(place, added)
    return added
