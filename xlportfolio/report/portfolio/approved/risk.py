"""The Risk sheet: each target's and budget's chance, the ranges, and what matters most."""

import numpy as np

from xlportfolio.models.portfolio.bounds import target_title
from xlportfolio.models.portfolio.problem import Criterion
from xlportfolio.models.portfolio.risk.assessment import HIGH, LOW, Assessment, Driver, Outlook
from xlportfolio.models.portfolio.risk.exposure import BUDGET
from xlportfolio.report import styles
from xlportfolio.report.formats import result_format, round_span
from xlportfolio.report.portfolio.histogram import histogram
from xlportfolio.report.portfolio.selection import figures
from xlportfolio.report.record import REPLACED, Record
from xlportfolio.report.sheet import Cell, CellValue, Chart, Column, Exhibit, Series, Sheet, Topic
from xlportfolio.wording import clipped, counted, listing, percent

_WIDTH, _CHART_ROWS = 30, 15
_MOST_DRIVERS, _MOST_CHARTED = 8, 3
_WORRYING = 0.8
_MARGIN = '"± "0.0%'


def risk_sheet(found: Assessment, confidence: float | None, record: Record) -> Sheet:
    """Chances below the Confidence, or without one below 80%, are orange."""
    sheet, problem = Sheet("Risk", [5.2] * _WIDTH), found.plan.problem
    row = sheet.headline("Risks of the plan", lead(found))
    if chances := _chances(found):
        rows: list[list[CellValue | Cell]] = [
            [
                name,
                Cell(
                    p, "row bad" if p + found.margin(p) < (confidence or _WORRYING) else "row good"
                ),
                found.margin(p),
            ]
            for name, p in chances
        ]
        columns = [Column("Holds", span=5, style="row wrap"), Column("Chance", "0%", 2)]
        block = sheet.table(row, [*columns, Column("Margin", _MARGIN, 2)], rows)
        sheet.exhibits.append(
            Exhibit(Topic.RISKS, block, "The chance of each target and budget", sheet.lead)
        )
    row = max(row + len(chances) + 1, _ranges(sheet, row, found))
    key = (
        f"From {counted(found.risks.draws, 'future')}, drawn from the Uncertainty sheet. The plan "
        f"is not changed in any. {percent(HIGH - LOW)} of them lie between Low and High, and a "
        "chance is within its margin with 95% confidence."
    )
    key += " With carry-over, a budget counts with those before it." * problem.options.carry_over
    row = sheet.gap(sheet.paragraphs(row, [f"{key} Made {record.made}. {REPLACED}"], "aside"))
    charted = sorted((each for each in found.outlooks if found.drivers(each)), key=_worry)
    sheet.page = row + len(charted[:_MOST_CHARTED]) * (_CHART_ROWS + 1)
    sheet.breaks, below = [sheet.page], sheet.section(sheet.page + 1, "Figures behind the charts")
    for i, outlook in enumerate(charted[:_MOST_CHARTED]):
        criterion, top = _criterion(found, outlook), row + i * (_CHART_ROWS + 1)
        each = np.full(len(outlook.outcomes), 1 / len(outlook.outcomes))
        half = (top, 0, _CHART_ROWS, _WIDTH // 2)
        spread = histogram(sheet, below, half, criterion, outlook.outcomes, each, 3)
        tornado = _tornado(sheet, spread.data.end + 1, top, found, outlook)
        sheet.charts += [spread, tornado]
        sheet.exhibits += [Exhibit(Topic.RISKS, tornado)] * (not i)
        below = tornado.data.end + 1
        sheet.gap(top + _CHART_ROWS)
    return sheet


def _chances(found: Assessment) -> list[tuple[str, float]]:
    """The targets and the budgets that are still to be spent, the least sure first."""
    problem, of_targets = found.plan.problem, found.target_chances
    named = [(target_title(problem, c), of_targets[c.name]) for c in problem.targets]
    for t, period in list(enumerate(problem.periods))[problem.now :]:
        if figures.finite(period.budget) is not None:
            named.append((f"the budget for {period.name}", found.budget_chances[t]))
    return [(f"T{name[1:]}", chance) for name, chance in sorted(named, key=lambda each: each[1])]


def lead(found: Assessment) -> str:
    """A sentence on what is likeliest to fail."""
    chances = _chances(found)
    if not chances:
        return "There is no target or budget to miss. These are the ranges of the results."
    if chances[0][1] >= 0.995:
        return "Every target and budget holds in almost all futures."
    worst = (f"t{name[1:]} holds with a chance of {p:.0%}" for name, p in chances[:2] if p < 0.995)
    return f"Most at risk: {listing(worst)}."


def _worry(outlook: Outlook) -> tuple[bool, float]:
    """The least sure target first, then the spend, and then the others by weight."""
    c, chance = outlook.criterion, outlook.chance
    if chance is not None and 0 < chance < 1:
        return False, chance
    return True, -2 if c is None else 1 if c.part else -c.weight


def _criterion(found: Assessment, outlook: Outlook) -> Criterion:
    spend = Criterion("Spend", 0.0, maximise=False, unit=found.plan.problem.currency)
    return outlook.criterion or spend


def _ranges(sheet: Sheet, row: int, found: Assessment) -> int:
    titles = ("Estimate", "Low", "Middle", "High", "Target")
    columns = [
        Column("Result", span=5, style="row wrap"),
        *(Column(t, "General", 3) for t in titles),
    ]
    rows: list[list[CellValue | Cell]] = []
    for outlook in found.outlooks:
        c = _criterion(found, outlook)
        amounts = [outlook.exposure.estimate, *outlook.span, c.target]
        digits = result_format(amounts)
        rows.append([figures.with_unit(c), *(Cell(a, "row", digits) for a in amounts)])
    return sheet.table(row, columns, rows, 10).end


def _name(found: Assessment, driver: Driver) -> str:
    factor, problem = driver.factor, found.plan.problem
    if factor.shared:
        return f"{factor.measure}: {found.risks.spread(factor).scope}, together"
    owners = problem.periods if factor.measure == BUDGET else problem.projects
    return f"{clipped(factor.measure, 16)} of {clipped(owners[factor.owner].name, 28)}"


def _tornado(sheet: Sheet, row: int, top: int, found: Assessment, outlook: Outlook) -> Chart:
    criterion, drivers = _criterion(found, outlook), found.drivers(outlook)[:_MOST_DRIVERS]
    rows: list[list[CellValue]] = [
        [_name(found, d), *[min(d.low, 0.0), max(d.high, 0.0)][:: criterion.sign], d.share]
        for d in drivers
    ]
    moves = [move for d in drivers for move in (d.low, d.high)]
    digits = result_format(moves)
    columns = [Column("Estimate", span=9), Column("Worse", digits, 3), Column("Better", digits, 3)]
    block = sheet.table(row, [*columns, Column("Share of the variance", "0%", 4)], rows)
    return Chart(
        "bar",
        f"What moves {clipped(criterion.name, 30)} most",
        "How far the result moves as one estimate goes from low to high, with the others held.",
        block,
        (Series(1, styles.ORANGE), Series(2, styles.BLUE)),
        "",
        f"Change in {figures.short_label(criterion)}",
        figures.short_numbers(moves),
        (top, _WIDTH // 2, _CHART_ROWS, _WIDTH // 2),
        overlap=True,
        scale=round_span([0.0, *moves]),
    )
