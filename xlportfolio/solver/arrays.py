"""Writing a large model down in whole arrays, in time that is linear in its size.

Variables and rows are arrays of numbers. ABSENT stands for a variable that can only be 0, or a
row that limits nothing, and terms with either are dropped. In an array of two or more axes, the
last is time.
"""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlportfolio.solver.program import Flags, Floats, Program

Numbers = NDArray[np.int64]
ABSENT = -1


def power_of_two(sizes: ArrayLike) -> Floats:
    """A factor near each size, by which numbers can be scaled with no rounding. For 0 it is 1."""
    sizes = np.asarray(sizes, dtype=float)
    return np.asarray(np.ldexp(0.5, np.frexp(np.where(sizes > 0, sizes, 1.0))[1]))


class Timeline:
    """Groups variables, or rows, into series: the same quantity in successive periods."""

    def __init__(self) -> None:
        self._series = self.period = np.zeros(0, dtype=np.int64)
        """For each, its period, or -1."""

    @classmethod
    def joined(cls, parts: Iterable[tuple["Timeline", Numbers]], size: int) -> "Timeline":
        """That of a model which is made of others, each with the places that its entries take."""
        whole, taken = cls(), size
        whole._series, whole.period = np.arange(size), np.full(size, -1)
        for part, places in parts:
            known = places[: len(part.period)]
            whole._series[known], whole.period[known] = part._series + taken, part.period
            taken += int(part._series.max(initial=-1)) + 1
        return whole

    def extend(self, used: Flags) -> None:
        """Register a new block, of which only the `used` entries exist. One axis means no time."""
        steps = used.shape[-1] if used.ndim > 1 else 1
        series, period = np.divmod(np.flatnonzero(used), max(steps, 1))
        self._series = np.append(self._series, series + self._series.max(initial=-1) + 1)
        self.period = np.append(self.period, period - (used.ndim == 1))

    def merged(self, size: int) -> Numbers:
        """The series of each of `size` entries, from 0. An unregistered entry is its own series."""
        later = np.arange(size - len(self._series)) + self._series.max(initial=-1) + 1
        return np.unique(np.append(self._series, later), return_inverse=True)[1]


class ArrayModel:
    """A MILP that is written in the user's units, and scaled when it is compiled."""

    def __init__(self, labelled: bool) -> None:
        self._labelled = labelled
        self.n_columns = self.n_rows = 0
        self.timelines = (Timeline(), Timeline())
        """Of the variables, and of the rows."""
        self._columns: list[tuple[NDArray[Any], ...]] = []
        self._row_bounds: list[tuple[Floats, Floats]] = []
        self._terms: list[tuple[NDArray[Any], ...]] = []
        self.families: dict[Hashable, list[int]] = {}
        """The rows that were given each label, if the model is `labelled`."""

    def variables(
        self, most: ArrayLike, least: ArrayLike = 0.0, unit: ArrayLike = 1.0, whole: bool = False
    ) -> Numbers:
        """Column numbers in the shape of the bounds, with ABSENT where `most` is not positive.

        `unit` is the amount that the solver counts as 1, and `whole` makes them integer.
        """
        upper, lower, size = np.broadcast_arrays(np.asarray(most, dtype=float), least, unit)
        used = upper > 0
        count = int(used.sum())
        self._columns.append((lower[used], upper[used], size[used], np.full(count, whole)))
        numbers = np.full(upper.shape, ABSENT)
        numbers[used] = np.arange(self.n_columns, self.n_columns + count)
        self.n_columns += count
        self.timelines[0].extend(used)
        return numbers

    def rows(
        self,
        least: ArrayLike = -np.inf,
        most: ArrayLike = np.inf,
        labels: Iterable[Hashable] | None = None,
    ) -> Numbers:
        """Rows with no terms yet. There is one label for each step along the first axis."""
        lower, upper = np.broadcast_arrays(np.asarray(least, float), np.asarray(most, float))
        used = np.isfinite(lower) | np.isfinite(upper)
        numbers = np.full(upper.shape, ABSENT)
        numbers[used] = np.arange(self.n_rows, self.n_rows + int(used.sum()))
        self.n_rows += int(used.sum())
        self.timelines[1].extend(used)
        self._row_bounds.append((lower[used], upper[used]))
        if self._labelled and labels is not None and used.any():
            for label, rows in zip(labels, numbers.reshape(len(numbers), -1).tolist(), strict=True):
                if present := [row for row in rows if row != ABSENT]:
                    self.families.setdefault(label, []).extend(present)
        return numbers

    def add(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike = 1.0) -> None:
        """Add value × column to each row. The three are broadcast against each other."""
        row, column, value = np.broadcast_arrays(rows, columns, np.asarray(values, dtype=float))
        used = (row != ABSENT) & (column != ABSENT) & (value != 0)
        self._terms.append((row[used], column[used], value[used]))

    @property
    def units(self) -> Floats:
        """The solver's values times these are the user's."""
        return np.concatenate([size for _, _, size, _ in self._columns]).astype(float)

    def compile(self) -> Program:
        """Sum duplicate terms, and scale columns by their units and rows by powers of two."""
        lower, upper, units, whole = map(np.concatenate, zip(*self._columns, strict=True))
        least, most = map(np.concatenate, zip(*self._row_bounds, strict=True))
        row, column, value = map(np.concatenate, zip(*self._terms, strict=True))
        places, place = np.unique(row * self.n_columns + column, return_inverse=True)
        value = np.bincount(place, value, len(places))
        row, column = np.divmod(places[value != 0], self.n_columns)
        value = value[value != 0] * units[column]

        # A row is scaled by its continuous terms, and not by the big-M of a binary.
        largest = np.zeros((2, self.n_rows))
        np.maximum.at(largest, (whole[column].astype(int), row), np.abs(value))
        scale = power_of_two(np.where(largest[0] > 0, largest[0], largest[1]))
        least, most = least / scale, most / scale
        return Program(
            lower=lower / units,
            upper=upper / units,
            integer=whole,
            stage=np.full(self.n_columns, -1, dtype=np.int32),
            row=row.astype(np.int32),
            column=column.astype(np.int32),
            value=value / scale[row],
            row_lower=least,
            row_upper=most,
            row_size=np.abs(np.where(np.isfinite(most), most, least)),
        )
