"""One workbook under each of the models that Gutiérrez Martínez (2016) compares in chapter 4."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.models.portfolio import changes
from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.problem import Problem
from xlportfolio.models.portfolio.ranking import fund_from_the_top, rank
from xlportfolio.models.portfolio.selection import select
from xlportfolio.models.portfolio.stochastic.policy import best_policy
from xlportfolio.models.portfolio.stochastic.problem import StochasticProblem
from xlportfolio.models.portfolio.utility import Utility

RANKING, LEAST_COST, MOST_UTILITY, STAGES, UNCERTAIN = MODELS = (
    "Ranking",
    "Least cost",
    "Most benefit",
    "By stages",
    "Under uncertainty",
)


@dataclass(frozen=True)
class ModelOutcome:
    """What one model gives. For a policy, the figures are expected ones."""

    status: str
    totals: dict[str, float] = field(default_factory=dict)
    """By criterion and milestone."""
    cost: float | None = None
    chances: Sequence[float] = ()
    """By project, that it is chosen."""
    utility: float | None = None
    """Undiscounted where the model has no timing."""


def solve_model(model: str, stochastic: StochasticProblem, clock: Clock) -> ModelOutcome:
    """`By stages` is the MILP with carry-over, whose plan is that of backward induction."""
    problem = stochastic.problem
    if clock.left <= 0:
        return ModelOutcome("unknown")
    if model == RANKING:
        return _of_plan(fund_from_the_top(problem, rank(problem, clock)).plan, "evaluated", problem)
    carry = problem.options.carry_over or model in (STAGES, UNCERTAIN)
    options = replace(problem.options, min_cost=model == LEAST_COST, carry_over=carry)
    problem = replace(problem, options=options)
    if model == UNCERTAIN:
        return _of_policy(replace(stochastic, problem=problem), clock)
    found = select(problem, clock, objective_only=model != LEAST_COST, explained=False)
    return _of_plan(found.plan, found.status, problem) if found.plan else ModelOutcome(found.status)


def _of_plan(plan: Plan, status: str, problem: Problem) -> ModelOutcome:
    totals = {c.name: plan.total(c) for c in (*problem.criteria, *problem.milestones)}
    chances = [float(plan.chosen(j)) for j in range(len(problem.projects))]
    return ModelOutcome(status, totals, plan.cost, chances, plan.utility(Utility(problem)))


def _of_policy(stochastic: StochasticProblem, clock: Clock) -> ModelOutcome:
    policy, problem = best_policy(stochastic, clock), stochastic.problem
    if not (paths := policy.paths):
        return ModelOutcome(policy.status)
    utility, starts = stochastic.utility, sum(step.starts.astype(float) for step in paths.steps)
    starts = starts + np.array([len(project.started) for project in problem.projects])
    means, count = paths.chance @ paths.totals, float(paths.chance @ paths.count)
    worth = sum(
        c.sign * utility.rates[c.name] * (mean - utility.yardsticks[c.name].centre * count)
        for c, mean in zip(problem.criteria, means.tolist(), strict=True)
    )
    return ModelOutcome(
        policy.status,
        {c.name: float(paths.chance @ paths.results(c)) for c in problem.criteria},
        float(paths.chance @ starts @ [project.cost for project in problem.projects]),
        (paths.chance @ (starts > 0)).round(12).tolist(),
        worth,
    )


@dataclass(frozen=True)
class ModelComparison:
    """Each model's outcome as the workbook is, and along a sweep of one weight."""

    problem: Problem
    outcomes: dict[str, ModelOutcome]
    criterion: str | None
    weights: Sequence[float]
    swept: dict[str, list[ModelOutcome]]


def compare_models(
    stochastic: StochasticProblem,
    models: Sequence[str],
    criterion: str | None,
    weights: Sequence[float],
    clock: Clock,
) -> ModelComparison:
    """The workbook as it is gets half of the time limit, and the sweep the rest."""
    problem = stochastic.problem
    clock = clock.limited_to(problem.options.time_limit)
    outcomes, first = {}, clock.within(clock.left / (2 if criterion else 1))
    for i, model in enumerate(models):
        first.activity = model
        turn = first.within(first.left / max(len(models) - i - 1, 1))
        outcomes[model] = solve_model(model, stochastic, turn)
    cases = [(model, weight) for model in models if outcomes[model].chances for weight in weights]
    swept: dict[str, list[ModelOutcome]] = {}
    for i, (model, weight) in enumerate(cases if criterion else ()):
        clock.activity = f"{model}, at a weight of {weight:.0%}"
        varied = replace(
            stochastic, problem=changes.with_weights(problem, {criterion or "": weight})
        )
        turn = clock.within(clock.left / (len(cases) - i))
        swept.setdefault(model, []).append(solve_model(model, varied, turn))
    return ModelComparison(problem, outcomes, criterion, weights, swept)
