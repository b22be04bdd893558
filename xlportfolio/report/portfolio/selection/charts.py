"""The Dashboard's charts. Each writes its figures at `row`, below the area that it fills."""

from xlportfolio.models.portfolio.plan import Plan, clean_sum
from xlportfolio.report import styles
from xlportfolio.report.portfolio.selection import figures
from xlportfolio.report.sheet import CellValue, Chart, Column, Series, Sheet
from xlportfolio.wording import clipped

Area = tuple[int, int, int, int]

_MOST_BARS = 8
_MOST_COLUMNS = 6


def _column_label(name: str, columns: int) -> str:
    return clipped(name, max(16, 60 // columns))


def targets(sheet: Sheet, row: int, area: Area, plan: Plan) -> Chart:
    """Results as shares of their targets or, without targets, of what all projects offer."""
    rows: list[list[CellValue]] = []
    shares = []
    charted = [c for c in plan.problem.targets if figures.share_of_target(plan, c) is not None]
    of_one = len({c.whole for c in charted}) == 1
    most = 2 * _MOST_COLUMNS if of_one else _MOST_COLUMNS
    first = sorted(charted, key=lambda c: (not plan.shortfall(c), -c.weight))[:most]
    for c in sorted(first, key=charted.index):
        share = figures.share_of_target(plan, c) or 0.0
        shares.append(share)
        bars = [None, share] if plan.shortfall(c) else [share, None]
        remark = " (at most)" if figures.is_upper_limit(c) else ""
        name = plan.problem.horizon[c.part[1]] if c.part and of_one else c.name
        rows.append([_column_label(name, len(first)) + remark, *bars, 1])
    if not rows:
        return _offer(sheet, row, area, plan)
    columns = [
        Column("Criterion", span=3),
        *(Column(t, "0%", 2) for t in ("Met", "Missed", "Target")),
    ]
    bars_in_use = (
        Series(i, colour, labels="0%", inside=min(shares) >= max(1, *shares) / 5)
        for i, colour in ((1, styles.BLUE), (2, styles.ORANGE))
        if any(values[i] is not None for values in rows)
    )
    title = "Results against targets"
    if len(rows) < len(charted):
        title += f" ({len(rows)} of {len(charted)})"
    return Chart(
        "column",
        title,
        "Each criterion's result as a percentage of its target, with a line at 100%.",
        sheet.table(row, columns, rows, area[1]),
        (*bars_in_use, Series(3, styles.INK, line=True)),
        charted[0].whole if of_one and charted[-1].part else "Criterion",
        "% of target",
        "0%",
        area,
        overlap=True,
    )


def _offer(sheet: Sheet, row: int, area: Area, plan: Plan) -> Chart:
    """With no targets to compare with, the yardstick is all open projects together."""
    rows = []
    shown = sorted(plan.problem.criteria, key=lambda c: -c.weight)[:_MOST_COLUMNS]
    for c in shown:
        share = figures.share_of_offer(plan, c)
        rows.append((_column_label(c.name, len(shown)) + figures.offer_remark(c), share))
    return Chart(
        "column",
        figures.OFFER_TITLE,
        "Each criterion's result, as a percentage of that of all projects that can be chosen.",
        sheet.table(row, [Column("Criterion", span=6), Column("Share", "0%", 3)], rows, area[1]),
        (Series(1, styles.BLUE, labels="0%"),),
        "Criterion",
        "% of all projects",
        "0%",
        area,
    )


def spend(sheet: Sheet, row: int, area: Area, plan: Plan) -> Chart:
    """Each period's spend beside the money available in it."""
    problem = plan.problem
    money, budgets = figures.money_format(problem), [*map(figures.finite, figures.available(plan))]
    spends = [plan.net_spend(t) for t in range(len(budgets))]
    carried = problem.options.carry_over and len(budgets) > 1
    columns = [
        Column("Period", span=3),
        Column("Budget with carry-over" if carried else "Budget", money, 3),
        Column("Spend, after funds" if problem.funds else "Spend", money, 3),
    ]
    names = (
        _column_label(period.name, len(budgets)) + (" (no limit)" if budget is None else "")
        for period, budget in zip(problem.periods, budgets, strict=True)
    )
    rows = zip(names, budgets, spends, strict=True)
    digits = figures.short_numbers([*spends, *(budget or 0.0 for budget in budgets)])
    labels = digits if len(budgets) <= 4 else None
    return Chart(
        "column",
        "Spend against budget",
        "The budget and the planned spend in each period, side by side.",
        sheet.table(row, columns, rows, area[1]),
        (Series(1, styles.PALE_GREY, labels=labels), Series(2, styles.BLUE, labels=labels)),
        "Period",
        figures.in_money(problem, "Money"),
        digits,
        area,
    )


def mix(sheet: Sheet, row: int, area: Area, plan: Plan) -> Chart:
    """The chosen projects' cost by their first category, or by project if there is none."""
    category = next(iter(figures.categories(plan.problem)), None)
    rows = figures.spend_by(plan, category) or [("(none chosen)", 0.0)]
    if len(rows) > _MOST_BARS:
        rest = rows[_MOST_BARS - 1 :]
        rows[_MOST_BARS - 1 :] = [(f"{len(rest):,} others", clean_sum([cost for _, cost in rest]))]
    rows = [(clipped(group, 24), cost) for group, cost in rows]
    by, title = category or "Project", figures.in_money(plan.problem, "Cost")
    digits = figures.short_numbers([cost for _, cost in rows])
    columns = [Column(by, span=6), Column(title, figures.money_format(plan.problem), 3)]
    return Chart(
        "bar",
        f"Mix by {by}",
        f"The cost of the chosen projects by {by}, largest first.",
        sheet.table(row, columns, rows, area[1]),
        (Series(1, styles.BLUE, labels=digits),),
        by,
        title,
        digits,
        area,
    )
