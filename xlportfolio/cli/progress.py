"""Progress: a bar in a terminal, where Ctrl+C keeps the best so far, or lines in a log."""

import shutil
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from xlportfolio.cli.console import warn
from xlportfolio.clock import Progress, ProgressLine, StopError

_BAR_AFTER, _LINE_EVERY = 1.0, 5.0
_HINT = "Press Ctrl+C to stop and keep the best so far, or twice to cancel."


@contextmanager
def progress_shown() -> Iterator[Progress]:
    """The callback for one run, which writes on standard error."""
    if not sys.stderr.isatty() or threading.current_thread() is not threading.main_thread():
        yield _lines()
        return
    bar, handler = _Bar(), signal.getsignal(signal.SIGINT)
    try:
        yield bar.show
    finally:
        signal.signal(signal.SIGINT, handler)
        bar.draw("")


def _lines() -> Progress:
    last = time.monotonic()

    def show(message: str) -> None:
        nonlocal last
        if time.monotonic() - last >= _LINE_EVERY:
            last = time.monotonic()
            warn(message)

    return show


class _Bar:
    """One line, drawn over and over. Until it shows, Ctrl+C cancels at once."""

    def __init__(self) -> None:
        self._began, self._width, self._pressed = time.monotonic(), 0, False

    def show(self, message: str) -> None:
        if self._pressed:
            raise StopError
        if time.monotonic() - self._began < _BAR_AFTER:
            return
        if not self._width:
            warn(_HINT)
            signal.signal(signal.SIGINT, self._press)
        self.draw(message.with_bar("#", "-", 10) if isinstance(message, ProgressLine) else message)

    def _press(self, *_: object) -> None:
        self._pressed = True
        signal.signal(signal.SIGINT, signal.default_int_handler)

    def draw(self, line: str) -> None:
        """Windows' older console has no code for erasing a line, so spaces do that."""
        line = line[: shutil.get_terminal_size().columns - 1]
        if line or self._width:
            sys.stderr.write(f"\r{line:{self._width + 2}}"[: shutil.get_terminal_size().columns])
            sys.stderr.write("" if line else "\r")
            sys.stderr.flush()
        self._width = len(line)
