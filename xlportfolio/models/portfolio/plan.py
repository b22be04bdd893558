"""A plan and its figures in plain arithmetic, with nothing taken from a solver."""

import math
from collections.abc import Container, Iterable, Mapping
from functools import cached_property

from xlportfolio.models.portfolio.over_time import accounts
from xlportfolio.models.portfolio.over_time.accounts import Gain
from xlportfolio.models.portfolio.problem import COST, COUNT, NPV, Criterion, Problem, Synergy
from xlportfolio.models.portfolio.utility import Utility, full_miss

Start = tuple[int, int]
"""A project and the period in which it starts."""

Payment = tuple[int, int, int]
"""A fund, a project, and the period of the spend that it pays."""

_NOISE = 3e-13
_SOLVED_NOISE = 1e-8
"""Where a sum has sizes, payments or overlaps in it, which are only as exact as the LP solver."""


def at_most_zero(terms: list[float], noise: float = _NOISE) -> bool:
    """Whether a sum is 0 or less, but for the rounding of its terms: 0.1 + 0.2 − 0.3 is."""
    return math.fsum(terms) <= noise * math.fsum(map(abs, terms))


def clean_sum(terms: list[float]) -> float:
    """A sum without the digits that are only rounding: 0.1 + 0.2 is 0.3."""
    size = math.fsum(map(abs, terms))
    if not 0 < size < math.inf:
        return sum(terms, 0.0)
    return round(math.fsum(terms), 14 - math.floor(math.log10(size))) + 0.0


def by_period(gains: Iterable[Gain], length: int) -> list[float]:
    """The sums of the gains in each of the first `length` periods."""
    amounts: list[list[float]] = [[] for _ in range(length)]
    for gain in gains:
        if gain.period < length:
            amounts[gain.period].append(gain.amount)
    return list(map(clean_sum, amounts))


class Plan:
    """A set of starts, feasible or not: `formulation.faults` checks it.

    `starts` is sorted by period, and `periods_of` gives each chosen project's start periods.
    `sizes` has the starts that are not at full size, and `payments` what the funds pay.
    """

    def __init__(
        self,
        problem: Problem,
        starts: Iterable[Start],
        sizes: Mapping[Start, float] | None = None,
        payments: Mapping[Payment, float] | None = None,
    ) -> None:
        self.problem, self.sizes, self.payments = problem, sizes or {}, payments or {}
        self.noise = (
            _SOLVED_NOISE if problem.scalable or problem.funds or problem.overlaps else _NOISE
        )
        self._flows: dict[str, list[Gain]] = {}
        self.starts = sorted(starts, key=lambda start: (start[1], start[0]))
        self.periods_of: dict[int, list[int]] = {}
        for j, t in self.starts:
            self.periods_of.setdefault(j, []).append(t)

    @classmethod
    def sized(cls, problem: Problem, sizes: Mapping[Start, float]) -> "Plan":
        """From every start with its size, and with nothing paid by funds."""
        return cls(problem, sizes, {start: size for start, size in sizes.items() if size != 1})

    @property
    def all_sizes(self) -> dict[Start, float]:
        """Every start with its size."""
        return {start: self.size(*start) for start in self.starts}

    def under(self, problem: Problem) -> "Plan":
        """The same decisions, to be judged in a changed problem."""
        return Plan(problem, self.starts, self.sizes, self.payments)

    def size(self, project: int, period: int) -> float:
        """Of this start, as a share of the whole project."""
        return self.sizes.get((project, period), 1.0)

    def chosen(self, project: int) -> bool:
        """Whether the project starts at least once."""
        return project in self.periods_of

    @cached_property
    def synergies(self) -> list[tuple[Synergy, int]]:
        """The synergies that are earned, each with its period."""
        return [
            (synergy, max(self.periods_of[j][-1] for j in synergy.projects))
            for synergy in self.problem.synergies
            if all(map(self.chosen, synergy.projects))
        ]

    @cached_property
    def _uses(self) -> dict[str, list[list[float]]]:
        """A plan that is only being scored may spend after the last period."""
        periods, projects = self.problem.periods, self.problem.projects
        length = max([len(periods), *(t + projects[j].duration for j, t in self.starts)])
        uses: dict[str, list[list[float]]] = {
            r: [[] for _ in range(length)] for r in periods[0].available
        }
        for j, t in self.starts:
            for resource, profile in self.problem.projects[j].uses.items():
                for lag, amount in enumerate(profile):
                    if amount:
                        uses[resource][t + lag].append(amount * self.size(j, t))
        for synergy, t in self.synergies:
            if synergy.applies_to == COST:
                uses[COST][t].append(synergy.value)
        return uses

    def use_terms(self, resource: str, periods: Iterable[int]) -> list[float]:
        """The separate amounts used of a resource or, less what funds pay, of money (COST)."""
        terms = []
        for t in periods:
            terms += self._uses[resource][t]
            if resource == COST:
                terms += [-paid for (_, _, when), paid in self.payments.items() if when == t]
        return terms

    def net_spend(self, period: int) -> float:
        """What the budget pays in one period."""
        return clean_sum(self.use_terms(COST, [period]))

    def spend_terms(self, project: int, period: int) -> list[float]:
        """What each start of a project spends in one period."""
        profile = self.problem.projects[project].uses[COST]
        starts = (t for t in self.periods_of.get(project, ()) if 0 <= period - t < len(profile))
        return [profile[period - t] * self.size(project, t) for t in starts]

    def eligible_spend(self, project: int, period: int) -> float:
        """The spend of which funds may pay a share: money that comes in is none."""
        return math.fsum(max(amount, 0.0) for amount in self.spend_terms(project, period))

    def use(self, resource: str, period: int) -> float:
        """What is used of money (COST) or a resource in one period, with cost synergies."""
        return clean_sum(self._uses[resource][period])

    @cached_property
    def cost(self) -> float:
        """Total spend over the horizon, with synergies."""
        return clean_sum([amount for amounts in self._uses[COST] for amount in amounts])

    @cached_property
    def net_cost(self) -> float:
        """The part of it that the budget pays."""
        return clean_sum(self.use_terms(COST, range(len(self._uses[COST]))))

    def flow(self, measure: str) -> list[Gain]:
        """What each start gives of Saving or an `each_period` criterion, over its whole life."""
        if measure not in self._flows:
            self._flows[measure] = list(accounts.flow(self, measure))
        return self._flows[measure]

    def results(self, measure: str) -> list[float]:
        """The sum of `flow` in each period of the horizon."""
        return by_period(self.flow(measure), len(self.problem.horizon))

    def measure_terms(self, name: str, projects: Container[int] | None = None) -> list[float]:
        """A count, cost or criterion over all starts or these projects', without synergies."""
        if name in (COUNT, COST):
            listed = self.problem.projects
            terms = [
                (j, listed[j].cost * self.size(j, t) if name == COST else 1.0)
                for j, t in self.starts
            ]
        else:
            terms = [
                (g.project, g.amount) for g in accounts.gains(self, self.problem.criterion(name))
            ]
        return [amount for j, amount in terms if projects is None or j in projects]

    def _synergy_gains(self, criterion: Criterion) -> list[Gain]:
        """They are of no one project, which -1 stands for."""
        own = [(s.value, t) for s, t in self.synergies if s.applies_to == criterion.name]
        if criterion.worked_out != NPV:
            return [Gain(-1, t, t, value) for value, t in own]
        discount = self.problem.options.discount
        own += [(-s.value * discount(t), t) for s, t in self.synergies if s.applies_to == COST]
        return [Gain(-1, t, 0, value) for value, t in own]

    def gains(self, criterion: Criterion) -> list[Gain]:
        """What each start and each earned synergy adds to a criterion."""
        return accounts.gains(self, criterion) + self._synergy_gains(criterion)

    def value_terms(self, criterion: Criterion) -> list[float]:
        """The amounts of `gains`, undiscounted."""
        return [gain.amount for gain in self.gains(criterion)]

    def divisor(self, criterion: Criterion) -> int:
        """The number of starts for an average criterion, else 1.

        An empty plan has 1, so that its average is given as 0. It still meets no target on one.
        """
        return max(len(self.starts), 1) if criterion.average else 1

    def total(self, criterion: Criterion) -> float:
        """The result on a criterion, in its own unit: a sum, or for an average a mean per start."""
        return clean_sum(self.value_terms(criterion)) / self.divisor(criterion)

    def totals(self) -> dict[str, float]:
        """`total` for each criterion, by name."""
        return {c.name: self.total(c) for c in self.problem.criteria}

    def shortfall(self, criterion: Criterion) -> float:
        """How far the plan is on the wrong side of the criterion's target."""
        if criterion.target is None:
            return 0.0
        if criterion.average and not self.starts:
            return full_miss(self.problem, criterion)
        terms = [
            criterion.target * self.divisor(criterion),
            *(-v for v in self.value_terms(criterion)),
        ]
        terms = [criterion.sign * term for term in terms]
        return (
            0.0 if at_most_zero(terms, self.noise) else clean_sum(terms) / self.divisor(criterion)
        )

    def shortfalls(self) -> dict[str, float]:
        """For each target that is missed, by how much."""
        return {c.name: short for c in self.problem.targets if (short := self.shortfall(c))}

    def weighted_shortfall(self, utility: Utility) -> float:
        """Σ weight × relative shortfall, which soft targets minimise first. 0 for hard targets."""
        soft = self.problem.targets if self.problem.options.soft_targets else []
        return math.fsum(utility.shortfall_rate(c) * self.shortfall(c) for c in soft)

    def merits(self, criterion: Criterion, utility: Utility) -> list[Gain]:
        """`gains` as discounted utility."""
        rate = criterion.sign * utility.rates[criterion.name]
        centre = utility.yardsticks[criterion.name].centre
        return [
            Gain(j, t, s, rate * (amount - centre * (j >= 0)) * utility.discount(s))
            for j, t, s, amount in self.gains(criterion)
        ]

    def utility_of(self, criterion: Criterion, utility: Utility) -> float:
        """One criterion's part of the discounted utility."""
        return math.fsum(merit.amount for merit in self.merits(criterion, utility))

    def utility(self, utility: Utility) -> float:
        """Discounted utility over all criteria, without the value of leftover money."""
        return math.fsum(self.utility_of(criterion, utility) for criterion in self.problem.criteria)

    def objective(self, utility: Utility) -> float:
        """What the budget pays, or utility plus the value of the money that is left."""
        options = self.problem.options
        if options.min_cost:
            return self.net_cost
        left = self.problem.total_budget - self.net_cost if options.leftover_value else 0.0
        return self.utility(utility) + options.leftover_value * left
