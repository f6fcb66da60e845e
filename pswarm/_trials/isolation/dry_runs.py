"""Dry runs: calls of a solver for our own checks. They run on a copy, without side effects."""

import contextlib
import io
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ..._utils.user_code import compiled
from . import side_effects
from .copies import Copy, Frozen
from .side_effects import CannotCheck

# `run(solver, graph)` calls the solver. What it returns is compared with `==`.
Run = Callable[[Any, Any], Any]


class Failure:
    """The answer of a call that raised an exception."""

    def __init__(self, error: Exception) -> None:
        self.error = error

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Failure)
            and type(self.error).__name__ == type(other.error).__name__
        )


class FrozenSolver:
    """A solver as it is before its trials, from which copies are made.

    `graphs` are those that hold the user's own objects. Each is frozen with the solver,
    so that its objects belong to the copies of their classes.
    """

    def __init__(self, solver: Any, graphs: Iterable[Any] = ()) -> None:
        self._failure = None
        try:
            self._frozen = Frozen(solver)
            self._frozen.thaw()
            self._with_graph = {id(graph): Frozen(solver, graph) for graph in graphs}
        except CannotCheck as failure:
            self._failure = str(failure)

    def obstacle_to_workers(self) -> str | None:
        if self._failure or not self._frozen.local_variables:
            return self._failure
        names = ", ".join(self._frozen.local_variables[:5])
        return f"it uses {names}, which cannot be sent to another process"

    def frozen_with(self, graph: Any) -> tuple[Frozen, Any]:
        """The frozen solver, and the graph unless that is frozen with it."""
        if self._failure:
            raise CannotCheck(self._failure)
        if id(graph) in self._with_graph:
            return self._with_graph[id(graph)], None
        return self._frozen, graph

    def dry_run(self, graph: Any, run: Run) -> Any:
        return dry_run(*self.frozen_with(graph), run)


def dry_run(frozen: Frozen, graph: Any, run: Run) -> Any:
    """The answer of a fresh copy, or a `Failure`. Raises `CannotCheck`."""
    copy = frozen.thaw()
    with without_side_effects(copy):
        graph = graph if copy.extra is None else copy.extra
        return attempt(run, copy.thing, graph, frozen.has_compiled)


def call(run: Run, solver: Any, graph: Any, has_compiled: bool) -> Any:
    if not has_compiled:
        return run(solver, graph)
    with compiled.checked(solver) as (solver,):
        return run(solver, graph)


def attempt(run: Run, solver: Any, graph: Any, has_compiled: bool) -> Any:
    try:
        return call(run, solver, graph, has_compiled)
    except Exception as error:
        side_effects.refuse_if_caused_by_guard(error)
        return Failure(error)


@contextlib.contextmanager
def without_side_effects(copy: Copy) -> Iterator[None]:
    """Inside the block, a copy prints nothing and changes no file."""
    with (
        copy.imported(),
        side_effects.suppressed(),
        contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), "utf-8", "replace")),
        contextlib.redirect_stderr(io.TextIOWrapper(io.BytesIO(), "utf-8", "replace")),
        warnings.catch_warnings(action="ignore"),
    ):
        yield
