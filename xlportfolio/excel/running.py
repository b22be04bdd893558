"""One run at a time, with its progress in the status bar, and a way to cancel it."""

import contextlib
import sys
from collections.abc import Iterator

import xlwings as xw

from xlportfolio.clock import Progress, ProgressLine, StopError
from xlportfolio.excel import native
from xlportfolio.excel.machine import Machine


class CancelledError(Exception):
    """Raised by the progress callback once the user has stopped a run and wants nothing of it."""


class BusyError(Exception):
    """Another run holds the lock."""


def request_cancel() -> None:
    """Ask the current run to stop, through a file: the Cancel button has a process of its own."""
    scratch = Machine.this().scratch
    scratch.mkdir(parents=True, exist_ok=True)
    (scratch / "cancel").touch()


@contextlib.contextmanager
def running(app: xw.App) -> Iterator[Progress]:
    """Hold the lock for one run, or raise BusyError, and yield its progress callback.

    The callback writes to the status bar, and asks a user who stops a search whether to keep
    what it has found. It raises StopError if so, and else CancelledError.
    """
    scratch = Machine.this().scratch
    scratch.mkdir(parents=True, exist_ok=True)
    cancel, how = scratch / "cancel", "Press Cancel" if native.on_mac() else "Hold Esc"

    def tell(message: str | bool) -> None:
        with contextlib.suppress(Exception):  # Excel takes no calls while a cell is being edited
            app.status_bar = message

    def progress(message: str) -> None:
        if cancel.exists() or native.escape_is_held(app):
            native.await_release_of_escape()
            cancel.unlink(missing_ok=True)
            raise (
                StopError
                if isinstance(message, ProgressLine) and _keeps(app, message)
                else CancelledError
            )
        line = message.with_bar("■", "□", 10) if isinstance(message, ProgressLine) else message
        tell(f"xlportfolio: {line}. {how} to stop.")

    with (scratch / "running").open("w") as lock:
        if sys.platform != "win32":  # there, Excel itself waits for the run
            import fcntl

            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise BusyError from None
        cancel.unlink(missing_ok=True)
        try:
            yield progress
        finally:
            tell(False)


def _keeps(app: xw.App, status: ProgressLine) -> bool:
    question = (
        f"{status}.\n\nKeep the best that has been found so far? Yes writes it into the workbook. "
        "No leaves the workbook as it is."
    )
    with contextlib.suppress(Exception):  # on macOS it times out if nobody answers
        return bool(app.alert(question, "xlportfolio", buttons="yes_no") == "yes")
    return False
