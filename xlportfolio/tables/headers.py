"""Columns that would be taken for notes but were probably meant to count, and the reverse."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from xlportfolio.tables.guessing import parses
from xlportfolio.tables.kinds import Keyword, Number, as_text
from xlportfolio.tables.names import Names, name_key, nearest, split_unit
from xlportfolio.tables.periods import split_period
from xlportfolio.tables.schema import Field
from xlportfolio.tables.table import Table
from xlportfolio.tables.vocabulary import Vocabulary

_DECIDED = Vocabulary(
    parts="must, mandatory, compulsory, committed, approved, existing, cancelled, canceled, "
    "rejected, "
    "closed, completed, complete, done, finished, dropped, blocked"
)


def report_misnamed(
    table: Table, also_known: Iterable[str] = (), lists: Mapping[str, Names] | None = None
) -> None:
    """Refuse `Stauts`, and `Target 2030` or `Decision` if they hold what Target or Status would.

    `lists` holds the names that a column may take from another sheet, by that sheet's name.
    """
    columns = [c for c in table.schema.columns if not c.by_period or table.position(c.name)]
    known = [*(column.name for column in columns), *also_known]
    absent = [name for name in known if table.position(name) is None]
    unused = [c for c in columns if all(row.blank(c) for row in table.rows)]
    for position, header in table.unclaimed().items():
        alike = (c.name for c in unused if _holds_the_same(table, position, c, lists or {}))
        # Under the user's own headers, Start is not a typo for Started.
        cutoff = 0.85 if table.foreign else 0.8
        typo = None if split_period(header) else nearest(split_unit(header)[0], absent, cutoff)
        if guess := typo or next(alike, None):
            refuse(table, position, guess)


def claim_by_words(table: Table) -> None:
    """In a table with no columns of the user's own, claim the optional ones that are there."""
    for column in table.schema.columns if table.schema.synonyms else ():
        if column.words and not (column.required or table.matches(column.name)):
            for position in [c for c, h in table.unclaimed().items() if column.words.fit(h)][:1]:
                label = table.labels[position]
                table.rename(position, column.name)
                table.findings.note(
                    table.header_ref(position), f'"{label}" is read as {column.name}.'
                )
    for column in table.schema.recognised:
        table.position(column.name)


def refuse(table: Table, position: int, meant: str) -> None:
    """Report a header that was probably `meant` to be one of ours, and claim its column.

    It is an error, except in a list under the user's own headers, where it is a warning.
    """
    header = table.headers[position]
    if at := table.assigned.get(position):
        if header != table.labels[position]:
            table.findings.error(
                at, f'"{split_unit(header)[0]}" is not known. Did you mean {meant}?'
            )
    elif table.foreign:
        table.findings.warn(
            table.header_ref(position),
            f'"{header}" does not count. If it is {meant}, say so on the Columns sheet.',
        )
        return
    else:
        table.findings.error(
            table.header_ref(position),
            f'The header "{header}" is not known. Did you mean {meant}? If the column is your own, '
            "start its header with Note, or ignore it on the Columns sheet.",
        )
    table.position(header)


def _holds_the_same(
    table: Table, position: int, column: Field[Any], lists: Mapping[str, Names]
) -> bool:
    named = re.search(rf"\b{re.escape(name_key(column.name))}", name_key(table.headers[position]))
    if not ((named and len(column.name) > 2) or isinstance(column.kind, Keyword)):
        return False
    values = [row.cells[position] for row in table.rows if position in row.cells]
    if not values:
        return False
    if names := lists.get(column.names_from or ""):
        return all(names.find(as_text(value)) is not None for value in values)
    fits = all(parses(table, column, position, value) for value in values)
    return fits and isinstance(column.kind, Keyword | Number)


def disown_statuses(table: Table) -> None:
    """Read a Status column as the user's own category if none of its words is one of ours.

    Such a column holds Planned or In progress, say, and forces no project in or out.
    """
    for column in table.schema.columns:
        kind, found = column.kind, table.matches(column.name)
        if not (column.name == "Status" and isinstance(kind, Keyword) and len(found) == 1):
            continue
        [position] = found
        texts = dict.fromkeys(row.text(Field("", kind, position=position)) for row in table.rows)
        words = [text for text in texts if text]
        if (
            not words
            or position in table.assigned
            or any(nearest(w, kind.words, 0.8) for w in words)
        ):
            continue
        table.disown(position)
        at = table.header_ref(position)
        message = "Status has no must or never in it, so it forces nothing in or out"
        if decided := [word for word in words if _DECIDED.fit(word)]:
            table.findings.warn(at, f'{message}: a row marked "{decided[0]}" is like any other.')
        else:
            table.findings.note(at, f"{message}. It is read as a category of your own.")
