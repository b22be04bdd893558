"""Each project by itself, at full size and started in the first period: what it is worth."""

import math
from dataclasses import dataclass, replace

from xlportfolio.models.portfolio.problem import (
    ABATEMENT_COST,
    COST,
    NPV,
    PAYBACK,
    SAVING,
    Problem,
    Project,
)


@dataclass(frozen=True)
class Appraisal:
    """Each is None where it has no meaning, such as the payback of a project that saves nothing."""

    npv: float | None
    payback: float | None
    """In periods of running, undiscounted."""
    abatement_cost: float | None
    """−NPV without a carbon price, ÷ the discounted carbon that it saves."""

    def figure(self, name: str) -> float | None:
        """By the name of a criterion that is worked out."""
        return {NPV: self.npv, PAYBACK: self.payback, ABATEMENT_COST: self.abatement_cost}[name]


def carbon_saved(problem: Problem, project: Project) -> float:
    """In each period that it runs. A criterion to be minimised counts savings below 0."""
    name = problem.pathway.carbon
    return problem.criterion(name).sign * project.rates[name] if name else 0.0


def last_period(problem: Problem, project: Project, start: int) -> int:
    """One past the last period in which it runs. A life with no end stops at the horizon."""
    end = start + project.lead + project.lifetime
    return math.ceil(end) if math.isfinite(end) else len(problem.horizon)


def appraise(problem: Problem, project: Project, to_horizon: bool = False) -> Appraisal:
    """A project that runs with no end has no NPV, unless `to_horizon` counts it that far."""
    discount, saving = problem.options.discount, project.rates.get(SAVING, 0.0)
    carbon = carbon_saved(problem, project)
    payback = max(project.cost, 0.0) / saving if saving > 0 else None
    if math.isinf(project.lifetime) and (saving or carbon) and not to_horizon:
        priced = saving or any(problem.pathway.prices.values())
        return Appraisal(None if priced else -_outlay(problem, project), payback, None)
    runs = [project.running(0, s) * discount(s) for s in range(last_period(problem, project, 0))]
    unpriced = saving * math.fsum(runs) - _outlay(problem, project)
    worth = carbon * math.fsum(part * problem.pathway.price(s) for s, part in enumerate(runs))
    tonnes = carbon * math.fsum(runs)
    return Appraisal(unpriced + worth, payback, -unpriced / tonnes + 0.0 if tonnes > 0 else None)


def _outlay(problem: Problem, project: Project) -> float:
    discount = problem.options.discount
    return math.fsum(amount * discount(lag) for lag, amount in enumerate(project.uses[COST]))


def with_worked_out(problem: Problem) -> Problem:
    """Bring the projects' `values` up to date with their rates, spend and the carbon price.

    An `each_period` criterion gets its discounted total over the horizon. A project that has no
    payback or abatement cost gets the worst of the others'.
    """
    derived = [c for c in problem.criteria if c.worked_out]
    flows = [c.name for c in problem.criteria if c.each_period]
    if not (derived or flows):
        return problem
    appraisals = [appraise(problem, project) for project in problem.projects if derived]
    columns: dict[str, list[float]] = {}
    for c in derived:
        figures = [each.figure(c.worked_out or "") for each in appraisals]
        worst = max((figure for figure in figures if figure is not None), default=0.0)
        columns[c.name] = [worst if figure is None else figure for figure in figures]
    periods, discount, projects = range(len(problem.horizon)), problem.options.discount, []
    for j, project in enumerate(problem.projects):
        runs = math.fsum(project.running(0, s) * discount(s) for s in periods)
        values = {name: project.rates[name] * runs for name in flows}
        values |= {name: column[j] for name, column in columns.items()}
        projects.append(replace(project, values={**project.values, **values}))
    return replace(problem, projects=tuple(projects))
