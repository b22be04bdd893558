"""`approve`: a plan is copied to the input sheet Approved, and an earlier one is kept."""

import datetime
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from itertools import count, zip_longest

from xlportfolio.models.portfolio.approved.given import breaches, given_plan
from xlportfolio.report.portfolio.selection import words
from xlportfolio.report.sheet import CellValue, Sheet
from xlportfolio.tables.cells import Book, Value
from xlportfolio.tables.findings import Finding, InputError
from xlportfolio.tables.names import word_key
from xlportfolio.tables.reader import Reader
from xlportfolio.wording import counted, listing
from xlportfolio.workbook.create import copy_of
from xlportfolio.workbook.files.source import Source
from xlportfolio.workbook.files.xlsx import reading
from xlportfolio.workbook.ooxml.document import Document
from xlportfolio.workbook.ooxml.graft import graft
from xlportfolio.workbook.portfolio.approval_sheets import APPROVED, MEDIAN
from xlportfolio.workbook.portfolio.read.approved import quiet_starts
from xlportfolio.workbook.portfolio.read.book import read_portfolio
from xlportfolio.workbook.portfolio.read.own_plan import PLAN, own_plan
from xlportfolio.workbook.templates import Content, input_sheet

_ABOUT = "Approved on {}, from {}. Best plan keeps close to it, and Score my plan scores it."


@dataclass(frozen=True)
class Approving:
    """The sheets to write, of which the first may replace the Approved sheet, and what to say."""

    pages: list[Sheet]
    lines: list[str]
    warnings: list[str]


def approving(
    book: Book, settings: Mapping[str, Value], sheet: str | None, with_tables: Collection[str]
) -> Approving:
    """Writes nothing. `with_tables` are the sheets that cannot be replaced. Raises InputError."""
    reader = Reader(book)
    portfolio = read_portfolio(reader, settings, scoring=True)
    problem, own = portfolio.problem, own_plan(portfolio, reader.findings, sheet, PLAN)
    plan = given_plan(problem, own.sizes)
    if not plan.starts:
        raise InputError(
            [Finding("This plan has no project, so there is nothing to approve.", own.sheet)]
        )
    sizes = {(j, t): plan.size(j, t) * problem.projects[j].started_size for j, t in plan.starts}
    starts = [
        [problem.projects[j].label, problem.periods[t].name, None if size == 1 else size]
        for (j, t), size in sizes.items()
    ]
    kept = [
        [
            c.name,
            portfolio.yardsticks[c.name].size,
            portfolio.yardsticks[c.name].centre if c.average else None,
        ]
        for c in problem.criteria
    ]
    rows: list[list[CellValue]] = [
        [*a, *b] for a, b in zip_longest(starts, kept, fillvalue=[None] * 3)
    ]
    content = Content([column.name for column in APPROVED.columns], rows)
    about = _ABOUT.format(datetime.date.today().isoformat(), own.sheet)
    name, earlier = _place(book, reader, with_tables)
    kept_scales = portfolio.approved and portfolio.approved.matches(MEDIAN.name)
    if kept_scales and quiet_starts(portfolio.approved, problem) == sizes:
        return Approving([], [f"The plan on {own.sheet} is the approved one already."], [])
    pages = [replace(input_sheet(APPROVED, content, about=about), name=name), *earlier]
    size = f"{counted(len(plan.periods_of), 'project')} for {words.in_currency(problem, plan.cost)}"
    lines = [f"Approved the plan from {own.sheet}: {size}."]
    lines += [f"The plan that was approved before is kept on {page.name}." for page in earlier]
    lines.append(
        "From now on, Best plan makes the fewest changes to it. To plan afresh, delete Approved."
    )
    broken = listing((each.text for each in breaches(plan)), most=3)
    return Approving(
        pages, lines, [f"With today's figures, a condition fails: {broken}."] * bool(broken)
    )


def _place(book: Book, reader: Reader, with_tables: Collection[str]) -> tuple[str, list[Sheet]]:
    """The name to write under, and a copy of what stands there now."""
    table, taken = reader.table(APPROVED), {word_key(name): name for name in book.names}
    name = table.grid.name if table else taken.get(word_key(APPROVED.name), APPROVED.name)
    if name in with_tables or (not table and name in book.names and book.grid(name).rows):
        message = "This sheet is your own, so it is not replaced. Rename it, and approve again."
        raise InputError([Finding(message, name)])
    if not (table and table.rows):
        return name, []
    free = next(n for i in count(1) if word_key(n := f"Earlier plan {i}") not in taken)
    return name, [replace(copy_of(book.grid(name)), name=free, tab="guide")]


def with_approval(
    source: Source, settings: Mapping[str, Value], sheet: str | None
) -> tuple[bytes, Approving]:
    """The workbook with the plan approved. Nothing is saved."""
    if source.data is None:
        raise InputError("A plan is approved in the .xlsx workbook that Best plan (select) made.")
    document = Document(source.data)
    done = approving(
        source.book, settings, sheet, list(filter(document.excel_tables, document.tabs))
    )
    if not done.pages:
        return source.data, done
    with reading(source.path.name):
        graft(document, [(page, None) for page in done.pages])
        return document.to_bytes(), done
