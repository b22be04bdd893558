"""A sheet as a description: cells, tables and charts, with no tie to any way of writing them.

Rows and columns are counted from 0. Text is always text, whatever it starts with.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from itertools import accumulate
from typing import Literal, NamedTuple

from xlportfolio.report.styles import STYLES

CellValue = str | float | None

_LINE = 15.0
"""The height of a line of text, in points."""
_WARNING_ROW = 2
LETTERING = 8
"""The size of the text of `Dots.lettering`, in points."""


class Cell(NamedTuple):
    """A value with a style from `STYLES` and a number format, merged across `span` columns."""

    value: CellValue = None
    style: str = "text"
    format: str | None = None
    span: int = 1
    indent: int = 0
    formula: str | None = None
    """Ours alone, never made from a user's text. `value` is then what it gives."""


@dataclass(frozen=True)
class Column:
    """A table's column: its header, and the format, span and default style of its cells."""

    title: str
    format: str | None = None
    """A number format. A column that has one is set flush right."""
    span: int = 1
    style: str = "row"


@dataclass(frozen=True)
class Block:
    """Where a table stands: its header row, how many rows follow, and where each column starts."""

    top: int
    height: int
    columns: tuple[int, ...]

    @property
    def end(self) -> int:
        """The first row below it."""
        return self.top + 1 + self.height

    def first(self, rows: int) -> "Block":
        """The same table, cut to at most so many rows."""
        return replace(self, height=min(rows, self.height))

    def part(self, skipped: int, rows: int) -> "Block":
        """So many rows, after the first `skipped`. The row above them counts as the header."""
        return replace(self, top=self.top + skipped, height=rows)


@dataclass(frozen=True)
class Series:
    """One series of a `Chart`, from a column of its block."""

    column: int
    """Its position in the block."""
    colour: str | None
    """None is not drawn, and only carries notes or lifts the next bar of a stack."""
    line: bool = False
    """Drawn as a line over the columns."""
    labels: str | None = None
    """The number format of its data labels, if it has them."""
    stroke: Literal["dashed", "solid", "dots"] = "dashed"
    in_legend: bool = True
    notes: tuple[int, Literal["above", "below"]] | None = None
    """For a line: the column whose texts stand upright at its points, and on which side."""
    alerts: tuple[int, ...] = ()
    """The bars that are orange, counted from 0."""


@dataclass(frozen=True)
class Chart:
    """A native chart of a block on the same sheet, whose first column names the categories."""

    kind: Literal["column", "bar", "area"]
    title: str
    description: str
    data: Block
    series: tuple[Series, ...]
    category_title: str
    value_title: str
    value_format: str
    area: tuple[int, int, int, int]
    """Top row, left column, rows and columns."""
    overlap: bool = False
    """The series share one slot, since only one of them has a value in each."""
    stacked: bool = False
    gap: int = 60
    """Between columns, in per cent of their width."""
    scale: tuple[float, float, float] | None = None
    """The value axis's least, most and step. A bar chart shows its axis only with these."""
    labelled_every: int = 1
    """Only every so many categories are named."""


@dataclass(frozen=True)
class Dots:
    """One series of a plot, from two columns of a block. A blank or #N/A is not drawn."""

    name: str
    data: Block
    x: int
    y: int
    """Positions in the block."""
    colour: str
    marker: Literal["circle", "square", "diamond", "triangle", "none"] = "circle"
    size: int = 6
    hollow: bool = False
    line: float = 0
    """The width of a line through the dots, which a blank row breaks."""
    dashed: bool = False
    labels: int | None = None
    """The position of the column whose text stands above each dot."""
    in_legend: bool = True
    lettering: bool = False
    """The labels are small, in `colour`, and centred on their points."""


@dataclass(frozen=True)
class Axis:
    """An axis of a `Plot`. `step` is the distance between its ticks."""

    title: str = ""
    format: str = "General"
    least: float | None = None
    most: float | None = None
    """Without these, the axis is fitted to the dots."""
    step: float | None = None
    hidden: bool = False


@dataclass(frozen=True)
class Plot:
    """A native XY chart of blocks on the same sheet. Which series is on top varies by program."""

    title: str
    description: str
    series: tuple[Dots, ...]
    x: Axis
    y: Axis
    area: tuple[int, int, int, int]
    """Top row, left column, rows and columns."""
    canvas: tuple[float, float, float, float] | None = None
    """For a drawing that must keep its shape: its plot area's left, top, width and height, in
    points."""


@dataclass(frozen=True)
class Entry:
    """How a template guides typing in a range of one column."""

    rows: range
    column: int
    title: str
    hint: str
    choices: tuple[str, ...] | str | None = None
    """A list of words, or the range that holds them."""
    strict: bool = False
    numeric: bool = False
    """Only a number may be typed."""


Tile = tuple[str, Cell, str]
"""A label, a value and a remark."""


class Topic(IntEnum):
    """What an exhibit is about, in the order of the slides."""

    TARGETS, SPEND, PATHWAY, COST_CURVE, ROADMAP, CHANGES, FOLLOW_UP, RISKS, LEFT_OUT, OTHER = (
        range(10)
    )


class Exhibit(NamedTuple):
    """A chart or table of a sheet that is worth a slide."""

    topic: Topic
    item: Chart | Plot | Block
    title: str = ""
    """A chart has its own."""
    remark: str = ""


@dataclass
class Sheet:
    """A worksheet under construction, which a file writer or live Excel later renders."""

    name: str
    widths: list[float]
    """In characters."""
    tab: str = "result"
    cells: dict[tuple[int, int], Cell] = field(default_factory=dict)
    heights: dict[int, float] = field(default_factory=dict)
    charts: list[Chart | Plot] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    links: dict[tuple[int, int], tuple[str, str]] = field(default_factory=dict)
    """The sheet and cell that a click on a cell leads to."""
    buttons: list[tuple[int, tuple[int, int], str, str]] = field(default_factory=list)
    """Row, offsets across and down in pixels, caption and macro."""
    freeze: tuple[int, int] | None = None
    filtered: Block | None = None
    upright: bool = False
    page: int | None = None
    """Print this many rows, on one page. Otherwise all are printed, one page wide."""
    breaks: list[int] = field(default_factory=list)
    """The rows with which a new page begins. With these, `page` rows take several pages."""
    alerts: list[tuple[range, int, tuple[str, ...]]] = field(default_factory=list)
    """Rows of a column whose cells turn orange whenever they hold one of these words."""
    lead: str = ""
    """The sentence that states the result."""
    tiles: list[Tile] = field(default_factory=list)
    exhibits: list[Exhibit] = field(default_factory=list)

    def put(self, row: int, column: int, cell: Cell) -> None:
        """Set one cell, and make its row taller if its text wraps."""
        self.cells[row, column] = cell
        if isinstance(cell.value, str) and STYLES[cell.style].get("text_wrap"):
            width = sum(self.widths[column : column + cell.span]) - 2
            width *= 0.95 if STYLES[cell.style].get("bold") else 1.05
            width *= 11 / float(STYLES[cell.style]["font_size"])
            lines = sum(_lines(line, width) for line in cell.value.split("\n"))
            if lines > 1:
                self.heights[row] = max(self.heights.get(row, 0), min(lines * _LINE + 3, 400))

    def points(self, area: tuple[int, int, int, int]) -> tuple[float, float]:
        """The width and height of a chart in this area, which leaves a rim of two pixels."""
        top, left, rows, columns = area
        width = sum(map(pixels, self.widths[left : left + columns])) * 0.75
        return width - 3, sum(self.heights.get(row, _LINE) for row in range(top, top + rows)) - 3

    def heading(self, title: str, subtitle: str, column: int = 0) -> int:
        """Write the top of the sheet, and return the first free row."""
        self.put(0, column, Cell(title, "title"))
        self.heights[0] = 28
        self.put(1, column, Cell(subtitle, "subtitle"))
        return 3

    def headline(self, title: str, lead: str, warnings: Sequence[str] = ()) -> int:
        """As `heading`, with a sentence that states the result, and any warnings."""
        row, self.lead = self.heading(title, ""), lead
        self.paragraphs(1, [lead], "lead")
        self.heights[1] = max(self.heights.get(1, 0) * 1.1, 20)
        self.warn(warnings)
        return row

    def warn(self, texts: Sequence[str]) -> None:
        """All share the row under the heading, so that every figure keeps its cell."""
        if texts:
            self.heights.pop(_WARNING_ROW, None)
            self.paragraphs(_WARNING_ROW, ["\n".join(texts)], "warning")

    def gap(self, row: int) -> int:
        """Make the row a thin spacer, and return the next."""
        self.heights[row] = 6
        return row + 1

    def section(self, row: int, title: str, column: int = 0) -> int:
        """Write a section's title, and return the next row."""
        self.put(row, column, Cell(title, "section"))
        self.heights[row] = 20
        return row + 1

    def paragraphs(
        self,
        row: int,
        texts: Iterable[str],
        style: str = "paragraph",
        column: int = 0,
        span: int = 0,
    ) -> int:
        """Write wrapped text across the sheet, and return the first free row."""
        for text in texts:
            self.put(row, column, Cell(text, style, span=span or len(self.widths) - column))
            row += 1
        return row

    def table(
        self,
        top: int,
        columns: Sequence[Column],
        rows: Iterable[Sequence[CellValue | Cell]],
        left: int = 0,
    ) -> Block:
        """Write a header at `top` and the rows below it, and return where they stand."""
        self.body(top, columns, [[Cell(column.title, "header") for column in columns]], left)
        return Block(top, self.body(top + 1, columns, rows, left) - top - 1, _starts(columns, left))

    def body(
        self,
        row: int,
        columns: Sequence[Column],
        rows: Iterable[Sequence[CellValue | Cell]],
        left: int = 0,
    ) -> int:
        """Write rows with no header, and return the first free row."""
        starts = _starts(columns, left)
        for values in rows:
            for start, column, value in zip(starts, columns, values, strict=True):
                cell = value if isinstance(value, Cell) else Cell(value, column.style)
                shown = cell.format or column.format
                self.put(row, start, cell._replace(format=shown, span=column.span))
            row += 1
        return row


def pixels(width: float) -> int:
    """A column's width in pixels, from its width in characters of Calibri 11."""
    return round(width * 7) + 5


def _starts(columns: Sequence[Column], left: int) -> tuple[int, ...]:
    return tuple(accumulate((column.span for column in columns[:-1]), initial=left))


def _lines(text: str, width: float) -> int:
    lines, used = 1, 0.0
    for word in text.split():
        if used and used + len(word) > width:
            lines, used = lines + 1, 0.0
        lines += int(len(word) // max(width + 1, 1))
        used += len(word) + 1
    return lines


def width_for(texts: Iterable[str], least: float = 10, most: float = 45) -> float:
    """A column width in characters that fits the longest text, within these bounds."""
    return min(max([least, *(len(text) * 1.05 + 2 for text in texts)]), most)


def fitted_widths(
    columns: Sequence[Column], rows: Sequence[Sequence[CellValue | Cell]]
) -> list[float]:
    """Widths at which every number shows, and headers wrap between words."""
    widths = []
    for i, column in enumerate(columns):
        values = [cell.value if isinstance(cell := row[i], Cell) else cell for row in rows]
        decimals = len((column.format or "").partition(".")[2])
        texts = (
            v if isinstance(v, str) else f"{v:,.{decimals}f} " for v in values if v is not None
        )
        longest_word = max(column.title.split(), key=len, default="")
        header = max(len(longest_word) + 2, len(column.title) // 2 + 3)
        widths.append(width_for([*texts, "x" * header]))
    return widths
