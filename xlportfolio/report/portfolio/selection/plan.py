"""The Plan sheet: every project, in or out, on a timeline."""

from xlportfolio.models.portfolio.plan import Plan, clean_sum
from xlportfolio.models.portfolio.problem import COST
from xlportfolio.models.portfolio.scales import is_affordable
from xlportfolio.models.portfolio.selection import Selection
from xlportfolio.report.formats import number_format, result_format
from xlportfolio.report.portfolio.selection import figures
from xlportfolio.report.record import REPLACED, Record
from xlportfolio.report.sheet import Cell, CellValue, Column, Sheet, fitted_widths
from xlportfolio.wording import percent

Line = list[CellValue | Cell]

_FREEZE = (4, 1)
"""The same with and without a plan, since a sheet that is refilled in Excel keeps its panes."""


def plan_sheet(selection: Selection, record: Record) -> Sheet:
    """The Plan sheet: each project's decision, spend by period and results, and the totals."""
    problem, plan = selection.problem, selection.plan
    if plan is None:
        sheet = Sheet("Plan", [100], freeze=_FREEZE)
        sheet.heading(
            "Plan", f"There is no plan. The {record.sheet_name('Dashboard')} sheet says why."
        )
        return sheet
    utility = selection.utility
    projects, money = problem.projects, figures.money_format(problem)
    categories = figures.categories(problem)[:3]
    columns = [
        *(Column("Project", style="row wrap"), Column("Decision"), Column("Start")),
        Column(figures.in_money(problem, "Cost"), money),
        *(Column(period.name, money) for period in problem.periods),
        Column(
            figures.POINTS, figures.points_format(w * utility.points for w in utility.of_project)
        ),
        *(
            Column(
                figures.with_unit(c),
                (result_format if c.over_time else number_format)(
                    [plan.total(c), *(p.values[c.name] for p in projects)]
                ),
            )
            for c in problem.criteria
        ),
        *map(Column, categories),
    ]
    order = [*plan.periods_of, *(j for j in range(len(projects)) if not plan.chosen(j))]
    own = _own_figures(selection, plan)
    rows = [_project(selection, plan, j, own.get(j), categories) for j in order]
    if any(project.min_size < 1 for project in projects):
        columns.append(Column("Size", "0.0%"))
        for j, line in zip(order, rows, strict=True):
            sizes = [plan.size(j, t) for t in plan.periods_of.get(j, ())]
            unlike = len(set(sizes)) > 1
            line.append(
                "; ".join(percent(s, 13) for s in sizes) if unlike else max(sizes, default=None)
            )
    if any(project.id for project in projects):
        # Last, so that a user's lookups find the other columns with or without IDs.
        columns.append(Column("ID"))
        for j, line in zip(order, rows, strict=True):
            line.append(Cell(projects[j].id, "row" if plan.chosen(j) else "row muted"))
    totals = [[*line, *[None] * (len(columns) - len(line))] for line in _totals(selection, plan)]

    sheet = Sheet("Plan", fitted_widths(columns, rows + totals), freeze=_FREEZE)
    top = sheet.heading(
        "Plan", f"Dark blue is a project's start, pale blue its later spend. {REPLACED}"
    )
    sheet.filtered = sheet.table(top, columns, rows)
    sheet.body(sheet.filtered.end + 1, columns, totals)
    return sheet


def _own_figures(selection: Selection, plan: Plan) -> dict[int, list[float]]:
    """For each chosen project: its utility, and what it adds to each criterion."""
    criteria = plan.problem.criteria
    terms = {j: [list[float]() for _ in range(len(criteria) + 1)] for j in (-1, *plan.periods_of)}
    for i, c in enumerate(criteria, 1):
        for gain, merit in zip(plan.gains(c), plan.merits(c, selection.utility), strict=True):
            terms[gain.project][0].append(merit.amount)
            starts = len(plan.periods_of.get(gain.project, ())) if c.average else 1
            terms[gain.project][i].append(gain.amount / (starts or 1))
    return {j: list(map(clean_sum, each)) for j, each in terms.items()}


def _project(
    selection: Selection, plan: Plan, j: int, own: list[float] | None, categories: list[str]
) -> Line:
    problem, utility = plan.problem, selection.utility
    project, starts = problem.projects[j], plan.periods_of.get(j, [])
    style = "row" if starts else "row muted"
    why = "started" if project.started else project.status
    if not (why or starts or is_affordable(problem, j)):
        why = "over budget"
    size = figures.size_of(plan, j)
    if size < len(starts):
        why = ", ".join(filter(None, (why, f"at {percent(size / len(starts), 3)}")))
    decision = ("In" if starts else "Out") + (f" ({why})" if why else "")
    timeline = []
    for t in range(len(problem.periods)):
        lags = [t - s for s in starts if 0 <= t - s < project.duration]
        spend = clean_sum(plan.spend_terms(j, t))
        timeline.append(
            Cell(spend, "starts" if t in starts else "continues") if lags else Cell(None, style)
        )
    # A project that is out shows what one start in the first period would give.
    alone = (figures.by_itself(problem, project, c) for c in problem.criteria)
    worth, *values = own or (utility.of_project[j], *alone)
    return [
        Cell(project.name, "row wrap" if starts else "row wrap muted"),
        Cell(decision, "row good" if starts else style),
        Cell(figures.start_names(plan, j), style),
        Cell(project.cost * (size or 1), style),
        *timeline,
        *(Cell(value, style) for value in (worth * utility.points, *values)),
        *(Cell(project.groups.get(category), style) for category in categories),
    ]


def _totals(selection: Selection, plan: Plan) -> list[Line]:
    problem, utility = plan.problem, selection.utility
    periods = range(len(problem.periods))
    lines: list[Line] = []
    if plan.synergies:

        def earned(name: str, when: range) -> float | None:
            return (
                clean_sum(
                    [s.value for s, t in plan.synergies if s.applies_to == name and t in when]
                )
                or None
            )

        lines.append(
            [
                *("Synergies", None, None, earned(COST, periods)),
                *(earned(COST, periods[t : t + 1]) for t in periods),
                utility.points
                * sum(utility.of_synergy(s) * utility.discount(t) for s, t in plan.synergies)
                or None,
                *(earned(c.name, periods) for c in problem.criteria),
            ]
        )
    whole: list[CellValue] = [
        *("Whole plan", None, None, plan.cost),
        *(plan.use(COST, t) for t in periods),
        plan.utility(utility) * utility.points,
        *map(plan.total, problem.criteria),
    ]
    lines.append([Cell(value, "row total") for value in whole])
    if problem.funds:
        paid = [plan.use(COST, t) - plan.net_spend(t) for t in periods]
        lines.append(["Paid by funds", None, None, clean_sum(paid), *paid])
    budgets = [problem.total_budget, *(period.budget for period in problem.periods)]
    targets = (c.target for c in problem.criteria)
    lines.append(["Budgets and targets", None, None, *map(figures.finite, budgets), None, *targets])
    return lines
