"""What each decision costs at least, by which hopeless states are left out.

This is dynamic programming with bounds (Morin and Marsten, 1976). No plan's objective is better
than the LP's bound plus the reduced costs of the decisions in which it departs from the LP.
"""

from dataclasses import dataclass

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.models.portfolio import formulation
from xlportfolio.models.portfolio.bounds import Target
from xlportfolio.models.portfolio.conditions import Condition
from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.problem import Problem
from xlportfolio.models.portfolio.utility import Utility
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import Task
from xlportfolio.solver.milp.relaxation import relax
from xlportfolio.solver.program import Floats


@dataclass(frozen=True)
class Regrets:
    """They hold for the plans that meet every weighted target, soft or hard."""

    bound: float
    """On the objective, signed so that less is better."""
    step: float
    """The mean size of what a start adds to that objective."""
    start: Floats
    skip: Floats
    """By project and period."""
    unmade: Floats
    most: Floats
    """For each project: the regret for each start by which it stays below so many."""

    def of(self, plan: Plan, utility: Utility) -> float:
        """A limit on regret that leaves in every plan as good as this one, or else infinity."""
        if plan.weighted_shortfall(utility) > 0:
            return np.inf
        value = plan.objective(utility) * (1 if plan.problem.options.min_cost else -1)
        return value - self.bound + 1e-7 * (abs(value) + self.step)


def regrets_of(
    problem: Problem, conditions: list[Condition], utility: Utility, clock: Clock
) -> Regrets | None:
    """None if the LP has no solution, or time runs out."""
    soft = [Target.of(c) for c in problem.targets if problem.options.soft_targets and c.weight]
    d = formulation.formulate(problem, [*soft, *conditions])
    aim, program = formulation.objective_and_tie_break(d, utility)[0], d.model.compile()
    cost = d.model.vector(aim)
    if not cost.any():
        return None
    step = float(np.abs(cost[cost != 0]).mean())
    with Engine() as engine:
        lp = relax(Task(program, cost / step, float(aim.constant) / step), engine, clock)
    if lp is None:
        return None
    reduced, column = lp.reduced_cost * step, d.model.column
    own, counts = np.zeros((len(d.start), len(problem.periods))), np.zeros(len(d.start))
    for j, starts in enumerate(d.start):
        own[j, : len(starts)] = reduced[[column(x) for x in starts]]
        counts[j] = reduced[column(d.times[j])] if len(starts) > 1 else 0.0
    return Regrets(
        lp.bound * step,
        step,
        np.maximum(own, 0) + np.maximum(counts, 0)[:, None],
        np.maximum(-own, 0),
        np.maximum(-counts, 0),
        program.upper[[column(x) for x in d.times]],
    )
