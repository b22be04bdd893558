"""Why a milestone is out of reach: the projects that cannot be running by then."""

import math

from xlportfolio.models.portfolio.problem import Criterion, Problem
from xlportfolio.wording import figure, listing

_MOST_NAMED = 3


def too_slow(problem: Problem, milestone: Criterion, limit: float) -> str | None:
    """A sentence, if lead times or lifetimes hold back the result of the milestone's period."""
    if not milestone.part:
        return None
    name, period = milestone.part
    best, lacking = [], {}
    for j, project in enumerate(problem.projects):
        rate = milestone.sign * project.rates[name]
        if rate <= 0 or project.status not in (None, "must"):
            continue
        first = max(project.earliest or 0, problem.now)
        last = len(problem.periods) if project.latest is None else project.latest
        starts = [t for t in problem.fitting_starts(j) if first <= t <= last]
        starts = [*project.started, *(starts if len(project.started) < project.repeats else ())]
        parts = sorted((project.running(t, period) for t in set(starts)), reverse=True)
        best.append(rate * math.fsum(parts[: project.repeats]))
        if parts and parts[0] < 1:
            lacking[_why(problem, j, min(starts), period)] = rate * (1 - parts[0])
    if not lacking:
        return None
    reasons = listing(sorted(lacking, key=lambda why: -lacking[why]), most=_MOST_NAMED + 1)
    when, most = problem.horizon[period], math.fsum(best)
    helped = any(each.share < 0 for each in problem.overlaps)
    if most >= milestone.sign * limit or helped:
        return f"Not every project can count in full in {when}, since {reasons}."
    amount = f"{figure(milestone.sign * most)} {milestone.unit}".strip()
    end = "most" if milestone.maximise else "best"
    return f"Whatever the budget, {when} can reach {amount} at {end}, since {reasons}."


def _why(problem: Problem, j: int, first: int, period: int) -> str:
    project, word = problem.projects[j], problem.pathway.period_word

    def span(length: float) -> str:
        return f"{figure(length)} {word}{'' if length == 1 else 's'}"

    if first + project.lead <= period:
        return f"{project.name} lasts only {span(project.lifetime)}"
    since = f" from {problem.periods[first].name}" if first else ""
    if not project.lead:
        return f"{project.name} cannot start before {problem.periods[first].name}"
    return f"{project.name} takes {span(project.lead)}{since}"
