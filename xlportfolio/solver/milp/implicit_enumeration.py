"""A small integer program, solved by listing the partial solutions that may still be the best.

One group of options is decided at a time, for all partial solutions at once. One is dropped when
a row can no longer hold, or when its reduced costs take it farther from the LP's bound than a
reach, which grows until a solution is within it. HiGHS spends longer than that on its root node.
"""

import math
from dataclasses import replace

import numpy as np

from xlportfolio.clock import Clock
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import INFEASIBLE, SolveResult, Task
from xlportfolio.solver.options import OptionGroups, Wholes
from xlportfolio.solver.program import Floats, Program

_MOST_COLUMNS, _MOST_ROWS, _MOST_GROUPS = 160, 200, 32
_MOST_CELLS = 6_000_000
"""Partial solutions times rows, after which it gives up. HiGHS needs as long for an easy case."""
_FIRST_REACH, _GROWTH = 0.3, 2.5
"""The first is a share of an option's mean cost."""
_BEAM = 200
"""With no objective, so many partial solutions are followed first, as any solution will do."""


class _TooManyError(Exception):
    pass


def enumerated(task: Task, engine: Engine, clock: Clock) -> SolveResult | None:
    """The optimum, or a proof that there is none below the cutoff. None if it does not suit."""
    program = task.program
    small = program.n_columns <= _MOST_COLUMNS and program.n_rows <= _MOST_ROWS
    options = OptionGroups.of(program) if small else None
    if options is None or options.groups > _MOST_GROUPS:
        return None
    costed = bool(task.cost.any())
    lp = replace(task, relaxed=True, cutoff=math.inf) if costed else _most_slack(program)
    duals = engine.run(replace(lp, target=-math.inf), clock).duals
    if duals is None:
        return None
    listing = _Listing(options, options.coefficients(task.cost[None])[:, 0], options.prices(duals))
    most = min(task.cutoff, task.value(task.warm_start)) - task.value(options.base)
    try:
        chosen = listing.best(most) if costed else listing.any()
    except _TooManyError:
        return None
    x = None if chosen is None else options.solution(chosen)
    if x is None or task.value(x) > task.cutoff:
        return INFEASIBLE if task.warm_start is None else None
    if len(program.violated_rows(x)):  # the table allows a little more for rounding
        return None
    x = x if task.warm_start is None else min(task.warm_start, x, key=task.value)
    return SolveResult(x, task.value(x), True)


def _most_slack(program: Program) -> Task:
    """The LP that keeps farthest from its rows' limits. Its duals show which are at odds."""
    upper, lower = np.isfinite(program.row_upper), np.isfinite(program.row_lower)
    sizes = program.row_sums(
        np.abs(program.value) * (program.upper > program.lower)[program.column]
    )
    counts = program.row_sums(np.ones(len(program.value)))
    margin = np.where(counts > 4, (upper.astype(float) - lower) * sizes, 0.0)
    rows, wider = np.flatnonzero(margin).astype(np.int32), program.with_integer(-1, 1)
    order = np.argsort(np.append(wider.row, rows), kind="stable")
    wider = replace(
        wider,
        row=np.append(wider.row, rows)[order],
        column=np.append(wider.column, np.full(len(rows), program.n_columns, np.int32))[order],
        value=np.append(wider.value, margin[rows])[order],
    )
    return Task(wider, np.append(np.zeros(program.n_columns), -1.0), relaxed=True)


class _Listing:
    """Each partial solution is a column: what is left of each row, of the reach, and its cost."""

    def __init__(self, options: OptionGroups, cost: Floats, prices: Floats) -> None:
        table = options.table
        uses = np.zeros((len(cost), len(table.room)))
        uses[options.owner, table.row] = table.amount
        needs = np.column_stack([uses, cost + uses @ prices])
        own = needs[np.where(table.option >= 0, table.option, table.option[:, :1])]
        least, spans = own.min(axis=1), np.ptp(own, axis=1)
        self._needs = np.vstack([(needs - least[table.group]).T, cost])
        self._room = table.room - least[:, :-1].sum(axis=0)
        self._bound = float(least[:, -1].sum() - prices @ table.room)
        self._noise = 1e-11 * float(np.abs(cost).sum() + np.abs(uses).sum(axis=0) @ prices)
        self._widest = float(spans[:, -1].sum()) + self._noise
        self._step = float(np.abs(cost[cost != 0]).mean()) if cost.any() else math.inf
        # A group that takes much of the rows goes early, since it rules out the most.
        shares = np.minimum(spans[:, :-1] / np.maximum(self._room, 1e-100), 1).sum(axis=1)
        self._order = np.argsort(-shares, kind="stable")
        self._steps = [
            (table.option[g][table.option[g] >= 0], np.flatnonzero(spans[g])) for g in self._order
        ]
        self._cost, self._cells = cost, 0

    def best(self, most: float) -> Wholes | None:
        """The cheapest solution. None if there is none, or none for `most` or less."""
        needed, reach = min(most - self._bound + self._noise, self._widest), 0.0
        while True:
            reach = min(needed, reach * _GROWTH or _FIRST_REACH * self._step)
            chosen = self._within(reach)
            if chosen is not None:
                needed = min(needed, self._cost[chosen].sum() - self._bound + self._noise)
            if needed <= reach:
                return chosen

    def any(self) -> Wholes | None:
        """A solution, where nothing costs."""
        reach = self._noise - self._bound
        chosen = self._within(reach, _BEAM)
        return self._within(reach) if chosen is None else chosen

    def _within(self, reach: float, beam: int | None = None) -> Wholes | None:
        left, trail = np.append(self._room, [reach, 0.0])[:, None], []
        if (left < 0).any():
            return None
        for options, rows in self._steps:
            needs = self._needs[:, options]
            picks, states = np.nonzero((left[rows] >= needs[rows].T[:, :, None]).all(axis=1))
            self._cells += len(states) * len(left)
            if not len(states):
                return None
            if self._cells > _MOST_CELLS:
                raise _TooManyError
            if beam and len(states) > beam:
                kept = np.argsort(needs[-2, picks] - left[-2, states], kind="stable")[:beam]
                picks, states = picks[kept], states[kept]
            left = left.take(states, axis=1) - needs.take(picks, axis=1)
            trail.append((options[picks], states))
        chosen, state = np.zeros(len(trail), np.int64), left[-1].argmax()
        for group, (taken, before) in zip(self._order[::-1], trail[::-1], strict=True):
            chosen[group], state = taken[state], before[state]
        return chosen
