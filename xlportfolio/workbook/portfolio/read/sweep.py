"""Reads the sweep's settings, and names what a sweep or a scenario can vary."""

from dataclasses import replace

import numpy as np

from xlportfolio.models.portfolio.problem import COST, NPV, SAVING, Problem
from xlportfolio.models.portfolio.what_if.sweep import Sweep
from xlportfolio.tables.cells import Ref
from xlportfolio.tables.findings import Findings
from xlportfolio.tables.names import Names, name_key
from xlportfolio.tables.settings import Settings
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.read.links import ProjectNames

_Choice = tuple[Sweep, float, float]
"""A sweep, with its first and last value by default."""
_LIMITS = {
    "budget": (100.0, ", as multiples of the budgets, such as 0.5 and 1.5"),
    "amount": (100.0, ", as multiples of the listed figure, such as 0.5 and 1.5"),
    "weight": (1.0, ", from 0 to 1"),
    "price": (float("inf"), ", of 0 or more"),
}
NO_PRICE = "The carbon price counts only in a worked-out NPV, and this plan has none."


def weighted(problem: Problem) -> list[str]:
    """The criteria and their parents."""
    return list(dict.fromkeys(name for c in problem.criteria for name in (c.name, *c.ancestors)))


def has_a_price(problem: Problem) -> bool:
    """Whether a carbon price could change the plan."""
    return bool(problem.pathway.carbon) and any(c.worked_out == NPV for c in problem.criteria)


def listed_measures(problem: Problem) -> list[str]:
    """What the list gives a figure for."""
    own = [c.name for c in problem.criteria if not c.worked_out]
    saving = [SAVING] if SAVING in problem.projects[0].rates else []
    return list(dict.fromkeys([COST, *own, *saving]))


def amount_named(text: str, problem: Problem) -> tuple[str, int] | None:
    """The measure and the project in a phrase such as "CO2 of Heat pump"."""
    projects = ProjectNames(problem.projects)
    for measure in listed_measures(problem):
        lead = f"{name_key(measure)} of "
        if (
            name_key(text).startswith(lead)
            and (j := projects.find(name_key(text)[len(lead) :])) is not None
        ):
            return measure, j
    return None


def _choices(problem: Problem) -> dict[str, _Choice]:
    found = [(Sweep("budget", "", ()), 0.5, 1.5)]
    for name in weighted(problem):
        if not all(name in (c.name, *c.ancestors) for c in problem.criteria):
            found.append((Sweep("weight", name, ()), 0.0, 1.0))
    for c in (*problem.criteria, *problem.milestones):
        found.append((Sweep("target", c.name, ()), 0.5 * (c.target or 0), 1.5 * (c.target or 0)))
    found.append(
        (Sweep("price", NPV, ()), 0.0, 2 * max(problem.pathway.prices.values(), default=0))
    )
    return {choice[0].title: choice for choice in found}


def _chosen(text: str, problem: Problem, at: Ref, findings: Findings) -> _Choice | None:
    choices = _choices(problem)
    if (position := Names("", choices).find(text)) is not None:
        return list(choices.values())[position]
    if named := amount_named(text, problem):
        measure, j = named
        return Sweep("amount", measure, (), (j, problem.projects[j].name)), 0.5, 1.5
    amounts = (f"{m} of {p.name}" for m in listed_measures(problem) for p in problem.projects[:500])
    findings.error(at, Names("something to sweep", [*choices, *amounts]).complaint(text))
    return None


def read_sweep(settings: Settings, problem: Problem, findings: Findings) -> Sweep | None:
    """None if there is none, or after an error."""
    text, at = settings.get(sheets.SWEEP), settings.ref(sheets.SWEEP) or Ref("")
    if text is None or not (chosen := _chosen(text, problem, at, findings)):
        return None
    sweep, low, high = chosen
    if sweep.kind == "price" and not has_a_price(problem):
        findings.error(at, NO_PRICE)
        return None
    if sweep.kind == "price" and len(set(problem.pathway.prices.values())) > 1:
        findings.note(at, "Each price of the sweep holds in all periods, in place of Pathway's.")
    first, last = settings.get(sheets.SWEEP_FROM), settings.get(sheets.SWEEP_TO)
    low, high = low if first is None else first, high if last is None else last
    most, how = _LIMITS.get(sweep.kind, (None, ""))
    if low == high or (most and not 0 <= min(low, high) <= max(low, high) <= most):
        if first is None and last is None:
            how = f", since the workbook has no {sweep.kind} to start from"
        findings.error(
            settings.ref(sheets.SWEEP_TO) or at,
            f"Sweep from and Sweep to need two different values{how}.",
        )
    values = np.linspace(low, high, int(settings[sheets.SWEEP_POINTS]))
    return replace(sweep, values=[float(f"{value:.12g}") for value in values])
