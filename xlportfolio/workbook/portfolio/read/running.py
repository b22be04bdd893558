"""Reads how each project runs: Saving, Lead time, Lifetime and Min size on Projects."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

from xlportfolio.models.portfolio.problem import COST, SAVING, Period, Project
from xlportfolio.tables.names import header_key, split_unit, word_key
from xlportfolio.tables.schema import Field
from xlportfolio.tables.table import Row, Table
from xlportfolio.tables.units import at_odds, currency, money_unit, per_period
from xlportfolio.tables.vocabulary import words_of
from xlportfolio.workbook.portfolio import time_sheets
from xlportfolio.workbook.portfolio.read.progress import latest_figure
from xlportfolio.workbook.portfolio.read.spend import MONTHS_IN, months_in, time_unit
from xlportfolio.workbook.settings import SWITCH_ON

YEARLY_TARGETS = "For results and targets by year, press Add sheets, Yearly targets."


@dataclass(frozen=True)
class Running:
    """The columns that say how projects run. Each is None if it is absent or does not count."""

    saving: Field[float] | None = None
    lead_time: Field[float] | None = None
    lifetime: Field[float] | None = None
    min_size: Field[float] | None = None
    per_period: tuple[float, float] = (1.0, 1.0)
    """How many of the units of Lead time, and of Lifetime, make a period."""

    @property
    def columns(self) -> list[Field[float]]:
        """Those that are there."""
        return [c for c in (self.saving, self.lead_time, self.lifetime, self.min_size) if c]

    def applied(self, project: Project, row: Row, rated: Collection[str], known: bool) -> Project:
        """The project with what its row says, and the values of the `rated` criteria as rates."""
        if not (rated or self.columns):
            return project
        lead, life, least = (
            row.get(column) if column else None
            for column in (self.lead_time, self.lifetime, self.min_size)
        )
        rates = {SAVING: latest_figure(row, self.saving, known)} if self.saving else {}
        return replace(
            project,
            rates=rates | {name: project.values[name] for name in rated},
            lead_time=None if lead is None else lead / self.per_period[0],
            lifetime=math.inf if life is None else life / self.per_period[1],
            min_size=least or 1.0,
            cells={**project.cells, **{c.name: str(row.ref(c)) for c in [self.min_size] if c}},
        )


def find_column(table: Table, column: Field[Any]) -> int | None:
    """By the Columns sheet, our header or a word for it. A criterion may read it too."""
    assert column.words
    headers = {c: h for c, h in table.headers.items() if c not in table.disowned}
    if column is time_sheets.SAVING:  # and not "Saving (kWh)"
        units = {c: per_period(split_unit(header)[1])[0] for c, header in headers.items()}
        headers = {
            c: h
            for c, h in headers.items()
            if not units[c] or currency(units[c]) or c in table.assigned
        }
    ours = [c for c, header in headers.items() if header_key(header) == word_key(column.name)]
    return next(
        iter(ours or (c for c, header in headers.items() if column.words.fit(header))), None
    )


def running_columns(table: Table, periods: Sequence[Period], timed: bool, current: bool) -> Running:
    """`timed` is whether a criterion counts in each period or is worked out."""
    min_size = find_column(table, time_sheets.MIN_SIZE)
    if min_size and not (timed or current or min_size in table.assigned):
        message = f'"{table.labels[table.claim(min_size)]}" does not count. {SWITCH_ON}.'
        table.findings.warn(table.header_ref(min_size), message)
        min_size = None
    found = Running(min_size=_field(table, time_sheets.MIN_SIZE, min_size))
    if not timed:
        _warn_if_meant(table)
        return found
    saving, lead, life = (
        _field(table, c, find_column(table, c)) for c in time_sheets.RUNNING_COLUMNS
    )
    if saving:
        _check_saving(table, saving, periods)
    lengths = (_units_in_a_period(table, lead, periods), _units_in_a_period(table, life, periods))
    return Running(saving, lead, life, found.min_size, lengths)


def _field(table: Table, column: Field[float], position: int | None) -> Field[float] | None:
    if position is None:
        return None
    label = table.labels[table.claim(position)]
    if position not in table.assigned and header_key(label) != word_key(column.name):
        table.findings.note(table.header_ref(position), f'"{label}" is read as {column.name}.')
    return replace(column, position=position)


def warn_of_lead_times(table: Table) -> None:
    """A target that is met in total may be far from met in the year that it is meant for."""
    position = find_column(table, time_sheets.LEAD_TIME)
    if position in table.unclaimed() and position and table.has_numbers(position):
        table.findings.warn(
            table.header_ref(table.claim(position)),
            f'"{table.labels[position]}" does not count: each project adds to the targets in '
            f"full, however late it runs. {YEARLY_TARGETS}",
        )


def _warn_if_meant(table: Table) -> None:
    """Of a column with our own header, which a plan that has no results by period cannot use."""
    for column in time_sheets.RUNNING_COLUMNS:
        for position in set(table.matches(column.name)) & set(table.unclaimed()):
            if table.has_numbers(position) and (position in table.assigned or not table.foreign):
                table.findings.warn(
                    table.header_ref(table.claim(position)),
                    f'"{table.labels[position]}" does not count, since no criterion has the Timing '
                    "each period, and no NPV is worked out.",
                )


def _check_saving(table: Table, saving: Field[float], periods: Sequence[Period]) -> None:
    label = table.labels[saving.position]
    own = split_unit(label)[1] or money_unit(per_period(label)[0])
    if at_odds(per_period(own)[0], cost := table.unit(COST)):
        message = f"Saving is in {own}, but Cost is in {cost}. Use one unit for both."
        table.findings.error(table.header_ref(saving.position), message)
    warn_if_yearly(table, saving.position, "", periods)


def warn_if_yearly(table: Table, position: int, unit: str, periods: Sequence[Period]) -> None:
    """Of a rate that is by the year, in a plan whose periods are shorter."""
    label, months = table.labels[position], months_in(periods) or 12
    yearly = per_period(f"{label} {unit}")[1] or {"annual", "yearly"} & set(words_of(label))
    if yearly and months < 12:
        table.findings.warn(
            table.header_ref(position),
            f'"{label}" seems to be by the year, but counts in full in each period, and there are '
            f"{12 // months} to a year. Give the amount for one period.",
        )


def _units_in_a_period(
    table: Table, column: Field[float] | None, periods: Sequence[Period]
) -> float:
    unit = time_unit(table.labels[column.position]) if column else ""
    if not (column and unit and periods):
        return 1.0
    months, at = months_in(periods), table.header_ref(column.position)
    if not (months and unit in MONTHS_IN):
        advice = (
            "Name the periods of Budget as years or quarters"
            if unit in MONTHS_IN
            else "Give it in months or years"
        )
        table.findings.error(
            at, f"{column.name} is in {unit}s, which cannot be turned into periods. {advice}."
        )
        return 1.0
    if months != MONTHS_IN[unit]:
        table.findings.note(
            at, f"{column.name} is turned from {unit}s into periods of {months} months."
        )
    return months / MONTHS_IN[unit]
