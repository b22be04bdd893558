"""A fixed plan's risks: the chance of each target and budget, ranges, and what matters most."""

import math
from dataclasses import dataclass, replace

import numpy as np

from xlportfolio.models.portfolio.bounds import Capacity, Target, capacities
from xlportfolio.models.portfolio.conditions import Bound
from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.problem import COST, Criterion, Problem
from xlportfolio.models.portfolio.risk.exposure import Exposure, RandomFactor, Risks
from xlportfolio.models.portfolio.risk.sampling import LEVELS, Futures, deviations, rounding
from xlportfolio.solver.program import Floats

LOW, HIGH = 0.05, 0.95
_Z = 1.96


@dataclass(frozen=True)
class Driver:
    """What one uncertain estimate does to a figure, with all the others at theirs."""

    factor: RandomFactor
    share: float
    """Of the figure's variance."""
    low: float
    high: float
    """The figure's least and greatest move, between the factor's LOW and HIGH quantiles."""


@dataclass(frozen=True)
class Outlook:
    """How one figure may turn out. `criterion` is None for the spend."""

    criterion: Criterion | None
    exposure: Exposure
    outcomes: Floats
    chance: float | None
    """Of meeting its target."""

    @property
    def span(self) -> list[float]:
        """The LOW quantile, the median and the HIGH quantile."""
        found: list[float] = np.quantile(self.outcomes, [LOW, 0.5, HIGH]).tolist()
        return found


@dataclass(frozen=True)
class Assessment:
    """The outcome of one plan in many futures."""

    plan: Plan
    risks: Risks
    outlooks: list[Outlook]
    """The spend, then each criterion, then each milestone."""
    budget_chances: list[float]
    """By period. With carry-over, that the spend so far is within the budgets so far."""

    @property
    def target_chances(self) -> dict[str, float]:
        """By the name of a criterion or milestone."""
        return {
            each.criterion.name: each.chance
            for each in self.outlooks
            if each.criterion and each.chance is not None
        }

    def margin(self, chance: float) -> float:
        """The half-width of a chance's 95% Wilson interval, or 0 if nothing is drawn."""
        n = self.risks.draws
        width = _Z * math.sqrt(n * chance * (1 - chance) + _Z**2 / 4) / (n + _Z**2)
        return width if self.risks.spreads else 0.0

    def drivers(self, outlook: Outlook) -> list[Driver]:
        """The greatest first. The factors are independent, so the shares add up exactly."""
        shapes = {f: self.risks.spread(f).shape for f in outlook.exposure.amounts}
        variances = {shape: float(deviations(shape).var()) for shape in set(shapes.values())}
        tables = {shape: np.sort(deviations(shape)) for shape in variances}
        parts = {f: a * a * variances[shapes[f]] for f, a in outlook.exposure.amounts.items()}
        whole, found = sum(parts.values()), []
        for factor in sorted(filter(parts.get, parts), key=lambda f: -parts[f]):
            table, amount = tables[shapes[factor]], outlook.exposure.amounts[factor]
            low, high = sorted(amount * float(table[int(p * LEVELS)]) for p in (LOW, HIGH))
            found.append(Driver(factor, parts[factor] / whole, low, high))
        return found


def excess(risks: Risks, plan: Plan, bound: Bound) -> Exposure:
    """Of how far a target or a budget is broken: 0 or less where it holds."""
    if isinstance(bound, Capacity):
        own, sign, limit = risks.of_overspend(plan, bound.periods), 1, 0.0
    else:
        assert isinstance(bound, Target)
        own, sign, limit = risks.of_result(plan, bound.criterion), bound.sign, bound.limit
    estimate = sign * (own.estimate - limit)
    # What holds within the rounding of the estimates does so here too, and the reverse.
    estimate = min(estimate, 0.0) if bound.holds(plan) else max(estimate, 1e-300)
    return Exposure(estimate, {f: sign * amount for f, amount in own.amounts.items()})


def budgets(problem: Problem) -> list[Capacity]:
    """The finite ones, from the current period on."""
    return [c for c in capacities(problem) if c.resource == COST]


def chance(exposure: Exposure, outcomes: Floats) -> float:
    """That an `excess` is 0 or less."""
    return float(np.mean(outcomes <= rounding(exposure)))


def assess(plan: Plan, risks: Risks) -> Assessment:
    """On draws that no search has seen."""
    problem = plan.problem
    criteria = [*problem.criteria, *problem.milestones]
    figures = [risks.of_cost(plan), *(risks.of_result(plan, c) for c in criteria)]
    limits = budgets(replace(problem, now=0))
    bounds = [*limits, *map(Target.of, problem.targets)]
    excesses = [excess(risks, plan, bound) for bound in bounds]
    outcomes = Futures(risks, risks.draws, stream=0).outcomes([*figures, *excesses])
    chances = list(map(chance, excesses, outcomes[len(figures) :]))
    by_period = {limit.periods[-1]: p for limit, p in zip(limits, chances, strict=False)}
    by_name = dict(zip((c.name for c in problem.targets), chances[len(limits) :], strict=True))
    outlooks = [
        Outlook(c, figure, drawn, by_name.get(c.name) if c else None)
        for c, figure, drawn in zip([None, *criteria], figures, outcomes, strict=False)
    ]
    periods = range(len(problem.periods))
    return Assessment(plan, risks, outlooks, [by_period.get(t, 1.0) for t in periods])
