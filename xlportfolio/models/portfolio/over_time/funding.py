"""What the funds pay, as variables of the MILP.

Projects that may use the same funds in a period are pooled, and share each payment in proportion to
their spend. That allows just what a variable for each project would, in a far smaller model.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from xlportfolio.models.portfolio.plan import Payment, Plan
from xlportfolio.models.portfolio.problem import COST
from xlportfolio.solver.model import Terms, Variable, weighted
from xlportfolio.solver.program import Floats

if TYPE_CHECKING:
    from xlportfolio.models.portfolio.decisions import Decisions


@dataclass(frozen=True)
class _Pool:
    period: int
    projects: list[int]
    paid: dict[int, Variable]
    """By fund, in `unit`s."""
    unit: float
    """Near the largest spend, so that these variables are of the size of the others."""


class Funding:
    """Adds the payments, each within its share. A fund's amount is a condition, `FundLimit`."""

    def __init__(self, d: "Decisions") -> None:
        self._d, self._pools, problem = d, list[_Pool](), d.problem
        for t in range(len(problem.periods) if problem.funds else 0):
            alike: dict[tuple[int, ...], list[int]] = {}
            for j in range(len(problem.projects)):
                funds = tuple(f for f, fund in enumerate(problem.funds) if fund.pays(j, t))
                alike.setdefault(funds, []).append(j)
            for funds, projects in alike.items():
                spend = [(a, x) for a, x in d.use_terms_of(COST, t, projects) if a > 0]
                if funds and spend:
                    self._add_pool(t, projects, funds, spend)

    def _add_pool(self, t: int, projects: list[int], funds: tuple[int, ...], spend: Terms) -> None:
        model, shares = self._d.model, [self._d.problem.funds[f].max_share for f in funds]
        unit = math.ldexp(1.0, math.frexp(max(amount for amount, _ in spend))[1])
        paid = [model.continuous(len(spend)) for _ in funds]
        limits = [(share, [y]) for share, y in zip(shares, paid, strict=True)]
        for share, some in limits + ([(1.0, paid)] if sum(shares) > 1 and paid[1:] else []):
            terms = [*((unit, y) for y in some), *((-share * a, x) for a, x in spend)]
            model.require("funds", [weighted(terms) <= 0])
        self._pools.append(_Pool(t, projects, dict(zip(funds, paid, strict=True)), unit))

    def terms(self, period: int | None = None, fund: int | None = None) -> Terms:
        """What is paid, in one period or by one fund if that is given."""
        return [
            (pool.unit, y)
            for pool in self._pools
            for f, y in pool.paid.items()
            if period in (None, pool.period) and fund in (None, f)
        ]

    def payments(self, x: Floats, plan: Plan) -> dict[Payment, float]:
        """By fund, project and period, for the plan whose starts and sizes x holds."""
        found: dict[Payment, float] = {}
        for pool in self._pools:
            spend = {j: a for j in pool.projects if (a := plan.eligible_spend(j, pool.period))}
            whole = math.fsum(spend.values())
            for f, y in pool.paid.items() if whole else ():
                share = pool.unit * x[self._d.model.column(y)] / whole
                share = min(round(float(share), 13), plan.problem.funds[f].max_share)
                found |= {(f, j, pool.period): share * a for j, a in spend.items() if share > 1e-10}
        return found
