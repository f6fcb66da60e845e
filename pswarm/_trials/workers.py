"""Decides where each solver's trials run, in worker processes or in this one, and runs them."""

import contextlib
import warnings
from collections import defaultdict
from collections.abc import Generator, Iterable, Mapping
from typing import Any

from .._utils.progress import print_after_delay
from .._utils.user_code.references import reached
from .._utils.warn import warn
from .isolation.dry_runs import FrozenSolver
from .isolation.runner import LocalRunner, run_in_worker
from .table import Table
from .trial import Solver, Trial, TrialOutcome, run_trial

Progress = Generator[TrialOutcome, None, None]
Originals = Mapping[str, FrozenSolver]  # by label, for each solver that has code of the user's


class _Problems:
    """Warns of each problem once. Those of one solver that arise together share a warning."""

    def __init__(self) -> None:
        self._waiting: dict[str, list[str]] = defaultdict(list)
        self._seen: set[tuple[str, str]] = set()

    def add(self, label: str, problems: Iterable[str]) -> None:
        for problem in problems:
            if (label, problem) not in self._seen:
                self._seen.add((label, problem))
                self._waiting[label].append(problem)

    def report(self, label: str) -> None:
        if problems := self._waiting.pop(label, None):
            warn(f"{label!r} {'. It also '.join(problems)}.")


def run_all(
    trials: list[Trial], originals: Originals, table: Table, history: bool, jobs: int, bar: bool
) -> None:
    """Add each trial to the table the moment it ends."""
    from tqdm import tqdm

    problems = _Problems()
    labels = list(dict.fromkeys(trial.row["solver"] for trial in trials))
    remote = _labels_for_workers(labels, originals, jobs, problems)
    local_trials = [trial for trial in trials if trial.row["solver"] not in remote]
    remote_trials = [trial for trial in trials if trial.row["solver"] in remote]

    def finished() -> Progress:
        if remote_trials:
            yield from _with_startup_notice(
                _in_workers(remote_trials, originals, history, jobs), bar
            )
        yield from _in_this_process(local_trials, originals, history, problems)

    options = {"unit": "trial", "delay": 2, "smoothing": 0, "leave": False}
    with contextlib.closing(finished()) as progress:
        for done in tqdm(progress, total=len(trials), disable=not bar, **options):
            table.add(done.row)
            problems.add(done.row["solver"], done.problems)
            problems.report(done.row["solver"])
    for label in labels:
        problems.report(label)


def _labels_for_workers(
    labels: list[str], originals: Originals, jobs: int, problems: _Problems
) -> set[str]:
    from joblib.parallel import effective_n_jobs, get_active_backend

    are_threads = getattr(get_active_backend()[0], "supports_sharedmem", False)
    own = [label for label in labels if label in originals]
    if effective_n_jobs(jobs) == 1 or (are_threads and own):  # threads would only take turns
        return set()
    remote = set(labels)
    for label in own:
        if obstacle := originals[label].obstacle_to_workers():
            remote.remove(label)
            problem = f"runs in this process, one trial at a time, because {obstacle}"
            problems.add(label, [f"{problem} (pass n_jobs=1 to silence this warning)"])
    return remote


def _with_startup_notice(progress: Progress, is_interactive: bool) -> Progress:
    """The bar shows only once a trial has ended, and a worker does not say that it compiles."""
    if is_interactive:
        notice = print_after_delay(
            "pswarm: the workers are starting, and may have to compile", 2
        )
        try:
            first = next(progress)
        finally:
            notice.cancel()
        with contextlib.closing(progress):
            yield first
            yield from progress
    else:
        yield from progress


def _in_workers(
    trials: list[Trial], originals: Originals, history: bool, jobs: int
) -> Progress:
    from joblib import Parallel, delayed

    first = {trial.row["solver"]: trial for trial in reversed(trials)}

    def task(trial: Trial) -> Any:
        label = trial.row["solver"]
        if label not in originals:
            return delayed(run_trial)(trial.row, history, trial.solver, trial.graph)
        frozen, graph = originals[label].frozen_with(trial.graph)
        return delayed(run_in_worker)(trial.row, history, frozen, graph, trial is first[label])

    parallel = Parallel(
        jobs, batch_size=1, pre_dispatch="4*n_jobs", return_as="generator_unordered"
    )
    progress = parallel(map(task, trials))
    try:
        for done in progress:  # noqa: UP028, as `yield from` would close it, with a warning
            yield done
    except Exception as error:
        _restore_class(error, [trial.solver for trial in first.values()])
        raise
    finally:
        with warnings.catch_warnings(action="ignore"):  # joblib remarks on the work it drops
            progress.close()


def _restore_class(error: Exception, solvers: list[Solver]) -> None:
    """A worker raises a copy of a user's exception class, which `except` would not catch."""
    name = type(error).__module__, type(error).__name__
    for one in reached(solvers):
        if isinstance(one.value, type) and (one.value.__module__, one.value.__name__) == name:
            with contextlib.suppress(TypeError):  # it is built in, and so is no copy
                error.__class__ = one.value


def _in_this_process(
    trials: list[Trial], originals: Originals, history: bool, problems: _Problems
) -> Progress:
    own = {t.row["solver"]: t.solver for t in trials if t.row["solver"] in originals}
    runner = LocalRunner(own, originals)
    for trial in trials:
        if trial.row["solver"] in own:
            yield runner.run(trial, history)
        else:
            yield run_trial(trial.row, history, trial.solver, trial.graph)
    for label, problem in runner.finish():
        problems.add(label, [problem])
