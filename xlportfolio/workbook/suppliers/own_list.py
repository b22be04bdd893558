"""Tells a buyer's own list from one of projects, and finds the sheets that go with it."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from xlportfolio.report.sheet import CellValue
from xlportfolio.tables.cells import Book
from xlportfolio.tables.guessing import parses
from xlportfolio.tables.headers import claim_by_words
from xlportfolio.tables.kinds import as_text
from xlportfolio.tables.names import name_key, split_unit
from xlportfolio.tables.reader import Reader, sheet_names
from xlportfolio.tables.remarks import plain_columns
from xlportfolio.tables.schema import Field, Schema
from xlportfolio.tables.table import Row, Table
from xlportfolio.tables.totals import is_total
from xlportfolio.tables.vocabulary import GOOD
from xlportfolio.wording import titled
from xlportfolio.workbook import words
from xlportfolio.workbook.suppliers import sheets
from xlportfolio.workbook.suppliers.read.quotes import BESIDE_A_SUPPLIER, home_of, naming_rows
from xlportfolio.workbook.templates import Content


def buyers_list(book: Book, name: str) -> Table | None:
    """The sheet as Quotes if a supplier has several prices, or as Suppliers, or else None."""
    offers = Reader(book).survey(name, sheets.OFFERS)
    if not (offers and _is_of_suppliers(offers)):
        return None
    quotes = Reader(book).survey(name, sheets.QUOTES)
    if quotes is None or quotes.rivals.keys() - {sheets.QUOTED.name}:
        return offers
    if len(_named(quotes, sheets.BIDDER)) == len(_priced(quotes)):
        return offers
    _assume_breaks(quotes)
    claim_by_words(quotes)
    apart = quotes.matches(sheets.FROM_QUANTITY.name) or sheets.QUOTED.name not in quotes.rivals
    plain = sheets.SUSTAINABILITY.name in offers.rivals
    return quotes if apart or plain else offers


def has_repeats(quotes: Table) -> bool:
    """Whether a supplier has two prices that neither Item nor From quantity tells apart."""
    breaks = next(iter(quotes.matches(sheets.FROM_QUANTITY.name)), 0)
    return _distinct(quotes, breaks) < len(_priced(quotes))


def _assume_breaks(quotes: Table) -> None:
    """Of several columns of quantities, the breaks are the one that differs from price to price."""
    now = next(iter(quotes.matches(sheets.FROM_QUANTITY.name)), 0)
    if now and now not in quotes.assumed:
        return
    called = (words.FROM_QUANTITY, words.ORDERED)
    fitting = [c for w in called for c, header in quotes.unclaimed().items() if w.fit(header)]
    fullest = sorted([now, *fitting], key=lambda c: (c > 0, -len(quotes.sample(c))))
    if (best := max(fullest, key=lambda c: _distinct(quotes, c))) != now:
        if quotes.assumed.pop(now, None):
            quotes.headers[now] = quotes.labels[now]
        quotes.assume(best, sheets.FROM_QUANTITY.name)


def _distinct(quotes: Table, position: int) -> int:
    who, what = (naming_rows(quotes, column) for column in (sheets.BIDDER, sheets.QUOTED))
    return len(
        {
            (who[row].text(sheets.BIDDER), what[row].text(sheets.QUOTED), row.cells.get(position))
            for row in _priced(quotes)
        }
    )


def _is_of_suppliers(table: Table) -> bool:
    """With no scores to tell it by, a price list must call its names suppliers, and no projects."""
    if plain_columns(table) < len(sheets.OFFERS.required):
        return False
    if not table.rivals:
        return True
    if sheets.SUPPLIER.name in table.rivals or table.rivals.get(sheets.UNIT_COST.name) == []:
        return False
    [names, *_] = table.matches(sheets.SUPPLIER.name)
    of_projects = (words.PROJECT.fit(label) == GOOD for label in table.labels.values())
    label = table.labels[names]
    called_so = words.SUPPLIER.fit(label) == GOOD and "compan" not in name_key(label)
    return called_so and not any(of_projects)


def copied_columns(book: Book, table: Table) -> dict[int, tuple[Schema, Field[Any]]]:
    """The columns of a price list that go to the added sheets: one value for a supplier or item."""
    found: dict[int, tuple[Schema, Field[Any]]] = {}
    lacking = _lacking(book, table)
    for position, header in table.unclaimed().items():
        home = home_of(header)
        if home and home[0] in lacking and home not in found.values():
            values = _values(table, home[0], position).values()
            readable = any(parses(table, home[1], position, v) for own in values for v in own)
            if all(len(own) < 2 for own in values) and (readable or table.has_numbers(position)):
                found[position] = home
    return found


def sheets_beside(
    book: Book, table: Table, copied: Mapping[int, tuple[Schema, Field[Any]]]
) -> dict[Schema, Content]:
    """What to add to the list, with its suppliers and items filled in. Settings is not among it."""
    contents = {}
    for schema in _lacking(book, table):
        key, *columns = (
            (sheets.SUPPLIER, *BESIDE_A_SUPPLIER) if schema is sheets.OFFERS else schema.columns
        )
        names = _named(table, key)
        headers, cells = [key.name], [list[CellValue](names)]
        for column in columns:
            at = next((c for c, home in copied.items() if home == (schema, column)), 0)
            values = _values(table, schema, at)
            headers.append(titled(column.name, split_unit(table.labels.get(at, ""))[1]))
            cells.append([next(iter(values[name_key(name)]), None) for name in names])
        contents[schema] = Content(headers, [list(row) for row in zip(*cells, strict=True)])
    if not sheet_names(book, sheets.COVARIANCE):
        contents[sheets.HISTORY] = Content([sheets.PERIOD.name, *_named(table, sheets.SUPPLIER)])
    return contents


def _lacking(book: Book, table: Table) -> list[Schema]:
    """Suppliers and Items, as far as a price list needs them and the workbook has none."""
    if table.schema is not sheets.QUOTES:
        return []
    wanted = [sheets.OFFERS, *[sheets.ITEMS] * (len(_named(table, sheets.QUOTED)) > 1)]
    said = Reader(book).assignments.sheet_of
    return [s for s in wanted if not {said(s), *sheet_names(book, s)} - {None, table.grid.name}]


def _values(table: Table, schema: Schema, position: int) -> dict[str, set[CellValue]]:
    """By the key of each supplier or item, what a column holds in its rows."""
    column = sheets.BIDDER if schema is sheets.OFFERS else sheets.QUOTED
    found: dict[str, set[CellValue]] = defaultdict(set)
    named = naming_rows(table, column)
    for row in _priced(table):
        if text := as_text(row.cells.get(position)):
            figure = row.figure(position)
            found[name_key(named[row].text(column))].add(text if figure is None else figure)
    return found


def _priced(table: Table) -> list[Row]:
    unsure = sheets.UNIT_COST.name in table.rivals
    rows = (row for row in table.rows if not is_total(row.text(sheets.SUPPLIER)))
    return [row for row in rows if unsure or not row.blank(sheets.UNIT_COST)]


def _named(table: Table, column: Field[str]) -> list[str]:
    found: dict[str, str] = {}
    for name in filter(None, (row.text(column) for row in _priced(table))):
        found.setdefault(name_key(name), name)
    return list(found.values())
