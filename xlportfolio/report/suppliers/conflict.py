"""Why no supplier portfolio exists, in words: the IIS and its repairs, each with its cell."""

from collections.abc import Mapping
from dataclasses import dataclass

from xlportfolio.models.suppliers.infeasibility import Infeasibility
from xlportfolio.models.suppliers.linear import OF_AN_ITEM, Requirement
from xlportfolio.models.suppliers.problem import TOKEN, Purchase, Supplier
from xlportfolio.models.suppliers.tender.problem import Tender
from xlportfolio.wording import counted, listing, money, number, percent, rounded


@dataclass(frozen=True)
class ConflictLine:
    """A condition or a repair in words, with the cell that it concerns."""

    text: str
    where: str

    def __str__(self) -> str:
        return f"{self.text} ({self.where})" if self.where else self.text


@dataclass(frozen=True)
class ConflictText:
    """The conflicting conditions, and the single changes that would each give a portfolio."""

    lead: str
    conditions: list[ConflictLine]
    repairs: list[ConflictLine]
    finished: bool
    """The search for repairs ended before its time ran out."""

    @property
    def reasons(self) -> list[str]:
        """The sentences for the result: the conflict, and then each repair."""
        conflict = f"{self.lead}: {'; '.join(map(str, self.conditions))}."
        ways = [f"To get a portfolio, {repair}." for repair in self.repairs]
        return [conflict, *(ways or [self.no_repair])]

    @property
    def no_repair(self) -> str:
        """What to say when there are no repairs."""
        if self.finished:
            return "No one change is enough to get a portfolio."
        return "Time ran out before a remedy was found."


def explanation(
    purchase: Purchase,
    conflict: Infeasibility,
    places: dict[Requirement, str],
    never: Mapping[str, str],
    tender: Tender | None,
    by_capacity: bool,
) -> ConflictText:
    """Put a conflict into words. `places` has the cell of each of its conditions.

    `never` has the Status cell of each supplier so marked, which the model has as a Max share of 0.
    """
    capped = [s for s in purchase.suppliers if s.max_share < 1 and s.name not in never]
    conditions, repairs = [], []
    for each in conflict.conditions:
        if tender and each.kind in OF_AN_ITEM:
            conditions.append(ConflictLine(_of_an_item(tender, each)[0], places[each]))
            continue
        if each.kind != "max share":
            conditions.append(ConflictLine(_words(purchase, each, tender), places[each]))
            continue
        conditions += [ConflictLine(f"{name} is marked never", at) for name, at in never.items()]
        if capped := [s for s in capped if not by_capacity or s.max_share]:
            conditions.append(ConflictLine(_caps(purchase, capped, by_capacity), places[each]))
    for each, value in conflict.repairs.items():
        of_an_item = tender and each.kind in OF_AN_ITEM and _of_an_item(tender, each)[1]
        text, at = of_an_item or _repair(purchase, each, value), places[each]
        if each.kind == "max share" and never:
            cleared = f'clear the "never" on {listing(never, most=5)}'
            text = f"{cleared}, and if that is not enough {text}" if capped else cleared
            at = listing(never.values(), most=5)
        repairs.append(ConflictLine(text, at))
    several = len(conditions) > 1
    return ConflictText(
        "These conditions cannot all be met" if several else "This condition cannot be met",
        conditions,
        repairs,
        conflict.finished,
    )


def _caps(purchase: Purchase, capped: list[Supplier], by_capacity: bool) -> str:
    if not by_capacity:
        shares = (f"{s.name} {percent(s.max_share)}" for s in capped)
        return f"the Max shares of {listing(shares, most=5)}"
    units = (f"{s.name} {number(s.max_share * purchase.demand)}" for s in capped)
    return f"the Capacities of {listing(units, most=5)}, with a Demand of {number(purchase.demand)}"


def _of_an_item(tender: Tender, condition: Requirement) -> tuple[str, str]:
    """A condition on one item, and how to ease it."""
    item, suppliers = tender.items[condition.position], tender.purchase.suppliers
    quotes = [q for q in tender.quotes if q.item == condition.position]
    name = item.name or "the item"
    if condition.kind == "capacity":
        most = sum(q.capacity for q in quotes if suppliers[q.supplier].max_share)
        short = f", which come to {number(most)}" if most < item.demand else ""
        return (
            f"the Capacities for {name}{short}, with a Demand of {item.demand:,}",
            f"raise a Capacity for {name}, add a quote, or lower its Demand",
        )
    if condition.kind == "least order":
        least = (f"{suppliers[q.supplier].name} {q.breaks[0]:,}" for q in quotes if q.breaks[0] > 1)
        return (
            f"the least orders of {name} ({listing(least, most=5)}), with a Demand of "
            f"{item.demand:,}",
            f"add a price for a smaller order of {name}",
        )
    if condition.kind == "item share":
        return (
            f"at most {percent(item.max_share)} of {name} from one supplier",
            f"raise the Max share of {name}",
        )
    return (
        f"at least {counted(item.min_suppliers, 'supplier')} of {name}, of the "
        f"{len(quotes)} that quote for it",
        f"lower the Min suppliers of {name}",
    )


def _words(purchase: Purchase, condition: Requirement, tender: Tender | None) -> str:
    quota, suppliers = purchase.counts[condition.position], purchase.suppliers
    kind = f"{quota.flag} supplier".strip()
    match condition.kind:
        case "budget":
            return f"the Budget of {money(purchase.budget)}"
        case "service":
            return f"a service of at least {percent(purchase.min_service)}"
        case "least" if quota.must:
            return f"{quota.flag} is marked must"
        case "least" if tender and quota.members - (quoting := {q.supplier for q in tender.quotes}):
            bids = len(quota.members & quoting)
            return f"at least {counted(quota.least, kind)}, with quotes from {bids:,}"
        case "least":
            return f"at least {counted(quota.least, kind)}, of the {len(quota.members):,} listed"
        case "most":
            return f"at most {counted(quota.most or 0, kind)}"
    shares = (f"{s.name} {percent(s.min_share)}" for s in suppliers if s.min_share > TOKEN)
    return f"the Min shares of {listing(shares, most=5)}"


def _repair(purchase: Purchase, condition: Requirement, value: float | None) -> str:
    if value is None:
        return (
            "lower some Min shares"
            if condition.kind == "min share"
            else "raise some Max shares or Capacities"
        )
    value, flag = float(f"{value:.12g}"), purchase.counts[condition.position].flag
    match condition.kind:
        case "budget":
            return f"raise Budget to {number(rounded(value, up=True), 15)}"
        case "service":
            return f"lower Min service to {percent(rounded(value, up=False))}"
        case "least" if purchase.counts[condition.position].must:
            return f'clear the "must" on {flag}'
        case "least":
            return f"lower {f'the Min of {flag}' if flag else 'Min suppliers'} to {value:.0f}"
    return f"raise {f'the Max of {flag}' if flag else 'Max suppliers'} to {value:.0f}"
