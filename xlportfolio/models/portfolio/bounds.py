"""Conditions on amounts: budgets, resources, targets, and limits on the mix."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from xlportfolio.models.portfolio.conditions import Bound
from xlportfolio.models.portfolio.decisions import Decisions
from xlportfolio.models.portfolio.over_time.lateness import too_slow
from xlportfolio.models.portfolio.plan import Plan, clean_sum
from xlportfolio.models.portfolio.problem import COST, COUNT, Criterion, Problem
from xlportfolio.solver.model import Constraint, Terms, total
from xlportfolio.wording import money, percent


@dataclass(frozen=True, eq=False)
class Capacity(Bound):
    """Σ use(resource, t) over t in `periods` ≤ limit, where the resource may be money (COST).

    `periods` is one period or, for a budget with carry-over, all periods up to one. What funds
    pay is no use of the budget.
    """

    resource: str
    periods: range

    def amount_terms(self, d: Decisions) -> Terms:
        return [term for t in self.periods for term in d.use_terms(self.resource, t)]

    def amount(self, plan: Plan) -> list[float]:
        return plan.use_terms(self.resource, self.periods)

    def subject(self, problem: Problem) -> str:
        what = "budget" if self.resource == COST else f"{self.resource} available"
        when = "up to the end of" if len(self.periods) > 1 else "for"
        return f"the {what} {when} {problem.periods[self.periods[-1]].name}"

    def describe(self, problem: Problem) -> str:
        return f"{self.subject(problem)} is {money(self.limit)}"


def capacities(problem: Problem) -> Iterator[Capacity]:
    """One for each finite budget and resource limit, from the current period on.

    A past period cannot be held to its budget, but with carry-over its overspend still counts.
    """
    for resource in (COST, *problem.resources):
        carried = resource == COST and problem.options.carry_over
        for t, period in enumerate(problem.periods):
            span = range(0 if carried else t, t + 1)
            limit = clean_sum([problem.periods[s].available[resource] for s in span])
            if math.isfinite(limit) and t >= problem.now:
                where = period.cells.get(resource, "")
                yield Capacity(resource, span, limit=limit, upper=True, where=where)


@dataclass(frozen=True, eq=False)
class FundLimit(Bound):
    """Σ of what a fund pays ≤ limit."""

    fund: int

    def amount_terms(self, d: Decisions) -> Terms:
        return d.funding.terms(fund=self.fund)

    def amount(self, plan: Plan) -> list[float]:
        return [paid for (f, _, _), paid in plan.payments.items() if f == self.fund]

    def subject(self, problem: Problem) -> str:
        fund = problem.funds[self.fund]
        when = "" if fund.period is None else f" for {problem.periods[fund.period].name}"
        return f"the amount of {fund.name}{when}"

    def describe(self, problem: Problem) -> str:
        return f"{self.subject(problem)} is {money(self.limit)}"


def fund_limits(problem: Problem) -> Iterator[FundLimit]:
    """One for each fund."""
    for f, fund in enumerate(problem.funds):
        yield FundLimit(f, limit=fund.amount, upper=True, where=fund.where)


@dataclass(frozen=True, eq=False)
class Target(Bound):
    """Σ_j value[j] × times[j] + earned synergies ≥ limit, or ≤ for a criterion to be minimised.

    For an average criterion the rhs is limit × Σ_j times[j], and the plan must not be empty.
    Results over time, and milestones, have the terms of `ResultTerms` instead.
    """

    criterion: Criterion

    def untimed(self) -> "Target | None":
        return None if self.criterion.over_time else self

    @classmethod
    def of(cls, criterion: Criterion) -> "Target":
        """The condition for a criterion, which must have a target."""
        assert criterion.target is not None
        where = criterion.cells.get("Target", "")
        return cls(criterion, limit=criterion.target, upper=not criterion.maximise, where=where)

    def amount_terms(self, d: Decisions) -> Terms:
        return d.value_terms(self.criterion)

    def base_terms(self, d: Decisions) -> Terms | None:
        return d.measure_terms(COUNT) if self.criterion.average else None

    def amount(self, plan: Plan) -> list[float]:
        return plan.value_terms(self.criterion)

    def base(self, plan: Plan) -> list[float]:
        return [len(plan.starts) if self.criterion.average else 1]

    def constraints(self, d: Decisions) -> Iterator[Constraint]:
        yield from super().constraints(d)
        if self.criterion.average:
            yield total(d.times) >= 1

    def holds(self, plan: Plan) -> bool:
        return bool(plan.starts or not self.criterion.average) and super().holds(plan)

    def subject(self, problem: Problem) -> str:
        return target_title(problem, self.criterion)

    def moved(self, problem: Problem, limit: float) -> tuple[str, float]:
        usual, part = self.criterion.usual, self.criterion.part
        if usual is None or part is None:
            return super().moved(problem, limit)
        old, new = (clean_sum([usual, self.sign * cut]) for cut in (self.limit, limit))
        caps = f"raise the cap for {problem.horizon[part[1]]} from {money(old)} to {money(new)}"
        return f"{caps}, which is a cut of {money(abs(limit))}", new

    def cause(self, problem: Problem) -> str | None:
        return too_slow(problem, self.criterion, self.limit)

    def describe(self, problem: Problem) -> str:
        verb = "average" if self.criterion.average else "be" if self.criterion.part else "total"
        return f"{self.criterion.name} must {verb} {self.side} {money(self.limit)}"


def target_title(problem: Problem, criterion: Criterion) -> str:
    """Such as "the NPV target", or for a milestone "the CO2 target for 2030"."""
    when = f" for {problem.horizon[criterion.part[1]]}" if criterion.part else ""
    return f"the {criterion.whole} target{when}"


@dataclass(frozen=True, eq=False)
class GroupLimit(Bound):
    """Σ measure[j] × times[j] over `members` ≤ limit if `upper`, else ≥ limit.

    The measure is a count, cost or criterion, without synergies. With `share`, the rhs is
    limit × the same sum over all projects.
    """

    timed = False
    category: str
    group: str
    members: frozenset[int]
    measure: str
    share: bool
    each: bool = False
    """Its cell limits every group of the category."""

    def amount_terms(self, d: Decisions) -> Terms:
        return d.measure_terms(self.measure, sorted(self.members))

    def base_terms(self, d: Decisions) -> Terms | None:
        return d.measure_terms(self.measure) if self.share else None

    def amount(self, plan: Plan) -> list[float]:
        return plan.measure_terms(self.measure, self.members)

    def base(self, plan: Plan) -> list[float]:
        return plan.measure_terms(self.measure) if self.share else [1.0]

    def show(self, value: float) -> str:
        return percent(value, 12) if self.share else money(value)

    def subject(self, problem: Problem) -> str:
        whom = f"each {self.category}" if self.each else f"{self.group} ({self.category})"
        return f"the {'maximum' if self.upper else 'minimum'} for {whom}"

    def describe(self, problem: Problem) -> str:
        what = {COUNT: "the projects", COST: "the cost"}.get(self.measure, self.measure)
        verb = "may" if self.upper else "must"
        amount = f"{self.side} {self.show(self.limit)} of {what}"
        return f"{self.group} ({self.category}) {verb} have {amount}"
