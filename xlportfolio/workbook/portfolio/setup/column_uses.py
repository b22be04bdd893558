"""What each column of a user's list is taken for, as the Columns sheet will say it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from xlportfolio.models.portfolio.problem import COST
from xlportfolio.report.sheet import CellValue
from xlportfolio.tables.cells import Book
from xlportfolio.tables.findings import InputError
from xlportfolio.tables.guessing import parses
from xlportfolio.tables.headers import disown_statuses
from xlportfolio.tables.kinds import as_text
from xlportfolio.tables.mapping import CATEGORY, IGNORE
from xlportfolio.tables.names import is_note, name_key, split_unit, suggestion
from xlportfolio.tables.periods import in_order, is_period
from xlportfolio.tables.remarks import quoted
from xlportfolio.tables.schema import Field, Schema
from xlportfolio.tables.table import Row, Table
from xlportfolio.tables.units import money_unit
from xlportfolio.wording import listing
from xlportfolio.workbook import words
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.read import links
from xlportfolio.workbook.portfolio.read.list_periods import ListPeriods, list_periods
from xlportfolio.workbook.portfolio.read.recognised import (
    Recognised,
    RecognisedColumn,
    holds_periods,
    recognise,
    seems_binding,
)
from xlportfolio.workbook.portfolio.read.running import YEARLY_TARGETS, find_column
from xlportfolio.workbook.portfolio.read.schedule import SpendColumns, adds_up
from xlportfolio.workbook.portfolio.read.spend import time_unit
from xlportfolio.workbook.portfolio.setup import proposals
from xlportfolio.workbook.portfolio.time_sheets import LEAD_TIME, LIFETIME, MIN_SIZE
from xlportfolio.workbook.ratings import words_in
from xlportfolio.workbook.suppliers import sheets as suppliers
from xlportfolio.workbook.suppliers.own_list import copied_columns, has_repeats

_MOST_PERIODS = 40


@dataclass
class ColumnUses:
    """What each column of a list is used as, and what follows for the other sheets."""

    names: dict[int, str] = field(default_factory=dict)
    remarks: dict[int, str] = field(default_factory=dict)
    """Both by the position of a column."""
    criteria: list[proposals.Proposal] = field(default_factory=list)
    ratings: list[list[CellValue]] = field(default_factory=list)
    periods: list[str] = field(default_factory=list)
    currency: str = ""
    questions: list[str] = field(default_factory=list)
    """What only the user can decide."""
    copied: dict[int, tuple[Schema, Field[Any]]] = field(default_factory=dict)
    """The columns of a price list whose values go to another sheet."""

    def give(self, position: int, name: str, remark: str = "") -> None:
        """Set a column's use. An earlier remark on it is kept."""
        self.names[position] = name
        self.remarks.setdefault(position, remark)


def supplier_uses(book: Book, table: Table) -> ColumnUses:
    """The uses of a supplier list's columns, with its sustainability words to be scored."""
    table.dispense()
    uses = _declared(table)
    if table.rivals.get(suppliers.UNIT_COST.name):
        uses.questions.append("For price breaks, give each price a row, with its From quantity.")
    if table.schema is suppliers.QUOTES:
        if has_repeats(table):
            uses.questions.append("Choose on Columns which column is Item, or From quantity.")
        uses.copied = copied_columns(book, table)
        for position, (schema, column) in uses.copied.items():
            uses.give(
                position, IGNORE, f"Copied to {column.name} on {schema.name}. Change it there."
            )
        if labels := [table.labels[position] for position in uses.copied]:
            uses.questions.append(
                f"Copied to the new sheets, so change them there: {quoted(labels)}."
            )
        return uses
    for position in table.matches(suppliers.STATUS.name)[:1]:
        if _reads_as(table, suppliers.STATUS, position):
            uses.give(position, suppliers.STATUS.name, suppliers.STATUS.help)
    if scores := table.position(suppliers.SUSTAINABILITY.name):
        _add_ratings(table, scores, "Sustainability", uses, {})
    else:
        uses.questions.append("If a column scores Sustainability, choose it on Columns.")
    return uses


def project_uses(
    table: Table, goals: Sequence[tuple[str, str]], listed: Sequence[str] | None
) -> ColumnUses:
    """The uses of a project list's columns. Raises InputError if a goal has no column.

    `goals` are the criteria that options ask for, and `listed` those of an existing Criteria sheet.
    With no goals and `listed` None, the criteria are guessed.
    """
    uses, wanted = _declared(table), [*(name for name, _ in goals), *(listed or ())]
    for name, _ in goals:
        if not table.matches(name):
            advice = suggestion(name, list(table.unclaimed().values()))
            raise InputError(f'{table.grid.name} has no column "{name}". {advice}')
    reserved = [position for name in wanted for position in table.matches(name)]
    found, periods = recognise(table, reserved, current=True), list_periods(table, wanted)
    uses.currency = table.unit(COST)
    periods = _assign_spend(table, found, periods, uses)
    _assign_recognised(table, found, uses)
    if (size := find_column(table, MIN_SIZE)) and size not in reserved and table.has_numbers(size):
        uses.give(size, MIN_SIZE.name, MIN_SIZE.help)
    uses.periods = periods.names if periods else _periods_needed(table, found)
    if goals:
        uses.criteria = [proposals.proposal(table, table.matches(n)[0], goal) for n, goal in goals]
    elif listed is None:
        _guess_criteria(table, uses)
    for each in uses.criteria:
        if uses.names.get(each.position) != COST:
            way = "more" if each.goal == "max" else "less"
            uses.give(each.position, each.name, f"A criterion: {way} is better.")
        _add_ratings(
            table, each.position, each.name, uses, proposals.ladder_of(table, each.position)
        )
    for column in (LEAD_TIME, LIFETIME):
        if (at := find_column(table, column)) and table.has_numbers(at) and at not in reserved:
            uses.remarks.setdefault(at, f"Not counted yet. {YEARLY_TARGETS}")
    for position in table.labels.keys() - uses.remarks.keys() - set(reserved):
        _assign_other(table, position, uses)
    return uses


def _assign_spend(
    table: Table, found: Recognised, periods: ListPeriods | None, uses: ColumnUses
) -> ListPeriods | None:
    """Assign the columns of spend by period. Returns `periods`, or None if Cost disagrees."""
    if periods and periods.series and (row := _not_adding_up(table, periods.series)):
        uses.questions.append(
            f"In row {row.number}, {periods.series.title} do not add up to Cost, so they are not "
            "used. To plan by period, ignore Cost on Columns and list the periods on Budget."
        )
        for position in periods.series.positions:
            uses.give(position, IGNORE, "These do not add up to Cost.")
        periods = None
    if periods and periods.series:
        for column, period in periods.series.columns.items():
            uses.give(column.position, f"{COST} {period}", f"Spend in {period}.")
            uses.currency = uses.currency or money_unit(column.name)
        outside = "Spend outside these periods, which no budget limits."
        uses.remarks |= dict.fromkeys(periods.series.outside, outside)
    elif found.period:
        uses.give(found.period.position, sheets.SPEND_PERIOD.name, sheets.SPEND_PERIOD.help)
    return periods


def _guess_criteria(table: Table, uses: ColumnUses) -> None:
    """Propose criteria among the columns that have no use yet, and ask about doubtful ones."""
    rivals = [position for each in table.rivals.values() for position in each]
    uses.criteria = proposals.propose(table, {*uses.names, *uses.remarks, *rivals})
    if not uses.criteria:
        uses.questions.append("No column looks like a benefit. List what you value on Criteria.")
    if unclear := [each.name for each in uses.criteria if proposals.is_unclear(each.name)]:
        uses.questions.append(f"If less {listing(unclear, 'or')} is better, set its Goal to min.")


def _not_adding_up(table: Table, series: SpendColumns) -> Row | None:
    totals = table.matches(COST)[:1] if COST not in table.rivals else []
    listed = (row for row in table.rows if len(row.cells) > 2 and not row.blank(sheets.PROJECT))
    return next((row for row in listed for c in totals if not adds_up(series, row, c)), None)


def _declared(table: Table) -> ColumnUses:
    """The uses of the columns that match the table's schema, or that the user has assigned."""
    uses = ColumnUses()
    disown_statuses(table)
    for column in table.schema.columns:
        for position in () if column.name in table.rivals else table.matches(column.name)[:1]:
            table.claim(position)
            if column.required or _reads_as(table, column, position):
                uses.give(position, column.name, _REMARKS.get(column.name, column.help))
            else:
                uses.give(position, CATEGORY, f"It does not hold what our {column.name} needs.")
    for position in table.disowned:
        uses.give(position, CATEGORY, "Your own grouping. It forces nothing in or out.")
    for position in table.assigned.keys() - uses.names.keys():
        ignored = table.is_ignored(position)
        uses.give(position, IGNORE if ignored else split_unit(table.headers[position])[0])
    for name, rivals in table.rivals.items():
        uses.remarks |= dict.fromkeys(rivals, f"This could be {name}. Choose one column for it.")
        among = f": {quoted((table.labels[c] for c in rivals), 'or')}" if rivals else ""
        uses.questions.append(f"Choose on Columns which column is {name}{among}.")
    return uses


_REMARKS = {"Project": "The name of each project.", COST: "What it takes of the budget."}


def _reads_as(table: Table, column: Field[Any], position: int) -> bool:
    if position in table.assigned or not table.sample(position):
        return True
    if column.names_from:
        return holds_periods(table, position)
    return any(parses(table, column, position, value) for value in table.sample(position))


def _assign_recognised(table: Table, found: Recognised, uses: ColumnUses) -> None:
    """Assign ID, Duration, Must, Requires and After.

    A column with unreadable cells is left unassigned, so that those are warnings and not errors.
    """
    keys = [sheets.PROJECT, *filter(None, [found.id])]
    known = {name_key(row.text(key)) for row in table.rows for key in keys}

    def is_clear(each: RecognisedColumn, ours: Field[Any]) -> bool:
        if ours is sheets.MUST:
            return all(links.answer(row.text(each.column)) is not None for row in table.rows)
        return all(links.names_only(row, each, known) for row in table.rows)

    for column, ours in ((found.id, sheets.ID), (found.duration, sheets.DURATION)):
        if column and (ours is sheets.ID or table.has_numbers(column.position)):
            uses.give(column.position, ours.name, ours.help)
        elif column:
            uses.give(column.position, CATEGORY, "It does not hold numbers of periods.")
    for columns, meant in (
        (found.must, sheets.MUST),
        (found.requires, sheets.REQUIRES),
        (found.after, sheets.AFTER),
    ):
        for each in columns:
            if is_clear(each, meant):
                uses.give(each.column.position, meant.name, meant.help)
            else:
                remark = f"Read as {meant.name} where it can be; some of its cells cannot."
                uses.remarks[each.column.position] = remark


def _periods_needed(table: Table, found: Recognised) -> list[str]:
    """Those that Earliest, Latest and Started name, or enough for the longest project."""
    timed = (p for c in sheets.PROJECTS.columns if c.names_from for p in table.matches(c.name))
    texts = (as_text(row.cells.get(position)) for position in timed for row in table.rows)
    if named := in_order(filter(is_period, texts)):
        years = all(name.isdecimal() for name in named)
        return [str(y) for y in range(int(named[0]), int(named[-1]) + 1)] if years else named
    if not (found.duration and table.has_numbers(found.duration.position)):
        return []
    longest = max(row.figure(found.duration.position) or 0 for row in table.rows)
    unit = time_unit(found.duration.name)
    word, length = {"": ("Period", 1), "quarter": ("Quarter", 1), "month": ("Year", 12)}.get(
        unit, ("Year", 1 if unit[:1] in "yj" else math.inf)
    )
    count = min(math.ceil(longest / length), _MOST_PERIODS)
    return [f"{word} {t}" for t in range(1, count + 1)] if count > 1 else []


def _add_ratings(
    table: Table, position: int, name: str, uses: ColumnUses, scores: dict[str, float]
) -> None:
    """Add a Ratings row for each word in a column. Those not in `scores` are left to the user."""
    name_position = table.position(table.schema.required[0].name)
    rows = [row for row in table.rows if name_position in row.cells and len(row.cells) > 2]
    found = sorted(words_in(rows, position), key=lambda word: scores.get(word, math.inf))
    uses.ratings += [[word, scores.get(word), name] for word in found[:50]]
    if unscored := [word for word in found if word not in scores]:
        uses.questions.append(f"On Ratings, give {name} a score for {quoted(unscored, most=5)}.")


def _assign_other(table: Table, position: int, uses: ColumnUses) -> None:
    header, values = table.labels[position], table.sample(position)
    if (words.PERIOD.fit(header) or words.START.fit(header)) and holds_periods(table, position):
        uses.remarks[position] = "Choose Period if each project must start then, or else ignore."
    elif table.has_numbers(position):
        if proposals.is_label(table, position):
            uses.give(position, IGNORE, "It only numbers or places the rows.")
        else:
            uses.remarks[position] = "Not counted. To count it, list it on Criteria."
    elif len(set(values)) < len(values) and not (seems_binding(table, position) or is_note(header)):
        uses.give(position, CATEGORY, "Groups the projects on the dashboard.")
    else:
        uses.remarks[position] = "A note."
