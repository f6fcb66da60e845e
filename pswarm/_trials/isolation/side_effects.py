"""Keeps our dry runs of a solver from changing the user's files, logs and figures.

A file that is opened for writing with `open` is redirected to a scratch folder. An audit hook
watches for every other way in which Python changes a file, and stops the call before it does.
This guards against accidents. It is no security boundary: C code and subprocesses bypass it.
"""

import builtins
import contextlib
import functools
import inspect
import io
import logging
import os
import pickle
import random
import shutil
import sys
import tempfile
import threading
import traceback
from collections.abc import Iterator
from typing import Any, NoReturn

import numpy as np

from ..._utils.user_code.references import LIBRARIES

_open = io.open
_start_thread = threading.Thread.start
_WRITE_FLAGS = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC
# The audit events that change files, and which of their arguments are the paths changed.
_CHANGED_PATHS = {
    "os.chmod": [0],
    "os.link": [1],
    "os.mkdir": [0],
    "os.remove": [0],
    "os.rename": [0, 1],
    "os.rmdir": [0],
    "os.symlink": [1],
    "os.truncate": [0],
    "os.utime": [0],
    "shutil.rmtree": [0],
    "sqlite3.connect": [0],
}
_NEW_TEMPORARY = "tempfile.mkstemp", "tempfile.mkdtemp"
_EVENTS = {"open", *_CHANGED_PATHS, *_NEW_TEMPORARY}
_CACHE_WRITERS = "importlib._bootstrap", "_frozen_importlib", "numba."


class CannotCheck(Exception):
    """A dry run cannot be made without side effects. The message says why."""


class _Stopped(BaseException):
    """Ends a dry run. A solver's own `except Exception` does not catch it."""


class _Guard:
    """The state of one dry run."""

    def __init__(self) -> None:
        self.threads = {threading.current_thread()}  # the caller, and those that it starts
        self.temporary: list[str] = []  # files and folders that were made during the call
        self.redirected: dict[str, str] = {}  # a user's path -> its scratch file
        self.incomplete: set[str] = set()  # scratch files that hold only what was appended
        self.refusal: str | None = None

    def redirect(self, path: str, mode: str) -> str:
        """The file to open in place of `path`."""
        is_append = "a" in mode and "+" not in mode
        if path not in self.redirected and set(mode) & set("wax+"):
            scratch = os.path.join(tempfile.mkdtemp(), os.path.basename(path))
            if is_append:  # copying a growing log in every trial would take quadratic time
                self.incomplete.add(path)
            elif not set(mode) & set("wx") and os.path.exists(path):
                shutil.copyfile(path, scratch)
            self.redirected[path] = scratch
        if path in self.incomplete and not is_append:
            refuse(f"it appends to {os.path.basename(path)} and then reads it")
        return self.redirected.get(path, path)

    def is_harmless(self, path: str) -> bool:
        """Whether a change to `path` cannot matter to the user."""
        is_temporary = any(f"{path}{os.sep}".startswith(t + os.sep) for t in self.temporary)
        return is_temporary or path == os.devnull or _is_writing_a_cache()


_guard: _Guard | None = None


def refuse(reason: str) -> NoReturn:
    """Stop the dry run that is running."""
    if _guard:
        _guard.refusal = _guard.refusal or reason
    raise _Stopped(reason)


@contextlib.contextmanager
def suppressed() -> Iterator[None]:
    """Run the block without side effects, or raise `CannotCheck`."""
    global _guard
    _install_audit_hook()
    tempfile.gettempdir()  # its first call writes a test file
    guard = _Guard()
    outer = _guard, builtins.open, io.open, threading.Thread.start
    try:
        with global_random_state_kept(), _logging_disabled(), _separate_figures():
            _guard = guard
            builtins.open = io.open = _redirecting_open  # type: ignore[assignment]
            threading.Thread.start = _start_guarded  # type: ignore[method-assign,assignment]
            yield
    except _Stopped:
        pass
    except Exception:
        if not guard.refusal:
            raise
    finally:
        _guard, builtins.open, io.open, threading.Thread.start = outer  # type: ignore[method-assign]
        for path in filter(os.path.exists, guard.temporary):
            with contextlib.suppress(OSError):
                shutil.rmtree(path) if os.path.isdir(path) else os.remove(path)
    if guard.refusal:
        raise CannotCheck(guard.refusal)


def refuse_if_caused_by_guard(error: Exception) -> None:
    """A solver may fail only because a file that it has just written is not really there."""
    if isinstance(error, OSError) and _guard and _guard.redirected:
        refuse(f"it needs a file that it writes ({error})")
    if isinstance(error, FileExistsError):
        refuse(f"it makes a file or folder that already exists ({error})")


def global_random_state() -> Any:
    """The state of the generators behind `np.random` and `random`.

    Dask runs solvers outside the main thread, and draws from `random` itself in the meantime.
    """
    is_main = threading.current_thread() is threading.main_thread()
    return pickle.dumps(np.random.get_state(legacy=False)), is_main and random.getstate()


@contextlib.contextmanager
def global_random_state_kept() -> Iterator[None]:
    python_state = random.getstate()
    numpy_state = np.random.get_state(legacy=False)
    try:
        yield
    finally:
        random.setstate(python_state)
        np.random.set_state(numpy_state)


@contextlib.contextmanager
def _logging_disabled() -> Iterator[None]:
    """A log file is already open, so the audit hook would not see the writes to it."""
    level = logging.root.manager.disable
    logging.disable()
    try:
        yield
    finally:
        logging.disable(level)


@contextlib.contextmanager
def _separate_figures() -> Iterator[None]:
    """Hide the user's pyplot figures, and close those that the block makes."""
    pyplot = sys.modules.get("matplotlib.pyplot")
    figures = pyplot._pylab_helpers.Gcf.figs if pyplot else {}
    own = dict(figures)
    figures.clear()
    try:
        yield
    finally:
        if pyplot and figures:
            pyplot.close("all")
        figures.update(own)


def _active_guard() -> _Guard | None:
    return _guard if _guard and threading.current_thread() in _guard.threads else None


def _start_guarded(thread: threading.Thread) -> None:
    if guard := _active_guard():
        guard.threads.add(thread)
    _start_thread(thread)


def _redirecting_open(file: Any, mode: str = "r", *args: Any, **kwargs: Any) -> Any:
    guard = _active_guard()
    if guard and isinstance(file, str | bytes | os.PathLike) and not kwargs.get("opener"):
        path = os.path.realpath(os.fsdecode(file))
        if sys._getframe(1).f_globals.get("__name__") == "logging":  # a handler outlives us
            refuse(f"it sets up the log file {os.path.basename(path)}")
        if not guard.is_harmless(path):
            file = guard.redirect(path, mode)
    return _open(file, mode, *args, **kwargs)


@functools.cache  # a hook cannot be removed, so there is only ever one
def _install_audit_hook() -> None:
    sys.addaudithook(_audit)


def _audit(event: str, args: tuple[Any, ...]) -> None:
    if event not in _EVENTS or not (guard := _active_guard()):
        return
    if event in _NEW_TEMPORARY:
        if not os.path.lexists(args[0]):
            guard.temporary.append(os.path.realpath(os.fsdecode(args[0])))
    else:
        for changed in _changed_paths(event, args):
            if not guard.is_harmless(os.path.realpath(changed)):
                refuse(f"it changes {os.path.basename(changed)} by a call of {event}")


def _changed_paths(event: str, args: tuple[Any, ...]) -> list[str]:
    if event == "open":
        paths = [args[0]] if args[2] & _WRITE_FLAGS else []
    elif event in ("os.remove", "os.rmdir") and args[1] != -1:
        paths = []  # a step of `shutil.rmtree`, which has been checked as a whole
    else:
        paths = [args[i] for i in _CHANGED_PATHS[event]]
    names = [os.fsdecode(path) for path in paths if not isinstance(path, int)]
    if event in ("open", "os.mkdir"):  # these fail on an existing folder, or make no entry
        return [name for name in names if not os.path.isdir(name)]
    return [name for name in names if name not in ("", ":memory:")]


def _is_writing_a_cache() -> bool:
    """Whether the caller is Python saving bytecode or numba saving machine code."""
    for frame, _ in traceback.walk_stack(inspect.currentframe()):
        if str(frame.f_globals.get("__name__")).startswith(_CACHE_WRITERS):
            return True
        if not frame.f_code.co_filename.startswith((*LIBRARIES, "<frozen")):
            return False
    return False
