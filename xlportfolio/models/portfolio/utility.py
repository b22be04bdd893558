"""The weighted-sum utility that puts criteria in different units on one scale."""

import math

from xlportfolio.models.portfolio.problem import Criterion, Problem, Synergy
from xlportfolio.models.portfolio.scales import yardsticks


class Utility:
    """Utility = Σ weight × merit / scale, over criteria, starts and synergies, discounted.

    A project's merit is its value less the criterion's centre, with the sign of the goal.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, self.yardsticks = problem, yardsticks(problem)
        self.merits = {c.name: self._merits(c) for c in problem.criteria}
        self.scales = {c.name: self._scale(c) for c in problem.criteria}
        self.rates = {c.name: c.weight / self.scales[c.name] for c in problem.criteria}
        self.of_project = [
            math.fsum(rate * self.merits[name][j] for name, rate in self.rates.items())
            for j in range(len(problem.projects))
        ]

    def _merits(self, criterion: Criterion) -> list[float]:
        centre, name = self.yardsticks[criterion.name].centre, criterion.name
        return [criterion.sign * (p.values[name] - centre) for p in self._problem.projects]

    def _scale(self, criterion: Criterion) -> float:
        scaling = self._problem.options.scaling
        if criterion.scale is not None:
            return criterion.scale
        if scaling == "none":
            return 1.0
        if scaling == "target" and criterion.target:
            return abs(criterion.target)
        return self.yardsticks[criterion.name].size

    @property
    def points(self) -> float:
        """Display points per unit of utility: a full yardstick on every criterion makes 100."""
        full = math.fsum(rate * self.yardsticks[name].size for name, rate in self.rates.items())
        return 100 / full

    def of_synergy(self, synergy: Synergy) -> float:
        """Its undiscounted utility: 0 if it applies to cost."""
        affected = (c for c in self._problem.criteria if c.name == synergy.applies_to)
        return sum(c.sign * self.rates[c.name] * synergy.value for c in affected)

    def discount(self, period: int) -> float:
        """The factor 1 / (1 + rate) ** period, where the first period is 0."""
        return self._problem.options.discount(period)

    def shortfall_rate(self, criterion: Criterion) -> float:
        """The penalty per unit by which the criterion misses its target."""
        return criterion.weight / full_miss(self._problem, criterion)


def full_miss(problem: Problem, criterion: Criterion) -> float:
    """The shortfall of 100%. A target of 0 is measured against the criterion's yardstick."""
    return abs(criterion.target or 0.0) or yardsticks(problem)[criterion.whole].size
