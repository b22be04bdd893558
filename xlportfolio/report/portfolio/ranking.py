"""The Ranking sheet: the projects in order, and funding from the top beside the best plan."""

from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.problem import Criterion
from xlportfolio.models.portfolio.ranking import Baseline, Ranking
from xlportfolio.models.portfolio.selection import Selection
from xlportfolio.report import styles
from xlportfolio.report.portfolio.selection import figures
from xlportfolio.report.record import REPLACED, Record
from xlportfolio.report.sheet import (
    Cell,
    CellValue,
    Chart,
    Column,
    Series,
    Sheet,
    number_format,
    width_for,
)
from xlportfolio.wording import clipped, counted, sentence

Line = list[CellValue | Cell]

_CHART_ROWS = 16
_MOST_CRITERIA = 6
_MOST_BARS = 12
_FUNDED, _BEST = "Funded by rank", "Best plan"


def ranking_sheet(ranking: Ranking, baseline: Baseline, best: Selection, record: Record) -> Sheet:
    """The Ranking sheet: PROMETHEE II net flows, and funding by rank beside the best plan."""
    problem = best.problem
    names = [
        *(project.label for project in problem.projects),
        *map(figures.with_unit, problem.criteria),
    ]
    sheet = Sheet("Ranking", [width_for(names, least=40, most=50), *[16.0] * 7], upright=True)
    row = sheet.heading("Rank and fund, beside the best plan", f"Made {record.made}. {REPLACED}")
    broken = counted(len(baseline.breaks), "condition")
    warnings = [f"Funding by rank breaks {broken}; see below."] if baseline.breaks else []
    if warnings := [*warnings, *best.reasons[:1], *record.banner("below")]:
        row = sheet.paragraphs(row, warnings, "warning") + 1
    top, row = row, _comparison(sheet, row + _CHART_ROWS + 1, baseline.plan, best)
    if baseline.breaks:
        columns = [Column("Funding by rank breaks", span=7, style="row wrap"), Column("Cell")]
        row = (
            sheet.table(
                row,
                columns,
                [(sentence(text, keep_case=True), where) for text, where in baseline.breaks],
            ).end
            + 1
        )
    row = _projects(sheet, row, top, ranking, baseline.plan, best)
    row = _shares(sheet, row, top, baseline.plan, best.plan)
    facts = [
        ("Method", "PROMETHEE II"),
        ("Best plan", f"{best.status}, {figures.proof(best)}" if best.plan else best.status),
    ]
    record.write(sheet, record.write_notes(sheet, row), facts)
    return sheet


def _comparison(sheet: Sheet, row: int, funded: Plan, best: Selection) -> int:
    problem, plan, money = best.problem, best.plan, figures.money_format(best.problem)
    measured: list[tuple[str, float, float | None, float | None, str]] = [
        ("Projects", len(funded.periods_of), len(plan.periods_of) if plan else None, None, "#,##0"),
        (
            figures.in_money(problem, "Spend"),
            funded.cost,
            plan.cost if plan else None,
            figures.finite(problem.total_budget),
            money,
        ),
    ]
    for c in (*problem.criteria, *problem.milestones):
        amounts = (funded.total(c), plan.total(c) if plan else None, c.target)
        measured.append((figures.with_unit(c), *amounts, number_format(amounts)))
    rows: list[Line] = [
        [
            name,
            *(
                Cell(value, "row", digits)
                for value in (own, other, None if other is None else other - own, aim)
            ),
        ]
        for name, own, other, aim, digits in measured
    ]
    titles = (_FUNDED, _BEST, "Difference", "Budget or target")
    return (
        sheet.table(
            row, [Column("Result", style="row wrap"), *(Column(t, "General") for t in titles)], rows
        ).end
        + 1
    )


def _projects(
    sheet: Sheet, row: int, top: int, ranking: Ranking, funded: Plan, best: Selection
) -> int:
    problem = best.problem
    columns = [
        *(Column("Project", style="row wrap"), Column("Net flow", "0.000"), Column("Rank", "0")),
        *(
            Column(figures.in_money(problem, "Cost"), figures.money_format(problem)),
            Column(_FUNDED),
            Column(_BEST),
        ),
    ]

    def decision(plan: Plan | None, j: int) -> Cell:
        return (
            Cell("In", "row good")
            if plan and plan.chosen(j)
            else Cell("Out" if plan else None, "row muted")
        )

    rows: list[Line] = [
        [
            problem.projects[j].label,
            ranking.flows[j],
            place,
            problem.projects[j].cost,
            decision(funded, j),
            decision(best.plan, j),
        ]
        for place, j in enumerate(ranking.order, 1)
    ]
    block = sheet.table(sheet.section(row, "Projects by rank"), columns, rows)
    sheet.charts.append(
        Chart(
            "bar",
            "Net flow" if len(rows) <= _MOST_BARS else f"Net flow of the first {_MOST_BARS}",
            "Each project's PROMETHEE net flow, best first.",
            block.first(_MOST_BARS),
            (Series(1, styles.BLUE, labels="0.00"),),
            "Project",
            "Net flow (−1 to 1)",
            "0.0",
            (top, 4, _CHART_ROWS, 4),
        )
    )
    return block.end + 1


def _shares(sheet: Sheet, row: int, top: int, funded: Plan, best: Plan | None) -> int:
    """Chart both plans against the targets (Gutiérrez Martínez, 2016, figure 4-1).

    Without targets, they are charted against all that the listed projects offer.
    """
    criteria = sorted(funded.problem.criteria, key=lambda c: -c.weight)
    aimed = [c for c in (*criteria, *funded.problem.milestones[-_MOST_CRITERIA:]) if c.target]
    share = figures.share_of_target if aimed else figures.share_of_offer

    def remark(c: Criterion) -> str:
        if aimed:
            return " (at most)" if figures.is_upper_limit(c) else ""
        return figures.offer_remark(c)

    rows = [
        (
            clipped(c.name, 16) + remark(c),
            share(funded, c),
            share(best, c) if best else None,
            1,
        )
        for c in (aimed or criteria)[:_MOST_CRITERIA]
    ]
    whole = "Target" if aimed else "All projects"
    columns = [Column("Criterion"), *(Column(title, "0%") for title in (_FUNDED, _BEST, whole))]
    block = sheet.table(sheet.section(row, "Figures behind the chart"), columns, rows)
    series = [Series(1, styles.PALE_GREY, labels="0%")]
    if best:
        series.append(Series(2, styles.BLUE, labels="0%"))
    if aimed:
        series.append(Series(3, styles.INK, line=True))
    sheet.charts.append(
        Chart(
            "column",
            "Results against targets" if aimed else figures.OFFER_TITLE,
            "For each criterion, funding by rank and the best plan side by side.",
            block,
            tuple(series),
            "Criterion",
            f"% of {whole.lower()}",
            "0%",
            (top, 0, _CHART_ROWS, 4),
        )
    )
    return block.end + 1
