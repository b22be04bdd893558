"""What a plan's starts give, period by period, in plain arithmetic and with overlaps taken off."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from xlportfolio.models.portfolio.over_time.economics import last_period
from xlportfolio.models.portfolio.problem import COST, NPV, SAVING, Criterion

if TYPE_CHECKING:
    from xlportfolio.models.portfolio.plan import Plan


class Gain(NamedTuple):
    """An amount that one start adds to a measure."""

    project: int
    start: int
    period: int
    """In which it falls, and so by which it is discounted. 0 if it is discounted already."""
    amount: float


def flow(plan: "Plan", measure: str) -> Iterator[Gain]:
    """Of SAVING or an `each_period` criterion, over each start's whole life."""
    problem, losses = plan.problem, plan.problem.losses(measure)
    for j, t in plan.starts:
        project = problem.projects[j]
        rate = project.rates.get(measure, 0.0) * plan.size(j, t)
        for s in range(t, last_period(problem, project, t)) if rate else ():
            if part := project.running(t, s):
                lost = (share for k, share in losses.get(j, ()) if _runs(plan, k, s))
                yield Gain(j, t, s, rate * part * (1 - math.fsum(lost)))


def _runs(plan: "Plan", project: int, period: int) -> bool:
    running = plan.problem.projects[project].running
    return any(running(t, period) for t in plan.periods_of.get(project, ()))


def carbon_value(plan: "Plan") -> Iterator[Gain]:
    """The carbon that each start saves, at the price of each period."""
    pathway = plan.problem.pathway
    if pathway.carbon:
        sign = plan.problem.criterion(pathway.carbon).sign
        for gain in plan.flow(pathway.carbon):
            yield gain._replace(amount=sign * gain.amount * pathway.price(gain.period))


def present_values(plan: "Plan") -> Iterator[Gain]:
    """Each saving, carbon value and spend, discounted. Without synergies, they sum to the NPV."""
    discount = plan.problem.options.discount
    for j, t, s, amount in (*plan.flow(SAVING), *carbon_value(plan)):
        yield Gain(j, t, 0, amount * discount(s))
    for j, t in plan.starts:
        for lag, amount in enumerate(plan.problem.projects[j].uses[COST]):
            yield Gain(j, t, 0, -amount * plan.size(j, t) * discount(t + lag))


def gains(plan: "Plan", criterion: Criterion) -> list[Gain]:
    """What the starts add to a criterion or a milestone, without synergies."""
    problem = plan.problem
    if criterion.part:
        return [gain for gain in plan.flow(criterion.whole) if gain.period == criterion.part[1]]
    if criterion.each_period:
        return [gain for gain in plan.flow(criterion.name) if gain.period < len(problem.horizon)]
    if criterion.worked_out == NPV:
        return list(present_values(plan))
    found, losses = [], problem.losses(criterion.name)
    for j, t in plan.starts:
        size = 1.0 if criterion.average else plan.size(j, t)
        kept = 1 - math.fsum(share for k, share in losses.get(j, ()) if plan.chosen(k))
        found.append(Gain(j, t, t, problem.projects[j].values[criterion.name] * size * kept))
    return found
