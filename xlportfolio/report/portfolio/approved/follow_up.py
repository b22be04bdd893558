"""The Follow-up sheet: where each project stands, and its estimates against what came of them."""

from collections.abc import Iterable

from xlportfolio.models.portfolio.plan import clean_sum
from xlportfolio.models.portfolio.problem import COST, Approval, Problem, Project
from xlportfolio.report.formats import result_format
from xlportfolio.report.portfolio.selection import figures
from xlportfolio.report.record import REPLACED, Record
from xlportfolio.report.sheet import Cell, CellValue, Column, Exhibit, Sheet, Topic, width_for
from xlportfolio.wording import counted, listing, percent, titled

_CHANGE = '+0%;-0%;"as estimated"'
_LATE = "Late: not started"
Pairs = dict[str, tuple[float, float]]
"""By measure, the estimate and the actual figure."""


def follow_up_sheets(problem: Problem, approval: Approval | None, record: Record) -> list[Sheet]:
    """The sheet, if any project has started, or by the approved plan should have."""
    approved = approval.starts_of if approval else {}
    due = [
        j
        for j, project in enumerate(problem.projects)
        if project.started or min(approved.get(j, [problem.now])) < problem.now
    ]
    if not due:
        return []
    pairs = {j: _pairs(problem, problem.projects[j]) for j in due}
    states = {j: _state(problem, j, approval) for j in due}
    names = [*(problem.projects[j].label for j in due), *(m for p in pairs.values() for m in p)]
    sheet = Sheet("Follow-up", [*[width_for(names, 24)] * 2, *[15.0] * 4], upright=True)
    totals = _totals(list(pairs.values()))
    row = sheet.headline("Follow-up", _lead(list(states.values()), totals))
    amounts = [Column(title, "General") for title in ("Estimate", "Actual", "Difference", "Off by")]
    if totals:
        columns = [Column("Where there are actuals", style="row wrap"), *amounts]
        block = sheet.table(row, columns, [[m, *_compared(*pair)] for m, pair in totals.items()])
        sheet.exhibits.append(
            Exhibit(Topic.FOLLOW_UP, block, "Estimate against actual", sheet.lead)
        )
        row = block.end + 1

    def when(periods: Iterable[int]) -> str:
        return "; ".join(problem.periods[t].name for t in periods)

    progress = [
        [
            problem.projects[j].label,
            when(approved.get(j, ())) or ("Not approved" if approval else None),
            when(problem.projects[j].started),
            Cell(states[j], "row bad" if states[j] == _LATE else "row"),
        ]
        for j in due
    ]
    columns = [Column("Project", style="row wrap"), *map(Column, ("Approved", "Started", "State"))]
    row = sheet.table(sheet.section(row, "Progress"), columns, progress).end + 1
    each = [
        [problem.projects[j].label, measure, *_compared(*pair)]
        for j in due
        for measure, pair in pairs[j].items()
    ]
    if each:
        columns = [Column(title, style="row wrap") for title in ("Project", "Of")]
        row = sheet.table(sheet.section(row, "By project"), [*columns, *amounts], each).end + 1
    key = (
        "Type what came of a project in columns such as Actual Cost on your list. Finished ones "
        f"then count towards a Distribution of the kind past. Made {record.made}. {REPLACED}"
    )
    sheet.paragraphs(row, [key], "aside")
    return [sheet]


def _state(problem: Problem, j: int, approval: Approval | None) -> str:
    project = problem.projects[j]
    pending = approval.pending(j, project) if approval else {}
    if not project.started or any(t < problem.now for t in pending):
        return _LATE
    if project.started[0] >= problem.now:
        return "Committed"
    over = not pending and project.started[-1] + project.duration <= problem.now
    return "Finished" if over else "Under way"


def _pairs(problem: Problem, project: Project) -> Pairs:
    if not (before := project.estimate):
        return {}
    found = {}
    if COST in project.actuals or project.cost != before.cost:
        found[figures.in_money(problem, COST)] = before.cost, project.cost
    was, now = ({**p.values, **p.rates} for p in (before, project))
    units = {c.name: c.unit for c in problem.criteria}
    for name in (name for name in was if name in project.actuals and name != COST):
        found[titled(name, units.get(name, problem.currency))] = was[name], now[name]
    return found


def _totals(each: list[Pairs]) -> Pairs:
    def added(measure: str, side: int) -> float:
        return clean_sum([pairs[measure][side] for pairs in each if measure in pairs])

    return {measure: (added(measure, 0), added(measure, 1)) for pairs in each for measure in pairs}


def _compared(estimate: float, actual: float) -> list[CellValue | Cell]:
    digits, off = result_format([estimate, actual]), clean_sum([actual, -estimate])
    return [
        *(Cell(amount, "row", digits) for amount in (estimate, actual)),
        Cell(off, "row", f"+{digits};-{digits};0"),
        Cell(off / abs(estimate) if estimate else None, "row strong", _CHANGE),
    ]


def _lead(states: list[str], totals: Pairs) -> str:
    late = states.count(_LATE)
    text = f"{counted(len(states) - late, 'project')} started, {states.count('Finished')} finished"
    text += f", and {late} late." if late else "."
    offs = [
        f"{measure} is {percent(round(abs(now / was - 1), 3), 2)} "
        f"{'over' if now > was else 'under'}"
        for measure, (was, now) in totals.items()
        if was and now != was
    ]
    return f"{text} Against the estimates, {listing(offs[:3])}." if offs else text
