"""The time limit of a run, its heartbeat, and the user's wish to stop."""

import copy
import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from xlportfolio.wording import percent

Progress = Callable[[str], None]
"""Called a few times a second during a long run, with a `ProgressLine`.

It ends the search by raising StopError, and cancels the run by raising anything else.
"""
Observer = Callable[[float, float], None]
"""Takes the value of a solution and a lower bound. Either may be infinite."""


class OutOfTimeError(Exception):
    """The time limit passed before a step had an answer. Callers fall back on what they have."""


class StopError(Exception):
    """The user wants the best answer so far. A run passes it on only if it has none."""


class ProgressLine(str):
    """A line of progress, from a search that can be stopped."""

    share: float | None = None
    """How much of the time limit is used, if there is one."""

    def with_bar(self, full: str, empty: str, width: int) -> str:
        """The line, after a bar of so many of these two characters."""
        if self.share is None:
            return self
        done = round(self.share * width)
        return f"{full * done}{empty * (width - done)} {self}"


@dataclass
class _Run:
    """What all clocks of one run share."""

    progress: Progress | None
    started: float
    last_beat: float
    stopped: bool = False
    best: str = ""


class Clock:
    """A deadline in wall-clock seconds, and the progress callback that can end a run."""

    def __init__(self, seconds: float = math.inf, progress: Progress | None = None) -> None:
        now = time.monotonic()
        self._run, self._deadline, self._limit = _Run(progress, now, now), now + seconds, math.inf
        self._observer: Observer | None = None
        self.activity = "Solving"
        self.reserved = 0.0
        """Seconds of the time limit that are kept for what follows the solve, up to 30%."""

    @property
    def elapsed(self) -> float:
        """Seconds since the whole run began, also on a clock made by `within`."""
        return time.monotonic() - self._run.started

    @property
    def left(self) -> float:
        """Seconds until the deadline: infinite if there is none, and 0 after it or a stop."""
        return 0.0 if self.stopped else max(0.0, self._deadline - time.monotonic())

    @property
    def stopped(self) -> bool:
        """Whether the user has ended the search."""
        return self._run.stopped

    def within(self, seconds: float) -> "Clock":
        """A clock for one part of the run, which stops no later than this one."""
        part = copy.copy(self)
        part._deadline = min(time.monotonic() + seconds, self._deadline)
        part._observer, part.reserved = None, 0.0
        return part

    def turn(self, waiting: int) -> "Clock":
        """A clock for the first of so many searches: over an even share, since most end early."""
        return self.within(self.left * 2 / (waiting + 1))

    def limited_to(self, seconds: float) -> "Clock":
        """A clock for a run that must be over, from start to finish, in this time."""
        left = seconds - self.elapsed
        part = self.within(max(left - self.reserved, left * 0.7))
        part._limit = seconds
        return part

    @contextmanager
    def paused(self) -> Iterator[None]:
        """The time spent here, past a second, does not count toward this clock's limit."""
        began = time.monotonic()
        yield
        self._deadline += max(time.monotonic() - began - 1, 0.0)

    def observed(self, observer: Observer) -> "Clock":
        """A like clock for one solve. Its parts, which solve other tasks, are not observed."""
        part = self.within(math.inf)
        part._observer = observer
        return part

    def observe(self, value: float, bound: float) -> None:
        """Tell the observer, if there is one, of a solution or a bound."""
        if self._observer:
            self._observer(value, bound)

    @contextmanager
    def showing_best(self, worded: Callable[[float], str] | None) -> Iterator["Clock"]:
        """A clock for a solve whose best value so far, in these words, is shown with its gap."""
        best, highest = math.inf, -math.inf

        def note(value: float, bound: float) -> None:
            nonlocal best, highest
            best, highest = min(best, value), max(highest, bound)
            if worded and best < math.inf:
                gap = max(best - highest, 0.0) / abs(best) if best else math.inf
                within = f", within {percent(gap, 2)} of the best" if gap < 1 else ""
                self._run.best = f": {worded(best)} so far{within}"

        try:
            yield self.observed(note)
        finally:
            self._run.best = ""

    def beat(self) -> None:
        """Report `activity`, at most four times a second. The callback may raise to cancel."""
        run, now = self._run, time.monotonic()
        if not run.progress or now - run.last_beat < 0.25:
            return
        run.last_beat, elapsed = now, now - run.started
        limited = elapsed <= self._limit < math.inf
        doing = "Stopping" if run.stopped else self.activity + run.best
        status = ProgressLine(f"{doing} ({elapsed:.0f}{f' of {self._limit:.0f}' * limited} s)")
        status.share = elapsed / self._limit if limited else None
        try:
            run.progress(status)
        except StopError:
            run.stopped = True
