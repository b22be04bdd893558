"""Setting the add-in up for one user, with no admin rights and without starting Excel."""

import contextlib
import shlex
import shutil
from pathlib import Path

from xlportfolio.excel import context_menu
from xlportfolio.excel.actions import ADDIN_FILE
from xlportfolio.excel.addin import xlwings_parts
from xlportfolio.excel.addin.build import build_addin
from xlportfolio.excel.machine import LAUNCHER, MAC, WINDOWS, Machine
from xlportfolio.tables.findings import InputError
from xlportfolio.wording import listing
from xlportfolio.workbook.files.save import SaveError, write_whole

_TRY_AGAIN = (
    "Close Excel and try again. On macOS, allow the terminal to use the data of other apps."
)


def files(machine: Machine) -> dict[Path, bytes]:
    """Everything that an install consists of. The add-in is last, so it never lacks the rest."""
    if machine.from_store:
        raise InputError(
            "This Python is from the Microsoft Store, and Excel cannot see the files that it "
            "writes. Install Python from python.org, and xlportfolio with that."
        )
    if machine.system == WINDOWS:
        return {machine.settings: _windows_settings(machine), machine.addin: build_addin()}
    if machine.system != MAC:
        raise InputError(
            "Excel runs on Windows and macOS only. To get just the .xlam file, use --into DIR."
        )
    # VBA reads its settings in a legacy encoding, so they name a launcher with a plain path.
    return {
        machine.launcher: f'#!/bin/sh\nexec {shlex.quote(str(machine.python))} "$@"\n'.encode(),
        machine.applescript: xlwings_parts.applescript(),
        machine.settings: f'"INTERPRETER_MAC","$HOME/{LAUNCHER}"\n'.encode(),
        machine.addin: build_addin(),
    }


def _windows_settings(machine: Machine) -> bytes:
    """VBA opens files and DLLs by names in the computer's legacy code page only."""
    for path in (machine.settings, machine.python):
        if str(path).encode(machine.code_page, "replace").decode(machine.code_page) != str(path):
            raise InputError(
                f"Excel's macros cannot read the path {path}, which has letters from another "
                'language. In the Region settings of Windows, change "Language for non-Unicode '
                'programs" to that language, and install again. Until then, right-click a workbook '
                "and choose Portfolio."
            )
    return f'"INTERPRETER_WIN","{machine.python}"\r\n'.encode(machine.code_page)


def _write(path: Path, data: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if not (path.exists() and path.read_bytes() == data):
            write_whole(data, path)
    except OSError as error:
        raise SaveError(f"{path} could not be written: {error.strerror}. {_TRY_AGAIN}") from error


def write_into(folder: Path) -> list[str]:
    """Write only the .xlam file into a folder, and return the lines to print."""
    _write(folder / ADDIN_FILE, build_addin())
    return [
        f"Wrote {folder / ADDIN_FILE}.",
        f"It needs xlwings {xlwings_parts.VERSION} and the settings that xlportfolio "
        "install writes.",
    ]


def install(machine: Machine) -> list[str]:
    """Write the menu and all of `files`, and return the lines to print. Raises SaveError.

    The menu comes first, since it serves even where Excel could not use the add-in.
    """
    menu = _add_menu(machine)
    written = files(machine)
    for path, data in written.items():
        _write(path, data)
        _unblock(path, machine)
    if machine.system == MAC:
        machine.launcher.chmod(0o755)
    return [
        *(f"Wrote {path}" for path in written),
        *menu,
        "Restart Excel, and look for the Portfolio tab. To test it: xlportfolio doctor",
    ]


def _add_menu(machine: Machine) -> list[str]:
    if not machine.classes or machine.from_store:
        return []
    try:
        context_menu.add_menu(machine.classes, machine.python)
    except OSError as error:
        return [f"The right-click menu could not be added: {error.strerror}."]
    return [f"Added Portfolio to the right-click menu of {listing(context_menu.ENDINGS)} files."]


def download_mark(path: Path) -> Path:
    """Where Windows marks a file as downloaded, which makes Excel block its macros."""
    return Path(f"{path}:Zone.Identifier")


def _unblock(path: Path, machine: Machine) -> None:
    if machine.system == WINDOWS:
        with contextlib.suppress(OSError):
            download_mark(path).unlink()


def uninstall(machine: Machine) -> list[str]:
    """Remove the files, the menu and the scratch folder, and return the lines to print."""
    on_mac = (machine.applescript, machine.launcher) if machine.system == MAC else ()
    present = [path for path in (machine.addin, machine.settings, *on_mac) if path.exists()]
    for path in present:
        try:
            path.unlink()
        except OSError as error:
            raise SaveError(
                f"{path} could not be removed: {error.strerror}. {_TRY_AGAIN}"
            ) from error
    shutil.rmtree(machine.scratch, ignore_errors=True)
    if machine.system == WINDOWS:
        with contextlib.suppress(OSError):
            machine.settings.parent.rmdir()
    lines = [f"Removed {path}" for path in present]
    if machine.classes and context_menu.remove_menu(machine.classes):
        lines.append("Removed the right-click menu.")
    return lines or ["The add-in is not installed."]
