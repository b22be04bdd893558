"""The exact front of a whole-number program, by whichever method is first to finish."""

import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.solver.dominance import efficient, farthest, spread
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.front import Front, Tracer
from xlportfolio.solver.highs import Task
from xlportfolio.solver.program import Floats, Program
from xlportfolio.solver.search import minimise
from xlportfolio.solver.subproblems import Subproblems

if TYPE_CHECKING:
    from xlportfolio.solver.tuned.search import Search, Workspace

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
class Traced:
    front: Front
    search: "Search | None" = None
    """The tuned search, if it was that which finished."""
    nodes: int = 0


class _OvertakenError(Exception):
    pass


def whole_front(
    program: Program,
    costs: Floats,
    clock: Clock,
    guesses: Callable[[Clock], Iterable[Floats]],
    method: str = "auto",
) -> Traced:
    """Costs and variables are whole numbers. `guesses` gives solutions for the MILP to start from.

    `method` is `auto`; `many` if more fronts will follow, so that even a small one is worth
    loading the search for; or `search` or `milp` alone.
    """
    search = _prepared(program, costs, clock, method)
    if search is None:
        return Traced(
            _thinned(augmecon(program, costs, clock, guesses(clock.within(clock.left / 5))), costs)
        )
    from xlportfolio.solver.tuned.search import Workspace

    stop = np.zeros(1, dtype=bool)
    space, other = Workspace(search, stop), Front([], False, [])
    _compile(space, costs, clock)
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(space.run, costs)

        def beat(_: str = "") -> None:
            clock.activity = f"Searching: {space.points:,} found so far"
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
            racing = Clock(clock.left, beat)
            other = augmecon(program, costs, racing, guesses(racing.within(racing.left / 5)))
        except _OvertakenError:
            pass
        finally:
            stop[0] = True
    if running.result():
        return Traced(space.front(True), search, space.nodes)
    return Traced(
        other if other.complete else _thinned(_merged(other, space.front(False), costs), costs)
    )


def _prepared(program: Program, costs: Floats, clock: Clock, method: str) -> "Search | None":
    decisions = int((costs != 0).any(axis=0).sum())
    loaded = "xlportfolio.solver.tuned.search" in sys.modules
    small = decisions < _FEWEST and not loaded and method == "auto"
    large = max(program.width, program.height) > _MOST or len(costs) > _MOST_OBJECTIVES
    if method == "milp" or small or large:
        return None
    from xlportfolio.solver.tuned.search import Search  # Numba takes half a second to load

    with Engine() as engine:
        return Search.prepare(program, costs, engine, clock.within(clock.left / 5))


def _compile(space: "Workspace", costs: Floats, clock: Clock) -> None:
    """The first run after an install compiles the search. That time is not counted."""
    from xlportfolio.solver.compiled import beating

    clock.activity = "Preparing the search, which is slow only the first time"
    with clock.paused(), beating(clock):
        space.run(costs, nodes=0)


def augmecon(program: Program, costs: Floats, clock: Clock, seeds: Iterable[Floats] = ()) -> Front:
    with Engine() as engine:
        solves = Subproblems(program, list(costs), engine, whole=True)
        for x in seeds:
            solves.offer(x)
        return Tracer(solves, clock).every_point()


def _merged(one: Front, other: Front, costs: Floats) -> Front:
    pairs = [
        *zip(one.proven, one.solutions, strict=True),
        *zip(other.proven, other.solutions, strict=True),
    ]
    pairs.sort(key=lambda pair: not pair[0])
    kept = efficient(np.array([costs @ x for _, x in pairs]).reshape(-1, len(costs)))
    return Front([pairs[i][1] for i in kept], False, [pairs[i][0] for i in kept])


def _thinned(front: Front, costs: Floats) -> Front:
    """Of an unfinished front: an even spread of what is known, with proven points preferred."""
    if front.complete or not front.solutions:
        return front
    values, proven = np.array(front.solutions) @ costs.T, np.array(front.proven)
    kept = spread(values, _SUBSET, proven)
    if proven.any() and farthest(values, proven) <= _EVEN:
        kept = np.flatnonzero(proven)[spread(values[proven], _SUBSET, proven[proven])]
    return Front([front.solutions[i] for i in kept], False, proven[kept].tolist())


def cheapest(
    traced: Traced, program: Program, costs: Floats, price: Floats, clock: Clock
) -> tuple[Front, bool]:
    """For each point, the solution of least price that reaches it, and whether that is proven."""
    front = traced.front
    if not front.solutions:
        return front, True
    clock = clock.within(max(_TIE_SECONDS, clock.elapsed))
    clock.activity = "Choosing among equally good portfolios"
    solutions, settled = list(front.solutions), False
    values = np.array(solutions) @ costs.T
    if traced.search:
        from xlportfolio.solver.tuned.search import Workspace

        space = Workspace(traced.search.with_tie_break(), np.zeros(1, dtype=bool))
        corners = np.column_stack([values, np.array(solutions) @ price - 1])
        settled = space.run(np.vstack([costs, price]), None, corners, 10**6 + 2 * traced.nodes)
        places = {tuple(point): i for i, point in enumerate(values)}
        for x in space.solutions():
            solutions[places[tuple(costs @ x)]] = x
    if not settled and front.complete:
        settled = True
        with Engine() as engine:
            for i, point in enumerate(values):
                found = minimise(
                    Task(reaching(program, costs, point), price, start=solutions[i]), engine, clock
                )
                solutions[i] = solutions[i] if found.x is None else found.x
                settled &= found.proven
    return replace(front, solutions=solutions), settled


def reaching(program: Program, costs: Floats, point: Floats) -> Program:
    for cost, most in zip(costs, point, strict=True):
        program = program.with_row(cost, float(most))
    return program
