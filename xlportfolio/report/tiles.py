"""The headline figures at the top of a dashboard."""

from collections.abc import Sequence

from xlportfolio.report.sheet import Cell, Sheet, Tile

_FIRST_ROW = 3
STATUS_WORDS = {
    "optimal": "Optimal",
    "feasible": "Best found",
    "infeasible": "None exists",
    "unknown": "None found",
    "evaluated": "As given",
}
"""Each status as the sheets say it. To most readers, "feasible" sounds like failure."""


def tile_row(sheet: Sheet, tiles: Sequence[Tile], warnings: Sequence[str] = ()) -> int:
    """Spread the tiles below the heading and any warnings, and return the first free row."""
    sheet.gap(_FIRST_ROW - 1)
    sheet.warn(warnings)
    return more_tiles(sheet, _FIRST_ROW, tiles, len(tiles))


def more_tiles(sheet: Sheet, row: int, tiles: Sequence[Tile], across: int) -> int:
    """A row that has room for so many tiles. Returns the first free row."""
    edges = [round(i * len(sheet.widths) / across) for i in range(across + 1)]
    for i, (label, value, note) in enumerate(tiles):
        for line, cell in enumerate((Cell(label, "tile label"), value, Cell(note, "tile note"))):
            sheet.put(row + line, edges[i], cell._replace(span=edges[i + 1] - edges[i]))
    sheet.heights |= {row: 20, row + 1: 28, row + 2: 18}
    sheet.tiles += tiles
    return sheet.gap(row + 3)


def status_tile(status: str, remark: str) -> Tile:
    """The Status tile, in orange if there is no answer."""
    style = "tile alert" if status in ("infeasible", "unknown") else "tile value"
    return "Status", Cell(STATUS_WORDS[status], style), remark
