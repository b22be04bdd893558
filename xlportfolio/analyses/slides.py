"""The Slides button: which analysis it shows, and where the file goes."""

from collections.abc import Sequence
from pathlib import Path

from xlportfolio.analyses import ANALYSES, SELECT
from xlportfolio.analyses.output import copy_beside
from xlportfolio.tables.cells import Book
from xlportfolio.workbook.layouts import layout_of
from xlportfolio.workbook.marks import Mark


def analysis_shown(book: Book, marks: Sequence[Mark], sheet: str | None = None) -> str:
    """The one that made this sheet, or else the Dashboard, or else the workbook's main one."""
    made = [mark for mark in marks if mark.analysis in ANALYSES]
    for mark in (
        *(m for m in made if m.name == sheet),
        *(m for m in made if m.role == "Dashboard"),
    ):
        return mark.analysis
    layout = layout_of(book)
    return SELECT.name if layout is SELECT.layout else layout.name


def slides_path(workbook: Path) -> Path:
    """Beside the workbook, under a name that holds nobody's work."""
    return copy_beside(workbook.with_suffix(".pptx")).path
