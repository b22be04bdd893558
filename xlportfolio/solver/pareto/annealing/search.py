"""Aiming walks at the places where the known front is farthest from that of the relaxation."""

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.model import Model
from xlportfolio.solver.options import OptionGroups, Wholes
from xlportfolio.solver.pareto.annealing.walk import Archive, Walker, walk
from xlportfolio.solver.pareto.dominance import spread
from xlportfolio.solver.pareto.relaxed_front import RelaxedFront
from xlportfolio.solver.program import Floats, Program

_ARCHIVE = 3000
_STEPS = 100
"""Of one walk, for each option that it tries."""
_WALKS = 50
"""For each group and objective. More find little."""
_HEAT, _REACH, _USUAL_GROUPS = (0.02, 0.0015), 0.3, 100
"""First and last temperature, and the largest reduced cost tried, in mean costs of an option.

Each walk takes from a third to three times these, and less for a longer list than usual.
"""
_ROW_WEIGHT = (0.3, 2.0)


class Annealer:
    """It gives the same solutions for the same number of walks."""

    def __init__(
        self, program: Program, costs: Floats, options: OptionGroups, relaxed: RelaxedFront
    ) -> None:
        """The last rows of `options` are the objectives, by which a walk is held to its box."""
        self._program, self._options, self._relaxed = program, options, relaxed
        self._costs, self._offset = options.coefficients(costs), costs @ options.base
        table, size = options.table, len(costs)
        self._owner = options.owner
        entries = np.maximum(np.bincount(table.row, minlength=len(table.room)), 1)
        sums = np.bincount(table.row, np.abs(table.amount), len(table.room))
        self._typical = np.where(sums > 0, sums / entries, 1.0)
        self._prices = np.array([options.prices(duals) for duals in relaxed.duals])
        self._spans = np.maximum(np.ptp(relaxed.values, axis=0), 1.0)
        self._edges, self._lengths = _edges(relaxed, self._spans)
        self._archive = Archive(
            np.zeros((_ARCHIVE, size)),
            np.zeros((_ARCHIVE, options.groups), np.int64),
            np.zeros(2, np.int64),
        )
        self._random = np.random.default_rng(0)
        self._walks = 0

    @classmethod
    def of(cls, program: Program, costs: Floats, relaxed: RelaxedFront) -> "Annealer | None":
        """None if the program cannot be stated as options."""
        boxed = program
        for cost in costs:
            boxed = boxed.with_row(cost, 0.0)
        options = OptionGroups.of(boxed, last=len(costs))
        return cls(program, costs, options, relaxed) if options else None

    @property
    def points(self) -> int:
        """How many mutually non-dominated points it holds. Another thread may read it."""
        return int(self._archive.size[0])

    @property
    def effort(self) -> float:
        """Its walks so far, as a share of those that are worth while."""
        return self._walks / (_WALKS * self._options.groups * len(self._offset))

    def solutions(self, most: int) -> list[Floats]:
        """An even spread of those that it holds, each checked against the program."""
        found = map(self._options.solution, self._archive.chosen[self._spread(most)])
        return [x for x in found if not len(self._program.violated_rows(x))]

    def walk(self) -> None:
        """Once: at first for each weighting in turn, and then into a gap."""
        relaxed, random, size = self._relaxed, self._random, len(self._offset)
        if self.points > 0.9 * _ARCHIVE:
            kept = self._spread(_ARCHIVE // 2)
            for held in self._archive[:2]:
                held[: len(kept)] = held[kept]
            self._archive.size[0] = len(kept)
        mix, corner, start = np.zeros(len(relaxed.x)), relaxed.worst + 1, None
        if self._walks < len(mix) or not self.points:
            mix[self._walks % len(mix)] = 1
        else:
            mix, corner, nearest = self._gap()
            start = self._archive.chosen[nearest].copy() if random.random() < 0.5 else None
        self._options.table.room[-size:] = corner - self._offset
        start = self._options.chosen(mix @ relaxed.x) if start is None else start
        scale = 3 ** random.uniform(-1, 1) * (_USUAL_GROUPS / self._options.groups) ** 0.5
        walker = self._walker(start, mix @ relaxed.weights, mix @ self._prices, _REACH * scale)
        schedule = np.array([*(scale * heat for heat in _HEAT), *_ROW_WEIGHT])
        steps = _STEPS * len(walker.candidates)
        walk(self._options.table, self._costs, walker, self._archive, steps, schedule)
        self._walks += 1

    def _spread(self, most: int) -> Wholes:
        values = self._archive.values[: self.points]
        if len(values) <= most:
            return np.arange(len(values))
        return spread(values, most, np.zeros(len(values), dtype=bool)).astype(np.int64)

    def _gap(self) -> tuple[Floats, Floats, int]:
        """Of three places on the relaxed front, the one that is farthest from what is known.

        It gives the place as a mix of weightings, the corner of the empty box around it, and the
        known point that bounds that box.
        """
        edges = self._edges[self._random.choice(len(self._edges), 3, p=self._lengths)]
        shares, mixes = self._random.random(3), np.zeros((3, len(self._relaxed.x)))
        mixes[range(3), edges[:, 0]] += shares
        mixes[range(3), edges[:, 1]] += 1 - shares
        places = mixes @ self._relaxed.values
        known = self._archive.values[: self.points] + self._offset
        apart = ((known - places[:, None]) / self._spans).max(axis=2)
        i = int(apart.min(axis=1).argmax())
        return mixes[i], places[i] + apart[i].min() * self._spans - 0.5, int(apart[i].argmin())

    def _walker(self, start: Wholes, weights: Floats, price: Floats, reach: float) -> Walker:
        table, size = self._options.table, len(weights)
        use = np.bincount(self._owner, table.amount * price[table.row], len(self._costs))
        reduced = self._costs @ weights + use
        least = np.append(reduced, np.inf)[table.option].min(axis=1)
        tried = reduced <= least[table.group] + reach
        tried[start] = True
        tried &= np.bincount(table.group, tried)[table.group] > 1
        penalty = price / 2 + 0.5 / self._typical
        penalty[-size:] = np.maximum(2 * weights, 0.1 / self._typical[-size:])
        return Walker(
            start,
            np.zeros(size),
            np.zeros(len(price)),
            reduced,
            np.flatnonzero(tried),
            price,
            penalty,
            np.ones(len(price)),
            np.array([self._random.integers(2**62), 0]),
        )


def compile_walk() -> None:
    """Walk once on the smallest of programs, so that Numba keeps the code on disk."""
    model, costs = Model(), np.array([[1.0], [-1.0]])
    model.require("", [model.integer() <= 1])
    program = model.compile()
    with Engine() as engine:
        relaxed = RelaxedFront.of(program, costs, engine, Clock())
    if relaxed and (annealer := Annealer.of(program, costs, relaxed)):
        annealer.walk()


def _edges(relaxed: RelaxedFront, spans: Floats) -> tuple[Wholes, Floats]:
    """Pairs of weightings that are near each other, with chances in step with their lengths."""
    shares = relaxed.weights * spans
    shares /= shares.sum(axis=1, keepdims=True)
    apart = np.abs(shares[:, None] - shares).sum(axis=2)
    near = np.argsort(apart, axis=1, kind="stable")[:, : 2 * len(spans)]
    edges = np.column_stack([np.repeat(np.arange(len(near)), near.shape[1]), near.ravel()])
    ends = relaxed.values[edges]
    lengths = (np.abs(ends[:, 0] - ends[:, 1]) / spans).sum(axis=1) + 0.002
    return edges, lengths / lengths.sum()
