"""The Dashboard: a plan on one screen and one page, or why there is none."""

from collections.abc import Callable
from itertools import pairwise

from xlportfolio.models.portfolio.plan import Plan, clean_sum
from xlportfolio.models.portfolio.selection import Selection
from xlportfolio.report.formats import result_format
from xlportfolio.report.portfolio.selection import charts, figures, words
from xlportfolio.report.record import REPLACED, Record
from xlportfolio.report.sheet import Cell, CellValue, Column, Exhibit, Sheet, Tile, Topic
from xlportfolio.report.tiles import more_tiles, tile_row
from xlportfolio.wording import clipped, counted, listing, money, sentence

WIDTH = 30
TILES = 5
_CHART_ROWS = 12
_LIST_ROWS = range(6, 11)


def dashboard(
    selection: Selection,
    record: Record,
    name: str = "Dashboard",
    further: Callable[[Sheet, int], int] | None = None,
) -> Sheet:
    """The decision, key figures, charts and largest projects, or why there is no plan.

    `further` writes a second page from a row on, and returns the first free row.
    """
    sheet = Sheet(name, [5.2] * WIDTH)
    plan = selection.plan
    if plan is None:
        return no_plan(sheet, selection, record)
    problem, own = plan.problem, further is not None
    lists = "below" if own else f"on the {record.sheet_name('Plan')} sheet"
    details = record.under(f"{name} details" if own else "Details")
    sheet.headline("My plan, scored" if own else "Portfolio plan", words.decision(selection, plan))
    row = tile_row(sheet, _tiles(selection, plan), record.banner(details))
    top = more_tiles(sheet, row, _result_tiles(plan), TILES)
    sheet.heights |= dict.fromkeys(range(top, top + _CHART_ROWS), 18.0)
    row = sheet.gap(top + _CHART_ROWS)
    length = len(problem.criteria) + len(problem.milestones)
    length = min(max(length, _LIST_ROWS[0]), _LIST_ROWS[-1])
    row = max(
        _criteria(sheet, row, plan, length, details), _largest(sheet, row, plan, length, lists)
    )
    aim = selection.adopted.origin if selection.adopted else words.aim(plan)
    made = f"{'' if own else f'{aim}. '}Made {record.made}.{record.notes_counted(details)}"
    row = sheet.paragraphs(row, [made], "aside")
    if further:
        sheet.breaks.append(row)
        row = further(sheet, row)
    sheet.page = row

    row = sheet.paragraphs(sheet.section(row + 1, "Figures behind the charts"), [REPLACED], "aside")
    makers = [
        charts.targets,
        charts.spend,
        *[charts.resources] * bool(problem.resources),
        charts.mix,
    ]
    edges = (0, 9, 17, 23, WIDTH) if problem.resources else (0, 10, 20, WIDTH)
    for make, (left, right) in zip(makers, pairwise(edges), strict=True):
        sheet.charts.append(make(sheet, row, (top, left, _CHART_ROWS, right - left), plan))
    sheet.exhibits.append(Exhibit(Topic.TARGETS, sheet.charts[0]))
    if len(problem.periods) > 1 and not problem.over_time:
        sheet.exhibits.append(Exhibit(Topic.SPEND, sheet.charts[1]))
    return sheet


def _result_tiles(plan: Plan) -> list[Tile]:
    tiles = []
    for c in words.headline_criteria(plan.problem)[:TILES]:
        look, missed = result_format([plan.total(c)]), bool(plan.shortfall(c))
        note = ""
        if c.target is not None:
            side = "at least" if c.maximise else "at most"
            note = f"{'missed' if missed else 'met'}: {side} {money(c.target)}"
        shown = plan.total(c) if figures.has_result(plan, c) else "None"
        value = Cell(shown, "tile alert" if missed else "tile value", look)
        tiles.append((figures.short_label(c, 38), value, note))
    return tiles


def _tiles(selection: Selection, plan: Plan) -> list[Tile]:
    problem = plan.problem
    cash, budget = figures.money_format(problem), figures.finite(problem.total_budget)
    missed = list(plan.shortfalls())
    used = f"{plan.cost / budget:.1%} of the budget" if budget else ""
    if plan.payments and plan.cost:
        used = f"{1 - plan.net_cost / plan.cost:.0%} of it paid by funds"
    repeats = f", in {len(plan.starts):,} starts" if len(plan.starts) > len(plan.periods_of) else ""
    return [
        (
            "Projects chosen",
            Cell(len(plan.periods_of), "tile value", "#,##0"),
            f"of {len(problem.projects):,} listed{repeats}",
        ),
        (
            figures.in_money(problem, "Spend"),
            Cell(plan.cost, "tile value", cash),
            used,
        ),
        (
            figures.in_money(problem, "Budget left"),
            Cell(
                "No limit" if budget is None else clean_sum([budget, -plan.net_cost]),
                "tile alert" if budget and plan.net_cost > budget * (1 + 1e-8) else "tile value",
                cash,
            ),
            f"over {counted(len(problem.periods), 'period')}",
        ),
        (
            "Targets met",
            Cell(
                f"{len(problem.targets) - len(missed)} of {len(problem.targets)}"
                if problem.targets
                else "None set",
                "tile alert" if missed else "tile value",
            ),
            f"missed: {clipped(listing(missed, most=2), 34)}" if missed else "",
        ),
        words.status(selection),
    ]


def _criteria(sheet: Sheet, row: int, plan: Plan, length: int, where: str) -> int:
    columns = [
        *(Column("Criterion", span=6), Column("Weight", "0%", 2), Column("Result", "General", 3)),
        *(Column("Target", "General", 3), Column("Verdict", span=2)),
    ]
    criteria = (*plan.problem.criteria, *plan.problem.milestones)
    if len(criteria) > length:
        criteria = tuple(
            sorted(
                criteria,
                key=lambda c: (not plan.shortfall(c), bool(c.part), c.target is None, -c.weight),
            )
        )
    rows: list[list[CellValue | Cell]] = []
    for c in criteria[: length if len(criteria) <= length else length - 1]:
        digits = result_format([plan.total(c), c.target])
        side = "≥" if c.maximise else "≤"
        target = Cell(c.target, "row", f'"{side} "{digits};"{side} -"{digits}')
        rows.append(
            [
                figures.short_label(c),
                None if c.part else c.weight,
                Cell(plan.total(c), "row strong", digits),
                target,
                figures.verdict(plan, c),
            ]
        )
    end = sheet.table(row, columns, rows).end
    return _more(sheet, end, 0, len(criteria) - len(rows), where)


def _largest(sheet: Sheet, row: int, plan: Plan, length: int, where: str) -> int:
    problem = plan.problem
    costs = {j: problem.projects[j].cost * figures.size_of(plan, j) for j in plan.periods_of}
    shown = sorted(costs, key=lambda j: -costs[j])[: length if len(costs) <= length else length - 1]
    columns = [
        Column("Chosen projects, largest first", span=7),
        Column("Start", span=3),
        Column(figures.in_money(problem, "Cost"), figures.money_format(problem), 3),
    ]
    rows = [
        (
            clipped(problem.projects[j].label, 42),
            clipped(figures.start_names(plan, j), 17),
            costs[j],
        )
        for j in shown
    ]
    end = sheet.table(row, columns, rows, left=17).end
    return _more(sheet, end, 17, len(costs) - len(shown), where)


def _more(sheet: Sheet, row: int, column: int, count: int, where: str) -> int:
    if count:
        sheet.put(row, column, Cell(f"and {count:,} more, {where}", "subtitle", indent=1))
    return row + 1 if count else row


def no_plan(sheet: Sheet, selection: Selection, record: Record) -> Sheet:
    """Fill the Dashboard, Pareto or Robustness sheet with why there is no plan.

    That is the conflicting conditions (an IIS) and their repairs, or that time ran out.
    """
    why = selection.explanation
    title = "No plan meets every condition" if why else "No plan was found in time"
    title = "No plan is safe enough" if selection.refusal else title
    row = sheet.heading(title, f"Made {record.made}. {REPLACED}")
    sheet.lead = " ".join(selection.reasons)
    sheet.warn(record.warnings)
    if why is None:
        sheet.paragraphs(row, selection.reasons, "warning")
        return sheet
    columns = [Column(why.lead, span=25, style="row wrap"), Column("Cell", span=5)]
    row = sheet.table(
        row, columns, [(sentence(text, keep_case=True), where) for text, where in why.conflict]
    ).end
    if why.irreducible and len(why.conflict) > 1:
        fewest = " No shorter list conflicts." if why.smallest else ""
        row = sheet.paragraphs(
            row,
            [
                "Without any one of them, the rest of this list could be met, though another "
                f"conflict may then show.{fewest}"
            ],
            "aside",
        )
    if why.causes:
        row = sheet.paragraphs(sheet.section(row + 1, "Why"), why.causes)
    if why.repairs:
        row = sheet.section(
            row + 1, "Ways to get a plan" if len(why.repairs) > 1 else "How to get a plan"
        )
        columns = [
            Column("Way", span=2),
            Column("Change", span=23, style="row wrap"),
            Column("Cell", span=5),
        ]
        rows = [
            ("and" if step else str(way), sentence(change.text), change.where)
            for way, repair in enumerate(why.repairs, 1)
            for step, change in enumerate(repair)
        ]
        sheet.table(row, columns, rows)
    return sheet
