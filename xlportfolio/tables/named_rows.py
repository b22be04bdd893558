"""The rows of a table by their unique name, without the rows that only add others up."""

from collections.abc import Sequence

from xlportfolio.tables import totals
from xlportfolio.tables.kinds import Number, as_text
from xlportfolio.tables.names import name_key
from xlportfolio.tables.schema import Field
from xlportfolio.tables.table import Row, Table


def named_rows(
    table: Table, column: Field[str], summed: Field[float] | None = None, subtotals: bool = True
) -> dict[str, Row]:
    """A row named Total must add up in `summed`, or without one, in any column.

    With `subtotals`, a name such as `Energy total` or `Average` may be a total too, if all of
    its row adds up.
    """
    rows: dict[str, Row] = {}
    seen: dict[str, Row] = {}
    for i, row in enumerate(table.rows):
        name = row.need(column)
        if name is None:
            continue
        if totals.is_total(name):
            if _is_total(row, name, column, summed, [*rows.values()][::-1], table.rows[i + 1 :]):
                continue
        elif (
            (subtotals or _may_be_an_average(row, name, column))
            and totals.mentions_total(name)
            and _is_subtotal(row, name, summed, [*rows.values()][::-1], table.rows[i + 1 :])
        ):
            row.note(column, f'The "{name}" row is a total and is skipped.')
            continue
        first = seen.setdefault(name_key(name), row)
        if first is row:
            rows[name] = row
        else:
            at = first.ref(column)
            row.error(
                column,
                f'"{name}" is listed already{f", at {at.cell}" * bool(at.cell)}. Each name must '
                "be different.",
            )
    return rows


def _may_be_an_average(row: Row, name: str, label: Field[str]) -> bool:
    return totals.is_average(name) and len(totals.figures(row)) > 1 and not _has_choices(row, label)


def _is_subtotal(
    row: Row, name: str, summed: Field[float] | None, above: list[Row], below: list[Row]
) -> bool:
    """Of the rows above it, or of those below if it heads a group."""
    if totals.is_average(name):
        return totals.adds_up(row, above, mean=True)
    sides = [(above, 1), (below, 2)] if "total" in name_key(name) else [(above, 2)]
    return any(
        totals.summarises(row, run)
        for others, shortest in sides
        for position in _positions(row, summed)
        for run in totals.sums_up(row, others, position, shortest)
    )


def _positions(row: Row, summed: Field[float] | None) -> list[int]:
    if summed is None:
        return [position for position, figure in totals.figures(row).items() if figure]
    return [] if row.blank(summed) else [row.table.position(summed.name) or 0]


def _is_total(
    row: Row,
    name: str,
    label: Field[str],
    summed: Field[float] | None,
    above: list[Row],
    below: Sequence[Row],
) -> bool:
    """Whether to leave the row out. One that is in doubt is reported too."""
    if not (above or below) or _is_referred_to(row, name, label):
        return False
    if summed:
        row.get(summed)
    positions = _positions(row, summed)
    if not (positions and summed) and _has_choices(row, label):
        return False
    if (
        not positions
        or any(next(totals.sums_up(row, above, position), None) for position in positions)
        or totals.adds_up(row, above)
        or totals.adds_up(row, below)
    ):
        row.note(label, f'The "{name}" row is a total and is skipped.')
        return True
    # In the first row, only a figure that no other exceeds can be a total.
    in_doubt = bool(above) or all(
        (other.figure(c) or 0) <= (row.figure(c) or 0) for c in positions for other in below
    )
    if in_doubt:
        row.error(
            label,
            f'"{name}" looks like a total, but {f"its {summed.name}" if summed else "it"} is not '
            "the sum of the other rows. Delete the row, or give it another name if it is not a "
            "total.",
        )
    return in_doubt


def _is_referred_to(row: Row, name: str, label: Field[str]) -> bool:
    """As a criterion is by those whose Parent it is."""
    columns = (c for c in row.table.schema.columns if c.names_from == row.table.schema.name)
    cells = (other.raw(c) for c in columns if c is not label for other in row.table.rows)
    return any(name_key(as_text(value)) == name_key(name) for value in cells)


def _has_choices(row: Row, label: Field[str]) -> bool:
    """A total has no Goal, Kind or Status."""
    columns = (c for c in row.table.schema.columns if not isinstance(c.kind, Number))
    return any(c is not label and not row.blank(c) for c in columns)
