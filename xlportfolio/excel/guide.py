"""The sheet that the Help button opens. It needs no network."""

from xlportfolio._version import __version__
from xlportfolio.excel.actions import ACTIONS
from xlportfolio.excel.functions import FUNCTIONS
from xlportfolio.report.sheet import Cell, Column, Sheet

_NOTES = (
    "Results are plain values and native charts, so a colleague without the add-in sees "
    "everything. "
    "XP_ formulas do need the add-in: before sharing, copy them and paste them as values.",
    "Worksheet functions work on Windows only. One that gets bad input shows a message that "
    "starts with #.",
    "A button cannot be undone with Ctrl+Z. It changes only result sheets, except for "
    "Use my sheet, Add sheets and Pairs to judge.",
    "If a button does nothing or shows an error, run xlportfolio doctor, from the Start menu "
    "or a terminal.",
)


def guide_sheet() -> Sheet:
    """A sheet that lists every button and worksheet function, made from their declarations."""
    sheet = Sheet("Help", [46, 95], tab="guide")
    row = sheet.heading(
        "xlportfolio",
        f"Version {__version__}. To begin: open your list, press Use my sheet, then Best plan.",
    )
    does = Column("What it does", style="row wrap")
    buttons = [(action.label, action.tip) for action in ACTIONS]
    row = sheet.table(row, [Column("Button", style="row strong"), does], buttons).end + 1
    rows: list[tuple[Cell, str]] = []
    for function in FUNCTIONS.values():
        rows.append((Cell(function.signature, "row strong"), function.help))
        rows += [
            (Cell(name, "row muted", indent=2), text) for name, text in function.arguments.items()
        ]
    row = sheet.table(row, [Column("Worksheet function"), does], rows).end + 1
    sheet.paragraphs(sheet.section(row, "Good to know"), _NOTES)
    return sheet
