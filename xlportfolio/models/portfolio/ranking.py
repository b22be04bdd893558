"""Ranking projects: to screen them, or to fund them from the top until the money ends.

The latter is the "former model" of Gutiérrez Martínez (2016), which a plan is measured against.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from xlportfolio.clock import Clock
from xlportfolio.models.portfolio import formulation
from xlportfolio.models.portfolio.bounds import Target, capacities
from xlportfolio.models.portfolio.over_time.in_order import fund_in_order
from xlportfolio.models.portfolio.plan import Plan, at_most_zero, clean_sum
from xlportfolio.models.portfolio.problem import COST, Period, Problem, Project
from xlportfolio.models.portfolio.scales import is_open
from xlportfolio.models.scoring.promethee import net_flows


@dataclass(frozen=True)
class Ranking:
    """Each project's PROMETHEE II net flow, and the projects in that order."""

    flows: list[float]
    order: list[int]
    """Best first. Equal flows keep the order of the sheet."""


@dataclass(frozen=True)
class Baseline:
    """The result of funding by rank, which ignores rules and targets."""

    plan: Plan
    """Of a problem in which all periods are one, if it is a plain one."""
    breaks: list[tuple[str, str]]
    """The conditions that it breaks, each in words and with its cell."""
    unchecked: list[tuple[str, str]]
    """Likewise, those that depend on timing, which funding by rank does not have."""


def rank(problem: Problem, clock: Clock) -> Ranking:
    """Rank by PROMETHEE II (Brans, Vincke and Mareschal, 1986).

    Under `reach` scaling, the open projects are compared only with each other.
    """
    flows = _flows(problem, problem.projects, clock)
    rivals = [j for j, project in enumerate(problem.projects) if is_open(project, problem)]
    if problem.options.scaling == "reach" and 0 < len(rivals) < len(flows):
        among = _flows(problem, [problem.projects[j] for j in rivals], clock)
        for j, flow in zip(rivals, among, strict=True):
            flows[j] = flow
    return Ranking(flows, sorted(range(len(flows)), key=lambda j: -flows[j]))


def _flows(problem: Problem, projects: Sequence[Project], clock: Clock) -> list[float]:
    criteria = problem.criteria
    scores = [[c.sign * project.values[c.name] for project in projects] for c in criteria]
    weights, preferences = [c.weight for c in criteria], [c.preference for c in criteria]
    return net_flows(scores, weights, preferences, clock.beat)


def shortlisted(problem: Problem, ranking: Ranking, size: int, where: str) -> Problem:
    """Keep the best `size` of the open projects. The others stay listed, so scales do not move."""
    projects = problem.projects
    free = [j for j in ranking.order if not (projects[j].status or projects[j].started)]
    if problem.options.scaling == "reach":
        free = [j for j in free if is_open(projects[j], problem)]
    out = set(free[size:])
    return replace(
        problem,
        projects=tuple(
            replace(p, status="screened out", cells={**p.cells, "Status": where}) if j in out else p
            for j, p in enumerate(projects)
        ),
    )


def fund_from_the_top(problem: Problem, ranking: Ranking) -> Baseline:
    """Pool all budgets, fund started and `must` projects, then each that still fits, by rank.

    Results over time, sizes, overlaps and funds need a schedule, which `fund_in_order` makes.
    """
    if not problem.plain:
        return checked_baseline(fund_in_order(problem, ranking.order))
    whole = _as_one_period(problem)
    projects, budget = whole.projects, whole.total_budget
    funded = [j for j, _ in problem.started]
    funded += [j for j, p in enumerate(projects) if p.status == "must" and not p.started]
    spend = [projects[j].cost for j in funded]
    for j in ranking.order:
        project = projects[j]
        if not (project.status or project.started) and at_most_zero(
            [*spend, project.cost, -budget]
        ):
            funded.append(j)
            spend.append(project.cost)
    plan = Plan(whole, ((j, 0) for j in funded))
    conditions = [*map(Target.of, whole.targets), *capacities(whole), *whole.rules]
    breaks = [(c.describe(whole), c.where) for c in conditions if not c.holds(plan)]
    unchecked = [(c.describe(problem), c.where) for c in problem.rules if c.untimed() is None]
    return Baseline(plan, breaks, unchecked)


def checked_baseline(plan: Plan) -> Baseline:
    """A scheduled plan with all that it breaks. A soft target that it misses counts too."""
    problem = plan.problem
    hard = replace(problem, options=replace(problem.options, soft_targets=False))
    broken = (c for c in formulation.conditions(hard) if not c.holds(plan))
    return Baseline(plan, [(c.describe(problem), c.where) for c in broken], [])


def _usable(problem: Problem, resource: str) -> float:
    """Over all periods. One that is over counts for what it used, unless the rest carries over."""
    closed = 0 if resource == COST and problem.options.carry_over else problem.now
    begun = Plan(problem, problem.started)
    ahead = [period.available[resource] for period in problem.periods[closed:]]
    return clean_sum([*begun.use_terms(resource, range(closed)), *ahead])


def _as_one_period(problem: Problem) -> Problem:
    periods = problem.periods
    available = {r: _usable(problem, r) for r in (COST, *problem.resources)}
    period = Period(
        "all periods" if len(periods) > 1 else periods[0].name, available, periods[0].cells
    )
    projects = (
        replace(p, uses={r: (clean_sum([*use]),) for r, use in p.uses.items()}, least_duration=1)
        for p in problem.projects
    )
    rules = filter(None, (rule.untimed() for rule in problem.rules))
    return replace(problem, projects=tuple(projects), periods=(period,), rules=tuple(rules), now=0)
