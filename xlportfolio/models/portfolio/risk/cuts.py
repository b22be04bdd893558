"""Cuts that turn the search away from a plan in which a target or a budget fails too often."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from xlportfolio.models.portfolio.bounds import Capacity, Target
from xlportfolio.models.portfolio.conditions import Bound, Condition
from xlportfolio.models.portfolio.decisions import Decisions
from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.problem import COST, Problem
from xlportfolio.models.portfolio.risk.assessment import excess
from xlportfolio.models.portfolio.risk.exposure import BUDGET, Amounts, Risks
from xlportfolio.models.portfolio.risk.sampling import Futures, deviations
from xlportfolio.solver.model import Constraint, Terms, total, weighted
from xlportfolio.solver.program import Floats

_NEAR = 0.05
"""The share of the futures, on each side of the quantile, whose mean stands for it."""


@dataclass(frozen=True, eq=False)
class ChanceCut(Condition):
    """It only guides the search, whose plans are then tried on the draws themselves."""

    bound: Bound

    def holds(self, plan: Plan) -> bool:
        return True

    def describe(self, problem: Problem) -> str:
        return f"{self.bound.subject(problem)} holds with the Confidence"


@dataclass(frozen=True, eq=False)
class GradientCut(ChanceCut):
    """The bound in one stressed future, with `margin` to spare: the tangent of its quantile.

    For normal factors and no margin, it is Kelley's cut of a second-order cone, and cuts off no
    safe plan. Otherwise it may.
    """

    risks: Risks
    stress: Amounts
    """Factor − 1. One that is not here is at its mean."""
    margin: float

    def _deviation(self, problem: Problem, j: int, starts: range, measure: str) -> float:
        factors = [f for t in starts if (f := self.risks.factor(problem, j, t, measure))]
        if stressed := [self.stress[f] for f in factors if f in self.stress]:
            return float(np.mean(stressed))
        return float(deviations(self.risks.spread(factors[0]).shape).mean()) if factors else 0.0

    def constraints(self, d: Decisions) -> Iterator[Constraint]:
        problem, bound, margin = d.problem, self.bound, self.margin
        terms: Terms = []
        for j, starts in enumerate(d.start):
            if isinstance(bound, Capacity):
                parts = {COST: [x for t in bound.periods for x in d.use_terms_of(COST, t, [j])]}
            else:
                assert isinstance(bound, Target)
                parts = d.results.by_measure(bound.criterion, j)
            for measure, own in parts.items():
                deviation = self._deviation(problem, j, range(len(starts)), measure)
                terms += [(bound.sign * deviation * amount, x) for amount, x in own]
        for t in bound.periods if isinstance(bound, Capacity) else ():
            margin -= self._deviation(problem, t, range(1), BUDGET) * problem.periods[t].budget
        yield bound.excess(d, bound.limit) + weighted(terms) + margin <= 0


def gradient_cut(
    plan: Plan, bound: Bound, outcomes: Floats, futures: Futures, confidence: float, push: float
) -> GradientCut:
    """`outcomes` are those of the bound's `excess`. `push` is a margin, in standard deviations."""
    exposure, ranks = excess(futures.risks, plan, bound), np.argsort(outcomes)
    reach = min(_NEAR, 1 - confidence)
    low, high = (round(share * len(ranks)) for share in (confidence - reach, confidence + reach))
    near = ranks[max(min(low, len(ranks) - 1), 0) : max(high, 1)]
    stress = {f: float(futures.drawn(f)[near].mean()) for f in exposure.amounts}
    quantile = float(np.quantile(outcomes, confidence, method="higher"))
    margin = max(quantile - float(outcomes[near].mean()), 0.0) + push * float(outcomes.std())
    count = plan.divisor(bound.criterion) if isinstance(bound, Target) else 1
    return GradientCut(bound, futures.risks, stress, margin * count, where=bound.where)


@dataclass(frozen=True, eq=False)
class NoGoodCut(ChanceCut):
    """Some project must be placed otherwise than in a plan that failed, and not for the worse."""

    failed: Mapping[int, list[int]]
    """For projects that interact or repeat: the starts that they had."""
    escapes: Mapping[int, list[int | None]]
    """For the others: the starts, with None for out, that could do better in some future."""

    def holds(self, plan: Plan) -> bool:
        starts = plan.periods_of
        return any(starts.get(j, []) != had for j, had in self.failed.items()) or any(
            starts.get(j, [None])[0] in options for j, options in self.escapes.items()
        )

    def constraints(self, d: Decisions) -> Iterator[Constraint]:
        moved = [
            1 - x if t in had else x
            for j, had in self.failed.items()
            for t, x in enumerate(d.start[j])
        ]
        better = [
            1 - d.chosen[j] if t is None else d.start[j][t]
            for j, options in self.escapes.items()
            for t in options
        ]
        yield total([*moved, *better]) >= 1


def no_good_cut(plan: Plan, bound: Bound, risks: Risks) -> NoGoodCut:
    """It cuts off only plans that do as badly in every future. There must be no sizes or funds."""
    problem = plan.problem
    tied = {j for synergy in problem.synergies for j in synergy.projects}
    tied |= {j for overlap in problem.overlaps for j in (*overlap.projects, *overlap.others)}
    nothing = _contribution(risks, Plan(problem, []), bound)
    failed, escapes = {}, {}
    for j, project in enumerate(problem.projects):
        had = plan.periods_of.get(j, [])
        if j in tied or project.repeats > 1:
            failed[j] = had
            continue
        options: dict[int | None, tuple[float, Amounts]] = {None: nothing}
        for t in problem.fitting_starts(j):
            options[t] = _contribution(risks, Plan(problem, [(j, t)]), bound)
        own = options[had[0] if had else None]
        escapes[j] = [t for t, other in options.items() if _may_be_less(other, own, risks)]
    return NoGoodCut(bound, failed, escapes, where=bound.where)


def _contribution(risks: Risks, plan: Plan, bound: Bound) -> tuple[float, Amounts]:
    """What a plan of one start, or of none, adds to the bound's row."""
    estimate = sum(bound.amount(plan)) - bound.limit * sum(bound.base(plan))
    return bound.sign * estimate, excess(risks, plan, bound).amounts


def _may_be_less(one: tuple[float, Amounts], other: tuple[float, Amounts], risks: Risks) -> bool:
    least = one[0] - other[0]
    for factor in {*one[1], *other[1]}:
        step = one[1].get(factor, 0.0) - other[1].get(factor, 0.0)
        table = deviations(risks.spread(factor).shape)
        least += step * float(table.min() if step > 0 else table.max())
    return least < 0
