"""What a planner should know before trusting a design: the ways in which an aim can be gamed."""

from graphlib import CycleError, TopologicalSorter

from xlportfolio.supply_chain.audit import Usage
from xlportfolio.supply_chain.plan import Plan
from xlportfolio.wording import listing


def oddities(plan: Plan) -> list[str]:
    network, sent = plan.network, Usage(plan).sent
    working = {site for (site, _), amount in sent.items() if amount}
    working |= {network.lanes[k].target for k, _, _ in plan.flows}
    working |= {network.demands[k].site for k in plan.sold}
    working |= {network.stores[k].site for k, _ in plan.stock}
    making = {g for g, _ in plan.made}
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
    if circle := _circle(plan):
        found.append(f"the plan sends {circle}. Remove one of these lanes, or limit its Products.")
    return found


def _circle(plan: Plan) -> str | None:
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
