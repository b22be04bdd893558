"""The headline figures at the top of a dashboard."""

from collections.abc import Sequence

from xlportfolio.report.sheet import Cell, Sheet

Tile = tuple[str, Cell, str]
"""A label, a value and a remark."""


def tile_row(sheet: Sheet, row: int, tiles: Sequence[Tile]) -> int:
    """Spread the tiles over the sheet's columns, and return the first free row."""
    width = len(sheet.widths) // len(tiles)
    for i, (label, value, note) in enumerate(tiles):
        for line, cell in enumerate((Cell(label, "tile label"), value, Cell(note, "tile note"))):
            sheet.put(row + line, i * width, cell._replace(span=width))
    sheet.heights |= {row: 20, row + 1: 28, row + 2: 18}
    return row + 3


def status_tile(status: str, remark: str) -> Tile:
    style = "tile value" if status == "optimal" else "tile alert"
    return "Status", Cell(status.capitalize(), style), remark
