"""Printing, and the exit status that each kind of failure ends in."""

import errno
import io
import os
import sys
from collections.abc import Callable

from xlportfolio.clock import StopError
from xlportfolio.failure import reported
from xlportfolio.solver.highs import SolverError
from xlportfolio.tables.findings import InputError
from xlportfolio.wording import counted
from xlportfolio.workbook.files.save import SaveError

ANSWER, NO_ANSWER, BAD_INPUT, FAILED, INTERRUPTED = 0, 1, 2, 3, 130


def allow_any_text() -> None:
    """Escape the letters that the console's encoding lacks, where printing them would fail."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def exit_status(work: Callable[[], int]) -> int:
    """What `work` returns. If it fails, the reason is printed, with no traceback."""
    try:
        return work()
    except InputError as error:
        if len(error.problems) > 1:
            warn(f"{counted(len(error.problems), 'problem')} to mend:")
        warn(str(error))
        return BAD_INPUT
    except (SaveError, SolverError) as error:
        warn(str(error))
        return FAILED
    except (KeyboardInterrupt, StopError):
        warn("Stopped.")
        return INTERRUPTED
    except Exception as error:
        warn(reported(error))
        return FAILED


def say(message: str) -> None:
    """Print a line on standard output."""
    try:
        print(message, flush=True)
    except OSError as error:
        # The reader has had enough, as `head` does; the file is still saved. Windows says EINVAL.
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def warn(message: str) -> None:
    """Print a line on standard error."""
    print(message, file=sys.stderr)
