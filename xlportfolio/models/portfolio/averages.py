"""Warnings for when the best score is not the best plan by the averages that people are shown.

Utility adds up each project's distance from a centre, and the sheets show the plan's mean.
"""

import math
from itertools import islice

from xlportfolio.clock import Clock
from xlportfolio.models.portfolio import formulation
from xlportfolio.models.portfolio.bounds import Target
from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.statuses import openings
from xlportfolio.models.portfolio.utility import Utility
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import Task
from xlportfolio.solver.milp.exact import solve_exactly
from xlportfolio.solver.model import total
from xlportfolio.wording import figure, listing

_MOST_TRIED = 20
_MOST_NODES = 200
_WORTH_SAYING = 0.005
"""The least gain, as a share of the criteria's yardsticks."""


def below_a_median(plan: Plan, utility: Utility) -> str | None:
    """A warning, if a project would fit in and is out only for not being better than most."""
    problem = plan.problem
    averaged = [c for c in problem.criteria if c.average and c.weight]
    if problem.options.scaling != "reach" or not averaged:
        return None
    spare, found = problem.total_budget - plan.net_cost, {}
    allowed = openings(problem, formulation.conditions(problem)).allowed
    for j, project in enumerate(problem.projects):
        if plan.chosen(j) or utility.of_project[j] > 0 or project.cost > spare or not allowed[j]:
            continue
        drags = {c.name: utility.merits[c.name][j] for c in averaged}
        drags = {name: utility.rates[name] * merit for name, merit in drags.items() if merit <= 0}
        if drags and utility.of_project[j] - math.fsum(drags.values()) >= -1e-15:
            found[j] = drags
    fitting = [
        j
        for j in islice(found, _MOST_TRIED)
        if any(
            not formulation.faults(Plan(problem, [*plan.starts, (j, t)], plan.sizes, plan.payments))
            for t in allowed[j]
        )
    ]
    if not fitting:
        return None
    criteria = listing(dict.fromkeys(name for j in fitting for name in found[j]), "or")
    return (
        f"There is money for {listing(problem.labels(fitting), 'or', most=5)}, left out only for "
        f"being no better than the list's median on {criteria}. If that stands for a project's "
        "worth, set its Aggregate to sum; if not, lower its weight to let them in."
    )


def dominated(plan: Plan, utility: Utility, engine: Engine, clock: Clock) -> str | None:
    """A warning, if a short search finds a plan that dominates this one on the results."""
    problem, options = plan.problem, plan.problem.options
    averaged = [c.name for c in problem.criteria if c.average and c.weight]
    # With a discount or a value on money left, a plan can be better for what its results omit.
    if not (averaged and plan.starts) or options.discount_rate or options.leftover_value:
        return None
    counted = [c for c in problem.criteria if c.weight or c.target is not None]
    floors = [Target(c, limit=plan.total(c), upper=not c.maximise) for c in counted]
    d = formulation.formulate(problem, [*formulation.conditions(problem), *floors])
    sizes = [utility.yardsticks[c.name].size for c in counted]
    loss = total(f.excess(d, f.limit) * (1 / size) for f, size in zip(floors, sizes, strict=True))
    d.model.require("better", [loss <= -_WORTH_SAYING])
    task = Task(d.model.compile(), d.model.vector(loss), nodes=_MOST_NODES)
    x = solve_exactly(task, engine, clock.within(max(2.0, clock.elapsed / 4))).x
    if x is None or formulation.faults(rival := d.plan(x)):
        return None
    results = (
        f"{c.name} {figure(rival.total(c))} against {figure(plan.total(c))}"
        for c in counted
        if figure(rival.total(c)) != figure(plan.total(c))
    )
    return (
        f"Another plan is at least as good on every criterion ({'; '.join(results)}): "
        f"{listing(problem.labels(sorted(rival.periods_of)), most=12)}. This one scores more only "
        f"since each project earns its own points for {listing(averaged)}. To judge by the plan's "
        "average instead, set that Weight to 0 and give it a Target."
    )
