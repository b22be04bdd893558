"""Each rule, and each project's own limits, as a formula over the workings."""

from collections.abc import Iterable

from xlportfolio.models.portfolio import rules
from xlportfolio.models.portfolio.bounds import GroupLimit
from xlportfolio.models.portfolio.conditions import Condition
from xlportfolio.models.portfolio.problem import COST, COUNT
from xlportfolio.report import formula as f
from xlportfolio.report.formula import Formula, Operand
from xlportfolio.report.portfolio.adjust.workings import PlanWorkings, Slot

FAULTS = (
    "Not a period",
    "Must be in",
    "Not allowed",
    "Too early",
    "Too late",
    "Twice",
    "Wrong size",
)
_UNKNOWN, _MUST, _NEVER, _EARLY, _LATE, _TWICE, _SIZE = FAULTS
_NOISE = 1e-8
_LONGEST_LIST = 200
"""Of projects in one formula. A longer one is a column of flags."""


def beyond(amount: Formula, limit: Operand, upper: bool) -> Formula:
    """1 if an amount is on the wrong side of its limit by more than rounding."""
    over = amount - limit if upper else f.of(limit) - amount
    return over.compared(">", f.absolute(f.of(limit)) * _NOISE + 1e-9)


def is_broken(work: PlanWorkings, rule: Condition) -> Formula | None:
    """Not 0 if the rule is broken. None for a kind that has no formula."""
    if isinstance(rule, rules.After):
        return f.total(_too_soon(work, j, k) for j in rule.projects for k in rule.needs)
    if isinstance(rule, rules.Requires):
        enough = 1 if isinstance(rule, rules.RequiresAny) else len(rule.needs)
        return _count(work, rule.projects) * _count(work, rule.needs).compared("<", enough)
    if isinstance(rule, rules.Together):
        count = _count(work, rule.projects)
        return count * count.compared("<", len(rule.projects))
    if isinstance(rule, rules.Excludes):
        return _count(work, rule.projects).compared(">", 1)
    if isinstance(rule, rules.HowMany):
        return beyond(_count(work, rule.projects), rule.limit, rule.upper)
    return _outside(work, rule) if isinstance(rule, GroupLimit) else None


def _count(work: PlanWorkings, projects: Iterable[int]) -> Formula:
    members = list(projects)
    if len(members) <= _LONGEST_LIST:
        return f.total(map(work.chosen, members))
    repeating = [j for j in members if len(work.starts(j)) > 1]
    once = work.among(set(members).difference(repeating), "Counted")
    return f.total([f.sum_of(work.counts * once), *map(work.chosen, repeating)])


def _too_soon(work: PlanWorkings, j: int, k: int) -> Formula:
    never, duration = len(work.problem.periods) + 1, work.problem.projects[k].duration
    ended = f.least(*(f.if_(start, start + duration, never) for start in work.starts(k)))
    return f.total(start * start.compared("<", ended) for start in work.starts(j))


def _outside(work: PlanWorkings, rule: GroupLimit) -> Formula:
    if rule.measure in (COUNT, COST):
        amounts = work.counts if rule.measure == COUNT else work.costs
    else:
        amounts = work.gains(work.problem.criterion(rule.measure))
    own = f.sum_of(amounts * work.among(rule.members, rule.group))
    if not rule.share:
        return beyond(own, rule.limit, rule.upper)
    whole = f.sum_of(amounts * work.among(range(len(work.problem.projects)), "A project"))
    [limit] = work.aside(f"Limit of {rule.group}", {1: whole * rule.limit})
    return beyond(own, limit, rule.upper)


def fault_of(work: PlanWorkings, slot: Slot, place: int) -> Operand:
    """One of FAULTS, or no text. `place` is the slot's among those of its project."""
    problem, j = work.problem, slot.project
    project, starts = problem.projects[j], work.starts(j)
    if not isinstance(slot.pick, Formula):
        return "Started"
    start, pick = starts[place], slot.pick.as_text()
    first = max(project.earliest or 0, problem.now) + 1
    last = len(problem.fitting_starts(j))
    last = last if project.latest is None else min(last, project.latest + 1)
    tests = [(start, _NEVER)] if project.status not in (None, "must") else []
    if first > 1:
        tests.append((start.compared("<", first), _EARLY))
    if last < len(problem.periods):
        tests.append((start.compared(">", last), _LATE))
    tests += [(start.compared("=", other), _TWICE) for other in starts[:place][:20]]
    if slot.size:
        size = work.sizes(j)[place]
        tests.append((size.compared("<", project.min_size) + size.compared(">", 1), _SIZE))
    if_in: Operand = ""
    for test, word in reversed(tests):
        if_in = f.if_(test, word, if_in)
    if_out: Operand = ""
    if project.status == "must" and not place:
        if_out = f.if_(work.chosen(j), "", _MUST)
    unknown = pick.compared("<>", "Out") * pick.compared("<>", "")
    return f.if_(start, if_in, f.if_(unknown, _UNKNOWN, if_out))
