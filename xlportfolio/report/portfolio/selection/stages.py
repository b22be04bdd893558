"""The Stages sheet: the value of each period of a plan."""

from xlportfolio.models.portfolio.dynamic.induction import DynamicSolution
from xlportfolio.models.portfolio.problem import COST
from xlportfolio.models.portfolio.stages import Stage, stages
from xlportfolio.report import styles
from xlportfolio.report.portfolio.selection import figures
from xlportfolio.report.record import REPLACED, Record
from xlportfolio.report.sheet import (
    CellValue,
    Chart,
    Column,
    Series,
    Sheet,
    width_for,
)
from xlportfolio.wording import listing


def stages_sheet(staged: DynamicSolution, record: Record) -> Sheet:
    """The Stages sheet: each period's value, value to go, money and starts."""
    problem, plan = staged.selection.problem, staged.selection.plan
    sheet = Sheet(
        "Stages",
        [width_for((p.name for p in problem.periods), least=12), 14, 14, 16, 16, 12, 70],
    )
    method = f"Made {record.made}. {REPLACED}"
    row = sheet.heading("The plan, stage by stage", method)
    if plan is None:
        sheet.paragraphs(row, staged.selection.reasons, "warning")
        return sheet
    values, money = stages(plan, staged.selection.utility), figures.money_format(problem)
    what, digits = "Spend", money
    if not problem.options.min_cost:
        points = staged.selection.utility.points
        values = [Stage(stage.earned * points, stage.to_go * points) for stage in values]
        what, digits = figures.POINTS, figures.points_format(stage.to_go for stage in values)
    columns = [
        *(
            Column("Period"),
            Column(f"{what} in this stage", digits),
            Column(f"{what} from here on", digits),
        ),
        *(
            Column(figures.in_money(problem, title), money)
            for title in ("Money at hand", "Money spent")
        ),
        *(
            Column("Decision"),
            Column("Projects that start", style="row wrap"),
        ),
    ]
    rows: list[list[CellValue]] = [
        [
            *(period.name, stage.earned, stage.to_go, figures.finite(at_hand), plan.use(COST, t)),
            "Taken" if t < problem.now else "Now" if t == problem.now else "Later",
            listing((problem.projects[j].label for j, start in plan.starts if start == t), most=25),
        ]
        for t, (period, stage, at_hand) in enumerate(
            zip(problem.periods, values, figures.available(plan), strict=True)
        )
    ]
    block = sheet.table(row, columns, rows)
    key = (
        "To plan again from what has happened, fill in Started and any Actual columns on the "
        "Projects sheet."
    )
    row = sheet.paragraphs(block.end, [key], "aside") + 1
    sheet.charts.append(
        Chart(
            "column",
            "The value of each stage",
            "What each period adds to the objective, and what is still to come from it on.",
            block,
            (
                Series(2, styles.PALE_GREY, labels=digits if len(rows) < 7 else None),
                Series(1, styles.BLUE, labels=digits if len(rows) < 7 else None),
            ),
            "Period",
            what,
            "General",
            (row, 0, 17, 6),
        )
    )
    return sheet
