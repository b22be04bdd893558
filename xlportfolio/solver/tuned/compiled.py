"""Compiling with Numba.

Compiled functions allocate nothing: they work in arrays that they are given. That lets Numba
leave out its reference counting, which would take most of the time to compile and to run.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def compiled(function: F) -> F:
    """For a function that only compiled code calls."""
    options: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True}
    return cast(F, numba.njit(function, **options))


def entry_point(function: F) -> F:
    """It runs without Python's lock, so threads use all cores, and its code is cached on disk.

    The cache is renewed when the function's own file changes, as it does with every install.
    """
    try:
        return cast(F, numba.njit(function, cache=True, nogil=True, **_OPTIONS))
    except RuntimeError:  # there is no folder to cache it in
        return cast(F, numba.njit(function, nogil=True, **_OPTIONS))
