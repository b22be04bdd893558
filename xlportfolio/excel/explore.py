"""Explore: the trade-offs of a workbook as an interactive page, opened in the browser."""

import tempfile
import webbrowser
from dataclasses import replace
from pathlib import Path

from xlportfolio.analyses import ANALYSES
from xlportfolio.analyses.analysis import Request
from xlportfolio.clock import Progress
from xlportfolio.excel.machine import Machine
from xlportfolio.workbook.layouts import layout_of


def private_folder() -> Path:
    """A new scratch folder, which only this user can read."""
    scratch = Machine.this().scratch
    scratch.mkdir(parents=True, exist_ok=True)
    return Path(tempfile.mkdtemp(dir=scratch))


def explore(request: Request, progress: Progress) -> str:
    """Find the front of whichever kind of workbook this is, open its page, and say where it is."""
    layout = layout_of(request.book)
    analysis = next(a for a in ANALYSES.values() if a.explores and a.layout is layout)
    run = analysis.run(replace(request, settings=layout.for_a_front), progress, writes=False)
    page = run.page()
    if page is None:
        return f"There are no choices to explore.\n\n{run.answer.summary}"
    path = private_folder() / f"{layout.name}.html"
    path.write_bytes(page)
    opened = "is open in your browser" if webbrowser.open(path.as_uri()) else "is ready"
    return f"The page {opened}. It needs no network. To keep or share it, copy this file:\n\n{path}"
