"""The exact front of an integer program: branch and bound races AUGMECON2, in another thread."""

import logging
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import Task
from xlportfolio.solver.milp.search import minimise
from xlportfolio.solver.pareto.augmecon import ParetoFront, trace_front
from xlportfolio.solver.pareto.dominance import farthest, spread
from xlportfolio.solver.pareto.enumeration import enumerated_front
from xlportfolio.solver.pareto.subproblems import ParetoPoint
from xlportfolio.solver.program import Floats, Program

if TYPE_CHECKING:
    from xlportfolio.solver.pareto.branch_and_bound.search import ParetoSearch, Workspace

_log = logging.getLogger(__name__)

_FEWEST, _MOST = 12, 1500
"""Decisions. With fewer, the MILP is done before Numba has loaded; more would take much memory."""
_MOST_OBJECTIVES = 5
_HEAD_START = 2.0
_SUBSET = 200
"""The most points that are kept of an unfinished front."""
_EVEN = 0.2
"""Unproven points are left out if none is farther than this from a proven one."""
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

    Costs and variables are integers. `guesses` gives warm starts for AUGMECON2. With more
    objectives than the search takes, a small program is enumerated, and `price` breaks its ties.

    `method` is `auto`; `many` if more fronts will follow, so that even a small one is worth loading
    the branch and bound for; `search` for that alone; or `milp` for AUGMECON2 alone.
    """

    def by_milp(clock: Clock) -> ParetoFront:
        starts = guesses(clock.within(clock.left / 5))
        with Engine() as engine:
            return trace_front(program, list(costs), engine, clock, warm_starts=starts)

    many = len(costs) > _MOST_OBJECTIVES and method != "milp"
    if many and (tried := enumerated_front(program, costs, price, clock.within(clock.left / 2))):
        return RaceResult(tried, enumerated=True)
    search = _prepared(program, costs, clock, method)
    _log.info("Seeking the front by %s", "a race of both methods" if search else "AUGMECON2")
    if search is None:
        return RaceResult(_thinned(by_milp(clock), costs))
    from xlportfolio.solver.pareto.branch_and_bound.search import Workspace

    stop = np.zeros(1, dtype=bool)
    workspace, other = Workspace(search, stop), ParetoFront([], False, [])
    _compile(workspace, costs, clock)
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(workspace.run, costs)

        def beat(_: str = "") -> None:
            clock.activity = f"Searching: {workspace.points:,} found so far"
            clock.beat()
            if running.done() and running.result():
                raise _OvertakenError

        try:
            alone = clock.within(
                clock.left if method == "search" else min(_HEAD_START, clock.left / 4)
            )
            while alone.left and not wait([running], min(alone.left, 0.1)).done:
                beat()
            beat()
            other = by_milp(Clock(clock.left, beat))
        except _OvertakenError:
            pass
        finally:
            stop[0] = True
    if running.result():
        return RaceResult(workspace.front(True), search, workspace.nodes)
    return RaceResult(
        other if other.complete else _thinned(_merged(other, workspace.front(False), costs), costs)
    )


def _prepared(program: Program, costs: Floats, clock: Clock, method: str) -> "ParetoSearch | None":
    decisions = int((costs != 0).any(axis=0).sum())
    loaded = "xlportfolio.solver.pareto.branch_and_bound.search" in sys.modules
    small = decisions < _FEWEST and not loaded and method == "auto"
    large = max(program.n_columns, program.n_rows) > _MOST or len(costs) > _MOST_OBJECTIVES
    if method == "milp" or small or large:
        return None
    from xlportfolio.solver.pareto.branch_and_bound.search import (
        ParetoSearch,  # Numba takes half a second to load
    )

    with Engine() as engine:
        return ParetoSearch.prepare(program, costs, engine, clock.within(clock.left / 5))


def _compile(workspace: "Workspace", costs: Floats, clock: Clock) -> None:
    """The first run after an install compiles the search. That time is not counted."""
    from xlportfolio.solver.compiled import beating

    clock.activity = "Preparing the search, which is slow only the first time"
    with clock.paused(), beating(clock):
        workspace.run(costs, nodes=0)


def _merged(one: ParetoFront, other: ParetoFront, costs: Floats) -> ParetoFront:
    pairs = zip(one.solutions + other.solutions, one.proven + other.proven, strict=True)
    return ParetoFront.of((ParetoPoint(x, costs @ x, proven) for x, proven in pairs), False)


def _thinned(front: ParetoFront, costs: Floats) -> ParetoFront:
    """Of an unfinished front: an even spread of what is known, with proven points preferred."""
    if front.complete or not front.solutions:
        return front
    values, proven = np.array(front.solutions) @ costs.T, np.array(front.proven)
    kept = np.flatnonzero(proven)
    kept = kept[spread(values[kept], _SUBSET, proven[kept])] if len(kept) else kept
    if not len(kept) or farthest(values, kept) > _EVEN:
        kept = spread(values, _SUBSET, proven)
    return ParetoFront([front.solutions[i] for i in kept], False, proven[kept].tolist())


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
