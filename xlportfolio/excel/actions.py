"""The buttons, declared once for the ribbon, the macro-enabled template, the help and the docs."""

from dataclasses import dataclass

from xlportfolio.analyses import ANALYSES
from xlportfolio.workbook.layout import Layout
from xlportfolio.workbook.layouts import ALL_EXTRAS, EXAMPLES, LAYOUTS
from xlportfolio.workbook.portfolio.layout import PORTFOLIO

ADDIN_FILE = "xlportfolio.xlam"


@dataclass(frozen=True)
class Action:
    """A button: the name that VBA passes to Python, and how it looks on the ribbon."""

    name: str
    """Saved in the macros of shared workbooks, so it is never changed."""
    label: str
    tip: str
    icon: str
    """One of Office's own images."""
    group: str


USE_MY_SHEET = Action(
    "setup",
    "Use my sheet",
    "Get the list on the active sheet ready for a plan. Sheets are added, and yours stays as it "
    "is.",
    "TableSelect",
    "Start",
)
NEW = [
    Action(
        "new", "Blank workbook", "Open an empty workbook with instructions.", "FileNew", "Start"
    ),
    *(
        Action(
            f"blank {each.name}", f"Blank {each.name} workbook", each.purpose, "FileNew", "Start"
        )
        for each in LAYOUTS.values()
        if each is not PORTFOLIO
    ),
    *(
        Action(f"new {name}", f"Example: {name}", about, "FileOpen", "Start")
        for name, about in EXAMPLES.items()
    ),
]
ADD = [
    Action(f"add {extra.name}", extra.label, extra.next_step, "SheetInsert", "Start")
    for extra in ALL_EXTRAS.values()
]
ON_A_WORKBOOK = [
    Action(
        "check",
        "Check",
        "List every problem in the inputs, and say whether the results are stale.",
        "ErrorChecking",
        "Prepare",
    ),
    Action(
        "pairs",
        "Pairs to judge",
        "Add the pairs of criteria that are still to be judged to the Judgments sheet.",
        "TableInsert",
        "Prepare",
    ),
    *(
        Action(a.name, a.label, a.help, a.icon, "Projects" if a.layout is PORTFOLIO else "Supply")
        for a in ANALYSES.values()
    ),
    Action(
        "approve",
        "Approve plan",
        "Copy the plan, or your changes on Adjust, to the Approved sheet. Best plan then makes the "
        "fewest changes to it.",
        "AcceptInvitation",
        "Run",
    ),
    Action(
        "slides",
        "Slides",
        "Run the analysis whose result is in front again, and open it as PowerPoint slides.",
        "MicrosoftPowerPoint",
        "Run",
    ),
    Action(
        "explore",
        "Explore",
        "Find the trade-offs of this workbook, and open them as an interactive page in "
        "the browser.",
        "WebPagePreview",
        "Run",
    ),
]
CANCEL = Action(
    "cancel",
    "Cancel",
    "Stop the run, and keep its best plan so far or drop it. On Windows, hold Esc instead.",
    "CancelRequest",
    "Run",
)
HELP = Action(
    "help", "Help", "Open a guide to the buttons and worksheet functions.", "Help", "Help"
)
ADD_SHEETS = Action(
    "add", "Add sheets", "Add the sheets and columns for a further topic.", "SheetInsert", "Start"
)
"""On the ribbon, the menu of `ADD`."""
ON_A_FILE = [USE_MY_SHEET, ADD_SHEETS, *ON_A_WORKBOOK]
"""What a right-click can do on Windows."""
UNDER_MORE = [a for a in ON_A_FILE if a.name in ("pairs", "ahp", "rank", "dp", "compare")]
MORE = Action("more", "More…", "", "", "")
MENU = [*(action for action in ON_A_FILE if action not in UNDER_MORE), MORE]
"""Windows shows 16 entries at most, so the last one asks which of the others is meant."""
ACTIONS = [USE_MY_SHEET, *NEW, *ADD, *ON_A_WORKBOOK, CANCEL, HELP]


def actions_for(layout: Layout) -> list[Action]:
    """The buttons that work on this kind of workbook."""
    names = {
        "check",
        "explore",
        "slides",
        *(a.name for a in ANALYSES.values() if a.layout is layout),
    }
    names |= {"pairs", "approve"} if layout is PORTFOLIO else set()
    return [action for action in ON_A_WORKBOOK if action.name in names]
