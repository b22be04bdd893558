"""Reading the open workbook as it is, unsaved edits included, a sheet at a time."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import islice

import xlwings as xw

from xlportfolio.excel import native
from xlportfolio.tables import limits
from xlportfolio.tables.cells import Area, Book, Grid, Value
from xlportfolio.tables.findings import Finding
from xlportfolio.tables.remarks import MANY_HIDDEN
from xlportfolio.workbook.files.filling import GridBuilder, adds_up_rows
from xlportfolio.workbook.marks import MARK_NAME, Mark, Placement, read_mark

_MOST_SPANNED = 25_000_000
"""Cells, filled or not, in the rectangle around those that are filled."""
_READ_WHOLE = 100_000
"""A used range of more cells than this is first cut down to what is filled."""


def read_live(book: xw.Book) -> Book:
    """The open workbook as a Book. Each sheet is fetched from Excel only when it is asked for."""
    if book.app.calculation == "manual":
        book.app.calculate()  # or formulas would still show what they were before the last edit
    results = [sheet.name for sheet in book.sheets if mark_entry(sheet)]
    grids = {sheet.name: partial(_grid, sheet, sheet.name in results) for sheet in book.sheets}
    return Book(grids, results)


def area_of(block: xw.Range) -> Area:
    """The rows and columns that an xlwings range spans."""
    top, left, (height, width) = block.row, block.column, block.shape
    return Area(top, left, top + height - 1, left + width - 1)


def block_of(sheet: xw.Sheet, area: Area) -> xw.Range:
    """The xlwings range of an area; the reverse of `area_of`."""
    return sheet.range(area[:2], area[2:])


def _size(area: Area) -> int:
    return (area.bottom - area.top + 1) * len(area.columns)


def _grid(sheet: xw.Sheet, ours: bool) -> Grid:
    """Merged cells take many calls to find, and none is in a list that we read of our own."""
    area = _filled_area(sheet)
    if _size(area) > _MOST_SPANNED:
        message = (
            f"Excel counts {area} of this sheet as used, which is too many cells to read. Delete "
            "the rows and columns beyond the table, and save."
        )
        raise limits.TooLargeError([Finding(message, sheet.name)])
    block, filling = block_of(sheet, area), GridBuilder(sheet.name)
    for r, row in enumerate(native.read_block(block), area.top):
        for c, value in enumerate(row, area.left):
            filling.put(r, c, value)
    rows = filling.rows
    for column in area.columns if not ours and block.merge_cells is not False else ():
        beside_a_blank = [r for r in rows if _may_be_merged(rows, r, column)]
        filling.merged += _merged(sheet, beside_a_blank, column)
    filling.hidden = set(islice(_hidden(sheet, list(rows), area), 2 * MANY_HIDDEN))
    filling.totals = [area_of(table.range) for table in sheet.tables if table.show_totals]
    return replace(
        filling.grid(),
        sum_rows=cache(partial(_sum_rows, sheet, area)),
        shows_percent=lambda row, column: "%" in (sheet.range((row, column)).number_format or ""),
    )


def _sum_rows(sheet: xw.Sheet, area: Area, column: int) -> list[int]:
    """Formulas are fetched a column at a time, and only for the columns that count."""
    if area.top == area.bottom:
        return []
    formulas = block_of(sheet, area._replace(left=column, right=column)).formula
    cells = (each if isinstance(each, str) else each[0] for each in formulas)
    return [
        n
        for n, text in enumerate(cells, area.top)
        if text[:1] == "=" and adds_up_rows(text, column)
    ]


def _filled_area(sheet: xw.Sheet) -> Area:
    """The used range. A large one is cut down to what is filled, since formats count as use."""
    area = area_of(sheet.used_range)
    filled = native.count_filled(sheet, area) if _size(area) > _READ_WHOLE else None
    if filled is None:
        return area
    if filled > limits.MOST_CELLS:
        raise limits.too_many_cells(sheet.name)

    def holds_all(part: Area) -> bool:
        return native.count_filled(sheet, part) == filled

    rows = range(area.top, area.bottom)
    height = bisect_left(rows, True, key=lambda r: holds_all(area._replace(bottom=r)))
    width = bisect_left(area.columns[:-1], True, key=lambda c: holds_all(area._replace(right=c)))
    return area._replace(bottom=area.top + height, right=area.left + width)


def _may_be_merged(rows: dict[int, dict[int, Value]], row: int, column: int) -> bool:
    return column in rows[row] and not (column in rows.get(row + 1, ()) and column + 1 in rows[row])


def _merged(sheet: xw.Sheet, rows: list[int], column: int) -> list[Area]:
    """Excel says only whether a range has merged cells, so find them by halving."""
    if not rows or sheet.range((rows[0], column), (rows[-1], column)).merge_cells is False:
        return []
    if len(rows) == 1:
        return [area_of(sheet.range((rows[0], column)).merge_area)]
    half = len(rows) // 2
    return _merged(sheet, rows[:half], column) + _merged(sheet, rows[half:], column)


def _hidden(sheet: xw.Sheet, rows: list[int], area: Area) -> Iterator[int]:
    """Those of `rows` that are hidden, found by bisection. A range of hidden rows has no height."""
    if not rows:
        return
    part = area._replace(top=rows[0], bottom=rows[-1])
    shown = native.count_filled(sheet, part, shown=True)
    if shown is None or shown == native.count_filled(sheet, part):
        return
    if not block_of(sheet, part).height:
        yield from rows
    elif len(rows) > 1:
        yield from _hidden(sheet, rows[: len(rows) // 2], area)
        yield from _hidden(sheet, rows[len(rows) // 2 :], area)


def mark_entry(sheet: xw.Sheet) -> xw.Name | None:
    """The defined name that marks a sheet as a result of ours, or None."""
    return next((name for name in sheet.names if name.name.endswith(f"!{MARK_NAME}")), None)


def live_marks(book: xw.Book) -> list[Mark]:
    """The marks of the workbook's result sheets, without those that cannot be read."""
    entries = ((sheet.name, mark_entry(sheet)) for sheet in book.sheets)
    marks = (read_mark(name, entry.refers_to or "") for name, entry in entries if entry)
    return [mark for mark in marks if mark]


def live_placement(book: xw.Book) -> Placement:
    """Where results may go. A result on which the user built a table or pivot is kept."""
    ours = ((mark, book.sheets[mark.name]) for mark in live_marks(book))
    replaceable = [mark for mark, sheet in ours if not len(sheet.tables) + len(sheet.pivot_tables)]
    return Placement((sheet.name for sheet in book.sheets), replaceable)
