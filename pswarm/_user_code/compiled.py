"""Private copies of a reader's compiled functions, which behave as their plain Python would.

numba checks no index, and keeps the value that a global had when it compiled. So a copy has the
check turned on, and a new one is made when anything that the function reads has changed.
"""

import contextlib
import functools
from collections.abc import Iterator
from typing import Any

import numba
from numba.extending import is_jitted

from .fingerprint import fingerprint
from .reach import is_own_function, reached
from .snapshot import swapped


@contextlib.contextmanager
def checked(*things: Any) -> Iterator[list[Any]]:
    """Yields `things` so that, inside the block, they call the copies."""
    root = list(things)
    functions = functions_in(root)
    copies = {id(f): _copy(f, fingerprint(f)) for f in functions}
    with swapped(root, copies):
        for function in reversed(functions):
            if not function._can_compile:  # it was given signatures, and takes no others
                _compile_as(function, copies[id(function)])
        yield root


@contextlib.contextmanager
def as_python(*things: Any) -> Iterator[list[Any]]:
    """Yields `things` so that, inside the block, they call nothing compiled of the reader's."""
    root = list(things)
    plain = {id(f): functools.partial(f.py_func) for f in functions_in(root)}
    with swapped(root, plain):
        yield root


def functions_in(thing: Any) -> list[Any]:
    values = (value for _, value, _ in reached(thing))
    return [value for value in values if is_jitted(value) and is_own_function(value.py_func)]


@functools.lru_cache(maxsize=256)
def _copy(function: Any, version: str) -> Any:
    if getattr(function, "version", None) == version:  # it is a copy itself
        return function
    options = dict(function.targetoptions)
    if options.get("boundscheck") is None:
        options["boundscheck"] = True
    copy = numba.jit(locals=function.locals, **options)(function.py_func)
    copy.version = version
    return copy


def _compile_as(function: Any, copy: Any) -> None:
    if copy._can_compile:
        for signature in function.nopython_signatures:
            copy.compile(signature)
        copy.disable_compile()
