"""Which families of rows make a model infeasible, and which must go to make it feasible."""

import contextlib
import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from xlportfolio.clock import Clock, OutOfTimeError
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.exact import solve_exactly
from xlportfolio.solver.highs import Task
from xlportfolio.solver.model import Model, total

F = TypeVar("F", bound=Hashable)

_MOST_ROUNDS = 60


@dataclass(frozen=True)
class Conflict(Generic[F]):
    families: list[F]
    irreducible: bool
    """Without any one of them, the rest can hold."""
    smallest: bool
    """No conflict has fewer."""


class Diagnosis(Generic[F]):
    """Questions about a model that is infeasible with all of `families`, and feasible with none."""

    def __init__(self, model: Model, families: Sequence[F], engine: Engine) -> None:
        self._model, self._families, self._engine = model, list(families), engine
        self._program = model.compile()
        self._family_of = {row: family for family in families for row in model.rows([family])}
        self._can_hold: list[set[F]] = []

    def conflict(self, clock: Clock, smallest: bool = True) -> Conflict[F]:
        """A smallest conflict, or the smallest that is known when time runs out."""
        found, irreducible, proven = list(self._families), False, False
        with contextlib.suppress(OutOfTimeError):
            self._shrink(found, list(found), clock)
            irreducible = True
            if smallest:
                found, proven = self._smallest(found, clock.within(min(clock.left / 2, 5.0)))
        return Conflict(found, irreducible, proven)

    def correction(self, keep: set[F], clock: Clock) -> list[F]:
        """Families that must all go for the rest to hold. It spares `keep`, then the later ones."""
        kept = set(keep)
        self._grow(kept, [f for f in reversed(self._families) if f not in keep], clock)
        return [family for family in self._families if family not in kept]

    def feasible(self, families: set[F], clock: Clock) -> bool:
        if any(families <= known for known in self._can_hold):
            return True
        dropped = self._model.rows(f for f in self._families if f not in families)
        task = Task(self._program.without_rows(dropped), np.zeros(self._program.width))
        outcome = solve_exactly(task, self._engine, clock)
        if outcome.x is not None:
            broken = {self._family_of[row] for row in self._program.broken_rows(outcome.x).tolist()}
            self._can_hold.append(set(self._families) - broken)
            return True
        if outcome.bound < math.inf:
            raise OutOfTimeError
        return False

    def _shrink(self, conflict: list[F], candidates: list[F], clock: Clock) -> None:
        """Drop candidates from the conflict, by halves, for as long as it stays one."""
        rest = set(conflict).difference(candidates)
        if not self.feasible(rest, clock):
            conflict[:] = [family for family in conflict if family in rest]
        elif len(candidates) > 1:
            half = len(candidates) // 2
            self._shrink(conflict, candidates[half:], clock)
            self._shrink(conflict, candidates[:half], clock)

    def _grow(self, kept: set[F], candidates: list[F], clock: Clock) -> None:
        if self.feasible(kept.union(candidates), clock):
            kept.update(candidates)
        elif len(candidates) > 1:
            half = len(candidates) // 2
            self._grow(kept, candidates[:half], clock)
            self._grow(kept, candidates[half:], clock)

    def _smallest(self, known: list[F], clock: Clock) -> tuple[list[F], bool]:
        """Every conflict meets every correction, so try the smallest set that meets those seen."""
        corrections: list[list[F]] = []
        for _ in range(_MOST_ROUNDS):
            hitting = self._hitting_set(corrections, clock)
            if len(hitting) >= len(known):
                return known, True
            if not self.feasible(hitting, clock):
                return [family for family in self._families if family in hitting], True
            corrections.append(self.correction(hitting, clock))
        return known, False

    def _hitting_set(self, sets: list[list[F]], clock: Clock) -> set[F]:
        model = Model()
        taken = {f: model.integer() for f in dict.fromkeys(f for each in sets for f in each)}
        model.require("hit", (total(taken[f] for f in each) >= 1 for each in sets))
        outcome = self._engine.run(Task(model.compile(), np.ones(len(taken))), clock)
        if outcome.x is None or not outcome.finished:
            raise OutOfTimeError
        return {family for family, x in zip(taken, outcome.x, strict=True) if x > 0.5}
