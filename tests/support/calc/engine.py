"""An xlwings engine for Calc. It has only what the product calls, so any new call fails a test."""

import re
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlparse
from urllib.request import url2pathname

import xlwings as xw
from openpyxl.utils.cell import coordinate_to_tuple

from tests.support.calc.cells import MISSING, Range, getter, point, sequences

_ALL_CONTENTS = 1023 - 128  # everything but drawings
_VALUES, _FORMULAS = 7, 16
_KNOWN_ERRORS = {-2146826281: "#DIV/0!", -2146826246: "#N/A", -2146826259: "#NAME?"}


class Engine:
    name, type = "excel", "desktop"

    def __init__(self, app):
        self.apps = [app]

    @staticmethod
    def clean_value_data(data, datetime_builder, empty_as, number_builder, err_to_str):
        def clean(value):
            if isinstance(value, int) and value in _KNOWN_ERRORS:
                return _KNOWN_ERRORS[value] if err_to_str else None
            return empty_as if value is MISSING or value == "" else value

        return [[clean(value) for value in row] for row in data]

    @staticmethod
    def prepare_xl_data_element(value, options):
        return value


def attach(office, mac=False, alerts=None):
    """Make LibreOffice xlwings's active application."""
    app = App(office, mac, [] if alerts is None else alerts)
    xw.engines.active = xw.Engine(impl=app.engine)
    return xw.App(impl=app)


class App:
    pid = 1

    def __init__(self, office, mac, alerts):
        self.office, self.mac, self.alerts, self.engine = office, mac, alerts, Engine(self)
        self.screen_updating = self.display_alerts = True
        self.statuses, self.reply = [False], "no"
        self.com = SimpleNamespace(CopyObjectsWithCells=True, ActiveWindow=None)
        self.options = {}

    @property
    def status_bar(self):
        return self.statuses[-1]

    @status_bar.setter
    def status_bar(self, message):
        self.statuses.append(message)

    @property
    def calculation(self):
        automatic = all(
            document.isAutomaticCalculationEnabled() for document in self.office.documents
        )
        return "automatic" if automatic else "manual"

    @calculation.setter
    def calculation(self, mode):
        for document in self.office.documents:
            document.enableAutomaticCalculation(mode == "automatic")
            if mode == "automatic":  # Excel then catches up, and so do its charts
                document.calculateAll()

    def calculate(self):
        for document in self.office.documents:
            document.calculateAll()

    @property
    def books(self):
        return Books(self)

    @property
    def api(self):
        def evaluate(name):
            before, book, sheet, after = re.fullmatch(r"(.*?)'\[(.+)\](.+)'!(.+)", name).groups()
            return self.books(book).sheets(sheet.replace("''", "'")).evaluate(before + after)

        return SimpleNamespace(evaluate=evaluate) if self.mac else self.com

    def activate(self, steal_focus):
        pass

    def alert(self, prompt, title, buttons, mode, callback):
        self.alerts.append(prompt)
        return self.reply if buttons == "yes_no" else "ok"

    def run(self, macro, args):
        file, name = macro.replace("'", "").split("!")
        return self.office.run_macro(self.books(file).document, "Portfolio", name, *args)


class Books:
    def __init__(self, app):
        self.app = app

    def __call__(self, name):
        return {document.Title: Book(self.app, document) for document in self.app.office.documents}[
            name
        ]

    def open(self, fullname, *options):
        return Book(self.app, self.app.office.open(Path(fullname)))


class Book:
    def __init__(self, app, document):
        self.app, self.document = app, document

    @property
    def name(self):
        return self.document.Title

    @property
    def fullname(self):
        return url2pathname(urlparse(self.document.URL).path) or self.name

    @property
    def sheets(self):
        return Sheets(self)

    @property
    def api(self):
        return self.app.options.setdefault(self.name, SimpleNamespace(ChartDataPointTrack=True))

    def save(self, path=None, password=None):
        self.document.store()

    def activate(self):
        self.document.CurrentController.Frame.activate()

    def close(self):
        self.document.close(True)


class Sheets:
    def __init__(self, book):
        self.book = book

    @property
    def active(self):
        return self(self.book.document.CurrentController.ActiveSheet.Name)

    def __len__(self):
        return self.book.document.Sheets.Count

    def __iter__(self):
        return (self(name) for name in self.book.document.Sheets.ElementNames)

    def __call__(self, key):
        return Sheet(
            self.book,
            key if isinstance(key, str) else self.book.document.Sheets.ElementNames[key - 1],
        )


class Sheet:
    """Found by its name on each use, as on macOS."""

    pivot_tables = property(lambda self: self.page.DataPilotTables.ElementNames)
    cells = property(lambda self: Range(self, 1, 1, 1_048_576, 16_384))

    def __init__(self, book, name):
        self.book, self._name = book, name

    @property
    def page(self):
        return self.book.document.Sheets.getByName(self._name)

    @property
    def name(self):
        return self._name

    @name.setter
    def name(self, name):
        self.page.Name = name
        self._name = name

    @property
    def visible(self):
        return self.page.IsVisible

    @visible.setter
    def visible(self, value):
        self.page.IsVisible = value

    @property
    def tables(self):
        index = self.page.RangeAddress.Sheet
        ranges = self.book.document.DatabaseRanges
        return Tables(Table(self, table) for table in ranges if table.DataArea.Sheet == index)

    def evaluate(self, formula):
        """COUNTA, or SUBTOTAL(103), which leaves out hidden rows and other subtotals."""
        function, address = re.fullmatch(r"(COUNTA\(|SUBTOTAL\(103,)(.+)\)", formula).groups()
        cells = self.page.getCellRangeByName(address)
        if function == "COUNTA(":
            return _count(cells)
        formulas = cells.queryContentCells(_FORMULAS).Cells
        subtotals = sum("SUBTOTAL" in cell.Formula for cell in formulas)
        return _count(cells.queryVisibleCells()) - subtotals

    @property
    def used_range(self):
        cursor = self.page.createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        a = cursor.RangeAddress
        return Range(
            self,
            a.StartRow + 1,
            a.StartColumn + 1,
            a.EndRow - a.StartRow + 1,
            a.EndColumn - a.StartColumn + 1,
        )

    def range(self, first, last=None):
        def place(cell):
            if isinstance(cell, Range):
                return cell.row, cell.column
            return coordinate_to_tuple(cell) if isinstance(cell, str) else cell

        (top, left), (bottom, right) = place(first), place(first if last is None else last)
        return Range(self, top, left, bottom - top + 1, right - left + 1)

    @property
    def names(self):
        names = [Name(self, named) for named in self.page.NamedRanges]
        return SimpleNamespace(snapshot=lambda: [(name.name, name) for name in names])

    @property
    def charts(self):
        return [Chart(self, name) for name in self.page.Charts.ElementNames]

    @property
    def page_setup(self):
        return PageSetup(self)

    def set_filter(self, area):
        filters = self.book.document.getPropertyValue("UnnamedDatabaseRanges")
        filters.setByTable(area)
        filters.getByTable(area.Sheet).AutoFilter = True

    @property
    def filter(self):
        filters, index = (
            self.book.document.getPropertyValue("UnnamedDatabaseRanges"),
            self.page.RangeAddress.Sheet,
        )
        found = filters.getByTable(index) if filters.hasByTable(index) else None
        return found if found and found.AutoFilter else None

    @property
    def api(self):
        if not self.book.app.mac:
            return _ComSheet(self)
        mode = getter(lambda: bool(self.filter))
        mode.set = lambda value: setattr(self.filter, "AutoFilter", value)
        return SimpleNamespace(autofilter_mode=mode)

    def activate(self):
        self.book.document.CurrentController.ActiveSheet = self.page
        self.book.app.com.ActiveWindow = _ComWindow(self.book.document.CurrentController)

    def clear(self):
        if self.page.isProtected():
            raise RuntimeError("The cell or chart you're trying to change is on a protected sheet")
        self.page.merge(False)
        self.page.clearContents(_ALL_CONTENTS)

    def delete(self):
        self.book.document.Sheets.removeByName(self._name)

    def copy(self, before, after):
        after.book.document.Sheets.importSheet(
            self.book.document, self._name, after.page.RangeAddress.Sheet + 1
        )


def _count(cells):
    areas = cells.queryContentCells(_VALUES | _FORMULAS).RangeAddresses
    return float(
        sum((a.EndRow - a.StartRow + 1) * (a.EndColumn - a.StartColumn + 1) for a in areas)
    )


class Tables(list):
    def __call__(self, number):
        return self[number - 1]


class Table:
    def __init__(self, sheet, table):
        self._sheet, self._table = sheet, table

    @property
    def show_totals(self):
        return self._table.TotalsRow

    @property
    def range(self):
        a = self._table.DataArea
        return self._sheet.range(
            (a.StartRow + 1, a.StartColumn + 1), (a.EndRow + 1, a.EndColumn + 1)
        )

    def resize(self, block):
        self._table.DataArea = block.impl._cells.RangeAddress


class _ComSheet:
    def __init__(self, sheet):
        self._sheet, self.Evaluate = sheet, sheet.evaluate

    @property
    def AutoFilterMode(self):
        return bool(self._sheet.filter)

    @AutoFilterMode.setter
    def AutoFilterMode(self, value):
        self._sheet.filter.AutoFilter = value


class _ComWindow:
    __slots__ = ("ScrollColumn", "ScrollRow", "SplitColumn", "SplitRow", "_view")

    def __init__(self, view):
        self._view = view

    def _freeze(self, on):
        self._view.freezeAtPosition(*((self.SplitColumn, self.SplitRow) if on else (0, 0)))

    FreezePanes = property(fset=_freeze)


class PageSetup:
    def __init__(self, sheet):
        self._page = sheet.page

    def _set(self, address):
        self._page.PrintAreas = (
            (self._page.getCellRangeByName(address).RangeAddress,) if address else ()
        )

    print_area = property(fset=_set)


class Name:
    def __init__(self, sheet, named):
        self._named, self.name = named, f"'{sheet.name}'!{named.Name}"

    @property
    def refers_to(self):
        return f"={self._named.Content}"

    @refers_to.setter
    def refers_to(self, formula):
        self._named.Content = formula.removeprefix("=")


class Chart:
    def __init__(self, sheet, name):
        self._sheet, self._name = sheet, name

    def delete(self):
        self._sheet.page.Charts.removeByName(self._name)

    @property
    def series(self):
        chart = self._sheet.page.Charts.getByName(self._name)
        return [Series(chart, sequence, self._sheet.book.app.mac) for sequence in sequences(chart)]


class Series:
    """Its formula is written in Excel's way, with the sheet's name quoted only where it must be."""

    def __init__(self, chart, sequence, mac):
        self._chart, self._sequence = chart, sequence
        formula = SimpleNamespace(
            get=lambda: self.Formula, set=lambda text: setattr(self, "Formula", text)
        )
        self.api = SimpleNamespace(formula=formula) if mac else self

    @property
    def Formula(self):
        parts = (self._sequence.Label, self._sequence.Values)
        name, values = (
            p.SourceRangeRepresentation.removeprefix("$").replace(".$", "!$") if p else ""
            for p in parts
        )
        return f"=SERIES({name},,{values},1)"

    @Formula.setter
    def Formula(self, text):
        name, values = re.fullmatch(r"=SERIES\((.*),,(.*),1\)", text).groups()
        point(
            self._chart,
            self._sequence,
            lambda _, part: "$" + (name if part == "Label" else values).replace("!", "."),
        )
