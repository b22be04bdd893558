"""The variables of the selection model, and the sums over them that conditions are built from."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache, cached_property

import numpy as np

from xlportfolio.models.portfolio.over_time.funding import Funding
from xlportfolio.models.portfolio.over_time.terms import ResultTerms
from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.problem import COST, COUNT, NPV, Criterion, Problem, Synergy
from xlportfolio.solver.model import Constraint, Expression, Model, Terms, Variable, total, weighted
from xlportfolio.solver.program import Floats


class Decisions:
    """The MILP's variables, with the rows that link them. Conditions add their rows to `model`.

    start[j][t]  1 if project j starts in period t; defined only where j fits in the horizon
    size[j][t]   its size then, from min_size to 1; the same variable unless j is scalable
    times[j]     Σ_t start[j][t], at most the project's `repeats`
    chosen[j]    1 if times[j] ≥ 1; the same variable as times[j] unless j is repeatable
    earned       each synergy, with a binary for each period in which it could be earned

    `results` and `funding` hold those of overlaps and funds. For `integral`, see `ResultTerms`.
    """

    def __init__(self, problem: Problem, integral: bool = False) -> None:
        self.problem = problem
        self.model = Model()
        self.start = [
            [self.model.integer(stage=t) for t in problem.fitting_starts(j)]
            for j in range(len(problem.projects))
        ]
        self.times: list[Variable] = []
        self.chosen: list[Variable] = []
        for project, starts in zip(problem.projects, self.start, strict=True):
            self._count(starts, min(project.repeats, len(starts)))
        self.earned = [(synergy, self._earned(synergy)) for synergy in problem.synergies]
        self.size = [
            [self._size(x, project.min_size) for x in starts] if project.scalable else starts
            for project, starts in zip(problem.projects, self.start, strict=True)
        ]
        self.use_terms = cache(self._use_terms)
        self.results, self.funding = ResultTerms(self, integral), Funding(self)

    def _size(self, start: Variable, least: float) -> Variable:
        size = self.model.continuous(1)
        self.model.require("size", [size <= start, size >= least * start])
        return size

    def _count(self, starts: list[Variable], most: int) -> None:
        if len(starts) == 1:
            times = chosen = starts[0]
        else:
            times = chosen = self.model.integer(most)
            self.model.require("times", [weighted([(-1, times), *((1, x) for x in starts)]) == 0])
        if most > 1:
            chosen = self.model.integer()
            self.model.require("chosen", [chosen <= times, times <= most * chosen])
            self.model.require("chosen", (x <= chosen for x in starts))
        self.times.append(times)
        self.chosen.append(chosen)

    def _earned(self, synergy: Synergy) -> list[Variable]:
        """earned[t] is 1 if all of the projects are chosen and their latest start is in t."""
        members = synergy.projects
        earned = [self.model.integer() for _ in range(max(len(self.start[j]) for j in members))]

        def rows() -> Iterator[Constraint]:
            yield total(earned) >= total(self.chosen[j] for j in members) - (len(members) - 1)
            for j in members:
                yield total(earned) <= self.chosen[j]
            for t, now in enumerate(earned):
                yield now <= total(x for j in members for x in self.start[j][t : t + 1])
                for j in members:
                    yield total(earned[: t + 1]) <= self.started_by(j, t)
                    if self.repeatable(j) and 0 < t < len(self.start[j]):
                        yield total(earned[:t]) + self.start[j][t] <= 1

        self.model.require("synergy", rows())
        return earned

    def repeatable(self, project: int) -> bool:
        """Whether the project can start more than once within the horizon."""
        return self.times[project] is not self.chosen[project]

    def started_by(self, project: int, period: int) -> Expression:
        """The number of its starts up to and including `period`: 0 for a negative period."""
        return total(self.start[project][: max(period + 1, 0)])

    def use_terms_of(self, resource: str, period: int, projects: Iterable[int]) -> Terms:
        """What these projects use of money (COST) or a resource in one period."""
        return [
            (amount, self.size[j][period - lag])
            for j in projects
            for lag, amount in enumerate(self.problem.projects[j].uses[resource])
            if amount and 0 <= period - lag < len(self.size[j])
        ]

    def _use_terms(self, resource: str, period: int) -> Terms:
        """With cost synergies, and less what funds pay."""
        terms = self.use_terms_of(resource, period, range(len(self.start)))
        if resource == COST:
            terms += [
                (synergy.value, earned[period])
                for synergy, earned in self.earned
                if synergy.applies_to == COST and period < len(earned)
            ]
            terms += [(-unit, paid) for unit, paid in self.funding.terms(period)]
        return terms

    def measure_terms(self, name: str, projects: Iterable[int] | None = None) -> Terms:
        """A count, cost or criterion over all starts, without synergies."""
        members = range(len(self.times)) if projects is None else projects
        if name == COUNT:
            return [(1.0, self.times[j]) for j in members]
        if name != COST:
            return self.results.of(self.problem.criterion(name), members)
        listed = self.problem.projects
        return [
            (listed[j].cost, x)
            for j in members
            for x in (self.size[j] if listed[j].scalable else [self.times[j]])
        ]

    def _synergy_terms(self, name: str, discounted: bool = False) -> Terms:
        discount = self.problem.options.discount
        return [
            (synergy.value * (discount(t) if discounted else 1.0), y)
            for synergy, earned in self.earned
            if synergy.applies_to == name
            for t, y in enumerate(earned)
        ]

    def value_terms(self, criterion: Criterion, discounted: bool = False) -> Terms:
        """A criterion's sum over all starts, with synergies. An NPV is never discounted again."""
        terms = self.results.of(criterion, range(len(self.start)), discounted)
        if criterion.worked_out != NPV:
            return terms + self._synergy_terms(criterion.name, discounted)
        terms += [(-amount, y) for amount, y in self._synergy_terms(COST, discounted=True)]
        return terms + self._synergy_terms(criterion.name)

    @property
    def cost(self) -> Expression:
        """Total spend over the horizon, with synergies."""
        return weighted(self.measure_terms(COST) + self._synergy_terms(COST))

    @property
    def net_cost(self) -> Expression:
        """The part of it that the budget pays."""
        return self.cost - weighted(self.funding.terms())

    @cached_property
    def changes(self) -> Terms:
        """A binary for each project that can still start: 1 if it departs from the approval."""
        approval, found = self.problem.approval, []
        assert approval
        for j, project in enumerate(self.problem.projects):
            if len(project.started) < project.repeats:
                listed = j in approval.starts_of or project.started
                changed = self._changed(j, approval.pending(j, project)) if listed else None
                found.append((1.0, self.chosen[j] if changed is None else changed))
        return found

    def _changed(self, j: int, approved: Mapping[int, float]) -> Variable:
        changed, project, rows = self.model.integer(), self.problem.projects[j], []
        for t, size in approved.items():
            if t >= len(self.start[j]) or (size != 1 and not project.scalable):
                rows.append(changed >= 1)
                continue
            rows.append(changed >= 1 - self.start[j][t])
            if project.scalable:
                rows += [self.size[j][t] - size <= changed, size - self.size[j][t] <= changed]
        if self.repeatable(j):
            agreed = {*approved, *project.started}
            rows += [x <= changed for t, x in enumerate(self.start[j]) if t not in agreed]
        self.model.require("changes", rows)
        return changed

    def decisions(self, plan: Plan) -> dict[int, float]:
        """By column, the plan's starts and sizes, from which the other variables follow."""
        sizes, column, found = plan.all_sizes, self.model.column, {}
        for j, (starts, own) in enumerate(zip(self.start, self.size, strict=True)):
            for t, (start, size) in enumerate(zip(starts, own, strict=True)):
                found[column(size)] = sizes.get((j, t), 0.0)
                found[column(start)] = float((j, t) in sizes)
        return found

    def solution(self, plan: Plan) -> Floats:
        """The values that the variables have in a plan with no sizes, overlaps or funds."""
        x, column = np.zeros(self.model.compile().n_columns), self.model.column
        for j, periods in plan.periods_of.items():
            x[[column(self.chosen[j]), *(column(self.start[j][t]) for t in periods)]] = 1
            x[column(self.times[j])] = len(periods)
        earned = dict(self.earned)
        x[[column(earned[synergy][t]) for synergy, t in plan.synergies]] = 1
        return x

    def plan(self, x: Floats) -> Plan:
        """The starts in a solution vector, as a plan that has not been checked."""
        problem, column, sizes = self.problem, self.model.column, {}
        starts = [
            (j, t)
            for j, each in enumerate(self.start)
            for t, start in enumerate(each)
            if x[column(start)] > 0.5
        ]
        for j, t in starts:
            size, least = round(float(x[column(self.size[j][t])]), 13), problem.projects[j].min_size
            if problem.projects[j].scalable and size < 1 - 1e-10:
                sizes[j, t] = least if size < least + 1e-10 else size
        plan = Plan(problem, starts, sizes)
        return Plan(problem, starts, sizes, self.funding.payments(x, plan))
