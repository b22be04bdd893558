"""Monte Carlo sampling of Pareto fronts under random objective coefficients."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlportfolio._version import __version__
from xlportfolio.models.portfolio.fronts.front import PortfolioFront
from xlportfolio.models.portfolio.fronts.objectives import LARGEST_SUM, Objective
from xlportfolio.models.portfolio.problem import NPV
from xlportfolio.models.portfolio.stochastic.shapes import Shape
from xlportfolio.solver.highs import SolverError
from xlportfolio.solver.model import Terms
from xlportfolio.solver.pareto.repeated import RepeatedFronts
from xlportfolio.solver.program import Flags, Floats, Indices

_STEPS = 1e4
"""Drawn values are rounded to this part of the smallest, as far as whole numbers reach."""

Key = bytes
"""A portfolio: how often each project starts."""
Tally = list[Counter[Key]]
"""For each round, on how many fronts each portfolio stood."""


@dataclass(frozen=True)
class MonteCarlo:
    """What a worker needs to draw coefficients and solve their fronts, as picklable data."""

    fronts: RepeatedFronts
    costs: Floats
    """The objectives' integer coefficients at the estimates, a row for each objective."""
    shapes: list[Shape]
    members: list[Indices]
    """The factors that each shape draws. There is one for each uncertain project and criterion."""
    effects: tuple[Indices, Indices, Floats]
    """A factor, a place in the flattened costs, and what a rise of 1 in the factor adds there."""
    slots: tuple[Indices, Floats]
    """Each bit of a key says whether a column is above a level."""
    rounds: int
    seed: int
    version: str = __version__

    def keys(self, solutions: Floats) -> list[Key]:
        """One for each row of `solutions`. Those that differ only in timing share a key."""
        columns, levels = self.slots
        return _rows(np.packbits(solutions[:, columns] > levels, axis=1))

    def starts(self, keys: list[Key]) -> NDArray[np.uint8]:
        """For each key, whether each project is chosen."""
        packed = np.frombuffer(b"".join(keys), np.uint8).reshape(len(keys), -1)
        levels = self.slots[1]
        return np.unpackbits(packed, axis=1)[:, : len(levels)][:, levels == 0]

    def drawn_costs(self, round_: int, draws: range) -> Floats:
        """One matrix like `costs` for each draw, at the spread of this round (counted from 0).

        Each draw has a random stream of its own, so it is the same whichever worker makes it.
        """
        size = sum(map(len, self.members))
        streams = [np.random.default_rng([self.seed, round_, draw]) for draw in draws]
        uniform = np.array([stream.random(size) for stream in streams])
        normal = np.array([stream.standard_normal(size) for stream in streams])
        factors = np.empty((len(draws), size))
        for shape, own in zip(self.shapes, self.members, strict=True):
            factors[:, own] = shape.factors(uniform[:, own], normal[:, own])
        spread = (self.rounds - 1 - round_) / (self.rounds - 1)
        factor, place, amount = self.effects
        changes = [
            np.bincount(place, (f[factor] - 1) * spread * amount, self.costs.size) for f in factors
        ]
        drawn: Floats = (
            self.costs + np.array(changes).reshape(len(draws), *self.costs.shape).round()
        )
        return drawn


def _rows(table: NDArray[Any]) -> list[bytes]:
    """Each row's bytes, without a loop in Python, which would keep the other threads waiting."""
    rows: list[bytes] = (
        np.ascontiguousarray(table).view(f"V{table.shape[1] * table.itemsize}").ravel().tolist()
    )
    return rows


def study_of(
    front: PortfolioFront, shapes: Mapping[tuple[int, str], Shape], rounds: int, seed: int
) -> MonteCarlo:
    """Set up the sampling around a front. `shapes` are distributions by project and criterion."""
    model = front.model
    # Whole multiples, so that results which are certain keep their exact ties.
    sizes = np.abs(model.costs)
    smallest = sizes.min(axis=1, where=sizes > 0, initial=_STEPS)
    room = LARGEST_SUM // 4 // np.maximum(sizes @ model.program.upper, 1)
    finer = np.maximum(np.minimum(np.ceil(_STEPS / smallest), room), 1)
    effects: list[tuple[int, int, float]] = []
    members: dict[Shape, list[int]] = {}
    for factor, ((j, name), shape) in enumerate(sorted(shapes.items(), key=lambda item: item[0])):
        members.setdefault(shape, []).append(factor)
        for i, objective in enumerate(model.objectives):
            scale = objective.sign * finer[i] / model.units[i].unit
            for amount, variable in _exposure(front, objective, j, name):
                place = i * model.program.n_columns + model.d.model.column(variable)
                effects.append((factor, place, scale * amount))
    factors, places, amounts = np.array(effects).reshape(-1, 3).T
    most = np.maximum(model.program.upper[model.times], 1).astype(int)
    return MonteCarlo(
        RepeatedFronts.like(
            front.traced, model.program, np.array([m.x for m in front.members]), finer
        ),
        model.costs * finer[:, None],
        list(members),
        [np.array(own, np.int32) for own in members.values()],
        (factors.astype(np.int32), places.astype(np.int32), amounts),
        (np.repeat(model.times, most), np.concatenate([np.arange(n) for n in most])),
        rounds,
        seed,
    )


def _exposure(front: PortfolioFront, objective: Objective, j: int, name: str) -> Terms:
    """What a project's result on a criterion adds to an objective, at its estimate."""
    problem, utility, results = front.model.problem, front.model.utility, front.model.d.results
    discounted = objective.is_utility and bool(problem.options.discount_rate)
    terms: Terms = []
    for c in problem.criteria:
        rate = (
            c.sign * utility.rates[c.name]
            if objective.is_utility
            else float(c == objective.criterion)
        )
        if rate and c.name == name:
            terms += [(rate * a, x) for a, x in results.of(c, [j], discounted)]
        elif rate and c.worked_out == NPV and name == problem.pathway.carbon:
            terms += [(rate * a, x) for a, x in results.carbon_value([j])]
    return terms


def tally(study: MonteCarlo, draws: range, stop: Flags | None = None) -> Tally | None:
    """Count each portfolio's fronts over these draws of every random round. None if stopped."""
    if study.version != __version__:
        raise SolverError(
            f"A worker has xlportfolio {__version__}, but this is {study.version}. Install the "
            "same version on all of them."
        )
    finals = study.fronts.seeds
    final_keys = study.keys(finals)
    solve = study.fronts.solver(np.zeros(1, dtype=bool) if stop is None else stop)
    counts: Tally = [Counter() for _ in range(study.rounds - 1)]
    for round_, count in enumerate(counts):
        for costs in study.drawn_costs(round_, draws):
            solutions = solve(costs)
            if solutions is None:
                return None
            # Of portfolios with equal values, those of the final front are the ones that count.
            points = dict(zip(_rows(solutions @ costs.T + 0.0), study.keys(solutions), strict=True))
            own = _rows(finals @ costs.T + 0.0)
            count.update(key for key, point in zip(final_keys, own, strict=True) if point in points)
            count.update(points[point] for point in points.keys() - set(own))
    return counts
