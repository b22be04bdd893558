"""Whether a plan keeps every balance and limit, in plain arithmetic and without the model."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from xlportfolio.models.network.plan import NetworkPlan

TOLERANCE = 1e-8
"""Amounts may differ by this share of their size. Nothing at all may pass a closed site."""
_OF_ALL = 1e-10
"""A product's balance may also be out by this share of all of it that is handled."""

_Sums = dict[tuple[int, ...], float]


def exceeds(amount: float, limit: float, slack: float = 0.0) -> bool:
    """Whether amount > limit by more than the relative TOLERANCE plus an absolute `slack`."""
    return amount > limit + TOLERANCE * max(abs(amount), abs(limit)) + slack


class Usage:
    """How hard a plan works its sites, lanes and vehicles. Each key ends with a period."""

    def __init__(self, plan: NetworkPlan) -> None:
        network = plan.network
        self.sent: _Sums = defaultdict(float)
        self.floor: _Sums = defaultdict(float)
        """By site. A centre sends what its parts send."""
        self.units: _Sums = defaultdict(float)
        self.weight: _Sums = defaultdict(float)
        """By lane."""
        self.hours: _Sums = defaultdict(float)
        self.loaded_hours: _Sums = defaultdict(float)
        """By site and mode. An hour with half a load is half a loaded hour."""
        for (k, p, t), quantity in plan.flows.items():
            source, product = network.lanes[k].source, network.products[p]
            self.units[k, t] += quantity
            self.weight[k, t] += quantity * product.weight
            self.floor[source, t] += quantity * product.area / product.rotation
            self.sent[source, t] += quantity
            if (centre := network.sites[source].parent) is not None:
                self.sent[centre, t] += quantity
        for (k, t), quantity in plan.stock.items():
            store = network.stores[k]
            self.floor[store.site, t] += quantity * network.products[store.product].area
        for (k, t), trips in plan.trips.items():
            lane = network.lanes[k]
            if (mode := network.modes[lane.mode]).hours:
                duration = 2 * (lane.distance or 0.0) / mode.speed
                self.hours[lane.source, lane.mode, t] += trips * duration
                loads = self.weight.get((k, t), 0.0) / mode.load
                self.loaded_hours[lane.source, lane.mode, t] += loads * duration


def faults(plan: NetworkPlan) -> list[str]:
    """Each violated constraint, once, as a clause. Empty if the plan is feasible."""
    usage = Usage(plan)
    return _Audit(plan, usage, _peak_floor([usage])).faults()


def shared_faults(plans: Mapping[str, NetworkPlan]) -> list[str]:
    """As `faults`, for the plans of one design, by scenario. Its areas fit the busiest of them."""
    usages = {name: Usage(plan) for name, plan in plans.items()}
    peak, found = _peak_floor(list(usages.values())), []
    designs = [(p.open, p.installed, p.areas, p.vehicles) for p in plans.values()]
    if any(design != designs[0] for design in designs):
        found.append("the scenarios do not share one design")
    for name, plan in plans.items():
        found += (f"in {name}, {fault}" for fault in _Audit(plan, usages[name], peak).faults())
    return found


def _peak_floor(usages: list[Usage]) -> dict[int, float]:
    peak: dict[int, float] = {}
    for usage in usages:
        for (site, _), floor in usage.floor.items():
            peak[site] = max(peak.get(site, 0.0), floor)
    return peak


class _Audit:
    def __init__(self, plan: NetworkPlan, usage: Usage, peak_floor: Mapping[int, float]) -> None:
        self._plan, self._network, self._usage = plan, plan.network, usage
        self._peak_floor = peak_floor
        self._periods = range(len(plan.network.periods))
        self._inflow: _Sums = defaultdict(float)
        self._outflow: _Sums = defaultdict(float)
        for site, product, period, amount in self._movements():
            (self._inflow if amount > 0 else self._outflow)[site, product, period] += abs(amount)
        self._slack = [0.0 for _ in plan.network.products]
        for (_, product, _), amount in self._inflow.items():
            self._slack[product] += _OF_ALL * amount

    def faults(self) -> list[str]:
        checks = (self.signs, self.balances, self.sites, self.areas, self.trade, self.production)
        more = (self.stock, self.returns, self.lanes, self.fleet)
        return list(dict.fromkeys(fault for check in (*checks, *more) for fault in check()))

    def _movements(self) -> Iterator[tuple[int, int, int, float]]:
        network, plan = self._network, self._plan
        for k, quantity in plan.bought.items():
            offer = network.offers[k]
            yield offer.site, offer.product, offer.period, quantity
        for k, quantity in plan.sold.items():
            demand = network.demands[k]
            yield demand.site, demand.product, demand.period, -quantity
        for (k, p, t), quantity in plan.flows.items():
            yield network.lanes[k].source, p, t, -quantity
            yield network.lanes[k].target, p, t, quantity
        for (g, t), quantity in plan.made.items():
            line = network.lines[g]
            yield line.site, line.product, t, quantity
            yield from ((line.site, p, t, -quantity * each) for p, each in line.inputs)
        for (k, t), quantity in plan.returned.items():
            yield network.returns[k].site, network.returns[k].product, t, quantity
        for store in network.stores:
            if store.opening and store.site in plan.open:
                yield store.site, store.product, 0, store.opening
        for (k, t), quantity in plan.stock.items():
            store = network.stores[k]
            yield store.site, store.product, t, -quantity
            if t + 1 in self._periods:
                yield store.site, store.product, t + 1, quantity

    def _outside(self, amount: float, least: float, most: float, product: int) -> bool:
        slack = self._slack[product]
        return exceeds(least, amount, slack) or exceeds(amount, most, slack)

    def _name(self, site: int) -> str:
        return self._network.sites[site].name

    def signs(self) -> Iterator[str]:
        plan = self._plan
        counts = (*plan.trips.values(), *plan.vehicles.values())
        tables = (plan.bought, plan.sold, plan.made, plan.stock, plan.returned, plan.flows)
        if not all(amount > 0 for table in tables for amount in table.values()):
            yield "a quantity is not above 0"
        if not all(count > 0 and count == round(count) for count in counts):
            yield "trips or vehicles are not whole"

    def balances(self) -> Iterator[str]:
        for key in self._inflow.keys() | self._outflow.keys():
            site, product, _ = key
            outflow = self._outflow.get(key, 0.0)
            if self._outside(self._inflow.get(key, 0.0), outflow, outflow, product):
                yield (
                    f"{self._network.products[product].name} is out of balance at "
                    f"{self._name(site)}"
                )
            if site not in self._plan.open or site in self._network.parts:
                yield f"goods pass {self._name(site)}, which is closed to them"

    def sites(self) -> Iterator[str]:
        opened = self._plan.open
        for i, site in enumerate(self._network.sites):
            if site.status == ("never" if i in opened else "must"):
                yield f"{site.name} goes against its status"
            if i not in opened:
                continue
            if site.parent is not None and site.parent not in opened:
                yield f"{site.name} is open in a closed centre"
            parts = self._network.parts.get(i)
            if parts and site.status != "must" and opened.isdisjoint(parts):
                yield f"{site.name} is open with none of its parts"
            sent = [self._usage.sent[i, t] for t in self._periods]
            if exceeds(max(sent), site.capacity) or exceeds(site.min_flow, min(sent)):
                yield f"{site.name} sends too much or too little"

    def areas(self) -> Iterator[str]:
        areas = self._plan.areas
        for i, site in enumerate(self._network.sites):
            need = max(site.min_area, self._peak_floor.get(i, 0.0))
            fitted = need if site.has_floor and i in self._plan.open else 0.0
            if not math.isclose(areas.get(i, 0.0), fitted, rel_tol=TOLERANCE):
                yield f"the area of {site.name} does not fit its flow and stock"
            whole = sum(areas.get(part, 0.0) for part in self._network.parts.get(i, [i]))
            if exceeds(whole, site.max_area):
                yield f"the area of {site.name} is too large"

    def trade(self) -> Iterator[str]:
        network, plan = self._network, self._plan
        for k, offer in enumerate(network.offers):
            least = offer.least * (offer.site in plan.open)
            if self._outside(plan.bought.get(k, 0.0), least, offer.most, offer.product):
                yield f"{self._name(offer.site)} supplies too much or too little"
        for k, demand in enumerate(network.demands):
            least = demand.least * (network.sites[demand.site].status != "never")
            if self._outside(plan.sold.get(k, 0.0), least, demand.most, demand.product):
                yield f"{self._name(demand.site)} does not get its demand"

    def production(self) -> Iterator[str]:
        network, plan = self._network, self._plan
        rivals: Counter[tuple[int, int, bool]] = Counter()
        for g, line in enumerate(network.lines):
            name = f"{line.technology} at {self._name(line.site)}"
            made = [plan.made.get((g, t), 0.0) for t in self._periods]
            if g not in plan.installed:
                if any(made) or (line.status == "must" and line.site in plan.open):
                    yield f"{name} is not installed"
                continue
            rivals[line.site, line.product, network.remanufactures(line)] += 1
            if line.status == "never" or line.site not in plan.open:
                yield f"{name} may not be installed"
            if any(self._outside(q, line.min_level, line.capacity, line.product) for q in made):
                yield f"{name} makes too much or too little"
        if max(rivals.values(), default=0) > network.lines_per_product:
            yield "a site has too many technologies for one product"

    def stock(self) -> Iterator[str]:
        for k, store in enumerate(self._network.stores):
            least = store.least * (store.site in self._plan.open)
            for t in self._periods:
                most = store.most_at_end if t == self._periods[-1] else store.most
                if self._outside(self._plan.stock.get((k, t), 0.0), least, most, store.product):
                    yield f"{self._name(store.site)} holds too much or too little"

    def returns(self) -> Iterator[str]:
        network, plan = self._network, self._plan
        for k, back in enumerate(network.returns):
            for t in self._periods:
                demand = network.demand_at.get((back.site, back.sold, t - back.delay), -1)
                sales = back.earlier_sales if t < back.delay else plan.sold.get(demand, 0.0)
                sales *= network.sites[back.site].status != "never"
                ends = (back.min_share * sales, back.max_share * sales)
                if self._outside(plan.returned.get((k, t), 0.0), *ends, back.product):
                    yield f"{self._name(back.site)} returns too much or too little"

    def lanes(self) -> Iterator[str]:
        network = self._network
        carried: _Sums = defaultdict(float)
        for k, p, t in self._plan.flows:
            lane, weight = network.lanes[k], self._usage.weight[k, t]
            mode = network.modes[lane.mode]
            name = f"the lane from {self._name(lane.source)} to {self._name(lane.target)}"
            if not (mode.allowed and network.carries(lane, p)):
                yield f"{name} may not carry {network.products[p].name}"
            if exceeds(self._usage.units[k, t], lane.capacity):
                yield f"{name} carries too much"
            if mode.load and exceeds(weight, mode.load * self._plan.trips.get((k, t), 0.0)):
                yield f"{name} has too few trips"
        for (k, t), weight in self._usage.weight.items():
            carried[network.lanes[k].mode, t] += weight
        for (m, _), weight in carried.items():
            if exceeds(weight, network.modes[m].contract):
                yield f"{network.modes[m].name} carries more than its contract"

    def fleet(self) -> Iterator[str]:
        modes, vehicles = self._network.modes, self._plan.vehicles
        for (site, m, _), hours in self._usage.hours.items():
            if exceeds(hours, modes[m].hours * vehicles.get((site, m), 0.0)):
                yield f"{self._name(site)} has too few vehicles"
        for (site, m), count in vehicles.items():
            if (site, m) in self._network.idle_fleets:
                continue
            worked = sum(self._usage.loaded_hours[site, m, t] for t in self._periods)
            if exceeds(modes[m].min_use * modes[m].hours * count * len(self._periods), worked):
                yield f"the vehicles of {self._name(site)} are used too little"
        spent = sum(count * modes[m].vehicle_price for (_, m), count in vehicles.items())
        if exceeds(spent, self._network.fleet_budget):
            yield "the vehicles cost more than their budget"
