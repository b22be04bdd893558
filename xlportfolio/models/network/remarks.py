"""What the user should know of a design: its busiest capacities, its sourcing, and any waste."""

import math
from collections import defaultdict
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

from xlportfolio.models.network.audit import Usage
from xlportfolio.models.network.plan import NetworkPlan
from xlportfolio.wording import listing


def oddities(plans: Sequence[NetworkPlan]) -> list[str]:
    """Warnings, as clauses, of idle sites or lines kept for their jobs, and of cycles of flow.

    The plans are those of one design. What works in any of them is not idle.
    """
    working, making = set[int](), set[int]()
    for plan in plans:
        network = plan.network
        working |= {site for (site, _), amount in Usage(plan).sent.items() if amount}
        working |= {network.lanes[k].target for k, _, _ in plan.flows}
        working |= {network.demands[k].site for k in plan.sold}
        working |= {network.stores[k].site for k, _ in plan.stock}
        making |= {g for g, _ in plan.made}
    idle = [
        network.sites[i].name
        for i in sorted(plan.open - working - network.parts.keys())
        if network.sites[i].status != "must"
    ]
    idle += [
        f"{line.technology} at {network.sites[line.site].name}"
        for g in sorted(plan.installed - making)
        if (line := network.lines[g]).status != "must"
    ]
    found = []
    if idle:
        found.append(
            f"the plan keeps {listing(idle, most=4)} with no work to do, for the jobs alone. A Min "
            "flow or Min level rules that out."
        )
    if cycle := next(filter(None, map(_cycle, plans)), None):
        found.append(f"the plan sends {cycle}. Remove one of these lanes, or limit its Products.")
    return found


def _cycle(plan: NetworkPlan) -> str | None:
    network = plan.network
    graphs: dict[tuple[int, int], TopologicalSorter[int]] = {}
    for k, p, t in plan.flows:
        lane = network.lanes[k]
        graphs.setdefault((p, t), TopologicalSorter()).add(lane.target, lane.source)
    for (p, _), graph in graphs.items():
        try:
            graph.prepare()
        except CycleError as error:
            stops = " → ".join(network.sites[i].name for i in error.args[1])
            return f"{network.products[p].name} round in a circle ({stops})"
    return None


def capacities_used(plan: NetworkPlan) -> dict[str, float]:
    """For each capacity that is in use, the share of it that the busiest period takes."""
    network, usage = plan.network, Usage(plan)
    sites, products = network.sites, network.products
    loads = [(sites[i].name, sent, sites[i].capacity) for (i, _), sent in usage.sent.items()]
    for i, site in enumerate(sites):
        area = sum(plan.areas.get(part, 0.0) for part in network.parts.get(i, [i]))
        loads.append((f"{site.name}: area", area, site.max_area))
    for k, bought in plan.bought.items():
        offer = network.offers[k]
        what = products[offer.product].name
        if offer.certified:
            what = f"certified {what}"
        loads.append((f"{sites[offer.site].name}: {what}", bought, offer.most))
    for (g, _), made in plan.made.items():
        line = network.lines[g]
        loads.append((f"{sites[line.site].name}: {line.technology}", made, line.capacity))
    carried: dict[tuple[int, int], float] = defaultdict(float)
    for (k, t), weight in usage.weight.items():
        carried[network.lanes[k].mode, t] += weight
    for (m, _), weight in carried.items():
        loads.append((f"{network.modes[m].name}: contract", weight, network.modes[m].contract))
    shares: dict[str, float] = {}
    for name, amount, capacity in loads:
        if amount and 0 < capacity < math.inf:
            shares[name] = max(shares.get(name, 0.0), amount / capacity)
    return shares


def certified_shares(plan: NetworkPlan) -> dict[str, float | None]:
    """For each product with a certified offer, the certified share of all of it that is bought."""
    offers = plan.network.offers
    certified = {offer.product: 0.0 for offer in offers if offer.certified}
    for k, quantity in plan.bought.items():
        if offers[k].certified:
            certified[offers[k].product] += quantity
    return _shares(plan, certified, _bought(plan))


def own_shares(plan: NetworkPlan) -> dict[str, float | None]:
    """For each product that can be both made and bought, the share of it that is made."""
    network, bought = plan.network, _bought(plan)
    for_sale = {offer.product for offer in network.offers}
    made = {line.product: 0.0 for line in network.lines if line.product in for_sale}
    for (g, _), quantity in plan.made.items():
        if network.lines[g].product in made:
            made[network.lines[g].product] += quantity
    return _shares(plan, made, {p: amount + bought[p] for p, amount in made.items()})


def _bought(plan: NetworkPlan) -> dict[int, float]:
    totals: dict[int, float] = defaultdict(float)
    for k, quantity in plan.bought.items():
        totals[plan.network.offers[k].product] += quantity
    return totals


def _shares(
    plan: NetworkPlan, parts: dict[int, float], wholes: dict[int, float]
) -> dict[str, float | None]:
    """By name. None for a product that the plan does not use."""
    products = plan.network.products
    return {products[p].name: parts[p] / wholes[p] if wholes[p] else None for p in sorted(parts)}
