"""A good plan and a bound for a large model, from relaxations of its average period."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.solver.arrays import Numbers, Timeline
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import SolveResult, Task
from xlportfolio.solver.milp.aggregation import averaged
from xlportfolio.solver.milp.mixed import switched
from xlportfolio.solver.milp.site_relaxation import SiteRelaxation
from xlportfolio.solver.program import Flags, Floats

_INTEGRALITY = 1e-4
_NEAR_ENOUGH = 0.005
"""The gap at which the rest of a plan is accepted, once its main choices are made."""
_GENEROUS = 0.1
"""The first guess rounds up from 0.4, since too few choices allow no plan at all."""
_STALLED = 2e-3
"""A round of lazy cuts that raises the bound by less than this share is the last."""
_MOST_MISSES = 60
_LEAST_TURN = 4.0
"""Seconds for turning an LP solution into an integer one."""


@dataclass(frozen=True)
class ModelStructure:
    """What the heuristic must know of a multi-period model, beyond its matrix."""

    columns: Timeline
    rows: Timeline
    main: Flags
    """The binary columns that shape the design."""
    enabling: Flags
    """Those of `main` that can be set to 1 with little risk of infeasibility."""
    lazy_cuts: Numbers
    """Rows that only tighten the relaxation, of which few will matter."""


class AggregationHeuristic:
    """Rounding, diving and local search on the aggregated LP, each tried on the full model."""

    def __init__(self, task: Task, structure: ModelStructure, engine: Engine) -> None:
        self._task, self._structure, self._engine = task, structure, engine
        self._average = average = averaged(task, structure.columns, structure.rows)
        self._aggregated_lp = replace(average.task, relaxed=True)
        self._main = np.isin(
            np.arange(self._aggregated_lp.program.n_columns), average.column[structure.main]
        )
        self._lazy_cuts = np.isin(
            np.arange(self._aggregated_lp.program.n_rows), average.row[structure.lazy_cuts]
        )
        self._incumbent, self._bound = task.warm_start, -math.inf
        self._tried: set[bytes] = set()

    def outcome(self, clock: Clock) -> SolveResult:
        """The incumbent and a valid bound. It is `finished` if they are within the task's gap."""
        if self._aggregated_lp.program.n_columns == self._task.program.n_columns:
            self._by_sites(clock)
        if self._done:
            return SolveResult(self._incumbent, self._bound, True)
        lp_solution = None
        for lp_solution in self._relaxations(clock):
            if self._incumbent is None:
                self._try(lp_solution + _GENEROUS, lp_solution, clock)
        if lp_solution is None:
            self._try(self._aggregated_lp.program.upper, self._aggregated_lp.program.upper, clock)
            return SolveResult(self._incumbent, self._bound)
        self._try(lp_solution, lp_solution, clock)
        if not self._done and (dived := self._dive(lp_solution, clock)) is not None:
            self._try(dived, lp_solution, clock)
            if not self._done:
                self._try(
                    self._local_search(dived, lp_solution, clock.within(clock.left * 0.7)),
                    lp_solution,
                    clock,
                )
        return SolveResult(self._incumbent, self._bound, self._done)

    @property
    def _done(self) -> bool:
        value = self._task.value(self._incumbent)
        return self._incumbent is not None and value - self._bound <= self._task.gap * abs(value)

    def _by_sites(self, clock: Clock) -> None:
        """With one period there is nothing to merge, so the model is split by site instead."""
        relaxation = SiteRelaxation(self._task)
        if not relaxation.applies:
            return
        found, back = (
            relaxation.ascend(self._engine, clock.within(clock.left / 2)),
            self._average.column.argsort(),
        )
        self._bound, trying = found.bound, clock.within(clock.left * 0.7)
        for guess in found.guesses:
            if not self._done:
                self._try(guess[back], found.shares[back], trying)
        if self._incumbent is not None and not self._done:
            better = self._local_search(self._incumbent[back], found.shares[back], trying)
            self._try(better, found.shares[back], clock)

    def _relaxations(self, clock: Clock) -> Iterator[Floats]:
        """Yield LP solutions: first without the lazy cuts, then adding those that are violated."""
        program, left_out, last = self._aggregated_lp.program, self._lazy_cuts.copy(), -math.inf
        # The first LP may take all the time, since everything rests on it.
        refining = clock.within(clock.left * 0.45)
        while True:
            part = program.without_rows(np.flatnonzero(left_out).astype(np.int32))
            found = self._engine.run(replace(self._aggregated_lp, program=part), clock)
            if found.x is None or found.duals is None:
                return
            duals = np.zeros(program.n_rows)
            duals[~left_out] = found.duals
            self._bound = max(self._bound, self._average.bound(duals))
            yield found.x
            activity = program.row_sums(program.value * found.x[program.column])
            violated = left_out & (activity > program.row_upper + 1e-6)
            if not violated.any() or found.bound - last < _STALLED * abs(found.bound):
                return
            left_out, last, clock = left_out & ~violated, found.bound, refining

    def _dive(self, x: Floats, clock: Clock) -> Floats | None:
        """Fix the least fractional quarter of the fractional binaries, solve again, and so on."""
        decided = np.zeros(len(x), dtype=bool)
        while (
            fractional := np.flatnonzero(self._main & (np.abs(x - np.round(x)) > _INTEGRALITY))
        ).size:
            decided |= self._main & (np.abs(x - np.round(x)) <= _INTEGRALITY)
            clearest = fractional[np.argsort(-np.abs(x[fractional] - 0.5))][
                : math.ceil(len(fractional) / 4)
            ]
            decided[clearest] = True
            found = self._solve_with_fixed(self._aggregated_lp, decided, np.round(x), clock)
            if found is None:
                found = self._solve_with_fixed(
                    self._aggregated_lp, decided, np.ceil(x - _INTEGRALITY), clock
                )
            if found is None:
                return None
            x = found
        return x

    def _local_search(self, x: Floats, lp_solution: Floats, clock: Clock) -> Floats:
        """Change one choice, or swap two, starting where the relaxation disagrees most."""
        program, misses = self._aggregated_lp.program, 0
        free, seen = self._main & (program.lower < program.upper), set()
        while misses < _MOST_MISSES and clock.left > 0:
            choices = np.round(x) * self._main
            regret = np.abs(choices - lp_solution)
            ranked = [
                j for j in np.argsort(-regret).tolist() if free[j] and regret[j] > _INTEGRALITY
            ]
            yes, no = ([[], *([j] for j in ranked if choices[j] == value)][:12] for value in (1, 0))
            moves = [a + b for a, b in product(yes, no) if a + b and (*a, *b) not in seen]
            if not moves:
                break
            move = max(moves, key=lambda move: float(regret[move].mean()))
            seen.add(tuple(move))
            choices[move] = 1 - choices[move]
            found = self._solve_with_fixed(self._aggregated_lp, self._main, choices, clock)
            better = found is not None and self._aggregated_lp.value(
                found
            ) < self._aggregated_lp.value(x)
            x, misses = (found, 0) if better and found is not None else (x, misses + 1)
        return x

    def _try(self, guess: Floats, lp_solution: Floats, clock: Clock) -> None:
        """Complete a rounded guess in the full model, and keep it if it beats the incumbent.

        The average hides peaks, so more binaries are set to 1, the likeliest first, until it is
        feasible.
        """
        task, main, column = self._task, self._structure.main, self._average.column
        choices = np.clip(np.round(guess)[column], task.program.lower, task.program.upper)
        if (key := (choices[main] > 0).tobytes()) in self._tried:
            return
        self._tried.add(key)
        enabling, rest = self._structure.enabling, replace(task, gap=max(task.gap, _NEAR_ENOUGH))
        refused = np.flatnonzero(enabling & (choices < task.program.upper))
        refused, more = refused[np.argsort(-lp_solution[column][refused], kind="stable")], 0
        plan = self._solve_with_fixed(rest, main, choices, clock)
        if plan is None and (main != enabling).any():
            plan = self._solve_with_fixed(rest, enabling, choices, clock)
        while plan is None and more < len(refused):
            more = 4 * more + 1
            choices[refused[:more]] = 1.0
            plan = self._solve_with_fixed(rest, enabling, choices, clock)
        self._incumbent = min(self._incumbent, plan, key=task.value)

    def _solve_with_fixed(self, task: Task, held: Flags, x: Floats, clock: Clock) -> Floats | None:
        """Solve what is left when these variables are held."""
        if clock.left <= 0:
            return None
        x = np.where(held, x, 0.0)
        part, free = switched(task.program, held, x)
        if part is None:
            return None
        rest = Task(part, task.cost[free], task.offset + float(task.cost @ x), gap=task.gap)
        found = self._engine.run(replace(rest, relaxed=True), clock).x
        if found is not None and part.integer.any() and not task.relaxed:
            found = self._integer_solution(rest, found, clock)
        if found is None:
            return None
        x[free] = found
        return x

    def _integer_solution(self, task: Task, relaxed: Floats, clock: Clock) -> Floats | None:
        """Search first among the amounts that the relaxation uses, which are few."""
        used = task.program.integer | (relaxed > 0)
        x = np.zeros(len(used))
        turn = clock.within(max(clock.left / 6, min(clock.left, _LEAST_TURN)))
        found = self._engine.run(task.restricted(used, x), turn).x
        if found is None:
            return self._engine.run(task, turn).x
        x[used] = found
        return x
