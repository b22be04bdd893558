"""Page breaks that cut no chart, and part no heading from its table."""

import math
from itertools import accumulate

from xlportfolio.report.sheet import Sheet, pixels

_WIDEST_PAGE = 260
"""A sheet of more characters than this would print too small on one page across."""
_LONG, _SHORT = 842.0, 595.0
_SIDE_MARGINS, _OTHER_MARGINS = 72.0, 80.0
"""A4 and its margins, in points."""
_SURE = 0.99
"""The share of a page that is filled, since programs differ in how wide a column prints."""


def pages_across(sheet: Sheet) -> int:
    """How many pages wide the sheet prints."""
    return math.ceil(sum(sheet.widths) / _WIDEST_PAGE)


def page_breaks(sheet: Sheet) -> list[int]:
    """The rows with which a page begins: the sheet's own, and those that its length needs."""
    if sheet.page and not sheet.breaks:
        return []
    joined = _joined_to_the_row_above(sheet)
    if not (sheet.breaks or sheet.charts or any(row > 8 for row in joined)):
        return []  # one table, whose header is repeated
    last = sheet.page or max([*joined, *(row for row, _ in sheet.cells)]) + 1
    across, down = (_SHORT, _LONG) if sheet.upright else (_LONG, _SHORT)
    width = sum(map(pixels, sheet.widths)) * 0.75 / pages_across(sheet)
    room = _SURE * (down - _OTHER_MARGINS) * max(width / (across - _SIDE_MARGINS), 1.0)
    room -= sheet.heights.get(sheet.freeze[0] - 1, 15) if sheet.freeze else 0
    tops = [0.0, *accumulate(sheet.heights.get(row, 15.0) for row in range(last))]
    breaks, first = [], 0
    for row in range(1, last):
        if row in sheet.breaks:
            breaks.append(first := row)
        elif tops[row + 1] - tops[first] > room:
            free = (r for r in range(row, first, -1) if r not in joined)
            breaks.append(first := next(free, row))
    return breaks[:1000]  # Excel takes little more


def _joined_to_the_row_above(sheet: Sheet) -> set[int]:
    joined: set[int] = set()
    for top, _, rows, _ in (chart.area for chart in sheet.charts):
        joined.update(range(top + 1, top + rows))
    for (row, _), cell in sheet.cells.items():
        if cell.style in ("section", "header"):
            joined.update((row + 1, row + 2))
    return joined
