"""How a kernel is compiled, and how it is run in slices of time."""

import contextlib
import time
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.extending import register_jitable

from . import linking
from .cache import TolerantCache, cache_folder

_config: Any = numba.config
IS_INTERPRETED = bool(_config.DISABLE_JIT)  # NUMBA_DISABLE_JIT=1, for debugging

_OPTIONS: dict[str, Any] = {
    "_nrt": False,  # make no array: counting references to one costs more than a whole move
    "error_model": "numpy",
    "forceinline": True,
    "no_cfunc_wrapper": True,  # nothing calls a kernel from C
}

# A few named numbers that a kernel can change in place: one element of an array of `fields`.
Record = Any

# Widens a number that a kernel read from a narrow table. To mypy the result is any integer.
int64: Any = np.int64


def fields(**kinds: type) -> np.dtype:
    """The dtype of a `Record`. Its fields are attributes, compiled or not."""
    for name in kinds:
        if hasattr(np.record, name):  # uncompiled, NumPy's attribute would hide the field
            raise ValueError(f"every NumPy record has a `{name}`: give the field another name")
    return np.dtype((np.record, list(kinds.items())))


def kernel(function: Callable[..., Any]) -> Any:
    """`numba.njit`, for a function that Python calls. It is cached on disk, if it can be."""
    if IS_INTERPRETED:  # kernels count on integers that wrap and divisions that give inf
        return np.errstate(all="ignore")(function)
    compiled: Any = numba.njit(nogil=True, **_OPTIONS)(function)
    if folder := cache_folder():
        usual = _config.CACHE_DIR
        _config.CACHE_DIR = str(folder)  # numba reads it when a function's cache is made
        with contextlib.suppress(OSError, RuntimeError):  # the folder cannot be written to
            compiled._cache = TolerantCache(function)
        _config.CACHE_DIR = usual
    return compiled


def step(function: Callable[..., Any]) -> Any:
    """For a function that only kernels call. It compiles far faster than a kernel."""
    if numba.version_info.short <= linking.NEWEST_NUMBA:
        return linking.link_only(function, _OPTIONS)
    return register_jitable(**_OPTIONS)(function)


def in_slices(advance: Callable[[int], bool], steps: int) -> None:
    """Call `advance(k)` until it has made `steps` steps in all or returns True.

    Python cannot notice Ctrl-C while compiled code runs, so k is kept to about a twentieth
    of a second's work. A kernel keeps its state in arrays: slicing never changes a result.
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
