"""Progress messages. They appear only in interactive use, never in a log or a saved output."""

import multiprocessing
import sys
import threading
import time
from typing import Any

from numba.core import event

_PATIENCE = 1.5  # seconds that a person waits before being told why
_QUIET_PERIOD = 3.0  # seconds with nothing to compile, after which a new burst begins
_COMPILING = "pswarm: compiling, which takes some seconds the first time"


def is_interactive() -> bool:
    """Whether standard error is a terminal, or the output of a notebook that a person runs."""
    if type(sys.stderr).__module__.startswith("ipykernel"):
        return not is_batch_notebook()
    return sys.stderr is not None and sys.stderr.isatty()


def is_batch_notebook() -> bool:
    """Whether this is a notebook's cell, with nobody there to answer `input()`."""
    ipython = sys.modules.get("IPython")
    request = getattr(ipython and ipython.get_ipython(), "parent_header", {})
    return not request.get("content", {}).get("allow_stdin", True)


def print_after_delay(words: str, seconds: float = _PATIENCE) -> threading.Timer:
    """Print `words` after a wait, unless the timer that this returns is cancelled."""
    timer = threading.Timer(seconds, print, [words], {"file": sys.stderr, "flush": True})
    timer.daemon = True
    timer.start()
    return timer


class _CompilingNotice(event.Listener):
    """Prints one notice for each burst of compilation, which may cover many short functions."""

    def __init__(self) -> None:
        self.depth = 0  # compiling a function compiles those that it calls
        self.started = self.ended = -_QUIET_PERIOD
        self.spent = 0.0  # seconds, in this burst
        self.timer: threading.Timer | None = None

    def on_start(self, compile_event: Any) -> None:
        self.depth += 1
        if self.depth > 1:
            return
        self.started = time.monotonic()
        if self.started - self.ended > _QUIET_PERIOD:
            self.spent = 0.0
        module = str(compile_event.data["dispatcher"].py_func.__module__)
        is_ours = module.partition(".")[0] in ("pswarm", "__main__")
        is_worker = multiprocessing.current_process().name != "MainProcess"
        if is_ours and not is_worker and self.spent < _PATIENCE and is_interactive():
            self.timer = print_after_delay(_COMPILING, _PATIENCE - self.spent)

    def on_end(self, compile_event: Any) -> None:
        self.depth = max(self.depth - 1, 0)
        if self.depth > 0:
            return
        self.ended = time.monotonic()
        self.spent += self.ended - self.started
        if self.timer:
            self.timer.cancel()


def announce_compiling() -> None:
    event.register("numba:compile", _CompilingNotice())
