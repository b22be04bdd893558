"""A real trial of the installed add-in: from Excel, through VBA and Python, back to a cell."""

import contextlib
import time
from collections.abc import Iterator
from pathlib import Path

import xlwings as xw

from xlportfolio.analyses import NETWORK, SELECT, SUPPLIERS
from xlportfolio.excel.actions import ADDIN_FILE
from xlportfolio.excel.entry import leave_excel_alone_at_exit
from xlportfolio.excel.live_reader import live_marks, mark_entry
from xlportfolio.excel.live_writer import scratch_file
from xlportfolio.excel.machine import MAC, WINDOWS, Machine
from xlportfolio.report.sheet import Sheet
from xlportfolio.workbook import create

_TRIALS = (("portfolio", SELECT), ("suppliers", SUPPLIERS), ("electronics", NETWORK))
"""An example of each kind of workbook, and the button to press on it."""
_NOT_PERMITTED = "-1743"
_PERMISSIONS = (
    "In System Settings, under Privacy & Security, Automation, allow your terminal and Excel to "
    "control Microsoft Excel and System Events."
)


def with_excel(machine: Machine) -> str | None:
    """What is wrong, or None. The user's own workbooks are not touched."""
    leave_excel_alone_at_exit()
    try:
        # On macOS xlwings talks to the Excel in front, so a second one cannot be used.
        running = xw.apps.active if machine.system == MAC else None
        with contextlib.nullcontext(running) if running else xw.App(visible=True) as app:
            if machine.system == WINDOWS:  # started by a program, Excel opens no add-ins
                app.books.open(machine.addin)
            fault = try_buttons(app, machine.scratch)
            if fault or machine.system != WINDOWS:
                return fault
            return try_saved_function(app, machine.scratch)
    except Exception as error:
        if _NOT_PERMITTED in str(error):
            return _PERMISSIONS
        return f"Excel said: {error}. {machine.reinstall}"


@contextlib.contextmanager
def _opened(app: xw.App, data: bytes, scratch: Path) -> Iterator[tuple[xw.Book, Path]]:
    with scratch_file(data, "xlsx", "xlportfolio trial", scratch) as path:
        try:
            yield app.books.open(path, add_to_mru=False), path
        finally:
            app.books[path.name].close()


def try_buttons(app: xw.App, scratch: Path, seconds: float = 180) -> str | None:
    """Press twice on each kind of workbook. Returns what is wrong, or None.

    The first press copies sheets in, and the second refills them, which is another path.
    """
    for example, analysis in _TRIALS:
        data = create.workbook_file(create.example_sheets(example))
        with _opened(app, data, scratch) as (book, _):
            charts = []
            for press in ("first", "second"):
                if not _pressed(book, analysis.name, seconds):
                    return (
                        f"The {press} press of {analysis.label} wrote no result. Look for a "
                        f"message in Excel. On macOS: {_PERMISSIONS}"
                    )
                charts.append({sheet.name: len(sheet.charts) for sheet in book.sheets})
            if charts[0] != charts[1] or not any(charts[0].values()):
                return f"{analysis.label} wrote a result that lacks sheets or charts."
    return None


def _pressed(book: xw.Book, action: str, seconds: float) -> bool:
    """Press a button, and wait until each result sheet is marked as whole."""
    for mark in live_marks(book):
        entry = mark_entry(book.sheets[mark.name])
        assert entry
        entry.refers_to = f"={mark.unfinished.formula}"
    book.app.macro(f"'{ADDIN_FILE}'!PortfolioRun")(action)
    deadline = time.monotonic() + seconds
    while True:  # on macOS the macro does not wait for the run
        if not str(book.app.status_bar).startswith(("xlportfolio", "Running")):
            marks = live_marks(book)
            if marks and all(mark != mark.unfinished for mark in marks):
                return True
        if time.monotonic() > deadline:
            return False
        time.sleep(0.5)


def try_saved_function(app: xw.App, scratch: Path) -> str | None:
    """Calculate a function, save, reopen, and look again. Returns what is wrong, or None."""
    with _opened(app, create.workbook_file([Sheet("Trial", [10])]), scratch) as (book, path):
        if fault := try_function(book.sheets[0]):
            return fault
        book.sheets[0].range("B1").formula = "=3+0*NOW()"  # so that it calculates on opening
        book.save()
        book.close()
        return _fault_in(app.books.open(path, add_to_mru=False).sheets[0], " after reopening")


def try_function(sheet: xw.Sheet) -> str | None:
    """Calculate XP_AHP_WEIGHTS on this sheet, overwriting cells. Returns what is wrong, or None."""
    sheet.range("A1").value = [[1, 3], [None, 1]]
    sheet.range("D1").formula = "=INDEX(XP_AHP_WEIGHTS(A1:B2),1,1)"
    return _fault_in(sheet, "")


def _fault_in(sheet: xw.Sheet, when: str) -> str | None:
    shown = sheet.range("D1").options(err_to_str=True).value
    if isinstance(shown, float) and abs(shown - 0.75) < 1e-9:
        return None
    return f"XP_AHP_WEIGHTS gave {shown}{when}, and not 0.75. {Machine.this().reinstall}"
