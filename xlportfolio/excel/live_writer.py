"""Writing into the open workbook.

The sheets are rendered to a file, exactly as for the command, and Excel copies them in whole.
That takes the same few calls for any number of projects, and no text passes through a cell's
`Value`, where `=1+1` would become a formula.
"""

import contextlib
import re
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, groupby
from pathlib import Path

import xlwings as xw

from xlportfolio.excel import native
from xlportfolio.excel.live_reader import mark_entry
from xlportfolio.excel.machine import Machine
from xlportfolio.failure import brief
from xlportfolio.report.sheet import Sheet
from xlportfolio.tables.cells import Ref, column_letters
from xlportfolio.tables.findings import Finding, InputError
from xlportfolio.workbook.marks import Mark
from xlportfolio.workbook.ooxml.graft import as_template, standalone

_INCOMING = "xlportfolio_new"
"""It needs no quotation marks in a formula, so it is spelt one way only."""


def write_live(book: xw.Book, pages: Sequence[tuple[Sheet, Mark | None]]) -> None:
    """Each sheet replaces the one of its name, or is added. The first is then shown.

    If a step fails, the sheets that were added are taken out again.
    """
    existing = [sheet.name for sheet in book.sheets]
    spare = next(name for n in count(1) if (name := f"{_INCOMING}_{n}") not in existing)
    with (
        scratch_file(standalone(pages), "xlsx") as path,
        quiet(book.app),
        native.copying_charts(book),
    ):
        source = book.app.books.open(path, read_only=True, add_to_mru=False)
        try:
            for page, mark in pages:
                last = book.sheets[-1]
                if page.name in existing:
                    incoming = source.sheets[page.name].copy(after=last, name=spare)
                    _refresh(book.sheets[page.name], incoming, page, mark)
                else:
                    source.sheets[page.name].copy(after=last, name=page.name)
        except Exception:
            with contextlib.suppress(Exception):  # the first failure is the one to report
                # On macOS the user can add a sheet meanwhile. A copy may be called "Plan (2)".
                ours = (spare, *(page.name for page, _ in pages))
                added = [sheet.name for sheet in book.sheets if sheet.name not in existing]
                for name in (n for n in added if re.sub(r" \(\d+\)$", "", n) in ours or n in ours):
                    book.sheets[name].delete()
            raise
        finally:
            source.close()
    show(book.sheets[pages[0][0].name])


def write_or_open(book: xw.Book, pages: Sequence[tuple[Sheet, Mark]]) -> str | None:
    """Write results into the workbook, or else open them as a new one and return a message."""
    try:
        write_live(book, pages)
    except Exception as error:  # COM and AppleScript each have errors of their own
        open_unsaved(
            book.app, standalone([(page, None) for page, _ in pages]), "xlportfolio result"
        )
        return (
            f"The result could not be written into {book.name}, so it has opened as a new "
            f"workbook. Your own sheets are as they were.\n\nExcel said: {brief(error)}. If the "
            "workbook or a result sheet is protected, unprotect it and try again."
        )
    return None


def _refresh(old: xw.Sheet, incoming: xw.Sheet, page: Sheet, mark: Mark | None) -> None:
    """Refill the old sheet, since deleting it would break the user's formulas that point at it.

    Its mark says "stale" until it is whole.
    """
    entry = mark_entry(old)
    if entry and mark:
        entry.refers_to = f"={mark.unfinished.formula}"
    native.remove_filter(old)
    for chart in reversed(list(old.charts)):
        chart.delete()
    old.clear()
    incoming.cells.copy(old.range("A1"))
    charts = list(old.charts)
    if len(charts) != len(page.charts):
        raise RuntimeError("The charts were not copied with their cells")
    for series in (series for chart in charts for series in chart.series):
        native.repoint(series, f"{incoming.name}!", f"'{old.name}'!")
    if block := page.filtered:
        native.add_filter(
            old.range((block.top + 1, block.columns[0] + 1), (block.end, block.columns[-1] + 1))
        )
    with contextlib.suppress(Exception):  # Excel refuses page set-up if there is no printer
        old.page_setup.print_area = (
            f"$A$1:${column_letters(len(page.widths))}${page.page}" if page.page else None
        )
    with contextlib.suppress(Exception):  # a hidden sheet has no window
        native.freeze_panes(old, page.freeze)
    if entry and mark:
        entry.refers_to = f"={mark.formula}"
    incoming.delete()


def fill_live(sheet: xw.Sheet, texts: Mapping[tuple[int, int], str], headers: bool = False) -> None:
    """Type text into blank cells, a run of rows at a time. `headers` look like the cell before."""
    places = enumerate(sorted(texts, key=lambda place: place[::-1]))
    runs = [
        [p for _, p in run] for _, run in groupby(places, lambda ip: (ip[1][1], ip[1][0] - ip[0]))
    ]
    for run in runs:
        formulas = sheet.range(run[0], run[-1]).formula
        if "=" in str(formulas):
            message = (
                "A cell from here down holds a formula, so nothing was added. Clear the cells "
                "below the table."
            )
            raise InputError([Finding(message, sheet.name, Ref("", *run[0]).cell)])
    for run in runs:
        if headers:
            sheet.range((run[0][0], run[0][1] - 1)).copy(sheet.range(run[0]))
        # The apostrophe is Excel's sign that what follows is text.
        sheet.range(run[0]).value = [[f"'{texts[place]}"] for place in run]
    show(sheet)


def open_unsaved(app: xw.App, data: bytes, title: str) -> None:
    """Open a workbook as a new one, so that Save asks where it should go."""
    with scratch_file(as_template(data), "xltx", title) as path:
        app.books.open(path, editable=False, add_to_mru=False)


def show(sheet: xw.Sheet) -> None:
    """Unhide a sheet, and bring it to the front if Excel allows."""
    sheet.visible = True
    with contextlib.suppress(Exception):  # xlwings objects if another Excel is in front
        sheet.activate()


@contextlib.contextmanager
def quiet(app: xw.App) -> Iterator[None]:
    """No redrawing, recalculating or questions. Each is restored even if another cannot be."""
    with contextlib.ExitStack() as undo:
        for name, value in (
            ("screen_updating", False),
            ("display_alerts", False),
            ("calculation", "manual"),
        ):
            undo.callback(setattr, app, name, getattr(app, name))
            setattr(app, name, value)
        yield


@contextlib.contextmanager
def scratch_file(
    data: bytes, ending: str, title: str | None = None, scratch: Path | None = None
) -> Iterator[Path]:
    """A temporary file that Excel may open, by default in this computer's scratch folder."""
    scratch = scratch or Machine.this().scratch
    scratch.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=scratch, ignore_cleanup_errors=True) as folder:
        path = Path(folder, f"{title or Path(folder).name}.{ending}")
        path.write_bytes(data)
        yield path
