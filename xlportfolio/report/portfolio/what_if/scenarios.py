"""The Compared sheet: the plan and each scenario side by side."""

from collections.abc import Callable
from functools import partial

from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.what_if.study import SensitivityStudy
from xlportfolio.report import styles
from xlportfolio.report.formats import result_format
from xlportfolio.report.portfolio.selection import figures, words
from xlportfolio.report.record import REPLACED
from xlportfolio.report.sheet import Cell, CellValue, Chart, Column, Exhibit, Series, Sheet, Topic

Line = list[CellValue | Cell]

BASE = "As it is"
_CHART_ROWS = 14


def scenarios_sheet(study: SensitivityStudy) -> Sheet:
    """The Compared sheet: each scenario's results and project starts beside the base plan's."""
    base, problem = study.base, study.base.problem
    solved = [(BASE, base), *study.scenarios.items()]
    sheet = Sheet("Compared", [40, *[18.0] * max(len(solved), 4)])
    row = sheet.heading("Scenarios side by side", REPLACED)
    if not study.scenarios:
        sheet.paragraphs(
            row,
            [
                "There are none yet. Name some on a sheet called Scenarios, with the columns "
                "Scenario, Change, Of and To."
            ],
        )
        return sheet
    plans = [selection.plan for _, selection in solved]

    def line(title: str, figure: Callable[[Plan], float], digits: str | None = None) -> Line:
        values = [figure(plan) if plan else None for plan in plans]
        return [title, *(Cell(value, "row", digits or result_format(values)) for value in values)]

    def by_todays_weights(plan: Plan) -> float:
        return plan.utility(base.utility) * base.utility.points

    utility = line(f"{figures.POINTS}, by the weights as they are", by_todays_weights, "#,##0.0")
    rows: list[Line] = [
        ["Status", *(words.standing(selection) for _, selection in solved)],
        utility,
        line(
            figures.in_money(problem, "Spend"),
            lambda plan: plan.cost,
            figures.money_format(problem),
        ),
        line("Projects", lambda plan: len(plan.periods_of)),
        *(line(figures.with_unit(c), partial(Plan.total, criterion=c)) for c in problem.criteria),
    ]
    names = [Column(name, "General") for name, _ in solved]
    results = sheet.table(row, [Column("Result", style="row wrap"), *names], rows)
    sheet.exhibits.append(Exhibit(Topic.OTHER, results, "Scenarios side by side"))
    top = results.end + 1
    reasons = [f"{name}: {' '.join(s.reasons[:2])}" for name, s in solved if s.reasons]
    reasons += [
        f"{name}: {figures.misses(s.problem, s.plan.shortfalls())}"
        for name, s in solved
        if s.plan and s.plan.shortfalls()
    ]
    sheet.warn(reasons)

    def start(plan: Plan | None, j: int) -> Cell:
        when = figures.start_names(plan, j) if plan else ""
        differs = plan and base.plan and plan.chosen(j) != base.plan.chosen(j)
        return Cell(
            when or ("Out" if plan else None),
            "row bad" if differs else "row" if when else "row muted",
        )

    ever = [
        j for j in range(len(problem.projects)) if any(plan and plan.chosen(j) for plan in plans)
    ]
    rows = [[problem.projects[j].label, *(start(plan, j) for plan in plans)] for j in ever]
    row = sheet.section(
        top + _CHART_ROWS + 1,
        "When each project starts (orange: in or out, unlike the plan as it is)",
    )
    row = sheet.table(row, [Column("Project", style="row wrap"), *names], rows).end + 1
    bars = [
        (name, by_todays_weights(plan) if plan else None)
        for (name, _), plan in zip(solved, plans, strict=True)
    ]
    digits = figures.points_format(value for _, value in bars)
    block = sheet.table(
        sheet.section(row, "Figures behind the chart"),
        [Column("Scenario"), Column(figures.POINTS, digits)],
        bars,
    )
    series = (Series(1, styles.BLUE, labels=digits),)
    sheet.charts.append(
        Chart(
            "column",
            f"{figures.POINTS} by scenario",
            "Each scenario's plan, valued by the weights as they are.",
            block,
            series,
            "Scenario",
            figures.POINTS,
            "General",
            (top, 0, _CHART_ROWS, 5),
        )
    )
    return sheet
