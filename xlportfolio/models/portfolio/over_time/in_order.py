"""Funding projects down a list, each as early as the money allows: planning without a solver."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from xlportfolio.models.portfolio.bounds import GroupLimit, Target
from xlportfolio.models.portfolio.plan import Payment, Plan, Start
from xlportfolio.models.portfolio.problem import COST, Problem
from xlportfolio.models.portfolio.rules import After, Requires, RequiresAny, Together
from xlportfolio.models.portfolio.statuses import openings, statuses
from xlportfolio.solver.program import Floats

_SIZE_STEPS = 100
"""A project that does not fit whole is cut to a whole per cent."""


@dataclass
class _Ledger:
    """What has been decided so far, and what it leaves."""

    left: dict[str, Floats]
    funds: list[float]
    sizes: dict[Start, float] = field(default_factory=dict)
    payments: dict[Payment, float] = field(default_factory=dict)

    def copy(self) -> "_Ledger":
        left = {resource: amounts.copy() for resource, amounts in self.left.items()}
        return _Ledger(left, [*self.funds], dict(self.sizes), dict(self.payments))

    def start_of(self, project: int) -> int | None:
        return next((t for j, t in self.sizes if j == project), None)


def fund_in_order(problem: Problem, order: Iterable[int], until_met: bool = False) -> Plan:
    """Started and `must` projects first, then each of `order` that fits, once.

    It does what a careful planner would: it uses the funds, takes along what a project requires,
    and skips one that would break a rule. It does not look at targets, except to stop once all are
    met if `until_met`. So the plan may break a condition.
    """
    planner = _Planner(problem)
    for j, project in enumerate(problem.projects):
        if project.status == "must":
            planner.take(j)
    targets = list(map(Target.of, problem.targets))
    for j in order:
        if until_met:
            plan = planner.plan(planner.ledger)
            if all(target.holds(plan) for target in targets):
                break
        planner.take(j)
    return planner.plan(planner.ledger)


class _Planner:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.allowed = problem, openings(problem, statuses(problem)).allowed
        left = {
            resource: np.array([period.available[resource] for period in problem.periods], float)
            for resource in (COST, *problem.resources)
        }
        self.ledger = _Ledger(left, [fund.amount for fund in problem.funds])
        for j, t in problem.started:
            self.ledger = self._with(self.ledger, j, t, 1.0)
        # A share is met by the plan as a whole, not by each step towards it.
        self.rules = [r for r in problem.rules if not (isinstance(r, GroupLimit) and r.share)]

    def plan(self, ledger: _Ledger) -> Plan:
        smaller = {start: size for start, size in ledger.sizes.items() if size < 1}
        return Plan(self.problem, ledger.sizes, smaller, ledger.payments)

    def take(self, project: int) -> None:
        ledger: _Ledger | None = self.ledger
        for j in self._with_needs(project, []):
            if ledger and ledger.start_of(j) is None:
                ledger = self._placed(ledger, j)
        if ledger and ledger is not self.ledger:
            before, after = self.plan(self.ledger), self.plan(ledger)
            if all(rule.holds(after) or not rule.holds(before) for rule in self.rules):
                self.ledger = ledger

    def _with_needs(self, project: int, seen: list[int]) -> list[int]:
        """The project, after what it requires and before what goes together with it."""
        if project in seen:
            return []
        seen.append(project)
        first, then = list[int](), list[int]()
        for rule in self.problem.rules:
            if isinstance(rule, Requires) and project in rule.projects:
                needs = rule.needs
                if isinstance(rule, RequiresAny):
                    needs = (
                        min(
                            needs,
                            key=lambda k: (self.ledger.start_of(k) is None, not self.allowed[k]),
                        ),
                    )
                first += [j for k in needs for j in self._with_needs(k, seen)]
            elif isinstance(rule, Together) and project in rule.projects:
                then += rule.projects
        return [*first, project, *(j for k in then for j in self._with_needs(k, seen))]

    def _placed(self, ledger: _Ledger, j: int) -> _Ledger | None:
        """At its earliest start at full size or, failing that, at the largest size that fits."""
        projects, first = self.problem.projects, 0
        for rule in self.problem.rules:
            if isinstance(rule, After) and j in rule.projects:
                ends = ((ledger.start_of(k) or 0) + projects[k].duration for k in rule.needs)
                first = max(first, *ends)
        starts = sorted(t for t in self.allowed[j] if t >= first)

        def earliest(size: float) -> _Ledger | None:
            tried = (self._with(ledger, j, t, size) for t in starts)
            return next((after for after in tried if self._fits(ledger, after)), None)

        if (found := earliest(1.0)) or not projects[j].scalable:
            return found
        found = earliest(projects[j].min_size)
        low, high = math.floor(projects[j].min_size * _SIZE_STEPS), _SIZE_STEPS
        while found and high - low > 1:
            middle = (low + high) // 2
            if larger := earliest(max(middle / _SIZE_STEPS, projects[j].min_size)):
                found, low = larger, middle
            else:
                high = middle
        return found

    def _with(self, before: _Ledger, j: int, start: int, size: float) -> _Ledger:
        ledger, project = before.copy(), self.problem.projects[j]
        ledger.sizes[j, start] = size
        for resource, profile in project.uses.items():
            for t, amount in enumerate(profile[: project.duration], start):
                paid = self._pay(ledger, j, t, amount * size) if resource == COST else 0.0
                ledger.left[resource][t] -= amount * size - paid
        return ledger

    def _pay(self, ledger: _Ledger, j: int, t: int, spend: float) -> float:
        """Draw on the funds, those that fewest can use first, and return what they pay."""
        funds, paid = self.problem.funds, 0.0
        eligible = (f for f, fund in enumerate(funds) if fund.pays(j, t))
        for f in sorted(eligible, key=lambda f: (funds[f].period is None, len(funds[f].projects))):
            amount = min(ledger.funds[f], funds[f].max_share * spend, spend - paid)
            if amount > 0:
                ledger.payments[f, j, t] = ledger.payments.get((f, j, t), 0.0) + amount
                ledger.funds[f] -= amount
                paid += amount
        return paid

    def _fits(self, before: _Ledger, after: _Ledger) -> bool:
        """Whether nothing is overdrawn, or at least no further than it was."""
        for resource, left in after.left.items():
            was = before.left[resource]
            if resource == COST and self.problem.options.carry_over:
                was, left = was.cumsum(), left.cumsum()
            if (left < np.minimum(was, 0) - 1e-13 * np.abs(np.nan_to_num(was, posinf=0))).any():
                return False
        return True
