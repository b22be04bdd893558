"""A tender: items, and each supplier's prices for them. Its check needs no solver."""

import math
from bisect import bisect_right
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlportfolio.models.suppliers.linear import Requirement
from xlportfolio.models.suppliers.orders import LineItem
from xlportfolio.models.suppliers.problem import Purchase
from xlportfolio.models.suppliers.risk import Floats

_NOISE = 1e-6
"""In units."""


@dataclass(frozen=True)
class Item:
    """Exactly its demand is ordered. `max_share` is of that, for any one supplier."""

    name: str
    demand: int
    min_suppliers: int = 1
    max_share: float = 1.0

    @property
    def most_each(self) -> int:
        """The most units from one supplier."""
        return math.floor(self.max_share * self.demand + _NOISE)


@dataclass(frozen=True)
class Quote:
    """An all-units discount: every unit costs the price of the highest break that is reached."""

    supplier: int
    item: int
    breaks: tuple[int, ...]
    """Rising. Less than the first cannot be ordered."""
    prices: tuple[float, ...]
    capacity: float = math.inf

    def price(self, quantity: float) -> float:
        """Of one unit. Below the first break, it is that of the first."""
        return self.prices[max(bisect_right(self.breaks, quantity + _NOISE) - 1, 0)]


@dataclass(frozen=True, eq=False)
class Tender:
    """An order is a quantity for each quote."""

    purchase: Purchase
    """The suppliers and the conditions. Its demand is all units, and its unit costs go unused."""
    items: tuple[Item, ...]
    quotes: tuple[Quote, ...]
    gap: float = 0.0

    @classmethod
    def of_one_item(cls, purchase: Purchase, gap: float = 0.0) -> "Tender":
        """Each supplier quotes its unit cost. The demand must be a whole number."""
        quotes = (Quote(i, 0, (0,), (s.unit_cost,)) for i, s in enumerate(purchase.suppliers))
        return cls(purchase, (Item("", round(purchase.demand)),), tuple(quotes), gap)

    @cached_property
    def sellers(self) -> Floats:
        """A row for each quote, with 1 at its supplier."""
        return np.eye(len(self.purchase.suppliers))[[quote.supplier for quote in self.quotes]]

    @cached_property
    def unit_losses(self) -> Floats:
        """By supplier, how far it falls short of the best in sustainability and in service."""
        purchase = self.purchase
        merits = np.column_stack(
            [purchase.scores, purchase.services * (purchase.risk_by == "lateness")]
        )
        usable = self.most_units > 0
        losses: Floats = (merits[usable].max(axis=0, initial=0.0) - merits) * usable[:, None]
        return losses

    @cached_property
    def least_units(self) -> Floats:
        """By supplier, over all items, if it is chosen."""
        shares = np.array([supplier.min_share for supplier in self.purchase.suppliers])
        least: Floats = np.maximum(np.ceil(shares * self.purchase.demand - _NOISE), 1)
        return least

    @cached_property
    def most_units(self) -> Floats:
        """By supplier, over all items. It is 0 for one with no quote."""
        most: Floats = np.floor(self.purchase.most_shares * self.purchase.demand + _NOISE)
        return np.where(self.sellers.any(axis=0), most, 0.0)

    def shares(self, quantities: Floats) -> Floats:
        """Each supplier's share of all units, for an order or for one in each row."""
        return np.asarray(quantities @ self.sellers / self.purchase.demand)

    def lines(self, quantities: Floats) -> list[LineItem]:
        """By supplier, the largest first, and then in the order of the items."""
        shares, amounts = self.shares(quantities), quantities.tolist()
        ordered = sorted(
            ((self.quotes[k], amounts[k]) for k in np.flatnonzero(quantities)),
            key=lambda each: (-shares[each[0].supplier], each[0].supplier, each[0].item),
        )
        return [LineItem(q.supplier, self.items[q.item].name, n, q.price(n)) for q, n in ordered]

    def cost(self, quantities: Floats) -> float:
        """With the fixed cost of each supplier that has any order."""
        amounts = quantities.tolist()
        goods = (amounts[k] * self.quotes[k].price(amounts[k]) for k in np.flatnonzero(quantities))
        return math.fsum([*goods, *self.purchase.fixed_costs[quantities @ self.sellers > 0]])

    def allows(self, quantities: Floats) -> bool:
        """Every condition, in plain arithmetic."""
        purchase, by_item = self.purchase, [list[float]() for _ in self.items]
        for quote, amount in zip(self.quotes, quantities.tolist(), strict=True):
            if amount:
                if not (amount.is_integer() and quote.breaks[0] <= amount <= quote.capacity):
                    return False
                by_item[quote.item].append(amount)
        units = quantities @ self.sellers
        counts = ((q, int((units[sorted(q.members)] > 0).sum())) for q in purchase.counts)
        return (
            all(
                sum(amounts) == item.demand
                and len(amounts) >= item.min_suppliers
                and max(amounts) <= item.most_each
                for item, amounts in zip(self.items, by_item, strict=True)
            )
            and bool(((units >= self.least_units) & (units <= self.most_units))[units > 0].all())
            and all(q.least <= count and (q.most is None or count <= q.most) for q, count in counts)
            and self.cost(quantities) <= purchase.budget * (1 + 1e-12)
            and bool(units @ purchase.services / purchase.demand >= purchase.min_service - 1e-12)
        )

    def today(self, shares: Floats, of_quotes: Mapping[int, float]) -> Floats:
        """Today's quantities, from the shares of an item's quotes or else from its suppliers'.

        Those that quote an item split it in proportion. An item that none of them quotes gets 0.
        """
        item = np.array([quote.item for quote in self.quotes])
        own = np.array([of_quotes.get(k, 0.0) for k in range(len(item))])
        weights = np.where(np.bincount(item, own)[item] > 0, own, self.sellers @ shares)
        demands = np.array([each.demand for each in self.items])[item]
        parts: Floats = weights / np.maximum(np.bincount(item, weights), 1e-12)[item]
        return np.asarray(np.round(parts * demands, 6))

    def without(self, dropped: Collection[Requirement]) -> "Tender":
        """The tender with these of the user's conditions lifted."""

        def lifted(kind: str, position: int = 0) -> bool:
            return (kind, position) in dropped

        old = self.purchase
        suppliers = (
            replace(
                s,
                min_share=0.0 if lifted("min share") else s.min_share,
                max_share=1.0 if lifted("max share") else s.max_share,
            )
            for s in old.suppliers
        )
        everyone, *quotas = (
            replace(
                quota,
                least=0 if lifted("least", q) else quota.least,
                most=None if lifted("most", q) else quota.most,
            )
            for q, quota in enumerate(old.counts)
        )
        purchase = replace(
            old,
            suppliers=tuple(suppliers),
            budget=math.inf if lifted("budget") else old.budget,
            min_service=0.0 if lifted("service") else old.min_service,
            min_suppliers=everyone.least,
            max_suppliers=everyone.most,
            quotas=tuple(quotas),
        )
        items = (
            replace(
                item,
                min_suppliers=1 if lifted("item sources", i) else item.min_suppliers,
                max_share=1.0 if lifted("item share", i) else item.max_share,
            )
            for i, item in enumerate(self.items)
        )
        quotes = (
            replace(
                quote,
                breaks=(0, *quote.breaks[1:])
                if lifted("least order", quote.item)
                else quote.breaks,
                capacity=math.inf if lifted("capacity", quote.item) else quote.capacity,
            )
            for quote in self.quotes
        )
        return Tender(purchase, tuple(items), tuple(quotes))
