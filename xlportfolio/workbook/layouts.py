"""The registry of the three kinds of workbook, and detection of which kind a file is."""

from collections.abc import Iterable

from xlportfolio.tables.cells import Book
from xlportfolio.tables.findings import InputError
from xlportfolio.tables.names import suggestion, word_key
from xlportfolio.tables.reader import Reader, has_header, sheet_names
from xlportfolio.tables.schema import Schema
from xlportfolio.workbook.layout import Extra, Layout
from xlportfolio.workbook.network.layout import NETWORK
from xlportfolio.workbook.portfolio.layout import PORTFOLIO
from xlportfolio.workbook.suppliers.layout import SUPPLIERS
from xlportfolio.workbook.suppliers.sheets import QUOTES

LAYOUTS = {layout.name: layout for layout in (PORTFOLIO, SUPPLIERS, NETWORK)}
EXAMPLES = {name: about for each in LAYOUTS.values() for name, about in each.examples.items()}
ALL_EXTRAS = {extra.name: extra for each in LAYOUTS.values() for extra in each.extras}
ALL = "all"
ALL_SHEETS = tuple(dict.fromkeys(schema for each in LAYOUTS.values() for schema in each.sheets))


def extras_named(names: Iterable[str], layout: Layout) -> list[Extra]:
    """In the order of their declaration. Raises InputError for one that this kind has not."""
    asked = {name.strip().casefold() for name in names}
    for name in sorted(asked - {ALL, *ALL_EXTRAS}):
        advice = suggestion(name, [*ALL_EXTRAS, ALL])
        raise InputError(f'There is nothing called "{name}" to add. {advice}')
    for other in (each for each in LAYOUTS.values() if each is not layout):
        for extra in (e for e in other.extras if e.name in asked or (asked and not layout.extras)):
            raise InputError(
                f"{extra.label} is added to a {other.name} workbook, and this is a {layout.name} "
                "workbook. For a list of your own, go to it and press Use my sheet first."
            )
    return [extra for extra in layout.extras if asked & {extra.name, ALL}]


def is_there(reader: Reader, schema: Schema) -> bool:
    """Whether a sheet has the table's name, or is said to hold it."""
    return bool(sheet_names(reader.book, schema) or reader.assignments.sheet_of(schema))


def layout_of(book: Book) -> Layout:
    """The kind of workbook that this is meant to be, even if its sheets have faults."""
    reader = Reader(book)
    said = {word_key(each.table) for each in reader.assignments.all}
    for layout in LAYOUTS.values():
        if word_key(layout.needed[0].name) in said:
            return layout
    projects, criteria, budgets = (sheet_names(book, schema) for schema in PORTFOLIO.needed)
    sites, *others = NETWORK.needed
    offers = SUPPLIERS.needed[0]
    quoted = any(has_header(book, name, QUOTES) for name in sheet_names(book, QUOTES))
    if projects or (criteria and (budgets or not (quoted or _is_scored(reader, offers)))):
        return PORTFOLIO  # a sheet called Suppliers or Sites is then the user's own
    chain = is_there(reader, sites) and is_there(reader, others[-1])
    if not chain and (quoted or sheet_names(book, offers) or _fits(reader, offers)):
        return SUPPLIERS  # a buyer has sheets called Sites and Demand too, but no Lanes
    if chain:
        return SUPPLIERS if _fits(reader, offers) and not _fits(reader, sites) else NETWORK
    present = sum(bool(sheet_names(book, schema)) for schema in NETWORK.needed)
    return NETWORK if present > 2 or (present and _fits(reader, sites)) else PORTFOLIO


def _is_scored(reader: Reader, offers: Schema) -> bool:
    """Whether the criteria are columns of a list of suppliers."""
    table = reader.table(offers) if sheet_names(reader.book, offers) else None
    names = reader.criteria_of(offers)
    return bool(table and (not names or any(map(table.matches, names))))


def _fits(reader: Reader, schema: Schema) -> bool:
    return reader.table(schema) is not None
