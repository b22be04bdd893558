"""Tables that have a column of figures for each supplier: History and Covariance."""

import numpy as np

from xlportfolio.tables.cells import Ref
from xlportfolio.tables.kinds import BadValueError, Number, is_dash
from xlportfolio.tables.names import Names, nearest, split_unit
from xlportfolio.tables.table import Row, Table


def supplier_columns(table: Table, names: Names, needed: list[int]) -> dict[int, int]:
    """The position of each supplier's column."""
    key = table.position(table.schema.columns[0].name)
    columns: dict[int, int] = {}
    unknown = {}
    for position, header in table.headers.items():
        i = (
            names.find(header)
            if names.find(header) is not None
            else names.find(split_unit(header)[0])
        )
        if position == key:
            continue
        if i is None:
            unknown[header] = position
        elif columns.setdefault(i, position) != position:
            first = table.header_ref(columns[i]).cell
            message = f"There is a column for {names.names[i]} already, at {first}. Remove one."
            table.findings.error(table.header_ref(position), message)
    for name in (names.names[i] for i in needed if i not in columns):
        if typo := nearest(name, unknown):
            at = table.header_ref(unknown.pop(typo))
            table.findings.error(at, f'"{typo}" is not a supplier. Did you mean {name}?')
        else:
            at = table.header_ref(max(table.headers) + 1)
            table.findings.error(
                at,
                f"There is no column for {name}. Add one; for a new supplier, with "
                "cautious estimates.",
            )
    for header, position in unknown.items():
        if position in table.unclaimed():
            message = f'"{header}" is not a supplier, so this column is not used.'
            table.findings.warn(table.header_ref(position), message, "stranger")
    return columns


def figure_at(row: Row, position: int, kind: Number, what: str) -> float:
    """NaN for a blank. A bad cell is reported, and read as infinite."""
    table, value = row.table, row.cells.get(position)
    if value is None or is_dash(value):
        return np.nan
    try:
        return kind.parse(value, table.notation(position))
    except BadValueError as fault:
        table.findings.error(
            Ref(table.grid.name, row.number, position), f"{what}: {fault}", fault.kind
        )
        return np.inf
