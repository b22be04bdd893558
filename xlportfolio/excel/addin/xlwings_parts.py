"""xlwings's VBA and AppleScript, taken from the installed package and made safe for shared files.

They keep xlwings's licence. The VBA names a DLL of its own version, so the add-in must be built
from the package that it will run with.
"""

import re
from importlib.metadata import distribution
from pathlib import Path

from xlportfolio.excel.machine import APPLESCRIPT

_XLWINGS = distribution("xlwings")
VERSION = _XLWINGS.version

_LEAVE_THE_PATH = ("xlwings.utils.prepare_sys_path(", "len(")
"""That function always puts the current folder, which may hold a workbook, on Python's path."""
_VBA_CHANGES = (
    ('PROJECT_NAME As String = "myaddin"', 'PROJECT_NAME As String = "xlportfolio"'),
    # xlwings reads settings and Python code from the active workbook, and puts its name and
    # path in a shell command. After this it does not know that there is one.
    ("ActiveWorkbook", "ThisWorkbook"),
    ('If source = "" Or source = "sheet" Then', "If False Then"),
    ('If source = "" Or source = "directory" Then', "If False Then"),
    ('GetConfig("ADD_WORKBOOK_TO_PYTHONPATH", "true")', '"false"'),
    # Neither Python nor Windows may look for code in the current folder.
    _LEAVE_THE_PATH,
    (" -B -c ", " -B -P -c "),
    ('"cmd.exe ', 'Environ("ComSpec") & " '),
    ("Private Sub CleanUp()", "Public Sub CleanUp()"),
    ('"xlwings-" & XLWINGS_VERSION & ".applescript"', f'"{APPLESCRIPT}"'),
    ("run 'xlwings runpython install'", "run 'xlportfolio install'"),
    ('"Could not find Interpreter!"', '"Python has moved or is gone. Install xlportfolio again."'),
)
_APPLESCRIPT_CHANGES = (
    _LEAVE_THE_PATH,
    ('to PythonInterpreter & " -B ', 'to (quoted form of PythonInterpreter) & " -B -P '),
)


def file(name: str) -> Path:
    """The path of a file within the installed xlwings package, which is not imported."""
    return Path(str(_XLWINGS.locate_file(f"xlwings/{name}")))


def _changed(text: str, changes: tuple[tuple[str, str], ...]) -> str:
    for old, new in changes:
        if old not in text:
            raise RuntimeError(f"xlwings {VERSION} cannot be made safe: it has no {old!r}.")
        text = text.replace(old, new)
    return text


def vba_module(original: str) -> str:
    """xlwings's VBA, patched, as the body of a class module.

    No cell can call the functions of a class, which matters since one of them starts programs.
    """
    body = re.sub(r"(?m)^Attribute .*\n", "", _changed(original, _VBA_CHANGES))
    declarations, first, procedures = body.partition("Public Function RunPython")
    private = re.sub(r"(?m)^( *)(?:Public )?(Declare|Const) ", r"\1Private \2 ", declarations)
    return private + first + procedures


def applescript() -> bytes:
    """xlwings's script for macOS, patched, with its licence at the top."""
    # Latin-1 keeps every byte as it is, whichever encoding the script has.
    original = file(f"xlwings-{VERSION}.applescript").read_bytes().decode("latin-1")
    licence = _XLWINGS.read_text("licenses/LICENSE.txt") or ""
    notice = re.sub(r"(?m)^", "# ", licence.strip().encode("ascii", "ignore").decode())
    return f"{notice}\n\n{_changed(original, _APPLESCRIPT_CHANGES)}".encode("latin-1")
