"""The front of the LP relaxation, which no solution passes, and how far a front is from it."""

import heapq
from dataclasses import dataclass

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import Task
from xlportfolio.solver.program import Floats, Program

_WEIGHTINGS = 22
"""For each objective but the first."""
_MOST_SPLITS = 2000


@dataclass(frozen=True)
class RelaxedFront:
    """Each array has a row for each weighting of the objectives that was solved."""

    weights: Floats
    """Scaled so that the weighted costs that are not 0 have a mean size of 1."""
    x: Floats
    values: Floats
    duals: Floats
    worst: Floats
    """For each objective, a value that no solution exceeds."""

    @classmethod
    def of(
        cls, program: Program, costs: Floats, engine: Engine, clock: Clock
    ) -> "RelaxedFront | None":
        """As many weightings as time allows. None if that is not each objective alone."""
        size, solved, wide = len(costs), [], program.is_wide()

        def solve(weights: Floats) -> bool:
            sizes = np.abs(weights @ costs)
            weights = weights / (sizes[sizes > 0].mean() if sizes.any() else 1.0)
            found = engine.run(Task(program, weights @ costs, relaxed=True, strict=wide), clock)
            if found.x is not None and found.duals is not None:
                solved.append((weights, found.x, costs @ found.x, found.duals))
            return found.duals is not None

        if not all(map(solve, np.eye(size))):
            return None
        spans = np.ptp([values for _, _, values, _ in solved], axis=0)
        all(map(solve, _weightings(size) / np.maximum(spans, 1.0)))
        reached = np.where(costs > 0, program.upper, np.where(costs < 0, program.lower, 0.0))
        weights, x, values, duals = map(np.array, zip(*solved, strict=True))
        return cls(weights, x, values, duals, (costs * reached).sum(axis=1))

    def gap(self, points: Floats) -> float | None:
        """No solution beats all of these points by more than this share of an objective's range.

        That is, each is matched by one point to within this share on all objectives at once. None
        if nothing below 1 can be shown.

        What no point dominates is a union of boxes. The box that reaches farthest past the
        relaxation is split at a point inside it, until the farthest one is empty.
        """
        spans = np.maximum(np.ptp(points, axis=0), 1e-9)
        weights = self.weights / (self.weights @ spans)[:, None]
        least = (weights * self.values).sum(axis=1)

        def depth(corner: Floats) -> float:
            return float((weights @ corner - least).min())

        first = self.worst + spans
        boxes, seen = [(-depth(first), tuple(first))], set()
        for _ in range(_MOST_SPLITS):
            corner = np.array(boxes[0][1])
            inside = points[(points < corner).all(axis=1)]
            if not len(inside):
                break
            heapq.heappop(boxes)
            lowest = inside.min(axis=0)
            middle = inside[((inside - lowest) / spans).max(axis=1).argmin()]
            for part in np.where(np.eye(len(corner), dtype=bool), middle, corner):
                if (key := tuple(part)) not in seen:
                    seen.add(key)
                    heapq.heappush(boxes, (-depth(part), key))
        gap = max(-boxes[0][0], 0.0) + 1e-6  # for the LP's tolerances
        return gap if gap < 1 else None


def _weightings(size: int) -> Floats:
    """In an order in which the first few are already spread out."""
    count = _WEIGHTINGS * min(size - 1, 3)
    if size == 2:
        shares = (0.5 + np.arange(count) * (5**0.5 - 1) / 2) % 1
        return np.column_stack([shares, 1 - shares])
    return np.random.default_rng(0).dirichlet(np.full(size, 0.7), count)
