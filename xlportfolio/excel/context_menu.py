"""The Portfolio menu that a right-click on a file opens in Windows. It needs no add-in."""

import contextlib
import sys
from collections.abc import Iterator
from pathlib import Path

from xlportfolio.excel.actions import MENU

ENDINGS = (".xlsx", ".xlsm", ".csv")


def _menu_key(ending: str) -> str:
    """These entries hold whichever program opens the file."""
    return rf"SystemFileAssociations\{ending}\shell\xlportfolio"


def entries(python: Path) -> Iterator[tuple[str, str, str]]:
    """Each key under the user's classes, with the name and the text of a value."""
    for menu in map(_menu_key, ENDINGS):
        yield menu, "MUIVerb", "Portfolio"
        yield menu, "SubCommands", ""  # empty, so that the subkeys are the entries
        for place, action in enumerate(MENU, 1):
            entry = rf"{menu}\shell\{place:02}"  # Windows sorts them by name
            yield entry, "MUIVerb", action.label
            command = f'"{python}" -P -m xlportfolio.cli.window {action.name} "%1"'
            yield rf"{entry}\command", "", command


if sys.platform == "win32":
    import winreg

    def add_menu(classes: str, python: Path) -> None:
        """Write the menu under this key of the user's registry, in place of an earlier one."""
        remove_menu(classes)
        for key, name, text in entries(python):
            with winreg.CreateKey(winreg.HKEY_CURRENT_USER, rf"{classes}\{key}") as opened:
                winreg.SetValueEx(opened, name, 0, winreg.REG_SZ, text)

    def remove_menu(classes: str) -> bool:
        """Take the menu out, and say whether it was there."""
        removed = False
        for menu in map(_menu_key, ENDINGS):
            with contextlib.suppress(FileNotFoundError):
                _delete_tree(rf"{classes}\{menu}")
                removed = True
        return removed

    def _delete_tree(key: str) -> None:
        with winreg.OpenKey(winreg.HKEY_CURRENT_USER, key) as opened:
            children = [winreg.EnumKey(opened, n) for n in range(winreg.QueryInfoKey(opened)[0])]
        for child in children:
            _delete_tree(rf"{key}\{child}")
        winreg.DeleteKey(winreg.HKEY_CURRENT_USER, key)

else:

    def add_menu(classes: str, python: Path) -> None:
        """Only Windows has a registry."""
        raise OSError(0, "this system has no registry")

    def remove_menu(classes: str) -> bool:
        """Only Windows has a registry."""
        return False
