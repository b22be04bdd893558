"""Running HiGHS so that the time limit holds.

HiGHS looks at its clock too rarely on large models and can overrun a limit by minutes. Those
run in a child process, which reports what it has found and is killed at the deadline.
"""

import contextlib
import logging
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import IO, Self

from xlportfolio.clock import Clock
from xlportfolio.solver.highs import SolverError, SolveResult, Task, run

_log = logging.getLogger(__name__)

_LARGE_MIP = 8_000
_LARGE_LP = 60_000
"""Entries in the matrix, from which a child process is worth its start-up time."""
_GRACE = 0.2

_Messages = queue.Queue[tuple[bool, SolveResult | SolverError]]


class Engine:
    """Solves tasks one at a time. Use it as a context manager, which ends its child process."""

    def __init__(self) -> None:
        self._child: subprocess.Popen[bytes] | None = None
        self._messages: _Messages = queue.Queue()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._stop_child()

    def run(self, task: Task, clock: Clock) -> SolveResult:
        """The incumbent and bound at the optimum or the deadline. May raise SolverError."""
        clock.beat()
        if clock.left <= 0:
            return SolveResult()
        program = task.program
        if len(program.value) < (_LARGE_LP if task.relaxed else _LARGE_MIP):
            result = run(task, clock.left, partial(_passed_on, task, clock))
        else:
            result = self._run_in_child(task, clock)
        _log.debug(
            "HiGHS, %s of %d rows and %d columns: incumbent %.9g, bound %.9g, %s",
            *("LP" if task.relaxed else "MILP", program.n_rows, program.n_columns),
            *(task.value(result.x), result.bound, "finished" if result.finished else "stopped"),
        )
        return result

    def _run_in_child(self, task: Task, clock: Clock) -> SolveResult:
        self._send(task, max(clock.left - _GRACE, clock.left / 2))
        incumbent = SolveResult()
        while clock.left > 0:
            clock.beat()
            with contextlib.suppress(queue.Empty):
                final, message = self._messages.get(timeout=min(clock.left, 0.1))
                if isinstance(message, SolverError):
                    self._stop_child()
                    raise message
                if final:
                    return message
                _passed_on(task, clock, message)
                incumbent = SolveResult(
                    incumbent.x if message.x is None else message.x,
                    max(incumbent.bound, message.bound),
                )
        self._stop_child()
        return incumbent

    def _send(self, task: Task, seconds: float) -> None:
        if self._child is None:
            self._child = _start_child()
            self._messages = queue.Queue()
            listener = (self._child.stdout, self._messages)
            threading.Thread(target=_listen, args=listener, daemon=True).start()
        assert self._child.stdin
        with contextlib.suppress(OSError):  # the listener reports a child that has died
            pickle.dump((task, seconds), self._child.stdin)
            self._child.stdin.flush()

    def _stop_child(self) -> None:
        if self._child and self._child.stdin:
            self._child.kill()
            with contextlib.suppress(OSError):
                self._child.stdin.close()
            self._child.wait()
        self._child = None


class EnginePool:
    """Lends engines to threads, so that a child process is started once for each, not per solve.

    Use it as a context manager. A pickled copy, on another machine, keeps no engine after its use.
    """

    def __init__(self) -> None:
        self._idle: list[Engine] | None = None
        self._lock = threading.Lock()

    def __enter__(self) -> Self:
        self._idle = []
        return self

    def __exit__(self, *error: object) -> None:
        with self._lock:
            idle, self._idle = self._idle or [], None
        for engine in idle:
            engine.__exit__()

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return EnginePool, ()

    @contextlib.contextmanager
    def borrowed(self) -> Iterator[Engine]:
        """An engine for this thread alone. After an error it is ended, and not lent again."""
        with self._lock:
            engine = self._idle.pop() if self._idle else Engine()
        with contextlib.ExitStack() as ending:
            yield ending.enter_context(engine)
            with self._lock:
                if self._idle is not None:
                    self._idle.append(engine)
                    ending.pop_all()


def _passed_on(task: Task, clock: Clock, found: SolveResult) -> bool:
    """Tell the clock of a search's progress, and return whether the user has stopped it."""
    clock.observe(task.value(found.x), found.bound)
    clock.beat()
    return clock.stopped


def _start_child() -> "subprocess.Popen[bytes]":
    # -P keeps the current folder, which may hold a stranger's files, off the import path.
    here = str(Path(__file__).parents[2])
    start = (
        "import sys; sys.path.append(sys.argv[1]); from xlportfolio.solver.worker import "
        "main; main()"
    )
    return subprocess.Popen(
        [sys.executable, "-P", "-c", start, here],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _listen(pipe: IO[bytes], messages: _Messages) -> None:
    with pipe, contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            messages.put(pickle.load(pipe))
    messages.put((True, SolverError("The solver's process ended early; memory may have run out.")))
