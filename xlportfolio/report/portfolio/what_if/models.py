"""The Models sheet: figures 4-1 to 4-9 of Gutiérrez Martínez (2016), for the user's workbook."""

from collections.abc import Mapping

from xlportfolio.models.portfolio.problem import Criterion
from xlportfolio.models.portfolio.utility import Utility
from xlportfolio.models.portfolio.what_if import models
from xlportfolio.models.portfolio.what_if.models import ModelComparison, ModelOutcome
from xlportfolio.report.formats import result_format
from xlportfolio.report.portfolio.selection import figures, words
from xlportfolio.report.portfolio.side_by_side import SHADES, side_by_side
from xlportfolio.report.record import REPLACED, Record
from xlportfolio.report.sheet import (
    Block,
    Cell,
    CellValue,
    Chart,
    Column,
    Exhibit,
    Series,
    Sheet,
    Topic,
)
from xlportfolio.report.tiles import STATUS_WORDS
from xlportfolio.wording import clipped, percent

DETAILS = "Models details"
_CHART_ROWS = 16
_MEANINGS = {
    models.RANKING: "funds from the top of a ranking, whatever the rules and targets",
    models.LEAST_COST: "meets the targets for the least money",
    models.MOST_UTILITY: "does the most good within the budgets",
    models.STAGES: "does so with unspent money carried over",
    models.UNCERTAIN: "also decides as results come in, and its figures are expected ones",
}
Line = list[CellValue | Cell]


def misses(criterion: Criterion, outcome: ModelOutcome) -> bool:
    """Whether the outcome is on the wrong side of the criterion's target."""
    target = criterion.target
    return target is not None and (
        criterion.sign * (outcome.totals[criterion.name] - target) < -1e-8 * abs(target)
    )


def lead(found: ModelComparison) -> str:
    """Which model scores most and which costs least, among those that meet the targets."""
    problem = found.problem
    planned = {name: each for name, each in found.outcomes.items() if each.chances}
    meeting = {n: o for n, o in planned.items() if not any(misses(c, o) for c in problem.targets)}
    if not meeting:
        return "No model meets every target."
    top = max(meeting, key=lambda name: round(meeting[name].utility or 0.0, 9))
    cheap = min(meeting, key=lambda name: meeting[name].cost or 0.0)
    text = f"{top} scores most, for {words.in_currency(problem, meeting[top].cost or 0.0)}."
    if not problem.targets:
        return text
    cost = words.in_currency(problem, meeting[cheap].cost or 0.0)
    count = f"{len(meeting)} of {len(planned)} models meet every target"
    return f"{count}. Of those, {text} The cheapest is {cheap}, at {cost}."


def models_sheet(found: ModelComparison, reasons: Mapping[str, str], record: Record) -> Sheet:
    """By criterion against target, along a sweep of one weight, and by project."""
    problem, outcomes = found.problem, found.outcomes
    sheet = Sheet("Models", [40, *[16.0] * 6], upright=True)
    row = sheet.headline(
        "The models side by side", lead(found), record.banner(record.under(DETAILS))
    )
    results = _results(sheet, row, found)
    key = [f"{name} {_MEANINGS[name]}." for name in outcomes]
    key += [f"{name} has no plan here: {why}" for name, why in reasons.items()]
    top = sheet.gap(sheet.paragraphs(results.end, [" ".join(key)], "aside"))
    row = top + (1 + 2 * bool(found.swept)) * (_CHART_ROWS + 1)
    row = _projects(sheet, sheet.section(row, "The projects of each"), found).end + 1
    sheet.page = sheet.paragraphs(row, [f"Made {record.made}. {REPLACED}"], "aside")
    sheet.breaks, row = [sheet.page], sheet.section(sheet.page + 1, "Figures behind the charts")
    totals = {name: each.totals for name, each in outcomes.items() if each.chances}
    sheet.charts.append(
        chart := side_by_side(sheet, row, (top, 0, _CHART_ROWS, 7), problem, totals)
    )
    for i, in_points in enumerate((True, False) if found.swept else (), 1):
        area = (top + i * (_CHART_ROWS + 1), 0, _CHART_ROWS, 7)
        sheet.charts.append(chart := _sweep(sheet, chart.data.end + 1, area, found, in_points))
    sheet.exhibits.append(Exhibit(Topic.TARGETS, results, "What each model gives"))
    sheet.exhibits += [Exhibit(Topic.TARGETS, each) for each in sheet.charts]
    return sheet


def _results(sheet: Sheet, row: int, found: ModelComparison) -> Block:
    problem, outcomes = found.problem, list(found.outcomes.values())
    points = Utility(problem).points

    def line(title: str, amounts: list[float | None], target: float | None = None) -> Line:
        digits = result_format([*amounts, target])
        return [title, *(Cell(amount, "row", digits) for amount in (*amounts, target))]

    rows: list[Line] = [
        ["Status", *(STATUS_WORDS[each.status] for each in outcomes), None],
        line(figures.POINTS, [None if o.utility is None else o.utility * points for o in outcomes]),
        line(
            figures.in_money(problem, "Spend"),
            [o.cost for o in outcomes],
            figures.finite(problem.total_budget),
        ),
        line("Projects", [round(sum(o.chances)) if o.chances else None for o in outcomes]),
    ]
    for c in (*problem.criteria, *problem.milestones):
        own = line(figures.with_unit(c), [o.totals.get(c.name) for o in outcomes], c.target)
        for i, (outcome, cell) in enumerate(zip(outcomes, own[1:], strict=False), 1):
            if outcome.chances and isinstance(cell, Cell) and misses(c, outcome):
                own[i] = cell._replace(style="row bad")
        rows.append(own)
    titles = (*found.outcomes, "Budget or target")
    columns = [Column("Result (orange misses its target)", style="row wrap")]
    return sheet.table(row, [*columns, *(Column(title, "General") for title in titles)], rows)


def _projects(sheet: Sheet, row: int, found: ModelComparison) -> Block:
    planned = {name: each.chances for name, each in found.outcomes.items() if each.chances}
    rows: list[Line] = []
    for j in sorted(
        range(len(found.problem.projects)), key=lambda j: -sum(c[j] for c in planned.values())
    ):
        cells = (
            Cell("In", "row good") if p == 1 else Cell(p, "row") if p else Cell("Out", "row muted")
            for p in (chances[j] for chances in planned.values())
        )
        rows.append([found.problem.projects[j].label, *cells])
    columns = [Column("Project", style="row wrap"), *(Column(name, "0%") for name in planned)]
    return sheet.table(row, columns, rows)


def _sweep(
    sheet: Sheet, row: int, area: tuple[int, int, int, int], found: ModelComparison, in_points: bool
) -> Chart:
    """The points, or else the result on the swept criterion or on its weightiest part."""
    problem, name = found.problem, found.criterion or ""
    parts = (c for c in problem.criteria if name in (c.name, *c.ancestors))
    criterion, points = max(parts, key=lambda c: c.weight), Utility(problem).points

    def height(outcome: ModelOutcome) -> float | None:
        if outcome.utility is None:
            return None
        return outcome.utility * points if in_points else outcome.totals[criterion.name]

    heights = [list(map(height, each)) for each in found.swept.values()]
    digits = result_format(value for each in heights for value in each)
    rows = zip((percent(weight, 3) for weight in found.weights), *heights, strict=True)
    block = sheet.table(row, [Column("Weight"), *(Column(n, digits) for n in found.swept)], rows)
    what = figures.POINTS if in_points else figures.short_label(criterion)
    return Chart(
        "column",
        f"{what} as the weight of {clipped(name, 30)} varies",
        "Each model's plan at each weight.",
        block,
        tuple(Series(i + 1, SHADES[i]) for i in range(len(heights))),
        f"Weight of {name}",
        what,
        digits,
        area,
    )
