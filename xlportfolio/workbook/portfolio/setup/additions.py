"""Use my sheet: the input sheets that a user's own list needs around it, filled with guesses."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, count

from xlportfolio.models.portfolio.problem import COST
from xlportfolio.report.sheet import CellValue, Entry, Sheet
from xlportfolio.tables.cells import Book, Value, column_letters
from xlportfolio.tables.findings import Finding, InputError
from xlportfolio.tables.kinds import BadValueError, Notation, as_text
from xlportfolio.tables.mapping import CATEGORY, COLUMNS, FOR_THIS_RUN, IGNORE, USE_AS
from xlportfolio.tables.names import name_key, word_key
from xlportfolio.tables.reader import Reader, has_header, sheet_names
from xlportfolio.tables.schema import Schema
from xlportfolio.tables.table import Table
from xlportfolio.wording import clipped, figure, listing, titled
from xlportfolio.workbook import shared
from xlportfolio.workbook.layout import Layout
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.layout import PORTFOLIO
from xlportfolio.workbook.portfolio.read.budget import read_periods
from xlportfolio.workbook.portfolio.read.criteria import read_criteria
from xlportfolio.workbook.portfolio.read.judgments import read_comparisons
from xlportfolio.workbook.portfolio.read.schedule import ONLY_PERIOD
from xlportfolio.workbook.portfolio.setup.column_uses import ColumnUses, project_uses, supplier_uses
from xlportfolio.workbook.settings import read_settings
from xlportfolio.workbook.stand_ins import Given, budget_rows, with_columns
from xlportfolio.workbook.suppliers import sheets as suppliers
from xlportfolio.workbook.suppliers.layout import SUPPLIERS
from xlportfolio.workbook.suppliers.own_list import buyers_list, sheets_beside
from xlportfolio.workbook.templates import FIRST_ROW, Content, input_sheet, settings_sheet

_ABOUT = {
    COLUMNS: "Check what each of your columns is used as, and change any with its drop-down.",
    sheets.CRITERIA: "Check what counts, and which way. Delete a row that should not count.",
    sheets.BUDGETS: "Type the money for each period in the yellow cells, and press Best plan.",
}
_HINT = (
    "Choose what this column is. To make it a criterion, leave this blank and list its header on "
    "Criteria; to make it a resource, give it a column on Budget."
)


@dataclass
class Setup:
    """The outcome of `set_up`: the user's list, its columns' uses, and the sheets to add."""

    table: Table
    layout: Layout
    uses: ColumnUses
    pages: list[Sheet] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    """The sheets that were there already."""

    @property
    def columns(self) -> dict[str, str]:
        """By the user's header, what it is used as."""
        return {self.table.labels[c]: use for c, use in sorted(self.uses.names.items())}

    @property
    def lines(self) -> list[str]:
        """What was done, and what the user does next."""
        name, uses = self.table.grid.name, self.uses
        if not self.pages:
            return [
                f"{name} is set up already. To start again, delete the sheets {listing(self.kept)}."
            ]
        lines = [f"Added {listing(page.name for page in self.pages)}. {name} is unchanged."]
        ours = {c.name for c in (*self.table.schema.columns, *self.table.schema.recognised)}
        if said := [f'{use} is "{label}"' for label, use in self.columns.items() if use in ours]:
            lines.append(f"{listing(said, most=12)}.")
        if uses.criteria:
            lines.append(f"Criteria: {listing(f'{c.goal} {c.name}' for c in uses.criteria)}.")
        if self.kept:
            lines.append(f"Left as they are, since they were there: {listing(self.kept)}.")
        last = "type the money on Budget, and press Best plan (select)"
        if self.layout is not PORTFOLIO:
            itemised = any(page.name.startswith(suppliers.ITEMS.name) for page in self.pages)
            where = "Items" if itemised else "Settings"
            last = f"fill in Demand on {where} and any History, and press Supplier mix (suppliers)"
        return [*lines, *uses.questions, f"Next: look over the new sheets, {last}."]


def set_up(book: Book, given: Given, settings: Mapping[str, Value]) -> Setup:
    """Find the user's list and build the input sheets that it lacks. Writes nothing.

    Raises InputError if there is no list, or if an option is for a sheet that is not added.
    """
    book = with_columns(book, PORTFOLIO, given)[0]
    layout, table = _list_in(book)
    reader = Reader(book)
    present = {
        s: name
        for s in (*layout.sheets, *layout.on_request)
        if (name := _sheet_holding(book, s, table))
    }
    if layout is PORTFOLIO:
        own = reader.criteria_of(sheets.PROJECTS) if sheets.CRITERIA in present else None
        uses = project_uses(table, given.goals, own)
    else:
        uses = supplier_uses(book, table)
    contents = _contents(book, layout, table, uses, given, settings)
    for schema, options in (
        (sheets.CRITERIA, given.goals),
        (sheets.BUDGETS, given.budgets),
        (shared.SETTINGS, settings),
        (COLUMNS, given.columns),
    ):
        if options and (schema in present or schema not in (*contents, COLUMNS)):
            raise InputError(
                f"The options for {schema.name} cannot be used, since that sheet is not added. If "
                "it is there already, change it there."
            )
    setup = Setup(
        table, layout, uses, kept=[present[s] for s in (COLUMNS, *contents) if s in present]
    )
    names = {s: _free_name(book, s) for s in (COLUMNS, *contents) if s not in present}
    if COLUMNS in names:
        setup.pages.append(_columns_sheet(setup, book, names, present))
    for schema in (schema for schema in contents if schema in names):
        page = (
            settings_sheet(layout, contents[schema])
            if schema is shared.SETTINGS
            else input_sheet(schema, contents[schema], layout, _ABOUT.get(schema, schema.help))
        )
        setup.pages.append(replace(page, name=names[schema]))
    return setup


def _list_in(book: Book) -> tuple[Layout, Table]:
    """A list of suppliers if it is plainly one, and otherwise of projects."""
    reader = Reader(book)
    own = [name for name in book.names if name not in (*book.results, FOR_THIS_RUN)]
    said = reader.assignments.sheet_of(sheets.PROJECTS) or reader.assignments.sheet_of(
        suppliers.QUOTES
    )
    name = said or (own[0] if len(own) == 1 else Reader(book).sheet(suppliers.OFFERS))
    name = name or reader.sheet(sheets.PROJECTS)
    reader.findings.raise_errors()
    if name is None:
        raise InputError(
            "No sheet has a list with names and costs. Go to the one that is meant and press Use "
            "my sheet, or give --sheet NAME."
        )
    if earlier := _set_up_for(reader, name):
        raise InputError(
            f"This workbook is set up for the list on {earlier}. To use {name} instead, delete the "
            "sheets Columns and Criteria first."
        )
    if offers := buyers_list(book, name):
        return SUPPLIERS, offers
    ours = [
        s
        for s in sheets.PROJECTS.beside
        if name in sheet_names(book, s) and has_header(book, name, s)
    ]
    table = None if ours or name in book.results else reader.survey(name, sheets.PROJECTS)
    if table is None or not table.rows or table.rivals.get(COST) == [] == _numbers(table):
        message = (
            "This sheet has no list of projects: a row of headers, and under it a name and a cost "
            "for each. Go to the sheet that has your list."
        )
        raise InputError([Finding(message, name)])
    reader.findings.raise_errors()
    return PORTFOLIO, table


def _numbers(table: Table) -> list[int]:
    return [position for position in table.headers if table.has_numbers(position)]


def _set_up_for(reader: Reader, name: str) -> str | None:
    """Another list that the Columns sheet names already."""
    if name == reader.assignments.sheet_of(suppliers.QUOTES):
        return None
    saved = (a for a in reader.assignments.all if a.row.table.grid.name != FOR_THIS_RUN)
    lists = (a.sheet for a in saved if a.is_for(sheets.PROJECTS) or a.is_for(suppliers.OFFERS))
    return next((sheet for sheet in lists if sheet and sheet != name), None)


def _sheet_holding(book: Book, schema: Schema, listed: Table) -> str | None:
    """The sheet that holds this table, as opposed to one of the user's that has its name."""
    reader = Reader(book)
    name = None if schema.main else reader.sheet(schema)
    if name is None or name == listed.grid.name:
        return None
    if schema is sheets.JUDGMENTS and (criteria := read_criteria(Reader(book))):
        return name if read_comparisons(reader, criteria, True) or reader.table(schema) else None
    table = reader.table(schema)
    if table and schema is sheets.BUDGETS and table.foreign:
        read_periods(table, Reader(book).survey(listed.grid.name, listed.schema))
        try:
            reader.findings.raise_errors()
        except InputError:
            return None
    return name if table else None


def _free_name(book: Book, schema: Schema) -> str:
    taken = set(map(word_key, book.names))
    suffixes = (" (plan)" if n == 1 else f" (plan {n})" for n in count(1))
    names = chain([schema.name, *schema.aliases], (schema.name + suffix for suffix in suffixes))
    return next(name for name in names if word_key(name) not in taken)


def _contents(
    book: Book,
    layout: Layout,
    table: Table,
    uses: ColumnUses,
    given: Given,
    settings: Mapping[str, Value],
) -> dict[Schema, Content]:
    """The guessed rows of each sheet that the list needs, in tab order."""
    probe = Reader(Book.of([]))
    checked = read_settings(probe, settings, layout)
    probe.findings.raise_errors()
    chosen = [[s.name, _typed(checked.get(s))] for s in layout.settings if checked.ref(s)]
    last = {shared.SETTINGS: Content([], chosen)}
    if uses.ratings:
        last = {shared.RATINGS: Content(["Rating", "Score", "Criterion"], uses.ratings), **last}
    if layout is not PORTFOLIO:
        return sheets_beside(book, table, uses.copied) | last
    goals: list[list[CellValue]] = [
        [c.name, c.goal, 1, None, c.aggregate, c.unit] for c in uses.criteria
    ]
    periods = [(name, None) for name in uses.periods or [ONLY_PERIOD]]
    rows = budget_rows(book, given.budgets) if given.budgets else periods
    money: list[list[CellValue]] = [[name, _amount(amount)] for name, amount in rows]
    headers = ["Criterion", "Goal", "Weight", "Target", "Aggregate", "Unit"]
    budget = Content(["Period", titled("Budget", uses.currency)], money)
    return {sheets.CRITERIA: Content(headers, goals), sheets.BUDGETS: budget, **last}


def _typed(value: object) -> CellValue:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, float) else str(value)


def _amount(value: Value) -> float | None:
    try:
        return (
            None
            if value is None
            else sheets.BUDGET.kind.parse(value, Notation(decimal_point=False))
        )
    except BadValueError as fault:
        raise InputError(f"--budget {as_text(value)}: {fault}") from None


def _columns_sheet(
    setup: Setup, book: Book, names: Mapping[Schema, str], present: Mapping[Schema, str]
) -> Sheet:
    table, uses, layout = setup.table, setup.uses, setup.layout
    kind = None if layout is PORTFOLIO else table.schema.name
    labels = [name_key(label) for label in table.labels.values()]
    rows: list[list[CellValue]] = [
        [
            label if labels.count(name_key(label)) == 1 else f"Column {column_letters(position)}",
            uses.names.get(position),
            _samples(table.sample(position)),
            uses.remarks.get(position),
            table.grid.name,
            kind,
        ]
        for position, label in table.labels.items()
    ]
    for schema in (s for s in (*layout.sheets, shared.RATINGS) if s not in present):
        for name in (name for name in sheet_names(book, schema) if name != table.grid.name):
            rows.append([None, IGNORE, None, "This sheet is not read.", name, None])
        if schema in names and word_key(names[schema]) != word_key(schema.name):
            rows.append([None, None, None, "Its usual name was taken.", names[schema], schema.name])
    headers = ["Header", "Use as", "Sample values", "Remark", "Sheet", "Table"]
    sheet = input_sheet(COLUMNS, Content(headers, rows), layout, _ABOUT[COLUMNS])
    for (row, column), cell in sheet.cells.items():
        if row >= FIRST_ROW and column in (2, 3):
            sheet.cells[row, column] = cell._replace(style="row wrap muted")
    ours = [column.name for column in (*table.schema.columns, *table.schema.recognised)]
    sheet.entries = [entry for entry in sheet.entries if entry.column != 1]
    for row, position in enumerate(table.labels, FIRST_ROW):
        choices = _choices([*ours, CATEGORY, IGNORE], uses.names.get(position))
        sheet.entries.append(Entry(range(row, row + 1), 1, USE_AS.name, _HINT, choices))
    return replace(sheet, name=names[COLUMNS])


def _choices(usual: Sequence[str], own: str | None) -> tuple[str, ...]:
    """A list in a drop-down holds no commas or quotation marks, and 255 characters in all."""
    fits = own and own not in usual and len(own) < 100 and not re.search('[,"]|^=', own)
    return (own, *usual) if own and fits else tuple(usual)


def _samples(values: Iterable[Value]) -> str:
    shown = (
        figure(v) if isinstance(v, float) and not v.is_integer() else as_text(v) for v in values
    )
    return " | ".join(clipped(text, 22) for text in list(dict.fromkeys(shown))[:3])
