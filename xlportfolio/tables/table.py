"""A table whose header has been found: typed cells, each with its address."""

import re
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice
from typing import Any, TypeVar

from xlportfolio.tables.cells import Grid, Ref, Unreadable, Value, column_letters
from xlportfolio.tables.findings import Findings
from xlportfolio.tables.kinds import BadValueError, Notation, YesNo, as_text, is_dash
from xlportfolio.tables.names import Names, header_key, is_note, name_key, split_unit, word_key
from xlportfolio.tables.numbers import decimal_mark, plain_number, readings
from xlportfolio.tables.schema import Field, Schema
from xlportfolio.tables.units import at_odds, currency, is_percent, mixed, money_unit
from xlportfolio.wording import listing, number, percent, titled

T = TypeVar("T")

_IGNORED = "Note, ignored: "
_SCALE = re.compile(r"(?i)\b(k|m|mn|mio|bn|thousands?|millions?|000s?|euros?)\b")


class Table:
    """The rows under a header, and which column is read as what.

    A `position` is a column's number in the grid, from 1. Looking a column up by name claims it, so
    that those which nothing has read can be reported afterwards.
    """

    SAMPLE = 500
    """The number of rows that are looked at to guess what a column is."""

    def __init__(self, schema: Schema, grid: Grid, header_row: int, findings: Findings) -> None:
        self.schema, self.grid, self.header_row, self.findings = schema, grid, header_row, findings
        self.labels = {c: as_text(v) for c, v in sorted(grid.rows[header_row].items())}
        """The headers as the user has them."""
        self.headers = dict(self.labels)
        """The names under which the columns are read."""
        self.assigned: dict[int, Ref] = {}
        """The columns of which the user has said what they are, and where."""
        self.assumed: dict[int, str] = {}
        """The columns that are guessed, and what they are taken for."""
        self.rivals: dict[str, list[int]] = {}
        """The needed columns that are not found, each with those that fit it equally."""
        self.disowned: set[int] = set()
        """The user's own categories, even if they have a header of ours."""
        self.foreign = not all(self.matches(column.name) for column in schema.required)
        """A needed column does not have our header."""
        self._positions: dict[str, int | None] = {}
        self._claimed: set[int] = set()
        self.mark = cache(lambda position: decimal_mark(set(self._texts(position).values())))
        self.below_zero = cache(lambda c: sum(min(row.figure(c) or 0, 0) for row in self.listed))
        self.notation = cache(self._notation)
        self.listed = self.rows = [
            Row(self, n, cells)
            for n, cells in sorted(grid.rows.items())
            if n > header_row and not self.headers.keys().isdisjoint(cells)
        ]

    def keep(self, rows: list["Row"]) -> None:
        """Narrow `rows` and `grid` to these rows. The others remain only in `listed`.

        They leave the grid too, since in a copy of it, what marks them as totals would be lost.
        """
        if gone := {row.number for row in self.rows} - {row.number for row in rows}:
            cells = {n: each for n, each in self.grid.rows.items() if n not in gone}
            self.rows, self.grid = rows, replace(self.grid, rows=cells)

    @property
    def ref(self) -> Ref:
        """The whole sheet, for a finding that is about no one cell."""
        return Ref(self.grid.name)

    def header_ref(self, position: int) -> Ref:
        """The cell that holds a column's header."""
        return self.grid.ref(self.header_row, position)

    def rename(self, position: int, name: str) -> None:
        """Read a column under another name, with the unit that its header gives."""
        label = self.labels[position]
        declared = (*self.schema.columns, *self.schema.recognised)
        column = next((c for c in declared if word_key(c.name) == word_key(name)), None)
        unit = split_unit(label)[1] or money_unit(label)
        if column and (
            column.names or (column.by_period and not (_SCALE.search(unit) or currency(unit)))
        ):
            unit = ""  # `Cost (no discounting)` names no unit
        same = not column and word_key(name) in (word_key(label), header_key(label))
        if not same:
            name = column.name if column else name
            self.headers[position] = name if split_unit(name)[1] else titled(name, unit)

    def assume(self, position: int, name: str) -> None:
        """Rename a column on a guess, which is recorded in `assumed` so that the user is told."""
        self.assumed[position] = name
        self.rename(position, name)

    def ignore(self, position: int) -> None:
        """Turn a column into a note that no look-up finds, not even by the user's header."""
        self.headers[position] = f"{_IGNORED}{self.labels[position]}"

    def is_ignored(self, position: int) -> bool:
        """Whether `ignore` was called for the column."""
        return self.headers[position].startswith(_IGNORED)

    def set_aside(self, position: int, because: str) -> None:
        """Turn a column into a note, since another has its name. A criterion may still use it."""
        self.headers[position] = f"Note: {self.labels[position]}"
        message = f'{because}, so "{self.labels[position]}" is not.'
        self.findings.note(self.header_ref(position), message)

    def disown(self, position: int) -> None:
        """Read a column as the user's own category, even if it has a header of ours."""
        self.disowned.add(position)
        self._claimed.add(position)

    def dispense(self) -> bool:
        """Stop asking for the dispensable columns that nothing fits. True if there were any."""
        absent = [c.name for c in self.schema.dispensable if self.rivals.get(c.name) == []]
        for name in absent:
            del self.rivals[name]
        return bool(absent)

    def label_blank(self, position: int) -> None:
        """Take in a column that has no header."""
        if position not in self.labels:
            for names in (self.labels, self.headers):
                ordered = sorted({**names, position: f"Column {column_letters(position)}"}.items())
                names.clear()
                names.update(ordered)

    def sample(self, position: int) -> list[Value]:
        """What the first rows hold in a column, without blanks and dashes."""
        values = (row.cells.get(position) for row in self.rows[: self.SAMPLE])
        return [value for value in values if value is not None and not is_dash(value)]

    def matches(self, name: str, by_label: bool = True) -> list[int]:
        """The columns with this header, or failing that, with this header and a unit.

        A criterion or a category may go by the user's header of a column that is also ours.
        """
        ours = any(word_key(column.name) == word_key(name) for column in self.schema.columns)
        for names in (self.headers, self.labels) if by_label and not ours else (self.headers,):
            for key, bare in ((name_key, False), (word_key, False), (word_key, True)):
                found = [
                    c
                    for c, h in names.items()
                    if key(split_unit(h)[0] if bare else h) == key(name)
                    and not (self.is_ignored(c) or (ours and c in self.disowned))
                ]
                if found:
                    return found
        return []

    def claim(self, position: int) -> int:
        """Mark a column as read, so that it is no longer among `unclaimed`. Returns `position`."""
        self._claimed.add(position)
        return position

    def locate(self, column: Field[Any]) -> int | None:
        """A field's position: its own if it has one, or else by its name. None if it is absent."""
        return column.position or self.position(column.name)

    def position(self, name: str) -> int | None:
        """Find a column by name and claim it. None if absent; a second one records an error."""
        if name not in self._positions:
            first, *again = self.matches(name) or [0]
            for c in again:
                self.findings.error(
                    self.header_ref(c),
                    f"There is a {name} column already, at {self.header_ref(first).cell}. "
                    "Remove or rename one of them.",
                )
            self._claimed.update([first, *again])
            self._positions[name] = first or None
        return self._positions[name]

    def unit(self, name: str) -> str:
        """The unit in brackets in the header of this column, or ""."""
        position = self.position(name)
        header = self.headers[position] if position else name
        return "" if word_key(header) == word_key(name) else split_unit(header)[1]

    def unclaimed(self) -> dict[int, str]:
        """The columns that nothing has read, and that are not called notes."""
        return {
            c: header
            for c, header in self.headers.items()
            if c not in self._claimed and not is_note(header)
        }

    def has_numbers(self, position: int) -> bool:
        """Whether at least half of a column's first filled cells are numbers."""
        filled = (row.cells[position] for row in self.rows if position in row.cells)
        values = list(islice((value for value in filled if not is_dash(value)), self.SAMPLE))
        return 2 * sum(plain_number(v) is not None for v in values) >= max(len(values), 1)

    def report_unreadable(self, column: Field[Any]) -> None:
        """Parse every cell of a column, only to record the errors."""
        for row in self.rows:
            row.get(column)

    def _notation(self, position: int) -> Notation:
        return Notation(
            cache(lambda: self._checked_mark(position)),
            self.grid.decimal_point,
            cache(lambda: self._in_percent(position)),
        )

    def _texts(self, position: int) -> dict[int, str]:
        return {r.number: v for r in self.rows if isinstance(v := r.cells.get(position), str)}

    def currencies(self, position: int) -> list[str]:
        """The currency signs or codes that stand beside the numbers of a column."""
        texts = set(self._texts(position).values())
        return sorted({sign for text in texts if (sign := currency(text)) and readings(text)})

    def _checked_mark(self, position: int) -> str | None:
        """Called once for a column that has numbers as text, so it also notes what is odd there."""
        texts, mark = self._texts(position), self.mark(position)
        if mark is None and self.grid.decimal_point:
            doubts = (
                n
                for n, text in texts.items()
                if "." in text and "," not in text and len(set(readings(text).values())) > 1
            )
            if n := next(doubts, None):
                message = f'The point in "{texts[n]}" is read as a decimal point, not as thousands.'
                self.findings.warn(self.grid.ref(n, position), message, "decimal point")
        self._note_percent_signs(position, texts)
        signs = self.currencies(position)
        stated = currency(split_unit(self.headers.get(position, ""))[1])
        if mixed(signs):
            message = f"This column mixes {listing(signs)}. Convert it to one currency."
            self.findings.error(self.header_ref(position), message)
        elif signs and stated and at_odds(stated, signs[0]):
            message = f"The header says {stated}, but its cells say {signs[0]}. Use one currency."
            self.findings.error(self.header_ref(position), message)
        return mark

    def _note_percent_signs(self, position: int, texts: dict[int, str]) -> None:
        """Only in the user's columns, since ours may hold shares beside amounts."""
        signed = [n for n, text in texts.items() if "%" in text]
        if not signed or any(position in self.matches(c.name) for c in self.schema.columns):
            return
        figures = {row.number: row.figure(position) or 0.0 for row in self.rows}
        if bare := next(
            (f for n, f in figures.items() if f > 2 and "%" not in texts.get(n, "")), 0
        ):
            self.findings.warn(
                self.grid.ref(signed[0], position),
                f'"{texts[signed[0]]}" counts as {number(figures[signed[0]])}, but another cell '
                f"holds {number(bare)}. Write all with a percent sign, or none.",
            )

    def _in_percent(self, position: int) -> bool:
        """Under `Share (%)`, 40 is 40%. But a cell that shows 40% holds 0.4."""
        if not is_percent(split_unit(self.headers.get(position, ""))[1]):
            return False
        bare = (row for row in self.rows if "%" not in str(row.cells.get(position)))
        found = [figure for row in bare if (figure := row.figure(position))]
        if found and max(found) <= 1:
            self.findings.note(self.header_ref(position), share_note(found[0]))
        return bool(found) and min(found) > 1 and max(found) > 2


def share_note(share: float) -> str:
    """The note that 0.4, under a header that says %, is read as 40%."""
    return f"{number(share)} is read as {percent(share)}, not as {number(share)}%."


def _message_kind(message: str) -> str:
    """Messages that differ only in what they quote and count are of one kind."""
    return re.sub(r'"[^"]*"|[0-9][0-9,.]*', "", message)


@dataclass(frozen=True, eq=False)
class Row:
    """A row of a table. A bad cell records an error and gives the default, so reading can go on."""

    table: Table
    number: int
    cells: dict[int, Value]

    def ref(self, column: Field[Any]) -> Ref:
        """The cell, or the first of the row if the table has no such column."""
        if origin := self.table.grid.origins.get(self.number):
            return Ref(origin)
        position = self.table.locate(column) or min(self.table.headers)
        return self.table.grid.ref(self.number, position)

    def raw(self, column: Field[Any]) -> Value:
        """The cell, not parsed. None if it is blank or the table has no such column."""
        return self.cells.get(column.position or self.table.position(column.name) or 0)

    def blank(self, column: Field[Any]) -> bool:
        """Whether the cell is empty or a dash. In a yes/no column a dash is no, and not blank."""
        value = self.raw(column)
        return value is None or (is_dash(value) and not isinstance(column.kind, YesNo))

    def figure(self, position: int) -> float | None:
        """A cell as a number, if it is clearly one. Nothing is reported."""
        value = self.cells.get(position)
        return plain_number(value, self.table.mark(position) if isinstance(value, str) else None)

    def is_percentage(self, column: Field[Any]) -> bool:
        """Whether a cell was typed with a percent sign, which Excel turns into a format."""
        value, position = self.raw(column), self.table.locate(column) or 0
        return "%" in str(value) or self.table.grid.shows_percent(self.number, position)

    def text(self, column: Field[str]) -> str:
        """A cell of one of the user's own columns, in which nothing is a fault."""
        value = self.raw(column)
        return "" if self.blank(column) or isinstance(value, Unreadable) else as_text(value)

    def error(self, column: Field[Any], message: str, kind: str | None = None) -> None:
        """Record an error at the cell. `kind` groups it with others; see `Findings`."""
        self.table.findings.error(self.ref(column), message, kind or _message_kind(message))

    def warn(self, column: Field[Any], message: str, kind: str | None = None) -> None:
        """Record a warning at the cell, grouped as for `error`."""
        self.table.findings.warn(self.ref(column), message, kind or _message_kind(message))

    def note(self, column: Field[Any], message: str, kind: str | None = None) -> None:
        """Record a note at the cell, grouped as for `error`."""
        self.table.findings.note(self.ref(column), message, kind or _message_kind(message))

    def get(self, column: Field[T]) -> T | None:
        """The parsed cell, or the column's default if it is blank, absent or bad."""
        position = self.table.locate(column) or 0
        value = self.cells.get(position)
        if value is None or (isinstance(value, str) and self.blank(column)):
            return column.default
        try:
            return column.kind.parse(value, self.table.notation(position))
        except BadValueError as fault:
            self.error(column, f"{column.name}: {fault}", fault.kind)
            return column.default

    def limit(self, column: Field[float]) -> float | None:
        """As `get`, for an upper limit. A dash is no limit, with a note since it may mean 0."""
        if is_dash(self.raw(column)):
            at = self.table.header_ref(self.table.locate(column) or 0)
            self.table.findings.note(at, '"-" is read as no limit here. For none, type 0.')
        return self.get(column)

    def need(self, column: Field[T], advice: str = "") -> T | None:
        """As `get`, but a blank or absent cell records an error, which ends with `advice`."""
        if self.blank(column):
            state = "blank" if self.table.locate(column) else "missing"
            self.error(
                column,
                f"{column.name} is {state}, but it needs {column.kind.wanted}. {advice}".strip(),
                state,
            )
        return self.get(column)

    def pick(self, column: Field[str], among: Names) -> int | None:
        """The position of the name in this cell among the known names."""
        name = self.get(column)
        return None if name is None else self._find(column, name, among)

    def pick_all(self, column: Field[str], among: Names) -> tuple[int, ...] | None:
        """The positions of a list of names, or None if one of them is wrong."""
        names = among.split(self.get(column) or "")
        found: list[int] = []
        for name in names:
            position = self._find(column, name, among, in_list=True)
            if position in found:
                self.error(column, f'"{name}" is named twice. Name it once.')
            elif position is not None:
                found.append(position)
        return tuple(found) if len(found) == len(names) else None

    def _find(
        self, column: Field[str], name: str, among: Names, in_list: bool = False
    ) -> int | None:
        # As a number, 1.1 may have been typed as 1.10.
        in_doubt = isinstance(self.raw(column), float) and len(among.alike(name)) > 1
        position = None if in_doubt else among.find(name)
        if position is None:
            self.error(column, among.complaint(name, in_list), f"not {among.what}")
        return position
