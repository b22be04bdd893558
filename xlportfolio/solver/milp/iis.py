"""Irreducible infeasible subsystems (IIS): the constraints that together rule out any solution.

An IIS is found by the deletion filter (Chinneck and Dravnieks, 1991), on halves of the list.
A smallest one is found by implicit hitting sets of minimal correction sets.
"""

import contextlib
import logging
import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from xlportfolio.clock import Clock, OutOfTimeError
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import SolveResult, Task
from xlportfolio.solver.milp.exact import solve_exactly
from xlportfolio.solver.model import Model, total
from xlportfolio.solver.program import Floats

_log = logging.getLogger(__name__)

F = TypeVar("F", bound=Hashable)

_MOST_ROUNDS = 60


@dataclass(frozen=True)
class IIS(Generic[F]):
    """Families of constraints that cannot hold together."""

    families: list[F]
    irreducible: bool
    """Without any one of them, the rest can hold."""
    smallest: bool
    """No conflict has fewer."""


def proven_solution(result: SolveResult) -> Floats | None:
    """The solution, or None if there is proven to be none. Otherwise time has run out."""
    if result.x is None and result.bound < math.inf:
        raise OutOfTimeError
    return result.x


class IISFinder(Generic[F]):
    """Questions about a model that is infeasible with all of `families`, and feasible with none.

    `satisfied` solves the model with only the given families. It returns the families that its
    solution satisfies, or None if there is proven to be no solution, or raises OutOfTimeError.
    Where there are several conflicts, the one found prefers the earlier families.
    """

    def __init__(
        self,
        families: Sequence[F],
        satisfied: Callable[[set[F], Clock], set[F] | None],
        engine: Engine,
    ) -> None:
        self._families, self._satisfied, self._engine = list(families), satisfied, engine
        self._can_hold: list[set[F]] = []

    @classmethod
    def for_model(cls, model: Model, families: Sequence[F], engine: Engine) -> "IISFinder[F]":
        """For labelled families of rows of a model, each answer checked outside HiGHS."""
        program = model.compile()
        family_of = {row: family for family in families for row in model.rows([family])}

        def satisfied(kept: set[F], clock: Clock) -> set[F] | None:
            dropped = model.rows(f for f in families if f not in kept)
            task = Task(program.without_rows(dropped), np.zeros(program.n_columns))
            x = proven_solution(solve_exactly(task, engine, clock))
            if x is None:
                return None
            broken = {family_of.get(row) for row in program.doubtful_rows(x).tolist()}
            return kept | {family for family in families if family not in broken}

        return cls(families, satisfied, engine)

    def conflict(self, clock: Clock, smallest: bool = True) -> IIS[F]:
        """A smallest conflict, or the smallest that is known when time runs out."""
        found, irreducible, proven = list(self._families), False, False
        with contextlib.suppress(OutOfTimeError):
            self._shrink(found, list(found), clock)
            irreducible = True
            if smallest:
                found, proven = self._smallest(found, clock.within(min(clock.left / 2, 5.0)))
        _log.info("IIS of %d among %d families of constraints", len(found), len(self._families))
        return IIS(found, irreducible, proven)

    def correction(self, keep: set[F], clock: Clock) -> list[F]:
        """A minimal correction set: what must go for the rest to hold. It spares `keep` first."""
        kept = set(keep)
        self._grow(kept, [f for f in reversed(self._families) if f not in keep], clock)
        return [family for family in self._families if family not in kept]

    def feasible(self, families: set[F], clock: Clock) -> bool:
        """Whether these can hold together. It raises OutOfTimeError rather than guess."""
        if any(families <= known for known in self._can_hold):
            return True
        satisfied = self._satisfied(families, clock)
        if satisfied is not None:
            self._can_hold.append(satisfied)
        return satisfied is not None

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
        result = self._engine.run(Task(model.compile(), np.ones(len(taken))), clock)
        if result.x is None or not result.finished:
            raise OutOfTimeError
        return {family for family, x in zip(taken, result.x, strict=True) if x > 0.5}
