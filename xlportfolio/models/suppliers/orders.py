"""An order to place, line by line, with what it delivers; and shares rounded to whole units."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlportfolio.models.suppliers.problem import Purchase
from xlportfolio.models.suppliers.risk import Floats

_NOISE = 1e-6
"""In units."""


class LineItem(NamedTuple):
    """So many units from one supplier. `item` is "" in an order of one unnamed item."""

    supplier: int
    item: str
    quantity: float
    unit_cost: float


@dataclass(frozen=True, eq=False)
class Order:
    """Lines, and the figures that follow from them. A figure that is not known is None."""

    lines: list[LineItem]
    shares: Floats
    """By supplier, of all units."""
    cost: float
    sustainability: float | None
    risk: float | None
    service: float | None
    late_units: float | None

    @classmethod
    def of(cls, purchase: Purchase, lines: list[LineItem]) -> "Order":
        """In plain arithmetic, from the lines alone."""
        shares = np.zeros(len(purchase.suppliers))
        for line in lines:
            shares[line.supplier] += line.quantity / purchase.demand
        chosen = [s for s, share in zip(purchase.suppliers, shares, strict=True) if share]
        cost = sum(line.quantity * line.unit_cost for line in lines)
        known = all(s.service is not None for s in chosen)
        service = float(shares @ purchase.services) if known else None
        risk = None
        if purchase.risk_by == "lateness" and service is not None:
            risk = max(1 - service, 0.0)
        elif purchase.risk_by == "covariance" and all(s.max_share for s in chosen):
            risk = float(purchase.risk.of(shares))
        return cls(
            lines,
            shares,
            cost + sum(s.fixed_cost for s in chosen),
            float(shares @ purchase.scores) if purchase.scored else None,
            risk,
            service,
            None if service is None else max(1 - service, 0.0) * purchase.demand,
        )


def lines_of(purchase: Purchase, quantities: Floats) -> list[LineItem]:
    """Of one item at each supplier's one price, the largest first."""
    pairs = zip(quantities.tolist(), purchase.suppliers, strict=True)
    lines = [LineItem(i, "", amount, s.unit_cost) for i, (amount, s) in enumerate(pairs) if amount]
    return sorted(lines, key=lambda line: -line.quantity)


def in_whole_units(purchase: Purchase, shares: Floats) -> Floats:
    """The quantities of a portfolio in each row, from the same suppliers.

    They are rounded by largest remainder or, where that breaks a condition, toward the best service
    or the least cost. A row for which nothing of this works keeps its fractions.
    """
    demand, chosen = purchase.demand, shares > 0
    exact = shares * demand
    if not float(demand).is_integer():
        return exact
    least = np.maximum(np.ceil(purchase.least_shares * demand - _NOISE), 1) * chosen
    most = np.floor(purchase.most_shares * demand + _NOISE) * chosen
    floors = np.clip(np.floor(exact + _NOISE), least, np.maximum(least, most))
    quantities, left = exact.copy(), np.arange(len(exact))
    for merit in (exact - floors, purchase.services, -purchase.variable_costs):
        rounded, merits = floors[left], np.broadcast_to(merit, exact.shape)[left].copy()
        for _ in range(int(np.abs(demand - rounded.sum(axis=1)).max(initial=0))):
            step = np.sign(demand - rounded.sum(axis=1, keepdims=True))
            can = np.where(step > 0, rounded < most[left], rounded > least[left])
            at = np.arange(len(left)), np.where(can, step * merits, -np.inf).argmax(axis=1)
            rounded[at] += step[:, 0] * can[at]
            merits[at] -= step[:, 0] * (merit.ndim == 2)
        fine = purchase.allows(rounded / demand).astype(bool)
        quantities[left[fine]], left = rounded[fine], left[~fine]
    return quantities
