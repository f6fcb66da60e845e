"""Who runs the trials: this process, or workers that hold the very same solver."""

import contextlib
import functools
import warnings
from collections.abc import Generator

from .._base.progress import say_soon
from .._user_code.fingerprint import fingerprint
from .._user_code.leaks import Loop
from .._user_code.settings import is_packaged
from .reuse import note_logs, own_settings
from .table import Table, key
from .trial import ONE_AT_A_TIME, Finished, OtherSolver, Solver, Trial, run_in_worker, scored

Progress = Generator[Finished, None, None]


def run_all(trials: list[Trial], table: Table, history: bool, jobs: int, bar: bool) -> None:
    """Add each trial to the table the moment it ends."""
    from joblib.externals.loky import get_reusable_executor
    from tqdm import tqdm

    waiting = {key(trial.row): trial for trial in trials}

    def save(progress: Progress) -> None:
        options = {"unit": "trial", "delay": 2, "smoothing": 0, "leave": False}
        with contextlib.closing(progress):
            for done in tqdm(progress, total=len(waiting), disable=not bar, **options):
                table.add(done.row)
                del waiting[key(done.row)]

    if _has_workers(trials, jobs):
        try:
            return save(_announced(_in_workers(trials, history, jobs), bar))
        except OtherSolver:  # joblib keeps its workers, and they keep the modules they loaded
            get_reusable_executor().shutdown(kill_workers=True)
        try:
            return save(_in_workers(list(waiting.values()), history, jobs))
        except OtherSolver as other:
            warnings.warn(
                f"the workers do not hold the same solver as you for {other}, so the trials "
                "run in this process. Did you edit a module without reloading it, or change "
                "one of its variables since? On a cluster, restart the workers.",
                stacklevel=3,
            )
    save(_in_this_process(list(waiting.values()), history))


def _announced(progress: Progress, is_watched: bool) -> Progress:
    """The bar shows only once a trial has ended, and a worker does not say that it compiles."""
    if is_watched:
        notice = say_soon("pswarm: the workers are starting, and may have to compile", 2)
        try:
            first = next(progress)
        finally:
            notice.cancel()
        with contextlib.closing(progress):
            yield first
            yield from progress
    else:
        yield from progress


def _own_solvers(trials: list[Trial]) -> dict[str, Solver]:
    return {t.row["solver"]: t.solver for t in trials if not is_packaged(t.row["settings"])}


def _has_workers(trials: list[Trial], jobs: int) -> bool:
    """Threads do not count for a reader's solver, since they would only take turns."""
    from joblib.parallel import effective_n_jobs, get_active_backend

    are_threads = getattr(get_active_backend()[0], "supports_sharedmem", False)
    return effective_n_jobs(jobs) > 1 and not (are_threads and _own_solvers(trials))


def _in_workers(trials: list[Trial], history: bool, jobs: int) -> Progress:
    from joblib import Parallel, delayed

    expected = {label: fingerprint(solver) for label, solver in _own_solvers(trials).items()}
    calls = (delayed(run_in_worker)(t, history, expected.get(t.row["solver"])) for t in trials)
    parallel = Parallel(
        jobs, batch_size=1, pre_dispatch="4*n_jobs", return_as="generator_unordered"
    )
    progress = parallel(calls)
    try:
        for done in progress:  # noqa: UP028, as `yield from` would close it, with a warning
            yield done
    finally:
        with warnings.catch_warnings(action="ignore"):  # joblib remarks on the work it drops
            progress.close()


def _in_this_process(trials: list[Trial], history: bool) -> Progress:
    own = _own_solvers(trials)
    settings = {label: own_settings(solver) for label, solver in own.items()}
    loops = {label: Loop(solver) for label, solver in own.items()}
    last = {}
    try:
        for trial in trials:
            label = trial.row["solver"]
            run = functools.partial(scored, trial, history)
            if label in own:
                with ONE_AT_A_TIME:
                    done = loops[label].run(run)
                last[label] = run, done
            else:
                done = run(trial.solver)
            yield done
        for label, loop in loops.items():
            loop.find_leaks(*last[label])  # or they would reach the next call
            _warn(label, loop)
    finally:
        for label in last:
            note_logs(own[label], settings[label])


def _warn(label: str, loop: Loop) -> None:
    changed = set(loop.start.changed())
    if loop.is_in_doubt:
        problem = (
            f"{', '.join(sorted(changed))}, and we cannot tell whether its answers depend on "
            "that: it ignores its seed, or uses an object that cannot be copied. So its trials "
            "ran as in a plain loop, each from where the last left off. Try check_solver"
        )
    elif lasting := changed & loop.leaks - loop.start.snapshot.changed():
        problem = (
            f"{', '.join(sorted(lasting))}, which cannot be put back, and its answers depend "
            "on that. These trials all had the same start, but the next call will have "
            "another: make the object inside the solver"
        )
    else:
        return
    warnings.warn(f"{label!r} changes {problem}.", stacklevel=7)
