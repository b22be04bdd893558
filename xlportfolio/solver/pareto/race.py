"""The front of an integer program: branch and bound races AUGMECON2 for the exact one.

Meanwhile annealing fills in the front, in case that neither finishes.
"""

import logging
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from xlportfolio.clock import Clock, StopError
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import Task
from xlportfolio.solver.milp.search import minimise
from xlportfolio.solver.pareto.augmecon import ParetoFront, trace_front
from xlportfolio.solver.pareto.dominance import spread
from xlportfolio.solver.pareto.enumeration import enumerated_front
from xlportfolio.solver.pareto.relaxed_front import RelaxedFront
from xlportfolio.solver.pareto.subproblems import ParetoPoint
from xlportfolio.solver.program import Floats, Program

if TYPE_CHECKING:
    from xlportfolio.solver.pareto.annealing.search import Annealer
    from xlportfolio.solver.pareto.branch_and_bound.search import ParetoSearch, Workspace

_log = logging.getLogger(__name__)

_FEWEST, _MOST = 12, 1500
"""Decisions. With fewer, the MILP is done before Numba has loaded; more would take much memory."""
_MOST_OBJECTIVES = 5
_HEAD_START = 2.0
_SUBSET = 300
"""The most points that are kept of an unfinished front."""
_FIRST_EFFORT = 0.1
"""The part of the annealing that AUGMECON2 waits for."""
_TIE_SECONDS = 5.0


@dataclass(frozen=True)
class RaceResult:
    """A front, with what later searches of the same program can reuse."""

    front: ParetoFront
    search: "ParetoSearch | None" = None
    """The compiled branch and bound, if it was that which finished."""
    nodes: int = 0
    enumerated: bool = False
    """Every choice was tried, so each solution is also the one of least price."""
    annealed: bool = False
    gap: float | None = None
    """Of an unfinished front, if it is known: see `RelaxedFront.gap`."""


class _OvertakenError(Exception):
    pass


def whole_front(
    program: Program,
    costs: Floats,
    price: Floats,
    clock: Clock,
    guesses: Callable[[Clock], Iterable[Floats]],
    method: str = "auto",
) -> RaceResult:
    """Every non-dominated point, or an even spread of those found when time runs out.

    Costs and variables are integers. `guesses` gives warm starts if annealing has none. With more
    objectives than the search takes, a small program is enumerated, and `price` breaks its ties.

    `method` is `auto`; `many` if more fronts will follow, so that even a small one is worth loading
    the branch and bound for; `search` for that alone; or `milp` for AUGMECON2 alone.
    """

    many = len(costs) > _MOST_OBJECTIVES and method != "milp"
    if many and (tried := enumerated_front(program, costs, price, clock.within(clock.left / 2))):
        return RaceResult(tried, enumerated=True)
    loaded = "xlportfolio.solver.compiled" in sys.modules
    small = (costs != 0).any(axis=0).sum() < _FEWEST and not loaded and method == "auto"
    compiles = method != "milp" and not small
    search = _prepared(program, costs, clock) if compiles else None
    _log.info("Seeking the front by %s", "a race of methods" if compiles else "AUGMECON2")
    with ThreadPoolExecutor(2) as pool:
        race = _Race(program, costs, pool, clock)
        try:
            if search:
                race.branch(search, method == "search")
            race.solve(guesses, compiles and len(costs) > 1)
        except _OvertakenError:
            pass
        finally:
            race.stop[0] = True
    if race.workspace and race.branching and race.branching.result():
        return RaceResult(race.workspace.front(), search, race.workspace.nodes)
    return RaceResult(race.by_milp) if race.by_milp.complete else race.unfinished()


class _Race:
    """Branch and bound and annealing each get a thread, and AUGMECON2 runs in the caller's."""

    def __init__(self, program: Program, costs: Floats, pool: Executor, clock: Clock) -> None:
        self._program, self._costs, self._pool, self._clock = program, costs, pool, clock
        self.stop = np.zeros(1, dtype=bool)
        self.by_milp = ParetoFront([], False, [])
        self.workspace: Workspace | None = None
        self.branching: Future[bool] | None = None
        self._relaxed: RelaxedFront | None = None
        self._annealer: Annealer | None = None
        self._annealing: Future[None] | None = None

    def branch(self, search: "ParetoSearch", alone: bool) -> None:
        """Start the branch and bound, and give it a head start, or all of the time."""
        from xlportfolio.solver.pareto.branch_and_bound.search import Workspace

        self.workspace = Workspace(search, self.stop)
        with _compiling(self._clock):
            self.workspace.run(self._costs, nodes=0)
        self.branching = self._pool.submit(self.workspace.run, self._costs)
        left = self._clock.left
        ahead = self._clock.within(left if alone else min(_HEAD_START, left / 4))
        while ahead.left and not wait([self.branching], min(ahead.left, 0.1)).done:
            self._beat()
        self._beat()

    def solve(self, guesses: Callable[[Clock], Iterable[Floats]], anneals: bool) -> None:
        """Run AUGMECON2 from the best solutions that a fifth of the time gives."""
        with Engine() as engine:
            if anneals:
                self._prepare_annealing(engine)
            clock, annealer = self._watching(), self._annealer
            guessing, starts = clock.within(clock.left / 5), list[Floats]()
            if annealer:
                while guessing.left and annealer.effort < _FIRST_EFFORT:
                    annealer.walk()
                    clock.beat()
                starts = annealer.solutions(_SUBSET)
                self._annealing = self._pool.submit(self._anneal, annealer)
            self.by_milp = trace_front(
                self._program,
                list(self._costs),
                engine,
                clock,
                warm_starts=starts or guesses(guessing),
            )

    def _prepare_annealing(self, engine: Engine) -> None:
        from xlportfolio.solver.pareto.annealing.search import Annealer

        turn = self._watching().within(self._clock.left / 4)
        self._relaxed = RelaxedFront.of(self._program, self._costs, engine, turn)
        if self._relaxed:
            self._annealer = Annealer.of(self._program, self._costs, self._relaxed)
        if self._annealer:
            with _compiling(self._clock):
                self._annealer.walk()

    def _anneal(self, annealer: "Annealer") -> None:
        while annealer.effort < 1 and not self.stop[0]:
            annealer.walk()

    def _watching(self) -> Clock:
        """A clock whose beat raises _OvertakenError once the branch and bound has finished."""
        return Clock(self._clock.left, self._beat)

    def _beat(self, status: str = "") -> None:
        found = max(each.points if each else 0 for each in (self.workspace, self._annealer))
        self._clock.activity = f"Searching: {found:,} found so far" if found else "Searching"
        self._clock.beat()
        if self.branching and self.branching.done() and self.branching.result():
            raise _OvertakenError
        if self._clock.stopped and status:
            raise StopError  # which stops the watching clock too

    def unfinished(self) -> RaceResult:
        """An even spread of what all methods have found, with proven points preferred."""
        fronts = [self.by_milp]
        if self.workspace:
            fronts.append(self.workspace.unfinished_front(_SUBSET))
        if self._annealing and self._annealer:
            self._annealing.result()
            annealed = self._annealer.solutions(_SUBSET)
            fronts.append(ParetoFront(annealed, False, [False] * len(annealed)))
        pairs = (pair for f in fronts for pair in zip(f.solutions, f.proven, strict=True))
        front = ParetoFront.of((ParetoPoint(x, self._costs @ x, p) for x, p in pairs), False)
        if not front.solutions:
            return RaceResult(front)
        values, proven = np.array(front.solutions) @ self._costs.T, np.array(front.proven)
        kept = spread(values, _SUBSET, proven)
        return RaceResult(
            ParetoFront([front.solutions[i] for i in kept], False, proven[kept].tolist()),
            annealed=self._annealer is not None,
            gap=self._relaxed.gap(values[kept]) if self._relaxed else None,
        )


def _prepared(program: Program, costs: Floats, clock: Clock) -> "ParetoSearch | None":
    if max(program.n_columns, program.n_rows) > _MOST or len(costs) > _MOST_OBJECTIVES:
        return None
    from xlportfolio.solver.pareto.branch_and_bound.search import (
        ParetoSearch,  # Numba takes half a second to load
    )

    with Engine() as engine:
        return ParetoSearch.prepare(program, costs, engine, clock.within(clock.left / 5))


@contextmanager
def _compiling(clock: Clock) -> Iterator[None]:
    """The first run after an install compiles a search. That time is not counted."""
    from xlportfolio.solver.compiled import beating

    clock.activity = "Preparing the search, which is slow only the first time"
    with clock.paused(), beating(clock):
        yield


def cheapest(
    traced: RaceResult, program: Program, costs: Floats, price: Floats, clock: Clock
) -> tuple[ParetoFront, bool]:
    """For each point, the solution of least price that reaches it, and whether that is proven."""
    front = traced.front
    if traced.enumerated or not front.solutions:
        return front, True
    clock = clock.within(max(_TIE_SECONDS, clock.elapsed))
    clock.activity = "Choosing among equally good portfolios"
    solutions, finished = list(front.solutions), False
    values = np.array(solutions) @ costs.T
    if traced.search:
        from xlportfolio.solver.pareto.branch_and_bound.search import Workspace

        workspace = Workspace(traced.search.with_tie_break(), np.zeros(1, dtype=bool))
        corners = np.column_stack([values, np.array(solutions) @ price - 1])
        finished = workspace.run(np.vstack([costs, price]), None, corners, 10**6 + 2 * traced.nodes)
        places = {tuple(point): i for i, point in enumerate(values)}
        for x in workspace.solutions():
            solutions[places[tuple(costs @ x)]] = x
    if not finished and front.complete:
        finished = True
        with Engine() as engine:
            for i, point in enumerate(values):
                found = minimise(
                    Task(_reaching(program, costs, point), price, warm_start=solutions[i]),
                    engine,
                    clock,
                )
                solutions[i] = solutions[i] if found.x is None else found.x
                finished &= found.proven
    return replace(front, solutions=solutions), finished


def _reaching(program: Program, costs: Floats, point: Floats) -> Program:
    for cost, most in zip(costs, point, strict=True):
        program = program.with_row(cost, float(most))
    return program
