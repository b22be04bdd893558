"""A plan in words: the decision, how sure it is, and what it misses."""

import math

from xlportfolio.models.portfolio.approved.departures import departures
from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.problem import Criterion, Problem
from xlportfolio.models.portfolio.selection import Selection
from xlportfolio.report.formats import rough
from xlportfolio.report.portfolio.selection import figures
from xlportfolio.report.sheet import Cell, Tile
from xlportfolio.report.tiles import status_tile
from xlportfolio.wording import clipped, counted, listing, money, number, percent

_MOST_RESULTS = 2
_NEAR = 0.02
_CLOSED = "That is not taken from later budgets"


def in_currency(problem: Problem, amount: float) -> str:
    """Such as "1,200 €"."""
    return f"{money(rough(amount) if abs(amount) >= 1e4 else amount)} {problem.currency}".strip()


def result(criterion: Criterion, amount: float) -> str:
    """Such as "CO2 saved of 1,200 t". A unit such as "t saved a year" needs no name."""
    name = f"average {criterion.name}" if criterion.average else criterion.name
    unit = figures.counting(criterion.unit)
    figure = f"{number(rough(amount))} {unit}".strip()
    if len(unit.split()) > 2 and not (criterion.average or criterion.part):
        return figure
    return f"{name} of {figure}"


def headline_criteria(problem: Problem) -> list[Criterion]:
    """The weightiest first. One that counts in each period is led by its last milestone."""
    found = []
    for c in sorted(problem.criteria, key=lambda c: (c.average, -c.weight)):
        found += [each for each in problem.milestones if each.whole == c.name][-1:] or [c]
    return found + [c for c in problem.criteria if c not in found]


def decision(selection: Selection, plan: Plan) -> str:
    """What to do, what that costs and delivers, and whether it meets the targets."""
    problem = plan.problem
    if not plan.starts:
        return "Fund no project."
    size = f"{len(plan.periods_of):,} of {counted(len(problem.projects), 'project')}"
    verb = "This plan funds" if selection.status == "evaluated" else "Fund"
    text = f"{verb} {size} for {in_currency(problem, plan.cost)}"
    if problem.approval and selection.status != "evaluated":
        changes = len(departures(plan, problem.approval))
        opening = f"Make {counted(changes, 'change')} to" if changes else "Keep"
        text = f"{opening} the approved plan: fund{text.removeprefix(verb)}"
    gives = [result(c, plan.total(c)) for c in headline_criteria(problem)[:_MOST_RESULTS]]
    text = f"{text}. That gives {listing(gives)}"
    targets, missed = len(problem.targets), list(plan.shortfalls())
    if missed:
        which = listing((clipped(name, 30) for name in missed), most=3)
        return f"{text}, and misses the target{'s' * (len(missed) > 1)} for {which}."
    met = {0: "", 1: ", and meets the target", 2: ", and meets both targets"}
    return f"{text}{met.get(targets, f', and meets all {targets} targets')}."


def proof(selection: Selection) -> str:
    """A phrase for how far the plan is proven optimal, with the gap where it is not."""
    approval, gap = selection.problem.approval, selection.gap
    if selection.adopted:
        return selection.adopted.standing
    if selection.status == "evaluated":
        return "scored, and not optimised"
    if selection.status == "optimal" and approval:
        near = f" within {percent(approval.tolerance)}" * bool(approval.tolerance)
        return f"proven: fewest changes{near}"
    if selection.status == "optimal":
        screened = any(p.status == "screened out" for p in selection.problem.projects)
        return "proven among the shortlist" if screened else "proven: no plan is better"
    if selection.confidence:
        return f"with a Confidence of {percent(selection.confidence)}"
    if gap is None:
        return "not proven to be the best"
    return f"within {percent(rounded_up(gap), 2)} of the best"


def status(selection: Selection) -> Tile:
    """The Status tile. A plan that is proven to be near the best says how near."""
    gap = selection.gap
    if selection.status == "feasible" and gap and gap <= _NEAR and not selection.confidence:
        near = Cell(f"Within {percent(rounded_up(gap), 2)}", "tile value")
        return "Status", near, "of the best possible: proven"
    return status_tile(selection.status, proof(selection))


def standing(selection: Selection) -> str:
    """The status in a word or two, for a cell of a table."""
    return str(status(selection)[1].value)


def rounded_up(gap: float) -> float:
    """To two digits, so that "within" stays true."""
    step = 10.0 ** (math.floor(math.log10(gap)) - 1) if gap > 0 else 1.0
    return math.ceil(gap / step - 1e-9) * step


def aim(plan: Plan) -> str:
    """The objective in words."""
    problem = plan.problem
    if any(map(plan.shortfall, problem.targets)):
        then = "the least cost" if problem.options.min_cost else "the most weighted benefit"
        return f"Aim: as close to the targets as can be, and then {then}"
    if problem.options.min_cost:
        return "Aim: the least cost that meets the targets"
    return "Aim: the most weighted benefit within the budgets"


def past_overspends(plan: Plan) -> list[str]:
    """A warning for each period that is over, and spent more than it had."""
    problem, found, begun = plan.problem, [], {j for j, _ in plan.problem.started}
    paid = {key: amount for key, amount in plan.payments.items() if key[1] in begun}
    plan = Plan(problem, problem.started, payments=paid)
    for t, available in enumerate(figures.available(plan)[: problem.now]):
        if figures.is_over(plan, t, available):
            period, spent = problem.periods[t], plan.net_spend(t)
            later = "Later periods have that much less" if problem.options.carry_over else _CLOSED
            found.append(
                f"{period.name} is over, and spent {in_currency(problem, spent - available)} more "
                f"than the {in_currency(problem, available)} that it had. {later}."
            )
    return found
