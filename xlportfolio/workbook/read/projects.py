"""The Projects and Budget sheets."""

import math
import re
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from xlportfolio.portfolio.problem import COST, COUNT, Period, Project
from xlportfolio.scoring.owa import owa
from xlportfolio.tables import amounts
from xlportfolio.tables.dates import in_time_order, moments
from xlportfolio.tables.headers import refuse, report_misnamed
from xlportfolio.tables.kinds import Number, Text
from xlportfolio.tables.named_rows import named_rows
from xlportfolio.tables.names import Names, nearest, split_unit, word_key
from xlportfolio.tables.schema import Field
from xlportfolio.tables.table import Row, Table
from xlportfolio.tables.units import same_unit
from xlportfolio.wording import counted
from xlportfolio.workbook import sheets
from xlportfolio.workbook.read.criteria import Criteria
from xlportfolio.workbook.read.owa import Blend, read_blend
from xlportfolio.workbook.read.progress import actual, with_starts

_LONGEST_PROFILE = 240


def read_periods(budget: Table, projects: Table | None) -> list[Period]:
    columns = {COST: sheets.BUDGET} | {
        name: Field(name, Number(least=0)) for name in _resources(budget, projects)
    }
    periods: list[Period] = []
    rows = named_rows(budget, sheets.PERIOD, sheets.BUDGET)
    _note_order(rows)
    for name, row in rows.items():
        if row.blank(sheets.BUDGET) and periods and row.number - 1 not in budget.grid.rows:
            row.error(
                sheets.PERIOD,
                "This would be a period with no limit. If it is a remark, put it above the header "
                "or in a Notes column; if it is a period, close the gap above it.",
            )
        elif row.blank(sheets.BUDGET):
            row.note(sheets.BUDGET, f"The budget is blank, so spend in {name} has no limit.")
        available = {}
        for resource, column in columns.items():
            amount = row.get(column)
            if row.blank(column) and row.raw(column) is not None:
                row.error(
                    column,
                    f'{column.name}: "-" could mean none or no limit. Type 0, or leave it blank.',
                )
            available[resource] = math.inf if amount is None else amount
        periods.append(Period(name, available, {r: str(row.ref(c)) for r, c in columns.items()}))
    if projects:
        for resource, column in columns.items():
            _check_units(budget, column.name, projects, resource)
    return periods


def period_names(periods: list[Period]) -> Names:
    return Names("a period of the Budget sheet", (period.name for period in periods))


def _note_order(rows: dict[str, Row]) -> None:
    dated = [name for name in rows if moments(name)]
    order = in_time_order(dated) or dated
    for before, name in pairwise(dated):
        if order.index(name) < order.index(before):
            rows[name].note(
                sheets.PERIOD, f"Rows are in time order, so {name} is taken to follow {before}."
            )


def _resources(budget: Table, projects: Table | None) -> list[str]:
    report_misnamed(budget)
    if projects is None:
        return []
    found = []
    for position, header in budget.unclaimed().items():
        name = split_unit(header)[0]
        at = budget.header_ref(position)
        own = any(word_key(name) == word_key(c.name) for c in sheets.PROJECTS.columns)
        if not own and (projects.matches(name) or _later_columns(projects, name, [])):
            found.append(name)
        elif budget.has_numbers(position):
            guess = None if own else nearest(name, projects.headers.values())
            advice = f"Did you mean {guess}?" if guess else "Add one, or head this column Notes."
            budget.findings.error(
                at, f'"{header}" is read as a resource, but Projects has no column for it. {advice}'
            )
    return found


def _check_units(one: Table, name: str, other: Table, other_name: str) -> None:
    units, position = (one.unit(name), other.unit(other_name)), one.position(name)
    if position and all(units) and not same_unit(*units):
        one.findings.error(
            one.header_ref(position),
            f"{name} is in {units[0]}, but {other_name} under {other.grid.name} is in {units[1]}. "
            "Use one unit for both.",
        )
    else:
        both = [*amounts.columns(other, [other_name]), *amounts.columns(one, [name])]
        amounts.require_one_unit(both, one.findings)


def _later_columns(table: Table, name: str, criteria: list[str]) -> dict[int, str]:
    """`Cost 2`, `Cost 3`… by their number. A criterion such as `Scope 2` is not one of them."""
    pattern = re.compile(re.escape(word_key(name)) + r"([0-9]+)")
    taken = {word_key(criterion) for criterion in criteria}
    bare = [split_unit(header)[0] for header in table.headers.values()]
    matches = ((pattern.fullmatch(word_key(h)), h) for h in bare if word_key(h) not in taken)
    return {int(match[1]): header for match, header in matches if match}


@dataclass(frozen=True)
class _Layout:
    profiles: dict[str, list[Field[float]]]
    values: dict[str, Field[float]]
    blends: dict[str, Blend]
    categories: list[Field[str]]

    @property
    def estimates(self) -> list[Field[float]]:
        return [*(c for profile in self.profiles.values() for c in profile), *self.scores]

    @property
    def scores(self) -> list[Field[float]]:
        parts = (part for blend in self.blends.values() for part in blend.parts)
        return [*self.values.values(), *parts]


def read_projects(
    table: Table, criteria: Criteria | None, periods: list[Period]
) -> tuple[list[Project], list[Project]]:
    """The projects as they were estimated, and as they are known now."""
    resources = list(periods[0].available) if periods else [COST]
    when = period_names(periods)
    layout = _layout(table, criteria, resources, when)
    rows = named_rows(table, sheets.PROJECT, sheets.COST)
    for column in layout.scores:
        blank = [row for row in rows.values() if row.blank(column)]
        if blank:
            more = f", as for {counted(len(blank) - 1, 'more project')}" * (len(blank) > 1)
            blank[0].note(column, f"{column.name} is blank here{more}, and counts as 0.")
    estimated = [_project(name, row, layout, criteria, when) for name, row in rows.items()]
    news = [sheets.STARTED.name, *(actual(column).name for column in layout.estimates)]
    if not any(map(table.position, news)):
        return estimated, estimated
    known = [
        with_starts(
            replace(project, **_amounts(row, layout, criteria, True)), row, when, layout.estimates
        )
        for project, row in zip(estimated, rows.values(), strict=True)
    ]
    return [replace(e, started=k.started) for e, k in zip(estimated, known, strict=True)], known


def _layout(
    table: Table, criteria: Criteria | None, resources: list[str], periods: Names
) -> _Layout:
    leaves = criteria.leaves if criteria else []
    profiles = {name: _profile(table, name, leaves + resources) for name in resources}
    reserved = {word_key(column.name) for column in sheets.PROJECTS.columns} | {COUNT}
    values: dict[str, Field[float]] = {}
    blends: dict[str, Blend] = {}
    absent = []
    for name in leaves:
        assert criteria
        if blend := read_blend(criteria.rows[name], name, table):
            blends[name] = blend
        elif word_key(name) in map(word_key, resources):
            continue
        elif word_key(name) in reserved:
            criteria.rows[name].error(
                sheets.CRITERION,
                f'"{name}" has another meaning under Projects. Rename the criterion.',
            )
        elif table.position(name):
            values[name] = Field(name, Number())
        else:
            absent.append(name)
    for column in sheets.PROJECTS.columns:
        table.position(column.name)
    for estimate in _Layout(profiles, values, blends, []).estimates:
        table.position(actual(estimate).name)
    for name in absent:
        assert criteria
        guess = nearest(name, table.unclaimed().values())
        criteria.rows[name].error(
            sheets.CRITERION,
            f'"{name}" has no column under {table.grid.name}. '
            + (f"Did you mean {guess}?" if guess else "Add one, with each project's value."),
        )
    following = (f"{name} {len(profile) + 1}" for name, profile in profiles.items())
    report_misnamed(table, following, {sheets.BUDGETS.name: periods})
    for position, header in table.unclaimed().items():
        words = header.casefold().split()
        lags = [word for word in words if re.fullmatch("[2-9]", word)]
        if (
            lags
            and table.has_numbers(position)
            and (named := [r for r in resources if r.casefold() in words])
        ):
            refuse(table, position, f"{named[0]} {lags[0]}")
    categories = []
    for position, header in table.unclaimed().items():
        categories.append(Field(header, Text()))
        if criteria and table.has_numbers(position):
            table.findings.note(
                table.header_ref(position),
                f'"{header}" holds numbers, but is not a criterion or a resource, so they '
                "do not count.",
            )
    return _Layout(profiles, values, blends, categories)


def _profile(table: Table, name: str, taken: list[str]) -> list[Field[float]]:
    later = _later_columns(table, name, taken)
    for lag, header in later.items():
        position = table.position(header)
        if position and not 2 <= lag <= _LONGEST_PROFILE:
            table.findings.error(
                table.header_ref(position),
                f'"{header}" is not known. Use {name} for the period in which a project starts, '
                f"and {name} 2, {name} 3… for the periods after it.",
            )
        _check_units(table, header, table, name)
    lags = (*later, *_later_columns(table, f"Actual {name}", taken))
    length = max((lag for lag in lags if lag <= _LONGEST_PROFILE), default=1)
    first = sheets.COST if name == COST else Field(name, Number())
    table.position(name)
    return [first, *(Field(f"{name} {lag}", Number()) for lag in range(2, length + 1))]


def _project(
    name: str, row: Row, layout: _Layout, criteria: Criteria | None, periods: Names
) -> Project:
    if row.raw(sheets.COST) is None:
        row.need(sheets.COST, f"Type 0 if {name} costs nothing.")
    earliest, latest = (
        row.pick(c, periods) if periods.names else None for c in (sheets.EARLIEST, sheets.LATEST)
    )
    if earliest is not None and latest is not None and latest < earliest:
        row.error(
            sheets.LATEST,
            f"Latest is {periods.names[latest]}, which is before Earliest "
            f"({periods.names[earliest]}).",
        )
    groups = {c.name: text for c in layout.categories if (text := row.text(c))}
    placed = (sheets.STATUS, sheets.EARLIEST, sheets.LATEST, sheets.STARTED)
    project = Project(
        name,
        **_amounts(row, layout, criteria, False),
        groups=groups,
        status=row.get(sheets.STATUS),
        earliest=earliest,
        latest=latest,
        repeats=int(row.get(sheets.REPEATS) or 1),
        cells={column.name: str(row.ref(column)) for column in placed if not row.blank(column)},
    )
    if periods.names and (earliest or 0) + project.duration > len(periods.names):
        row.note(
            sheets.PROJECT,
            f"{name} lasts {project.duration} periods and cannot end by {periods.names[-1]}, so "
            "it cannot be chosen.",
        )
    return project


def _amounts(row: Row, layout: _Layout, criteria: Criteria | None, known: bool) -> dict[str, Any]:
    """A project's `uses` and `values`. With `known`, an Actual cell replaces its estimate."""

    def read(column: Field[float]) -> float:
        return (
            row.get(actual(column) if known and row.raw(actual(column)) is not None else column)
            or 0.0
        )

    uses = {r: tuple(read(c) for c in columns) for r, columns in layout.profiles.items()}
    values = {criterion: read(column) for criterion, column in layout.values.items()}
    for name, blend in layout.blends.items():
        if blend.parts:
            values[name] = float(f"{owa([read(c) for c in blend.parts], blend.weights):.15g}")
    for criterion in criteria.leaves if criteria else ():
        if criterion not in values:  # it is Cost or a resource, or it is already reported
            profiles = (p for r, p in uses.items() if word_key(r) == word_key(criterion))
            values[criterion] = math.fsum(next(profiles, ()))
    return {"uses": uses, "values": values}
