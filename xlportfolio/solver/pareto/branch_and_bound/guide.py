"""What the search is given: the program in binaries and integers, and surrogate constraints."""

import math
from dataclasses import dataclass
from itertools import combinations_with_replacement, permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlportfolio.clock import Clock
from xlportfolio.solver.engine import Engine
from xlportfolio.solver.highs import Task
from xlportfolio.solver.milp.exact import in_whole_numbers
from xlportfolio.solver.program import Flags, Floats, Indices, Program

Wholes = NDArray[np.int64]
Bits = NDArray[np.uint8]


class Rows(NamedTuple):
    """Rows of the form a · x ≤ b."""

    need: Wholes
    """By variable, value and row: how much more it takes than the other value."""
    room: Wholes
    """What is left of each row with every variable at its most favourable value."""


class Guide(NamedTuple):
    """For each weighting of the objectives, a surrogate constraint prices · x ≤ capacity."""

    weights: Floats
    prices: Floats
    capacity: Floats
    near: Wholes
    """For each weighting that leads a search: those that bound it, with itself first."""
    late: Floats
    """0 for the variables that are decided first. The others only make those feasible."""


@dataclass(frozen=True)
class Binaries:
    """The binary expansion of a program's variables: x = lower + Σ size × bit."""

    lower: Floats
    column: Indices
    size: Floats

    @classmethod
    def of(cls, program: Program) -> "Binaries":
        """Every variable must be integer and bounded. A fixed one gets no bits."""
        columns, sizes = [], []
        for j, span in enumerate((program.upper - program.lower).astype(int).tolist()):
            size = 1
            while span > 0:
                columns.append(j)
                sizes.append(min(size, span))
                span, size = span - size, size * 2
        return cls(program.lower, np.array(columns, np.int32), np.array(sizes, float))

    def coefficients(self, dense: Floats) -> Floats:
        """Turn coefficients by column, on the last axis, into coefficients by bit."""
        return dense[..., self.column] * self.size

    def solutions(self, bits: Bits) -> Floats:
        """Decode each row of bits into the program's variables."""
        x = np.tile(self.lower, (len(bits), 1))
        if (np.diff(self.column) > 0).all():  # each variable is binary, as is usual
            x[:, self.column] += bits
        else:
            np.add.at(x.T, self.column, (bits * self.size).T)
        return x

    def bits(self, solutions: Floats) -> Bits:
        """Encode each row of solutions: the inverse of `solutions`."""
        rest, bits = solutions - self.lower, np.zeros((len(solutions), len(self.size)), np.uint8)
        for i in np.argsort(-self.size, kind="stable"):
            bits[:, i] = rest[:, self.column[i]] >= self.size[i]
            rest[:, self.column[i]] -= bits[:, i] * self.size[i]
        return bits


def rows_of(program: Program, binaries: Binaries) -> Rows:
    """The program's rows over the bits, in exact integers, without those that can never bind."""
    dense, rooms = [], []
    for row in range(program.n_rows):
        for whole, most in in_whole_numbers(program, row):
            amounts = whole.astype(np.int64)[binaries.column] * binaries.size.astype(np.int64)
            fixed = int(whole.astype(np.int64) @ program.lower.astype(np.int64))
            room = most - fixed - int(amounts[amounts < 0].sum())
            if room < int(np.abs(amounts).sum()):
                dense.append(amounts)
                rooms.append(max(room, -1))
    matrix = np.array(dense, np.int64).reshape(len(dense), len(binaries.size)).T
    need = np.stack([np.maximum(-matrix, 0), np.maximum(matrix, 0)], axis=1)
    return Rows(np.ascontiguousarray(need), np.array(rooms, np.int64))


def guide_for(
    program: Program, costs: Floats, binaries: Binaries, engine: Engine, clock: Clock
) -> Guide | None:
    """Solve an LP for each weighting of a lattice. None if it is infeasible, or time runs out."""
    wide = program.is_wide()
    totals = np.maximum(np.abs(costs).sum(axis=1), 1.0)
    ends = [
        engine.run(Task(program, c / t, relaxed=True, strict=wide), clock).x
        for c, t in zip(costs, totals, strict=True)
    ]
    if any(x is None for x in ends):
        return None
    spans = np.maximum(np.ptp(np.array(ends) @ costs.T, axis=0), totals / 1000)
    counted = (costs != 0).any(axis=0) | (program.stage < 0)
    lattice, near = _lattice(len(costs), int(counted.sum()))
    weights = lattice / spans  # and then scaled so that the mean cost of a variable is 1
    means = np.abs(weights) @ np.abs(costs).sum(axis=1) / max(int(counted.sum()), 1)
    weights /= np.where(means > 0, means, 1.0)[:, None]
    sums, strongest = [], []
    for weight in weights:
        duals = engine.run(Task(program, weight @ costs, relaxed=True, strict=wide), clock).duals
        if duals is None:
            return None
        sums.append(_surrogate_row(program, weight @ costs, duals, ~counted))
        # A sum lets a slack side condition pay for an overspent budget; that row alone does not.
        sizes = np.abs(duals) * program.row_sums(np.abs(program.value))
        alone = np.where(sizes == sizes.max(initial=0.0), duals, 0.0)
        strongest.append(_surrogate_row(program, weight @ costs, alone, ~counted))
    prices, capacity = map(np.array, zip(*sums, *strongest, strict=True))
    largest = np.zeros(program.n_columns)
    np.maximum.at(largest, program.column, np.abs(program.value))
    late = np.where(counted, 0.0, 1 + largest)[binaries.column]
    return Guide(
        np.vstack([weights, weights]),
        np.ascontiguousarray(binaries.coefficients(prices)),
        capacity - prices @ program.lower,
        np.column_stack([near, near[:, 0] + len(near)]),
        late,
    )


def _lattice(objectives: int, variables: int) -> tuple[Floats, Wholes]:
    """Evenly spread weights, more of them for a longer list, and each with its neighbours."""
    wanted = 45 if objectives != 2 else 6 if variables <= 48 else min(variables // 4, 64)
    order = 1
    while objectives > 1 and math.comb(order + objectives, objectives - 1) <= wanted + 1:
        order += 1
    picks = combinations_with_replacement(range(objectives), order)
    places = {tuple(np.bincount(p, minlength=objectives).tolist()): i for i, p in enumerate(picks)}
    near = []
    for place, i in places.items():
        near.append([i])
        for a, b in permutations(range(objectives), 2):
            moved, step = list(place), min(place[a], max(1, round(order / 4)))
            moved[a], moved[b] = place[a] - step, place[b] + step
            near[-1].append(places[tuple(moved)])
    return np.array(list(places), float), np.array(near, np.int64)


def _surrogate_row(
    program: Program, cost: Floats, duals: Floats, late: Flags
) -> tuple[Floats, float]:
    """The rows added up by their duals, with room for the rounding of the sum."""
    rhs = np.where(duals > 0, program.row_lower, program.row_upper)
    rates = np.where(np.isfinite(rhs), -duals, 0.0)
    # Where a variable is the sum of late ones, move the price onto it, since it is decided first.
    reduced = cost + program.column_sums(program.value * rates[program.row])
    parts = late[program.column] & (program.value == 1)
    least = np.full(program.n_rows, np.inf)
    np.minimum.at(least, program.row[parts], reduced[program.column[parts]])
    sums = (program.row_lower == program.row_upper) & (program.row_sums(~parts) == 1)
    rates -= np.where(sums & np.isfinite(least), least, 0.0)
    terms = program.value * rates[program.row]
    rhs_terms = rates * np.where(rates != 0, rhs, 0.0)
    prices = program.column_sums(terms)
    size = float(np.abs(terms) @ program.upper[program.column] + np.abs(rhs_terms).sum())
    prices[np.abs(prices) < 1e-14 * size] = 0.0
    return prices, float(rhs_terms.sum()) + 1e-10 * size + 1e-12
