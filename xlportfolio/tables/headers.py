"""Columns that would be taken for notes, but were probably meant to count."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from xlportfolio.tables.kinds import BadValueError, Keyword, Kind, Number, as_text
from xlportfolio.tables.names import Names, name_key, nearest, split_unit
from xlportfolio.tables.schema import Field
from xlportfolio.tables.table import Table


def report_misnamed(
    table: Table, also_known: Iterable[str] = (), lists: Mapping[str, Names] | None = None
) -> None:
    """Refuse `Stauts`, and `Target 2030` or `Mandatory` if they hold what Target or Status would.

    `lists` holds the names that a column may take from another sheet, by that sheet's name.
    """
    known = [*(column.name for column in table.schema.columns), *also_known]
    absent = [name for name in known if table.position(name) is None]
    unused = [c for c in table.schema.columns if all(row.blank(c) for row in table.rows)]
    for position, header in table.unclaimed().items():
        alike = (c.name for c in unused if _holds_the_same(table, position, c, lists or {}))
        if guess := nearest(split_unit(header)[0], absent, cutoff=0.8) or next(alike, None):
            refuse(table, position, guess)


def refuse(table: Table, position: int, meant: str) -> None:
    header = table.headers[position]
    table.position(header)
    table.findings.error(
        table.header_ref(position),
        f'The header "{header}" is not known. Did you mean {meant}? '
        "If the column is your own, start its header with Note.",
    )


def _holds_the_same(
    table: Table, position: int, column: Field[Any], lists: Mapping[str, Names]
) -> bool:
    values = [row.cells[position] for row in table.rows if position in row.cells]
    named = re.search(rf"\b{re.escape(name_key(column.name))}", name_key(table.headers[position]))
    if not values or not ((named and len(column.name) > 2) or isinstance(column.kind, Keyword)):
        return False
    if names := lists.get(column.names_from or ""):
        return all(names.find(as_text(value)) is not None for value in values)
    kind: Kind[Any] = column.kind
    try:
        for value in values:
            kind.parse(value, table.notation(position))
    except BadValueError:
        return False
    return isinstance(kind, Keyword | Number)
