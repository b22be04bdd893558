"""A front, for the interactive page."""

from collections import Counter

from xlportfolio.models.portfolio.fronts.front import PortfolioFront
from xlportfolio.models.portfolio.fronts.robustness import Robustness
from xlportfolio.models.portfolio.problem import COST
from xlportfolio.report.explorer.data import Explorer, Measure
from xlportfolio.report.portfolio.fronts.parts import label
from xlportfolio.report.portfolio.selection.figures import in_money
from xlportfolio.wording import listing


def explorer(front: PortfolioFront, study: Robustness | None = None) -> Explorer:
    """The page's data: each portfolio's objectives, cost, projects and any robustness degree."""
    problem, members = front.model.problem, front.members
    measures = [
        Measure(label(front, o), [m.values[i] for m in members], "max" if o.maximise else "min")
        for i, o in enumerate(front.objectives)
    ]
    if all(objective.name != COST for objective in front.objectives):
        measures.append(Measure(in_money(problem, COST), [m.plan.cost for m in members]))
    if study:
        measures.append(Measure("Robustness degree", [study.degree(r) for r in study.green_from]))
    return Explorer(
        "Efficient portfolios",
        f"The trade-offs between {listing(objective.name for objective in front.objectives)}.",
        "portfolio",
        measures,
        "project",
        [project.label for project in problem.projects],
        [Counter(member.projects) for member in members],
        marked=[] if front.knee is None else [("Knee", front.knee)],
        notes=(*front.warnings, *front.notes),
    )
