"""The network workbook."""

from xlportfolio.tables.kinds import Text
from xlportfolio.tables.schema import Field, Schema
from xlportfolio.workbook.layouts.layout import Layout
from xlportfolio.workbook.sheets import FORMAT_VERSION, SETTINGS

_FIRST = Schema("Sites", "", (Field("Site", Text(), required=True),))
NETWORK = Layout("network", "Sites", "Design a supply chain.", (_FIRST, SETTINGS), (_FIRST,), (FORMAT_VERSION,), (), {})
