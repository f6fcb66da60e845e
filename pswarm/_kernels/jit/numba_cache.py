"""Subclasses of numba's internal cache classes.

Importing this module fails if those classes have changed. `enable_disk_cache` catches that.
"""

import contextlib
import pickle
import zlib
from typing import Any

from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.serialize import dumps

# An override of something that numba has renamed would be ignored, and the checksum with it.
for _base, _names in [
    (CompileResultCacheImpl, {"reduce", "rebuild"}),
    (FunctionCache, {"_impl_class", "load_overload", "save_overload", "flush"}),
]:
    if not _names.issubset(dir(_base)):
        raise ImportError(f"numba's {_base.__name__} has changed")


class _WithChecksum(CompileResultCacheImpl):
    """Corrupt machine code could crash the process, so it must never be loaded."""

    def reduce(self, result: Any) -> Any:
        data = dumps(super().reduce(result))
        return zlib.crc32(data), data

    def rebuild(self, context: Any, payload: Any) -> Any:
        checksum, data = payload
        if zlib.crc32(data) != checksum:
            raise ValueError("the cached machine code is corrupt")
        return super().rebuild(context, pickle.loads(data))


class TolerantCache(FunctionCache):
    """numba's cache of one function, except that any error in it only causes a recompile."""

    _impl_class = _WithChecksum

    def load_overload(self, *args: Any, **keywords: Any) -> Any:
        try:
            return super().load_overload(*args, **keywords)
        except Exception:
            with contextlib.suppress(Exception):
                self.flush()  # write a new, empty index
            return None

    def save_overload(self, *args: Any, **keywords: Any) -> None:
        with contextlib.suppress(Exception):  # the disk is full, or the index is still corrupt
            super().save_overload(*args, **keywords)
