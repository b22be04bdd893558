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

    def write(
        self, sheet: Sheet, row: int, facts: Sequence[tuple[str, CellValue | Cell]], span: int = 1
    ) -> int:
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
            Column("Item", span=span),
            Column("Value", span=len(sheet.widths) - span, style="row wrap"),
        ]
        return sheet.table(sheet.section(row, "This run"), columns, rows).end + 1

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
