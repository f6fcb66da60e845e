"""The on-disk cache of compiled kernels.

numba's own cache notices a change only in the file that defines a function, although the
machine code includes callees from other files. Each version of `_kernels` therefore gets its
own cache folder. The folder is outside the package, because pip would leave it behind on
uninstalling, and it would then import as an empty `pswarm`.
"""

import contextlib
import functools
import hashlib
import os
import shutil
import tempfile
from pathlib import Path
from typing import Any

import numba
import platformdirs

_KERNELS = Path(__file__).parents[1]
_MAX_VERSIONS = 8  # so that several installations can coexist


def enable_disk_cache(dispatcher: Any) -> None:
    """Cache a compiled function on disk, if there is a writable folder and numba allows it."""
    folder = cache_folder()
    if folder is None or not hasattr(dispatcher, "_cache"):
        return
    config: Any = numba.config
    users_folder = config.CACHE_DIR
    config.CACHE_DIR = str(folder)  # numba reads it when a function's cache is created
    # If numba's internals have changed or the folder is unusable, compile in every process.
    with contextlib.suppress(Exception):
        from .numba_cache import TolerantCache

        dispatcher._cache = TolerantCache(dispatcher.py_func)
    config.CACHE_DIR = users_folder


@functools.cache
def cache_folder() -> Path | None:
    """The cache folder for this version of the kernels, or None if none is writable."""
    parents = [
        platformdirs.user_cache_path("pswarm", appauthor=False),
        _KERNELS / "__pycache__",
    ]
    if chosen := numba.config.CACHE_DIR:  # type: ignore[attr-defined]
        parents.insert(0, Path(chosen).absolute())
    name = f"pswarm-kernels-{_digest()}"
    for parent in parents:
        try:
            _prepare(parent / name)
        except OSError:
            continue
        return parent / name
    return None


def _digest() -> str:
    digest = hashlib.sha256(numba.__version__.encode())
    for source in sorted(_KERNELS.rglob("[!.]*.py")):
        digest.update(source.relative_to(_KERNELS).as_posix().encode())
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def _prepare(folder: Path) -> None:
    """Create the folder, or raise `OSError`. A new one evicts the least recently used."""
    is_new = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=folder).close()  # can it be written to?
    with contextlib.suppress(OSError):  # another process may be tidying too
        os.utime(folder)
        if is_new:
            versions = folder.parent.glob("pswarm-kernels-*")
            for old in sorted(versions, key=lambda path: path.stat().st_mtime)[:-_MAX_VERSIONS]:
                shutil.rmtree(old)
