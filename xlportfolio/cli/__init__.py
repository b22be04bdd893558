"""The `xlportfolio` command."""

import gc
from collections.abc import Sequence

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, by default from `sys.argv`, and return its exit status.

    That is 0 for an answer, 1 for none, 2 for bad input, 3 for a failure and 130 for Ctrl+C.
    """
    gc.set_threshold(200_000)  # collecting less often saves a tenth of the imports
    from xlportfolio.cli.commands import run_command

    status = run_command(arguments)
    if arguments is None:
        gc.freeze()  # the process ends now, and a last collection would only delay that
    return status
