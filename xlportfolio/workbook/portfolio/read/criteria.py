"""Reads the Criteria sheet into the hierarchy of criteria, and each leaf into a `Criterion`."""

import re
from collections.abc import Container
from dataclasses import dataclass
from typing import Any

from xlportfolio.models.portfolio.problem import Criterion
from xlportfolio.models.scoring.promethee import THRESHOLDS, Preference
from xlportfolio.tables.guessing import parses
from xlportfolio.tables.named_rows import named_rows
from xlportfolio.tables.names import Names, nearest
from xlportfolio.tables.reader import Reader
from xlportfolio.tables.remarks import note_unread
from xlportfolio.tables.schema import Field, Schema
from xlportfolio.tables.table import Row, Table
from xlportfolio.tables.units import per_period
from xlportfolio.wording import listing, number
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.time_sheets import EACH_PERIOD, TIMING

_RATE = re.compile(r"(?i)^(each|every|per) (period|year|quarter)$")
_LEAF_ONLY: tuple[Field[Any], ...] = (
    sheets.TARGET,
    sheets.SCALE,
    sheets.GOAL,
    sheets.AGGREGATE,
    sheets.OWA_OF,
    sheets.OWA_WEIGHTS,
)
_IDLE_ON_A_PARENT: tuple[Field[Any], ...] = (
    sheets.PREFERENCE,
    *sheets.THRESHOLD_COLUMNS.values(),
    sheets.REWARD,
    sheets.PENALTY,
)


@dataclass(frozen=True)
class Criteria:
    """The hierarchy of criteria by name, with their rows. The parent of the top level is None."""

    rows: dict[str, Row]
    parent: dict[str, str | None]
    children: dict[str | None, list[str]]
    each_period: list[str]
    """The criteria whose values are rates."""

    @property
    def leaves(self) -> list[str]:
        """The criteria with no children, in row order. Only these score projects."""
        return [name for name in self.rows if name not in self.children]

    @property
    def scored_columns(self) -> list[str]:
        """The columns of Projects that its criteria read."""
        parts = (row.text(sheets.OWA_OF).split(";") for row in self.rows.values())
        return [*self.leaves, *(part.strip() for each in parts for part in each if part.strip())]

    def leaf(self, name: str, weight: float, listed: Table | None = None) -> Criterion:
        """The model's criterion for one row. `weight` is its share of the whole hierarchy.

        Without a Unit, it has that in its header on the list.
        """
        row, unit = (
            self.rows[name],
            self.rows[name].get(sheets.UNIT) or (listed.unit(name) if listed else ""),
        )
        ancestors = [name]
        while above := self.parent[ancestors[-1]]:
            ancestors.append(above)
        return Criterion(
            name,
            weight,
            maximise=row.get(sheets.GOAL) == "max",
            average=row.get(sheets.AGGREGATE) == "average",
            target=row.get(sheets.TARGET),
            scale=row.get(sheets.SCALE),
            unit=per_period(unit)[0] if name in self.each_period else unit,
            cells={c.name: str(row.ref(c)) for c in (sheets.CRITERION, sheets.TARGET, TIMING)},
            reward=row.get(sheets.REWARD) or 0.0,
            penalty=row.get(sheets.PENALTY) or 0.0,
            preference=_preference(row),
            each_period=name in self.each_period,
            ancestors=tuple(ancestors[1:]),
        )


def _preference(row: Row) -> Preference:
    """The row's PROMETHEE preference function, with its thresholds."""
    shape = row.get(sheets.PREFERENCE) or "usual"
    given = {}
    for letter, column in sheets.THRESHOLD_COLUMNS.items():
        if letter in THRESHOLDS[shape]:
            given[letter.lower()] = row.need(column, f"The {shape} preference uses it.")
        elif row.get(column):
            row.warn(column, f"The {shape} preference does not use {letter}.")
    q, p = given.get("q"), given.get("p")
    if q is not None and p is not None and p <= q:
        row.error(
            sheets.THRESHOLD_COLUMNS["P"], f"P is {number(p)}, but must be above Q ({number(q)})."
        )
    return Preference(shape, **{name: value for name, value in given.items() if value is not None})


def read_criteria(
    reader: Reader, advice: str = "", schema: Schema = sheets.CRITERIA
) -> Criteria | None:
    """None if the sheet is missing or has no rows. `advice` ends the error for a missing sheet."""
    table = reader.need(schema, advice)
    rows = named_rows(table, sheets.CRITERION, sheets.WEIGHT, subtotals=False) if table else {}
    if not (table and rows):
        return None
    parent = _parents(rows)
    children: dict[str | None, list[str]] = {}
    for name in rows:
        children.setdefault(parent[name], []).append(name)
    criteria = Criteria(rows, parent, children, _each_period(table, rows, children))
    for name, row in rows.items():
        criteria.leaf(name, 0.0)  # reads every cell, so that every fault is reported
        for column in _LEAF_ONLY:
            if name in children and row.get(column) != column.default:
                row.error(
                    column,
                    f"{name} is made up of {listing(children[name])}, so it has no {column.name} "
                    "of its own. Set it on those.",
                )
        for column in _IDLE_ON_A_PARENT if name in children else ():
            if row.get(column) != column.default:
                row.warn(column, f"{column.name} has no effect here. Set it on {name}'s parts.")
    return criteria


def _each_period(table: Table, rows: dict[str, Row], parents: Container[str | None]) -> list[str]:
    position = table.position(TIMING.name)
    if position is None:
        return []
    values = table.sample(position)
    if not any(parses(table, TIMING, position, v) or _RATE.search(str(v)) for v in values):
        note_unread(table, [position])  # the user's own column, as it was before format 3
        return []
    found = [name for name, row in rows.items() if row.get(TIMING) == EACH_PERIOD]
    for name in found:
        if name in parents:
            rows[name].error(TIMING, f"{name} has parts, so it has no Timing. Set it on those.")
        elif rows[name].get(sheets.AGGREGATE) == "average":
            message = "A result in each period is a sum. Set Aggregate to sum, or Timing to once."
            rows[name].error(TIMING, message)
    return [name for name in found if name not in parents]


def _parents(rows: dict[str, Row]) -> dict[str, str | None]:
    """Each criterion's parent. A link that would close a cycle is reported and dropped."""
    names = Names("a criterion of this sheet", rows)
    parent: dict[str, str | None] = {}
    for name, row in rows.items():
        position = row.pick(sheets.PARENT, names)
        if position is None and not row.blank(sheets.PARENT):  # go on with what was meant
            position = names.find(nearest(row.text(sheets.PARENT), set(rows) - {name}) or "")
        above = parent[name] = None if position is None else names.names[position]
        while above is not None and above != name:
            above = parent.get(above)
        if above == name:
            row.error(sheets.PARENT, f"{name} would be a part of itself. Change its Parent.")
            parent[name] = None
    return parent
