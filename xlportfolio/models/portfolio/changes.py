"""Copies of a problem with one thing changed. `where` is the cell that asks for the change."""

from collections.abc import Mapping
from dataclasses import replace

from xlportfolio.models.portfolio.over_time.economics import with_worked_out
from xlportfolio.models.portfolio.problem import COST, Problem
from xlportfolio.models.portfolio.scales import with_fixed_yardsticks


def with_weights(problem: Problem, weights: Mapping[str, float]) -> Problem:
    """Set some global weights. The others keep their ratios, and share what is left.

    A parent's weight is shared among its parts as it is now.
    """
    weights = {
        leaf: weight * share
        for name, weight in weights.items()
        for leaf, share in parts_of(problem, name).items()
    }
    others = [c for c in problem.criteria if c.name not in weights]
    had, left = sum(c.weight for c in others), 1 - sum(weights.values())
    rest = {c.name: left * (c.weight / had if had else 1 / len(others)) for c in others}
    given = {**rest, **weights}
    whole = sum(given.values())
    return replace(
        problem, criteria=tuple(replace(c, weight=given[c.name] / whole) for c in problem.criteria)
    )


def parts_of(problem: Problem, name: str) -> dict[str, float]:
    """The criteria that make up a parent, or else the criterion itself, each with its share."""
    parts = [c for c in problem.criteria if name in (c.name, *c.ancestors)]
    whole = sum(c.weight for c in parts)
    return {c.name: c.weight / whole if whole else 1 / len(parts) for c in parts}


def with_target(problem: Problem, name: str, target: float | None, where: str = "") -> Problem:
    """Replace the target of the criterion or milestone `name`. None removes it."""
    if name in (c.name for c in problem.milestones):
        pairs = zip(problem.pathway.milestones, problem.milestones, strict=True)
        kept = (
            own if c.name != name else replace(own, target=target or 0.0, where=where, usual=None)
            for own, c in pairs
            if c.name != name or target is not None
        )
        return replace(problem, pathway=replace(problem.pathway, milestones=tuple(kept)))
    criteria = (
        replace(c, target=target, cells={"Target": where}) if c.name == name else c
        for c in problem.criteria
    )
    return replace(problem, criteria=tuple(criteria))


def with_budgets(problem: Problem, budgets: Mapping[int, float], where: str = "") -> Problem:
    """Replace the budgets of some periods, which are given by position."""
    periods = (
        replace(
            p,
            available={**p.available, COST: budgets[t]},
            cells={**p.cells, COST: where or p.cells.get(COST, "")},
        )
        if t in budgets
        else p
        for t, p in enumerate(problem.periods)
    )
    return replace(problem, periods=tuple(periods))


def with_budgets_times(problem: Problem, factor: float) -> Problem:
    """Scale each finite budget from the current period on."""
    open_periods = list(enumerate(problem.periods))[problem.now :]
    return with_budgets(
        problem,
        {t: float(f"{p.budget * factor:.15g}") for t, p in open_periods if p.budget < float("inf")},
    )


def with_status(problem: Problem, project: int, status: str | None, where: str = "") -> Problem:
    """Replace one project's status. None leaves the choice to the solver."""
    projects = (
        replace(p, status=status, cells={**p.cells, "Status": where}) if j == project else p
        for j, p in enumerate(problem.projects)
    )
    return replace(problem, projects=tuple(projects))


def with_carbon_price(problem: Problem, price: float) -> Problem:
    """One price for all periods. The scales stay, so that scores remain comparable."""
    fixed = with_fixed_yardsticks(problem)
    return with_worked_out(replace(fixed, pathway=replace(problem.pathway, prices={0: price})))


def amount_of(problem: Problem, project: int, measure: str) -> float:
    """A project's COST, its SAVING, or its figure for a criterion, as on the list."""
    own = problem.projects[project]
    return own.cost if measure == COST else {**own.values, **own.rates}[measure]


def with_amount(problem: Problem, project: int, measure: str, amount: float) -> Problem:
    """Replace `amount_of`. A cost keeps its spread over the periods, and the scales stay."""
    own = problem.projects[project]
    if measure == COST:
        shares = [part / own.cost for part in own.uses[COST]] if own.cost else [1.0]
        profile = tuple(float(f"{amount * share:.15g}") for share in shares)
        own = replace(own, uses={**own.uses, COST: profile}, least_duration=own.duration)
    same = (name for name in own.values if name.casefold() == measure.casefold())
    own = replace(own, values={**own.values, **dict.fromkeys(same, amount)})
    if measure in own.rates:
        own = replace(own, rates={**own.rates, measure: amount})
    projects = (own if j == project else each for j, each in enumerate(problem.projects))
    return with_worked_out(replace(with_fixed_yardsticks(problem), projects=tuple(projects)))
