"""What is wrong with the input, gathered so that the user sees all of it at once."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from xlportfolio.tables.cells import Ref
from xlportfolio.wording import counted, listing

_FEW = 3
"""Up to this many findings of one kind are shown singly. More are merged into one."""


@dataclass(frozen=True)
class Finding:
    """One problem or note, with its sheet and cell where it has them."""

    message: str
    sheet: str | None = None
    cell: str | None = None
    others: tuple[str, ...] = ()
    """The further cells of that sheet that the message stands for."""

    @property
    def place(self) -> str:
        """`Sheet!A1`, only the sheet, or "" for a finding about the whole input."""
        return "!".join(part for part in (self.sheet, self.cell) if part)

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class InputError(ValueError):
    """The input cannot be used. `problems` covers every fault that was found."""

    def __init__(self, problems: str | Iterable[Finding]) -> None:
        self.problems = (Finding(problems),) if isinstance(problems, str) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class _Entry(NamedTuple):
    at: Ref
    kind: Hashable


class Findings:
    """Collects errors, warnings and notes, each at its cell.

    An error stops a run. A warning is what may make its result wrong; a note is not. Many findings
    of one `kind` become one message. Without a kind, those that have the same words are alike.
    """

    def __init__(self) -> None:
        self._errors: dict[Finding, _Entry] = {}
        self._warnings: dict[Finding, _Entry] = {}
        self._notes: dict[Finding, _Entry] = {}

    def error(self, at: Ref, message: str, kind: Hashable = None) -> None:
        """Record a fault. Nothing is raised until `raise_errors`, so reading can go on."""
        _add(self._errors, at, message, kind)

    def warn(self, at: Ref, message: str, kind: Hashable = None) -> None:
        """Record something that lets the run go on, but may make its result wrong."""
        _add(self._warnings, at, message, kind)

    def note(self, at: Ref, message: str, kind: Hashable = None) -> None:
        """Record how something was read, where that cannot make the result wrong."""
        _add(self._notes, at, message, kind)

    def withdraw(self, sheet: str, from_row: int) -> None:
        """Forget what was found in rows that turn out to be no part of a table."""
        for found in (self._errors, self._warnings, self._notes):
            for finding, (at, _) in list(found.items()):
                if at.sheet == sheet and at.row >= from_row:
                    del found[finding]

    @property
    def errors(self) -> tuple[str, ...]:
        """As text, for a caller that can do without what was faulty."""
        return tuple(map(str, _condensed(self._errors)))

    @property
    def warnings(self) -> tuple[str, ...]:
        """As text with their places, in reading order, and with many of a kind as one."""
        return tuple(map(str, _condensed(self._warnings)))

    @property
    def notes(self) -> tuple[str, ...]:
        """The warnings, and then the plain notes."""
        return (*self.warnings, *map(str, _condensed(self._notes)))

    def raise_errors(self) -> None:
        """Raise one InputError with all errors so far, if there are any."""
        if self._errors:
            raise InputError(_condensed(self._errors))


def _add(found: dict[Finding, _Entry], at: Ref, message: str, kind: Hashable) -> None:
    found[Finding(message, at.sheet or None, at.cell)] = _Entry(at, kind or message)


def _condensed(found: Mapping[Finding, _Entry]) -> list[Finding]:
    """In reading order. A kind has a message for each column, unless it is in many columns."""
    sheets = {sheet: i for i, sheet in enumerate(dict.fromkeys(e.at.sheet for e in found.values()))}
    ordered = sorted(
        found.items(), key=lambda e: (sheets[e[1].at.sheet], e[1].at.row, e[1].at.column)
    )
    columns: dict[Hashable, set[int]] = defaultdict(set)
    for _, (at, kind) in ordered:
        columns[at.sheet, kind].add(at.column)
    groups: dict[Hashable, list[Finding]] = defaultdict(list)
    for finding, (at, kind) in ordered:
        column = at.column if len(columns[at.sheet, kind]) <= _FEW else None
        groups[(at.sheet, kind, column) if at.cell else finding].append(finding)
    shown = {finding: finding for finding, _ in ordered}
    for first, *rest in groups.values():
        if len(rest) >= _FEW:
            cells = tuple(shown.pop(finding).cell or "" for finding in rest)
            more = f"Likewise in {counted(len(cells), 'more cell')}: {listing(cells, most=6)}."
            shown[first] = replace(first, message=f"{first.message} {more}", others=cells)
    return list(shown.values())
