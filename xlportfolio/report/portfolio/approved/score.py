"""The Score sheet: a given plan's dashboard, what it breaks, and the best plan beside it."""

from collections.abc import Sequence

from xlportfolio.models.portfolio.approved.given import Breach
from xlportfolio.models.portfolio.selection import Selection
from xlportfolio.report.portfolio.approved.beside import breaches_table, results_table
from xlportfolio.report.portfolio.selection import figures, words
from xlportfolio.report.portfolio.selection.dashboard import dashboard
from xlportfolio.report.record import Record
from xlportfolio.report.sheet import Cell, Column, Exhibit, Sheet, Topic
from xlportfolio.wording import counted, percent


def verdict(given: Selection, best: Selection, broken: Sequence[Breach]) -> str:
    """Whether the given plan holds, and how far it is from the best."""
    assert given.plan
    text = (
        f"It breaks {counted(len(broken), 'condition')}" if broken else "It keeps every condition"
    )
    text += " on the estimates" * bool(given.confidence)
    if best.plan is None:
        return f"{text}{', as every plan would' * (best.status == 'infeasible')}."
    own, other = (plan.objective(best.utility) for plan in (given.plan, best.plan))
    which = "the best plan" if best.status == "optimal" else "the best plan found"
    which += ", which takes no account of the Confidence" * bool(given.confidence)
    verb = "costs" if best.problem.options.min_cost else "scores"
    if abs(own - other) <= 1e-9 * abs(other):
        return f"{text}, and {verb} the same as {which}."
    by = f"{percent(abs((own - other) / other), 2)} " if other else ""
    return f"{text}, and {verb} {by}{'more' if own > other else 'less'} than {which}."


def score_sheet(
    given: Selection, best: Selection, broken: Sequence[Breach], origin: str, record: Record
) -> Sheet:
    """`origin` is the sheet that the plan was taken from."""
    plan = given.plan
    assert plan

    def second_page(sheet: Sheet, row: int) -> int:
        if broken:
            block = breaches_table(sheet, sheet.section(row, "What it breaks"), broken)
            sheet.exhibits.append(Exhibit(Topic.TARGETS, block, "What it breaks"))
            row = block.end + 1
        if best.plan:
            plans = {"Best plan": best.plan, "My plan": plan}
            row = sheet.section(row, f"Beside the best plan ({words.proof(best)})")
            block = results_table(sheet, row, plans, given.utility)
            sheet.exhibits.append(Exhibit(Topic.CHANGES, block, "Beside the best plan"))
            row = block.end + 1
        rows = []
        for j in dict.fromkeys([*plan.periods_of, *(best.plan.periods_of if best.plan else ())]):
            mine, other = figures.when(plan, j), figures.when(best.plan, j) if best.plan else None
            project = plan.problem.projects[j]
            cost = project.cost * figures.size_of(plan, j) or None
            rows.append(
                (project.label, cost, mine, Cell(other, "row" if other == mine else "row good"))
            )
        columns = [
            Column("Project", span=14, style="row wrap"),
            Column(figures.in_money(plan.problem, "Cost"), figures.money_format(plan.problem), 4),
            *(Column(title, span=6) for title in ("My plan", "Best plan")),
        ]
        return sheet.table(sheet.section(row, f"The projects, from {origin}"), columns, rows).end

    sheet = dashboard(given, record, "Score", second_page)
    sheet.headline(str(sheet.cells[0, 0].value), f"{sheet.lead} {verdict(given, best, broken)}")
    return sheet
