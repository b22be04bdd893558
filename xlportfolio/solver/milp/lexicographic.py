"""Several objectives in order: each is minimised while the earlier ones keep their values."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import Task
from xlportfolio.solver.milp.exact import solve_exactly
from xlportfolio.solver.milp.search import MilpResult, minimise, without_ties
from xlportfolio.solver.model import Expression, Model
from xlportfolio.solver.program import Flags, Floats

_TIE_SECONDS, _TIE_SHARE = 2.0, 0.15
"""All tie-breaks together get what the proof left of this time, or this share of what it took."""


@dataclass(frozen=True)
class LexicographicObjective:
    """An expression to minimise, as one level of the order."""

    expression: Expression
    tie_break: bool = False
    """Pursued only among proven optima, and only for a short time."""
    tolerance: float = 0.0
    """The share of its value that later levels may give up."""
    exact: bool = False
    """It is minimised to a proof, whatever the gap."""
    worded: Callable[[float], str] | None = None
    """A value in the user's terms, if the best so far is to be shown."""


@dataclass(frozen=True)
class LexicographicResult:
    """The incumbent after the last level that was reached, or None if none was found."""

    x: Floats | None
    bounds: list[float]
    """A lower bound on each objective, given the values of those before it."""
    proven: int
    """How many objectives, from the first, are proven to be at their minimum."""

    @property
    def infeasible(self) -> bool:
        """Whether there is proven to be no solution, as opposed to none found in time."""
        return self.bounds[0] == math.inf


def minimise_in_order(
    model: Model,
    objectives: Sequence[LexicographicObjective],
    gap: float,
    engine: Engine,
    clock: Clock,
    known: Mapping[int, float] | None = None,
    patience: float = math.inf,
) -> LexicographicResult:
    """Minimise level by level, sharing the time among them.

    All but exact levels and tie-breaks stop at `gap`, or when `patience` runs out.
    `known` are some columns of a solution, which is the incumbent of each level that allows it.
    """
    program = model.compile()
    x: Floats | None = None
    bounds, proven, for_ties = [-math.inf] * len(objectives), 0, clock
    counted, began = np.zeros(program.n_columns, dtype=bool), clock.elapsed
    lightest_by: Floats | None = None
    for rank, objective in enumerate(objectives):
        if objective.tie_break and proven < rank:
            break
        cost, offset = model.vector(objective.expression), float(objective.expression.constant)
        shared = for_ties if objective.tie_break else clock
        sharing = sum(later.tie_break == objective.tie_break for later in objectives[rank:])
        turn = shared.within(shared.left / sharing)
        exact = objective.tie_break or objective.exact
        task = Task(program, cost, offset, warm_start=x)
        task = task if exact else replace(task, gap=gap, patience=patience)
        if known and not objective.tie_break:
            task = _started_from(task, known, engine, turn)
        if objective.tie_break:
            found = _tie_broken(task, counted, lightest_by, engine, turn)
        else:
            with turn.showing_best(objective.worded) as shown:
                found = minimise(task, engine, shown)
        if found.x is None and found.bound < math.inf and clock.left > 1:
            found = minimise(task, engine, clock)
        x, bounds[rank], lightest_by = found.x, found.bound, found.lightest_by
        counted |= cost != 0
        if x is None:
            break
        took = clock.elapsed - began
        if not objective.tie_break:
            for_ties = clock.within(max(_TIE_SECONDS - took, _TIE_SHARE * took))
            for_ties.activity = "Choosing among equally good plans"
        if found.proven and proven == rank:
            proven += 1
        # Continuous variables are only as exact as the solver.
        leeway = 0.0 if program.integer[cost != 0].all() else 1e-9 * float(np.abs(cost).max())
        leeway += objective.tolerance * abs(task.value(x))
        program = program if objective.tolerance else found.program
        ties_follow = any(later.tie_break for later in objectives[rank + 1 : rank + 2])
        # To rule out a tie takes about as long as the proof did.
        worth_trying = took < for_ties.left / 2 and lightest_by is None
        if not objective.tie_break and proven > rank and ties_follow and worth_trying:
            turn = for_ties.within(for_ties.left / 2)
            program = without_ties(replace(task, program=program, warm_start=x), engine, turn)
        program = program.with_row(cost, math.fsum(cost * x) + leeway)
    return LexicographicResult(x, bounds, proven)


def _tie_broken(
    task: Task, counted: Flags, lightest_by: Floats | None, engine: Engine, clock: Clock
) -> MilpResult:
    """The warm start is optimal so far, in objectives that depend on the `counted` columns."""
    if lightest_by is not None and lightest_by.any():
        rate = task.cost.sum() / lightest_by.sum()
        if rate > 0 and np.allclose(task.cost, rate * lightest_by, rtol=1e-14, atol=0):
            return MilpResult(task.warm_start, task.value(task.warm_start), True, task.program)
    # The heuristics rarely hit an earlier objective's value exactly, unless it is fixed.
    all_fixed = not (task.program.lower < task.program.upper)[counted].any()
    task = task if all_fixed else _improved_freely(task, counted, engine, clock)
    return minimise(task, engine, clock, use_heuristics=all_fixed)


def _started_from(task: Task, known: Mapping[int, float], engine: Engine, clock: Clock) -> Task:
    program = task.program
    free, x = np.ones(program.n_columns, dtype=bool), np.zeros(program.n_columns)
    free[list(known)], x[list(known)] = False, list(known.values())
    if ((x < program.lower) | (x > program.upper))[~free].any():
        return task
    rest = replace(task, warm_start=None, gap=0.0).restricted(free, x)
    if (found := solve_exactly(rest, engine, clock).x) is None:
        return task
    x[free] = found
    return replace(task, warm_start=min(task.warm_start, x, key=task.value))


def _improved_freely(task: Task, counted: Flags, engine: Engine, clock: Clock) -> Task:
    """Improve the warm start in what earlier objectives do not count, which is often enough."""
    assert task.warm_start is not None
    if not task.cost[~counted].any():
        return task
    found = minimise(
        task.restricted(~counted, task.warm_start), engine, clock.within(clock.left / 2)
    )
    warm_start = task.warm_start.copy()
    warm_start[~counted] = found.x
    return replace(task, warm_start=warm_start)
