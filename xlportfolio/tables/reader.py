"""Finding the declared tables in a book."""

import hashlib
import json
from itertools import islice

from xlportfolio.tables.cells import Book, Grid, Ref, Unreadable, Value
from xlportfolio.tables.findings import Findings
from xlportfolio.tables.headers import report_misnamed
from xlportfolio.tables.heading import (
    HEADER_SEARCH,
    flattened,
    header_keys,
    header_row,
    unreadable_header,
)
from xlportfolio.tables.kinds import as_text
from xlportfolio.tables.limits import TooLargeError
from xlportfolio.tables.names import nearest, word_key
from xlportfolio.tables.schema import Schema
from xlportfolio.tables.table import Table
from xlportfolio.tables.totals import data_rows
from xlportfolio.wording import counted, listing

__all__ = ["MANY_HIDDEN", "Reader", "has_header", "header_row", "sheet_names"]

MANY_HIDDEN = 100
"""Hidden rows are counted only so far, since Excel is slow to tell which they are."""


def sheet_names(book: Book, schema: Schema) -> list[str]:
    keys = {word_key(name) for name in (schema.name, *schema.aliases)}
    return [name for name in book.names if word_key(name) in keys]


def has_header(book: Book, name: str, schema: Schema) -> bool:
    """For a sheet that may be the user's own, and so may be of any size."""
    try:
        return header_row(book.grid(name), schema) is not None
    except TooLargeError:
        return False


class Reader:
    """One reading of a book: its tables, what is wrong with them, and their fingerprints."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.findings = Findings()
        self._tables: dict[Schema, Table | None] = {}

    def has(self, schema: Schema) -> bool:
        return bool(sheet_names(self.book, schema))

    def table(self, schema: Schema) -> Table | None:
        """The sheet's table; None if the sheet is missing, empty or has no usable header."""
        if schema not in self._tables:
            self._tables[schema] = self._find(schema)
        return self._tables[schema]

    def need(self, schema: Schema, advice: str = "") -> Table | None:
        """A table that must be there, with at least one row."""
        table = self.table(schema)
        columns = listing(column.name for column in schema.required)
        names = sheet_names(self.book, schema)
        if table and not table.rows:
            first = Ref(table.grid.name, table.header_row + 1, min(table.headers))
            self.findings.error(first, f"The table is empty. {schema.help}")
            return None
        if not names and not self._misnamed(schema):
            message = f"There is no {schema.name} sheet. Add one, headed {columns}. {advice}"
            self.findings.error(Ref(""), message.strip())
        elif names and not self.book.grid(names[0]).rows:
            self.findings.error(Ref(names[0], 1, 1), f"The sheet is empty. Head it {columns}.")
        return table

    def fingerprints(self) -> dict[str, str]:
        """A digest of each table that was asked for. It ignores layout, formats and titles."""
        return {schema.name: _fingerprint(table) for schema, table in self._tables.items()}

    def _find(self, schema: Schema) -> Table | None:
        names = sheet_names(self.book, schema)
        for name in names[1:]:
            self.findings.error(Ref(name), f"The sheet {names[0]} has this name too. Rename one.")
        if not names:
            if slip := self._misnamed(schema):
                self.findings.error(
                    Ref(slip),
                    f"This sheet is not read. Did you mean to call it {schema.name}? "
                    "If it is your own, give it a less similar name.",
                )
            for name in self.book.names:
                copied = word_key(schema.name) in word_key(name) and name != slip
                if copied and has_header(self.book, name, schema):
                    self.findings.note(
                        Ref(name), f"This is not read. To use it, call it {schema.name}."
                    )
            return None
        grid = self.book.grid(names[0])
        number = header_row(grid, schema)
        if number is None:
            if grid.rows:
                self._report_header(grid, schema)
            return None
        flat = flattened(grid, schema, number, self.findings)
        if flat is None:
            return None
        table = Table(schema, *flat, self.findings)
        if not all(table.matches(column.name) for column in schema.required):
            self._report_header(table.grid, schema)
            return None
        table.keep(data_rows(table))
        _note_unseen(table)
        _refuse_merged(table)
        if not schema.other_columns:
            report_misnamed(table)
            for position, header in table.unclaimed().items():
                self.findings.note(table.header_ref(position), f'"{header}" is read as a note.')
        return table

    def _misnamed(self, schema: Schema) -> str | None:
        for name in self.book.names:
            if nearest(name, [schema.name], 0.8) and has_header(self.book, name, schema):
                return name
        return None

    def _report_header(self, grid: Grid, schema: Schema) -> None:
        known = [column.name for column in schema.columns]

        def likeness(number: int) -> tuple[int, int]:
            texts = [v for v in grid.rows[number].values() if isinstance(v, str)]
            return sum(nearest(text, known, 0.8) is not None for text in texts), len(texts)

        number = max(islice(sorted(grid.rows), HEADER_SEARCH), key=likeness)
        cells = grid.rows[number]
        headers = {as_text(value): c for c, value in cells.items()}
        errors = {c: v for c, v in cells.items() if isinstance(v, Unreadable)}
        for position, value in errors.items():
            self.findings.error(Ref(grid.name, number, position), unreadable_header(value))
        for column in () if errors else schema.required:
            if word_key(column.name) in header_keys(cells):
                continue
            if slip := nearest(column.name, headers):
                at, message = headers[slip], f'Found "{slip}". Did you mean {column.name}?'
            else:
                at, message = min(cells), f"Found {listing(headers)}. Add or rename one."
            self.findings.error(
                Ref(grid.name, number, at), f"The header needs a {column.name} column. {message}"
            )


def _note_unseen(table: Table) -> None:
    name, findings = table.grid.name, table.findings
    if hidden := [row.number for row in table.rows if row.number in table.grid.hidden_rows]:
        count = counted(len(hidden), "row") if len(hidden) < MANY_HIDDEN else "many rows"
        findings.note(
            Ref(name, hidden[0], min(table.headers)),
            f"Hidden or filtered rows count like any other ({count}).",
        )
    if table.grid.remark:
        findings.note(table.ref, table.grid.remark)
    for position in range(min(table.headers), max(table.headers) + 2):
        if position not in table.headers and (
            filled := next((row for row in table.rows if position in row.cells), None)
        ):
            findings.note(
                Ref(name, filled.number, position), "This column has no header, so it is not read."
            )


def _refuse_merged(table: Table) -> None:
    rows, read = {row.number: row for row in table.rows}, table.unclaimed()
    for area in table.grid.merged:
        if area.top not in rows or not (under := [c for c in area.columns if c in read]):
            continue
        at = Ref(table.grid.name, area.top, area.left)
        if area.bottom > area.top:
            table.findings.error(
                at,
                "This cell is merged with those below it, which then count as blank. Unmerge "
                "them, and give each row its value.",
            )
        elif len(under) > 1 and rows[area.top].figure(area.left):
            table.findings.error(
                at,
                f"This number is merged across {listing(read[c] for c in under)}. Unmerge the "
                "cells, and give each column its value.",
            )


def _fingerprint(table: Table | None) -> str:
    # Saved in workbooks: a change here makes every saved result look stale.
    keys = {c: word_key(header) for c, header in table.headers.items()} if table else {}
    rows = [
        sorted((keys[c], _canonical(value)) for c, value in row.cells.items() if c in keys)
        for row in (table.listed if table else ())
    ]
    return hashlib.sha256(json.dumps(rows).encode()).hexdigest()[:10]


def _canonical(value: Value) -> str:
    # Spreadsheet programs save 15 to 17 digits of the same number. Going through 15 first
    # makes both round alike.
    if isinstance(value, float):
        return f"{float(f'{value:.15g}'):.13g}"
    return as_text(value)
