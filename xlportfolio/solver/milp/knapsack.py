"""One budget and yes-or-no choices: dynamic programming over non-dominated states.

This is Nemhauser and Ullmann's list of (weight, profit) pairs, cut by Dantzig's bound. It proves
instances whose items are nearly alike, on which branch and bound takes minutes.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlportfolio.clock import Clock
from xlportfolio.solver.highs import Task
from xlportfolio.solver.milp.exact import cost_tolerance, in_whole_numbers
from xlportfolio.solver.program import Floats, Indices


@dataclass(frozen=True)
class Knapsack:
    """The columns that are still to be decided, and a solution that has none of them."""

    items: Indices
    weights: Floats
    """Whole numbers, so that their sums are exact."""
    room: float
    base: Floats
    row: Floats
    """The weight of every column."""


def as_knapsack(task: Task) -> Knapsack | None:
    """None unless all variables are binary, and one row of positive weights limits them."""
    program = task.program
    sizes = np.bincount(program.row, minlength=program.n_rows)
    binary = program.integer.all() and program.lower.min() >= 0 and program.upper.max() <= 1
    if not binary or (sizes > 1).sum() != 1:
        return None
    row, lower, upper = int(sizes.argmax()), program.lower.copy(), program.upper.copy()
    alone = program.row != row
    columns, values, rows = program.column[alone], program.value[alone], program.row[alone]
    upper[columns[(values < program.row_lower[rows]) | (values > program.row_upper[rows])]] = 0
    lower[columns[(program.row_lower[rows] > 0) | (program.row_upper[rows] < 0)]] = 1
    if program.row_lower[row] > -math.inf or (program.value[~alone] < 0).any():
        return None
    [(weights, most)] = in_whole_numbers(program, row)
    wanted = (lower < upper) & (task.cost < 0)
    base = np.where(wanted & (weights == 0), 1.0, lower)
    room = most - float(weights @ base)
    if len(program.violated_rows(base)) or room < 0 or weights.sum() + most > 2**53:
        return None
    items = np.flatnonzero(wanted & (weights > 0) & (weights <= room)).astype(np.int32)
    return Knapsack(items, weights[items], room, base, weights)


def solve_knapsack(task: Task, knapsack: Knapsack, most_states: int, clock: Clock) -> Floats | None:
    """The lightest of the optimal solutions. None if time or the number of states runs out.

    Heavy items are decided first, since the bound on light ones is the tighter.
    """
    slack = cost_tolerance(task)
    core, best = _core(knapsack, -task.cost, slack)
    best = max(best, float(task.cost @ core.base) + task.offset - task.value(task.warm_start))
    profits, weights, room = -task.cost[core.items], core.weights, core.room
    order, left = np.argsort(-weights, kind="stable"), np.ones(len(weights), dtype=bool)
    weight, profit, states = np.zeros(1), np.zeros(1), 0
    parents: list[NDArray[np.int32]] = []
    for i in order:
        clock.beat()
        if clock.left <= 0 or states > most_states:
            return None
        left[i] = False
        filled, gained = (np.append(0.0, each[left].cumsum()) for each in (weights, profits))
        count, fits = len(weight), int(weight.searchsorted(room - weights[i], "right"))
        weight = np.concatenate([weight, weight[:fits] + weights[i]])
        profit = np.concatenate([profit, profit[:fits] + profits[i]])
        kept = np.argsort(weight, kind="stable")
        kept = kept[np.diff(np.maximum.accumulate(profit[kept]), prepend=-1.0) > 0]
        weight, profit = weight[kept], profit[kept]
        greedy = profit + gained[filled.searchsorted(room - weight, "right") - 1]
        best = max(best, float(greedy.max()))
        hopeful = profit + np.interp(room - weight, filled, gained) >= best - slack
        if not hopeful.any():
            return None
        weight, profit, kept = weight[hopeful], profit[hopeful], kept[hopeful]
        # A parent is counted from 0 if the item is left, and down from −1 if it is taken.
        parents.append(np.where(kept < count, kept, count - 1 - kept).astype(np.int32))
        states += len(weight)
    x, state = core.base.copy(), int(np.argmax(profit >= profit.max() - slack))
    for item, parent in zip(core.items[order][::-1], parents[::-1], strict=True):
        state = int(parent[state])
        x[item], state = (1, -1 - state) if state < 0 else (0, state)
    return x


def _core(knapsack: Knapsack, worth: Floats, slack: float) -> tuple[Knapsack, float]:
    """The items that reduced costs leave open, best ratio first, and a profit that they reach."""
    order = np.argsort(-worth[knapsack.items] / knapsack.weights, kind="stable")
    items, weights, room = knapsack.items[order], knapsack.weights[order], knapsack.room
    profits, critical = worth[items], int(weights.cumsum().searchsorted(room, "right"))
    price = profits[critical] / weights[critical] if critical < len(items) else 0.0
    reduced, greedy, rest = profits - price * weights, 0.0, room
    for weight, profit in zip(weights.tolist(), profits.tolist(), strict=True):
        if weight <= rest:
            greedy, rest = greedy + profit, rest - weight
    gap = price * room + reduced.clip(0).sum() - greedy + slack + 1e-12 * profits.sum()
    taken, undecided, base = reduced > gap, np.abs(reduced) <= gap, knapsack.base.copy()
    base[items[taken]] = 1
    rest = room - weights[taken].sum()
    core = Knapsack(items[undecided], weights[undecided], rest, base, knapsack.row)
    return core, greedy - float(profits[taken].sum())
