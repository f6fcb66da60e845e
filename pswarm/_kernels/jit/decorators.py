"""Decorators that compile kernels, and a loop that keeps a running kernel interruptible."""

import time
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.extending import register_jitable

from .cache import enable_disk_cache

NEWEST_NUMBA = 0, 68  # the newest version with which linking.py has been tested

_config: Any = numba.config
IS_INTERPRETED = bool(_config.DISABLE_JIT)  # NUMBA_DISABLE_JIT=1, for debugging

_OPTIONS: dict[str, Any] = {
    "_nrt": False,  # no allocation: reference counting costs more than a whole move
    "error_model": "numpy",
    "forceinline": True,
    "no_cfunc_wrapper": True,  # nothing calls a kernel from C
}

# A mutable struct for kernels: one element of an array whose dtype is a `record_dtype`.
Record = Any

# Widens a number that a kernel read from a narrow table. To mypy the result is any integer.
int64: Any = np.int64


def record_dtype(**kinds: type) -> np.dtype:
    """The dtype of a `Record`. Its fields are attributes, compiled or not."""
    for name in kinds:
        if hasattr(np.record, name):  # uncompiled, NumPy's attribute would hide the field
            raise ValueError(f"every NumPy record has a `{name}`: give the field another name")
    return np.dtype((np.record, list(kinds.items())))


def kernel(function: Callable[..., Any]) -> Any:
    """`numba.njit` for a function that Python calls. It is cached on disk if possible."""
    if IS_INTERPRETED:  # kernels rely on integer wraparound, and on x / 0 giving inf
        return np.errstate(all="ignore")(function)
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    enable_disk_cache(compiled)
    return compiled


def inlined(function: Callable[..., Any]) -> Any:
    """Decorate a helper that only kernels call. It compiles far faster than a kernel."""
    if numba.version_info.short > NEWEST_NUMBA:
        return register_jitable(**_OPTIONS)(function)
    from .linking import link_only  # imports numba's internals, so the version check is first

    return link_only(function, _OPTIONS)


def run_in_chunks(advance: Callable[[int], bool], steps: int) -> None:
    """Call `advance(k)` until it has made `steps` steps in all or returns True.

    Python cannot notice Ctrl-C while compiled code runs, so k is adapted to about 50 ms of
    work. A kernel keeps its state in arrays, so the chunk sizes never change a result.
    """
    size = 1
    while steps > 0:
        size = min(size, steps)
        start = time.perf_counter()
        if advance(size):
            return
        steps -= size
        seconds = max(time.perf_counter() - start, 1e-6)
        size = max(1, min(8 * size, int(size * 0.05 / seconds)))
