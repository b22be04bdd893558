"""The kinds of workbook."""

from xlportfolio.tables.cells import Book
from xlportfolio.tables.reader import header_row, sheet_names
from xlportfolio.workbook.layouts.layout import Layout
from xlportfolio.workbook.layouts.network import NETWORK
from xlportfolio.workbook.layouts.portfolio import PORTFOLIO
from xlportfolio.workbook.layouts.suppliers import SUPPLIERS

LAYOUTS = {layout.name: layout for layout in (PORTFOLIO, SUPPLIERS, NETWORK)}
EXAMPLES = {name: about for each in LAYOUTS.values() for name, about in each.examples.items()}
ALL_SHEETS = tuple(dict.fromkeys(schema for each in LAYOUTS.values() for schema in each.sheets))


def layout_of(book: Book) -> Layout:
    """The kind of workbook that this is meant to be, even if its sheets have faults."""

    def likeness(layout: Layout) -> tuple[bool, int]:
        present = [(s, names[0]) for s in layout.needed if (names := sheet_names(book, s))]
        return any(
            header_row(book.grid(name), s) for s, name in present if s is layout.needed[0]
        ), len(present)

    if any(sheet_names(book, schema) for schema in PORTFOLIO.needed[:2]):
        return PORTFOLIO  # a sheet called Suppliers or Sites is then the user's own
    return max(LAYOUTS.values(), key=likeness)
