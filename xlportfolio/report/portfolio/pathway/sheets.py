"""The Pathway results sheet: what the plan delivers and when, and what it gains on a cost curve."""

import math

from xlportfolio.models.portfolio.over_time.accounts import present_values
from xlportfolio.models.portfolio.over_time.cost_curve import cost_curve, down_the_curve
from xlportfolio.models.portfolio.plan import Plan, clean_sum
from xlportfolio.models.portfolio.problem import NPV, SAVING, Criterion
from xlportfolio.models.portfolio.ranking import checked_baseline
from xlportfolio.models.portfolio.selection import Selection
from xlportfolio.report.formats import number_format, rough
from xlportfolio.report.portfolio.pathway.board import Board
from xlportfolio.report.portfolio.pathway.curve import add_curve
from xlportfolio.report.portfolio.pathway.economics import economics_sheet
from xlportfolio.report.portfolio.pathway.money import add_cash_flow, add_payers
from xlportfolio.report.portfolio.pathway.roadmap import add_roadmap
from xlportfolio.report.portfolio.pathway.wedges import CURVE, add_pathway, usual_path
from xlportfolio.report.portfolio.selection import figures, words
from xlportfolio.report.record import REPLACED, Record
from xlportfolio.report.sheet import Cell, CellValue, Column, Exhibit, Sheet, Tile, Topic
from xlportfolio.report.tiles import tile_row
from xlportfolio.wording import clipped, listing, percent, titled

_MOST_CRITERIA = 4


def pathway_sheets(selection: Selection, plan: Plan, record: Record) -> list[Sheet]:
    """Pathway results and Economics. A plan that only has funds gets a sheet of who pays what."""
    problem = plan.problem
    if not problem.over_time:
        board = Board("Who pays")
        board.row = board.sheet.heading("Who pays what", f"Made {record.made}. {REPLACED}")
        add_payers(board, plan)
        return [board.finish()]
    rated = [c for c in problem.criteria if c.each_period]
    rated.sort(key=lambda c: c.name != problem.pathway.carbon)
    curve = cost_curve(problem)
    rival = down_the_curve(problem, curve) if curve else None

    board = Board("Pathway results")
    board.sheet.headline("Pathway", words.decision(selection, plan))
    banner = record.banner(f"under {record.sheet_name('Details')}")
    board.row = tile_row(board.sheet, _tiles(selection, plan, rated), banner)
    for i, criterion in enumerate(rated):
        board.new_page()
        add_pathway(board, plan, criterion, rival, 23)
        if rival and not i:
            _compare(board, plan, rival)
    if curve:
        board.new_page()
        add_curve(board, plan, curve)
    board.new_page()
    add_cash_flow(board, plan)
    if problem.funds:
        add_payers(board, plan)
    add_roadmap(board, plan)
    return [board.finish(), economics_sheet(plan, curve, rival)]


def _key_period(plan: Plan, criterion: Criterion) -> int:
    """Of its last milestone, or else the last of all."""
    own = (m.period for m in plan.problem.pathway.milestones if m.criterion == criterion.name)
    return max(own, default=len(plan.problem.horizon) - 1)


def _npv(plan: Plan) -> float | None:
    """None unless there are savings, and every chosen project has a Lifetime."""
    problem = plan.problem
    for c in (c for c in problem.criteria if c.worked_out == NPV):
        return plan.total(c)
    endless = any(math.isinf(problem.projects[j].lifetime) for j in plan.periods_of)
    own = any(c.name.casefold() == NPV.casefold() for c in problem.criteria)
    if endless or own or not any(SAVING in project.rates for project in problem.projects):
        return None
    return clean_sum([gain.amount for gain in present_values(plan)])


def _tiles(selection: Selection, plan: Plan, rated: list[Criterion]) -> list[Tile]:
    problem, money, tiles = plan.problem, figures.money_format(plan.problem), list[Tile]()
    for c in rated[:1]:
        period = _key_period(plan, c)
        result, usual = plan.results(c.name)[period], usual_path(problem, c.name)
        cut = (
            f"{c.sign * result / usual[period]:.0%} below business as usual"
            if usual and usual[period]
            else ""
        )
        label = titled(f"{clipped(c.name, 20)} in {problem.horizon[period]}", c.unit)
        tiles.append((label, Cell(result, "tile value", number_format([rough(result)])), cut))
    paid = (
        f"{1 - plan.net_cost / plan.cost:.0%} of it paid by funds"
        if plan.payments and plan.cost
        else ""
    )
    tiles.append((figures.in_money(problem, "Spend"), Cell(plan.cost, "tile value", money), paid))
    if (npv := _npv(plan)) is not None:
        rate = f"at {percent(problem.options.discount_rate)}"
        rate += ", with the carbon price" if any(problem.pathway.prices.values()) else ""
        tiles.append((figures.in_money(problem, "NPV"), Cell(npv, "tile value", money), rate))
    if problem.targets:
        missed = plan.shortfalls()
        met = f"{len(problem.targets) - len(missed)} of {len(problem.targets)}"
        note = f"missed: {clipped(listing(missed, most=2), 34)}" if missed else ""
        tiles.append(("Targets met", Cell(met, "tile alert" if missed else "tile value"), note))
    return [*tiles, words.status(selection)]


def _compare(board: Board, plan: Plan, rival: Plan) -> None:
    """Beside the plan: taking the projects cheapest first, each as soon as there is money."""
    problem = plan.problem
    measured: list[tuple[str, float, float]] = []
    if problem.targets:
        met = (len(problem.targets) - len(each.shortfalls()) for each in (plan, rival))
        measured.append((f"Targets met, of {len(problem.targets)}", next(met), next(met)))
    criteria = sorted(problem.criteria, key=lambda c: -c.weight)[:_MOST_CRITERIA]
    measured += [(figures.with_unit(c), plan.total(c), rival.total(c)) for c in criteria]
    spend = figures.in_money(problem, "Spend from the budget" if problem.funds else "Spend")
    measured.append((spend, plan.net_cost, rival.net_cost))
    rows: list[list[CellValue | Cell]] = []
    for name, own, other in measured:
        digits = number_format([rough(own), rough(other)])
        lead = Cell(clean_sum([own, -other]), "row strong", f'+{digits};-{digits};"the same"')
        rows.append([name, Cell(own, "row", digits), Cell(other, "row", digits), lead])
    columns = [Column("Against funding down the cost curve", span=15, style="row wrap")]
    columns += [Column(title, "General", 5) for title in ("The plan", CURVE, "Difference")]
    block = board.sheet.table(board.row, columns, rows)
    board.sheet.exhibits.append(Exhibit(Topic.COST_CURVE, block, "What the plan gains"))
    board.row = block.end
    until = "the targets are met" if problem.options.min_cost else "the money ends"
    text = (
        "Down the cost curve takes the cheapest carbon first, each project as early as money and "
        f"rules allow, until {until}."
    )
    missed = {c.cells["Target"] for c in problem.targets}
    others = [what for what, where in checked_baseline(rival).breaks if where not in missed]
    broken = f"It does not keep to this: {listing(others, most=3)}." if others else ""
    shortfalls = {name: rough(by) for name, by in rival.shortfalls().items()}
    board.say(" ".join(filter(None, (text, figures.misses(problem, shortfalls), broken))))
