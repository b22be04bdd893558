"""What is used of money and resources in each period, and what funds pay of it, in formulas."""

import math

from xlportfolio.models.portfolio.problem import COST, Fund
from xlportfolio.report import formula as f
from xlportfolio.report.formula import Formula
from xlportfolio.report.portfolio.adjust.workings import PlanWorkings


def used(work: PlanWorkings, resource: str) -> list[Formula]:
    """By period."""
    periods = range(len(work.problem.periods))
    return [f.total(f.sum_of(size * a) for size, a in work.uses(resource, t)) for t in periods]


def spend_after_funds(work: PlanWorkings) -> list[Formula]:
    """By period. Each fund first makes up what a budget lacks, and then pays as early as it can.

    That is always allowed. It is the best that can be done unless a project may use several funds.
    """
    problem, spend = work.problem, used(work, COST)
    if not problem.funds:
        return spend
    net = work.aside("Spend", dict(enumerate(spend, 1)))
    funds = sorted(problem.funds, key=lambda fund: (fund.period is None, len(fund.projects)))
    eligible = [_eligible(work, fund) for fund in funds]
    paid: list[list[list[Formula]]] = [[] for _ in funds]
    for shortfalls_only in (True, False)[problem.options.carry_over :]:
        for i, fund in enumerate(funds):
            rivals = [k for k, other in enumerate(funds) if other.projects & fund.projects]
            row: list[Formula] = []
            work.aside(f"{fund.name} pays", {})
            for t, period in enumerate(problem.periods):
                so_far = f.total([*(cell for earlier in paid[i] for cell in earlier), *row])
                limits = [
                    f.of(fund.amount) - so_far,
                    eligible[i][t] * fund.max_share - f.total(each[t] for each in paid[i]),
                ]
                if sum(funds[k].max_share for k in rivals) > 1:
                    limits.append(eligible[i][t] - f.total(e[t] for k in rivals for e in paid[k]))
                if shortfalls_only:
                    limits.append(net[t] - period.budget if period.budget < math.inf else f.of(0))
                amount = f.most(f.least(*limits), 0)
                row.append(f.put(work.sheet, work.end - 1, t + 1, amount, "row muted"))
            paid[i].append(row)
            net = work.aside("Left to pay", {t + 1: net[t] - cell for t, cell in enumerate(row)})
    return net


def _eligible(work: PlanWorkings, fund: Fund) -> list[Formula]:
    members = work.among(fund.projects, fund.name)
    amounts = {
        t + 1: f.total(
            f.sum_of(size * members * amount * amount.compared(">", 0))
            for size, amount in (work.uses(COST, t) if fund.period in (None, t) else ())
        )
        for t in range(len(work.problem.periods))
    }
    return work.aside(f"{fund.name} may pay towards", amounts)
