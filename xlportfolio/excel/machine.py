"""The computer that the add-in is for, and where its files go there."""

import locale
import os
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from xlportfolio.excel.actions import ADDIN_FILE

WINDOWS, MAC = "win32", "darwin"
APPLESCRIPT = "xlportfolio.applescript"
LAUNCHER = "Library/Application Scripts/com.microsoft.Excel/xlportfolio-python"
_OFFICE = "Library/Group Containers/UBF8T346G9.Office"


@dataclass(frozen=True)
class Machine:
    """What an install depends on. `system` is a value of `sys.platform`."""

    system: str
    home: Path
    python: Path
    appdata: Path | None = None
    code_page: str = "cp1252"
    """The encoding in which VBA on Windows reads a text file."""
    from_store: bool = False
    """Python came from the Microsoft Store, which hides what it writes under AppData."""
    classes: str | None = None
    """The key of the user's registry that holds right-click menus, if there is a registry."""

    @classmethod
    def this(cls) -> Self:
        """The computer and the interpreter that this process runs on."""
        # Resolving the interpreter's path would lead out of a virtual environment.
        appdata = os.environ.get("APPDATA")
        return cls(
            sys.platform,
            Path.home(),
            Path(sys.executable),
            Path(appdata) if appdata else None,
            locale.getencoding(),
            "PythonSoftwareFoundation" in sys.base_prefix,
            r"Software\Classes" if sys.platform == WINDOWS else None,
        )

    @property
    def reinstall(self) -> str:
        """How this user mends an install. One who used our installer has no command."""
        if (self.python.parents[1] / "uninstall.exe").exists():
            return "Close Excel, and run xlportfolio-setup.exe again."
        return "Close Excel and run: xlportfolio install"

    @property
    def addin(self) -> Path:
        """The .xlam file, in the folder whose files Excel opens when it starts."""
        if self.system == MAC:
            return (
                self.home / _OFFICE / "User Content.localized/Startup.localized/Excel" / ADDIN_FILE
            )
        return (
            (self.appdata or self.home / "AppData/Roaming") / "Microsoft/Excel/XLSTART" / ADDIN_FILE
        )

    @property
    def settings(self) -> Path:
        """The xlwings configuration file, which tells the VBA which interpreter to start."""
        if self.system == MAC:
            return self.home / "Library/Containers/com.microsoft.Excel/Data/xlportfolio.conf"
        return self.home / ".xlportfolio/xlportfolio.conf"

    @property
    def launcher(self) -> Path:
        """On macOS, the shell script with a plain path that starts the interpreter."""
        return self.home / LAUNCHER

    @property
    def applescript(self) -> Path:
        """On macOS, the script through which Excel starts Python from its sandbox."""
        return self.launcher.with_name(APPLESCRIPT)

    @property
    def scratch(self) -> Path:
        """Where Excel can open a file without asking: on macOS it runs in a sandbox."""
        if self.system == MAC:
            return self.home / _OFFICE / "xlportfolio"
        return Path(tempfile.gettempdir()) / "xlportfolio"
