"""Tells a buyer's own list from one of projects, and finds the sheets that go with it."""

from xlportfolio.tables.cells import Book
from xlportfolio.tables.headers import claim_by_words
from xlportfolio.tables.names import name_key
from xlportfolio.tables.reader import Reader, sheet_names
from xlportfolio.tables.remarks import plain_columns
from xlportfolio.tables.schema import Field, Schema
from xlportfolio.tables.table import Row, Table
from xlportfolio.tables.vocabulary import GOOD
from xlportfolio.workbook import words
from xlportfolio.workbook.suppliers import sheets
from xlportfolio.workbook.templates import Content


def buyers_list(book: Book, name: str) -> Table | None:
    """The sheet as Quotes if a supplier has several prices, or as Suppliers, or else None."""
    offers = Reader(book).survey(name, sheets.OFFERS)
    if not (offers and _is_of_suppliers(offers)):
        return None
    quotes = Reader(book).survey(name, sheets.QUOTES)
    if quotes is None or quotes.rivals.keys() - {sheets.QUOTED.name}:
        return offers
    claim_by_words(quotes)
    apart = quotes.matches(sheets.FROM_QUANTITY.name) or sheets.QUOTED.name not in quotes.rivals
    return quotes if apart and len(_named(quotes, sheets.BIDDER)) < len(_priced(quotes)) else offers


def _is_of_suppliers(table: Table) -> bool:
    """With no scores to tell it by, a price list must call its names suppliers, and no projects."""
    if plain_columns(table) < len(sheets.OFFERS.required):
        return False
    if table.rivals != {sheets.SUSTAINABILITY.name: []}:
        return not table.rivals
    [names, *_] = table.matches(sheets.SUPPLIER.name)
    of_projects = (words.PROJECT.fit(label) == GOOD for label in table.labels.values())
    label = table.labels[names]
    called_so = words.SUPPLIER.fit(label) == GOOD and "compan" not in name_key(label)
    return called_so and not any(of_projects)


def sheets_beside(book: Book, table: Table) -> dict[Schema, Content]:
    """What to add to the list, with its suppliers and items filled in. Settings is not among it."""
    names, contents = _named(table, sheets.SUPPLIER), dict[Schema, Content]()
    if table.schema is sheets.QUOTES:
        said = Reader(book).assignments.sheet_of(sheets.OFFERS)
        if not {said, *sheet_names(book, sheets.OFFERS)} - {None, table.grid.name}:
            asked = (sheets.FIXED_COST, sheets.SUSTAINABILITY, sheets.SERVICE, sheets.CURRENT_SHARE)
            headers = [column.name for column in (sheets.SUPPLIER, *asked)]
            contents[sheets.OFFERS] = Content(headers, [[name] for name in names])
        if len(items := _named(table, sheets.QUOTED)) > 1:
            headers = [column.name for column in sheets.ITEMS.columns]
            contents[sheets.ITEMS] = Content(headers, [[item] for item in items])
    if not sheet_names(book, sheets.COVARIANCE):
        contents[sheets.HISTORY] = Content([sheets.PERIOD.name, *names])
    return contents


def _priced(table: Table) -> list[Row]:
    return [r for r in table.rows if r.text(sheets.SUPPLIER) and not r.blank(sheets.UNIT_COST)]


def _named(table: Table, column: Field[str]) -> list[str]:
    found: dict[str, str] = {}
    for name in filter(None, (row.text(column) for row in _priced(table))):
        found.setdefault(name_key(name), name)
    return list(found.values())
