"""The Dashboard's charts. Each writes its figures at `row`, below the area that it fills."""

import math

from xlportfolio.models.portfolio.plan import Plan, clean_sum
from xlportfolio.report import styles
from xlportfolio.report.portfolio.selection import figures
from xlportfolio.report.sheet import CellValue, Chart, Column, Series, Sheet
from xlportfolio.wording import clipped

Area = tuple[int, int, int, int]

_SHADES = (styles.BLUE, styles.GREEN, styles.AMBER, styles.PURPLE)
_MOST_RESOURCES = len(_SHADES)
_MOST_BARS = 8
_MOST_COLUMNS = 6
_MOST_TARGETS = 12


def _column_label(name: str, columns: int) -> str:
    return clipped(name, max(16, 60 // columns))


def targets(sheet: Sheet, row: int, area: Area, plan: Plan) -> Chart:
    """Each result's margin on its target, so that up is good for a ceiling too.

    Without targets, the results are set against what all projects offer.
    """
    margins = {c.name: figures.margin(plan, c) for c in plan.problem.targets}
    charted = [c for c in plan.problem.targets if margins[c.name] is not None]
    if not charted:
        return _offer(sheet, row, area, plan)
    of_one = len({c.whole for c in charted}) == 1
    first = sorted(charted, key=lambda c: (not plan.shortfall(c), -c.weight))[:_MOST_TARGETS]
    rows: list[list[CellValue]] = []
    for c in sorted(first, key=charted.index):
        name = plan.problem.horizon[c.part[1]] if c.part and of_one else c.name
        bars = [None, margins[c.name]] if plan.shortfall(c) else [margins[c.name], None]
        rows.append([clipped(name, 22), *bars])
    columns = [Column("Criterion", span=3), *(Column(t, "0%", 2) for t in ("Met", "Missed"))]
    close = any(0 < abs(margins[c.name] or 0) < 0.01 for c in first)
    digits = "+0.0%;-0.0%;0%" if close else "+0%;-0%;0%"
    series = tuple(
        Series(i, colour, labels=digits)
        for i, colour in ((1, styles.BLUE), (2, styles.ORANGE))
        if any(values[i] is not None for values in rows)
    )
    cut = f" ({len(rows)} of {len(charted)})" if len(rows) < len(charted) else ""
    return Chart(
        "bar",
        f"Results against targets{cut}",
        "How much better or worse than its target each result is.",
        sheet.table(row, columns, rows, area[1]),
        series,
        clipped(charted[0].whole, 30) if of_one and charted[-1].part else "",
        "Better (+) or worse (−) than the target",
        digits,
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
        sheet.table(
            row, [Column("Criterion", span=area[3] - 4), Column("Share", "0%", 3)], rows, area[1]
        ),
        (Series(1, styles.BLUE, labels="0%"),),
        "",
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
        Column("Period", span=min(area[3] - 6, 3)),
        Column("Budget with carry-over" if carried else "Budget", money, 3),
        Column("Spend, after funds" if problem.funds else "Spend", money, 3),
    ]
    names = (
        _column_label(period.name, len(budgets)) + (" (no limit)" if budget is None else "")
        for period, budget in zip(problem.periods, budgets, strict=True)
    )
    rows = zip(names, budgets, spends, strict=True)
    over = [t for t, had in enumerate(figures.available(plan)) if figures.is_over(plan, t, had)]
    digits = figures.short_numbers([*spends, *(budget or 0.0 for budget in budgets)])
    labels = digits if 2 * len(budgets) < area[3] else None
    return Chart(
        "column",
        "Spend against budget",
        "The budget and the planned spend in each period, side by side.",
        sheet.table(row, columns, rows, area[1]),
        (
            Series(1, styles.PALE_GREY, labels=labels),
            Series(2, styles.BLUE, labels=labels, alerts=tuple(over)),
        ),
        "Orange is over budget" if over else "",
        figures.in_money(problem, "Money"),
        digits,
        area,
    )


def resources(sheet: Sheet, row: int, area: Area, plan: Plan) -> Chart:
    """What each period uses of the tightest resources, as a share of what it has."""
    problem = plan.problem
    shares = {
        name: [
            plan.use(name, t) / has if 0 < (has := period.available[name]) < math.inf else None
            for t, period in enumerate(problem.periods)
        ]
        for name in problem.resources
    }
    shown = sorted(shares, key=lambda name: -max(s or 0.0 for s in shares[name]))[:_MOST_RESOURCES]
    names = (_column_label(period.name, len(problem.periods)) for period in problem.periods)
    columns = [Column("Period", span=2), *(Column(clipped(name, 20), "0%") for name in shown)]
    labels = "0%" if len(shown) * len(problem.periods) <= 6 else None
    title = f"Use of {clipped(shown[0], 20)}" if len(shown) == 1 else "Use of resources"
    return Chart(
        "column",
        title,
        "What each period uses, as a percentage of what is available.",
        sheet.table(
            row, columns, zip(names, *(shares[name] for name in shown), strict=True), area[1]
        ),
        tuple(Series(i + 1, _SHADES[i], labels=labels) for i in range(len(shown))),
        "",
        "% of what is available",
        "0%",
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
    columns = [Column(by, span=area[3] - 4), Column(title, figures.money_format(plan.problem), 3)]
    return Chart(
        "bar",
        f"Mix by {by}",
        f"The cost of the chosen projects by {by}, largest first.",
        sheet.table(row, columns, rows, area[1]),
        (Series(1, styles.BLUE, labels=digits),),
        "",
        title,
        digits,
        area,
    )
