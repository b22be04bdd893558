"""Minimising one objective: quickly to a small gap, and then to a proof.

A small model is enumerated, or goes straight to HiGHS. For a large one, the linear relaxation
gives a bound and guides the heuristics, and a good solution fixes every variable whose reduced cost
is larger than the gap that is left. HiGHS then searches what remains. A middling model with
continuous sizes has a search of its own in place of the heuristics, and a knapsack a dynamic
program.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from xlportfolio.clock import Clock, Observer
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import Task, nearly_best
from xlportfolio.solver.milp import heuristics
from xlportfolio.solver.milp.exact import complete, cost_tolerance, solve_exactly, with_counts
from xlportfolio.solver.milp.implicit_enumeration import enumerated
from xlportfolio.solver.milp.knapsack import as_knapsack, solve_knapsack
from xlportfolio.solver.milp.relaxation import Relaxation, relax
from xlportfolio.solver.milp.step_search import step_search
from xlportfolio.solver.program import Floats, Program

_SMALL = 250
"""Up to this many open variables, HiGHS needs no help."""
_FEW_ITEMS = 30
_QUICK_STATES, _MOST_STATES = 2_500_000, 40_000_000
"""Of a knapsack: before other methods are tried, and after. Each state keeps four bytes."""
_QUICK_NODES = 1000
"""Most small models are proven within this many nodes, before heuristics would pay."""
_BREADTHS = (20, 30, 45, 70)
_STEP_COLUMNS, _STEP_LPS, _STEP_GAP = 4000, 8000, 1e-3
"""Up to this size and effort, `step_search` closes a gap sooner than HiGHS. Proofs stay with it."""


@dataclass(frozen=True)
class MilpResult:
    """The incumbent, or None, with a lower bound and whether it is proven to be optimal."""

    x: Floats | None
    bound: float
    """Infinite if there is proven to be no solution."""
    proven: bool
    program: Program
    """The program with tighter bounds, which every solution as good as x satisfies."""
    lightest_by: Floats | None = None
    """Weights by which no optimal solution is lighter than x, if the search has shown that."""


def minimise(task: Task, engine: Engine, clock: Clock, use_heuristics: bool = True) -> MilpResult:
    """Solve to the task's gap or the deadline. Any x satisfies the all-integer rows exactly."""
    if task.warm_start is not None and not task.cost.any():
        return MilpResult(task.warm_start, task.offset, True, task.program)
    cost, unit, whole = _in_solver_units(task.cost, task.program)
    search = _Search(
        replace(task, cost=cost, offset=task.offset / unit),
        whole,
        engine,
        lambda value, bound: clock.observe(value * unit, bound * unit),
    )
    search.run(clock.within(math.inf), use_heuristics)
    x, program = search.task.warm_start, search.task.program
    return MilpResult(x, search.bound * unit, search.proven, program, search.lightest_by)


def without_ties(task: Task, engine: Engine, clock: Clock) -> Program:
    """The program, with its decisions fixed if it is proven that all optima agree on them.

    Those are the variables that cost or, if some of them are continuous, the staged ones.

    The warm start must be optimal. This one search is led by the real objective, and saves a blind
    one for each tie-break.
    """
    assert task.warm_start is not None
    program, x = task.program, task.warm_start
    decided = task.cost != 0
    if not program.integer[decided].all():
        decided = program.stage >= 0
    if not (task.cost.any() and decided.any()):
        return program
    cost, _, whole = _in_solver_units(task.cost, program)
    free = program.lower < program.upper
    other = with_counts(program.restricted(free, x)).differing(decided[free], x[free])
    tie = float(cost[free] @ x[free]) + (0.5 if whole else 1e-7 * float(np.abs(cost).max()))
    padded = np.pad(cost[free], (0, other.n_columns - int(free.sum())))
    rival = Task(other, padded, target=tie, cutoff=tie, no_restarts=True)
    result = enumerated(rival, engine, clock) or engine.run(rival, clock)
    unique = result.finished and (result.x is None or float(padded @ result.x) > tie)
    return program.fixed(decided, x) if unique else program


def _in_solver_units(cost: Floats, program: Program) -> tuple[Floats, float, bool]:
    """Whole multiples of a common unit if there is one, since bounds can then be rounded up."""
    sizes = np.unique(np.abs(cost[cost != 0]))
    if not len(sizes):
        return cost, 1.0, True
    largest, steps = float(sizes[-1]), 1
    while program.integer[cost != 0].all() and steps <= 10**6:
        counts = sizes / largest * steps
        off = np.flatnonzero(np.abs(counts - np.round(counts)) > 1e-14 * steps)
        if not len(off):
            return np.round(cost / largest * steps), largest / steps, True
        finer = Fraction(float(counts[off[0]])).limit_denominator(10**6).denominator
        steps *= finer if finer > 1 else 10**7
    unit = math.ldexp(1.0, math.frexp(largest)[1] - 17)
    return cost / unit, unit, False


class _Search:
    """The task's warm start is the incumbent, and its program tightens as that improves."""

    def __init__(self, task: Task, whole: bool, engine: Engine, observer: Observer) -> None:
        self.task, self.whole, self.engine = replace(task, patience=math.inf), whole, engine
        self.patience, self.waiting = task.patience, Clock(task.patience)
        self.bound, self.observer = -math.inf, observer
        self.root: Relaxation | None = None
        self.lightest_by: Floats | None = None

    @property
    def value(self) -> float:
        return self.task.value(self.task.warm_start)

    @property
    def proven(self) -> bool:
        return self.task.warm_start is not None and self.value <= self.bound + cost_tolerance(
            self.task
        )

    @property
    def done(self) -> bool:
        settled = self.proven or self.value <= self.task.target or self.bound == math.inf
        return settled or (nearly_best(self.value, self.bound) and self.waiting.left <= 0)

    @property
    def small(self) -> bool:
        program = self.task.program
        return int((program.lower < program.upper).sum()) <= _SMALL

    @property
    def suits_steps(self) -> bool:
        program = self.task.program
        mixed = self.task.cost[~program.integer].any() and (program.stage > 0).any()
        return bool(mixed and program.n_columns <= _STEP_COLUMNS and program.lower.min() >= 0)

    def pack(self, states: int, clock: Clock) -> None:
        """Solve the task as a knapsack, if it is one and so many states are enough."""
        knapsack = as_knapsack(self.task) if self.task.program.n_columns > _FEW_ITEMS else None
        turn = clock.within(clock.left / 2)
        x = solve_knapsack(self.task, knapsack, states, turn) if knapsack else None
        if x is not None and not len(self.task.program.violated_rows(x)):
            self.offer(x)
            self.bound = self.value
            if knapsack and self.task.warm_start is x:
                self.lightest_by = knapsack.row

    def search_steps(self, clock: Clock) -> bool:
        """Whether it left an incumbent that other heuristics could hardly improve."""
        task = replace(self.task, gap=max(self.task.gap, _STEP_GAP))
        result = step_search(task, _STEP_LPS, clock.within(clock.left / 2))
        if result.x is None:
            return False
        rounded = np.where(task.program.integer, np.round(result.x), result.x) + 0.0
        self.offer(complete(task.program, task.cost, rounded, self.engine, clock))
        self.raise_bound(result.bound)
        return result.finished and self.task.warm_start is not None

    def run(self, clock: Clock, use_heuristics: bool) -> None:
        self.pack(_QUICK_STATES, clock)
        if self.proven:
            return
        if not self.small:
            self.root = relax(self.task, self.engine, clock)
        if self.root:
            self.raise_bound(self.root.bound)
            self.offer(self.task.warm_start)
            if use_heuristics and not (self.suits_steps and self.search_steps(clock)):
                self.find_good_solutions(self.root, clock)
        if self.small and not self.done:
            self.prove(clock, _QUICK_NODES)
        if not self.done and self.patience == math.inf:
            self.pack(_MOST_STATES, clock)
        if not self.done:
            self.prove(clock, None)

    def find_good_solutions(self, root: Relaxation, clock: Clock) -> None:
        perturbation = heuristics.perturbation(self.task)
        improving = clock.within(clock.left * 0.6)

        def task() -> Task:
            if perturbation is None:
                return self.task
            return replace(self.task, cost=self.task.cost + perturbation, target=-math.inf)

        lp = root if perturbation is None or self.done else relax(task(), self.engine, clock)
        for breadth in _BREADTHS:
            before = self.value
            if lp is None or self.done or self.small:
                return
            self.offer(heuristics.relax_and_fix(task(), lp, breadth, self.engine, clock))
            clock = improving  # only the first pass may use up the time that a proof would need
            for window in heuristics.windows(self.task):
                if self.done or self.small or self.task.warm_start is None or clock.left <= 0:
                    break
                self.offer(heuristics.fix_and_optimise(task(), window, breadth, self.engine, clock))
            if self.value == before and breadth > _BREADTHS[1]:
                return

    def prove(self, clock: Clock, nodes: int | None) -> None:
        program = self.task.program
        free = program.lower < program.upper
        rest = replace(self.task.restricted(free, program.lower), nodes=nodes)
        rest = replace(rest, patience=self.patience, idle=self.waiting.elapsed)
        result = solve_exactly(rest, self.engine, clock.observed(self.observer))
        if result.x is not None:
            x = program.lower.copy()
            x[free] = result.x
            self.offer(x)
        self.raise_bound(result.bound)

    def offer(self, x: Floats | None) -> None:
        if x is None or self.task.value(x) > self.value or len(self.task.program.violated_rows(x)):
            return
        program = self.task.program
        if self.task.value(x) < self.value - cost_tolerance(self.task):
            self.waiting = Clock(self.patience)
        if self.root:
            program = self.root.tightened(program, self.task.value(x))
        self.task = replace(self.task, warm_start=x, program=program)
        self.observer(self.value, self.bound)

    def raise_bound(self, bound: float) -> None:
        offset, gap = self.task.offset, self.task.gap
        if self.whole and math.isfinite(bound):
            bound = offset + math.ceil(bound - offset - 1e-4 - 1e-9 * abs(bound))
        self.bound = max(self.bound, bound)
        self.observer(self.value, self.bound)
        if gap:
            target = self.bound / (1 + gap if self.bound < 0 else 1 - gap)
            self.task = replace(self.task, target=target)
