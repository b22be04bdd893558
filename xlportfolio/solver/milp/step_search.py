"""Branch and bound that splits on whether something has started by a period.

Where sizes are continuous, the LP spreads a project over several periods to fill each budget.
Barring one period, as HiGHS does, only moves the part to the next. Splitting the periods into
earlier and later ones (Beale and Tomlin's branching on special ordered sets) moves the bound.
"""

import heapq
import itertools
import math
from dataclasses import dataclass

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.solver.highs import SolveResult, Task
from xlportfolio.solver.milp.node_lp import NodeLp
from xlportfolio.solver.program import Floats, Indices, Program

_WHOLE = 1e-6
_SHRINK_EVERY = 50
_RESTART_AFTER = 600
"""LPs. The first splits are made blind, and cost the whole tree if they were poor."""
_LEAST_GAIN, _MOST_GAIN = 1e-4, 1e-2
"""What a split is taken to add to the bound, as shares of it. An infeasible side adds the most."""


@dataclass(frozen=True)
class _Node:
    bound: float
    lower: Floats
    upper: Floats
    """Of the integer variables, in the order of `OrderedSets.columns`."""
    branch: tuple[int, int, float] | None = None
    """The side, the place and the distance of the split that made it."""


class OrderedSets:
    """The integer variables, with the starts of which one at most is made side by side.

    Such a set is a row Σ start − chosen = 0 with a binary `chosen`. Any other variable is a set of
    its own. At each place, the step is the sum of its set up to there.
    """

    def __init__(self, program: Program) -> None:
        sets, totals = [], []
        edges = np.searchsorted(program.row, np.arange(program.n_rows + 1))
        for row in np.flatnonzero((program.row_lower == 0) & (program.row_upper == 0)):
            entries = slice(edges[row], edges[row + 1])
            columns, values = program.column[entries], program.value[entries]
            starts, rest = (
                columns[(values == 1) & (program.stage[columns] >= 0)],
                columns[values == -1],
            )
            if len(rest) == 1 == len(columns) - len(starts) and program.upper[rest[0]] <= 1:
                sets.append(starts[np.argsort(program.stage[starts])])
                totals.append(rest[0])
        self.count = len(sets)
        taken = np.concatenate([np.zeros(0, dtype=np.int32), *sets])
        alone = np.setdiff1d(np.flatnonzero(program.integer), [*taken, *totals])
        self.columns: Indices = np.concatenate([taken, alone, totals]).astype(np.int32)
        lengths = np.array([*map(len, sets), *[1] * len(alone)], dtype=int)
        self.set = np.repeat(np.arange(len(lengths)), lengths)
        self._end = np.cumsum(lengths)[self.set]
        self._first = self._end - lengths[self.set]

    def steps(self, x: Floats) -> Floats:
        """From the values of `columns`."""
        sums = np.concatenate([[0.0], np.cumsum(x[: len(self.set)])])
        steps: Floats = sums[1:] - sums[self._first]
        return steps

    def split(
        self, lower: Floats, upper: Floats, place: int, step: float, side: int
    ) -> tuple[Floats, Floats]:
        """The bounds under which a fractional step is rounded down (side 0) or up (side 1)."""
        lower, upper = lower.copy(), upper.copy()
        if not side:
            upper[self._first[place] : place + 1] = math.floor(step)
        elif self.set[place] < self.count:
            upper[place + 1 : self._end[place]] = 0
            lower[len(self.set) + self.set[place]] = 1
        else:
            lower[place] = math.ceil(step)
        return lower, upper


def step_search(task: Task, most_lps: int, clock: Clock) -> SolveResult:
    """Search until the task's gap, which must be positive, or for this many LPs.

    The solution holds within the LP's tolerances. Nothing is said to be infeasible.
    """
    return _Tree(task).run(most_lps, clock)


class _Tree:
    """Best bound first, with a dive from each node. Pseudocosts begin as strong branching."""

    def __init__(self, task: Task) -> None:
        self.task, self.sets = task, OrderedSets(task.program)
        self.lp = NodeLp(task, self.sets.columns)
        self.x, self.value = task.warm_start, task.value(task.warm_start)
        self.gains, self.tries = np.zeros((2, 2, len(self.sets.set)))
        self.open: list[tuple[float, int, _Node]] = []
        self.order = itertools.count()

    @property
    def cutoff(self) -> float:
        """Nodes from this bound up cannot beat the incumbent by more than the gap."""
        if self.x is None:
            return math.inf
        return self.value - (1 - 1e-6) * self.task.gap * abs(self.value)

    def run(self, most_lps: int, clock: Clock) -> SolveResult:
        program, columns = self.task.program, self.sets.columns
        self.keep(_Node(-math.inf, program.lower[columns], program.upper[columns]))
        shrink_at, restart_at = _SHRINK_EVERY, float(_RESTART_AFTER)
        while self.open and self.open[0][0] < self.cutoff:
            if self.lp.solved >= shrink_at:
                shrink_at, root = self.lp.solved + _SHRINK_EVERY, self.hull()
                self.lp.drop(root.upper == 0)
                if self.lp.solved >= restart_at:
                    self.open, restart_at = [], math.inf
                    self.keep(root)
            node: _Node | None = heapq.heappop(self.open)[2]
            while node:
                clock.beat()
                if self.lp.solved >= most_lps or clock.left <= 0 or self.lp.failed:
                    self.keep(node)
                    return self.result(finished=False)
                node = self.explore(node)
        return self.result(finished=True)

    def result(self, finished: bool) -> SolveResult:
        bound = min(self.cutoff, self.open[0][0] if self.open else math.inf)
        if self.lp.failed or bound == math.inf:
            return SolveResult(self.x)
        return SolveResult(self.x, bound, finished)

    def keep(self, node: _Node) -> None:
        heapq.heappush(self.open, (node.bound, next(self.order), node))

    def hull(self) -> _Node:
        """One node that holds all that is still to be searched."""
        nodes = [node for bound, _, node in self.open if bound < self.cutoff]
        lower, upper = [node.lower for node in nodes], [node.upper for node in nodes]
        return _Node(self.open[0][0], np.min(lower, axis=0), np.max(upper, axis=0))

    def explore(self, node: _Node) -> _Node | None:
        """Solve a node and split it. Returns the child to go on with, and keeps the other."""
        value = self.solve(node)
        if value >= self.cutoff:
            return None
        x, reduced = self.lp.solution()
        own = x[self.sets.columns]
        steps = self.sets.steps(own)
        parts = steps - np.floor(steps)
        places = np.flatnonzero((abs(parts - 0.5) < 0.5 - _WHOLE) & (own[: len(steps)] > _WHOLE))
        if not len(places):
            self.x, self.value = x, value
            return None
        lower = np.where(-reduced > self.cutoff - value, node.upper, node.lower)
        upper = np.where(reduced > self.cutoff - value, node.lower, node.upper)
        distances = np.array([parts, 1 - parts])

        def child(side: int, place: int) -> _Node:
            bounds = self.sets.split(lower, upper, place, steps[place], side)
            return _Node(value, *bounds, (side, place, distances[side, place]))

        for place in places[self.tries[:, places].min(axis=0) == 0]:
            self.solve(child(0, place))
            self.solve(child(1, place))
        gains = distances[:, places] * self.gains[:, places] / self.tries[:, places]
        gains = np.maximum(gains, _LEAST_GAIN * abs(value))
        best = np.argmax(gains[0] * gains[1])
        first = int(gains[1, best] < gains[0, best])
        self.keep(child(1 - first, places[best]))
        return child(first, places[best])

    def solve(self, node: _Node) -> float:
        """The node's LP, whose gain over its parent is learned as a pseudocost."""
        value = self.lp.solve(node.lower, node.upper, self.cutoff)
        if node.branch:
            side, place, distance = node.branch
            gain = min(value - node.bound, _MOST_GAIN * abs(node.bound))
            self.gains[side, place] += gain / distance
            self.tries[side, place] += 1
        return value
