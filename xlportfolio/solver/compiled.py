"""Inner loops, compiled by Numba on first use and kept on disk for later runs.

They may not make arrays, which spares them the counting of references.
"""

import hashlib
import inspect
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

from xlportfolio.clock import Clock

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")

_OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "fastmath": {"reassoc", "contract"},
}
_MODULES: set[str] = set()


def compiled(function: F) -> F:
    """For a function that Python calls."""
    # Numba would not notice a change in another file, so the kept code is named after them all.
    function.__qualname__ += f"_{_digest()}"
    try:
        return cast(F, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # there is no folder that the cache can be written to
        return cast(F, numba.njit(**_OPTIONS)(function))


def inner(function: F) -> F:
    """For a function that only compiled code calls, which is much quicker to compile."""
    _MODULES.add(function.__module__)
    return register_jitable(**_OPTIONS)(function)


def _digest() -> str:
    """Of the modules that have inner functions: their source, and the numbers that they import."""
    modules = [sys.modules[name] for name in sorted(_MODULES)]
    numbers = [v for m in modules for v in vars(m).values() if isinstance(v, int | float)]
    return hashlib.sha256(repr([*map(inspect.getsource, modules), numbers]).encode()).hexdigest()[
        :12
    ]


def beating(clock: Clock) -> AbstractContextManager[object]:
    """Keep up the heartbeat while Numba compiles, so that the run can be cancelled."""

    class Heart(event.Listener):
        def on_start(self, happened: object) -> None:
            clock.beat()

        def on_end(self, happened: object) -> None:
            """The next start follows soon enough."""

    installed: AbstractContextManager[object] = event.install_listener("numba:compile", Heart())
    return installed


def record(kind: type[T], **fields: Any) -> T:
    """One block of memory with the attributes of `kind`, which starts with these values.

    Compiled code passes it as one pointer. Each shape of it is compiled anew, so size its arrays
    with `room_for`.
    """
    assert list(fields) == list(kind.__annotations__)
    values = {name: np.asarray(value) for name, value in fields.items()}
    layout = np.dtype([(name, v.dtype, v.shape) for name, v in values.items()], align=True)
    block = np.zeros(1, layout)
    for name, value in values.items():
        block[name] = value
    return cast(T, block.view(np.recarray)[0])


def room_for(count: int) -> int:
    """One of a few sizes. None is a power of two, as rows would then collide in the CPU's cache."""
    room = 256
    while room + 8 < count:
        room *= 2
    return room + 8
