"""Normalising criteria: by all that is on offer, or by what the budget can reach."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import replace

from xlportfolio.models.portfolio.problem import Criterion, Problem, Project, Yardstick


def is_open(project: Project, problem: Problem) -> bool:
    """Whether it is not `never`, and all budgets together could pay for it."""
    return project.status != "never" and project.cost <= problem.total_budget * (1 + 3e-13)


def is_affordable(problem: Problem, j: int) -> bool:
    """Whether all budgets and its funds together could pay for it, at its least size."""
    cost = problem.projects[j].cost * problem.projects[j].min_size
    funds = (min(f.amount, f.max_share * cost) for f in problem.funds if j in f.projects)
    return cost <= math.fsum([problem.total_budget, *funds]) * (1 + 3e-13)


def open_projects(problem: Problem) -> list[Project]:
    """Those for which `is_open` holds, in the order of the list."""
    return [project for project in problem.projects if is_open(project, problem)]


def by_offer(criterion: Criterion, projects: Sequence[Project]) -> Yardstick:
    """The `offer` yardstick: size = Σ |value − centre| over the projects, or 1 if that is 0.

    The centre is 0, except for an average to be minimised, where it is the largest value: a short
    payback is then a merit, and doing nothing earns nothing.
    """
    values = [project.values[criterion.name] for project in projects]
    centre = max(values, default=0.0) if criterion.average and not criterion.maximise else 0.0
    return Yardstick(centre, math.fsum(abs(value - centre) for value in values) or 1.0)


def by_reach(criterion: Criterion, projects: Sequence[Project], money: float) -> Yardstick:
    """The `reach` yardstick, from the open `projects` alone.

    For a sum, the size is the range that `money` can buy, by the LP bound of a knapsack. For an
    average, the centre is the median, and the size is a typical value × the projects it can buy.
    """
    values, costs = [p.values[criterion.name] for p in projects], [p.cost for p in projects]
    if not projects:
        return Yardstick(0.0, 1.0)
    if not criterion.average:
        gains, losses = (
            _knapsack_bound([sign * v for v in values], costs, money) for sign in (1, -1)
        )
        return Yardstick(0.0, gains + losses or 1.0)
    mean_cost, sizes = statistics.fmean(costs), list(map(abs, values))
    count = min(max(money / mean_cost, 1), len(costs)) if mean_cost > 0 else len(costs)
    # Where most values are 0, a scale of 1 would make the plan depend on their unit.
    typical = statistics.median(sizes) or statistics.fmean(sizes)
    return Yardstick(statistics.median(values), count * typical or 1.0)


def _knapsack_bound(values: Sequence[float], costs: Sequence[float], money: float) -> float:
    """Dantzig's bound (1957): best value for money first, and the last item in part."""
    items = [(value, cost) for value, cost in zip(values, costs, strict=True) if value > 0]
    bought = [value for value, cost in items if cost <= 0]
    for value, cost in sorted((item for item in items if item[1] > 0), key=lambda i: i[1] / i[0]):
        bought.append(value * min(money / cost, 1))
        money -= cost
        if money <= 0:
            break
    return math.fsum(bought)


def yardsticks(problem: Problem) -> dict[str, Yardstick]:
    """By criterion name: those of `with_fixed_yardsticks`, or else from the projects."""
    if all(criterion.yardstick for criterion in problem.criteria):
        return {c.name: c.yardstick for c in problem.criteria if c.yardstick}
    if problem.options.scaling != "reach":
        return {c.name: by_offer(c, problem.projects) for c in problem.criteria}
    projects = open_projects(problem)
    return {c.name: by_reach(c, projects, problem.total_budget) for c in problem.criteria}


def with_fixed_yardsticks(problem: Problem) -> Problem:
    """Fix the yardsticks, so that sweeps, scenarios and a re-plan score as this problem does."""
    found = yardsticks(problem)
    criteria = tuple(replace(c, yardstick=found[c.name]) for c in problem.criteria)
    return replace(problem, criteria=criteria)


def skewed_criteria(problem: Problem) -> list[Criterion]:
    """The criteria whose `offer` size is moved by 10% or more by projects that are not open."""
    scaling, projects = problem.options.scaling, open_projects(problem)
    fixed = all(c.yardstick for c in problem.criteria)
    if fixed or scaling in ("reach", "none") or len(projects) in (0, len(problem.projects)):
        return []
    weighted = [c for c in problem.criteria if c.weight]
    found = []
    for c in weighted:
        with_them, without = by_offer(c, problem.projects), by_offer(c, projects)
        own_scale = c.scale is not None or (scaling == "target" and c.target)
        can_sway = with_them.centre != without.centre or not (own_scale or len(weighted) == 1)
        if can_sway and abs(with_them.size - without.size) >= 0.1 * without.size:
            found.append(c)
    return found
