"""How a result was made, as it is written beside the result."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from xlportfolio._version import __version__
from xlportfolio.report.sheet import Cell, CellValue, Column, Sheet
from xlportfolio.wording import counted

REPLACED = "Each run replaces this sheet; rename it to keep it."
_MOST_WARNINGS = 3


def fingerprint(digests: Mapping[str, str]) -> str:
    """One short code for all of a result's input tables."""
    return hashlib.sha256(repr(sorted(digests.items())).encode()).hexdigest()[:12]


@dataclass(frozen=True)
class Record:
    """The provenance of a run, with its warnings and notes, as the sheet makers need it."""

    analysis: str
    made: str
    digests: Mapping[str, str]
    adjustments: Sequence[str]
    """What was given for this run only, and does not stand in the workbook."""
    warnings: Sequence[str]
    notes: Sequence[str]
    """Without the warnings."""
    sheet_name: Callable[[str], str]
    """What one of our sheets is called here, since the user may have taken its usual name."""

    def write(self, sheet: Sheet, row: int, facts: Sequence[tuple[str, CellValue | Cell]]) -> int:
        """Write the record, with the analysis's own facts, and return the first free row."""
        rows: list[tuple[str, CellValue | Cell]] = [
            *facts,
            *(("For this run only", adjustment) for adjustment in self.adjustments),
            ("Made", f"{self.made}, by xlportfolio {__version__} ({self.analysis})"),
            (
                "Input fingerprint",
                f"{fingerprint(self.digests)}. Check (xlportfolio check) tells whether the "
                "inputs have changed since.",
            ),
        ]
        columns = [
            Column("Item"),
            Column("Value", span=len(sheet.widths) - 1, style="row wrap"),
        ]
        return sheet.table(sheet.section(row, "This run"), columns, rows).end + 1

    def details(self, name: str, about: str) -> tuple[Sheet, int]:
        """Begin a sheet for what only a checker of the result needs. Returns its first free row."""
        sheet = Sheet(name, [34, *[15.0] * 7], upright=True)
        return sheet, sheet.heading(name, f"{about} {REPLACED}")

    def close(self, sheet: Sheet, row: int, facts: Sequence[tuple[str, CellValue | Cell]]) -> Sheet:
        """End such a sheet with the record and the notes, whose length then moves no figure."""
        self.write_notes(sheet, self.write(sheet, row, facts))
        return sheet

    def under(self, name: str) -> str:
        """Where the notes are, as in "under Details"."""
        return f"under {self.sheet_name(name)}"

    def write_notes(self, sheet: Sheet, row: int) -> int:
        """Write the sections Warnings and Notes, where there are any. Return the first free row."""
        for title, texts in (("Warnings", self.warnings), ("Notes", self.notes)):
            if texts:
                row = sheet.paragraphs(sheet.section(row, title), texts) + 1
        return row

    def notes_counted(self, where: str) -> str:
        """For the end of a subtitle, such as " 2 notes under Details."."""
        return f" {counted(len(self.notes), 'note')} {where}." if self.notes else ""

    def banner(self, where: str) -> list[str]:
        """The first warnings, and where the others are."""
        rest = len(self.warnings) - _MOST_WARNINGS
        more = [f"{counted(rest, 'more warning')} {where}."] if rest > 0 else []
        return [*self.warnings[:_MOST_WARNINGS], *more]
