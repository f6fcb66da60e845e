"""Run a submission in a process that can be killed, so that a fault costs only its own marks.

`nbgrader autograde` gives up on a whole notebook when its kernel dies or ignores an interrupt.
Here the process is replaced, and the notebook resumes without the statement at fault. This
guards against accidents. It is no defense against a student who sets out to do harm.
"""

import ast
import builtins
import contextlib
import importlib
import json
import multiprocessing
import os
import resource
import signal
import sys
import tempfile
import time
import traceback
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

import psutil

from .notebooks import Cell, functions_in

MEMORY = 2 * 2**30  # bytes, the most that Binder gives
MAX_STOPS = 10  # processes to kill before giving up on a notebook
PATIENCE = 5  # a cell that only waits is stopped after this many times its CPU allowance
UNANSWERED = "Not answered: the code still raises NotImplementedError."

_PROCESSES = multiprocessing.get_context("forkserver")  # so that the imports are paid for once
_PROCESSES.set_forkserver_preload(
    [__name__, "pswarm.plots", "pandas", "scipy.stats", "IPython.core.interactiveshell"]
)


class Outcome(NamedTuple):
    faults: dict[str, str]  # for each cell, what went wrong, or "" if nothing did
    memory: int  # the most bytes seen in use


def run_test(test: Cell, cells: list[Cell], namespace: dict[str, Any], seed: int) -> str:
    """What `test` finds wrong with its own part of `namespace`, or "" if it passes.

    Our answers stand in for the parts before it, so that one slip is charged once. If it fails
    so, the student's own are tried too, since theirs may fit together in a way of their own.
    """
    try:
        with patch.dict(namespace, _stand_ins(test, cells)):
            fault = _try_test(test, cells, namespace, seed)
    except Exception as error:  # even our cells can fail, if a student's has broken a library
        fault = _in_words(error)
    if fault and test.other_parts and not _try_test(test, cells, namespace, seed):
        return ""
    return fault


def _stand_ins(test: Cell, cells: list[Cell]) -> dict[str, Any]:
    """Only functions. A student's choice of extension, say, stays theirs."""
    ours: dict[str, Any] = {"__name__": "__main__"}
    given = [cell.source for cell in cells[: cells.index(test)] if cell.role == "given"]
    exec(compile("\n".join([*given, test.other_parts]), "<ours>", "exec"), ours)
    return {name: ours[name] for name in functions_in(test.other_parts)}


def _try_test(test: Cell, cells: list[Cell], namespace: dict[str, Any], seed: int) -> str:
    """It runs in a copy, with the given cells run afresh, so a reused name cannot upset it."""
    names = {name: value for name, value in namespace.items() if not hasattr(builtins, name)}
    names.update(__name__="__main__", COURSE_SEED=seed)
    try:
        for cell in cells[: cells.index(test) + 1]:
            if cell.role == "given" or cell is test:
                exec(compile(cell.source, f"<{cell.name}>", "exec"), names)
    except BaseException as error:
        return _in_words(error)
    return ""


def run(
    cells: list[Cell], seed: int, seconds: float, helpers: Mapping[str, bytes] | None = None
) -> Outcome:
    """Run every cell beside the files `helpers`, allowing each cell `seconds` of CPU time."""
    faults: dict[str, str] = {}
    skipped: set[tuple[str, int]] = set()  # cells and statements
    memory = 0
    for _ in range(MAX_STOPS):
        todo = [cell for cell in cells if cell.role != "test" or cell.name not in faults]
        with _worker(helpers or {}, todo, skipped, seed, seconds) as (process, pipe):
            for cell in todo:
                fault, stopped_at, used = _watch(process, pipe, seconds)
                faults[cell.name], memory = faults.get(cell.name) or fault, max(memory, used)
                if stopped_at is not None:
                    skipped.add((cell.name, stopped_at))
                    break
            else:
                break
    unrun = f"Not run: the notebook had already been stopped {MAX_STOPS} times."
    return Outcome({cell.name: faults.get(cell.name, unrun) for cell in cells}, memory)


@contextlib.contextmanager
def _worker(helpers: Mapping[str, bytes], *arguments: Any) -> Iterator[tuple[Any, Any]]:
    ours, theirs = _PROCESSES.Pipe()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, ours:
        _put(helpers, Path(folder).resolve())
        process = _PROCESSES.Process(target=_work, args=(theirs, folder, *arguments))
        process.start()
        theirs.close()
        try:
            ours.recv_bytes()  # it is ready, so starting up counts against no cell
            yield process, ours
        finally:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)  # with whatever it started
            process.kill()
            process.join()


def _put(helpers: Mapping[str, bytes], folder: Path) -> None:
    for name, data in helpers.items():
        path = (folder / name).resolve()
        if path.is_relative_to(folder):
            with contextlib.suppress(OSError):  # a name that this system does not allow
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(data)


def _watch(process: Any, pipe: Any, seconds: float) -> tuple[str, int | None, int]:
    """Run one cell. Returns its fault, the statement that was stopped if any, and bytes."""
    statement = memory = 0
    try:
        start, (before, _) = time.monotonic(), _usage(process.pid)
        pipe.send_bytes(b"go")
        while True:
            if pipe.poll(0.1):
                message = json.loads(pipe.recv_bytes())
                if isinstance(message, str):
                    return message, None, max(memory, _usage(process.pid)[1])
                statement = message
                continue
            cpu, used = _usage(process.pid)
            memory = max(memory, used)
            if used > MEMORY:
                return f"Stopped: it used over {MEMORY >> 30} GB of memory.", statement, memory
            if cpu - before > seconds or time.monotonic() - start > PATIENCE * seconds:
                return f"Stopped: it ran for more than {seconds:g} seconds.", statement, memory
    except (EOFError, OSError, ValueError, psutil.Error):
        return "Stopped: Python exited or crashed.", statement, memory


def _usage(pid: int) -> tuple[float, int]:
    """The CPU seconds and the bytes that a process is using."""
    process = psutil.Process(pid)
    return sum(process.cpu_times()[:4]), process.memory_info().rss


def _work(
    pipe: Any,
    folder: str,
    cells: list[Cell],
    skipped: set[tuple[str, int]],
    seed: int,
    seconds: float,
) -> None:
    shell = _settle(folder, seconds * (len(cells) + 1))
    pipe.send_bytes(b"ready")
    for cell in cells:
        pipe.recv_bytes()
        if cell.role == "test":
            fault = run_test(cell, cells, shell.user_ns, seed)
        else:
            skips = {statement for name, statement in skipped if name == cell.name}
            fault = _run_cell(shell, cell.source, Path.cwd() / f"{cell.name}.py", skips, pipe)
        pipe.send_bytes(json.dumps(fault).encode())
    pipe.recv_bytes()  # wait to be killed


def _settle(folder: str, lifetime: float) -> Any:
    """Move into `folder` and discard all output. Returns an IPython shell, for the magics."""
    import matplotlib
    from IPython.core.interactiveshell import InteractiveShell
    from traitlets.config import Config

    os.setsid()
    os.chdir(folder)
    sys.path.insert(0, os.getcwd())  # as in a notebook
    sys.dont_write_bytecode = True
    for stream in range(3):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    for limit, most in (
        (resource.RLIMIT_FSIZE, 100 * 2**20),
        (resource.RLIMIT_CORE, 0),
        (resource.RLIMIT_CPU, int(lifetime) + 60),  # in case the grader itself is killed
    ):
        with contextlib.suppress(ValueError):  # the limit is already lower
            resource.setrlimit(limit, (most, most))
    os.environ.pop("COURSE_SEED", None)
    os.environ["NBGRADER_EXECUTION"] = "autograde"  # as nbgrader does: a set-up cell then rests
    os.environ.update(LOKY_MAX_CPU_COUNT="1", PIP_NO_INDEX="1", IPYTHONDIR=folder)
    matplotlib.use("agg")
    sys.argv = [""]
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    shell.enable_matplotlib = lambda gui=None: (None, "agg")  # type: ignore[method-assign]
    return shell


def _run_cell(shell: Any, source: str, path: Path, skips: set[int], pipe: Any) -> str:
    """Run each statement, whatever became of those before it. Returns the first error."""
    try:
        code = shell.transform_cell(source)
        path.write_text(code, encoding="utf-8")  # where numba and `inspect` can find it
        statements = ast.parse(code, path).body
    except Exception as error:
        return _in_words(error)
    fault = ""
    for number, statement in enumerate(statements):
        if number not in skips:
            pipe.send_bytes(json.dumps(number).encode())
            importlib.invalidate_caches()  # the last statement may have written a module
            try:
                exec(compile(ast.Module([statement], []), path, "exec"), shell.user_ns)
            except BaseException as error:
                fault = fault or _in_words(error)
    return fault


def _in_words(error: BaseException) -> str:
    """The error, and the last line of the student's own that it passed through."""
    if isinstance(error, NotImplementedError):
        return UNANSWERED
    frames = traceback.extract_tb(error.__traceback__)
    folder = sys.path[0] + os.sep
    own = [frame for frame in frames if frame.filename.startswith(folder) and frame.line]
    text = "".join(traceback.format_exception_only(error)).strip().replace(folder, "")[:1000]
    if isinstance(error, AssertionError) and frames[-1].filename.startswith("<"):
        return f"Your answer did not pass this check: {text.removeprefix('AssertionError: ')}"
    if not own:
        return text
    where = own[-1].filename.removeprefix(folder)
    where = where.removesuffix(".py") if where.startswith("cell ") else where
    return f"{text}\nIt was raised in {where}, by your line: {own[-1].line:.200}"
