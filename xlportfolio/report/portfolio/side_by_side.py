"""One chart of several plans' results against the targets."""

from collections.abc import Mapping

from xlportfolio.models.portfolio.problem import Criterion, Problem
from xlportfolio.report import styles
from xlportfolio.report.sheet import Chart, Column, Series, Sheet
from xlportfolio.wording import clipped

SHADES = (styles.PALE_GREY, styles.BLUE, styles.GREEN, styles.AMBER, styles.PURPLE)
_MOST_CRITERIA = 8


def side_by_side(
    sheet: Sheet,
    row: int,
    area: tuple[int, int, int, int],
    problem: Problem,
    results: Mapping[str, Mapping[str, float]],
) -> Chart:
    """`results` are by plan and criterion. Without targets, the first plan is the yardstick."""
    criteria = sorted(problem.criteria, key=lambda c: -c.weight)
    aimed = [c for c in (*criteria, *problem.milestones[-_MOST_CRITERIA:]) if c.target]
    first, *_ = results

    def margin(c: Criterion, amount: float) -> float | None:
        base = c.target if aimed else results[first][c.name]
        return c.sign * (amount - base) / abs(base) if base else None

    shown = (aimed or criteria)[:_MOST_CRITERIA]
    rows = [
        (clipped(c.name, 24), *(margin(c, own[c.name]) for own in results.values())) for c in shown
    ]
    columns = [Column("Criterion"), *(Column(name, "0%") for name in results)]
    labels = "+0%;-0%;0%" if len(shown) * len(results) <= 30 else None
    return Chart(
        "column",
        "Results against targets" if aimed else f"Results against: {first}",
        "For each criterion, the plans side by side.",
        sheet.table(row, columns, rows),
        tuple(Series(i + 1, SHADES[i], labels=labels) for i in range(len(results))),
        "",
        "Better (+) or worse (−)",
        "+0%;-0%;0%",
        area,
    )
