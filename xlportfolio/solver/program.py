"""A compiled model: bounds and a sparse matrix, which are cheap to restrict and extend."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.int32]

NOISE = 1e-13
"""Sums that differ by less than this share of their terms are equal: 0.1 + 0.2 fits in 0.3."""
_WIDE = 1e6


@dataclass(frozen=True)
class Program:
    """lower ≤ x ≤ upper and row_lower ≤ A x ≤ row_upper. A's entries are in row order."""

    lower: Floats
    upper: Floats
    integer: Flags
    stage: Indices
    """The step in time at which a variable is decided, or -1 if it follows from others."""
    row: Indices
    column: Indices
    value: Floats
    row_lower: Floats
    row_upper: Floats
    row_size: Floats
    """The size of the constants in each row, which its rounding noise is measured against."""

    @property
    def n_columns(self) -> int:
        """The number of variables, fixed ones included."""
        return len(self.lower)

    @property
    def n_rows(self) -> int:
        """The number of constraints. A ranged row counts once, and bounds do not count."""
        return len(self.row_lower)

    def row_sums(self, entries: Floats | Flags) -> Floats:
        """Sum by row an array that has one item for each nonzero of A."""
        return np.bincount(self.row, entries, self.n_rows).astype(float)

    def column_sums(self, entries: Floats) -> Floats:
        """Sum by column an array that has one item for each nonzero of A."""
        return np.bincount(self.column, entries, self.n_columns).astype(float)

    def violated_rows(self, x: Floats) -> Indices:
        """The all-integer rows that x violates beyond rounding noise. Others are not checked."""
        terms = self.value * x[self.column]
        activity = self.row_sums(terms)
        slack = NOISE * (self.row_sums(np.abs(terms)) + self.row_size)
        broken = (activity > self.row_upper + slack) | (activity < self.row_lower - slack)
        whole = self.row_sums(~self.integer[self.column]) == 0
        return np.flatnonzero(broken & whole).astype(np.int32)

    def doubtful_rows(self, x: Floats) -> Indices:
        """`violated_rows`, and those with a continuous variable that x may violate."""
        terms = self.value * x[self.column]
        activity, slack = self.row_sums(terms), 1e-9 * self.row_sums(np.abs(terms))
        off = (activity > self.row_upper + slack) | (activity < self.row_lower - slack)
        mixed = np.flatnonzero(off & (self.row_sums(~self.integer[self.column]) > 0))
        return np.union1d(self.violated_rows(x), mixed).astype(np.int32)

    def is_wide(self) -> bool:
        """Whether an all-integer row has so wide a range that tolerances hide the least."""
        largest, least = np.zeros(self.n_rows), np.full(self.n_rows, np.inf)
        np.maximum.at(largest, self.row, np.abs(self.value))
        np.minimum.at(least, self.row, np.abs(self.value))
        whole = self.row_sums(~self.integer[self.column]) == 0
        return bool((largest > _WIDE * least)[whole].any())

    def only_rows(self, rows: Sequence[int]) -> "Program":
        """A copy with just these rows, renumbered in their original order."""
        return self.without_rows(np.setdiff1d(np.arange(self.n_rows), rows).astype(np.int32))

    def without_rows(self, rows: Sequence[int] | Indices) -> "Program":
        """A copy that lacks these rows. The others are renumbered, and the columns stay."""
        keep = np.ones(self.n_rows, dtype=bool)
        keep[np.asarray(rows, dtype=int)] = False
        entries = keep[self.row]
        return replace(
            self,
            row=(np.cumsum(keep, dtype=np.int32) - 1)[self.row[entries]],
            column=self.column[entries],
            value=self.value[entries],
            row_lower=self.row_lower[keep],
            row_upper=self.row_upper[keep],
            row_size=self.row_size[keep],
        )

    def with_row(self, coefficients: Floats, most: float) -> "Program":
        """Add coefficients · x ≤ most."""
        columns = np.flatnonzero(coefficients).astype(np.int32)
        return replace(
            self,
            row=np.append(self.row, np.full(len(columns), self.n_rows, dtype=np.int32)),
            column=np.append(self.column, columns),
            value=np.append(self.value, coefficients[columns]),
            row_lower=np.append(self.row_lower, -np.inf),
            row_upper=np.append(self.row_upper, most),
            row_size=np.append(self.row_size, abs(most)),
        )

    def with_integer(self, lower: float, upper: float) -> "Program":
        """A copy with one more integer variable, as its last column and in no row yet."""
        return replace(
            self,
            lower=np.append(self.lower, lower),
            upper=np.append(self.upper, upper),
            integer=np.append(self.integer, True),
            stage=np.append(self.stage, np.int32(-1)),
        )

    def fixed(self, columns: Flags, x: Floats) -> "Program":
        """A copy with both bounds of these columns at x. Unlike `restricted`, it keeps them."""
        return replace(
            self, lower=np.where(columns, x, self.lower), upper=np.where(columns, x, self.upper)
        )

    def differing(self, columns: Flags, x: Floats) -> "Program":
        """Add a no-good cut: one of these integer variables must leave its value in x."""
        at_lower, at_upper = columns & (x == self.lower), columns & (x == self.upper)
        moved = at_lower.astype(float) - at_upper
        program = self
        for j in np.flatnonzero(columns & ~at_lower & ~at_upper):
            for sign, end in ((1, self.upper[j]), (-1, self.lower[j])):
                # A new binary that is 1 only if the variable moves away from this end.
                program = program.with_integer(0, 1)
                row = np.zeros(program.n_columns)
                row[j], row[-1] = sign, abs(end - x[j]) + 1
                program = program.with_row(row, sign * end)
        moves = np.append(moved, np.ones(program.n_columns - self.n_columns))
        return program.with_row(-moves, -1 - float(moved @ x))

    def restricted(self, free: Flags, x: Floats) -> "Program":
        """The program over the free columns, with the others held at x."""
        entries = free[self.column]
        held = np.where(entries, 0.0, self.value * x[self.column])
        shift = self.row_sums(held)
        part = Program(
            lower=self.lower[free],
            upper=self.upper[free],
            integer=self.integer[free],
            stage=self.stage[free],
            row=self.row[entries],
            column=(np.cumsum(free, dtype=np.int32) - 1)[self.column[entries]],
            value=self.value[entries],
            row_lower=self.row_lower - shift,
            row_upper=self.row_upper - shift,
            row_size=self.row_size + self.row_sums(np.abs(held)),
        )
        # An empty row goes if it holds, and stays to make the part infeasible if it does not.
        slack = np.maximum(NOISE * part.row_size, 1e-7 * self.row_sums(~self.integer[self.column]))
        holds = (part.row_lower <= slack) & (part.row_upper >= -slack)
        empty = self.row_sums(entries) == 0
        return part.without_rows(np.flatnonzero(empty & holds).astype(np.int32))


def stacked(parts: Sequence[tuple[Program, NDArray[np.int64]]], n_columns: int) -> Program:
    """All rows of these programs, in order. Each comes with the places of its columns in the whole.

    A column that several of them share must keep the bounds of each.
    """
    lower, upper = np.full(n_columns, -np.inf), np.full(n_columns, np.inf)
    integer = np.zeros(n_columns, dtype=bool)
    for program, places in parts:
        lower[places] = np.maximum(lower[places], program.lower)
        upper[places] = np.minimum(upper[places], program.upper)
        integer[places] |= program.integer
    programs = [program for program, _ in parts]
    starts = accumulate((program.n_rows for program in programs), initial=0)
    return Program(
        lower=lower,
        upper=upper,
        integer=integer,
        stage=np.full(n_columns, -1, dtype=np.int32),
        row=np.concatenate([p.row + start for p, start in zip(programs, starts, strict=False)]),
        column=np.concatenate([places.astype(np.int32)[p.column] for p, places in parts]),
        value=np.concatenate([p.value for p in programs]),
        row_lower=np.concatenate([p.row_lower for p in programs]),
        row_upper=np.concatenate([p.row_upper for p in programs]),
        row_size=np.concatenate([p.row_size for p in programs]),
    )
