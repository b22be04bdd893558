"""The Sensitivity sheet: how the plan moves with budgets, targets and weights."""

from collections.abc import Sequence

from xlportfolio.models.portfolio.problem import Problem
from xlportfolio.models.portfolio.what_if.study import SensitivityStudy
from xlportfolio.models.portfolio.what_if.sweep import Sweep, SweepPoint
from xlportfolio.report import styles
from xlportfolio.report.formats import number_format, result_format
from xlportfolio.report.portfolio.selection import figures
from xlportfolio.report.record import REPLACED, Record
from xlportfolio.report.sheet import Cell, CellValue, Chart, Column, Exhibit, Series, Sheet, Topic
from xlportfolio.report.tiles import STATUS_WORDS
from xlportfolio.wording import counted, listing, number, percent

Line = list[CellValue | Cell]

_CHART_ROWS = 14
DETAILS = "Sensitivity details"
_MOST_BARS = 20
_NO_PLAN = {"infeasible": "No plan exists.", "unknown": "Not worked out in time."}


def sensitivity_sheet(study: SensitivityStudy, record: Record) -> Sheet:
    """The Sensitivity sheet: sweeps, weight ranges, and how often each project is chosen."""
    count = len(study.base.problem.criteria)
    sheet = Sheet("Sensitivity", [30, *[13.5] * (count + 6)], upright=count <= 6)
    warnings = study.base.reasons[:1]
    if not study.proven:
        warnings.append("Some answers are not proven. Raise the Time limit for more.")
    warnings += record.banner(record.under(DETAILS))
    row = sheet.headline("How firm is the plan?", _lead(study), warnings)
    for sweep, points in study.sweeps:
        row = _sweep(sheet, row, study, sweep, points)
    row = _frequencies(sheet, _ranges(sheet, row, study), study)
    sheet.paragraphs(row, [f"Made {record.made}. {REPLACED}"], "aside")
    sheet.exhibits += [Exhibit(Topic.RISKS, chart) for chart in sheet.charts]
    return sheet


def _lead(study: SensitivityStudy) -> str:
    plan = study.base.plan
    if plan is None:
        return "There is no plan as things are. The sweeps show where there is one."
    text = f"The plan has {counted(len(plan.periods_of), 'project')}."
    if study.draws:
        firm = sum(study.frequencies[j] >= 0.9 for j in plan.periods_of)
        text += f" When the weights are in doubt, {firm} of them are chosen nine times in ten."
    close = min(
        (r for r in study.reversals if not r.chosen and r.plan), key=lambda r: r.order, default=None
    )
    return (
        f"{text} The closest call left out is {plan.problem.projects[close.project].label}."
        if close
        else text
    )


def project_changes(problem: Problem, before: Sequence[int], after: Sequence[int]) -> str:
    """Which projects come and go between two plans, such as "In: A. Out: B and C."."""
    into, out = (
        tuple(j for j in one if j not in other) for one, other in ((after, before), (before, after))
    )
    parts = (
        f"{word}: {listing(problem.labels(projects))}."
        for word, projects in (("In", into), ("Out", out))
        if projects
    )
    return " ".join(parts) or "The same projects."


def _sweep(
    sheet: Sheet, row: int, study: SensitivityStudy, sweep: Sweep, points: list[SweepPoint]
) -> int:
    problem, policy = study.base.problem, study.questions.method == "sdp"
    what, factor = "Expected points" if policy else figures.POINTS, study.base.utility.points
    if problem.options.min_cost and not policy:
        what, factor = figures.in_money(problem, "Spend"), 1.0
    heights = [None if point.objective is None else point.objective * factor for point in points]
    shown = sorted(problem.criteria, key=lambda c: (c.name != sweep.criterion, -c.weight))
    digits = number_format(heights) if factor == 1 else figures.points_format(heights)
    columns = [
        *(Column(sweep.title), Column(what, digits), Column("Status")),
        *(
            Column(figures.short_label(c), result_format(p.totals.get(c.name) for p in points))
            for c in shown
        ),
        Column(
            f"{'To start now' if policy else 'Projects'}, against the row above",
            span=4,
            style="row wrap",
        ),
    ]
    rows: list[Line] = []
    before: tuple[int, ...] | None = None
    for point, height in zip(points, heights, strict=True):
        label = (
            number(point.value, 6) if sweep.kind in ("target", "price") else percent(point.value, 4)
        )
        if point.objective is None:
            text = _NO_PLAN[point.status]
        else:
            first = listing(problem.labels(point.projects), most=12) or "Nothing"
            text, before = (
                f"{first}." if before is None else project_changes(problem, before, point.projects),
                point.projects,
            )
        rows.append(
            [
                label,
                height,
                STATUS_WORDS[point.status],
                *(point.totals.get(c.name) for c in shown),
                f"{text} {figures.misses(problem, point.shortfalls)}".strip(),
            ]
        )
    varied = sweep.title if sweep.kind == "amount" else sweep.title[0].lower() + sweep.title[1:]
    title = f"{what} against the {varied}"
    top = sheet.section(row, title)
    drawn = any(point.objective is not None for point in points)
    block = sheet.table(top + _CHART_ROWS + 1 if drawn else top, columns, rows)
    if drawn:
        axis = "Share of the budgets" if sweep.kind == "budget" else sweep.title
        axis += ", as a share of what is listed" if sweep.kind == "amount" else ""
        series = (Series(1, styles.BLUE, labels=digits if len(points) <= 12 else None),)
        sheet.charts.append(
            Chart(
                "column",
                title,
                "The best that can be reached at each value.",
                block,
                series,
                axis,
                what,
                "General",
                (top, 0, _CHART_ROWS, 7),
            )
        )
    return block.end + 1


def _ranges(sheet: Sheet, row: int, study: SensitivityStudy) -> int:
    if not study.ranges:
        return row
    columns = [
        Column("Criterion", style="row wrap"),
        *(Column(t, "0.0%") for t in ("Weight now", "From", "To")),
    ]
    rows: list[Line] = [
        [c.name, c.weight, *("not proven" if end is None else end for end in (each.low, each.high))]
        for c, each in zip(study.base.problem.criteria, study.ranges, strict=True)
    ]
    row = sheet.table(
        sheet.section(row, "The weights over which the plan stays the best"), columns, rows
    ).end
    return (
        sheet.paragraphs(
            row, ["One weight moves at a time, and the others keep their ratios."], "aside"
        )
        + 1
    )


def _frequencies(sheet: Sheet, row: int, study: SensitivityStudy) -> int:
    if not study.draws:
        return row
    problem, plan, shares = study.base.problem, study.base.plan, study.frequencies
    assert plan
    row = sheet.section(row, "How often each project is chosen when the weights are in doubt")
    text = (
        f"In {counted(study.draws, 'draw')}, each weight was multiplied by a random factor, with "
        f"a spread of {percent(study.questions.spread)}."
    )
    row = sheet.paragraphs(row, [text], "aside")
    rows = [
        (problem.projects[j].label, shares[j], "In" if plan.chosen(j) else "Out")
        for j in sorted(range(len(shares)), key=lambda j: -shares[j])
    ]
    block = sheet.table(
        row,
        [Column("Project", style="row wrap"), Column("Chosen in", "0%"), Column("In the plan")],
        rows,
    )
    height = max(min(len(rows), _MOST_BARS) + 4, 10)
    title = "Share of the draws"
    if len(rows) > _MOST_BARS:
        title += f", the first {_MOST_BARS}"
    series = (Series(1, styles.BLUE, labels="0%"),)
    sheet.charts.append(
        Chart(
            "bar",
            title,
            "In how many draws each project is chosen.",
            block.first(_MOST_BARS),
            series,
            "Project",
            "Chosen in",
            "0%",
            (row, 4, height, min(len(sheet.widths) - 4, 7)),
        )
    )
    return max(block.end, row + height) + 1
