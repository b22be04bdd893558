"""What an analysis is, and one run of it: cells → tables → problem → result → sheets."""

import datetime
import logging
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import Any, ClassVar, Generic, TypeVar

from xlportfolio.analyses.unused import Input, report_unused
from xlportfolio.clock import Clock, Progress, StopError
from xlportfolio.report.explorer.data import Explorer
from xlportfolio.report.record import Record
from xlportfolio.report.sheet import Sheet
from xlportfolio.results.result import Result
from xlportfolio.tables.cells import Book, Value
from xlportfolio.tables.findings import InputError
from xlportfolio.tables.kinds import as_text
from xlportfolio.tables.names import word_key
from xlportfolio.tables.reader import Reader, sheet_names
from xlportfolio.wording import duration
from xlportfolio.workbook.layout import Layout
from xlportfolio.workbook.layouts import is_there, layout_of
from xlportfolio.workbook.marks import Mark, Placement
from xlportfolio.workbook.portfolio.layout import PORTFOLIO
from xlportfolio.workbook.portfolio.sheets import CRITERIA
from xlportfolio.workers import Workers

_log = logging.getLogger(__name__)

P = TypeVar("P")
R = TypeVar("R", bound=Result)


@dataclass(frozen=True)
class Answer(Generic[R]):
    """What a solve gives each front door: the result, a text summary, and makers of its reports."""

    result: R
    """`Analysis.run` adds the reader's warnings and notes, and lists warnings among the notes."""
    summary: str
    sheets: Callable[[Record], list[Sheet]]
    """Makes the result sheets. The first is the one to show."""
    explorer: Callable[[], Explorer] | None = None
    """What the interactive page shows, if there are choices to explore."""
    for_slides: Callable[[], list[Sheet]] = list
    """Makes sheets with further exhibits, which no workbook gets."""


@dataclass(frozen=True)
class Request:
    """A book, and what is changed in it for this run only."""

    book: Book
    settings: Mapping[str, Value] = field(default_factory=dict)
    stand_ins: Sequence[str] = ()
    """Describes each table of `book` that was given for this run and is not in the user's file."""
    workers: Workers = field(default_factory=Workers)
    plan: str | None = None
    """The sheet whose plan is to be scored, if it is not the usual one."""

    @property
    def adjustments(self) -> list[str]:
        """A phrase for each table or setting that differs from the user's file."""
        return [*self.stand_ins, *(f"{name} = {as_text(v)}" for name, v in self.settings.items())]


@dataclass(frozen=True)
class Method(Generic[P, R]):
    """The work of an analysis: the `METHOD` of its module, which is loaded only for a run."""

    read: Callable[[Reader, Mapping[str, Value]], P]
    """Raises InputError, with every problem."""
    solve: Callable[[P, Clock], Answer[R]]
    holds: Callable[[P], str] | None = None
    """What was read, such as "8 suppliers", if `check` relies on this reader."""
    unused: Callable[[P], Collection[Input]] = lambda problem: ()
    """The inputs of its workbook that play no part. Those that are filled in are reported."""
    subject: str | None = None
    """What it is that does not use them, if that is not the whole analysis."""
    complete: Callable[[P, Reader, Request], P] | None = None
    """Reads what depends on the request, and not only on the book."""


@dataclass(frozen=True)
class Analysis(Generic[R]):
    """The declaration from which a command, a button and a ribbon entry are made."""

    name: str
    """The command, and the module of this package that does the work."""
    label: str
    """The caption of its button."""
    icon: str
    """The name of one of Office's built-in images."""
    help: str
    layout: Layout = PORTFOLIO
    reads_projects: bool = True
    explores: bool = False
    """It can write an interactive page."""
    parallel: bool = False
    """The problem that it reads has a field `workers`, which a run fills from the request."""

    @property
    def method(self) -> Method[Any, R]:
        """Imported on first use, so that a run loads only its own models."""
        method: Method[Any, R] = import_module(f"xlportfolio.analyses.{self.name}").METHOD
        return method

    def _require_own_kind(self, book: Book) -> None:
        """Otherwise every sheet and setting of a sound workbook would be called a fault."""
        main, reader = self.layout.needed[0], Reader(book)
        if sheet_names(book, main):
            return
        uses = {word_key(each.use) for each in reader.assignments.all}
        if is_there(reader, main) and (self.layout is PORTFOLIO or "project" not in uses):
            return
        meant = layout_of(book)
        if self.name == "ahp" and is_there(reader, CRITERIA):
            return  # a supplier workbook may weigh criteria too
        if meant is not self.layout and is_there(reader, meant.needed[0]):
            fitting = "select" if meant is PORTFOLIO else meant.name
            raise InputError(
                f"This is a {meant.name} workbook, for which the analysis is {fitting}. "
                f"{self.label} ({self.name}) needs a {self.layout.name} workbook."
            )

    def run(
        self, request: Request, progress: Progress | None = None, writes: bool = True
    ) -> "Run[R]":
        """Read, report unused input, and solve. Raises InputError, or StopError with no answer.

        With `writes`, part of the time limit is reserved for writing the workbook.
        """
        self._require_own_kind(request.book)
        method = self.method
        clock = Clock(progress=progress)
        reader = Reader(request.book)
        problem = method.read(reader, request.settings)
        if unused := method.unused(problem):
            subject = method.subject or self.label
            report_unused(
                reader, self.layout, request.settings, subject, unused, self.reads_projects
            )
        if method.complete:
            problem = method.complete(problem, reader, request)
        if self.parallel:
            problem = replace(problem, workers=request.workers)
        if writes:
            clock.reserved = 3 * clock.elapsed  # writing takes about this many times as long
        _log.info("%s: read the input in %.2f s", self.name, clock.elapsed)
        answer = method.solve(problem, clock)
        _log.info("%s: %s after %.2f s", self.name, answer.result.status, clock.elapsed)
        result, findings = answer.result, reader.findings
        if clock.stopped and result.status == "unknown":
            raise StopError
        stop = (
            f"You stopped the run after {duration(clock.elapsed)}. It has the best found by then."
        )
        said = any("your request" in warning for warning in result.warnings)
        warnings = [*[stop] * (clock.stopped and not said), *result.warnings, *findings.warnings]
        notes = list(dict.fromkeys([*warnings, *result.notes, *findings.notes]))
        result = replace(result, warnings=warnings, notes=notes)
        return Run(
            self.name, replace(answer, result=result), reader.fingerprints(), request.adjustments
        )


@dataclass(frozen=True)
class Run(Generic[R]):
    """A finished analysis, with what is needed to record which inputs it was made from."""

    analysis: str
    answer: Answer[R]
    digests: Mapping[str, str]
    """A hash of each input table that was read, by which `check` finds stale results."""
    adjustments: Sequence[str]

    NO_PAGE: ClassVar = "No page was written, since this result has no choices to explore."

    @property
    def plain_notes(self) -> list[str]:
        """The notes that are not warnings."""
        result = self.answer.result
        return [note for note in result.notes if note not in result.warnings]

    def page(self) -> bytes | None:
        """The interactive page in UTF-8, or None if the result has no choices to explore."""
        if not self.answer.explorer:
            return None
        from xlportfolio.report.explorer.page import html_page  # most runs need none

        return html_page(self.answer.explorer()).encode()

    def slides(self) -> bytes:
        """The bytes of a .pptx file, drawn from the same sheets as the workbook."""
        from xlportfolio.workbook.render.slides import slides  # python-pptx is slow to import

        record = self._record(Placement((), ()))
        sheets = [*self.answer.sheets(record), *self.answer.for_slides()]
        return slides(sheets, record.warnings, f"Made {record.made} with xlportfolio")

    def _record(self, placement: Placement) -> Record:
        return Record(
            self.analysis,
            datetime.datetime.now().strftime("%Y-%m-%d %H:%M"),
            self.digests,
            self.adjustments,
            self.answer.result.warnings,
            self.plain_notes,
            placement.name,
        )

    def sheets(self, placement: Placement) -> list[tuple[Sheet, Mark]]:
        """The result sheets with their marks, named so that they replace none of the user's."""
        record = self._record(placement)
        sheets = self.answer.sheets(record)
        sheets += [
            _emptied(mark.role, record.made)
            for mark in placement.earlier
            if mark.analysis == self.analysis
            and mark.digests != self.digests
            and all(sheet.name != mark.role for sheet in sheets)
        ]
        return [
            (replace(sheet, name=placement.name(sheet.name)), self._mark(sheet.name, placement))
            for sheet in sheets
        ]

    def _mark(self, role: str, placement: Placement) -> Mark:
        return Mark(
            self.analysis, role, placement.name(role), dict(self.digests), bool(self.adjustments)
        )


def _emptied(name: str, made: str) -> Sheet:
    """The sheet `name` with only a line that says this run has nothing for it.

    It replaces a stale result that the run has no counterpart of: deleting would break formulas.
    """
    sheet = Sheet(name, [100])
    sheet.heading(name, f"The run of {made} has nothing for this sheet. You may delete it.")
    return sheet
