"""`robust`: which efficient portfolios stay so when the estimates are off.

The method is the iterative trichotomic approach (Xidonas et al., 2015).
"""

from dataclasses import replace

from xlportfolio.analyses import pareto
from xlportfolio.analyses.analysis import Answer, Method
from xlportfolio.analyses.select import screened
from xlportfolio.analyses.unused import FOR_ROBUSTNESS, FOR_UNCERTAINTY
from xlportfolio.clock import Clock
from xlportfolio.models.portfolio.fronts.front import PortfolioFront, find_front
from xlportfolio.models.portfolio.fronts.robustness import Robustness, robustness
from xlportfolio.report.portfolio.fronts.explorer import explorer
from xlportfolio.report.portfolio.fronts.parts import LISTS, details
from xlportfolio.report.portfolio.fronts.portfolios import portfolios_sheet
from xlportfolio.report.portfolio.fronts.robustness import robustness_sheet
from xlportfolio.report.record import Record
from xlportfolio.report.sheet import Sheet
from xlportfolio.results import fronts as results
from xlportfolio.wording import counted, listing, percent
from xlportfolio.workbook.portfolio.read.fronts import RobustnessBook, read_robustness
from xlportfolio.workbook.portfolio.sheets import SEED


def _solve(given: RobustnessBook, clock: Clock) -> Answer[results.RobustFront]:
    tradeoff, design = given.tradeoff, given.design
    front = find_front(screened(tradeoff.portfolio, clock), tradeoff.objectives, clock, "many")
    plan, study = pareto.adopted(tradeoff, front, clock), None
    if front.status == "optimal":
        study = robustness(front, design, given.workers, clock.limited_to(given.seconds))
    warnings = []
    if front.members and not study:
        warnings.append(
            "Time ran out before any draw, so nothing is known of robustness. Raise the Time limit."
        )
    elif study and study.draws < design.draws:
        warnings.append(
            f"The Time limit ran out after {study.draws:,} of {counted(design.draws, 'draw')} a "
            "round. With fewer draws, the figures are less sure."
        )
    base = pareto.result_of(tradeoff, front, plan)
    result = _with_study(base, front, study)
    if warnings:
        result = replace(result, status="feasible", warnings=[*warnings, *result.warnings])
    shown = front.in_points()
    drawn = (f"{each.criterion} of {each.applies_to}: {each.shape}" for each in given.stated)
    facts = [("Drawn", listing(drawn, most=12))]
    if study:
        facts.append(("Draws", f"{study.draws:,} a round, with the seed {design.seed}"))

    def sheets(record: Record) -> list[Sheet]:
        """Robustness and Robust portfolios, after the sheets of any adopted plan."""
        own = [
            robustness_sheet(shown, study, design, record),
            portfolios_sheet(LISTS["Robustness"], shown, study),
            details("Robustness", shown, record, facts),
        ]
        return [*plan.sheets(record), *own] if plan else own

    lines = [*pareto.summary(shown), *(_summary(front, study) if study else [])]
    explorable = front.members and len(front.objectives) > 1
    return Answer(
        result,
        "\n".join([*lines, *([plan.summary] if plan else [])]),
        sheets,
        (lambda: explorer(shown, study)) if explorable else None,
    )


def _with_study(
    base: results.Front, front: PortfolioFront, study: Robustness | None
) -> results.RobustFront:
    names = [project.name for project in front.model.problem.projects]
    points = [
        results.RobustPoint(
            **vars(point),
            robustness_degree=study.degree(study.green_from[i]) if study else None,
            presence=study.presence[i] if study else None,
        )
        for i, point in enumerate(base.front)
    ]
    rounds = study.rounds if study else []
    return results.RobustFront(
        **{name: value for name, value in vars(base).items() if name != "front"},
        front=points,
        robustness_index=study.index if study else None,
        rounds=[results.Round(green=r.green, grey=r.grey, red=r.red) for r in rounds],
        draws=study.draws if study else 0,
        first_shares=dict(zip(names, study.first_shares, strict=True)) if study else {},
        project_degrees=dict(zip(names, map(study.degree, study.decided_from), strict=False))
        if study
        else {},
    )


def _summary(front: PortfolioFront, study: Robustness) -> list[str]:
    what = "projects" if len(front.objectives) == 1 else "portfolios"
    return [
        f"Robustness index {study.index:.2f}, from {counted(study.draws, 'draw')} a round.",
        *(
            f"  Round {number}, at {percent(each.spread, 3)} of the spread: {each.green:,} green, "
            f"{each.grey:,} grey and {each.red:,} red {what}"
            for number, each in enumerate(study.rounds, 1)
        ),
        _firmest(front, study),
    ]


def _firmest(front: PortfolioFront, study: Robustness) -> str:
    if len(front.objectives) == 1:
        projects = zip(front.model.problem.projects, front.shares, study.decided_from, strict=True)
        names = [project.label for project, chosen, since in projects if chosen and since == 1]
        return f"Green from round 1: {listing(names, most=12) or 'no project'}."
    since = min(study.green_from)
    numbers = [f"no. {i}" for i, own in enumerate(study.green_from, 1) if own == since]
    return f"Firmest, green from round {since}: {listing(numbers, most=12)}."


METHOD = Method(
    read_robustness,
    _solve,
    unused=lambda given: pareto.unused(given.tradeoff, *FOR_UNCERTAINTY, *FOR_ROBUSTNESS, SEED),
)
