"""Running the compiled search on a program."""

import math
from dataclasses import dataclass, replace

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.pareto.augmecon import ParetoFront
from xlportfolio.solver.pareto.branch_and_bound import zones as z
from xlportfolio.solver.pareto.branch_and_bound.guide import (
    Binaries,
    Bits,
    Guide,
    Rows,
    guide_for,
    rows_of,
)
from xlportfolio.solver.pareto.branch_and_bound.passes import close_all
from xlportfolio.solver.pareto.branch_and_bound.tree import Prices, empty_tree
from xlportfolio.solver.pareto.dominance import spread
from xlportfolio.solver.program import Flags, Floats, Program

_FIRST_REACH = 0.02
"""As a share of a variable's mean weighted cost."""
_MOST_POINTS = 50_000


@dataclass(frozen=True)
class ParetoSearch:
    """A program prepared for the search. It serves any costs, but is quickest for its own."""

    binaries: Binaries
    rows: Rows
    guide: Guide

    @classmethod
    def prepare(
        cls, program: Program, costs: Floats, engine: Engine, clock: Clock
    ) -> "ParetoSearch | None":
        """`costs` has a row for each objective. None if an LP is infeasible or time runs out."""
        binaries = Binaries.of(program)
        guide = guide_for(program, costs, binaries, engine, clock)
        return None if guide is None else cls(binaries, rows_of(program, binaries), guide)

    def scaled(self, factors: Floats) -> "ParetoSearch":
        """For costs that are these multiples of those it was prepared with."""
        return replace(self, guide=self.guide._replace(weights=self.guide.weights / factors))

    def with_tie_break(self) -> "ParetoSearch":
        """For one more objective, which no weighting counts."""
        weights = np.pad(self.guide.weights, ((0, 0), (0, 1)))
        return replace(self, guide=self.guide._replace(weights=weights))


class Workspace:
    """The memory of one thread's searches."""

    def __init__(self, search: ParetoSearch, stop: Flags, points: int = _MOST_POINTS) -> None:
        self.search = search
        guide, variables = search.guide, len(search.binaries.size)
        objectives, bounds = guide.weights.shape[1], guide.near.shape[1]
        cells = 128 if variables <= 48 else 512 if variables <= 128 else 1024
        self.zones = z.empty_zones(objectives, variables, bounds, points, stop)
        self.tree = empty_tree(objectives, variables, len(search.rows.room), bounds, cells)
        self.prices = Prices(
            np.zeros(guide.prices.shape), np.zeros(len(guide.prices)), np.zeros(bounds)
        )

    @property
    def nodes(self) -> int:
        """How many nodes the latest run has visited."""
        return int(self.zones.tally[z.NODES])

    @property
    def points(self) -> int:
        """How many mutually non-dominated points it holds. Another thread may read it in a run."""
        return int(self.zones.tally[z.POINTS])

    def run(
        self,
        costs: Floats,
        seeds: Bits | None = None,
        corners: Floats | None = None,
        nodes: int = 2**62,
    ) -> bool:
        """Find every efficient solution, or those as good as one of `corners`. False if cut short.

        `seeds` are solutions that are close to the front.
        """
        binaries, zones = self.search.binaries, self.zones
        whole = np.ascontiguousarray(binaries.coefficients(costs).T, np.int64)
        if corners is None:
            corners, reach = np.maximum(whole, 0).sum(axis=0, keepdims=True), _FIRST_REACH
        else:
            corners, reach = corners - costs @ binaries.lower, math.inf
        count = len(corners)
        zones.corner[:count], zones.owner[:count], zones.heirs[:count] = corners, z.WAITING, -1
        zones.tally[:] = 0
        zones.tally[z.MADE], zones.tally[z.LIMIT] = count, nodes
        if seeds is None:
            seeds = np.zeros((0, len(whole)), np.uint8)
        else:
            reach = math.inf
        rows, guide = self.search.rows, self.search.guide
        return close_all(whole, rows, guide, zones, self.tree, self.prices, seeds, reach)

    def solutions(self) -> Floats:
        """A row for each point, in the program's own variables."""
        return self.search.binaries.solutions(self.zones.bits[: self.points])

    def front(self) -> ParetoFront:
        """The front, after a run that finished."""
        return ParetoFront(list(self.solutions()), True, [True] * self.points)

    def unfinished_front(self, most: int) -> ParetoFront:
        """An even spread of the points. One is proven if all boxes next to it are empty."""
        zones, points = self.zones, self.zones.point[: self.points]
        if not len(points):
            return ParetoFront([], False, [])
        kept = spread(points.astype(float), most, np.zeros(len(points), dtype=bool))
        standing = zones.standing[: zones.tally[z.STANDING]]
        closed = zones.corner[standing[zones.owner[standing] == z.CLOSED]]
        steps = np.eye(zones.corner.shape[1], dtype=np.int64)
        proven = [
            all((point - step <= closed).all(axis=1).any() for step in steps)
            for point in points[kept]
        ]
        return ParetoFront(list(self.search.binaries.solutions(zones.bits[kept])), False, proven)
