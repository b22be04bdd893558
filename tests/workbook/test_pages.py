"""Page breaks cut no chart, and leave no heading at the foot of a page."""

import pytest

from xlportfolio.report.sheet import Chart, Column, Sheet
from xlportfolio.workbook.render.pages import page_breaks


@pytest.mark.parametrize("length", range(1, 40, 3))
@pytest.mark.parametrize("upright", [False, True])
def test_tables_and_charts_of_any_length(length, upright):
    sheet, row, tops = Sheet("Long", [20.0] * 6, upright=upright), 0, []
    for _ in range(12):
        tops.append(row)
        block = sheet.table(sheet.section(row, "Title"), [Column("A")], [[1]] * length)
        sheet.charts.append(Chart("bar", "", "", block, (), "", "", "", (block.end, 0, 14, 6)))
        row = block.end + 15
    breaks = page_breaks(sheet)
    assert breaks and not {top + below for top in tops for below in (1, 2)} & set(breaks)
    assert not [b for b in breaks for c in sheet.charts if c.area[0] < b < c.area[0] + 14]
    longest = max(b - a for a, b in zip([0, *breaks], [*breaks, row - 1], strict=True))
    assert longest <= (64 if upright else 35)
