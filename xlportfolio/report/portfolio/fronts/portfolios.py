"""The Portfolios sheet: each efficient portfolio on a row that can be filtered."""

from collections.abc import Sequence

from xlportfolio.models.portfolio.fronts.front import PortfolioFront
from xlportfolio.models.portfolio.fronts.robustness import Robustness
from xlportfolio.models.portfolio.plan import Plan
from xlportfolio.models.portfolio.problem import COST
from xlportfolio.report.portfolio.fronts import parts
from xlportfolio.report.portfolio.selection import figures
from xlportfolio.report.record import REPLACED
from xlportfolio.report.sheet import Cell, CellValue, Column, Sheet, fitted_widths
from xlportfolio.wording import clipped

_FREEZE = (4, 1)
_MOST_MARKS = 60_000
"""With more cells than this, the projects are only listed, and get no columns of their own."""


def portfolios_sheet(name: str, front: PortfolioFront, study: Robustness | None = None) -> Sheet:
    """The Portfolios or Robust portfolios sheet: each portfolio's objectives and projects.

    `name` says which. With a `study`, each row also has its robustness degree.
    """
    if front.failure:
        sheet = Sheet(name, [100], freeze=_FREEZE)
        sheet.heading("Efficient portfolios", "There are none to list.")
        return sheet
    problem, members = front.model.problem, front.members
    roles = parts.standing_out(front)
    facts: list[tuple[Column, Sequence[CellValue]]] = [
        (Column("Portfolio", "0"), list(range(1, len(members) + 1))),
        *(
            (column, [member.values[i] for member in members])
            for i, column in enumerate(parts.objective_columns(front))
        ),
    ]
    if all(objective.name != COST for objective in front.objectives):
        column = Column(figures.in_money(problem, COST), figures.money_format(problem))
        facts.append((column, [member.plan.cost for member in members]))
    if study:
        facts.append(
            (Column("Robustness degree", "0.00"), [study.degree(r) for r in study.green_from])
        )
        facts.append((Column("Fronts of round 1", "0.0%"), list(study.presence)))
    if not all(member.proven for member in members):
        facts.append((Column("Proven"), ["yes" if member.proven else "no" for member in members]))
    facts.append((Column("Stands out"), [roles.get(i) for i in range(len(members))]))
    facts.append((Column("Count", "#,##0"), [len(member.plan.periods_of) for member in members]))

    varying = [j for j, share in enumerate(front.shares) if 0 < share < 1]
    varying.sort(key=lambda j: -front.shares[j])
    if len(varying) * len(members) > _MOST_MARKS:
        varying = []
    columns = [
        *(column for column, _ in facts),
        *(Column(clipped(problem.projects[j].label, 40), "0") for j in varying),
    ]
    rows: list[list[CellValue | Cell]] = [
        [
            *(values[i] for _, values in facts),
            *(_mark(m.plan, j) for j in varying),
        ]
        for i, m in enumerate(members)
    ]
    widths = fitted_widths(columns, rows)
    for i, column in enumerate(columns[len(facts) :], len(facts)):
        widths[i] = min(widths[i], max(*map(len, column.title.split()), len(column.title) // 3) + 3)
    sheet = Sheet(name, [*widths, 60], freeze=_FREEZE)
    key = "Projects that only some have get a column each. " if varying else ""
    top = sheet.heading("Efficient portfolios", f"Filter to narrow the choice. {key}{REPLACED}")
    listed = ("; ".join(problem.labels(member.projects)) for member in members)
    sheet.filtered = sheet.table(
        top,
        [*columns, Column("Projects")],
        ([*row, names] for row, names in zip(rows, listed, strict=True)),
    )
    return sheet


def _mark(plan: Plan, project: int) -> Cell | None:
    """How often it starts, or the size at which it does."""
    if not plan.chosen(project):
        return None
    amount = figures.size_of(plan, project)
    return Cell(amount, "continues", None if amount.is_integer() else "0.00")
