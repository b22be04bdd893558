"""A project that was approved in part, and has started, counts at that size."""

from collections.abc import Sequence
from dataclasses import replace

from xlportfolio.models.portfolio.problem import Problem, Project
from xlportfolio.tables.findings import Findings
from xlportfolio.tables.table import Table
from xlportfolio.wording import percent
from xlportfolio.workbook.portfolio.read.approved import quiet_starts


def at_started_sizes(
    problem: Problem, known: Sequence[Project], approved: Table | None, findings: Findings
) -> tuple[Problem, list[Project]]:
    """The estimates, and the projects with their Actual figures, which stay as they are typed."""
    estimates, known = list(problem.projects), list(known)
    whole = {c.name for c in problem.criteria if c.average}
    for (j, _), size in quiet_starts(approved, problem).items():
        project = problem.projects[j]
        if size == 1 or not project.started or project.min_size == 1:
            continue
        assert approved
        said = f"{project.name} was approved at {percent(size)} of its size, and has started"
        if project.repeats > 1:
            findings.warn(approved.ref, f"{said}. Since it repeats, each start counts in full.")
            continue
        findings.note(approved.ref, f"{said}, so it counts as a project of that size.")
        estimates[j] = _part(replace(project, actuals=frozenset()), project, size, whole)
        estimates[j] = replace(estimates[j], actuals=project.actuals)
        known[j] = _part(known[j], project, size, whole)
    return replace(problem, projects=tuple(estimates)), known


def _part(project: Project, estimate: Project, size: float, whole: set[str]) -> Project:
    def profile(name: str) -> tuple[float, ...]:
        own, expected = project.uses[name], estimate.uses[name]
        if own == expected and name in project.actuals:
            return own
        same = dict(enumerate(expected))
        return tuple(a * size if a == same.get(lag) else a for lag, a in enumerate(own))

    kept = whole | project.actuals
    values, rates = (
        {name: amount if name in kept else amount * size for name, amount in each.items()}
        for each in (project.values, project.rates)
    )
    uses = {name: profile(name) for name in project.uses}
    return replace(project, uses=uses, values=values, rates=rates, started_size=size)
