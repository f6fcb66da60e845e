"""Runs trials on a user's own variables, while keeping one trial from affecting the next.

A *leak* is a variable that one trial changes and that changes the answer of a later one. Once
a solver has changed a variable that it also reads, each trial is first run on two copies: a
fresh one, and a follower that has been through the earlier trials. If their answers differ, we
find the leaks and reset them. Only then is the user's solver called, exactly once.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from ..._utils.user_code import compiled
from ..._utils.user_code.patching import swapped
from ..._utils.user_code.references import names_in, reached
from .copies import Copy, Frozen
from .dry_runs import Run, attempt, call, without_side_effects
from .side_effects import CannotCheck
from .snapshot import Snapshot, Variable


class Call(NamedTuple):
    """One trial of one solver."""

    label: str
    graph: Any
    run: Run


class LeakFinder:
    """Knows which variables of some solvers are leaks, and resets them around each call."""

    def __init__(self, solvers: dict[str, Any]) -> None:
        self.leaks: list[Variable] = []
        self._solvers = solvers
        self._start = Snapshot(solvers)
        self._has_compiled = bool(compiled.functions_in(solvers))
        logs = _write_only_variables(solvers)
        self._watched = {label: Snapshot(s, skipped=logs) for label, s in solvers.items()}
        self._has_changed: set[str] = set()  # the labels of solvers whose variables have
        self._follower: Copy | None = None  # a copy that is kept in step with the solvers

    def changed_names(self) -> list[str]:
        return sorted({variable.name for variable in self._start.changed()})

    def has_changed(self, label: str) -> bool:
        """Whether its answers might no longer be those of a fresh copy."""
        if label not in self._has_changed and self._watched[label].changed():
            self._has_changed.add(label)
            self._follower = None  # it has missed the trial that made this change
        return label in self._has_changed

    def look_ahead(self, trial: Call, expected: Any) -> None:
        """Find and reset any leak that would keep the next call from answering `expected`."""
        self._follower = self._follower or self._freeze(None).thaw()
        if self._answer_of(self._follower, trial, self.leaks) == expected:
            return
        self._follower = None
        now = self._freeze(trial.graph)
        changed = [v for v in self._start.changed() if v not in self.leaks]

        def is_cured_by_resetting(variables: list[Variable]) -> bool:
            return self._answer_of(now.thaw(), trial, [*self.leaks, *variables]) == expected

        if not is_cured_by_resetting(changed):
            raise CannotCheck("it ignores its seed, or uses an object that cannot be reset")
        self.leaks += _minimal_subset(changed, is_cured_by_resetting)
        self._start.reset(self.leaks)
        self._has_changed.clear()

    def call(self, trial: Call) -> Any:
        """Call the user's own solver."""
        try:
            with swapped(self._solvers, self._start.reset(self.leaks)):
                solver = self._solvers[trial.label]
                return call(trial.run, solver, trial.graph, self._has_compiled)
        finally:
            self._start.reset(self.leaks)
            if self._follower:
                self.has_changed(trial.label)

    def leaks_left_changed(self, label: str) -> list[str]:
        """The names of a solver's leaks that could not be reset in place."""
        if not self.leaks:
            return []
        left = {variable.name for variable in self._start.changed() if variable in self.leaks}
        return sorted(left & {variable.name for variable in self._watched[label].changed()})

    def _freeze(self, graph: Any) -> Frozen:
        return Frozen(self._solvers, (self._start, graph))

    def _answer_of(self, copy: Copy, trial: Call, to_reset: list[Variable]) -> Any:
        start, graph = copy.extra
        graph = trial.graph if graph is None else graph
        with without_side_effects(copy), swapped(copy.thing, start.reset(to_reset)):
            solver = copy.thing[trial.label]
            return attempt(trial.run, solver, graph, self._has_compiled)


def _minimal_subset(
    variables: list[Variable], is_enough: Callable[[list[Variable]], bool]
) -> list[Variable]:
    """A subset of `variables` that is enough, and from which none can be left out."""
    needed = list(variables)
    groups = [variables]
    while groups:  # bisection, since a log may hold thousands of variables
        group = groups.pop()
        left_out = set(group)
        rest = [variable for variable in needed if variable not in left_out]
        if is_enough(rest):
            needed = rest
        elif len(group) > 1:
            groups += [group[: len(group) // 2], group[len(group) // 2 :]]
    return needed


def _write_only_variables(thing: Any) -> set[str]:
    """The lists that the code only appends to, and the counters that it only adds 1 to."""
    found = reached(thing)
    read, appended = names_in(found)
    if read & {"globals", "eval"}:
        return set()
    other_types = {one.label for one in found if type(one.value) not in (list, int)}
    return set(appended - read - other_types)
