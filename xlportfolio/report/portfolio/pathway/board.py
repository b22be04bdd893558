"""A sheet of charts on pages, with the figures behind them gathered below the printed part."""

from collections.abc import Callable, Iterable, Sequence

from xlportfolio.report.sheet import Block, Cell, CellValue, Chart, Column, Exhibit, Sheet, Topic

Area = tuple[int, int, int, int]
Rows = Iterable[Sequence[CellValue | Cell]]
WIDTH = 30


class Board:
    """Charts are placed first, and drawn by `finish`, once it is known where their figures go."""

    def __init__(self, name: str) -> None:
        self.sheet = Sheet(name, [5.2] * WIDTH)
        self.row = 0
        self._waiting: list[tuple[str, Sequence[Column], Rows, Callable[[Block], Chart]]] = []
        self._topics: list[Topic | None] = []

    def new_page(self) -> None:
        """What follows is printed on another page, unless nothing but the heading came before."""
        if self._waiting:
            self.sheet.breaks.append(self.row)

    def area(self, rows: int) -> Area:
        """Take so many rows, across the sheet."""
        top, self.row = self.row, self.sheet.gap(self.row + rows)
        return top, 0, rows, WIDTH

    def say(self, *texts: str, style: str = "aside") -> None:
        """Write each text that is not empty across the sheet."""
        self.row = self.sheet.paragraphs(self.row, filter(None, texts), style)

    def chart(
        self,
        title: str,
        columns: Sequence[Column],
        rows: Rows,
        make: Callable[[Block], Chart],
        topic: Topic | None = None,
    ) -> None:
        """Add a chart of these figures. With a `topic`, it gets a slide."""
        self._topics.append(topic)
        self._waiting.append((title, columns, rows, make))

    def finish(self) -> Sheet:
        """Write the figures, the longest table last, and draw the charts."""
        sheet, blocks = self.sheet, {}
        sheet.page, row = self.row, self.row + 1
        tables = [(title, columns, list(rows)) for title, columns, rows, _ in self._waiting]
        for i in sorted(range(len(tables)), key=lambda i: len(tables[i][2])):
            title, columns, rows = tables[i]
            blocks[i] = sheet.table(sheet.section(row, f"Figures behind: {title}"), columns, rows)
            row = blocks[i].end + 1
        sheet.charts += [make(blocks[i]) for i, (*_, make) in enumerate(self._waiting)]
        drawn = zip(self._topics, sheet.charts, strict=True)
        sheet.exhibits[:0] = [Exhibit(topic, chart) for topic, chart in drawn if topic is not None]
        return sheet
