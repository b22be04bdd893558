"""An integer program as a choice of one option from each group, such as a project's start."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlportfolio.solver.program import NOISE, Flags, Floats, Program

Wholes = NDArray[np.int64]


class OptionTable(NamedTuple):
    """The options as arrays that compiled code can take. Every row reads a · x ≤ room."""

    group: Wholes
    slot: Wholes
    """0 for the option of taking nothing, and from 1 for the others of its group, by stage."""
    option: Wholes
    """By group and slot, or -1."""
    first: Wholes
    """Where each option's entries begin in `row` and `amount`, and where the last one's end."""
    row: Wholes
    amount: Floats
    room: Floats


@dataclass(frozen=True)
class OptionGroups:
    """The first options are those of taking nothing, one for each group."""

    table: OptionTable
    base: Floats
    """The solution in which nothing is taken."""
    column: Wholes
    """For each further option, the variable that it raises by 1."""
    count: Wholes
    """The variable that counts it, and so rises with it, or -1."""
    source: Wholes
    """For each row of the table, the program's row, or a negative number for a count's bound."""
    sign: Floats

    @classmethod
    def of(cls, program: Program, last: int = 0) -> "OptionGroups | None":
        """None unless each variable is binary, or a count of binaries.

        The upper sides of so many `last` rows are the table's last, for their room to be changed.
        """
        counter, constants = _counters(program)
        counts = ~np.isnan(constants)
        free = ~counts & (program.lower < program.upper)
        if not (program.integer.all() and free.any()):
            return None
        if (program.upper - program.lower)[free].max() > 1:
            return None
        base = np.where(counts, constants, program.lower)
        np.add.at(base, counter[counter >= 0], base[counter >= 0])
        column = np.flatnonzero(free)
        count = counter[column]
        exclusive = (count >= 0) & (program.upper[count] - base[count] <= 1)
        group = np.unique(np.where(exclusive, count, column), return_inverse=True)[1]
        groups = int(group.max()) + 1
        slot = np.maximum(program.stage[column], 0) + 1
        option = np.full((groups, int(slot.max()) + 1), -1)
        option[:, 0], option[group, slot] = np.arange(groups), groups + np.arange(len(column))
        owner, row, amount, room, source, sign = _rows(program, counts, base, column, count)
        kept = _may_bind(group[owner], row, amount, room)
        kept[len(kept) - 2 * last :: 2] = True
        owner, amount, row = owner[kept[row]], amount[kept[row]], row[kept[row]]
        table = OptionTable(
            np.append(np.arange(groups), group),
            np.append(np.zeros(groups, np.int64), slot),
            option,
            np.searchsorted(owner + groups, np.arange(groups + len(column) + 1)),
            (np.cumsum(kept) - 1)[row],
            amount,
            room[kept],
        )
        return cls(table, base, column, count, source[kept], sign[kept])

    @property
    def owner(self) -> Wholes:
        """For each of the table's entries, its option."""
        return np.repeat(np.arange(len(self.table.group)), np.diff(self.table.first))

    @property
    def groups(self) -> int:
        """How many choices a solution is made of."""
        return len(self.table.option)

    def coefficients(self, costs: Floats) -> Floats:
        """A row for each option, from a row of costs for each objective."""
        own = costs[:, self.column] + np.where(self.count >= 0, costs[:, self.count], 0.0)
        return np.ascontiguousarray(np.pad(own, ((0, 0), (self.groups, 0))).T)

    def prices(self, duals: Floats) -> Floats:
        """What a unit of each of the table's rows is worth, by the duals of the program's."""
        known = (self.source >= 0) & (self.source < len(duals))
        own = np.append(duals, 0.0)[np.where(known, self.source, -1)]
        prices: Floats = np.maximum(-own * self.sign, 0.0)
        return prices

    def solution(self, chosen: Wholes) -> Floats:
        """The program's variables, from an option for each group."""
        x, taken = self.base.copy(), chosen[chosen >= self.groups] - self.groups
        x[self.column[taken]] += 1
        np.add.at(x, self.count[taken][self.count[taken] >= 0], 1)
        return x

    def chosen(self, x: Floats) -> Wholes:
        """The inverse of `solution`. Of a fractional x, each group's largest share."""
        shares = np.zeros(self.table.option.shape)
        further = slice(self.groups, None)
        shares[self.table.group[further], self.table.slot[further]] = (x - self.base)[self.column]
        shares[:, 0] = 1 - shares.sum(axis=1)
        chosen: Wholes = self.table.option[np.arange(self.groups), shares.argmax(axis=1)]
        return chosen


def _counters(program: Program) -> tuple[Wholes, Floats]:
    """For each variable the one that counts it, or -1; and each count's constant, or NaN.

    A row equates a count with a whole constant plus the sum of variables of different stages.
    """
    counter, constants = np.full(program.n_columns, -1), np.full(program.n_columns, np.nan)
    first = np.searchsorted(program.row, np.arange(program.n_rows + 1))
    for i in np.flatnonzero(program.row_lower == program.row_upper):
        entries = slice(first[i], first[i + 1])
        columns, values = program.column[entries], program.value[entries]
        stages = program.stage[columns]
        parts, total = columns[stages >= 0], columns[stages < 0]
        if len(total) != 1 or not np.isnan(constants[total[0]]) or (counter[parts] >= 0).any():
            continue
        rate = values[stages < 0][0]
        constant = float(program.row_upper[i] / rate)
        alike = len(set(stages)) == len(stages) and (values[stages >= 0] == -rate).all()
        if alike and constant.is_integer():
            counter[parts], constants[total] = total[0], constant
    return counter, constants


def _rows(
    program: Program, counts: Flags, base: Floats, column: Wholes, count: Wholes
) -> tuple[Wholes, Wholes, Floats, Floats, Wholes, Floats]:
    """Each side of each count's bounds and of each row, over the options that take something.

    It gives the entries' options, rows and amounts, and the rows' rooms, sources and signs.
    """
    counted = np.flatnonzero(counts)
    rows = np.append(len(counted) + program.row, np.arange(len(counted)))
    columns = np.append(program.column, counted).astype(np.int64)
    values = np.append(program.value, np.ones(len(counted)))
    lower = np.append(program.lower[counted], program.row_lower)
    upper = np.append(program.upper[counted], program.row_upper)
    size = len(lower)
    order = np.argsort(columns, kind="stable")
    first = np.searchsorted(columns[order], np.arange(program.n_columns + 1))
    raised = np.append(column, count[count >= 0])
    owners = np.append(np.arange(len(column)), np.flatnonzero(count >= 0))
    entries = np.concatenate([order[first[j] : first[j + 1]] for j in raised])
    keys, place = np.unique(
        np.repeat(owners, np.diff(first)[raised]) * size + rows[entries], return_inverse=True
    )
    sums = np.bincount(place, values[entries], len(keys))
    owner, row = np.divmod(np.repeat(keys[sums != 0], 2), size)
    sides = np.tile([0, 1], len(row) // 2)
    held = np.bincount(rows, values * base[columns], size)
    constants = np.append(np.zeros(len(counted)), program.row_size)
    noise = NOISE * (np.bincount(rows, np.abs(values), size) + constants)
    room = np.column_stack([upper - held + noise, held - lower + noise]).ravel()
    amount = np.repeat(sums[sums != 0], 2) * (1 - 2 * sides)
    source, sign = np.repeat(np.arange(size) - len(counted), 2), np.tile([1.0, -1.0], size)
    return owner, 2 * row + sides, amount, room, source, sign


def _may_bind(group: Wholes, row: Wholes, amount: Floats, room: Floats) -> Flags:
    """The rows that are broken if each group takes its worst option."""
    keys, place = np.unique(group * len(room) + row, return_inverse=True)
    worst = np.zeros(len(keys))
    np.maximum.at(worst, place, amount)
    binds: Flags = np.bincount(keys % max(len(room), 1), worst, len(room)) > room
    return binds
