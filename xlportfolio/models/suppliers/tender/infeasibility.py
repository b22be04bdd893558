"""Why a tender has no order: conditions that cannot hold together, and how far each must give."""

import math
from collections.abc import Iterator

from xlportfolio.clock import Clock, OutOfTimeError
from xlportfolio.models.suppliers.infeasibility import Infeasibility
from xlportfolio.models.suppliers.linear import Requirement
from xlportfolio.models.suppliers.problem import Purchase
from xlportfolio.models.suppliers.tender.formulation import TenderModel
from xlportfolio.models.suppliers.tender.problem import Tender
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.milp.iis import IISFinder


def explain(tender: Tender, engine: Engine, clock: Clock) -> Infeasibility:
    """Find an IIS, and lift each of its members in turn. Each item must have a quote."""
    clock.activity = "Finding the conflict"
    given = [*_of_items(tender), *_of_the_whole(tender.purchase)]

    def satisfied(kept: set[Requirement], clock: Clock) -> set[Requirement] | None:
        model = TenderModel(tender.without(set(given) - kept), engine)
        found = model.least(0 * model.cost, clock)
        if found.gap:
            raise OutOfTimeError
        return None if found.quantities is None else kept

    conditions = IISFinder(given, satisfied, engine).conflict(clock, smallest=False).families
    purchase, repairs = tender.purchase, dict[Requirement, float | None]()
    for done, condition in enumerate(conditions):
        model = TenderModel(tender.without([condition]), engine)
        vector, sign = 0 * model.cost, 0
        if condition.kind == "budget":
            vector, sign = model.cost, 1
        elif condition.kind == "service":
            vector, sign = model.by_unit(purchase.services) / purchase.demand, -1
        elif condition.kind in ("least", "most"):
            vector = model.count(purchase.counts[condition.position].members)
            sign = 1 if condition.kind == "most" else -1
        found = model.least(sign * vector, clock.within(clock.left / (len(conditions) - done)))
        if found.quantities is not None:
            repairs[condition] = abs(found.value) if sign else None
    return Infeasibility(conditions, repairs, finished=clock.left > 0)


def _of_items(tender: Tender) -> Iterator[Requirement]:
    """Those that the user has set on single items."""
    for i, item in enumerate(tender.items):
        quotes = [quote for quote in tender.quotes if quote.item == i]
        if any(quote.capacity < item.demand for quote in quotes):
            yield Requirement("capacity", i)
        if any(quote.breaks[0] > 1 for quote in quotes):
            yield Requirement("least order", i)
        if item.max_share < 1:
            yield Requirement("item share", i)
        if item.min_suppliers > 1:
            yield Requirement("item sources", i)


def _of_the_whole(purchase: Purchase) -> Iterator[Requirement]:
    if (purchase.most_shares < 1).any():
        yield Requirement("max share")
    if any(supplier.min_share for supplier in purchase.suppliers):
        yield Requirement("min share")
    if math.isfinite(purchase.budget):
        yield Requirement("budget")
    if purchase.min_service:
        yield Requirement("service")
    for q, quota in enumerate(purchase.counts):
        if quota.least > (q == 0):
            yield Requirement("least", q)
        if quota.most is not None:
            yield Requirement("most", q)
