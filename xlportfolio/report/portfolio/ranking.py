"""The Ranking sheet: the projects in order, and funding from the top beside the best plan."""

from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.ranking import Baseline, Ranking
from xlportfolio.models.portfolio.selection import Selection
from xlportfolio.report.formats import result_format, rough
from xlportfolio.report.portfolio.selection import figures, words
from xlportfolio.report.portfolio.side_by_side import side_by_side
from xlportfolio.report.record import REPLACED, Record
from xlportfolio.report.sheet import (
    Cell,
    CellValue,
    Column,
    Exhibit,
    Sheet,
    Topic,
    width_for,
)
from xlportfolio.wording import counted, listing, number, sentence

Line = list[CellValue | Cell]

_CHART_ROWS = 16
_DETAILS = "Ranking details"
_FUNDED, _BEST = "Funded by rank", "Best plan"


def ranking_sheets(
    ranking: Ranking, baseline: Baseline, best: Selection, record: Record
) -> list[Sheet]:
    """Ranking, with funding by rank beside the best plan, and its details, with the net flows."""
    problem = best.problem
    names = [
        *(project.label for project in problem.projects),
        *map(figures.with_unit, problem.criteria),
    ]
    sheet = Sheet("Ranking", [width_for(names, least=40, most=50), *[16.0] * 7], upright=True)
    warnings = [*best.reasons[:1], *record.banner(record.under(_DETAILS))]
    row = sheet.headline("Rank and fund, beside the best plan", _lead(baseline, best), warnings)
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
    row = _projects(sheet, row, ranking, baseline.plan, best)
    sheet.page = sheet.paragraphs(row, [f"Made {record.made}. {REPLACED}"], "aside")
    sheet.breaks = [sheet.page]
    _shares(sheet, sheet.page + 1, top, baseline.plan, best.plan)
    details, row = record.details(_DETAILS, "How the projects were ranked.")
    flows = [(problem.projects[j].label, ranking.flows[j]) for j in ranking.order]
    columns = [Column("Project", style="row wrap"), Column("Net flow", "0.000")]
    facts = [
        ("Method", "PROMETHEE II. A net flow is from −1 to 1."),
        ("Best plan", f"{best.status}, {words.proof(best)}" if best.plan else best.status),
    ]
    return [sheet, record.close(details, details.table(row, columns, flows).end + 1, facts)]


def _lead(baseline: Baseline, best: Selection) -> str:
    funded = baseline.plan
    cost = words.in_currency(best.problem, funded.cost)
    text = f"Funding by rank takes {counted(len(funded.periods_of), 'project')} for {cost}"
    text += (
        f", and breaks {counted(len(baseline.breaks), 'condition')}." if baseline.breaks else "."
    )
    if best.plan is None:
        return text
    moves = [
        (c, best.plan.total(c) - funded.total(c)) for c in words.headline_criteria(best.problem)
    ]
    gains = [
        f"{c.name} {'higher' if by > 0 else 'lower'} by {number(rough(abs(by)))} {c.unit}".strip()
        for c, by in moves[:2]
        if abs(by) > 1e-9 * abs(funded.total(c))
    ]
    return (
        f"{text} The best plan has {listing(gains)}."
        if gains
        else f"{text} The best plan gives as much."
    )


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
        measured.append((figures.with_unit(c), *amounts, result_format(amounts)))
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


def _projects(sheet: Sheet, row: int, ranking: Ranking, funded: Plan, best: Selection) -> int:
    problem = best.problem
    columns = [
        *(Column("Project", style="row wrap"), Column("Rank", "0")),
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
            place,
            problem.projects[j].cost,
            decision(funded, j),
            decision(best.plan, j),
        ]
        for place, j in enumerate(ranking.order, 1)
    ]
    block = sheet.table(sheet.section(row, "Projects by rank"), columns, rows)
    sheet.exhibits.append(Exhibit(Topic.OTHER, block, "Projects by rank"))
    return block.end + 1


def _shares(sheet: Sheet, row: int, top: int, funded: Plan, best: Plan | None) -> None:
    """Chart both plans against the targets (Gutiérrez Martínez, 2016, figure 4-1)."""
    plans = {_FUNDED: funded} | ({_BEST: best} if best else {})
    results = {name: figures.all_results(plan) for name, plan in plans.items()}
    row, area = sheet.section(row, "Figures behind the chart"), (top, 0, _CHART_ROWS, 8)
    sheet.charts.append(
        side_by_side(sheet, row, area, best.problem if best else funded.problem, results)
    )
    sheet.exhibits.append(Exhibit(Topic.TARGETS, sheet.charts[-1]))
