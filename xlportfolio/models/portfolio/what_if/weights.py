"""How much the plan depends on the weights."""

from dataclasses import dataclass

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.models.portfolio.changes import with_weights
from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.problem import Problem
from xlportfolio.models.portfolio.selection import Selection, select
from xlportfolio.models.portfolio.utility import Utility

_MOST_STEPS = 30
_NEARLY = 1e-6
"""The ends that are tried are this far inside 0 and 1, where no criterion drops out."""


@dataclass(frozen=True)
class WeightRange:
    """The plan stays a best one between these. An end is None if it was not proven in time."""

    criterion: str
    low: float | None
    high: float | None


def weight_ranges(base: Selection, clock: Clock) -> list[WeightRange]:
    """Each weight's stability interval, as the others keep their ratios. [] for one criterion."""
    criteria = base.problem.criteria
    if len(criteria) < 2:
        return []
    found = []
    for i, c in enumerate(criteria):
        clock.activity = f"Finding the range of the weight of {c.name}"
        turn = clock.within(clock.left / (len(criteria) - i) * 2)
        found.append(
            WeightRange(c.name, *(_range_end(base, c.name, end, turn) for end in (0.0, 1.0)))
        )
    return found


def _range_end(base: Selection, name: str, end: float, clock: Clock) -> float | None:
    """The breakpoint nearest the plan's weight on the side of `end`, or None if not proven.

    Every plan's score is linear in the weight. So solve at the far end, move in to where the
    winner there ties with the base plan, and repeat until nothing beats it.
    """
    if base.status != "optimal":
        return None
    assert base.plan
    far = weight = abs(end - _NEARLY)
    for _ in range(_MOST_STEPS):
        rival = select(
            with_weights(base.problem, {name: weight}),
            clock,
            objective_only=not base.problem.options.min_cost,
        )
        if rival.status != "optimal" or rival.plan is None:
            return None
        leads = (
            _lead(rival.plan, base.plan, with_weights(base.problem, {name: w})) for w in (0.0, 1.0)
        )
        at_zero, at_one = next((pair for pair in zip(*leads, strict=True) if any(pair)), (0.0, 0.0))
        if at_zero + weight * (at_one - at_zero) <= 1e-9 * (abs(at_zero) + abs(at_one)):
            return end if weight == far else weight
        weight = at_zero / (at_zero - at_one)
    return None


def _lead(rival: Plan, plan: Plan, problem: Problem) -> list[float]:
    """By how much the rival is better: in shortfall from soft targets, in the objective, and under
    `min cost` in the utility that breaks its ties."""
    utility = Utility(problem)
    scores = []
    for each in (rival.under(problem), plan.under(problem)):
        aims = [each.objective(utility)]
        if problem.options.min_cost:
            aims = [-each.net_cost, each.utility(utility)]
        scores.append((-each.weighted_shortfall(utility), *aims))
    return [0.0 if abs(a - b) <= 1e-12 * abs(b) else a - b for a, b in zip(*scores, strict=True)]


def how_often_chosen(
    problem: Problem, spread: float, draws: int, seed: int, clock: Clock
) -> tuple[list[float], int]:
    """Each project's share of the plans when each weight is multiplied by a lognormal factor,
    and how many draws there was time for."""
    # Under `min cost` the weights only break ties, so there the ties must be broken.
    rng = np.random.default_rng(seed)
    counts, done = np.zeros(len(problem.projects)), 0
    for draw in range(draws):
        clock.activity = f"Drawing weights: {draw + 1} of {draws}"
        factors = rng.lognormal(0.0, spread, len(problem.criteria)).tolist()
        if clock.left <= 0:
            break
        weights = {
            c.name: c.weight * factor for c, factor in zip(problem.criteria, factors, strict=True)
        }
        turn = clock.within(max(clock.left / 10, 0.5))
        if plan := select(
            with_weights(problem, weights), turn, objective_only=not problem.options.min_cost
        ).plan:
            counts[list(plan.periods_of)] += 1
            done += 1
    return (counts / max(done, 1)).tolist(), done
