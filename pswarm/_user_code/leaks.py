"""Trials in a row on a reader's own variables, none of which may learn from another.

Nothing is guessed from the solver's code. Once it has changed a variable, each trial is also
rehearsed from the start. A variable that makes the two answers differ is a leak.
"""

import contextlib
import io
import warnings
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from inspect import isgenerator
from typing import Any
from unittest.mock import MagicMock

from . import compiled
from .snapshot import Holders, Snapshot, holders_in, swapped
from .start import GLOBAL_RANDOM, Start

Run = Callable[[Any], Any]  # calls the solver that it is given, and returns its answer


@dataclass
class _Failure:
    kind: type
    error: Exception = field(compare=False)


class Loop:
    """Leaves the variables as a `for` loop would, but for the leaks, which are put back."""

    def __init__(self, solver: Any) -> None:
        self._root = [solver]  # in a list, so that the solver too can have a stand-in
        self.start = Start(self._root)
        self.leaks: set[str] = set()
        self.is_in_doubt = False  # whether two answers differed, with no variable to blame
        self._muted = self.start.handles
        self._has_compiled = bool(compiled.functions_in(solver))
        self._holders: Holders = {}
        self._checks = 0

    def run(self, run: Run) -> Any:
        """The answer that the solver gives from the start."""
        return _raised(self._checked(run) if self._has_news() else self._for_real(run))

    def alone(self, run: Run) -> Any:
        """The same, but no variable is changed."""
        with self.start.revisited():
            return _raised(self._attempt(run))

    def replay(self, run: Run, is_expected: Callable[[Any], bool]) -> Any:
        """The same, but nothing is printed, nor written to a handle if that can be helped."""
        answer = self._rehearse(run)
        if (isinstance(answer, _Failure) or not is_expected(answer)) and self._unmute():
            answer = self._rehearse(run)
        return _raised(answer)

    def find_leaks(self, run: Run, fresh: Any) -> bool:
        """Put back whatever would now keep `run` from its answer at the start, `fresh`."""
        changed = set(self.start.changed()) - self.leaks
        if not changed or self._rehearse(run, keep=changed) == fresh:
            return False
        if self._rehearse(run) != fresh:  # it ignores its seed
            return False
        harmless: set[str] = set()
        for name in sorted(changed):
            if self._rehearse(run, keep=harmless | {name}) == fresh:
                harmless.add(name)
        self.leaks |= changed - harmless
        self.start.snapshot.restore(self.leaks)
        return True

    def _has_news(self) -> bool:
        is_new = (name not in self.leaks for name in self.start.changed())
        return not self.is_in_doubt and any(is_new)

    def _checked(self, run: Run) -> Any:
        fresh = self._rehearse(run)
        self._checks += 1
        if self._checks.bit_count() == 1:  # ever more seldom, as a long log is slow to walk
            self._holders = holders_in([self._root, GLOBAL_RANDOM])
        before = Snapshot(self._holders)
        real = self._for_real(run)
        if real == fresh:
            return real
        after = Snapshot(before.holders)
        before.restore()
        if self._unmute():
            fresh = self._rehearse(run)
        if real != fresh and self.find_leaks(run, fresh):
            self._for_real(run)  # for the sake of the other variables
            return fresh
        after.restore()
        if real != fresh and self._blame_objects(run, fresh):
            return fresh
        self.is_in_doubt = real != fresh
        return real

    def _blame_objects(self, run: Run, fresh: Any) -> bool:
        """An object that cannot be put back has moved on, so its leak may not show twice."""
        objects = set(self.start.changed()) - self.start.snapshot.changed() - self.leaks
        if not objects or self._muted or self._rehearse(run) != fresh:
            return False
        self.leaks |= objects
        return True

    def _for_real(self, run: Run) -> Any:
        with self.start.revisited(self.leaks):
            return self._attempt(run)

    def _rehearse(self, run: Run, keep: Collection[str] = ()) -> Any:
        """From the start, but for the variables in `keep`. It leaves no trace."""
        with contextlib.ExitStack() as stack:
            stack.callback(Snapshot(holders_in(GLOBAL_RANDOM)).restore)
            names = set(self.start.changed()) - set(keep) if keep else None
            stack.enter_context(self.start.revisited(names))
            if keep:
                stack.enter_context(Start(self._root).revisited())
            stack.enter_context(swapped(self._root, {id(h): MagicMock() for h in self._muted}))
            stack.enter_context(contextlib.redirect_stdout(io.StringIO()))
            stack.enter_context(contextlib.redirect_stderr(io.StringIO()))
            stack.enter_context(warnings.catch_warnings(action="ignore"))
            return self._attempt(run)

    def _unmute(self) -> bool:
        """For a solver that reads from a handle. A generator stays mute: it would run out."""
        count = len(self._muted)
        self._muted = list(filter(isgenerator, self._muted))
        return len(self._muted) < count

    def _attempt(self, run: Run) -> Any:
        try:
            if not self._has_compiled:
                return run(self._root[0])
            with compiled.checked(self._root[0]) as (solver,):
                return run(solver)
        except Exception as error:
            return _Failure(type(error), error)


def _raised(answer: Any) -> Any:
    if isinstance(answer, _Failure):
        raise answer.error
    return answer
