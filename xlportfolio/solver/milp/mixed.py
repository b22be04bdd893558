"""Fixed-charge models, in which binaries switch continuous amounts on and off by big-M rows.

A binary that is off by one part in a million lets a millionth of its big-M through (trickle flow).
So each answer is polished: it is rounded, and its amounts are solved for again without what is
switched off.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import SolverError, SolveResult, Task
from xlportfolio.solver.program import Flags, Floats, Program

EQUAL = 1e-9
"""Costs are equal if they differ by this share of their terms."""
_DUAL_TOLERANCE = 1e-7
"""HiGHS's own tolerance for a dual value."""
_DEEPEST = 12
_LEAST_SECONDS = 15.0
"""The most that polishing the amounts of a last-moment answer may add to the time limit."""


def noise(cost: Floats, x: Floats) -> float:
    """The absolute tolerance within which another objective value equals cost · x."""
    return EQUAL * float(np.abs(cost) @ np.abs(x))


def in_proportion(cost: Floats) -> Floats:
    """The cost in a unit beside which the LP solver's tolerances are small."""
    return cost * (1e3 / (float(np.abs(cost).max(initial=0.0)) or 1.0))


def polished(
    program: Program, costs: Sequence[Floats], x: Floats, engine: Engine, clock: Clock
) -> Floats | None:
    """Round and fix the integers, and minimise each cost in turn by LP. None if infeasible."""
    given, x = x, np.where(program.integer, np.round(x), 0.0) + 0.0
    part, free = switched(program, program.integer, x)
    if part is None:
        return None
    x[free] = np.clip(given[free], part.lower, part.upper)
    feasible = _is_feasible(part, x[free])
    for cost in costs:
        turn = clock if feasible or clock.left > _LEAST_SECONDS else Clock(_LEAST_SECONDS)
        result = engine.run(Task(part, cost[free], relaxed=True), turn)
        if result.x is None or result.duals is None:
            return x if feasible else None
        x[free], feasible = np.clip(result.x, part.lower, part.upper), True
        part = _among_optima(part, cost[free], x[free], result.duals)
    return x


def _is_feasible(program: Program, x: Floats) -> bool:
    terms = program.value * x[program.column]
    activity, slack = program.row_sums(terms), EQUAL * program.row_sums(np.abs(terms)) + 1e-11
    inside = (activity <= program.row_upper + slack) & (activity >= program.row_lower - slack)
    return bool(inside.all())


def switched(program: Program, held: Flags, x: Floats) -> tuple[Program | None, Flags]:
    """Remove the held variables and those that they force to 0.

    Returns the program that is left, or None if it is plainly infeasible, and which columns it has.
    """
    free, part = ~held, program.restricted(~held, x)
    while (off := _switched_off(part)).any():
        part, free[free] = part.restricted(~off, np.zeros(part.n_columns)), ~off
    # `restricted` keeps an empty row only if it is violated.
    return (part if part.row_sums(np.ones(len(part.row))).all() else None), free


def _switched_off(program: Program) -> Flags:
    """The amounts that are part of a sum, with no negative terms, that is at most 0."""
    positive = (program.value > 0) & (program.lower[program.column] == 0)
    shut = (program.row_sums(~positive) == 0) & (program.row_upper == 0)
    return program.column_sums(shut[program.row].astype(float)) > 0


def _among_optima(program: Program, cost: Floats, x: Floats, duals: Floats) -> Program:
    """The optimal face, by complementary slackness. Unlike a cost row, it needs no leeway."""
    reduced = cost - program.column_sums(program.value * duals[program.row])
    at_lower = (duals > _DUAL_TOLERANCE) & np.isfinite(program.row_lower)
    at_upper = (duals < -_DUAL_TOLERANCE) & np.isfinite(program.row_upper)
    return replace(
        program.fixed(np.abs(reduced) > _DUAL_TOLERANCE, x),
        row_lower=np.where(at_upper, program.row_upper, program.row_lower),
        row_upper=np.where(at_lower, program.row_lower, program.row_upper),
    )


def minimise_mixed(task: Task, engine: Engine, clock: Clock, depth: int = 0) -> SolveResult:
    """As `Engine.run`, but x is polished, and `finished` holds for the polished x."""
    program, cost = task.program, task.cost
    result = engine.run(task, clock)
    if result.x is None:
        if task.warm_start is None:
            return result
        if result.bound == math.inf and not task.strict:  # wrong, given the warm start
            return minimise_mixed(replace(task, strict=True), engine, clock, depth)
        return SolveResult(task.warm_start, result.bound if result.bound < math.inf else -math.inf)
    incumbent = min(
        task.warm_start, polished(program, [cost], result.x, engine, clock), key=task.value
    )
    if not result.finished:
        return SolveResult(incumbent, result.bound)
    if incumbent is not None:
        allowed = task.gap * abs(task.value(incumbent)) + max(noise(cost, incumbent), 1e-6)
        if task.value(incumbent) <= result.bound + allowed:
            return SolveResult(incumbent, result.bound, True)
    if clock.left <= 0:
        return SolveResult(incumbent, result.bound)
    if not task.strict:
        again = minimise_mixed(
            replace(task, strict=True, warm_start=incumbent), engine, clock, depth
        )
    else:
        unobserved = clock.within(math.inf)  # a branch's bound does not hold for the whole
        again = _branch(replace(task, warm_start=incumbent), result.x, engine, unobserved, depth)
    return replace(again, bound=max(again.bound, result.bound))


def _branch(task: Task, x: Floats, engine: Engine, clock: Clock, depth: int) -> SolveResult:
    """Branch on the nearly integer variable that lets the most trickle flow through."""
    program = task.program
    weight = np.zeros(program.n_columns)
    np.maximum.at(weight, program.column, np.abs(program.value))
    leaks = np.abs(x - np.round(x)) * weight * (program.integer & (program.lower < program.upper))
    if not leaks.any() or depth >= _DEEPEST:
        if task.warm_start is None:
            raise SolverError("The numbers differ too much in size for an exact answer.")
        return SolveResult(task.warm_start)
    one = np.arange(program.n_columns) == leaks.argmax()
    cut = np.clip(np.floor(x), program.lower, program.upper - 1)
    branches = [
        minimise_mixed(replace(task, program=branch, warm_start=None), engine, clock, depth + 1)
        for branch in (
            replace(program, upper=np.where(one, cut, program.upper)),
            replace(program, lower=np.where(one, cut + 1, program.lower)),
        )
    ]
    incumbent = min(task.warm_start, *(branch.x for branch in branches), key=task.value)
    return SolveResult(
        incumbent,
        min(branch.bound for branch in branches),
        all(branch.finished for branch in branches),
    )


def break_ties(
    program: Program, costs: Sequence[Floats], x: Floats, gap: float, engine: Engine, clock: Clock
) -> tuple[Floats, bool]:
    """From the best by the first cost, the best by each later one, and whether that is proven."""
    held, proven = program, True
    for rank in range(1, len(costs)):
        tidied = polished(program, costs, x, engine, clock)
        x = x if tidied is None else tidied
        earlier, cost = costs[rank - 1], costs[rank]
        held = held.with_row(earlier, float(earlier @ x) + noise(earlier, x))
        turn = clock.within(clock.left / (len(costs) - rank))
        result = engine.run(Task(held, cost, warm_start=x, gap=gap), turn)
        proven &= result.finished and result.x is not None
        if result.x is not None and cost @ result.x < cost @ x - 100 * noise(cost, x):
            rival = polished(program, costs, result.x, engine, clock)
            if rival is not None and _no_worse(costs[:rank], rival, x) and cost @ rival < cost @ x:
                x = rival
    return x, proven


def _no_worse(costs: Sequence[Floats], rival: Floats, x: Floats) -> bool:
    return all(cost @ rival <= cost @ x + 2 * noise(cost, x) for cost in costs)
