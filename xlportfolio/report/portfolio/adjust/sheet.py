"""The Adjust sheet: a drop-down for each project's start, and the answers beside it."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from xlportfolio.models.portfolio.plan import Plan, Start
from xlportfolio.models.portfolio.problem import COST, Criterion, Problem
from xlportfolio.models.portfolio.utility import Utility
from xlportfolio.report import formula as f
from xlportfolio.report.formats import result_format
from xlportfolio.report.formula import Formula, Operand
from xlportfolio.report.portfolio.adjust import checks, money
from xlportfolio.report.portfolio.adjust.workings import PlanWorkings, Slot
from xlportfolio.report.portfolio.selection import figures
from xlportfolio.report.sheet import Cell, Column, Entry, Sheet, width_for
from xlportfolio.tables.cells import column_letters
from xlportfolio.wording import sentence, titled

ADJUST, OUT = "Adjust", "Out"
MY_START, MY_SIZE, BEST_START, BEST_SIZE = "My start", "My size", "Best plan", "Its size"
HEADER_ROW = 4
_MOST_SLOTS = 1000
"""More would make every run slow to write."""
_BAD = ("Over", "Missed", "Broken")
_SHARE = "0.0%_)"


class _Answer(NamedTuple):
    label: str
    mine: Formula
    best: float
    look: str
    limit: Operand | None = None
    verdict: Operand = ""


def adjust_sheet(best: Plan, utility: Utility, picks: Mapping[Start, float] | None) -> Sheet:
    """`picks` are the user's own from an earlier run. Otherwise it starts from the best plan."""
    problem = best.problem
    sized = any(project.scalable for project in problem.projects)
    titles = ["Project", MY_START, *[MY_SIZE] * sized, BEST_START, *[BEST_SIZE] * sized, "Check"]
    period = width_for((p.name for p in problem.periods), 11)
    widths = [width_for((p.name for p in problem.projects), 22), *[period] * (len(titles) - 2), 13]
    sheet = Sheet(ADJUST, [*widths, 3, 46, 15, 15, 15, 10], freeze=(HEADER_ROW + 1, 0))
    counts = [min(project.repeats, len(problem.periods)) for project in problem.projects]
    if sum(counts) > _MOST_SLOTS:
        text = "This list is too long to adjust here. Type your plan on an Approved sheet instead."
        sheet.heading(ADJUST, text)
        return sheet
    how = "Pick a start, or Out, in the yellow cells. Then press Score my plan, or Approve plan."
    sheet.heading("Adjust the plan", how + (" Your earlier picks are kept." if picks else ""))
    sheet.gap(HEADER_ROW - 1)
    sheet.table(HEADER_ROW, [Column(t, _SHARE if "size" in t else None) for t in titles], [])
    slots = list(_slots(sheet, best, best.all_sizes if picks is None else picks, counts, sized))
    answers = 3 + len(problem.periods) * (1 + len(problem.resources)) + len(problem.criteria)
    answers += len(problem.milestones) + len(problem.rules)
    rows = range(HEADER_ROW + 1, HEADER_ROW + 1 + len(slots))
    sheet.page = HEADER_ROW + 1 + max(len(slots), answers)
    top = sheet.section(sheet.page + 2, "Workings, with the figures of the last run")
    work = PlanWorkings(sheet, top, problem, [slot for slot, _ in slots])
    for row, (slot, place) in zip(rows, slots, strict=True):
        f.put(sheet, row, len(titles) - 1, checks.fault_of(work, slot, place))
    hint = "The period in which it starts, or Out."
    sheet.entries.append(Entry(rows, 1, MY_START, hint, f"={work.choices.text}", strict=True))
    sheet.alerts.append((rows, len(titles) - 1, checks.FAULTS))
    verdicts = _write_answers(sheet, len(titles) + 1, work, best, utility)
    _write_status(sheet, f.down(sheet, rows, len(titles) - 1), verdicts)
    if sheet.page > 45:
        sheet.breaks = [sheet.page]  # so that it may take several pages
    return sheet


def _slots(
    sheet: Sheet, best: Plan, picks: Mapping[Start, float], counts: list[int], sized: bool
) -> Iterator[tuple[Slot, int]]:
    """Write a row for each possible start, and yield it with its place within its project."""
    problem, row, picked = best.problem, HEADER_ROW, dict[int, list[int]]()
    for j, period in sorted(picks):
        picked.setdefault(j, []).append(period)
    for j, project in enumerate(problem.projects):
        mine, theirs = (
            [*project.started, *(t for t in own.get(j, ()) if t not in project.started)]
            for own in (picked, best.periods_of)
        )
        for place in range(counts[j]):
            row, fixed = row + 1, place < len(project.started)
            t, s = (own[place] if place < len(own) else None for own in (mine, theirs))
            sheet.put(row, 0, Cell(project.name, "row"))
            look = ("row muted", None) if fixed else ("input", "@")
            pick = f.put(sheet, row, 1, _name(problem, t), *look)
            sheet.put(row, 2 + sized, Cell(_name(problem, s), "row muted"))
            size = None
            if project.scalable:
                own = 1.0 if t is None else picks[j, t]
                size = f.put(sheet, row, 2, own, "input number", _SHARE)
                sheet.put(row, 4, Cell(1.0 if s is None else best.size(j, s), "row muted", "0.0%"))
            elif sized:
                sheet.cells[row, 2] = sheet.cells[row, 4] = Cell(None, "row")
            yield Slot(j, project.started[place] + 1 if fixed else pick, size), place


def _name(problem: Problem, period: int | None) -> str:
    return OUT if period is None else problem.periods[period].name


def _write_answers(
    sheet: Sheet, left: int, work: PlanWorkings, best: Plan, utility: Utility
) -> Formula:
    """Returns the column of verdicts."""
    titles = ("My plan", BEST_START, "Limit or target")
    columns = [Column("Result"), *(Column(t, "General") for t in titles), Column("Verdict")]
    row = sheet.table(HEADER_ROW, columns, [], left).end

    def cell_of(amount: Formula) -> Formula:
        return Formula(f"{column_letters(left + 2)}{row + 1}", amount.value)

    for answer in _answers(work, best, utility, cell_of):
        sheet.put(row, left, Cell(answer.label, "row wrap"))
        f.put(sheet, row, left + 1, answer.mine, "row strong", answer.look)
        f.put(sheet, row, left + 2, answer.best, "row", answer.look)
        f.put(sheet, row, left + 3, "" if answer.limit is None else answer.limit, look=answer.look)
        f.put(sheet, row, left + 4, answer.verdict)
        row += 1
    for rule in work.problem.rules:
        text = sentence(rule.describe(work.problem), keep_case=True)
        sheet.put(row, left, Cell(text, "row wrap", span=4))
        broken = checks.is_broken(work, rule)
        f.put(sheet, row, left + 4, f.if_(broken, "Broken", "Holds") if broken else "Not checked")
        row += 1
    rows = range(HEADER_ROW + 1, row)
    sheet.alerts.append((rows, left + 4, _BAD))
    return f.down(sheet, rows, left + 4)


def _answers(
    work: PlanWorkings, best: Plan, utility: Utility, cell_of: Callable[[Formula], Formula]
) -> Iterator[_Answer]:
    """`cell_of` gives a reference to where the next answer's own figure will stand."""
    problem, cash = work.problem, figures.money_format(work.problem)
    [count] = work.aside("Starts", {1: f.sum_of(work.counts)})
    yield _Answer("Starts", count, len(best.starts), "#,##0")
    yield _Answer(figures.in_money(problem, "Spend"), f.sum_of(work.costs), best.cost, cash)
    merits = {i: _merit(work, c, utility) for i, c in enumerate(problem.criteria, 1)}
    points = f.total(work.aside(f"{figures.POINTS}, by criterion", merits))
    yield _Answer(figures.POINTS, points, best.utility(utility) * utility.points, "#,##0.0")
    for c in (*problem.criteria, *problem.milestones):
        result = f.sum_of(work.gains(c))
        result = result / f.most(count, 1) if c.average else result
        verdict: Operand = ""
        if c.target is not None:
            missed = checks.beyond(cell_of(result), c.target, not c.maximise)
            verdict = f.if_(
                missed + count.compared("=", 0) if c.average else missed, "Missed", "Met"
            )
        look = result_format([best.total(c), c.target])
        yield _Answer(figures.with_unit(c), result, best.total(c), look, c.target, verdict)
    for resource in (COST, *problem.resources):
        yield from _by_period(work, best, resource, cell_of)


def _merit(work: PlanWorkings, criterion: Criterion, utility: Utility) -> Formula:
    merit = f.sum_of(work.gains(criterion, discounted=True))
    if centre := utility.yardsticks[criterion.name].centre:
        merit -= f.sum_of(work.discounted_counts()) * centre
    return merit * (criterion.sign * utility.rates[criterion.name] * utility.points)


def _by_period(
    work: PlanWorkings, best: Plan, resource: str, cell_of: Callable[[Formula], Formula]
) -> Iterator[_Answer]:
    problem, is_money = work.problem, resource == COST
    amounts = money.spend_after_funds(work) if is_money else money.used(work, resource)
    theirs = [math.fsum(best.use_terms(resource, [t])) for t in range(len(amounts))]
    if all(
        math.isclose(cell.value, own, abs_tol=1e-9) for cell, own in _gross(work, best, resource)
    ):
        theirs = [amount.value for amount in amounts]  # so that funds are shared out alike in both
    limits = [period.available[resource] for period in problem.periods]
    what = ("Spend, after funds," if problem.funds else "Spend") if is_money else resource
    unit = problem.currency if is_money else problem.units.get(resource, "")
    look = figures.money_format(problem) if is_money else result_format(theirs)
    carries, spent = is_money and problem.options.carry_over, list[Formula]()
    for t, period in enumerate(problem.periods):
        whole, own = math.fsum(limits[: t + 1]) if carries else limits[t], cell_of(amounts[t])
        limit: Operand | None = None
        verdict: Operand = "Past" if t < problem.now else ""
        if math.isfinite(whole):
            limit = f.of(whole) - f.total(spent) if spent else whole
        if math.isfinite(whole) and t >= problem.now:
            verdict = f.if_(checks.beyond(f.total([*spent, own]), whole, True), "Over", "Within")
        label = titled(f"{what} in {period.name}", unit)
        yield _Answer(label, amounts[t], theirs[t], look, limit, verdict)
        spent += [own] * carries


def _write_status(sheet: Sheet, faults: Formula, verdicts: Formula) -> None:
    own = f.sum_of(faults.compared("<>", "") * faults.compared("<>", "Started"))
    others = f.sum_of(f.total(verdicts.compared("=", word) for word in _BAD))
    bad = "This plan breaks something: see the orange cells."
    status = f.if_(own + others, bad, "This plan keeps every budget, target and rule.")
    f.put(sheet, 2, 0, status, "lead")
    sheet.cells[2, 0] = sheet.cells[2, 0]._replace(span=len(sheet.widths))
    sheet.heights[2] = 22
    sheet.alerts.append((range(2, 3), 0, (bad,)))


def _gross(work: PlanWorkings, best: Plan, resource: str) -> Iterator[tuple[Formula, float]]:
    """For each period, what the picks use before funds, and what the best plan does."""
    return ((mine, best.use(resource, t)) for t, mine in enumerate(money.used(work, resource)))
