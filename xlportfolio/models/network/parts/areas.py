"""Floor area: what the busiest period needs for flow and stock, or the site's least area."""

from dataclasses import dataclass

import numpy as np

from xlportfolio.models.network.big_m import BigM, column, floats, numbers, summed
from xlportfolio.models.network.parts.frame import Frame
from xlportfolio.models.network.problem import Limit, Network
from xlportfolio.solver.arrays import ABSENT, Numbers, power_of_two
from xlportfolio.solver.program import Floats
from xlportfolio.wording import number


@dataclass(frozen=True)
class _Use:
    """Variables by thing and period, with the site of each and the floor that one unit takes."""

    columns: Numbers
    site: Numbers
    floor: Floats


def most_area(network: Network, big_m: BigM, tight: bool) -> Floats:
    """The largest area that each site could need."""
    most = np.maximum(_most_need(network, big_m).max(axis=1), _least_area(network))
    allowed = floats(site.max_area if tight else np.inf for site in network.sites)
    areas: Floats = np.minimum(most, allowed)
    return areas


def _least_area(network: Network) -> Floats:
    return floats(site.min_area * (site.status != "never") for site in network.sites)


def _floor_per_unit(network: Network) -> tuple[Floats, Numbers, Floats]:
    """For what is sent, by site and product; and each store's site, with that for its stock."""
    roofed = column(site.has_floor for site in network.sites)
    passing = roofed[:, None] * column(p.area / p.rotation for p in network.products)
    keeper = numbers(store.site for store in network.stores)
    kept = column(network.products[store.product].area for store in network.stores)
    return passing, keeper, kept * roofed[keeper]


def _most_need(network: Network, big_m: BigM) -> Floats:
    passing, keeper, kept = _floor_per_unit(network)
    sent: Floats = (big_m.leaving * passing).sum(axis=1)
    return sent + summed(sent.shape, keeper, kept * big_m.stock)


class Areas:
    """Adds area[i] = max(min_area × open[i], max_t need[i, t]) ≤ max_area, with its costs.

    need[i, t] = Σ_p product.area × (outflow / rotation + stock). The parts of a centre share its
    max_area. The rows say only ≥, except where area brings jobs; `trim` fits the rest afterwards.
    """

    def __init__(self, frame: Frame, flow: Numbers, stock: Numbers) -> None:
        self._frame = frame
        network, model, objectives, arcs = (
            frame.network,
            frame.model,
            frame.objectives,
            frame.big_m.arcs,
        )
        sites = network.sites
        passing, keeper, kept = _floor_per_unit(network)
        self._uses = [
            _Use(flow, arcs.source, passing[arcs.source, arcs.product]),
            _Use(stock, keeper, kept),
        ]
        self._least = _least_area(network)
        most_need = _most_need(network, frame.big_m)
        shared = frame.shared
        most = shared.most_area if shared else most_area(network, frame.big_m, frame.tight)
        self.area = area = model.variables(most, unit=power_of_two(most / 1024))

        sized = frame.each_period(np.where(most_need.any(axis=1), 1.0, np.inf))
        self._add_need(frame.at_most_if(area[:, None], sized))
        frame.only_if_open(area, most, np.arange(len(sites)))
        model.add(frame.at_least_if(frame.open, self._least), area)
        labels = (
            Limit(f"{s.name} has an area of at most {number(s.max_area)}", s.at.place("Max area"))
            for s in sites
        )
        largest = frame.at_most(floats(site.max_area for site in sites), labels)
        model.add(largest, area)
        for centre, parts in network.parts.items():
            model.add(largest[centre], area[parts])
        self.busier_elsewhere = self._hold_to_need(most)
        """By site, the binary that leaves it to another scenario to fill the area."""

        objectives.spend(area[:, None], column(site.area_cost for site in sites))
        objectives.invest(area, floats(site.area_investment for site in sites))
        objectives.employ(area, floats(site.area_jobs for site in sites), np.arange(len(sites)))
        rates = objectives.rates("area", ((i, None) for i in range(len(sites))))
        objectives.emit("area", area[:, None], rates)

    def trim(self, x: Floats) -> None:
        """Set each area in x to its need: where it is free, the solver may leave it larger."""
        shape = (len(self.area), self._frame.periods)
        need = sum(summed(shape, use.site, use.floor * x[use.columns]) for use in self._uses)
        fitted = np.maximum(np.max(need, axis=1), self._least * x[self._frame.open])
        x[self.area] = np.where(self.area == ABSENT, 0.0, fitted)

    def _add_need(self, rows: Numbers, share: Floats | None = None) -> None:
        """Add each site's need, or take off this share of it."""
        for use in self._uses:
            sign = 1.0 if share is None else -share[use.site, None]
            self._frame.model.add(rows[use.site], use.columns, sign * use.floor)

    def _hold_to_need(self, most: Floats) -> Numbers:
        """Area that brings jobs must not be built to stand empty.

        One period is picked as the busiest, and the area is at most its need. If none is picked,
        the area is the least. In a shared design another scenario may be picked instead, by the
        binaries that are returned.
        """
        frame, model = self._frame, self._frame.model
        brings_jobs = (floats(s.area_jobs for s in frame.network.sites) > 0) & (most > self._least)
        room = np.where(brings_jobs, most - self._least, 0.0)
        busiest = model.variables(frame.each_period(brings_jobs), whole=True)
        elsewhere = model.variables(brings_jobs & (frame.shared is not None), whole=True)
        picked = frame.at_most_if(frame.open, np.where(brings_jobs, 1.0, np.inf))
        model.add(picked[:, None], busiest)
        model.add(picked, elsewhere)
        least = frame.at_most_if(frame.open, np.where(brings_jobs, self._least, np.inf))
        model.add(least, self.area)
        model.add(least[:, None], busiest, -room[:, None])
        # area ≤ need, unless another period is picked (up to `most`) or none is (up to the least).
        rows = frame.at_most_if(
            frame.open[:, None], frame.each_period(np.where(brings_jobs, self._least, np.inf))
        )
        model.add(rows, self.area[:, None])
        self._add_need(rows, np.ones(len(most)))
        own = np.eye(frame.periods, dtype=bool)
        lifted = np.where(own, -self._least[:, None, None], room[:, None, None])
        model.add(rows[:, :, None], busiest[:, None, :], -lifted)
        # A valid inequality: the chord from the least area to the most tightens the LP relaxation.
        chord = frame.at_most_if(frame.open, np.where(brings_jobs, self._least, np.inf))
        model.add(chord, self.area)
        self._add_need(chord[:, None], room / np.where(brings_jobs, most, 1.0))
        for relaxed in (least[:, None], rows, chord[:, None]):
            model.add(relaxed, elsewhere[:, None], -room[:, None])
        return elsewhere
