"""Runs the trials of a user's solver so that no trial depends on another.

A worker calls a fresh copy of the solver. This process calls the solver itself, so that the
user keeps their logs, and resets the variables that leak between trials.
"""

import contextlib
import functools
import threading
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import networkx as nx

from ..table import Row
from ..trial import Solver, Trial, TrialOutcome, run_trial
from .copies import Frozen
from .dry_runs import Failure, FrozenSolver, Run, call, dry_run
from .leaks import Call, LeakFinder
from .side_effects import CannotCheck, global_random_state

# Threads would share a solver's variables, and the generators behind `random` and `np.random`.
ONE_AT_A_TIME = threading.RLock()

_IGNORES_SEED = (
    "ignores its seed, so its trials cannot be repeated. Draw every random number from "
    "np.random.default_rng(seed)"
)


def run_in_worker(
    row: Row, history: bool, frozen: Frozen, graph: nx.Graph | None, check_seed: bool
) -> TrialOutcome:
    run = functools.partial(run_trial, row, history)
    with ONE_AT_A_TIME:
        copy = frozen.thaw(with_handles=True)
        own_graph = graph if copy.extra is None else copy.extra
        with copy.imported():
            done = call(run, copy.thing, own_graph, frozen.has_compiled)
        try:
            if check_seed and not _repeats(
                done, functools.partial(dry_run, frozen, graph), run
            ):
                done.problems.append(_IGNORES_SEED)
        except CannotCheck as reason:
            done.problems.append(_not_checked(reason))
    return done


def _repeats(done: TrialOutcome, dry_run: Callable[[Run], Any], run: Run) -> bool:
    """Whether the trial that has just ended comes out the same a second time.

    A solver that draws from a global generator without seeding it may give the same answer by
    luck, but it does not leave that generator in the same state.
    """
    first = done, global_random_state()
    second = dry_run(lambda *args: (run(*args), global_random_state()))
    if isinstance(second, Failure):
        raise CannotCheck(f"a copy of it raised {second.error!r}")
    return first == second


def _not_checked(reason: CannotCheck) -> str:
    return f"was not checked for repeatability, because {reason}"


class LocalRunner:
    """Runs trials in this process, on the user's own solvers."""

    def __init__(
        self, solvers: dict[str, Solver], originals: Mapping[str, FrozenSolver]
    ) -> None:
        self._originals = originals
        self._finder = LeakFinder(solvers)
        self._last: dict[str, tuple[Call, TrialOutcome]] = {}
        self._unchecked: set[str] = set()  # the solvers that now run as in a plain loop

    def run(self, trial: Trial, history: bool) -> TrialOutcome:
        label = trial.row["solver"]
        step = Call(label, trial.graph, functools.partial(run_trial, trial.row, history))
        problems = []
        with ONE_AT_A_TIME:
            expected = None
            try:
                if self._needs_checking(label):
                    expected = self._look_ahead(step)
            except CannotCheck as reason:
                problems.append(self._give_up(label, reason))
            random_state = global_random_state() if label not in self._last else None
            done = self._finder.call(step)
            if expected is not None and expected != done:
                problems.append(self._give_up(label, "a copy of it gave another answer"))
            elif random_state and label not in self._unchecked:
                problems += self._check_seed(step, done, random_state)
        self._last[label] = step, done
        done.problems += problems
        return done

    def finish(self) -> Iterator[tuple[str, str]]:
        """Reset the leaks that would reach the next call, and yield (label, problem) pairs."""
        for label, (step, done) in self._last.items():
            if self._needs_checking(label):
                with ONE_AT_A_TIME, contextlib.suppress(CannotCheck):
                    self._finder.look_ahead(step, done)
        for label in self._last:
            if names := ", ".join(self._finder.leaks_left_changed(label)):
                yield (
                    label,
                    f"changes {names}, which cannot be put back, and its answers depend on "
                    "that. The next call will start from the changed object, so create it "
                    "inside the solver",
                )

    def _needs_checking(self, label: str) -> bool:
        return label not in self._unchecked and self._finder.has_changed(label)

    def _look_ahead(self, step: Call) -> Any:
        """The answer of a fresh copy, which the user's solver is then made ready to give."""
        expected = self._originals[step.label].dry_run(step.graph, step.run)
        self._finder.look_ahead(step, expected)
        return expected

    def _check_seed(self, step: Call, done: TrialOutcome, random_state: Any) -> list[str]:
        label = step.label
        repeat = functools.partial(self._originals[label].dry_run, step.graph)
        try:
            if _repeats(done, repeat, step.run):
                return []
        except CannotCheck as reason:
            if self._finder.has_changed(label):
                return [self._give_up(label, reason)]
            return [_not_checked(reason)]
        # Copies share the global generators, so a solver that uses those can still be checked.
        if global_random_state() == random_state and self._finder.has_changed(label):
            return [_IGNORES_SEED, self._give_up(label, "its runs differ anyway")]
        return [_IGNORES_SEED]

    def _give_up(self, label: str, reason: object) -> str:
        self._unchecked.add(label)
        names = ", ".join(self._finder.changed_names()[:5])
        return (
            f"changes {names}, and we cannot tell whether its answers depend on that, because "
            f"{reason}. Its trials run as in a plain loop, so one may affect the next"
        )
