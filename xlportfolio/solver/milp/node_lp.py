"""One LP in HiGHS, solved again and again under other bounds from the basis that it has."""

import math

import highspy
import numpy as np

from xlportfolio.solver.highs import Task, pass_model
from xlportfolio.solver.program import Flags, Floats, Indices, Program

_Status = highspy.HighsModelStatus
_DEVEX = 1
"""Steepest edge weights would be worked out afresh for each of these short solves."""


class NodeLp:
    """The relaxation of a task in which no variable can be negative.

    Bounds and reduced costs are those of `columns`, in that order.
    """

    def __init__(self, task: Task, columns: Indices) -> None:
        self._task, self._columns, program = task, columns, task.program
        self._lower, self._upper = program.lower[columns], program.upper[columns]
        self._kept = np.ones(program.n_columns, dtype=bool)
        self.solved = 0
        self.failed = False
        """Whether a solve ended without an answer, so that no bound can be trusted."""
        self._highs = highspy.Highs()
        self._highs.silent()
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("simplex_dual_edge_weight_strategy", _DEVEX)
        pass_model(self._highs, Task(program, task.cost, task.offset, relaxed=True))
        self._rows = np.ones(program.n_rows, dtype=bool)
        self._places = columns

    def solve(self, lower: Floats, upper: Floats, cutoff: float) -> float:
        """The least cost, or a bound on it from `cutoff` up. Infinite if there is no solution."""
        self.solved += 1
        if (lower > upper).any():
            return math.inf
        changed = ((lower != self._lower) | (upper != self._upper)) & self._kept[self._columns]
        self._lower, self._upper, highs = lower, upper, self._highs
        highs.changeColsBounds(
            int(changed.sum()), self._places[changed], lower[changed], upper[changed]
        )
        highs.setOptionValue("objective_bound", cutoff)
        highs.run()
        status = highs.getModelStatus()
        if status == _Status.kOptimal:
            return float(highs.getObjectiveValue())
        if status == _Status.kObjectiveBound:
            return max(float(highs.getObjectiveValue()), cutoff)
        self.failed |= status != _Status.kInfeasible
        return math.inf

    def solution(self) -> tuple[Floats, Floats]:
        """The value of every variable, and the reduced costs, after a solve below its cutoff."""
        found = self._highs.getSolution()
        x, reduced = np.zeros((2, len(self._kept)))
        x[self._kept], reduced[self._kept] = found.col_value, found.col_dual
        return x, reduced[self._columns]

    def drop(self, unused: Flags) -> None:
        """Take out these of `columns`, which stay 0 from now on, and all that they hold at 0.

        A short solve takes time in step with the LP's size, whatever its bounds.
        """
        program, kept = self._task.program, self._kept.copy()
        kept[self._columns[unused]] = False
        kept = _without_held_at_zero(program, kept)
        gone = np.flatnonzero(~kept[self._kept]).astype(np.int32)
        if not kept.any() or 20 * len(gone) < kept.sum():
            return
        may_rise = program.row_sums(kept[program.column] & (program.value > 0)) > 0
        idle = ~may_rise & (program.row_lower == -np.inf) & (program.row_upper >= 0)
        rows = np.flatnonzero(idle[self._rows]).astype(np.int32)
        self._highs.deleteCols(len(gone), gone)
        self._highs.deleteRows(len(rows), rows)
        self._kept, self._rows = kept, self._rows & ~idle
        self._places = (np.cumsum(kept, dtype=np.int32) - 1)[self._columns]


def _without_held_at_zero(program: Program, kept: Flags) -> Flags:
    """Less the continuous variables in rows that say that a sum of positive terms is at most 0."""
    while True:
        live = kept[program.column]
        forcing = (program.row_upper == 0) & (program.row_sums(live & (program.value < 0)) == 0)
        held = program.column[live & forcing[program.row] & ~program.integer[program.column]]
        if not len(held):
            return kept
        kept[held] = False
