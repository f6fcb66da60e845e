"""Going back to how a solver's variables stood before its first trial."""

import contextlib
import io
import pickle
import random
from collections.abc import Container, Iterator
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from .fingerprint import state_of
from .reach import is_opaque, reached
from .snapshot import Snapshot, holders_in, is_container, swapped

# The generators behind `random` and `np.random`, which are nobody's variables.
GLOBAL_RANDOM = [random.random, np.random.random]


class Start:
    """Lists, dicts, arrays and attributes go back in place. A library's object may not be able
    to, so a copy stands in for it. What cannot be copied, such as an open file, is a handle.
    """

    def __init__(self, root: list[Any]) -> None:
        self.root = root
        shared = holders_in(GLOBAL_RANDOM)
        self.snapshot = Snapshot({k: v for k, v in holders_in(root).items() if k not in shared})
        self._objects = []
        self._kept = {}
        for at, one in {id(one.value): one for one in reversed(reached(root))}.items():
            if is_opaque(one.value) and not is_container(one.value):
                self._objects.append(one)
            else:
                self._kept[at] = one.value
        self._states = [state_of(one.value) for one in self._objects]
        self._copyable = [one for one in self._objects if self._dumps(one.value)]
        self._pickled = self._dumps([one.value for one in self._copyable])
        copyable = {id(one.value) for one in self._copyable}
        self.handles = [one.value for one in self._objects if id(one.value) not in copyable]

    def changed(self) -> Iterator[str]:
        """The names of variables, those that are quick to find first."""
        yield from self.snapshot.changed()
        for one, state in zip(self._objects, self._states):
            if state_of(one.value) != state:
                yield one.variable

    @contextlib.contextmanager
    def revisited(self, names: Container[str] | None = None) -> Iterator[None]:
        """Inside the block those variables, or all, are as they were. It leaves no trace."""
        now = Snapshot(self.snapshot.holders)
        try:
            self.snapshot.restore(names)
            with swapped(self.root, self._copies(names)):
                yield
        finally:
            now.restore(names)

    def _copies(self, names: Container[str] | None) -> dict[int, Any]:
        wanted = [names is None or one.variable in names for one in self._copyable]
        if not any(wanted):
            return {}
        unpickler = _Unpickler(io.BytesIO(self._pickled))
        unpickler.kept = self._kept
        pairs = zip(self._copyable, unpickler.load(), wanted)
        return {id(one.value): copy for one, copy, is_wanted in pairs if is_wanted}

    def _dumps(self, value: Any) -> bytes:
        """Empty if it cannot be copied."""
        file = io.BytesIO()
        pickler = _Pickler(file)
        pickler.kept = self._kept
        try:
            pickler.dump(value)
        except Exception:
            return b""
        return file.getvalue()


class _Pickler(pickle.Pickler):
    """Code, and what is put back in place, are not copied but referred to."""

    kept: dict[int, Any]

    def persistent_id(self, thing: Any) -> int | None:
        if isinstance(thing, type | FunctionType | ModuleType):
            self.kept[id(thing)] = thing
        return id(thing) if id(thing) in self.kept else None


class _Unpickler(pickle.Unpickler):
    kept: dict[int, Any]

    def persistent_load(self, at: int) -> Any:
        return self.kept[at]
