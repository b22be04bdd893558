"""Two plans side by side, on a sheet of narrow columns."""

from collections.abc import Sequence

from xlportfolio.models.portfolio.approved.given import Breach
from xlportfolio.models.portfolio.plan import Plan, clean_sum
from xlportfolio.models.portfolio.utility import Utility
from xlportfolio.report.formats import result_format
from xlportfolio.report.portfolio.selection import figures
from xlportfolio.report.sheet import Block, Cell, CellValue, Column, Sheet
from xlportfolio.wording import sentence


def results_table(sheet: Sheet, row: int, plans: dict[str, Plan], utility: Utility) -> Block:
    """Spend, points and each result of two plans by their titles, and the difference."""
    one, other = plans.values()
    problem = other.problem
    points = [plan.utility(utility) * utility.points for plan in (one, other)]
    measured: list[tuple[str, Sequence[float], float | None]] = [
        (figures.in_money(problem, "Spend"), (one.cost, other.cost), None),
        (figures.POINTS, points, None),
        *(
            (figures.with_unit(c), (one.total(c), other.total(c)), c.target)
            for c in (*problem.criteria, *problem.milestones)
        ),
    ]
    rows: list[list[CellValue | Cell]] = []
    for name, (was, now), target in measured:
        digits = result_format([was, now])
        move = Cell(clean_sum([now, -was]), "row strong", f'+{digits};-{digits};"the same"')
        amounts = (Cell(amount, "row", digits) for amount in (was, now))
        rows.append([name, *amounts, move, Cell(target, "row muted", digits)])
    columns = [Column(title, "General", 4) for title in (*plans, "Difference", "Target")]
    return sheet.table(row, [Column("Result", span=14, style="row wrap"), *columns], rows)


def breaches_table(sheet: Sheet, row: int, broken: Sequence[Breach]) -> Block:
    """Each condition, what the plan has instead, and the cell."""
    columns = [
        Column("Condition", span=22, style="row wrap"),
        Column("The plan has", span=4),
        Column("Cell", span=4),
    ]
    rows = [(sentence(b.clause, keep_case=True), b.reached, b.where) for b in broken]
    return sheet.table(row, columns, rows)
