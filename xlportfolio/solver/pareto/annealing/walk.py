"""One annealing walk, and the archive of the non-dominated solutions that walks have met."""

import math
from typing import NamedTuple

import numpy as np

from xlportfolio.solver.compiled import compiled, inlined, inner
from xlportfolio.solver.options import OptionTable, Wholes
from xlportfolio.solver.program import Floats

_LEVELS = 100
_TRIES = 8
_HARDER, _SOFTER = 1.25, 0.95


class Archive(NamedTuple):
    """The first `size[0]` rows are in use. `size[1]` is the one that dominated last."""

    values: Floats
    chosen: Wholes
    size: Wholes


class Walker(NamedTuple):
    """Where a walk is, and what leads it."""

    chosen: Wholes
    values: Floats
    slack: Floats
    reduced: Floats
    """For each option, its weighted cost with its use of the rows at their prices."""
    candidates: Wholes
    """The options that are tried."""
    price: Floats
    """For each row, what a unit that is left over loses."""
    penalty: Floats
    """What a unit too many costs. It rises for a row that stays broken."""
    hardness: Floats
    counters: Wholes
    """The state of the random numbers, and how many rows are broken."""


@compiled
def walk(
    table: OptionTable,
    costs: Floats,
    walker: Walker,
    archive: Archive,
    steps: int,
    schedule: Floats,
) -> None:
    """Cool from the first temperature of `schedule` to the second, from `walker.chosen`.

    Meanwhile the weight of the rows rises from its third figure to its fourth.
    """
    chosen, slack, counters = walker.chosen, walker.slack, walker.counters
    for i in range(len(slack)):
        slack[i] = table.room[i]
    for k in range(len(walker.values)):
        walker.values[k] = 0.0
    for g in range(len(chosen)):
        _shift(table, walker, chosen[g], 1.0)
        _count(costs, walker, g, chosen[g], 1.0)
    counters[1] = 0
    for i in range(len(slack)):
        counters[1] += slack[i] < 0
    if counters[1] == 0:
        _keep(archive, walker.values, chosen)
    for level in range(_LEVELS if steps else 0):
        share = level / (_LEVELS - 1)
        heat = schedule[0] * (schedule[1] / schedule[0]) ** share
        weight = schedule[2] * (schedule[3] / schedule[2]) ** share
        for _ in range(steps // _LEVELS):
            if _step(table, costs, walker, heat, weight) and counters[1] == 0:
                _keep(archive, walker.values, chosen)
        for i in range(len(slack)):
            harder = walker.hardness[i] * (_HARDER if slack[i] < 0 else _SOFTER)
            harder = min(max(harder, 1.0), 1e3)
            walker.penalty[i] *= harder / walker.hardness[i]
            walker.hardness[i] = harder


@inlined
def _step(table: OptionTable, costs: Floats, walker: Walker, heat: float, weight: float) -> bool:
    """Try another option for one group, mostly with a second group that makes way for it."""
    chosen, candidates = walker.chosen, walker.candidates
    new = candidates[_below(walker, len(candidates))]
    a = table.group[new]
    old = chosen[a]
    if new == old:
        return False
    b, other_old, other_new = -1, 0, 0  # the first option takes nothing
    for _ in range(_TRIES if _below(walker, 4) else 0):
        g = table.group[candidates[_below(walker, len(candidates))]]
        if table.slot[chosen[g]] == table.slot[new] and table.option[g, table.slot[old]] >= 0:
            b, other_old, other_new = g, chosen[g], table.option[g, table.slot[old]]
            break
    reduced = walker.reduced
    rise = reduced[new] - reduced[old] + reduced[other_new] - reduced[other_old]
    broken = walker.counters[1]
    strain = _shift(table, walker, old, -1.0) + _shift(table, walker, other_old, -1.0)
    strain += _shift(table, walker, new, 1.0) + _shift(table, walker, other_new, 1.0)
    rise += weight * strain
    if rise > 0 and (rise > 14 * heat or _below(walker, 1 << 30) > math.exp(-rise / heat) * 2**30):
        _undo(table, walker, old, 1.0)
        _undo(table, walker, other_old, 1.0)
        _undo(table, walker, new, -1.0)
        _undo(table, walker, other_new, -1.0)
        walker.counters[1] = broken
        return False
    _count(costs, walker, a, old, -1.0)
    _count(costs, walker, a, new, 1.0)
    if b >= 0:
        _count(costs, walker, b, other_old, -1.0)
        _count(costs, walker, b, other_new, 1.0)
    return True


@inlined
def _shift(table: OptionTable, walker: Walker, option: int, sign: float) -> float:
    """Take an option into the rows, or out, and return the rise in what they cost."""
    rise = 0.0
    for e in range(table.first[option], table.first[option + 1]):
        i = table.row[e]
        before = walker.slack[i]
        after = walker.slack[i] = before - sign * table.amount[e]
        price, penalty = walker.price[i], -walker.penalty[i]
        rise += max(price * after, penalty * after) - max(price * before, penalty * before)
        walker.counters[1] += np.int64(after < 0) - np.int64(before < 0)
    return rise


@inlined
def _undo(table: OptionTable, walker: Walker, option: int, sign: float) -> None:
    for e in range(table.first[option], table.first[option + 1]):
        walker.slack[table.row[e]] -= sign * table.amount[e]


@inner
def _count(costs: Floats, walker: Walker, group: int, option: int, sign: float) -> None:
    walker.chosen[group] = option
    for k in range(len(walker.values)):
        walker.values[k] += sign * costs[option, k]


@inlined
def _below(walker: Walker, count: int) -> int:
    """A random whole number, from the high bits of a linear congruential generator."""
    state = np.uint64(walker.counters[0]) * np.uint64(6364136223846793005) + np.uint64(1)
    walker.counters[0] = np.int64(state)
    return int(np.int64((state >> np.uint64(32)) * np.uint64(count) >> np.uint64(32)))


@inner
def _keep(archive: Archive, values: Floats, chosen: Wholes) -> None:
    """Add a solution unless one is as good or the archive is full, and drop what it dominates."""
    size, held = archive.size, archive.values
    if size[1] < size[0] and _as_good(held[size[1]], values):
        return
    for p in range(size[0]):
        if _as_good(held[p], values):
            size[1] = p
            return
    for p in range(size[0] - 1, -1, -1):
        if _as_good(values, held[p]):
            size[0] -= 1
            _put(archive, p, held[size[0]], archive.chosen[size[0]])
    if size[0] < len(held):
        _put(archive, size[0], values, chosen)
        size[0] += 1


@inlined
def _as_good(one: Floats, other: Floats) -> bool:
    for k in range(len(one)):  # noqa: SIM110 (Numba compiles no generator here)
        if one[k] > other[k]:
            return False
    return True


@inner
def _put(archive: Archive, place: int, values: Floats, chosen: Wholes) -> None:
    for k in range(len(values)):
        archive.values[place, k] = values[k]
    for g in range(len(chosen)):
        archive.chosen[place, g] = chosen[g]
