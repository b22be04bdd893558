"""The window behind the right-click and Start menus on Windows, for people with no terminal.

`python -m xlportfolio.cli.window ACTION [FILE]`. It closes by itself once a result has opened, and
otherwise stays until Enter is pressed.
"""

import contextlib
import ctypes
import os
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from xlportfolio.analyses import ANALYSES
from xlportfolio.analyses.analysis import Request
from xlportfolio.analyses.new import new_workbook
from xlportfolio.analyses.slides import analysis_shown, slides_path
from xlportfolio.cli.commands import Performed, perform
from xlportfolio.cli.console import ANSWER, allow_any_text, exit_status, say
from xlportfolio.cli.options import command_parser
from xlportfolio.cli.progress import progress_shown
from xlportfolio.excel.actions import ADD_SHEETS, MORE, ON_A_FILE, UNDER_MORE
from xlportfolio.excel.explore import explore
from xlportfolio.excel.macro_template import macro_workbook
from xlportfolio.excel.policies import read_registry
from xlportfolio.tables.findings import InputError
from xlportfolio.tables.reader import Reader, sheet_names
from xlportfolio.workbook.files.save import SaveError
from xlportfolio.workbook.files.source import open_source, read_folder
from xlportfolio.workbook.layouts import ALL_EXTRAS, ALL_SHEETS, EXAMPLES, is_there, layout_of
from xlportfolio.workbook.portfolio import sheets
from xlportfolio.workbook.portfolio.layout import PORTFOLIO

_FOLDERS = r"Software\Microsoft\Windows\CurrentVersion\Explorer\User Shell Folders"
_LABELS = {action.name: action.label for action in ON_A_FILE}


class _Window:
    """One run. `stays` is cleared only if all that there is to read is in a file that opened."""

    def __init__(self) -> None:
        self.stays = True

    def run(self, action: str, path: Path | None) -> int:
        """Do what was clicked, and return the exit status."""
        if action == "examples":
            _open(_examples())
            self.stays = False
            return ANSWER
        if action == "doctor":
            return _command("doctor").status
        if action == MORE.name:
            action = _choice({each.name: each.label for each in UNDER_MORE}, "do")
        if action not in _LABELS or path is None:
            raise InputError(f'This xlportfolio has no "{action}". Install it again.')
        say(f"{_LABELS[action]}: {path.name}. Press Ctrl+C to stop.")
        path = _with_its_other_sheets(path)
        if action == "explore":
            with progress_shown() as progress:
                where = explore(Request(open_source(path).book), progress)
            say(where)
            return ANSWER
        if guessing := _needs_setup(action, path):
            done = _from_a_bare_list(action, path)
        elif action == "slides":
            source = open_source(path)
            name = analysis_shown(source.book, source.marks)
            done = _command(name, str(path), f"--slides={slides_path(path)}")
        elif action == ADD_SHEETS.name:
            done = _command(
                "setup",
                str(path),
                f"--add={_choice({e.name: e.label for e in ALL_EXTRAS.values()}, 'add')}",
            )
        else:
            done = _command(*(["ahp", "--pairs"] if action == "pairs" else [action]), str(path))
        if done.saved:
            _open(done.saved[-1].path)
            self.stays = guessing or action not in ANALYSES or bool(done.saved[-1].warning)
        return done.status


def _command(*arguments: str) -> Performed:
    return perform(command_parser().parse_args(arguments))


def _with_its_other_sheets(path: Path) -> Path:
    """The folder, if this CSV file is one of several that are named after sheets."""
    if path.suffix.lower() == ".csv":
        with contextlib.suppress(InputError):
            book = read_folder(path.parent)
            names = {name for schema in ALL_SHEETS for name in sheet_names(book, schema)}
            needed = layout_of(book).needed
            if path.stem in names and len(names) > 1 and all(sheet_names(book, s) for s in needed):
                say(f"Reading it with the other CSV files in {path.parent.name}.")
                return path.parent
    return path


def _needs_setup(action: str, path: Path) -> bool:
    analysis = ANALYSES.get(action)
    if not (analysis and analysis.reads_projects):
        return False
    book = open_source(path).book
    reader = Reader(book)
    return layout_of(book) is PORTFOLIO and not any(
        is_there(reader, schema) for schema in (sheets.CRITERIA, sheets.BUDGETS)
    )


def _from_a_bare_list(action: str, path: Path) -> Performed:
    """Add the sheets that a plan needs, and plan at once if the user names a budget."""
    budget = _ask("This list has no budget yet. Type the amount, or just press Enter to skip: ")
    ready = _command("setup", str(path), *([f"--budget={budget}"] if budget else []))
    if not (budget and ready.saved):
        return ready
    return _command(action, str(ready.saved[0].path))


def _choice(labels: Mapping[str, str], verb: str) -> str:
    """The name whose label the user picks by its number."""
    numbered = {str(number): name for number, name in enumerate(labels, 1)}
    say("\n".join(f"  {number}  {labels[name]}" for number, name in numbered.items()))
    if not (name := numbered.get(_ask(f"Type the number of what to {verb}, and press Enter: "))):
        raise InputError("That is none of these numbers, so nothing was changed.")
    return name


def _examples() -> Path:
    """A folder of the user's own with each example. One that is there already is left as it is."""
    documents = read_registry(_FOLDERS, "Personal") or Path.home() / "Documents"
    folder = Path(os.path.expandvars(str(documents)), "xlportfolio examples")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SaveError(f"{folder} could not be made: {error.strerror}.") from error
    for name in EXAMPLES:
        if not (path := folder / f"{name}.xlsx").exists():
            new_workbook(path, name, None, (), False, (), PORTFOLIO.name, False, macro_workbook)
    return folder


def _open(path: Path) -> None:
    try:
        _start(path)
    except OSError as error:
        raise SaveError(f"{path} is ready, but could not be opened: {error.strerror}.") from error


def _start(path: Path) -> None:
    if sys.platform != "win32":
        raise OSError(0, "that needs Windows")
    os.startfile(path)


def _ask(question: str) -> str:
    try:
        return input(question).strip()
    except EOFError:
        return ""


def main(arguments: Sequence[str]) -> int:
    """Run `ACTION [FILE]`, wait if there is something to read, and return the exit status."""
    allow_any_text()
    if sys.platform == "win32":
        ctypes.windll.kernel32.SetConsoleTitleW("xlportfolio")
    window, path = _Window(), Path(arguments[1]).absolute() if arguments[1:] else None
    status = exit_status(lambda: window.run(arguments[0], path))
    if window.stays:
        with contextlib.suppress(KeyboardInterrupt):
            _ask("\nPress Enter to close this window. ")
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
