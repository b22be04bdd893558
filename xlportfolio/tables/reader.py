"""Finding the declared tables in a book."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from xlportfolio.tables import remarks
from xlportfolio.tables.across import turned
from xlportfolio.tables.blocks import drop_block
from xlportfolio.tables.cells import Book, Grid, Ref, Value
from xlportfolio.tables.findings import Findings
from xlportfolio.tables.guessing import guess_columns, guess_header_row, lacks_columns
from xlportfolio.tables.headers import claim_by_words, disown_statuses, report_misnamed
from xlportfolio.tables.heading import flattened, header_row
from xlportfolio.tables.kinds import as_text
from xlportfolio.tables.limits import TooLargeError
from xlportfolio.tables.mapping import COLUMNS, FOR_THIS_RUN, Assignments, assign
from xlportfolio.tables.names import nearest, word_key
from xlportfolio.tables.schema import Schema
from xlportfolio.tables.table import Table
from xlportfolio.tables.totals import data_rows
from xlportfolio.wording import listing

__all__ = ["Reader", "has_header", "header_row", "sheet_names"]


def sheet_names(book: Book, schema: Schema) -> list[str]:
    """The sheets that have the table's usual name."""
    keys = {word_key(name) for name in (schema.name, *schema.aliases)}
    names = [name for name in book.names if word_key(name) in keys]
    return [name for name in names if not schema.only_if_headed or has_header(book, name, schema)]


def has_header(book: Book, name: str, schema: Schema) -> bool:
    """Whether a sheet has the table's required headers. False if it is too large to read."""
    try:
        return header_row(book.grid(name), schema) is not None
    except TooLargeError:
        return False


class Reader:
    """One reading of a book: its tables, what is wrong with them, and their fingerprints."""

    def __init__(self, book: Book, findings: Findings | None = None) -> None:
        self.book = book
        self.findings = findings or Findings()
        self._tables: dict[Schema, Table | None] = {}
        self._sheets: dict[Schema, str | None] = {}
        self._others: dict[str, str] = {}

    @cached_property
    def assignments(self) -> Assignments:
        """What the Columns sheet and this run's options say about the user's sheets."""
        given = None
        if FOR_THIS_RUN in self.book.names:
            given = Table(COLUMNS, self.book.grid(FOR_THIS_RUN), 1, self.findings)
            if given.grid.remark:
                self.findings.warn(Ref(""), given.grid.remark)
        return Assignments(self.book, [self.table(COLUMNS), given])

    def has(self, schema: Schema) -> bool:
        """Whether some sheet is taken for this table, even if it is empty or faulty."""
        return self.sheet(schema) is not None

    def sheet(self, schema: Schema) -> str | None:
        """The sheet that the user names for the table, or has called so, or that alone fits."""
        if schema not in self._sheets:
            self._sheets[schema] = self._find_sheet(schema)
        return self._sheets[schema]

    def table(self, schema: Schema) -> Table | None:
        """The sheet's table; None if the sheet is missing, empty or has no usable header."""
        if schema not in self._tables:
            name = self.sheet(schema)
            self._tables[schema] = None if name is None else self.table_on(name, schema)
        return self._tables[schema]

    def need(self, schema: Schema, advice: str = "") -> Table | None:
        """A table that must exist and have a row. Otherwise None, and an error is recorded."""
        table, name = self.table(schema), self.sheet(schema)
        columns = listing(column.name for column in schema.required)
        if table and not table.rows:
            first = table.grid.ref(table.header_row + 1, min(table.headers))
            self.findings.error(first, f"The table is empty. {schema.help}")
            return None
        if name is None and not (self._misnamed(schema) or self.lists(schema)):
            message = f"There is no {schema.name} sheet. Add one, headed {columns}. {advice}"
            self.findings.error(Ref(""), message.strip())
        elif name is not None and not self.book.grid(name).rows:
            self.findings.error(Ref(name, 1, 1), f"The sheet is empty. Head it {columns}.")
        return table

    def track(self, role: str, grids: Iterable[Grid]) -> None:
        """Give sheets that hold no declared table a fingerprint too."""
        rows = (cells.items() for grid in grids for cells in grid.rows.values())
        self._others[role] = _digest([[(c, _canonical(v)) for c, v in sorted(row)] for row in rows])

    def fingerprints(self) -> dict[str, str]:
        """A digest of each table that was asked for. It ignores layout, formats and titles."""
        return {s.name: _fingerprint(table) for s, table in self._tables.items()} | self._others

    def table_on(self, name: str, schema: Schema) -> Table | None:
        """The table on this sheet, with all that is wrong with its shape reported."""
        table = self.survey(name, schema)
        if table is None:
            return None
        if table.dispense():
            table.foreign = bool(table.assumed or table.assigned)
        if table.rivals:
            remarks.report_lacking(table)
            return None
        remarks.state_assumptions(table)
        disown_statuses(table)
        if not schema.only_if_headed:  # those hold the user's words, of which Total may be one
            if not schema.criteria:  # there, the criteria tell a block from the list
                drop_block(table)
            table.keep(data_rows(table))
        remarks.note_unseen(table)
        remarks.refuse_merged(table)
        if not schema.other_columns:
            claim_by_words(table)
            report_misnamed(table, (column.name for column in schema.recognised))
            remarks.note_unread(table, table.unclaimed())
        return table

    def survey(self, name: str, schema: Schema) -> Table | None:
        """The table on this sheet, with columns assigned or guessed, even if some are absent."""
        grid = self.book.grid(name)
        said = [] if schema is COLUMNS else self.assignments.columns_of(schema, name)
        flat = self._header(grid, schema, [each.header for each in said])
        if flat is None:
            return None
        table = Table(schema, *flat, self.findings)
        assign(table, said)
        if lacks_columns(table):
            guess_columns(table, self.criteria_of(schema))
        return table

    def _header(self, grid: Grid, schema: Schema, said: list[str]) -> tuple[Grid, int] | None:
        if (number := header_row(grid, schema)) is not None:
            return flattened(grid, schema, number, self.findings)
        if schema.across and (across := turned(grid, schema)):
            return across
        if said or any(column.words for column in schema.required):
            number = guess_header_row(grid, schema, said)
        if number is not None:
            return flattened(grid, schema, number, self.findings, guessed=True)
        bare = replace(schema, columns=tuple(schema.needed))
        if schema.dispensable and (number := header_row(grid, bare)) is not None:
            return grid, number
        if grid.rows:
            remarks.report_no_header(grid, schema, self.findings)
        return None

    def criteria_of(self, schema: Schema) -> list[str]:
        """The names of the criteria that are columns of this table; empty if it has none."""
        listing_them = schema.criteria or schema.parts
        table = self.table(listing_them) if listing_them else None
        return [row.text(table.schema.required[0]) for row in table.rows] if table else []

    def _find_sheet(self, schema: Schema) -> str | None:
        names = sheet_names(self.book, schema)
        if schema is not COLUMNS:
            if said := self.assignments.sheet_of(schema):
                return said
            names = [name for name in names if name not in self.assignments.taken_from(schema)]
        for name in names[1:]:
            self.findings.error(Ref(name), f"The sheet {names[0]} has this name too. Rename one.")
        if names:
            return names[0]
        if lists := self.lists(schema):
            return remarks.choose_sheet(lists, schema, len(self.book.names), self.findings)
        self._report_similar_sheets(schema)
        return None

    def lists(self, schema: Schema) -> list[str]:
        """The user's own sheets that fit a main table best."""
        if not schema.beside:
            return []
        others = {name for each in schema.beside for name in sheet_names(self.book, each)}
        others |= {*self.book.results, *self.assignments.taken_from(schema), FOR_THIS_RUN}
        fits = {name: self._fit(name, schema) for name in self.book.names if name not in others}
        best = max(filter(None, fits.values()), default=None)
        return [name for name, fit in fits.items() if fit and fit == best]

    def _fit(self, name: str, schema: Schema) -> tuple[int, int] | None:
        """How many criteria a sheet has, and then how many needed columns are beyond doubt."""
        try:
            table = Reader(self.book).survey(name, schema)
        except TooLargeError:
            return None
        if not (table and table.rows and all(table.rivals.values())):
            return None
        criteria = sum(bool(table.matches(each)) for each in self.criteria_of(schema))
        return criteria, remarks.plain_columns(table)

    def _report_similar_sheets(self, schema: Schema) -> None:
        """Report sheets that are not read, though their name and header resemble the table's."""
        typo = self._misnamed(schema)
        if typo:
            report = self.findings.warn if schema.only_if_headed else self.findings.error
            report(
                Ref(typo),
                f"This sheet is not read. Did you mean to call it {schema.name}? "
                "If it is your own, give it a less similar name.",
            )
        for name in self._unassigned(schema):
            copied = word_key(schema.name) in word_key(name) and name != typo
            if copied and not schema.per_person and has_header(self.book, name, schema):
                self.findings.note(
                    Ref(name), f"This is not read. To use it, call it {schema.name}."
                )

    def _misnamed(self, schema: Schema) -> str | None:
        for name in self._unassigned(schema):
            own = schema.per_person and " " in name.strip()
            if (
                not own
                and nearest(name, [schema.name], 0.8)
                and has_header(self.book, name, schema)
            ):
                return name
        return None

    def _unassigned(self, schema: Schema) -> list[str]:
        taken = set() if schema is COLUMNS else self.assignments.taken_from(schema)
        return [
            name
            for name in self.book.names
            if name not in {*taken, *self.book.results, FOR_THIS_RUN}
        ]


def _fingerprint(table: Table | None) -> str:
    # Saved in workbooks: a change here makes every saved result look stale.
    keys = {c: word_key(header) for c, header in table.labels.items()} if table else {}
    rows = [
        sorted((keys[c], _canonical(value)) for c, value in row.cells.items() if c in keys)
        for row in (table.listed if table else ())
    ]
    return _digest(rows)


def _digest(rows: object) -> str:
    return hashlib.sha256(json.dumps(rows).encode()).hexdigest()[:10]


def _canonical(value: Value) -> str:
    # Spreadsheet programs save 15 to 17 digits of the same number. Going through 15 first
    # makes both round alike.
    if isinstance(value, float):
        return f"{float(f'{value:.15g}'):.13g}"
    return as_text(value)
