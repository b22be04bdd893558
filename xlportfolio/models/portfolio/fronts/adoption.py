"""Turning a portfolio of a front, or the user's own list of projects, into a timed plan."""

from collections import Counter
from dataclasses import replace

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.models.portfolio.formulation import lateness_of
from xlportfolio.models.portfolio.fronts.front import PortfolioFront
from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.selection import Adopted, Selection
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import Task
from xlportfolio.solver.milp.search import minimise
from xlportfolio.solver.program import Floats
from xlportfolio.wording import listing, money

_SECONDS = 10.0
_UNPROVEN = "not proven efficient"


def starts_of(front: PortfolioFront, position: int) -> Counter[int]:
    """How often each project starts in the front's member at this position."""
    return Counter(j for j, _ in front.members[position].plan.starts)


def adopt(
    front: PortfolioFront, starts: Counter[int], clock: Clock, own: int | None = None
) -> Selection | None:
    """These projects, as early as their results allow. None if no timing is found for them.

    Members may differ only in timing or size, so `own` says which is meant, if one is.
    """
    model, clock = front.model, Clock(_SECONDS, lambda _: clock.beat())
    wanted, decided = (
        np.zeros(model.program.n_columns),
        np.zeros(model.program.n_columns, dtype=bool),
    )
    wanted[model.times], decided[model.times] = [starts[j] for j in range(len(model.times))], True
    if (wanted > model.program.upper).any():
        return None
    program = model.program.fixed(decided, wanted)
    if own is None:
        own = next((i for i in range(len(front.members)) if starts_of(front, i) == starts), None)
    x: Floats | None = None if own is None else front.members[own].x
    aims = [*model.costs, model.d.model.vector(lateness_of(model.d))]
    if x is not None and model.problem.scalable:
        aims = []  # its sizes were chosen for its timing
    elif x is not None:
        for cost in model.costs:
            program = program.with_row(cost, float(cost @ x))
    with Engine() as engine:
        for cost in aims:
            x = minimise(Task(program, cost, warm_start=x), engine, clock).x
            if x is None:
                return None
            program = program.with_row(cost, float(cost @ x))
    assert x is not None
    x = model.settled(x, Clock())
    selection = Selection(
        model.problem,
        model.utility,
        "feasible",
        model.plan(x),
        seconds=front.seconds,
        method=front.method,
    )
    return _compared_with_front(selection, front, x, own)


def _compared_with_front(
    selection: Selection, front: PortfolioFront, x: Floats, own: int | None
) -> Selection:
    """Record whether the plan is on the front, is dominated by a member, or neither."""
    model, names = front.model, listing(objective.name for objective in front.objectives)
    lead = model.costs @ x - np.array([model.costs @ member.x for member in front.members])
    as_good = np.flatnonzero((lead >= -model.rounding).all(axis=1))
    if own is not None or (len(as_good) and (lead[as_good[0]] <= model.rounding).all()):
        position = int(as_good[0]) if own is None else own
        aim = f"{'Portfolio' if own is not None else 'As good as portfolio'} {position + 1}"
        proven = front.members[position].proven
        standing = "proven to be efficient" if proven else _UNPROVEN
        adopted = Adopted(f"{aim} of the front of {names}", standing)
        return replace(selection, status="optimal" if proven else "feasible", adopted=adopted)
    warnings = [
        f"The adopted plan is not efficient: portfolio {i + 1} is at least as good on {names}, "
        "and better on one."
        for i in as_good[:1]
    ]
    standing = "not efficient" if warnings else _UNPROVEN
    adopted = Adopted("The projects that the Adopt setting lists", standing)
    return replace(selection, adopted=adopted, warnings=tuple(warnings))


def obstacle(front: PortfolioFront, starts: Counter[int]) -> str:
    """Why these projects were not adopted, as a clause."""
    problem = front.model.problem
    for j, times in starts.items():
        if times > min(problem.projects[j].repeats, len(problem.fitting_starts(j))):
            return (
                f"{problem.projects[j].name} cannot start {'so often' if times > 1 else 'in time'}"
            )
    plan = Plan(problem, ((j, t) for j, times in starts.items() for t in range(times)))
    single = len(problem.periods) == 1 and problem.plain
    if plan.cost > problem.total_budget and problem.plain and not problem.now:
        return f"they cost {money(plan.cost)}, and the budget is {money(problem.total_budget)}"
    broken = (
        f"{condition.describe(problem)} ({condition.where})"
        for condition in front.model.required
        if (single or condition.untimed() is condition) and not condition.holds(plan)
    )
    return (
        listing(broken, most=4)
        or "no timing was found that keeps to each period's limits and targets"
    )
