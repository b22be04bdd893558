"""Reads the Funds sheet into `Fund`s."""

from collections.abc import Sequence

from xlportfolio.models.portfolio.problem import COST, Fund, Period, Project
from xlportfolio.tables.cells import Ref
from xlportfolio.tables.names import Names, name_key
from xlportfolio.tables.reader import Reader, has_header
from xlportfolio.tables.table import Row, Table
from xlportfolio.tables.totals import is_total
from xlportfolio.workbook.portfolio import time_sheets as timed
from xlportfolio.workbook.portfolio.read.budget import check_units, period_names
from xlportfolio.workbook.portfolio.read.links import ProjectNames
from xlportfolio.workbook.settings import SWITCH_ON


def funds_table(reader: Reader, switched_on: bool) -> Table | None:
    """A sheet called Funds may be the user's own, as it always was before format 3."""
    name = reader.sheet(timed.FUNDS)
    if name is None or reader.assignments.sheet_of(timed.FUNDS):
        return reader.table(timed.FUNDS)
    if not has_header(reader.book, name, timed.FUNDS):
        if switched_on and reader.book.grid(name).rows:
            message = "This sheet is not read. If its money may be spent, head it Fund and Amount."
            reader.findings.warn(Ref(name), message)
        return None
    if not switched_on:
        reader.findings.warn(Ref(name), f"This sheet does not count. {SWITCH_ON}.")
        return None
    return reader.table(timed.FUNDS)


def read_funds(
    table: Table, listed: Table, projects: list[Project], periods: Sequence[Period]
) -> list[Fund]:
    """One for each row. `listed` is the Projects table."""
    check_units(table, timed.AMOUNT.name, listed, COST)
    funds: list[Fund] = []
    seen: dict[tuple[str, int | None], Row] = {}
    for row in table.rows:
        name, amount = row.need(timed.FUND), row.need(timed.AMOUNT)
        period, members = (
            row.pick(timed.FUND_PERIOD, period_names([*periods])),
            _eligible(row, projects),
        )
        if name is None or amount is None:
            continue
        if funds and is_total(name):
            row.warn(timed.FUND, f'"{name}" is taken for a total, and is skipped.')
            continue
        if (first := seen.setdefault((name_key(name), period), row)) is not row:
            message = (
                f"Row {first.number} is for the same fund and period. Add the two up, or rename "
                "one."
            )
            row.error(timed.FUND, message)
        share = row.get(timed.MAX_SHARE) or 0.0
        funds.append(Fund(name, amount, members, period, share, str(row.ref(timed.AMOUNT))))
    return funds


def _eligible(row: Row, projects: list[Project]) -> frozenset[int]:
    if row.blank(timed.ELIGIBLE):
        return frozenset(range(len(projects)))
    groups: dict[str, set[int]] = {}
    for position, project in enumerate(projects):
        for label in project.groups.values():
            groups.setdefault(name_key(label), set()).add(position)
    own = ProjectNames(projects)
    every = (*(g for p in projects for g in p.groups.values()), *(p.name for p in projects))
    known, members = Names("a project or a group", dict.fromkeys(every)), set[int]()
    for name in known.split(row.text(timed.ELIGIBLE)):
        j, group = own.find(name), groups.get(name_key(name), set())
        if j is None and not group:
            row.error(timed.ELIGIBLE, known.complaint(name, in_list=True))
        elif j is not None and group - {j}:
            message = f'"{name}" is both a project and a group. The fund applies to all of them.'
            row.warn(timed.ELIGIBLE, message)
        members |= group if j is None else group | {j}
    return frozenset(members)
