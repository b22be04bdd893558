"""Efficient portfolios of suppliers, by whichever method they were found."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlportfolio.models.suppliers.awards import Awards, awards_among
from xlportfolio.models.suppliers.infeasibility import Infeasibility
from xlportfolio.models.suppliers.orders import LineItem, in_whole_units, lines_of
from xlportfolio.models.suppliers.problem import Purchase
from xlportfolio.models.suppliers.risk import Floats


@dataclass(frozen=True, eq=False)
class Surface:
    """The portfolios that are non-dominated in cost, sustainability and risk."""

    purchase: Purchase
    status: str
    """`optimal`, `feasible`, `infeasible` or `unknown`."""
    shares: Floats
    """A row for each portfolio, the cheapest first."""
    proven: float = 0.0
    """The share of the grid's points at which the best portfolio is proven."""
    out_of_time: bool = False
    conflict: Infeasibility | None = None

    @cached_property
    def cost(self) -> Floats:
        """For each portfolio, of the whole demand, with fixed costs."""
        return self.purchase.cost(self.shares)

    @cached_property
    def sustainability(self) -> Floats:
        """For each portfolio, its suppliers' scores weighted by their shares."""
        return self.shares @ self.purchase.scores

    @cached_property
    def risk(self) -> Floats:
        """For each portfolio, as `Risk.of` gives it: a deviation, and not a variance."""
        return self.purchase.risk.of(self.shares)

    @cached_property
    def service(self) -> Floats | None:
        """For each portfolio, the mean by shares. None if a usable supplier's is unknown."""
        return self.shares @ self.purchase.services if self.purchase.knows_service else None

    @cached_property
    def awards(self) -> Awards:
        """There must be a portfolio."""
        return awards_among(np.column_stack([-self.sustainability, self.risk]))

    @cached_property
    def quantities(self) -> Floats:
        """A row for each portfolio, in whole units wherever that keeps every condition."""
        return in_whole_units(self.purchase, self.shares)

    def lines(self, position: int) -> list[LineItem]:
        """The order to place for one portfolio."""
        return lines_of(self.purchase, self.quantities[position])
