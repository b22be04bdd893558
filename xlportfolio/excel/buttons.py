"""What each button does."""

import contextlib
import webbrowser
from dataclasses import replace
from pathlib import Path
from typing import Any

import xlwings as xw

from xlportfolio.analyses import ANALYSES
from xlportfolio.analyses.analysis import Request, Run
from xlportfolio.analyses.approve import approving
from xlportfolio.analyses.check import check_inputs, check_results
from xlportfolio.analyses.output import copy_beside
from xlportfolio.analyses.slides import analysis_shown
from xlportfolio.clock import Progress, StopError
from xlportfolio.excel import native
from xlportfolio.excel.actions import ACTIONS, ADD, ON_A_FILE, USE_MY_SHEET
from xlportfolio.excel.explore import explore, private_folder
from xlportfolio.excel.guide import guide_sheet
from xlportfolio.excel.live_pairs import fill_pairs
from xlportfolio.excel.live_reader import live_marks, live_placement, read_live
from xlportfolio.excel.live_writer import fill_live, open_unsaved, show, write_live, write_or_open
from xlportfolio.excel.running import BusyError, CancelledError, request_cancel, running
from xlportfolio.failure import reported
from xlportfolio.report.problems import PROBLEMS, problems_sheet
from xlportfolio.tables.findings import InputError
from xlportfolio.tables.mapping import COLUMNS
from xlportfolio.tables.reader import sheet_names
from xlportfolio.workbook import create
from xlportfolio.workbook.layouts import ALL_SHEETS, LAYOUTS, extras_named, layout_of
from xlportfolio.workbook.marks import Mark
from xlportfolio.workbook.portfolio.pairs import lay_out_pairs
from xlportfolio.workbook.portfolio.setup.additions import set_up
from xlportfolio.workbook.portfolio.setup.extending import extension
from xlportfolio.workbook.stand_ins import Given

_TITLE = "xlportfolio"
_MOST_NOTES = 6


def perform(app: xw.App, action: str, workbook: str) -> None:
    """Run a button's action on the named workbook ("" if none is open), and show its message.

    Whatever goes wrong ends in a message too, with Excel's settings as they were.
    """
    try:
        message = _dispatch(app, action, workbook)
    except CancelledError:
        message = "Cancelled. Nothing was changed."
    except StopError:
        message = "Stopped before anything was found. Nothing was changed."
    except BusyError:
        message = "A run is still going on. Wait for it, or press Cancel."
    except Exception as error:
        message = (
            f"{reported(error)}\n\nYour own sheets were not changed. If the workbook or a result "
            "sheet is protected, unprotect it and try again."
        )
    if message:
        native.await_release_of_escape()
        with contextlib.suppress(Exception):  # on macOS it times out if nobody answers
            app.alert(message, _TITLE)


def _dispatch(app: xw.App, action: str, workbook: str) -> str | None:
    if action not in {known.name for known in ACTIONS}:
        return f'This version of xlportfolio has no "{action}". Install a newer one.'
    if action == "cancel":
        request_cancel()
    elif action == "help":
        open_unsaved(app, create.workbook_file([guide_sheet()]), "xlportfolio help")
    elif action not in {known.name for known in (*ON_A_FILE, *ADD)}:
        verb, _, name = action.partition(" ")
        if verb == "new" and name:
            layout, pages = create.example_layout(name), create.example_sheets(name)
        else:
            layout = LAYOUTS[name or "portfolio"]
            pages = create.blank_sheets((), layout)
        open_unsaved(app, create.workbook_file(pages), layout.name.capitalize())
    elif not workbook:
        return (
            "Open a workbook first, or press New workbook. If it is in Protected View, "
            "enable editing."
        )
    elif workbook.lower().endswith(".xls"):
        return (
            "This workbook is in the old .xls format. Save it as .xlsx, close it, and "
            "open it again."
        )
    else:
        with running(app) as progress:
            return _on_workbook(app.books[workbook], action, progress)
    return None


def _on_workbook(book: xw.Book, action: str, progress: Progress) -> str | None:
    progress("Reading the workbook")
    request = Request(read_live(book))
    if action == USE_MY_SHEET.name:
        return _use_my_sheet(book, request)
    if action in (each.name for each in ADD):
        return _add(book, request, action.partition(" ")[2])
    if not any(sheet_names(request.book, schema) for schema in (*ALL_SHEETS, COLUMNS)):
        return (
            "This workbook has no Projects, Suppliers or Sites sheet. Go to your list and press "
            "Use my sheet, or press New workbook to start one."
        )
    message: str | None
    try:
        if action == "check":
            message = _check(book, request)
        elif action == "pairs":
            message = _pairs(book, request)
        elif action == "approve":
            message = _approve(book, request)
        elif action == "slides":
            message = _slides(book, request, progress)
        elif action == "explore":
            message = explore(request, progress)
        else:
            message = _write(book, ANALYSES[action].run(request, progress), progress)
    except InputError as error:
        name = live_placement(book).name(PROBLEMS)
        page = replace(problems_sheet(error.problems, request.book.names), name=name)
        return write_or_open(book, [(page, Mark("check", PROBLEMS, name, {}, False))])
    if (name := live_placement(book).name(PROBLEMS)) in request.book.names:
        with contextlib.suppress(Exception):  # the workbook may be protected
            book.sheets[name].delete()
    return message


def _use_my_sheet(book: xw.Book, request: Request) -> str:
    try:
        setup = set_up(request.book, Given(sheets=[book.sheets.active.name]), {})
    except InputError as error:
        return "\n\n".join(problem.message for problem in error.problems)
    if setup.pages:
        write_live(book, [(page, None) for page in setup.pages])
    return "\n\n".join(setup.lines)


def _add(book: xw.Book, request: Request, topic: str) -> str:
    try:
        found = extension(request.book, extras_named([topic], layout_of(request.book)))
    except InputError as error:
        return str(error)
    for name, headers in found.headers.items():
        fill_live(book.sheets[name], headers, headers=True)
    if found.pages:
        write_live(book, [(page, None) for page in found.pages])
    return "\n\n".join(found.lines)


def _check(book: xw.Book, request: Request) -> str:
    checked = check_inputs(request)
    summary, notes = checked.summary, [*(f"Warning: {w}" for w in checked.warnings), *checked.notes]
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [
            f"There are {len(notes) - _MOST_NOTES} more notes; a run lists them all."
        ]
    return "\n\n".join([summary, *check_results(request, live_marks(book)).sentences, *notes])


def _pairs(book: xw.Book, request: Request) -> str | None:
    pairs = lay_out_pairs(request.book, [])
    if not pairs.count:
        return "Every pair has a row on the Judgments sheet already."
    if pairs.new_sheet:
        write_live(book, [(pairs.new_sheet, None)])
    else:
        fill_pairs(book.sheets[pairs.name], pairs)
    return None


def _approve(book: xw.Book, request: Request) -> str:
    done = approving(request.book, {}, None, [s.name for s in book.sheets if len(s.tables)])
    if done.pages:
        # The earlier plan is copied first, so that a failure cannot lose it.
        write_live(book, [(page, None) for page in reversed(done.pages)])
        show(book.sheets[done.pages[0].name])
    return "\n\n".join([*done.lines, *(f"Warning: {text}" for text in done.warnings)])


def _slides(book: xw.Book, request: Request, progress: Progress) -> str:
    """The sheets are written too, so that the two agree."""
    name = analysis_shown(request.book, live_marks(book), book.sheets.active.name)
    run, workbook = ANALYSES[name].run(request, progress), Path()
    message = _write(book, run, progress)
    with contextlib.suppress(xw.XlwingsError):  # it cannot always find a cloud file's local copy
        workbook = Path(book.fullname)
    if not (workbook.is_absolute() and workbook.exists()):  # it is new, or on SharePoint
        workbook = private_folder() / "Slides"
    saved = copy_beside(workbook.with_suffix(".pptx")).save(run.slides())
    webbrowser.open(saved.path.as_uri())
    return "\n\n".join(filter(None, (f"The slides are in {saved.path}.", message)))


def _write(book: xw.Book, run: Run[Any], progress: Progress) -> str | None:
    progress("Writing the results")
    pages = run.sheets(live_placement(book))
    if message := write_or_open(book, pages):
        return message
    # The user may have gone on typing during a run.
    if check_results(Request(read_live(book)), [pages[0][1]]).stale:
        return "The inputs changed during the run, so these results are stale. Run it again."
    return None
