"""A tender's three awards, each solved for itself, and then a sample of the surface around them."""

import math
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import product

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.models.suppliers.awards import Award, Awards, awards_among, halfway, range_weights
from xlportfolio.models.suppliers.orders import LineItem
from xlportfolio.models.suppliers.portfolios import Surface
from xlportfolio.models.suppliers.risk import Floats
from xlportfolio.models.suppliers.tender.formulation import Solved, TenderModel
from xlportfolio.models.suppliers.tender.infeasibility import explain
from xlportfolio.models.suppliers.tender.problem import Tender
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.pareto.dominance import non_dominated
from xlportfolio.wording import money

_TIE_SECONDS, _LEAST_TURN = 2.0, 1.0
_NEAR = 1e-3
"""The gap to which an award is brought before its proof, which may wait for the surface."""
_SAME = 1e-9
_COST, _FREE = np.eye(3)[0], np.full(4, math.inf)


@dataclass(frozen=True, eq=False, kw_only=True)
class TenderSurface(Surface):
    """Its portfolios are orders in whole units."""

    tender: Tender
    orders: Floats = field(default_factory=lambda: np.zeros((0, 0)))
    """A row for each portfolio, with a quantity for each quote."""
    gaps: tuple[float, ...] = ()
    """Of the three awards."""

    @cached_property
    def cost(self) -> Floats:
        return np.array([self.tender.cost(order) for order in self.orders])

    @cached_property
    def risk(self) -> Floats:
        """The expected share of units that are late, or 0 if that is no objective."""
        late = np.maximum(1 - self.shares @ self.purchase.services, 0)
        return late * (self.purchase.risk_by == "lateness")

    @cached_property
    def awards(self) -> Awards:
        found = awards_among(self.shares @ self.tender.unit_losses, _weights(self.tender))
        gaps = (gap if gap < math.inf else None for gap in self.gaps)
        return Awards(*(Award(each.position, gap) for each, gap in zip(found, gaps, strict=True)))

    @cached_property
    def quantities(self) -> Floats:
        return self.orders @ self.tender.sellers

    def lines(self, position: int) -> list[LineItem]:
        return self.tender.lines(self.orders[position])


def _weights(tender: Tender) -> Floats:
    """Sustainability and service each count on the range from the worst supplier to the best."""
    return range_weights(tender.unit_losses.max(axis=0))


def tender_surface(tender: Tender, clock: Clock) -> TenderSurface:
    """If time runs out, it returns what it has. If no order exists, `conflict` says why."""
    purchase = tender.purchase
    nothing = np.zeros((0, len(purchase.suppliers)))
    with Engine() as engine:
        search = AwardSearch(tender, engine)
        search.awards(clock)
        if not search.orders and search.infeasible:
            conflict = explain(tender, engine, clock)
            return TenderSurface(purchase, "infeasible", nothing, conflict=conflict, tender=tender)
        if not search.orders:
            return TenderSurface(purchase, "unknown", nothing, 0, not clock.left, tender=tender)
        sampled = search.sample(clock)
        points = [*search.awards(clock, proving=True), *sampled, *search.confirm(clock)]
        late = search.out_of_time
        gaps = search.awards(Clock(0))  # the sample may have bettered them
    orders = search.efficient()
    return TenderSurface(
        purchase,
        "feasible" if any(points) or any(gaps) else "optimal",
        tender.shares(orders),
        float(np.mean(np.array(points) == 0)),
        late and max(*points, *gaps) > tender.gap,
        tender=tender,
        orders=orders,
        gaps=gaps,
    )


class AwardSearch:
    """Keeps every order that it meets, and starts each solve from the best of them that fits."""

    def __init__(self, tender: Tender, engine: Engine) -> None:
        self._tender, self._model = tender, TenderModel(tender, engine)
        self._weights = _weights(tender)
        self.orders: list[Floats] = []
        self.infeasible = self.out_of_time = False
        self._figures = np.zeros((0, 3))
        """Of each order: its cost, and over all units its loss of sustainability and of service."""
        self._vectors = np.vstack([self._model.cost, self._model.losses])
        self._bounds: list[tuple[Floats, Floats, float]] = []
        """Each solve's weights and caps, with its lower bound."""

    def awards(self, clock: Clock, proving: bool = False) -> tuple[float, float, float]:
        """Seek the cheapest, the balanced and the best order, and return their gaps.

        Unless it is `proving`, most of the time after the near gap is left for the surface.
        """
        gap, award = self._tender.gap, partial(self._award, proof=1 if proving else 1 / 8)
        clock.activity = "Finding the cheapest award"
        with clock.showing_best(money) as shown:
            cheapest = award(_COST, _FREE, shown, 0.4 if self._weights.any() else 1)
            if not self.orders:
                cheapest = award(_COST, _FREE, shown, 1)
        if not (self.orders and self._weights.any()):
            return (cheapest.gap,) * 3
        merit, tie = np.r_[0, self._weights], _TIE_SECONDS
        if not gap and not cheapest.gap:
            caps = np.r_[cheapest.value, _FREE[1:]]
            self._least(merit, caps, 0, clock.within(min(clock.left / 4, tie)))
        clock.activity = "Finding the best award on sustainability and risk"
        best = award(merit, _FREE, clock, 0.3)
        caps = np.r_[_FREE[:3], best.value]
        self._least(_COST, caps, gap, clock.within(min(clock.left / 3, tie)))
        clock.activity = "Finding the balanced award"
        kept = self._figures[self._kept()]
        ends = awards_among(kept[:, 1:] / self._tender.purchase.demand, self._weights)
        caps = np.r_[math.inf, halfway(kept[0, 1:], kept[ends.best.position, 1:]), math.inf]
        return cheapest.gap, award(_COST, caps, clock, 0.8).gap, best.gap

    def _award(
        self, weights: Floats, caps: Floats, clock: Clock, share: float, proof: float
    ) -> Solved:
        """Come near the best in this share of the time. The proof gets a part of as much."""
        gap = self._tender.gap
        self._least(weights, caps, max(gap, _NEAR), clock.within(clock.left * share))
        return self._least(weights, caps, gap, clock.within(clock.left * share * proof))

    def sample(self, clock: Clock) -> list[float]:
        """Seek the cheapest order at each point of a grid of caps, and return their gaps."""
        gap, gaps, axes = self._tender.gap, [], []
        clock.activity = "Finding the portfolios between the awards"
        if self._weights.all():
            for k in (1, 2):
                end = self._least(np.eye(3)[k], _FREE, gap, clock.within(clock.left / 10))
                caps = np.where(np.arange(4) == k, end.value, math.inf)
                gaps += [end.gap, self._least(_COST, caps, gap, clock.within(clock.left / 10)).gap]
        for losses, weight in zip(self._figures[self._kept(), 1:].T, self._weights, strict=True):
            steps = self._tender.purchase.grid + 1
            axes.append(np.linspace(losses.max(), losses.min(), steps) if weight else [math.inf])
        points = _coarse_first([len(axis) for axis in axes])
        for done, (a, b) in enumerate(points):
            clock.activity = f"Finding the portfolios between the awards: {done} of {len(points)}"
            turn = clock.within(max(clock.turn(len(points) - done).left, _LEAST_TURN))
            caps = np.array([math.inf, axes[0][a], axes[1][b], math.inf])
            gaps.append(self._least(_COST, caps, gap, turn).gap if clock.left else math.inf)
        self.out_of_time |= not clock.left
        return gaps

    def confirm(self, clock: Clock) -> list[float]:
        """Seek a cheaper order that is as good, for each one that was met on the way to another."""
        gap, gaps = self._tender.gap, dict[int, float]()
        while left := [k for k in self._kept() if k not in gaps]:
            for done, k in enumerate(left):
                losses = self._figures[k, 1:]
                caps = np.r_[math.inf, losses, losses @ self._weights]
                turn = clock.within(max(clock.left / (len(left) - done), _LEAST_TURN))
                gaps[k] = self._least(_COST, caps, gap, turn).gap
        return [gaps[k] for k in self._kept()]

    def efficient(self) -> Floats:
        """The orders that no other one found is as good as, the cheapest first."""
        return np.array(self.orders)[self._kept()]

    def _kept(self) -> list[int]:
        sizes = np.maximum(
            self._figures.max(axis=0), self._tender.purchase.demand * np.r_[_SAME, 1, 1]
        )
        scaled, merits = np.round(self._figures / sizes, 12), self._figures[:, 1:] @ self._weights
        return sorted(non_dominated(scaled), key=lambda k: (scaled[k, 0], merits[k]))

    def _least(self, weights: Floats, caps: Floats, gap: float, clock: Clock) -> Solved:
        """Minimise a sum of the three figures, with caps on them and on the best award's merit."""
        measures = np.vstack([np.eye(3), np.r_[0, self._weights]])
        fits = (self._figures @ measures.T <= caps + _SAME * np.maximum(caps, 1)).all(axis=1)
        values = np.where(fits, self._figures @ weights, math.inf)
        looser = (b for w, c, b in self._bounds if (w == weights).all() and (c >= caps).all())
        known = Solved(bound=max(looser, default=0.0))
        if fits.any():
            known = Solved(self.orders[values.argmin()], float(values.min()), known.bound)
        if known.gap <= gap or not clock.left:
            self.out_of_time |= known.gap > gap
            return known
        limits = tuple(
            (measure @ self._vectors, float(cap))
            for measure, cap in zip(measures, caps, strict=True)
            if cap < math.inf
        )
        found = self._model.least(weights @ self._vectors, clock, limits, known, gap)
        self._bounds.append((weights, caps, found.bound))
        self.out_of_time |= found.out_of_time
        self.infeasible |= found.bound == math.inf and not limits
        if found.quantities is not None and found.quantities is not known.quantities:
            self.orders.append(found.quantities)
            figures = self._vectors @ self._model.columns(found.quantities)
            self._figures = np.vstack([self._figures, figures])
        return found


def _coarse_first(shape: list[int]) -> list[tuple[int, ...]]:
    """The points of a grid, so that any first part of them is spread over it, the loosest first."""

    def coarseness(point: tuple[int, ...]) -> int:
        return min(i & -i if 0 < i < n - 1 else 1 << 20 for i, n in zip(point, shape, strict=True))

    return sorted(product(*map(range, shape)), key=coarseness, reverse=True)
