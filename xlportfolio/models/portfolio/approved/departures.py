"""How a plan departs from the approved one, and the limit on that."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from xlportfolio.models.portfolio.conditions import Bound
from xlportfolio.models.portfolio.decisions import Decisions
from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.problem import Approval, Problem
from xlportfolio.solver.model import Terms
from xlportfolio.wording import counted

_SAME_SIZE = 1e-6


@dataclass(frozen=True)
class Departure:
    """One project's starts in the approved plan and in another, each as sizes by period."""

    project: int
    before: Mapping[int, float]
    after: Mapping[int, float]

    @property
    def kind(self) -> str:
        """`added`, `dropped`, `moved` or `resized`."""
        if not (self.before and self.after):
            return "dropped" if self.before else "added"
        return "resized" if self.before.keys() == self.after.keys() else "moved"


def departures(plan: Plan, approval: Approval) -> list[Departure]:
    """In the order of the list. What has started does not count."""
    found = []
    for j in sorted({*approval.starts_of, *plan.periods_of}):
        project = plan.problem.projects[j]
        before = approval.pending(j, project)
        after = {t: plan.size(j, t) for t in plan.periods_of.get(j, ()) if t not in project.started}
        same = before.keys() == after.keys() and all(
            math.isclose(size, after[t], abs_tol=_SAME_SIZE) for t, size in before.items()
        )
        if not same and len(project.started) < project.repeats:
            found.append(Departure(j, before, after))
    return found


@dataclass(frozen=True, eq=False)
class MaxChanges(Bound):
    """Σ_j changed[j] ≤ limit: the Max changes setting."""

    def amount_terms(self, d: Decisions) -> Terms:
        return d.changes

    def amount(self, plan: Plan) -> list[float]:
        assert plan.problem.approval
        return [1.0] * len(departures(plan, plan.problem.approval))

    def subject(self, problem: Problem) -> str:
        return "Max changes"

    def describe(self, problem: Problem) -> str:
        return f"at most {counted(int(self.limit), 'change')} may be made to the approved plan"


def change_limits(problem: Problem) -> list[MaxChanges]:
    """The limit, if a re-plan has one."""
    approval = problem.approval
    if approval is None or approval.max_changes is None:
        return []
    return [MaxChanges(limit=approval.max_changes, upper=True, where=approval.where)]
