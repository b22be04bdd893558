"""Finds the plan that people mean: on Adjust, on Approved, or on the Plan sheet."""

import re
from dataclasses import dataclass, replace

from xlportfolio.models.portfolio.plan import Start
from xlportfolio.models.portfolio.problem import Approval
from xlportfolio.report.portfolio.adjust import sheet as adjust
from xlportfolio.tables.cells import Book
from xlportfolio.tables.findings import Findings, InputError
from xlportfolio.tables.kinds import BadValueError, Notation, Text
from xlportfolio.tables.names import Names, name_key
from xlportfolio.tables.schema import Field, Schema
from xlportfolio.tables.table import Row, Table
from xlportfolio.workbook.portfolio.approval_sheets import APPROVED, APPROVED_PROJECT, SIZE
from xlportfolio.workbook.portfolio.read.approved import approved_starts, quiet_starts
from xlportfolio.workbook.portfolio.read.book import Portfolio
from xlportfolio.workbook.portfolio.read.links import ProjectNames

PLAN = "Plan"
SOURCES = (adjust.ADJUST, APPROVED.name, PLAN)
_PLAN_HEADER_ROW = 4
_PLAN_HEADERS = ("Project", "Decision", "Start")
Sizes = dict[Start, float]


@dataclass(frozen=True)
class OwnPlan:
    """Each start with its size, and the sheet that has them."""

    sizes: Sizes
    sheet: str


def _list_on(
    book: Book, role: str, header_row: int, headers: tuple[str, ...], findings: Findings
) -> Table | None:
    """The list under these first headers of a result sheet, as far as the first blank row."""
    names = (name for name in book.names if re.fullmatch(rf"{role}( \(result( \d+)?\))?", name))
    for grid in map(book.grid, sorted(names, key=lambda name: name not in book.results)):
        header = grid.rows.get(header_row, {})
        if tuple(header.get(c) for c in range(1, len(headers) + 1)) != headers:
            continue
        width = next(c for c in range(1, len(header) + 2) if c not in header)
        rows, number = {}, header_row
        while 1 in grid.rows.get(number, ()):
            rows[number] = {c: value for c, value in grid.rows[number].items() if c < width}
            number += 1
        schema = Schema(role, "", (APPROVED_PROJECT,), other_columns="")
        return Table(schema, replace(grid, rows=rows), header_row, findings)
    return None


def _starts(table: Table, portfolio: Portfolio, start: str, size: str) -> Sizes:
    """From the columns of these headers. A cell may list several starts, and as many sizes."""
    problem, found = portfolio.problem, Sizes()
    projects, when = ProjectNames(problem.projects), Field(start, Text("a period"))
    periods = Names("a period of the Budget sheet", (period.name for period in problem.periods))
    last = max(table.headers, key=lambda c: (table.headers[c] == size, c))
    sizes = Field(size, Text("a share"), position=last) if table.headers[last] == size else None
    for row in table.rows:
        text = row.text(when)
        if not text or (name_key(text) == name_key(adjust.OUT) and periods.find(text) is None):
            continue
        j, starts = row.pick(APPROVED_PROJECT, projects), row.pick_all(when, periods) or ()
        if j is None:
            continue
        shares = _shares(row, sizes) if sizes and problem.projects[j].scalable else []
        for i, t in enumerate(starts):
            if (j, t) in found:
                row.error(when, f"{problem.projects[j].name} starts in this period already.")
            found[j, t] = shares[min(i, len(shares) - 1)] if shares else 1.0
    return found


def _shares(row: Row, column: Field[str]) -> list[float]:
    value = row.raw(column)
    parts = value.split(";") if isinstance(value, str) else [] if value is None else [value]
    try:
        return [SIZE.kind.parse(part, Notation(decimal_point=True)) for part in parts]
    except BadValueError as fault:
        row.error(column, f"{column.name}: {fault}")
        return []


def _adjusted(portfolio: Portfolio, findings: Findings) -> tuple[OwnPlan | None, bool]:
    """The picks on Adjust, and whether they are other than the plan that they began from."""
    headers = (APPROVED_PROJECT.name, adjust.MY_START)
    table = _list_on(portfolio.book, adjust.ADJUST, adjust.HEADER_ROW + 1, headers, findings)
    if table is None:
        return None, False
    pairs = ((adjust.MY_START, adjust.BEST_START), (adjust.MY_SIZE, adjust.BEST_SIZE))
    edited = any(
        (row.text(Field(mine, Text())) or adjust.OUT)
        != (row.text(Field(best, Text())) or adjust.OUT)
        for row in table.rows
        for mine, best in pairs
    )
    return OwnPlan(_starts(table, portfolio, *(mine for mine, _ in pairs)), table.grid.name), edited


def unapproved_picks(portfolio: Portfolio) -> tuple[Sizes | None, list[str]]:
    """What the user has picked on Adjust, unless it is approved by now, and what is unreadable."""
    findings = Findings()
    picked, edited = _adjusted(portfolio, findings)
    if not (picked and edited) or _is_approved(portfolio, picked.sizes):
        return None, []
    return picked.sizes, list(findings.errors)


def _is_approved(portfolio: Portfolio, sizes: Sizes) -> bool:
    """Whether the Approved sheet has the same plan, given what has started."""
    problem = portfolio.problem
    approved = quiet_starts(portfolio.approved, problem)
    own, other = Approval(sizes), Approval(approved)
    return bool(approved) and all(
        own.pending(j, project) == other.pending(j, project)
        for j, project in enumerate(problem.projects)
    )


def own_plan(
    portfolio: Portfolio, findings: Findings, sheet: str | None, *otherwise: str
) -> OwnPlan:
    """From `sheet`; by default from Adjust if it is changed, or the first there of `otherwise`.

    Raises InputError if there is none, or it has a fault.
    """
    if sheet is not None and name_key(sheet) not in map(name_key, SOURCES):
        raise InputError(f'A plan is taken from Adjust, Approved or Plan, and not from "{sheet}".')
    order = [sheet] if sheet else otherwise
    if not sheet and _adjusted(portfolio, Findings())[1]:
        order = [adjust.ADJUST]
    for name in map(name_key, order):
        found = None
        if name == name_key(adjust.ADJUST):
            found = _adjusted(portfolio, findings)[0]
        elif name == name_key(PLAN):
            table = _list_on(portfolio.book, PLAN, _PLAN_HEADER_ROW, _PLAN_HEADERS, findings)
            found = (
                OwnPlan(_starts(table, portfolio, "Start", SIZE.name), table.grid.name)
                if table
                else None
            )
        elif portfolio.approved and portfolio.approved.rows:
            sizes = approved_starts(portfolio.approved, portfolio.problem)
            found = OwnPlan(sizes, portfolio.approved.grid.name) if sizes else None
        findings.raise_errors()
        if found:
            return found
    raise InputError(
        "There is no plan yet. Press Best plan (select), or type your own on a sheet called "
        "Approved, with the columns Project and Period."
    )
