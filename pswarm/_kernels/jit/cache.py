"""Where compiled kernels are kept between runs.

numba's own cache notices a change only in the file that defines a function, though its machine
code includes callees from other files. So each version of `_kernels` gets a cache of its own.
It lies outside the package, because pip would leave it behind as an empty `pswarm`.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import shutil
import tempfile
import zlib
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core import caching, serialize

_KERNELS = Path(__file__).parents[1]
_KEPT = 8  # versions, so that several installs can live side by side


class _WithChecksum(caching.CompileResultCacheImpl):
    """Damaged machine code could crash the process, so it must never be loaded."""

    def reduce(self, result: Any) -> Any:
        data = serialize.dumps(super().reduce(result))
        return zlib.crc32(data), data

    def rebuild(self, context: Any, payload: Any) -> Any:
        checksum, data = payload
        if zlib.crc32(data) != checksum:
            raise ValueError("the cached machine code is damaged")
        return super().rebuild(context, pickle.loads(data))


class TolerantCache(caching.FunctionCache):
    """numba's cache of one function, except that any fault in it costs only a recompile."""

    _impl_class = _WithChecksum

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()  # write a new, empty index
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with contextlib.suppress(Exception):  # the disk is full, or the index is still damaged
            super().save_overload(signature, result)


@functools.cache
def cache_folder() -> Path | None:
    """The folder for the kernels as they are now, or None if nowhere can be written to."""
    homes = [platformdirs.user_cache_path("pswarm", appauthor=False), _KERNELS / "__pycache__"]
    if chosen := numba.config.CACHE_DIR:  # type: ignore[attr-defined]
        homes.insert(0, Path(chosen).absolute())
    name = f"pswarm-kernels-{_version()}"
    for home in homes:
        try:
            _prepare(home / name)
        except OSError:
            continue
        return home / name
    return None


def _version() -> str:
    digest = hashlib.sha256(numba.__version__.encode())
    for source in sorted(_KERNELS.rglob("[!.]*.py")):
        digest.update(source.relative_to(_KERNELS).as_posix().encode())
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def _prepare(folder: Path) -> None:
    """Make the folder, or raise `OSError`. A new one displaces the least recently used."""
    is_new = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=folder).close()  # can it be written to?
    with contextlib.suppress(OSError):  # another process may be tidying too
        os.utime(folder)
        if is_new:
            versions = folder.parent.glob("pswarm-kernels-*")
            for old in sorted(versions, key=lambda path: path.stat().st_mtime)[:-_KEPT]:
                shutil.rmtree(old)
