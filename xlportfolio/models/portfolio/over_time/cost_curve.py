"""The marginal abatement cost curve, and the plan that funding down it gives."""

from dataclasses import dataclass

from xlportfolio.models.portfolio.over_time.economics import appraise, carbon_saved
from xlportfolio.models.portfolio.over_time.in_order import fund_in_order
from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.problem import Problem


@dataclass(frozen=True)
class CurveStep:
    """One project on the curve, by itself and at full size."""

    project: int
    width: float
    """The carbon that it saves in a period."""
    cost: float
    """Its abatement cost. With no Lifetime, it is reckoned to the end of the horizon."""


def cost_curve(problem: Problem) -> list[CurveStep]:
    """The projects that save carbon and are not `never`, cheapest first."""
    steps = []
    for j, project in enumerate(problem.projects):
        cost = appraise(problem, project, to_horizon=True).abatement_cost
        if cost is not None and project.status != "never":
            steps.append(CurveStep(j, carbon_saved(problem, project), cost))
    return sorted(steps, key=lambda step: step.cost)


def down_the_curve(problem: Problem, curve: list[CurveStep]) -> Plan:
    """Until the money ends or, if the aim is the least cost, until the targets are met."""
    return fund_in_order(problem, (step.project for step in curve), problem.options.min_cost)
