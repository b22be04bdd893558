"""The result of `suppliers`."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from xlportfolio.results.result import Result, frame

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class OrderLine:
    """So many units from one supplier, each at this price."""

    supplier: str
    item: str | None
    """None in an order of one unnamed item."""
    quantity: float
    unit_cost: float


@dataclass(frozen=True, kw_only=True)
class SupplierPortfolio:
    """One way to split the order among suppliers."""

    cost: float
    sustainability: float | None
    """From 0 to 1. Like `risk`, it is None if the workbook has no figures for it."""
    risk: float | None
    """The standard deviation of its service, or with semivariance, the downside deviation.

    With Risk set to shortfall, it is measured from a service of 100%, and not from the mean.
    With Quotes, it is the expected share of units that are late.
    """
    service: float | None
    shares: dict[str, float]
    """Of the chosen suppliers only, the largest first."""
    orders: list[OrderLine] = field(default_factory=list)
    """Where risk is a deviation, these are the shares rounded to whole units."""


@dataclass(frozen=True, kw_only=True)
class SupplierAward(SupplierPortfolio):
    """An award, or today's split. Its figures are those of its `orders`."""

    name: str
    """`cheapest`, `balanced`, `best` or `today`."""
    late_units: float | None
    portfolio: int | None = None
    """Its number among the portfolios, from 1."""
    gap: float | None = None
    """How much better it could be at its own aim, where that is known."""


@dataclass(frozen=True, kw_only=True)
class SupplierSummary:
    """One supplier's own figures, and its share of the order across all portfolios."""

    supplier: str
    service: float | None
    risk: float | None
    """Its own, as typed or from its history. None if it is left out."""
    included: float
    """The share of the portfolios that have it."""
    min_share: float
    mean_share: float
    max_share: float


@dataclass(frozen=True, kw_only=True)
class SupplierPortfolios(Result):
    """The efficient ways to split an order. Without any, the lists are empty: see `reasons`."""

    portfolios: list[SupplierPortfolio]
    """The cheapest first. Sheets and the page number them from 1."""
    suppliers: list[SupplierSummary]
    proven: float
    """The share of the grid's points at which the best portfolio is proven."""
    reasons: list[str]
    awards: list[SupplierAward] = field(default_factory=list)
    """Cheapest, balanced and best; or with cost as the only objective, the first alone."""
    today: SupplierAward | None = None

    def to_dict(self) -> dict[str, Any]:
        # The general way takes seconds over a fine grid.
        portfolios = [
            vars(p) | {"shares": dict(p.shares), "orders": [dict(vars(o)) for o in p.orders]}
            for p in self.portfolios
        ]
        return Result.to_dict(replace(self, portfolios=[])) | {"portfolios": portfolios}

    def to_frame(self) -> "pd.DataFrame":
        """The columns `cost`, `sustainability`, `risk`, `service`, and each supplier's share."""
        names = [each.supplier for each in self.suppliers]
        rows = [
            (p.cost, p.sustainability, p.risk, p.service, *(p.shares.get(n, 0.0) for n in names))
            for p in self.portfolios
        ]
        return frame(rows, ["cost", "sustainability", "risk", "service", *names])
