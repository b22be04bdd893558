"""The future that a scenario describes: other demand and prices, and what is out of use."""

from dataclasses import dataclass, field, replace
from itertools import product

from xlportfolio.models.network.problem import Demand, Network, Origin


@dataclass(frozen=True)
class Choices:
    """Sets of sites, lines, modes and offers, by position."""

    sites: frozenset[int] = frozenset()
    lines: frozenset[int] = frozenset()
    modes: frozenset[int] = frozenset()
    offers: frozenset[int] = frozenset()

    def __or__(self, other: "Choices") -> "Choices":
        return Choices(
            self.sites | other.sites,
            self.lines | other.lines,
            self.modes | other.modes,
            self.offers | other.offers,
        )


@dataclass(frozen=True)
class Conditions:
    """What a scenario changes in the data. The first three are factors."""

    demand: float = 1.0
    transport_cost: float = 1.0
    supply_cost: float = 1.0
    carbon_price: float | None = None
    """For every period, in place of its own."""
    outage: Choices = Choices()
    """These handle no goods, but may be part of a shared design, and are then paid for."""
    at: Origin = field(default=Origin(), compare=False)
    """The scenario's row, to which the limits of an outage point."""

    def applied_to(self, network: Network) -> Network:
        """The network under these conditions. Everything keeps its position."""
        if self.demand != 1:
            demands = (self._demanded(each, network) for each in network.demands)
            network = replace(network, demands=tuple(demands))
        if (factor := self.transport_cost) != 1:
            lanes = (replace(lane, unit_cost=lane.unit_cost * factor) for lane in network.lanes)
            modes = (
                replace(m, freight_cost=m.freight_cost * factor, trip_cost=m.trip_cost * factor)
                for m in network.modes
            )
            network = replace(network, lanes=tuple(lanes), modes=tuple(modes))
        if (factor := self.supply_cost) != 1:
            offers = (replace(o, unit_cost=o.unit_cost * factor) for o in network.offers)
            network = replace(network, offers=tuple(offers))
        if self.carbon_price is not None:
            periods = (replace(p, carbon_price=self.carbon_price) for p in network.periods)
            network = replace(network, periods=tuple(periods))
        return network if self.outage == Choices() else self._disrupted(network)

    def _demanded(self, demand: Demand, network: Network) -> Demand:
        """What a landfill or a recycler can take away is a capacity, and stays as it is."""
        if not demand.least and (demand.price < 0 or demand.product in network.returned):
            return demand
        return replace(demand, least=demand.least * self.demand, most=demand.most * self.demand)

    def _disrupted(self, network: Network) -> Network:
        """What is out of use gets no capacity, and is spared its least amounts."""
        out, at = self.outage, self.at
        sites = {j for i in out.sites for j in (i, *network.parts.get(i, ()))}
        sites |= {centre for centre, parts in network.parts.items() if sites.issuperset(parts)}
        fleets = product(range(len(network.sites)), range(len(network.modes)))
        return replace(
            network,
            sites=tuple(
                replace(site, capacity=0.0, min_flow=0.0, at=at) if i in sites else site
                for i, site in enumerate(network.sites)
            ),
            modes=tuple(
                replace(mode, allowed=False) if m in out.modes else mode
                for m, mode in enumerate(network.modes)
            ),
            offers=tuple(
                replace(o, least=0.0, most=0.0, at=at) if k in out.offers or o.site in sites else o
                for k, o in enumerate(network.offers)
            ),
            demands=tuple(
                replace(d, least=0.0, most=0.0) if d.site in sites else d for d in network.demands
            ),
            lines=tuple(
                replace(line, capacity=0.0, min_level=0.0, at=at)
                if g in out.lines or line.site in sites
                else line
                for g, line in enumerate(network.lines)
            ),
            stores=tuple(
                replace(s, opening=0.0, least=0.0, most=0.0, at=at) if s.site in sites else s
                for s in network.stores
            ),
            returns=tuple(
                replace(r, min_share=0.0, max_share=0.0, at=at) if r.site in sites else r
                for r in network.returns
            ),
            idle_fleets=frozenset((i, m) for i, m in fleets if i in sites or m in out.modes),
        )
