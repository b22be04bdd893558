"""Makes sure that the prices of a list can be compared: one currency, one unit, and real bids."""

import re

from xlportfolio.tables.kinds import Text
from xlportfolio.tables.names import name_key
from xlportfolio.tables.numbers import plain_number
from xlportfolio.tables.schema import Field
from xlportfolio.tables.table import Row, Table
from xlportfolio.tables.vocabulary import Vocabulary
from xlportfolio.workbook import words
from xlportfolio.workbook.suppliers import sheets

_PER_MANY = re.compile(r"(?i)(?:\bper |/ ?)(10|100|1[,. ]?000)\b(?! ?(?:m?l|k?g|k?m)\b)")


def units_priced(table: Table, rows: list[Row], current: bool) -> int:
    """How many units each price is for, by its header. Prices that do not compare are reported.

    Before format 3 these were read as they stood, so there they only get warnings.
    """
    report = Row.error if current else Row.warn
    for column in _columns(table, words.CURRENCY):
        for first, row in _differing(rows, column)[:1]:
            signs = f"{row.text(column)}, but {first.ref(column).cell} is in {first.text(column)}"
            report(row, column, f"This price is in {signs}. Convert all to one currency.")
    for column in _columns(table, words.PRICED_PER):
        for row in [r for r in rows if plain_number(r.raw(column)) not in (None, 1)][:1]:
            report(row, column, f"This price is for {row.text(column)}. Give each for one unit.")
        by_item: dict[str, list[Row]] = {}
        for row in rows:
            item = row.text(sheets.QUOTED) if table.schema is sheets.QUOTES else ""
            by_item.setdefault(name_key(item), []).append(row)
        for first, row in [pair for own in by_item.values() for pair in _differing(own, column)][
            :1
        ]:
            said = f'"{row.text(column)}", but {first.ref(column).cell} "{first.text(column)}"'
            row.warn(column, f"This says {said}. All prices of an item count as for one unit.")
    for row in rows:
        name = row.text(sheets.SUPPLIER)
        if not row.blank(sheets.UNIT_COST) and row.get(sheets.UNIT_COST) == 0:
            row.warn(sheets.UNIT_COST, "A price of 0 counts as free. For no bid, delete the row.")
        if words.SUMMARY.fit(name):
            row.warn(sheets.SUPPLIER, f'"{name}" counts as a supplier. If it is none, delete it.')
    position = table.locate(sheets.UNIT_COST)
    if not (position and (per := _PER_MANY.search(table.labels[position]))):
        return 1
    units = int(re.sub("[^0-9]", "", per[1]))
    taken = "divided by that" if current else "counted as for one unit of the Demand"
    message = f"The header says that prices are for {units:,} units. Each is {taken}."
    table.findings.warn(table.header_ref(position), message)
    return units if current else 1


def _columns(table: Table, called: Vocabulary) -> list[Field[str]]:
    fitting = (c for c, header in table.unclaimed().items() if called.fit(header))
    return [Field(table.labels[c], Text(), position=c) for c in fitting]


def _differing(rows: list[Row], column: Field[str]) -> list[tuple[Row, Row]]:
    """The first filled row, with each that says something else."""
    filled = [row for row in rows if row.text(column)]
    keys = [name_key(row.text(column)) for row in filled]
    return [(filled[0], row) for row, key in zip(filled, keys, strict=True) if key != keys[0]]
