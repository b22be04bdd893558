"""The purchasing situation: equations 1 to 12 of Kellner and Utz, as data."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from xlportfolio.models.suppliers.risk import Floats, Risk

TOKEN = 1e-4
"""The least share of any chosen supplier. As printed, the model lets one with no order count as
a second source."""


@dataclass(frozen=True)
class Supplier:
    """One offer. `service` and the shares are fractions of 1; the shares apply if it is chosen."""

    name: str
    unit_cost: float
    sustainability: float
    fixed_cost: float = 0.0
    service: float | None = None
    min_share: float = 0.0
    max_share: float = 1.0


@dataclass(frozen=True)
class Quota:
    """How many of the chosen suppliers have a flag."""

    flag: str
    members: frozenset[int]
    least: int = 0
    most: int | None = None
    must: bool = False
    """It is one supplier that must be chosen, and `flag` is its name."""


@dataclass(frozen=True, eq=False)
class Purchase:
    """One demand to split among suppliers. `grid` is the number of intervals of each ε."""

    suppliers: tuple[Supplier, ...]
    risk: Risk
    demand: float
    budget: float = math.inf
    min_service: float = 0.0
    min_suppliers: int = 2
    max_suppliers: int | None = None
    quotas: tuple[Quota, ...] = ()
    grid: int = 100
    scored: bool = True
    """Otherwise sustainability is no objective, and each supplier's is 0."""
    risk_by: Literal["covariance", "lateness"] | None = "covariance"
    """`lateness` is the expected share of units that are late. With None, risk is no objective."""

    @cached_property
    def variable_costs(self) -> Floats:
        """Of the whole demand, from each supplier."""
        return np.array([s.unit_cost * self.demand for s in self.suppliers], float)

    @cached_property
    def fixed_costs(self) -> Floats:
        """By supplier: what is paid once if it has any share."""
        return np.array([s.fixed_cost for s in self.suppliers], float)

    @cached_property
    def scores(self) -> Floats:
        """Sustainability by supplier, of which more is better."""
        return np.array([s.sustainability for s in self.suppliers], float)

    @cached_property
    def services(self) -> Floats:
        """The service level by supplier, with 0 where it is unknown."""
        return np.array([s.service or 0.0 for s in self.suppliers], float)

    @property
    def knows_service(self) -> bool:
        """Whether every supplier that can have a share has a service level."""
        return all(s.service is not None for s in self.suppliers if s.max_share >= TOKEN)

    @cached_property
    def least_shares(self) -> Floats:
        """By supplier: the lower bound on its share if it is chosen, never below TOKEN."""
        return np.array([max(s.min_share, TOKEN) for s in self.suppliers], float)

    @cached_property
    def most_shares(self) -> Floats:
        """By supplier: the upper bound on its share of the demand."""
        return np.array([s.max_share for s in self.suppliers], float)

    @cached_property
    def counts(self) -> tuple[Quota, ...]:
        """The number of suppliers as one more quota, and then the others."""
        everyone = frozenset(range(len(self.suppliers)))
        return Quota("", everyone, self.min_suppliers, self.max_suppliers), *self.quotas

    def cost(self, shares: Floats) -> Floats:
        """Equation 1, for a portfolio or for one in each row."""
        return shares @ self.variable_costs + (shares > 0) @ self.fixed_costs

    def allows(self, shares: Floats) -> Floats:
        """Equations 4 to 12 in plain arithmetic, for a portfolio in each row."""
        noise, chosen = 1e-10, shares > 0
        sized = (shares >= self.least_shares - noise) & (shares <= self.most_shares + noise)
        fine = np.where(chosen, sized, shares == 0).all(axis=1)
        fine &= np.abs(shares.sum(axis=1) - 1) <= 10 * noise
        fine &= self.cost(shares) <= self.budget * (1 + noise)
        fine &= shares @ self.services >= self.min_service - noise
        for quota in self.counts:
            count = chosen[:, sorted(quota.members)].sum(axis=1)
            fine &= (count >= quota.least) & (quota.most is None or count <= quota.most)
        return np.asarray(fine)

    def among(self, kept: Sequence[int]) -> "Purchase":
        """With only these suppliers, in this order."""
        quotas = (
            replace(q, members=frozenset(k for k, i in enumerate(kept) if i in q.members))
            for q in self.quotas
        )
        return replace(
            self,
            suppliers=tuple(self.suppliers[i] for i in kept),
            risk=self.risk.among(kept),
            quotas=tuple(quotas),
        )
