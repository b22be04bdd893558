"""Reads the cost and resource columns of Projects into each project's use per period.

These are the coefficients of the budget constraints. A list gives them counted from the start
(`Cost 2`), as a total with a Duration, or as a schedule (see `schedule`).
"""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property

from xlportfolio.models.portfolio.problem import COST, Period
from xlportfolio.tables.cells import Ref
from xlportfolio.tables.kinds import Number
from xlportfolio.tables.names import split_unit
from xlportfolio.tables.periods import is_year
from xlportfolio.tables.remarks import quoted
from xlportfolio.tables.schema import Field
from xlportfolio.tables.table import Row, Table
from xlportfolio.tables.units import money_unit
from xlportfolio.tables.vocabulary import GOOD, is_rate, words_of
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.read import schedule
from xlportfolio.workbook.portfolio.read.budget import check_units, later_columns
from xlportfolio.workbook.portfolio.read.progress import actual, latest_figure
from xlportfolio.workbook.portfolio.read.project_rows import ListedProject
from xlportfolio.workbook.portfolio.read.recognised import Recognised
from xlportfolio.workbook.portfolio.read.schedule import adds_up

LONGEST_PROFILE = 240
MONTHS_IN = {"year": 12, "yr": 12, "y": 12, "jahre": 12, "quarter": 3, "month": 1, "monate": 1}

ResourceUse = dict[str, tuple[float, ...]]
"""By resource, the amount in each period from the project's start."""


def profile_of(table: Table, name: str, taken: list[str]) -> list[Field[float]]:
    """A resource's columns by period from the start: `Cost`, `Cost 2`…, except `taken` names."""
    later = later_columns(table, name, taken)
    for lag, header in later.items():
        position = table.position(header)
        if position and not 2 <= lag <= LONGEST_PROFILE:
            table.findings.error(
                table.header_ref(position),
                f'"{header}" is not known. Use {name} for the period in which a project starts, '
                f"and {name} 2, {name} 3… for the periods after it.",
            )
        check_units(table, header, table, name)
    lags = (*later, *later_columns(table, f"Actual {name}", taken))
    length = max((lag for lag in lags if lag <= LONGEST_PROFILE), default=1)
    first = sheets.COST if name == COST else Field(name, Number())
    if (position := table.position(name)) and name == COST and is_rate(table.labels[position]):
        table.findings.warn(
            table.header_ref(position),
            f'"{table.labels[position]}" looks like a rate, but counts as each project\'s whole '
            "cost.",
        )
    return [first, *(Field(f"{name} {lag}", Number()) for lag in range(2, length + 1))]


class Spending:
    """The columns of resource use, and the horizon that follows. Call `choose_columns` first.

    Only `cost_positions` is valid before that call.
    """

    def __init__(
        self,
        table: Table,
        profiles: dict[str, list[Field[float]]],
        periods: list[Period],
        reserved: Collection[int],
    ) -> None:
        self._table, self.profiles = table, profiles
        names = [period.name for period in periods]
        self._offered = {r: schedule.series_of(table, r, names, reserved) for r in profiles}
        self.series: dict[str, schedule.SpendColumns] = {}
        self.horizon = schedule.Horizon(periods, {}, len(periods) - 1)
        self._period: Field[str] | None = None
        self._duration: Field[float] | None = None
        self._per_period = 1.0
        """How many of Duration's units make a period."""

    @cached_property
    def cost_positions(self) -> list[int]:
        """The columns that add up to a row's cost: Cost, or else the best fitting series."""
        total, offered = self._table.position(COST), self._offered[COST]
        if total and (self._table.sample(total) or not offered):
            return [total]
        return offered[0].positions if offered else []

    @property
    def columns(self) -> list[Field[float]]:
        """Every column that may hold an estimate of resource use."""
        dated = (column for series in self.series.values() for column in series.columns)
        return [*(column for profile in self.profiles.values() for column in profile), *dated]

    @property
    def is_scheduled(self) -> bool:
        """Whether the list ties spend to named periods, and not just to a project's start."""
        return bool(self.series or self._period)

    @property
    def currency(self) -> str:
        """The unit of money in the headers of the spend by period, or empty."""
        columns = self.series[COST].columns if COST in self.series else ()
        return next((money_unit(column.name) for column in columns), "")

    def choose_columns(
        self, rows: list[Row], found: Recognised, current: bool, carry_over: bool
    ) -> None:
        """Decide which columns count, now that the rows of projects are known."""
        table, periods = self._table, self.horizon.periods
        for resource in self.profiles:
            if series := self._series(resource, rows, current):
                self.series[resource] = series
                if outside := list(map(table.claim, series.outside)):
                    table.findings.warn(
                        table.header_ref(outside[0]),
                        f"The spend under {quoted(table.labels[c] for c in outside)} is outside "
                        "the periods, so it counts against no budget and in no cost.",
                    )
                for column in series.columns:
                    table.claim(column.position)
                    check_units(table, column.name, table, next(iter(series.columns)).name)
                    check_units(table, column.name, table, resource)
        if not self.cost_positions:
            at = table.header_ref(min(table.headers))
            table.findings.error(at, "The header needs a Cost column, or figures under the years.")
        if found.period and COST not in self.series:
            self._period = found.period
            table.claim(found.period.position)
        if found.duration:
            self._choose_duration(found.duration, rows)
        if periods and self.is_scheduled:
            spent_in: dict[str, Ref] = {}
            for name, at in self._spent_in(rows):
                spent_in.setdefault(name, at)
            self.horizon = schedule.horizon(periods, spent_in, carry_over, table.findings)

    def _series(
        self, resource: str, rows: list[Row], current: bool
    ) -> schedule.SpendColumns | None:
        table, periods = self._table, self.horizon.periods
        offered, total = self._offered[resource], table.position(resource)
        if total and table.sample(total):
            # Beside a total, other headers than ours are a schedule only if Budget has the periods.
            sure = [
                s
                for s in offered
                if schedule.has_any(s, periods)
                or (s.fit > GOOD and (s.is_dated or all(adds_up(s, row, total) for row in rows)))
            ]
            if not sure and not schedule.is_lump_sum(periods):
                self._warn_of_unmatched_years(offered)
            offered = sure
        series = schedule.choose_series(table, resource, offered, rows, current)
        if series and (later := self._filled_later(rows, [resource])):
            report = table.findings.error if current or series.fit > GOOD else table.findings.warn
            report(
                table.header_ref(series.positions[0]),
                f"{series.title} cannot count beside {later}, since both say when {resource} "
                "falls. Keep one of the two ways.",
            )
            return None
        return series

    def _warn_of_unmatched_years(self, offered: Sequence[schedule.SpendColumns]) -> None:
        for series in offered[:1]:
            if all(map(is_year, series.columns.values())):
                self._table.findings.warn(
                    self._table.header_ref(series.positions[0]),
                    f"{series.title} is not read as spend, since Budget has none of those periods.",
                )

    def _filled_later(self, rows: list[Row], resources: Collection[str]) -> str | None:
        later = (column for r in resources for column in self.profiles[r][1:])
        return next((c.name for c in later if any(not row.blank(c) for row in rows)), None)

    def _choose_duration(self, column: Field[float], rows: list[Row]) -> None:
        table, periods = self._table, self.horizon.periods
        table.claim(column.position)
        at, unit = table.header_ref(column.position), time_unit(column.name)
        if later := self._filled_later(rows, self.profiles):
            message = f"With {column.name}, Cost is the total, so {later} cannot stand beside it."
            table.findings.error(at, f"{message} Keep one of the two.")
        elif COST in self.series:
            table.findings.note(at, f"{column.name} is not used, since the spend is by period.")
        elif schedule.is_lump_sum(periods):
            message = f"{column.name} is not used, since there is one budget for all the time."
            table.findings.warn(at, f"{message} To spread costs, give each period a budget.")
        elif not unit:
            self._duration = column
        elif unit in MONTHS_IN and (months := months_in(periods)):
            self._per_period = months / MONTHS_IN[unit]
            self._duration = column if self._per_period == 1 else _in_any_amount(column)
            if self._per_period != 1:
                table.findings.note(at, f"{column.name} is rounded up to whole periods.")
        else:
            table.findings.error(
                at,
                f"{column.name} must count the periods of Budget, and it is unclear how long those "
                "are. Name them as years or quarters, or ignore it on the Columns sheet.",
            )

    def _spent_in(self, rows: list[Row]) -> Iterator[tuple[str, Ref]]:
        for series in self.series.values():
            for column, period in series.columns.items():
                if any(latest_figure(row, column, True) or row.get(column) for row in rows):
                    yield period, self._table.header_ref(column.position)
        for row in rows if self._period else ():
            assert self._period
            if named := row.get(self._period):
                yield named, row.ref(self._period)

    def duration(self, entry: ListedProject) -> int:
        """The whole periods that the Duration column gives a project, or 1 if it is not used."""
        if not self._duration or len(entry.parts) > 1:
            return 1
        return max(math.ceil((entry.row.get(self._duration) or 0) / self._per_period - 1e-9), 1)

    def require_cost(self, entry: ListedProject) -> None:
        """Record an error for each of a project's rows that has no cost in any column."""
        dated = self.series[COST].columns if COST in self.series else {}
        for row in entry.parts if self.cost_positions else ():
            if row.raw(sheets.COST) is None and all(row.raw(column) is None for column in dated):
                shown = next(c for c in (sheets.COST, *dated) if self._table.locate(c))
                row.need(shown, f"Type 0 if {entry.name} costs nothing.")

    def uses(self, entry: ListedProject, known: bool) -> tuple[int | None, ResourceUse]:
        """Its scheduled start, if it has one, and what it takes from its start on.

        With `known`, an Actual cell replaces its estimate.
        """
        duration = self.duration(entry)
        if not self.is_scheduled:
            return None, {r: self._from_start(entry.row, r, duration, known) for r in self.profiles}
        dated = {r: self._by_period(entry, r, duration, known) for r in self.profiles}
        used = [t for amounts in dated.values() for t, amount in amounts.items() if amount]
        start = min(used or (t for t, _ in self._rows_by_period(entry)), default=None)
        uses = {}
        for resource, amounts in dated.items():
            if not amounts:
                uses[resource] = self._from_start(entry.row, resource, duration, known)
            else:
                periods = range(start or 0, max(used, default=start or 0) + 1)
                uses[resource] = tuple(amounts.get(t, 0.0) for t in periods)
        return start, uses

    def _from_start(self, row: Row, resource: str, duration: int, known: bool) -> tuple[float, ...]:
        amounts = tuple(latest_figure(row, c, known) for c in self.profiles[resource])
        if duration == 1:
            return amounts
        return (amounts[0] / duration if resource == COST else amounts[0],) * duration

    def _rows_by_period(self, entry: ListedProject) -> Iterator[tuple[int, Row]]:
        for row in entry.parts if self._period else ():
            assert self._period
            period = row.need(self._period) if len(entry.parts) > 1 else row.get(self._period)
            if period is not None:
                yield self.horizon.positions.get(period, 0), row

    def _by_period(
        self, entry: ListedProject, resource: str, duration: int, known: bool
    ) -> dict[int, float]:
        terms: dict[int, list[float]] = {}
        if series := self.series.get(resource):
            for column, period in series.columns.items():
                if period in self.horizon.positions:
                    amounts = (latest_figure(row, column, known) for row in entry.parts)
                    terms.setdefault(self.horizon.positions[period], []).extend(amounts)
        else:
            for t, row in self._rows_by_period(entry):
                for lag, amount in enumerate(self._from_start(row, resource, duration, known)):
                    terms.setdefault(t + lag, []).append(amount)
        found = {t: math.fsum(amounts) for t, amounts in terms.items()}
        total = actual(self.profiles[resource][0])
        if series and known and (whole := math.fsum(found.values())) and not entry.row.blank(total):
            factor = (entry.row.get(total) or 0.0) / whole
            return {t: amount * factor for t, amount in found.items()}
        return found


def time_unit(header: str) -> str:
    """`month` for `Duration (months)`. Periods are no unit."""
    named = (word.removesuffix("s") for word in words_of(split_unit(header)[1] or header))
    units = {*MONTHS_IN, "week", "wk", "day", "d", "hour", "h", "mo", "mth", "m", "tage", "wochen"}
    return next((word for word in named if word in units), "")


def _in_any_amount(column: Field[float]) -> Field[float]:
    return Field(column.name, Number(0, LONGEST_PROFILE), position=column.position)


def months_in(periods: Sequence[Period]) -> int | None:
    """The length of the periods, if their names tell."""
    names = [period.name.casefold() for period in periods]
    for months, form in ((12, r"^(year|yr|y) ?[0-9]"), (6, r"h[12]"), (3, r"q[1-4]|quarter")):
        if all(re.search(form, name) or (months == 12 and is_year(name)) for name in names):
            return months
    return 1 if all(re.match(r"month|[a-z]{3,9}[ -][0-9]{4}", name) for name in names) else None
