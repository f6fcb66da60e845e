"""Handles: objects tied to something outside the solver, such as an open file or a lock.

A copy of a solver cannot have a handle of its own, and must not use the user's. It gets a stub.
"""

import contextlib
import functools
import io
import logging
import sqlite3
import sys
from multiprocessing.managers import BaseProxy
from types import FunctionType
from typing import Any, NoReturn

import cloudpickle
import numpy as np

from ..._utils.user_code.references import is_opaque
from .side_effects import refuse


def is_handle(value: Any) -> bool:
    """Whether a copy of it cannot be made, or would still act on the outside world."""
    if not is_opaque(value) or isinstance(value, io.StringIO | io.BytesIO | logging.Logger):
        return False
    if isinstance(value, functools.cached_property):  # its lock need not be copied
        return False
    if isinstance(value, np.ndarray):
        return isinstance(value, np.memmap) and value.flags.writeable
    is_output = isinstance(value, io.IOBase) and (value.closed or value.writable())
    has_finalizer = isinstance(getattr(type(value), "__del__", None), FunctionType)
    is_figure = isinstance(value, getattr(sys.modules.get("matplotlib.artist"), "Artist", ()))
    if is_output or has_finalizer or is_figure or works_in_a_worker(value):
        return True
    try:
        cloudpickle.dumps(value)
    except Exception:
        return True
    return False


def works_in_a_worker(handle: Any) -> bool:
    """A list or dict from `multiprocessing.Manager` is made to be sent to other processes."""
    return isinstance(handle, BaseProxy)


def substitute(handle: Any, name: str) -> Any:
    """What a copy of the solver gets in place of the handle in the variable `name`."""
    if isinstance(handle, sqlite3.Connection):  # the answer may depend on its queries
        database = sqlite3.connect(":memory:")
        database.row_factory = handle.row_factory
        with contextlib.suppress(sqlite3.Error):  # it is empty
            database.deserialize(handle.serialize())
        return database
    return _Stub(name)


class _Stub:
    """Ignores whatever is written to it, and stops the call if a value is needed from it."""

    def __init__(self, name: str, is_result: bool = False) -> None:
        self._stub_name = name
        self._stub_is_result = is_result

    def __getattr__(self, attribute: str) -> "_Stub":
        if attribute.startswith(("__", "_stub_")):
            raise AttributeError(attribute)
        return self()

    def __call__(self, *args: Any, **kwargs: Any) -> "_Stub":
        return _Stub(self._stub_name, is_result=True)

    def __exit__(self, *error: Any) -> None:
        pass

    def __bool__(self) -> bool:
        return not self._stub_is_result or self._read()  # `if log_file:` needs no data

    def _read(self, *args: Any) -> NoReturn:
        refuse(f"it reads from {self._stub_name}, which cannot be copied")

    __enter__ = __next__ = __setitem__ = __call__
    __index__ = __float__ = __len__ = __iter__ = __getitem__ = __array__ = _read
    __eq__ = __lt__ = __le__ = __gt__ = __ge__ = _read
    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __truediv__ = _read
    __hash__ = object.__hash__
