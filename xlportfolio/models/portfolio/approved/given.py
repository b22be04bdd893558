"""A plan that people give: completed with what has started and what funds pay, and checked."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from xlportfolio.clock import Clock
from xlportfolio.models.portfolio import formulation
from xlportfolio.models.portfolio.bounds import capacities, fund_limits
from xlportfolio.models.portfolio.conditions import Bound, Condition
from xlportfolio.models.portfolio.plan import Payment, Plan, Start
from xlportfolio.models.portfolio.problem import COST, Approval, Problem
from xlportfolio.models.portfolio.statuses import Past
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.milp.lexicographic import LexicographicObjective, minimise_in_order
from xlportfolio.solver.model import Model, total, weighted
from xlportfolio.wording import counted, percent, rounded


@dataclass(frozen=True)
class Breach:
    """A condition that a plan breaks: as a clause, its cell, and what the plan has instead."""

    clause: str
    where: str
    reached: str = ""

    @property
    def text(self) -> str:
        """All three, as one clause."""
        stated = f"{self.clause} ({self.where})" if self.where else self.clause
        return f"{stated}, but the plan has {self.reached}" if self.reached else stated


def given_plan(problem: Problem, sizes: Mapping[Start, float]) -> Plan:
    """What has started stands in place of what was planned, and funds pay all that they can."""
    planned, starts = Approval(sizes), dict.fromkeys(problem.started, 1.0)
    for j in planned.starts_of:
        starts |= {(j, t): size for t, size in planned.pending(j, problem.projects[j]).items()}
    plan = Plan.sized(problem, starts)
    return Plan(problem, plan.starts, plan.sizes, _payments(plan)) if problem.funds else plan


def _payments(plan: Plan) -> dict[Payment, float]:
    """By an LP: first the least overspend, and then the most paid, as early as can be."""
    problem, model = plan.problem, Model()
    spend = {
        (j, t): amount
        for j in plan.periods_of
        for t in range(len(problem.periods))
        if (amount := plan.eligible_spend(j, t))
    }
    shares = {
        (f, j, t): model.continuous(fund.max_share)
        for f, fund in enumerate(problem.funds)
        for j, t in spend
        if fund.pays(j, t)
    }
    if not shares:
        return {}
    unit, funds = max(spend.values()), range(len(problem.funds))
    paid = {(f, j, t): (spend[j, t] / unit, x) for (f, j, t), x in shares.items()}
    model.require(
        "whole",
        (total(shares[f, j, t] for f in funds if (f, j, t) in shares) <= 1 for j, t in spend),
    )
    for limit in fund_limits(problem):
        own = weighted(term for (f, _, _), term in paid.items() if f == limit.fund)
        model.require("amount", [own <= limit.limit / unit])
    over = []
    for budget in (c for c in capacities(problem) if c.resource == COST):
        over.append(model.continuous())
        own = weighted(term for (_, _, t), term in paid.items() if t in budget.periods)
        model.require(
            "budget", [own + over[-1] >= (sum(budget.amount(plan)) - budget.limit) / unit]
        )
    late = weighted((t * a, x) for (_, _, t), (a, x) in paid.items())
    # Every exchange between these is one for one, so far-apart weights put them in order.
    aim = 1e3 * total(over) - weighted(paid.values()) + 1e-3 / len(problem.periods) * late
    with Engine() as engine:
        x = minimise_in_order(model, [LexicographicObjective(aim)], 0.0, engine, Clock()).x
    assert x is not None
    found = {key: round(float(x[model.column(share)]), 13) for key, share in shares.items()}
    return {
        (f, j, t): min(share, problem.funds[f].max_share) * spend[j, t]
        for (f, j, t), share in found.items()
        if share > 1e-8
    }


def breaches(plan: Plan) -> list[Breach]:
    """All that it breaks, with soft targets that it misses. Max changes binds only a re-plan."""
    problem = plan.problem
    hard = replace(problem, options=replace(problem.options, soft_targets=False), approval=None)
    stated = (c for c in formulation.conditions(hard) if not isinstance(c, Past))
    broken = [_breach(c, plan) for c in stated if not c.holds(plan)]
    for j, t in plan.starts:
        if t < problem.now and t not in problem.projects[j].started:
            late = f"{problem.projects[j].name} can no longer start in {problem.periods[t].name}"
            broken.append(Breach(late, problem.projects[j].cells.get("Started", "")))
    for j, periods in plan.periods_of.items():
        project = problem.projects[j]
        where, size = project.cells.get("Project", ""), min(plan.size(j, t) for t in periods)
        if len(periods) > project.repeats:
            often = f"{project.name} may have {counted(project.repeats, 'start')}"
            broken.append(Breach(often, where, str(len(periods))))
        if periods[-1] not in problem.fitting_starts(j):
            end = f"{project.name} must be paid for by the end of {problem.periods[-1].name}"
            broken.append(Breach(end, where))
        if size < project.min_size:
            least = f"{project.name} needs a size of {percent(project.min_size)}"
            broken.append(Breach(least, project.cells.get("Min size", where), percent(size)))
    return broken


def _breach(condition: Condition, plan: Plan) -> Breach:
    reached = ""
    if isinstance(condition, Bound) and (amount := condition.reached(plan)) is not None:
        reached = condition.show(rounded(amount, up=condition.upper))
    return Breach(condition.describe(plan.problem), condition.where, reached)
