"""The suppliers workbook."""

from xlportfolio.tables.kinds import Text
from xlportfolio.tables.schema import Field, Schema
from xlportfolio.workbook.layouts.layout import Layout
from xlportfolio.workbook.sheets import FORMAT_VERSION, SETTINGS

_FIRST = Schema("Suppliers", "", (Field("Supplier", Text(), required=True),))
SUPPLIERS = Layout(
    "suppliers", "Suppliers", "Split an order among suppliers.", (_FIRST, SETTINGS), (_FIRST,), (FORMAT_VERSION,), (), {}
)
