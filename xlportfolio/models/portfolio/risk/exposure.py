"""How each of a plan's figures moves with each uncertain estimate.

Every figure is linear in the factors, so it is its estimate plus Σ amount × (factor − 1).
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from xlportfolio.models.portfolio.over_time.accounts import carbon_value
from xlportfolio.models.portfolio.plan import Plan, Start, clean_sum
from xlportfolio.models.portfolio.problem import COST, NPV, SAVING, Criterion, Problem
from xlportfolio.models.portfolio.stochastic.shapes import Shape

BUDGET = "Budget"


class RandomFactor(NamedTuple):
    """One draw in each future. Its `owner` is a project, a period, or a row that many share."""

    measure: str
    owner: int
    shared: bool = False
    start: int = 0
    """Each start of a project that repeats has its own."""


@dataclass(frozen=True)
class Spread:
    """The distribution of one estimate's factor."""

    shape: Shape
    together: int | None = None
    """The number of the row whose one draw it shares."""
    scope: str = ""
    """What that row applies to."""


Amounts = dict[RandomFactor, float]


@dataclass(frozen=True)
class Exposure:
    """A figure at the estimates, and how much of it is in step with each factor."""

    estimate: float
    amounts: Amounts


@dataclass(frozen=True)
class Risks:
    """What is uncertain, and how it is sampled."""

    spreads: Mapping[tuple[int, str], Spread]
    """By project and measure (a criterion, COST or SAVING), or by period and BUDGET."""
    draws: int
    seed: int

    def factor(self, problem: Problem, j: int, t: int, measure: str) -> RandomFactor | None:
        """The factor on this measure of a start, or for BUDGET of period j. None if certain."""
        measure = COST if measure.casefold() == COST.casefold() else measure
        if not (spread := self.spreads.get((j, measure))):
            return None
        if spread.together is not None:
            return RandomFactor(measure, spread.together, True)
        repeats = measure != BUDGET and problem.projects[j].repeats > 1
        return RandomFactor(measure, j, False, t * repeats)

    def spread(self, factor: RandomFactor) -> Spread:
        """The distribution that it is drawn from."""
        if not factor.shared:
            return self.spreads[factor.owner, factor.measure]
        return next(each for each in self.spreads.values() if each.together == factor.owner)

    def _amounts(self, problem: Problem, parts: Iterable[tuple[Start, str, float]]) -> Amounts:
        amounts: Amounts = defaultdict(float)
        for (j, t), measure, amount in parts:
            if amount and (factor := self.factor(problem, j, t, measure)):
                amounts[factor] += amount
        return dict(amounts)

    def of_result(self, plan: Plan, criterion: Criterion) -> Exposure:
        """Of a criterion's total or average, or of a milestone."""
        parts = [(start, m, a / plan.divisor(criterion)) for start, m, a in _parts(plan, criterion)]
        return Exposure(plan.total(criterion), self._amounts(plan.problem, parts))

    def of_cost(self, plan: Plan) -> Exposure:
        """Of the whole spend, before funds."""
        projects = plan.problem.projects
        parts = (((j, t), COST, projects[j].cost * plan.size(j, t)) for j, t in plan.starts)
        return Exposure(plan.cost, self._amounts(plan.problem, parts))

    def of_overspend(self, plan: Plan, periods: range) -> Exposure:
        """Of spend less budget in these periods. Funds pay as planned, and no overrun."""
        problem, budgets = plan.problem, {t: plan.problem.periods[t].budget for t in periods}
        parts = [((t, 0), BUDGET, -amount) for t, amount in budgets.items()]
        for j, t in plan.starts:
            spent = (a for s, a in enumerate(problem.projects[j].uses[COST], t) if s in periods)
            parts.append(((j, t), COST, plan.size(j, t) * sum(spent)))
        over = clean_sum([*plan.use_terms(COST, periods), *(-b for b in budgets.values())])
        return Exposure(over, self._amounts(problem, parts))


def _parts(plan: Plan, criterion: Criterion) -> Iterator[tuple[Start, str, float]]:
    """A worked-out NPV moves with what it is made of, and with a factor of its own."""
    problem, discount = plan.problem, plan.problem.options.discount
    for j, t, _, amount in plan.gains(criterion):
        if j >= 0:
            yield (j, t), criterion.whole, amount
    if criterion.worked_out == NPV:
        flows = {SAVING: plan.flow(SAVING), problem.pathway.carbon or "": carbon_value(plan)}
        for measure, gains in flows.items():
            yield from (((j, t), measure, amount * discount(s)) for j, t, s, amount in gains)
        for j, t in plan.starts:
            for s, amount in enumerate(problem.projects[j].uses[COST], t):
                yield (j, t), COST, -amount * plan.size(j, t) * discount(s)
