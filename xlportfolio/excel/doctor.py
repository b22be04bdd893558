"""`doctor`: each common reason why an xlwings add-in fails, with its fix."""

import contextlib
import platform
import re
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from xlportfolio._version import __version__
from xlportfolio.excel import install
from xlportfolio.excel.addin import xlwings_parts
from xlportfolio.excel.machine import MAC, WINDOWS, Machine
from xlportfolio.excel.policies import Registry, blocking_policies, read_registry
from xlportfolio.tables.findings import InputError

_ASK_IT = (
    "Ask your IT department for an exception. Until then, right-click a saved workbook and "
    "choose Portfolio."
)
_STORE_OFFICE = "AppData/Local/Microsoft/WindowsApps/Microsoft.Office.Desktop_8wekyb3d8bbwe"
_SOLVE = (
    "import xlportfolio as x; assert x.select(projects=[['Project', 'Cost', 'V'], ['A', 1, 1]], "
    "criteria=[['Criterion'], ['V']], budget=1).cost == 1"
)
_LINKS = (
    "XP_ formulas turn into broken links for a colleague without the add-in. Paste them as "
    "values before sharing."
)


@dataclass(frozen=True)
class Checkup:
    """One thing that was checked, and how to fix it if it failed."""

    subject: str
    fix: str | None = None
    """None if all is well."""

    def __str__(self) -> str:
        return f"FIX  {self.subject}\n     {self.fix}" if self.fix else f"ok   {self.subject}"


def report(machine: Machine, say: Callable[[str], None]) -> bool:
    """Say each check as it is made, and keep them in a file to send us. True if all pass."""
    lines = [
        f"xlportfolio {__version__}, Python {platform.python_version()}, {platform.platform()}"
    ]

    def record(line: str) -> None:
        say(line)
        lines.append(line)

    healthy = _check_all(machine, record)
    path = machine.scratch / "doctor.txt"
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(_anonymous("\n".join([*lines, ""]), machine), encoding="utf-8")
        say(f"If you ask for help, send {path}. It names no person, folder or workbook of yours.")
    return healthy


def _anonymous(text: str, machine: Machine) -> str:
    """Without the user's name, the computer's, and the folders of any path."""
    for path in (machine.python, machine.addin, machine.settings):
        text = text.replace(str(path), path.name)
    text = text.replace(str(machine.home), "~")
    text = re.sub(r"(?:\b[A-Za-z]:|~|(?<![\w/\\]))[\\/][^\n\"<>|]*[\\/]", "…/", text)
    for name in filter(None, (machine.home.name, platform.node())):
        text = re.sub(rf"(?i)(?<!\w){re.escape(name)}(?!\w)", "…", text)
    return text


def _check_all(machine: Machine, say: Callable[[str], None]) -> bool:
    """Excel is tried only if the other checks pass."""
    healthy = True
    for checkup in examine(machine, read_registry):
        say(str(checkup))
        healthy &= checkup.fix is None
    if machine.system not in (WINDOWS, MAC):
        say(
            "Excel runs on Windows and macOS only, so the add-in was not checked. The "
            "commands work here."
        )
    elif healthy:
        from xlportfolio.excel.round_trip import with_excel

        say("Starting Excel for a trial run…")
        fix = with_excel(machine)
        tried = "The buttons and a function" if machine.system == WINDOWS else "The buttons"
        say(str(Checkup(f"{tried} in Excel", fix)))
        say(f"Note: {_LINKS}")
        healthy = fix is None
    return healthy


def examine(machine: Machine, registry: Registry) -> Iterator[Checkup]:
    """The checks that do not start Excel, each made only when it is asked for."""
    failure = _failure_of(machine, _SOLVE)
    yield Checkup(
        "Python starts and solves a plan", failure and f"{failure} Install xlportfolio again."
    )
    if machine.system not in (WINDOWS, MAC):
        return
    yield from _installed_files(machine)
    cloud = [part for part in machine.python.parts if part.startswith(("OneDrive", "CloudStorage"))]
    yield Checkup(
        "Python is outside OneDrive (workbooks may be inside it)",
        "OneDrive may take its files offline. Install xlportfolio in a local folder."
        if cloud
        else None,
    )
    if machine.system == MAC:
        found = any(
            (root / "Applications/Microsoft Excel.app").exists()
            for root in (Path("/"), machine.home)
        )
        yield _excel(found)
        yield Checkup(
            "xlwings can talk to Excel", _xlwings_failure(machine, "import appscript, psutil")
        )
    else:
        yield _excel(registry(r"Software\Classes\Excel.Application\CLSID", "") is not None)
        yield Checkup(
            "xlwings's COM server starts",
            _xlwings_failure(machine, "import pythoncom, xlwings.com_server"),
        )
        yield from _windows(machine, registry)


def _excel(found: bool) -> Checkup:
    return Checkup(
        "Excel is installed",
        None if found else "Install desktop Excel. The web version cannot run add-ins like this.",
    )


def _installed_files(machine: Machine) -> Iterator[Checkup]:
    try:
        wanted = install.files(machine)
    except InputError as error:
        yield Checkup("The add-in can be installed for this Python", str(error))
        return
    subjects = {
        machine.addin: "The add-in is installed, and matches this xlportfolio and xlwings "
        f"{xlwings_parts.VERSION}",
        machine.settings: "The interpreter setting leads to this Python",
        machine.launcher: "The launcher leads to this Python",
        machine.applescript: "The AppleScript is installed",
    }
    for path, data in wanted.items():
        if not path.exists():
            fix = f"{path} is missing. {machine.reinstall}"
        elif path.read_bytes() != data:
            fix = f"{path} is from another install. {machine.reinstall}"
        else:
            fix = None
        yield Checkup(subjects[path], fix)


def _windows(machine: Machine, registry: Registry) -> Iterator[Checkup]:
    blocked = install.download_mark(machine.addin).exists()
    yield Checkup("The add-in is not blocked as a download", machine.reinstall if blocked else None)

    dll = f"xlwings64-{xlwings_parts.VERSION}.dll"
    yield Checkup(
        "xlwings's DLL is beside Python, for the worksheet functions",
        None
        if any((folder / dll).exists() for folder in machine.python.parents[:2])
        else f"{dll} is missing, as after pip install --user. Install with xlportfolio-setup.exe, "
        "or with pipx.",
    )
    yield Checkup(
        "Python's path works in a command (spaces and accents do)",
        "It has a %. Install xlportfolio in a folder with a plain name."
        if "%" in str(machine.python)
        else None,
    )

    yield Checkup(
        "Excel is not the one from the Microsoft Store",
        "Worksheet functions cannot work in that one. Install Office from office.com instead."
        if (machine.home / _STORE_OFFICE).is_dir()
        else None,
    )
    for subject, policy in blocking_policies(registry):
        yield Checkup(subject, policy and f"{policy} {_ASK_IT}")


def _xlwings_failure(machine: Machine, code: str) -> str | None:
    # A hard exit, since xlwings ends other Excel processes at a normal one.
    failure = _failure_of(machine, f"{code}; import os; os._exit(0)")
    return failure and f"{failure} Install xlportfolio again."


def _failure_of(machine: Machine, code: str) -> str | None:
    """Run code in a new process of the interpreter, as Excel will."""
    # Not a pipe, which a program that Windows starts for COM could hold open for ever.
    with tempfile.TemporaryFile() as log:
        try:
            command = [str(machine.python), "-P", "-c", code]
            done = subprocess.run(
                command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, timeout=120
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            return f"{machine.python} does not start ({error})."
        log.seek(0)
        last = log.read().decode(errors="replace").strip().rpartition("\n")[2]
    return f"It says: {last or done.returncode}." if done.returncode else None
