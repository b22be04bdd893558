"""Reads the Projects sheet into `Project`s, and the conditions that their own rows state."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from xlportfolio.models.portfolio.conditions import Condition
from xlportfolio.models.portfolio.problem import COST, COUNT, WORKED_OUT, Period, Project
from xlportfolio.models.scoring.owa import owa
from xlportfolio.tables.headers import refuse, report_misnamed
from xlportfolio.tables.kinds import Number, Text
from xlportfolio.tables.names import Names, header_key, name_key, nearest, word_key
from xlportfolio.tables.periods import split_period
from xlportfolio.tables.remarks import quoted
from xlportfolio.tables.schema import Field
from xlportfolio.tables.table import Row, Table
from xlportfolio.wording import counted
from xlportfolio.workbook import words
from xlportfolio.workbook.portfolio import sheets, time_sheets
from xlportfolio.workbook.portfolio.read import links, schedule
from xlportfolio.workbook.portfolio.read.budget import period_names
from xlportfolio.workbook.portfolio.read.criteria import Criteria
from xlportfolio.workbook.portfolio.read.owa import OwaColumns, read_owa
from xlportfolio.workbook.portfolio.read.progress import actual, latest_figure, with_starts
from xlportfolio.workbook.portfolio.read.project_rows import (
    Figures,
    ListedProject,
    entries,
    project_rows,
    require_agreement,
)
from xlportfolio.workbook.portfolio.read.recognised import (
    Recognised,
    recognise,
    warn_of_unread_conditions,
)
from xlportfolio.workbook.portfolio.read.running import (
    Running,
    find_column,
    running_columns,
    warn_if_yearly,
    warn_of_lead_times,
)
from xlportfolio.workbook.portfolio.read.spend import ResourceUse, Spending, profile_of
from xlportfolio.workbook.ratings import Ratings


@dataclass(frozen=True)
class Context:
    """What the other sheets say that bears on reading the list."""

    criteria: Criteria | None
    periods: list[Period]
    ratings: Ratings
    mentioned: Collection[str]
    """The keys of the names on the Rules sheet."""
    current: bool
    """The workbook is of format 3."""
    shift: int
    carry_over: bool


@dataclass(frozen=True)
class ProjectList:
    """What the Projects sheet gives. `periods` are Budget's, and any that only the list has."""

    estimated: list[Project]
    known: list[Project]
    """With what has actually happened in place of the estimates."""
    periods: list[Period]
    rules: list[Condition]
    suspects: dict[int, str]
    """The projects that may be totals of others, each with its cell."""
    scheduled: bool = False
    currency: str = ""
    """The unit of the spend by period."""
    blanks: Mapping[str, Mapping[int, Row]] = field(default_factory=dict)
    """By criterion, the projects that have no value for it."""
    worked_out: Mapping[str, str] = field(default_factory=dict)
    """The criteria that have no column, each with which of WORKED_OUT it is."""
    running: Running = field(default_factory=Running)
    rows: Sequence[Row] = ()


@dataclass(frozen=True)
class _Scores:
    """The columns of the criteria."""

    values: dict[str, Field[float]]
    owas: dict[str, OwaColumns]
    worked_out: dict[str, str]

    @property
    def columns(self) -> list[Field[float]]:
        parts = (part for spec in self.owas.values() for part in spec.parts)
        return [*self.values.values(), *parts]


def read_projects(table: Table, context: Context) -> ProjectList:
    """The projects in row order. Faults are recorded in the table's findings, and not raised."""
    criteria, periods = context.criteria, context.periods
    resources = list(periods[0].available) if periods else [COST]
    leaves = criteria.leaves if criteria else []
    profiles = {name: profile_of(table, name, leaves + resources) for name in resources}
    scores = _scores(table, criteria, resources)
    scored = [position for column in scores.columns if (position := table.locate(column))]
    running = _running(table, scores, context)
    found = recognise(table, scored, context.current)
    spending = Spending(table, profiles, periods, scored)

    own = (
        name for link in found.links for row in table.rows for name in links.mentioned(row, link)
    )
    mentioned = {*context.mentioned, *map(name_key, own)} - {""}
    rows, suspects = project_rows(table, Figures(spending.cost_positions, scored), found, mentioned)
    spending.choose_columns(rows, found, context.current, context.carry_over)
    scores = _rated(table, scores, context.ratings, rows)
    found = replace(found, must=links.usable_musts(table, found.must, rows))
    for estimate in (*spending.columns, *scores.columns, *filter(None, [running.saving])):
        table.position(actual(estimate).name)
    listed = entries(
        table, rows, found, [each.column.position for each in found.must + found.links]
    )
    categories = _other_columns(table, spending, found, context)
    _note_blank_parts(listed, scores)

    builder = _ProjectBuilder(scores, spending, found, categories, context, running)
    estimated = [builder.project(entry) for entry in listed]
    known = estimated
    if any(
        map(table.position, [sheets.STARTED.name, *(actual(c).name for c in builder.estimates)])
    ):
        known = [
            builder.known(project, entry) for project, entry in zip(estimated, listed, strict=True)
        ]
        estimated = [replace(e, started=k.started) for e, k in zip(estimated, known, strict=True)]
    names = links.ProjectNames(estimated if found.links else [])
    return ProjectList(
        estimated,
        known,
        spending.horizon.periods,
        list(links.read_links([entry.row for entry in listed], found, names)),
        {j: str(e.row.ref(sheets.PROJECT)) for j, e in enumerate(listed) if e.row in suspects},
        spending.is_scheduled,
        spending.currency,
        {
            name: {j: entry.row for j, entry in enumerate(listed) if entry.row.blank(column)}
            for name, column in scores.values.items()
        },
        scores.worked_out,
        running,
        [entry.row for entry in listed],
    )


def _running(table: Table, scores: _Scores, context: Context) -> Running:
    criteria = context.criteria
    rated = criteria.each_period if criteria else []
    for name in rated:
        assert criteria
        row = criteria.rows[name]
        if column := scores.values.get(name):
            position = table.locate(column) or 0
            warn_if_yearly(table, position, row.text(sheets.UNIT), context.periods)
        elif name in scores.worked_out or word_key(name) == word_key(COST):
            row.error(time_sheets.TIMING, f"{name} is no rate, so its Timing is once.")
    timed = bool(rated or scores.worked_out)
    goals = criteria.rows.values() if criteria else ()
    if not timed and any(not row.blank(sheets.TARGET) for row in goals):
        warn_of_lead_times(table)
    return running_columns(table, context.periods, timed, context.current)


def _scores(table: Table, criteria: Criteria | None, resources: list[str]) -> _Scores:
    reserved = {word_key(column.name) for column in sheets.PROJECTS.columns} | {COUNT}
    scores, absent = _Scores({}, {}, {}), []
    for name in criteria.leaves if criteria else ():
        assert criteria
        if spec := read_owa(criteria.rows[name], name, table):
            scores.owas[name] = spec
        elif word_key(name) in map(word_key, resources):
            continue
        elif word_key(name) in reserved:
            criteria.rows[name].error(
                sheets.CRITERION,
                f'"{name}" has another meaning under Projects. Rename the criterion.',
            )
        elif table.position(name):
            scores.values[name] = Field(name, Number())
        elif kind := _worked_out(table, name, criteria):
            scores.worked_out[name] = kind
        else:
            absent.append(name)
    for column in sheets.PROJECTS.columns:
        table.position(column.name)
    for name in absent:
        assert criteria
        message = f'"{name}" has no column under {table.grid.name}. {_where_else(table, name)}'
        criteria.rows[name].error(sheets.CRITERION, message, name)
    return scores


def _worked_out(table: Table, name: str, criteria: Criteria) -> str | None:
    """Which of WORKED_OUT a criterion with no column is, if there is anything to work it from."""
    kind = next((kind for kind in WORKED_OUT if header_key(name) == word_key(kind)), None)
    ignored = any(header_key(table.labels[c]) == header_key(name) for c in table.assigned)
    possible = criteria.each_period or find_column(table, time_sheets.SAVING)
    return kind if possible and not ignored else None


def _where_else(table: Table, name: str) -> str:
    """Advice for a criterion with no column. It offers no single year of a series."""
    for position, at in table.assigned.items():
        if word_key(name) in (word_key(label := table.labels[position]), header_key(label)):
            return f"{at} says to ignore it."
    dated = {h: split[0] for h in table.unclaimed().values() if (split := split_period(h))}
    if guess := nearest(name, (h for h in table.unclaimed().values() if h not in dated)):
        return f"Did you mean {guess}?"
    if nearest(name, dated.values()):
        return "A criterion is one column, so add one with each project's total over the years."
    if header_key(name) in map(word_key, WORKED_OUT):
        return "Add one; or add the columns Saving and Lifetime, from which it is worked out."
    return "Add one, with each project's value."


def _rated(table: Table, scores: _Scores, ratings: Ratings, rows: list[Row]) -> _Scores:
    values = {name: ratings.column(table, column, rows) for name, column in scores.values.items()}
    owas = {
        name: replace(spec, parts=[ratings.column(table, part, rows) for part in spec.parts])
        for name, spec in scores.owas.items()
    }
    ratings.finish()
    return replace(scores, values=values, owas=owas)


def _note_blank_parts(listed: list[ListedProject], scores: _Scores) -> None:
    for column in (part for spec in scores.owas.values() for part in spec.parts):
        if blank := [entry.row for entry in listed if entry.row.blank(column)]:
            more = f", as for {counted(len(blank) - 1, 'more project')}" if len(blank) > 1 else ""
            blank[0].note(column, f"{column.name} is blank here{more}, and counts as 0.")


def _other_columns(
    table: Table, spending: Spending, found: Recognised, context: Context
) -> list[Field[str]]:
    """Report the columns that nothing has read, and return the categories."""
    # Limits and Uncertainty may name these as categories, as they could before format 3.
    also = [table.claim(each.column.position) for each in found.must + found.links]
    also += [table.claim(found.id.position)] if found.id else []
    _report_recognised(table, found)
    following = (f"{name} {len(profile) + 1}" for name, profile in spending.profiles.items())
    report_misnamed(table, following, {sheets.BUDGETS.name: period_names(context.periods)})
    for position, header in table.unclaimed().items():
        parts = header.casefold().split()
        lags = [word for word in parts if re.fullmatch("[2-9]", word)]
        named = [resource for resource in spending.profiles if resource.casefold() in parts]
        if lags and named and table.has_numbers(position):
            refuse(table, position, f"{named[0]} {lags[0]}")
    warn_of_unread_conditions(table, spending.is_scheduled)
    if context.criteria:
        _report_unread(table)
    positions = [*sorted({*table.unclaimed(), *table.disowned}), *also]
    names = {c: table.labels[c] if c in also else table.headers[c] for c in positions}
    return [Field(name, Text(), position=c) for c, name in names.items()]


def _report_recognised(table: Table, found: Recognised) -> None:
    for ours, columns in (
        (sheets.ID, [found.id]),
        (sheets.MUST, [each.column for each in found.must]),
        (sheets.REQUIRES, [each.column for each in found.requires]),
        (sheets.AFTER, [each.column for each in found.after]),
        (sheets.DURATION, [found.duration]),
    ):
        for position in (column.position for column in columns if column):
            at, message = (
                table.header_ref(position),
                f'"{table.labels[position]}" is read as {ours.name}',
            )
            if position in table.assigned:
                continue
            if ours in (sheets.REQUIRES, sheets.AFTER) and table.has_numbers(position):
                advice = "If they are counts or scores, ignore it on the Columns sheet."
                table.findings.warn(at, f"{message}, and its numbers as projects. {advice}")
            elif header_key(table.headers[position]) != word_key(ours.name):
                table.findings.note(at, f"{message}.")


def _report_unread(table: Table) -> None:
    plain = []
    for position in table.unclaimed():
        header, label = table.headers[position], table.labels[position]
        if position in table.assigned and header != label:
            table.findings.warn(
                table.assigned[position],
                f'"{label}" is only a category, since "{header}" is not a criterion, a resource or '
                "one of our columns.",
            )
        elif not table.has_numbers(position):
            continue
        elif table.foreign and words.COST.fit(header) and position not in table.assigned:
            message = f'"{label}" looks like spend, but is not part of Cost and does not count.'
            table.findings.warn(table.header_ref(position), message, "other spend")
        else:
            plain.append(position)
    if plain:
        names = quoted(table.labels[position] for position in plain)
        what = "holds numbers, but is not a criterion or a resource"
        if len(plain) > 1:
            what = "hold numbers, but are not criteria or resources"
        table.findings.note(table.header_ref(plain[0]), f"{names} {what}, so they do not count.")


class _ProjectBuilder:
    """Makes each project from its rows."""

    def __init__(
        self,
        scores: _Scores,
        spending: Spending,
        found: Recognised,
        categories: list[Field[str]],
        context: Context,
        running: Running,
    ) -> None:
        self._running, self._rated = (
            running,
            context.criteria.each_period if context.criteria else [],
        )
        self._scores, self._spending, self._found = scores, spending, found
        self._categories, self._context = categories, context
        self._periods: Names = period_names(spending.horizon.periods)
        self._leaves = context.criteria.leaves if context.criteria else []
        self.estimates = [*spending.columns, *scores.columns, *filter(None, [running.saving])]
        self._whole: list[Field[Any]] = [
            *(c for c in sheets.PROJECTS.columns if c is not sheets.COST),
            *scores.columns,
            *running.columns,
            *(replace(each.column, kind=Text()) for each in found.must + found.links),
        ]

    def project(self, entry: ListedProject) -> Project:
        row, periods = entry.row, self._periods.names
        self._spending.require_cost(entry)
        if len(entry.parts) > 1:
            require_agreement(entry, self._whole)
        earliest, latest = self._typed_window(row)
        start, uses = self._spending.uses(entry, False)
        placed = (sheets.EARLIEST, sheets.LATEST, sheets.STARTED)
        cells = {column.name: str(row.ref(column)) for column in placed if not row.blank(column)}
        status = links.status_of(row, self._found.must)
        if status:
            cells[sheets.STATUS.name] = status[1]
        project = Project(
            entry.name,
            uses,
            self._values(row, uses, False),
            {c.name: text for c in self._categories if (text := _group(entry, c))},
            status[0] if status else None,
            earliest,
            latest,
            int(row.get(sheets.REPEATS) or 1),
            cells,
            id=entry.id,
            shared_name=entry.shared_name,
            least_duration=self._spending.duration(entry),
        )
        if start is not None:
            last = self._spending.horizon.last_limited - project.duration + 1
            first, last = schedule.window(row, start, (earliest, latest), self._context.shift, last)
            at = dict.fromkeys(("Earliest", "Latest"), str(row.ref(sheets.PROJECT)))
            project = replace(project, earliest=first, latest=last, cells=at | cells)
        if periods and (project.earliest or 0) + project.duration > len(periods):
            row.warn(
                sheets.PROJECT,
                f"{entry.name} lasts {project.duration} periods and cannot end by {periods[-1]}, "
                "so it cannot be chosen.",
                "too long",
            )
        return self._running.applied(project, row, self._rated, False)

    def known(self, project: Project, entry: ListedProject) -> Project:
        uses = self._spending.uses(entry, True)[1]
        project = replace(project, uses=uses, values=self._values(entry.row, uses, True))
        project = self._running.applied(project, entry.row, self._rated, True)
        return with_starts(project, entry.row, self._periods, self.estimates)

    def _typed_window(self, row: Row) -> tuple[int | None, int | None]:
        periods = self._periods
        if not periods.names:
            return None, None
        earliest, latest = row.pick(sheets.EARLIEST, periods), row.pick(sheets.LATEST, periods)
        if earliest is not None and latest is not None and latest < earliest:
            row.error(
                sheets.LATEST,
                f"Latest is {periods.names[latest]}, which is before Earliest "
                f"({periods.names[earliest]}).",
            )
        return earliest, latest

    def _values(self, row: Row, uses: ResourceUse, known: bool) -> dict[str, float]:
        values = {name: latest_figure(row, c, known) for name, c in self._scores.values.items()}
        for name, spec in self._scores.owas.items():
            if spec.parts:
                parts = [latest_figure(row, column, known) for column in spec.parts]
                values[name] = float(f"{owa(parts, spec.weights):.15g}")
        for criterion in self._leaves:
            if criterion not in values:  # Cost, a resource, worked out later, or already reported
                profiles = (p for r, p in uses.items() if word_key(r) == word_key(criterion))
                values[criterion] = math.fsum(next(profiles, ()))
        return values


def _group(entry: ListedProject, category: Field[str]) -> str:
    """A project whose rows are in several groups, such as funds, is in a group of its own."""
    if len(entry.parts) == 1:
        return entry.row.text(category)
    return " + ".join(sorted({row.text(category) for row in entry.parts} - {""}))
