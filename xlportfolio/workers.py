"""Sharing batches of work among this machine's cores, or among the workers of a Dask cluster."""

import math
import os
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import numpy as np

from xlportfolio.clock import Clock, StopError
from xlportfolio.solver.highs import SolverError
from xlportfolio.solver.program import Flags
from xlportfolio.wording import counted, duration

S = TypeVar("S")
T = TypeVar("T")
_CONNECT_SECONDS = 10
_POLL = 0.1
_GRACE = 20.0
"""Seconds in which a job that is told to stop may still hand in the best that it has."""


@dataclass(frozen=True)
class _Pool:
    submit: Callable[[Any], Any]
    """Gives a future."""
    size: Callable[[], int]
    """How many batches can run at once."""
    event: Callable[[], Any]
    """Makes a flag that workers can see, with the methods of `threading.Event`."""


@dataclass(frozen=True)
class Workers:
    """Where batches run: on local threads (by default one for each core), or on a Dask cluster.

    It comes from the command line or from Python, and never from a workbook.
    """

    threads: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.threads is not None and self.threads < 1:
            raise ValueError("workers is 1 or more")

    def map(
        self,
        work: Callable[[S, range, Flags | None], T | None],
        shared: S,
        batches: Sequence[range],
        noun: str,
        clock: Clock,
    ) -> Iterator[T]:
        """Each batch's result in order, until the clock runs out.

        `work` gives up, and returns None, once its last argument is set.
        """
        waiting, running, began = deque(batches), deque[Any](), clock.elapsed
        with self._pool(work, shared) as pool:
            for done, batch in enumerate(batches):
                while True:
                    size = pool.size()
                    while waiting and len(running) < 4 * max(size, 1):
                        running.append(pool.submit(waiting.popleft()))
                    clock.activity = f"{batch.start:,} of {batches[-1].stop:,} {noun}"
                    if not size:
                        clock.activity += ", waiting for a worker"
                    elif done:
                        left = (clock.elapsed - began) / done * (len(batches) - done)
                        clock.activity += (
                            f" on {counted(size, 'core')}, about {duration(left)} left"
                        )
                    clock.beat()
                    if clock.left <= 0:
                        return
                    try:
                        result = running[0].result(timeout=_POLL)
                    except TimeoutError:
                        continue
                    running.popleft()
                    yield result
                    break

    def share(
        self, work: Callable[[S, int, Clock], T], shared: S, count: int, noun: str, clock: Clock
    ) -> list[T | None]:
        """The results of so many searches, each of which gets its share of the time when it starts.

        One that is running at the deadline, or at a stop, hands in its best. Others give None.
        """
        results: list[T | None] = [None] * count
        if not count or (not self.scheduler and min(self._cores, count) == 1):
            for job in range(count):
                clock.activity = f"Solving {noun} {job + 1} of {count}"
                if clock.left > 0:
                    results[job] = work(shared, job, clock.turn(count - job))
            return results
        waiting, running = deque(range(count)), dict[int, Any]()
        with self._pool(partial(_search, work), shared) as pool:
            stop = pool.event()
            try:
                while (waiting or running) and clock.left > 0:
                    size = pool.size()
                    while waiting and len(running) < size:
                        seconds = clock.turn(math.ceil(len(waiting) / size)).left
                        job = waiting.popleft()
                        running[job] = pool.submit((job, seconds, stop))
                    done = count - len(waiting) - len(running)
                    where = f" on {counted(size, 'core')}" if size else ", waiting for a worker"
                    clock.activity = f"Solved {done} of {counted(count, noun)}{where}"
                    clock.beat()
                    _collect(running, results)
            finally:
                stop.set()
            grace = Clock(_GRACE)
            while running and grace.left > 0 and pool.size():
                clock.beat()
                _collect(running, results)
        return results

    def check(self) -> None:
        """Raise SolverError now if the scheduler does not answer, and not after a long solve."""
        if self.scheduler:
            with _cluster(self.scheduler, _first, None):
                pass

    @property
    def _cores(self) -> int:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return self.threads or cores or 1

    def _pool(self, work: Callable[..., Any], shared: object) -> AbstractContextManager[_Pool]:
        if self.scheduler:
            return _cluster(self.scheduler, work, shared)
        return _threads(self._cores, work, shared)


def _search(
    work: Callable[[S, int, Clock], T], shared: S, order: tuple[int, float, Any], _: object
) -> T:
    """Run one job on a worker, under a clock of its own that heeds the run's wish to stop."""
    job, seconds, stop = order

    def heed(_: str) -> None:
        if stop.is_set():
            raise StopError

    return work(shared, job, Clock(seconds, heed))


def _collect(running: dict[int, Any], results: list[Any]) -> None:
    """Wait a moment, and move the results of the jobs that have ended."""
    if not running:
        time.sleep(_POLL)
        return
    with suppress(TimeoutError):
        next(iter(running.values())).result(timeout=_POLL / 4)
    for job in [job for job, future in running.items() if future.done()]:
        results[job] = running.pop(job).result()


@contextmanager
def _threads(count: int, work: Callable[..., Any], shared: object) -> Iterator[_Pool]:
    """Threads will do, since the compiled search and HiGHS both run without Python's lock."""
    stop, pool = np.zeros(1, dtype=bool), ThreadPoolExecutor(count)
    try:
        yield _Pool(
            lambda batch: pool.submit(work, shared, batch, stop), lambda: count, threading.Event
        )
    finally:
        stop[0] = True
        pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str, work: Callable[..., Any], shared: object) -> Iterator[_Pool]:
    """The scheduler gives the batches of a worker that is lost to the others."""
    try:
        import distributed
    except ImportError:
        raise SolverError(
            'A scheduler needs Dask. Install xlportfolio with its extra: pip install ".[dask]"'
        ) from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise SolverError(f"No Dask scheduler answers at {address}: {error}") from error
    try:
        # As a task and not as scattered data, which would be lost with the worker that holds it.
        held = client.submit(_first, _Sealed(shared), pure=False)
        yield _Pool(
            lambda batch: client.submit(work, held, batch, None, pure=False),
            lambda: sum(client.nthreads().values()),
            lambda: distributed.Event(client=client),
        )
    except (OSError, distributed.KilledWorker, distributed.CancelledError) as error:
        raise SolverError(f"The cluster at {address} gave up: {error}") from error
    finally:
        client.close()


class _Sealed:
    """Keeps Dask from taking a dataclass apart in search of futures."""

    def __init__(self, content: object) -> None:
        self.content = content


def _first(sealed: _Sealed) -> object:
    return sealed.content
