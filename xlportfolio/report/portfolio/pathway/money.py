"""The cash flow, and who pays what."""

from itertools import accumulate

from xlportfolio.models.portfolio.over_time.accounts import carbon_value
from xlportfolio.models.portfolio.plan import Plan, by_period, clean_sum
from xlportfolio.models.portfolio.problem import COST, SAVING
from xlportfolio.report import styles
from xlportfolio.report.portfolio.pathway.board import WIDTH, Board
from xlportfolio.report.portfolio.selection import figures
from xlportfolio.report.sheet import Chart, Column, Series
from xlportfolio.wording import clipped, listing

_ROWS = 17


def add_cash_flow(board: Board, plan: Plan) -> None:
    """Undiscounted, to the end of the horizon. The value of carbon is kept apart from cash."""
    problem, length = plan.problem, len(plan.problem.horizon)
    later = [0.0] * len(problem.pathway.later)
    spend = [-plan.net_spend(t) for t in range(len(problem.periods))] + later
    savings, carbon = plan.results(SAVING), by_period(carbon_value(plan), length)
    cash = list(accumulate(map(sum, zip(spend, savings, strict=True)), initial=0.0))[1:]
    drawn = [("Spend, after funds" if problem.funds else "Spend", spend, Series(1, styles.ORANGE))]
    drawn.append(("Savings", savings, Series(2, styles.BLUE)))
    drawn.append(("Cash, added up", cash, Series(3, styles.NAVY, line=True, stroke="solid")))
    if any(carbon):
        both = [a + b for a, b in zip(cash, accumulate(carbon), strict=True)]
        drawn.append(("Value of carbon", carbon, Series(4, styles.PALE_BLUE)))
        drawn.append(("With the value of carbon", both, Series(5, styles.GREY, line=True)))
    area, title = board.area(_ROWS), "Cash flow"
    board.chart(
        title,
        [
            Column("Period", span=3),
            *(Column(name, figures.money_format(problem), 4) for name, *_ in drawn),
        ],
        zip(problem.horizon, *(amounts for _, amounts, _ in drawn), strict=True),
        lambda block: Chart(
            "column",
            title,
            "Spend and savings in each period, and their running total.",
            block,
            tuple(series for *_, series in drawn),
            "",
            figures.in_money(problem, "Money"),
            figures.short_numbers(amount for _, amounts, _ in drawn for amount in amounts),
            area,
            stacked=True,
        ),
    )
    board.say(f"Not discounted. {_break_even(plan, cash)}")


def _break_even(plan: Plan, cash: list[float]) -> str:
    horizon, short = plan.problem.horizon, [s for s, amount in enumerate(cash) if amount < 0]
    if not short:
        return "The plan is never out of pocket."
    if short[-1] + 1 < len(cash):
        return f"The savings have paid for the spend by the end of {horizon[short[-1] + 1]}."
    goes_on = any(gain.period >= len(horizon) for gain in plan.flow(SAVING))
    rest = ", and savings go on after that" if goes_on else ""
    return f"The savings have not paid for the spend by the end of {horizon[-1]}{rest}."


def add_payers(board: Board, plan: Plan) -> None:
    """Each period's spend by who pays it, beside what is used of the budget and of each fund."""
    problem, periods = plan.problem, range(len(plan.problem.periods))
    names = list(dict.fromkeys(fund.name for fund in problem.funds))
    paid = {name: [list[float]() for _ in periods] for name in names}
    served: dict[str, dict[int, None]] = {name: {} for name in names}
    for (f, j, t), amount in sorted(plan.payments.items(), key=lambda item: -item[1]):
        paid[problem.funds[f].name][t].append(amount)
        served[problem.funds[f].name][j] = None
    payers = [("Budget", [plan.net_spend(t) for t in periods])]
    payers += [(clipped(name, 30), list(map(clean_sum, paid[name]))) for name in names]
    money, (top, *_) = figures.money_format(problem), board.area(_ROWS)
    columns = [
        Column("Payer", span=4, style="row wrap"),
        Column("Has", money, 3),
        Column("Pays", money, 3),
        Column("Most of it for", span=6, style="row wrap"),
    ]
    rows = [("Budget", figures.finite(problem.total_budget), plan.net_cost, "")]
    for name, (_, amounts) in zip(names, payers[1:], strict=True):
        has = clean_sum([fund.amount for fund in problem.funds if fund.name == name])
        rows.append(
            (name, has, clean_sum(amounts), listing(problem.names(tuple(served[name])), most=3))
        )
    left = WIDTH - sum(column.span for column in columns)
    board.row = max(board.row, board.sheet.table(top, columns, rows, left).end + 1)
    if len(payers) > len(styles.GROUPS):
        rest = [amounts for _, amounts in payers[len(styles.GROUPS) - 1 :]]
        payers[-len(rest) :] = [("Other funds", list(map(sum, zip(*rest, strict=True))))]
    title = "Who pays what"
    board.chart(
        title,
        [Column("Period", span=3), *(Column(name, money, 3) for name, _ in payers)],
        zip(problem.horizon, *(amounts for _, amounts in payers), strict=False),
        lambda block: Chart(
            "column",
            title,
            "Each period's spend, split between the budget and the funds.",
            block,
            tuple(Series(i + 1, styles.GROUPS[i]) for i in range(len(payers))),
            "",
            figures.in_money(problem, "Spend"),
            figures.short_numbers(plan.use(COST, t) for t in periods),
            (top, 0, _ROWS, left - 1),
            stacked=True,
        ),
    )
