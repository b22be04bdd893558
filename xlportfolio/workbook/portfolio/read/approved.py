"""Reads the Approved sheet: its plan, and the scales that it keeps."""

import re
from dataclasses import replace

from xlportfolio.models.portfolio.plan import Start
from xlportfolio.models.portfolio.problem import Approval, Problem, Yardstick
from xlportfolio.models.portfolio.scales import yardsticks
from xlportfolio.tables.cells import Ref
from xlportfolio.tables.findings import Findings
from xlportfolio.tables.names import Names, name_key
from xlportfolio.tables.reader import Reader
from xlportfolio.tables.settings import Settings
from xlportfolio.tables.table import Row, Table
from xlportfolio.wording import figure
from xlportfolio.workbook.portfolio import approval_sheets as sheet
from xlportfolio.workbook.portfolio.read.links import ProjectNames
from xlportfolio.workbook.settings import SWITCH_ON, is_current

_FAR = 5
"""A scale that has moved by this factor since the approval hints at another unit."""


def approved_table(reader: Reader, settings: Settings, current: bool) -> Table | None:
    """Before format 3, such a sheet was the user's own. It counts if it is clearly meant to."""
    probe = Reader(reader.book).table(sheet.APPROVED)
    meant = any(map(settings.ref, (sheet.MAX_CHANGES, sheet.CHANGE_TOLERANCE)))
    if probe and not (current or is_current(settings) or meant or probe.matches(sheet.MEDIAN.name)):
        reader.findings.warn(probe.ref, f"This sheet does not count. {SWITCH_ON}.")
        return None
    return reader.table(sheet.APPROVED)


def with_kept_yardsticks(problem: Problem, table: Table | None) -> Problem:
    """Score as when the plan was approved. A criterion that is not listed is scaled afresh."""
    rows = [row for row in (table.rows if table else ()) if not row.blank(sheet.KEPT_CRITERION)]
    if not rows:
        return problem
    found, names = yardsticks(problem), Names("a criterion", (c.name for c in problem.criteria))
    for row in rows:
        text = row.text(sheet.KEPT_CRITERION)
        if (i := names.find(text)) is None:
            row.warn(
                sheet.KEPT_CRITERION, f'"{text}" is no criterion, so its Scale does not count.'
            )
            continue
        criterion = problem.criteria[i]
        centre, size = found[criterion.name]
        scale, median = row.get(sheet.KEPT_SCALE) or size, row.get(sheet.MEDIAN)
        if not 1 / _FAR < scale / size < _FAR and criterion.scale is None:
            row.warn(
                sheet.KEPT_SCALE,
                f"{criterion.name} keeps the scale {figure(scale)}, but the list now gives "
                f"{figure(size)}. If its unit has changed, clear this cell.",
            )
        kept = median if median is not None and criterion.average else centre
        found[criterion.name] = Yardstick(kept, scale)
    criteria = tuple(replace(c, yardstick=found[c.name]) for c in problem.criteria)
    return replace(problem, criteria=criteria)


def approved_starts(table: Table | None, problem: Problem) -> dict[Start, float]:
    """Each start with its size. Faults are recorded."""
    projects = ProjectNames(problem.projects)
    periods = Names("a period of the Budget sheet", (period.name for period in problem.periods))
    sizes, seen = dict[Start, float](), dict[Start, Row]()
    for row in table.rows if table else ():
        if all(map(row.blank, (sheet.APPROVED_PROJECT, sheet.APPROVED_PERIOD))):
            continue
        name = row.need(sheet.APPROVED_PROJECT)
        j, t = _project(name or "", projects, problem), row.pick(sheet.APPROVED_PERIOD, periods)
        if name and j is None:
            advice = "If it has left the list, delete this row, or list it with the Status never."
            row.error(sheet.APPROVED_PROJECT, f"{projects.complaint(name)} {advice}")
        if row.blank(sheet.APPROVED_PERIOD) and len(problem.periods) == 1:
            t = 0
        else:
            row.need(sheet.APPROVED_PERIOD, "Say when it starts, or delete the row.")
        if j is None or t is None:
            continue
        if (first := seen.setdefault((j, t), row)) is not row:
            row.error(sheet.APPROVED_PROJECT, f"Row {first.number} is the same start. Keep one.")
        sizes[j, t] = row.get(sheet.SIZE) or 1.0
    return sizes


def quiet_starts(table: Table | None, problem: Problem) -> dict[Start, float]:
    """As `approved_starts`, but a faulty row is passed over."""
    quiet = table and Table(sheet.APPROVED, table.grid, table.header_row, Findings())
    return approved_starts(quiet, problem)


def _project(text: str, projects: ProjectNames, problem: Problem) -> int | None:
    """What stands in brackets still finds one that was renamed, or whose namesake has left."""
    parts = re.fullmatch(r"(.+) \((.+)\)", text)
    if (found := projects.find(text)) is not None or parts is None:
        return found
    name, mark = map(name_key, parts.groups())
    meant = [
        j
        for j, project in enumerate(problem.projects)
        if name_key(project.id or "") == mark
        or (name_key(project.name) == name and mark in map(name_key, project.groups.values()))
    ]
    return meant[0] if len(meant) == 1 else None


def read_approval(
    reader: Reader, table: Table | None, problem: Problem, settings: Settings
) -> Approval | None:
    """None if no plan is approved. Raises InputError on any fault."""
    sizes = approved_starts(table, problem)
    reader.findings.raise_errors()
    if not sizes:
        for setting in filter(settings.ref, (sheet.MAX_CHANGES, sheet.CHANGE_TOLERANCE)):
            message = f"{setting.name} does not count, since no plan is approved."
            reader.findings.warn(settings.ref(setting) or Ref(""), message)
        return None
    where = str(settings.ref(sheet.MAX_CHANGES) or "")
    return Approval(sizes, settings[sheet.CHANGE_TOLERANCE], settings.get(sheet.MAX_CHANGES), where)
