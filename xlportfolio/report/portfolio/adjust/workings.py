"""The table behind Adjust: a line for each possible start, overlap and synergy.

A line has a start, a size and constant figures, so each result is one SUMPRODUCT down the table.
An overlap is a line with negative figures, which runs while both of its projects do.
"""

import math
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

from xlportfolio.models.portfolio.over_time.economics import last_period
from xlportfolio.models.portfolio.problem import COST, NPV, SAVING, Criterion, Problem
from xlportfolio.report import formula as f
from xlportfolio.report.formula import Formula, Operand
from xlportfolio.report.sheet import Cell, Sheet

_WORKED = ("Start", "Size", "In", "Discount")
_TIMED = ("From", "To", "Periods", "Discounted", "Over its life", "With the price")
_START, _SIZE, _IN, _DISCOUNT, _FROM, _TO, _PERIODS, _DISCOUNTED, _LIFE, _PRICED = range(1, 11)


@dataclass(frozen=True)
class Slot:
    """One possible start of a project, with the cells in which it is picked."""

    project: int
    pick: Formula | int
    """A period's name or, for what has started, its number from 1."""
    size: Formula | None


@dataclass
class _Line:
    project: int
    """-1 for a synergy."""
    figures: dict[tuple[str, str, int], float]
    """By kind (`use`, `value`, `rate` or `outlay`), measure and lag."""
    cells: dict[int, Formula] = field(default_factory=dict)


class PlanWorkings:
    """Writes the table from `top` down, and gives formulas over it."""

    def __init__(self, sheet: Sheet, top: int, problem: Problem, slots: Sequence[Slot]) -> None:
        self.sheet, self.problem, self._lines = sheet, problem, list[_Line]()
        self._header = self._calendar(top) + 1
        self._columns: dict[Hashable, Formula] = {}
        for column, title in enumerate(("Line", *_WORKED, *(_TIMED * problem.over_time))):
            sheet.put(self._header, column, Cell(title, "header optional"))
        self._next_column = column + 1
        self._slots: dict[int, list[_Line]] = {}
        for slot in slots:
            self._slots.setdefault(slot.project, []).append(self._add_slot(slot))
        for overlap in problem.overlaps:
            for j in overlap.projects:
                for k in overlap.others:
                    self._add_overlap(j, k, overlap.applies_to, overlap.share)
        self._add_synergies()
        self._rows = range(self._header + 1, self._header + 1 + len(self._lines))
        self.end = self._rows.stop + 1
        """The first free row."""

    def _calendar(self, top: int) -> int:
        """A row for each period in which anything can run. Returns the row after them."""
        problem, sheet, last = self.problem, self.sheet, len(self.problem.periods) - 1
        length = len(problem.horizon)
        for project in problem.projects if problem.over_time else ():
            length = max(
                length, last_period(problem, project, last), last + math.ceil(project.lead)
            )
        factors = [problem.options.discount(s) for s in range(length + 1)]
        priced = [factor * problem.pathway.price(s) for s, factor in enumerate(factors)]
        columns: dict[str, Sequence[Operand]] = {
            "Period": ["Out", *problem.horizon, *[""] * (length + 1 - len(problem.horizon))],
            "Number": range(length + 2),
            "Discount": [0.0, *factors],
        }
        if problem.over_time:
            columns["Sum before"] = [0.0, 0.0, *accumulate(factors[:-1])]
            columns["With the price"] = [0.0, *priced]
            columns["Its sum before"] = [0.0, 0.0, *accumulate(priced[:-1])]
        for column, (title, values) in enumerate(columns.items()):
            sheet.put(top, column, Cell(title, "header optional"))
            for row, value in enumerate(values, top + 1):
                f.put(sheet, row, column, value, "row muted")
        choices = range(top + 1, top + 2 + len(problem.periods))
        self.choices, self._numbers = f.down(sheet, choices, 0), f.down(sheet, choices, 1)
        """Out, and the periods of the budget."""
        self._factors = f.down(sheet, choices, 2)
        rows = range(top + 2, top + 3 + length)
        self._tables = [f.down(sheet, rows, column) for column in range(2, len(columns))]
        self._length = length
        return rows.stop

    def _add(self, label: str, line: _Line, start: Operand) -> _Line:
        self._lines.append(line)
        self.sheet.put(self._header + len(self._lines), 0, Cell(label, "row muted"))
        self._set(_DISCOUNT, f.index(self._factors, self._set(_START, start) + 1))
        return line

    def _set(self, column: int, content: Operand) -> Formula:
        """Fill a cell of the last line."""
        cell = f.put(self.sheet, self._header + len(self._lines), column, content, "row muted")
        self._lines[-1].cells[column] = cell
        return cell

    def _run(self, begins: Operand, ends: Operand) -> None:
        if not self.problem.over_time:
            return
        first = self._set(_FROM, begins)
        last, horizon = self._set(_TO, f.most(first, ends)), len(self.problem.horizon)
        inside = (f.least(first, horizon), f.least(last, horizon))
        self._set(_PERIODS, inside[1] - inside[0])
        for column, (a, b), table in (
            (_DISCOUNTED, inside, 0),
            (_LIFE, (first, last), 0),
            (_PRICED, (first, last), 2),
        ):
            self._set(column, self._up_to(b, table) - self._up_to(a, table))

    def _up_to(self, time: Formula, table: int) -> Formula:
        """The sum of a factor over the periods before this time, the last one in part."""
        factor, before, place = *self._tables[table : table + 2], f.floor(time) + 1
        return f.index(before, place) + (time - f.floor(time)) * f.index(factor, place)

    def _add_slot(self, slot: Slot) -> _Line:
        problem, project = self.problem, self.problem.projects[slot.project]
        figures = {("value", name, 0): value for name, value in project.values.items()}
        figures |= {("rate", name, 0): rate for name, rate in project.rates.items()}
        for resource, profile in project.uses.items():
            figures |= {("use", resource, lag): amount for lag, amount in enumerate(profile)}
        spend = enumerate(project.uses[COST])
        figures["outlay", COST, 0] = sum(a * problem.options.discount(lag) for lag, a in spend)
        start: Operand = slot.pick
        if isinstance(slot.pick, Formula):
            start = f.sum_of(self.choices.compared("=", slot.pick.as_text()) * self._numbers)
        line = self._add(project.name, _Line(slot.project, figures), start)
        is_in = self._set(_IN, f.least(line.cells[_START], 1))
        typed = slot.size and f.if_(
            slot.size.as_text().compared("=", ""), 1, f.number_in(slot.size)
        )
        self._set(_SIZE, is_in * typed if typed else is_in)
        begins = f.most(line.cells[_START] - 1, 0) + project.lead
        endless = math.isinf(project.lifetime)
        self._run(begins, len(problem.horizon) if endless else begins + project.lifetime)
        return line

    def _add_overlap(self, j: int, k: int, measure: str, share: float) -> None:
        projects, [other, *_] = self.problem.projects, self._slots[k]
        once = any(c.name == measure and not c.over_time for c in self.problem.criteria)
        kinds = ["rate"] * self.problem.over_time + ["value"] * once
        for own in self._slots[j]:
            keys = [key for kind in kinds if (key := (kind, measure, 0)) in own.figures]
            figures = {key: -share * own.figures[key] for key in keys}
            self._add(f"{projects[j].name}, overlap", _Line(j, figures), own.cells[_START])
            self._set(_IN, 0)
            self._set(_SIZE, own.cells[_SIZE] * other.cells[_IN])
            if self.problem.over_time:
                # The other takes its share of each period in which it runs at all.
                first = f.floor(f.rounded(other.cells[_FROM], 8))
                last: Operand = f.of(0) - f.floor(f.of(0) - f.rounded(other.cells[_TO], 8))
                last = self._length if math.isinf(projects[k].lifetime) else last
                self._run(f.most(own.cells[_FROM], first), f.least(own.cells[_TO], last))

    def _add_synergies(self) -> None:
        for synergy in self.problem.synergies:
            name, value = synergy.applies_to, synergy.value
            figures = {("value", name, 0): value}
            if name == COST:
                figures |= {("use", COST, 0): value, ("outlay", COST, 0): value}
            latest = f.most(*(start for j in synergy.projects for start in self.starts(j)))
            self._add("Synergy", _Line(-1, figures), latest)
            self._set(_SIZE, self._set(_IN, f.least(*map(self.chosen, synergy.projects))))
            self._run(0, 0)

    def starts(self, project: int) -> list[Formula]:
        """For each of its slots, the number of its period from 1, or 0 for out."""
        return [line.cells[_START] for line in self._slots[project]]

    def sizes(self, project: int) -> list[Formula]:
        """Likewise."""
        return [line.cells[_SIZE] for line in self._slots[project]]

    def chosen(self, project: int) -> Formula:
        """1 or 0."""
        flags = [line.cells[_IN] for line in self._slots[project]]
        return flags[0] if len(flags) == 1 else f.most(*flags)

    def _worked(self, column: int) -> Formula:
        if column not in self._columns:
            self._columns[column] = f.down(self.sheet, self._rows, column)
        return self._columns[column]

    def _constants(self, key: Hashable, title: str, values: Sequence[float]) -> Formula:
        """A column of constants, which is written when it is first needed."""
        if key not in self._columns:
            column, self._next_column = self._next_column, self._next_column + 1
            self.sheet.cells[self._header, column] = Cell(title, "header optional")
            for row, value in zip(self._rows, values, strict=True):
                self.sheet.cells[row, column] = Cell(value or None, "row muted")
            self._columns[key] = f.down(self.sheet, self._rows, column)
        return self._columns[key]

    def _figure(self, kind: str, measure: str, lag: int = 0) -> Formula:
        key, title = (kind, measure, lag), f"{measure} {lag + 1}" if lag else measure
        values = [line.figures.get(key, 0.0) for line in self._lines]
        return self._constants(key, "Outlay" if kind == "outlay" else title, values)

    def among(self, projects: Collection[int], title: str) -> Formula:
        """1 for the lines of these projects."""
        flags = [float(line.project in projects) for line in self._lines]
        return self._constants(frozenset(projects), title, flags)

    @property
    def counts(self) -> Formula:
        """By line: 1 for each start that is made."""
        everyone = self.among(range(len(self.problem.projects)), "A project")
        return self._worked(_IN) * everyone

    @property
    def costs(self) -> Formula:
        """By line: its whole spend."""
        whole = [
            sum(a for (kind, name, _), a in line.figures.items() if (kind, name) == ("use", COST))
            for line in self._lines
        ]
        return self._worked(_SIZE) * self._constants("whole", "Whole cost", whole)

    def uses(self, resource: str, period: int) -> Iterator[tuple[Formula, Formula]]:
        """For each lag: by line, the size that spends in this period, and its amount."""
        for lag in range(period + 1):
            if any(line.figures.get(("use", resource, lag)) for line in self._lines):
                size = self._worked(_START).compared("=", period - lag + 1) * self._worked(_SIZE)
                yield size, self._figure("use", resource, lag)

    def gains(self, criterion: Criterion, discounted: bool = False) -> Formula:
        """By line: what it adds to a criterion or a milestone."""
        size = self._worked(_IN if criterion.average else _SIZE)
        if criterion.worked_out == NPV:
            return size * self._present_value(criterion)
        if not criterion.each_period:
            amounts = size * self._figure("value", criterion.name)
            return amounts * self._worked(_DISCOUNT) if discounted else amounts
        rates = size * self._figure("rate", criterion.whole)
        if not criterion.part:
            return rates * self._worked(_DISCOUNTED if discounted else _PERIODS)
        period = criterion.part[1]
        first, last = (
            f.absolute(self._worked(c) - (period + 1)) - f.absolute(self._worked(c) - period)
            for c in (_FROM, _TO)
        )
        return rates * (first - last) / 2

    def _present_value(self, criterion: Criterion) -> Formula:
        value = self._figure("rate", SAVING) * self._worked(_LIFE)
        value -= self._figure("outlay", COST) * self._worked(_DISCOUNT)
        if carbon := self.problem.pathway.carbon:
            worth = self._figure("rate", carbon) * self._worked(_PRICED)
            value = value + worth if self.problem.criterion(carbon).maximise else value - worth
        own = [
            line.figures.get(("value", criterion.name, 0), 0.0) * (line.project < 0)
            for line in self._lines
        ]
        return value + self._constants("bonus", "Synergy", own) if any(own) else value

    def discounted_counts(self) -> Formula:
        """By line."""
        return self.counts * self._worked(_DISCOUNT)

    def aside(self, label: str, contents: Mapping[int, Operand]) -> list[Formula]:
        """Write one more row below the table, by column from 1, and return its cells."""
        self.sheet.put(self.end, 0, Cell(label, "row muted"))
        cells = [f.put(self.sheet, self.end, c, x, "row muted") for c, x in contents.items()]
        self.end += 1
        return cells
