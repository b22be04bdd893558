"""The best plan or policy at each of a range of budgets, weights or targets."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from xlportfolio.clock import Clock
from xlportfolio.models.portfolio import changes
from xlportfolio.models.portfolio.dynamic.induction import plan_by_stages
from xlportfolio.models.portfolio.problem import Problem
from xlportfolio.models.portfolio.selection import select
from xlportfolio.models.portfolio.stochastic.policy import best_policy
from xlportfolio.models.portfolio.stochastic.problem import StochasticProblem
from xlportfolio.models.portfolio.utility import Utility


@dataclass(frozen=True)
class Sweep:
    """A parameter, and the values at which to solve again."""

    kind: str
    """`budget`, `weight`, `target`, `price` (of carbon), or `amount` (of one project)."""
    criterion: str
    """For an amount, also Cost or Saving."""
    values: Sequence[float]
    project: tuple[int, str] = (0, "")
    """For an amount: its position and its name."""

    @property
    def title(self) -> str:
        """The parameter in words, such as "Weight of Waste"."""
        if self.kind == "amount":
            return f"{self.criterion} of {self.project[1]}"
        fixed = {"budget": "Budget", "price": "Carbon price"}
        return fixed.get(self.kind) or f"{self.kind.capitalize()} of {self.criterion}"

    @property
    def by_multiples(self) -> bool:
        """Whether its values are multiples of what the workbook has."""
        return self.kind in ("budget", "amount")

    def applied(self, problem: Problem, value: float) -> Problem:
        """A copy of the problem with the parameter at this value."""
        if self.kind == "price":
            return changes.with_carbon_price(problem, value)
        if self.kind == "amount":
            amount = value * changes.amount_of(problem, self.project[0], self.criterion)
            return changes.with_amount(problem, self.project[0], self.criterion, amount)
        if self.kind == "budget":
            return changes.with_budgets_times(problem, value)
        if self.kind == "weight":
            return changes.with_weights(problem, {self.criterion: value})
        # The scale stays, or values would not be comparable along the sweep.
        scales = Utility(problem).scales
        criteria = tuple(replace(c, scale=scales[c.name]) for c in problem.criteria)
        return changes.with_target(replace(problem, criteria=criteria), self.criterion, value)


@dataclass(frozen=True)
class SweepPoint:
    """The result at one value of a sweep. `objective` is None if no plan or policy was found."""

    value: float
    status: str
    objective: float | None
    totals: dict[str, float]
    projects: tuple[int, ...]
    """For a policy, the results are expected ones and the projects are those to start now."""
    shortfalls: dict[str, float] = field(default_factory=dict)


def swept(
    stochastic: StochasticProblem, sweep: Sweep, method: str, clock: Clock
) -> list[SweepPoint]:
    """Solve at each value, sharing the time. `method` is `sdp`, `dp`, or otherwise the MILP."""
    points = []
    for i, value in enumerate(sweep.values):
        clock.activity = f"{sweep.title}: point {i + 1} of {len(sweep.values)}"
        turn = clock.within(clock.left / (len(sweep.values) - i))
        points.append(
            _point(
                replace(stochastic, problem=sweep.applied(stochastic.problem, value)),
                value,
                method,
                turn,
            )
        )
    return points


def _point(stochastic: StochasticProblem, value: float, method: str, clock: Clock) -> SweepPoint:
    problem = stochastic.problem
    if clock.left <= 0:
        return SweepPoint(value, "unknown", None, {}, ())
    if method == "sdp":
        policy = best_policy(stochastic, clock)
        if paths := policy.paths:
            means = {c.name: float(paths.chance @ paths.results(c)) for c in problem.criteria}
            return SweepPoint(value, policy.status, paths.value, means, tuple(policy.now))
        return SweepPoint(value, policy.status, None, {}, ())
    found = (
        plan_by_stages(problem, clock).selection
        if method == "dp"
        else select(problem, clock, objective_only=not problem.options.min_cost)
    )
    if plan := found.plan:
        totals = plan.totals()
        return SweepPoint(
            value,
            found.status,
            plan.objective(found.utility),
            totals,
            tuple(sorted(plan.periods_of)),
            plan.shortfalls(),
        )
    return SweepPoint(value, found.status, None, {}, ())
