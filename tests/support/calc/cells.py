"""xlwings's Range, over Calc's cells, with the quirks of Excel on Windows or on macOS."""

import datetime
from decimal import Decimal
from types import SimpleNamespace

MISSING = object()
"""What AppleScript gives for an error cell."""
_ERRORS = 4
_DATE, _CURRENCY, _LOGICAL = 2, 8, 1024
_COM_ERRORS = {"#DIV/0!": -2146826281, "#N/A": -2146826246, "#NAME?": -2146826259}
_COM_SPILL = -2146826243


def getter(function):
    """A property in AppleScript's manner."""
    return SimpleNamespace(get=function)


class Range:
    max_cells_per_read = max_cells_per_write = None

    def __init__(self, sheet, row, column, height=1, width=1):
        self.sheet, self.row, self.column, self.shape = sheet, row, column, (height, width)
        self.options = {}

    def __len__(self):
        return self.shape[0] * self.shape[1]

    def __call__(self, row, column):
        return Range(self.sheet, self.row + row - 1, self.column + column - 1)

    @property
    def _cells(self):
        top, left = self.row - 1, self.column - 1
        return self.sheet.page.getCellRangeByPosition(
            left, top, left + self.shape[1] - 1, top + self.shape[0] - 1
        )

    @property
    def _mac(self):
        return self.sheet.book.app.mac

    def _shaped(self, rows):
        if self.shape == (1, 1):
            return rows[0][0]
        if self._mac:
            return rows[0] if self.shape[0] == 1 else rows
        return tuple(map(tuple, rows))

    def _within(self, ranges):
        for a in ranges.RangeAddresses:
            for r in range(a.StartRow, a.EndRow + 1):
                yield from (
                    (r - self.row + 1, c - self.column + 1)
                    for c in range(a.StartColumn, a.EndColumn + 1)
                )

    def _errors(self):
        places = self._within(self._cells.queryFormulaCells(_ERRORS))
        return {(r, c): self._cells.getCellByPosition(c, r).String for r, c in places}

    def _plain(self):
        rows = [list(row) for row in self._cells.DataArray]
        for (r, c), text in self._errors().items():
            rows[r][c] = MISSING if self._mac else _COM_ERRORS.get(text, _COM_SPILL)
        return rows

    def _texts(self):
        rows = [[str(value) for value in row] for row in self._cells.DataArray]
        for (r, c), text in self._errors().items():
            rows[r][c] = text if text.startswith("#") else "#ÜBERLAUF!"
        return rows

    @property
    def raw_value(self):
        if self._mac and self.options.get("err_to_str") and self.shape[0] > 1:
            raise TypeError("'NoneType' object is not iterable")  # as xlwings 0.37.8 does
        rows, formats = self._plain(), self.sheet.book.document.NumberFormats
        for alike in self._cells.UniqueCellFormatRanges:
            kind = formats.getByKey(alike.NumberFormat).Type
            for r, c in self._within(alike) if kind & (_DATE | _CURRENCY | _LOGICAL) else ():
                if isinstance(value := rows[r][c], float):
                    rows[r][c] = self._typed(value, kind)
        return self._shaped(rows)

    def _typed(self, value, kind):
        if kind & _DATE:
            return datetime.datetime(1899, 12, 30) + datetime.timedelta(value)
        if kind & _CURRENCY:
            return round(value, 4) if self._mac else Decimal(f"{value:.4f}")
        return bool(value)

    @raw_value.setter
    def raw_value(self, rows):
        """As if typed: text is a formula or a number unless it starts with an apostrophe."""
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                cell = self._cells.getCellByPosition(c, r)
                if isinstance(value, str) and value.startswith("'"):
                    cell.String = value[1:]
                else:
                    cell.Formula = "" if value is None else str(value)

    @property
    def merge_cells(self):
        """None where only some are merged."""
        parts = (
            part.getCellByPosition(0, 0)
            for alike in self._cells.UniqueCellFormatRanges
            for part in alike
        )
        return None if any(cell.IsMerged for cell in parts) else False

    @property
    def merge_area(self):
        cursor = self.sheet.page.createCursorByRange(self._cells)
        cursor.collapseToMergedArea()
        return Range(self.sheet, self.row, self.column, cursor.Rows.Count, cursor.Columns.Count)

    @property
    def height(self):
        shown = self._cells.queryVisibleCells().RangeAddresses
        return 15.0 * sum(a.EndRow - a.StartRow + 1 for a in shown)

    @property
    def number_format(self):
        formats = self.sheet.book.document.NumberFormats
        return formats.getByKey(self._cells.NumberFormat).FormatString

    @property
    def formula(self):
        return self._shaped(self._cells.FormulaArray)

    @formula.setter
    def formula(self, text):
        self._cells.getCellByPosition(0, 0).Formula = text.replace(",", ";")

    @property
    def api(self):
        if self._mac:
            return SimpleNamespace(
                value2=getter(lambda: self._shaped(self._plain())),
                string_value=getter(lambda: self._shaped(self._texts())),
                autofilter_range=lambda field: self.sheet.set_filter(self._cells.RangeAddress),
            )
        return _ComRange(self)

    def copy(self, destination):
        """Excel's copy of a cell, or of a whole sheet with charts that still show the source."""
        source, target = self.sheet, destination.impl.sheet
        if self.shape == (1, 1):
            place = target.page.getCellByPosition(destination.column - 1, destination.row - 1)
            target.page.copyRange(place.CellAddress, self._cells.RangeAddress)
            return
        assert (self.shape, destination.row, destination.column) == (source.cells.shape, 1, 1)
        app = target.book.app
        assert app.mac or (app.api.CopyObjectsWithCells and not target.book.api.ChartDataPointTrack)
        used = source.used_range
        block = Range(
            source, 1, 1, used.row + used.shape[0] + 30, used.column + used.shape[1] + 10
        )._cells
        target.page.copyRange(target.page.getCellByPosition(0, 0).CellAddress, block.RangeAddress)
        for column in range(block.Columns.Count):
            target.page.Columns[column].Width = source.page.Columns[column].Width
        for row in range(min(block.Rows.Count, 100)):
            target.page.Rows[row].Height = source.page.Rows[row].Height
        # Calc re-points the copied charts by itself. Excel does not.
        for copied, original in zip(target.page.Charts, source.page.Charts, strict=True):
            for ours, theirs in zip(sequences(copied), sequences(original), strict=True):
                point(
                    copied,
                    ours,
                    lambda _, part, like=theirs: getattr(like, part).SourceRangeRepresentation,
                )


class _ComRange:
    def __init__(self, cells):
        self._cells = cells

    @property
    def Value2(self):
        return self._cells._shaped(self._cells._plain())

    def AutoFilter(self, Field):
        self._cells.sheet.set_filter(self._cells._cells.RangeAddress)


def sequences(chart):
    systems = chart.EmbeddedObject.FirstDiagram.CoordinateSystems
    return [
        sequence
        for system in systems
        for kind in system.ChartTypes
        for s in kind.DataSeries
        for sequence in sorted(s.DataSequences, key=lambda each: each.Values.Role)  # X, then Y
    ]


def point(chart, sequence, new_address):
    """Give a series's name and values the ranges that `new_address` makes of the old ones."""
    for part in ("Label", "Values"):
        if (old := getattr(sequence, part)) is None:
            continue
        address = new_address(old.SourceRangeRepresentation, part)
        new = chart.EmbeddedObject.DataProvider.createDataSequenceByRangeRepresentation(address)
        new.Role = old.Role
        setattr(sequence, part, new)
