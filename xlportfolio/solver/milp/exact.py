"""Solutions that hold in plain arithmetic, not only within HiGHS's tolerances.

A tolerance of one in a million lets a budget of 100 million be overspent by 100. So each answer
is rounded and checked. A row that it violates is written again in digits, as in long addition,
where every coefficient is small and whole and no tolerance can hide a unit.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import SolverError, SolveResult, Task
from xlportfolio.solver.milp.implicit_enumeration import enumerated
from xlportfolio.solver.program import NOISE, Floats, Program

_BASE = 1024


def cost_tolerance(task: Task) -> float:
    """Costs that are closer than this count as equal in a proof.

    HiGHS's bound holds for continuous amounts only within its tolerances.
    """
    program, cost = task.program, np.abs(task.cost)
    amounts = ~program.integer & np.isfinite(program.upper)
    return max(1e-10 * float(cost.max(initial=0.0)), 1e-7 * float(cost[amounts].max(initial=0.0)))


def solve_exactly(task: Task, engine: Engine, clock: Clock) -> SolveResult:
    """As `Engine.run`, but x is feasible, and `finished` survives the rounding of x."""
    return enumerated(task, engine, clock) or _by_highs(task, engine, clock)


def _by_highs(task: Task, engine: Engine, clock: Clock) -> SolveResult:
    first, original, cost = task, task.program, task.cost
    incumbent, bound = task.warm_start, -math.inf
    rewritten: set[int] = set()
    # On a wide row, HiGHS's presolve can cut off the optimum and still claim a proof.
    task = replace(task, program=with_counts(original), strict=task.strict or original.is_wide())
    while True:
        result = engine.run(task, clock)
        if result.x is None:
            if result.bound == math.inf and incumbent is not None:  # wrong: one is known
                if task.strict:
                    return SolveResult(incumbent, bound)
                task = replace(task, strict=True)
                continue
            return SolveResult(incumbent, max(bound, result.bound), result.finished)
        bound = result.bound
        x = result.x[: original.n_columns]
        x = np.where(original.integer, np.round(x), x) + 0.0
        violated = set(original.violated_rows(x).tolist())
        completed = None if violated else complete(original, cost, x, engine, clock)
        if completed is not None and (incumbent is None or cost @ completed < cost @ incumbent):
            incumbent = completed
        if completed is not None and incumbent is not None:
            value = float(cost @ incumbent) + task.offset
            proven = value <= bound + task.gap * abs(value) + cost_tolerance(first)
            if proven or not result.finished:
                return SolveResult(incumbent, bound, result.finished)
            if task.strict:
                return _improve_or_prove(replace(first, warm_start=incumbent), bound, engine, clock)
        if violated - rewritten:
            program = reduce(_in_digits, sorted(violated - rewritten), task.program)
            rewritten |= violated
            padded = np.pad(cost, (0, program.n_columns - original.n_columns))
            task = replace(task, program=program, cost=padded, warm_start=None)
        elif not task.strict:
            task = replace(task, strict=True)
        elif incumbent is not None or clock.left <= 0:
            return SolveResult(incumbent, bound)
        else:
            raise SolverError("The numbers differ too much in size for an exact answer.")


def _improve_or_prove(task: Task, bound: float, engine: Engine, clock: Clock) -> SolveResult:
    """Rounding has cost the incumbent its proof, so demand a better one by an objective cut."""
    assert task.warm_start is not None
    if not task.program.integer[task.cost != 0].all():
        return SolveResult(task.warm_start, bound)
    lower = float(task.cost @ task.warm_start) - cost_tolerance(task) / 2
    better = replace(task, program=task.program.with_row(task.cost, lower), warm_start=None)
    result = solve_exactly(better, engine, clock)
    if result.x is not None:
        return result
    return SolveResult(
        task.warm_start,
        task.value(task.warm_start) if result.finished else bound,
        result.finished,
    )


def complete(
    program: Program, cost: Floats, x: Floats, engine: Engine, clock: Clock
) -> Floats | None:
    """Solve for the continuous variables with the integer ones fixed. None if that fails."""
    free = ~program.integer
    if not free.any():
        return x
    rest = Task(program.restricted(free, x), cost[free], relaxed=True)
    values = engine.run(rest, clock if clock.left > 1 else Clock(1)).x
    if values is None:
        return None
    completed = x.copy()
    completed[free] = values
    return completed


def in_whole_numbers(program: Program, row: int) -> Iterator[tuple[Floats, int]]:
    """Each finite side of a row as (integer coefficients, rhs) of a ≤ row, allowing for noise."""
    entries = program.row == row
    columns, values = program.column[entries], program.value[entries]
    size = float(program.row_size[row])
    sides = ((1, float(program.row_upper[row])), (-1, -float(program.row_lower[row])))
    for sign, most in sides:
        if math.isfinite(most):
            unit = _unit(values) if len(values) else abs(most) or 1.0
            whole = np.zeros(program.n_columns)
            whole[columns] = np.round(sign * values / unit)
            size_in_units = (size + float(np.abs(values).max(initial=0.0))) / unit
            rounded = math.floor(most / unit + NOISE * size_in_units / 2)
            # The noise of large coefficients must not let nothing pass for a small least amount.
            yield whole, min(rounded, -1) if most < -NOISE * size else rounded


def _in_digits(program: Program, row: int) -> Program:
    for whole, most in list(in_whole_numbers(program, row)):
        program = _long_addition(program, whole, most)
    # The row itself is now implied, and its large coefficients would only mislead the solver.
    row_lower, row_upper = program.row_lower.copy(), program.row_upper.copy()
    row_lower[row], row_upper[row] = -np.inf, np.inf
    return replace(program, row_lower=row_lower, row_upper=row_upper)


def with_counts(program: Program) -> Program:
    """Add Chvátal-Gomory cuts for knapsack rows that only just exclude one more item.

    If ten like projects are only just too dear, this adds "at most nine", which HiGHS fails to see.
    A row of non-negative integers stays valid when it is divided and rounded down.
    """
    plain = program.integer[program.column] & (program.lower[program.column] >= 0)
    smallest = np.full(program.n_rows, np.inf)
    np.minimum.at(smallest, program.row, np.where(plain, program.value, -1.0))
    rows = np.flatnonzero((smallest > 0) & np.isfinite(smallest) & np.isfinite(program.row_upper))
    rooms = (program.row_upper[rows] + 1e-11 * program.row_size[rows]) / smallest[rows]
    for row, room in zip(rows, rooms, strict=True):
        if room % 1 > 0.999 and room < _BASE:
            entries, counts = program.row == row, np.zeros(program.n_columns)
            counts[program.column[entries]] = np.minimum(
                program.value[entries] // smallest[row], _BASE
            )
            program = program.with_row(counts, math.floor(room))
    return program


def _unit(values: Floats) -> float:
    """The largest power of ten that all values are multiples of, within 15 digits."""
    top = math.ceil(math.log10(np.abs(values).max()))
    for exponent in range(top, top - 15, -1):
        counts = values / 10.0**exponent
        if np.all(np.abs(counts - np.round(counts)) <= 1e-15 * np.abs(counts).max()):
            return 10.0**exponent
    return 10.0 ** (top - 15)


def _long_addition(program: Program, whole: Floats, most: int) -> Program:
    """Add whole · x ≤ most, from the lowest digit up, with a carry from each row to the next."""
    carry = np.zeros(0)
    while True:
        whole = np.pad(whole, (0, program.n_columns - len(whole)))
        carry = np.pad(carry, (0, program.n_columns - len(carry)))
        if np.abs(whole).max() <= _BASE:
            return program.with_row(whole + carry, most)
        higher = np.round(whole / _BASE)
        digits = whole - _BASE * higher + carry
        most, last = divmod(most, _BASE)
        used = digits != 0
        ends = digits[used] * np.stack([program.lower[used], program.upper[used]])
        low, high = ((end.sum() - last) / _BASE for end in (ends.min(axis=0), ends.max(axis=0)))
        program = program.with_integer(math.ceil(low), math.ceil(high))
        program = program.with_row(np.append(digits, -_BASE), last)
        whole, carry = higher, np.append(np.zeros(len(digits)), 1.0)
