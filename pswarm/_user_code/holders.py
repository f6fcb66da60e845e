"""The kinds of place in which a user's code keeps a value. Each remembers how it started.

`changed` yields the keys that differ from the start, with None for the contents as a whole.
"""

import contextlib
import copy
import pickle
import random
from collections import deque
from collections.abc import Callable, Iterator
from types import CellType, FunctionType
from typing import Any

import numpy as np

from .fingerprint import state_of
from .handles import is_handle

_GENERATORS = random.Random, np.random.RandomState, np.random.BitGenerator
_MISSING = ...


def is_container(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.dtype != object and not isinstance(value, np.memmap)
    kinds = list, deque, set, *_GENERATORS
    return isinstance(value, kinds) and not isinstance(value, random.SystemRandom)


class Entries:
    """A dict or a namespace. Each of `keys` is a variable, and all other keys make one more."""

    def __init__(self, owner: Any, find: Any, keys: frozenset[str], has_others: bool) -> None:
        self.owner = owner
        self.find = find  # gets the mapping from its owner, as a pickle would detach it
        self.keys = keys
        if isinstance(owner, type):  # a copy of a class has no slots
            self.keys = keys.difference(vars(owner).get("__slots__", ()))
        self.has_others = has_others
        self.start = {k: v for k, v in self._mapping().items() if has_others or k in self.keys}

    def _mapping(self) -> Any:
        return self.find(self.owner) if self.find else self.owner

    def _others(self, mapping: dict[Any, Any]) -> list[Any]:
        return [part for item in mapping.items() if item[0] not in self.keys for part in item]

    def changed(self) -> Iterator[str | None]:
        now = self._mapping()
        for key in sorted(self.keys & (now.keys() | self.start.keys())):
            if not _same([now.get(key, _MISSING)], [self.start.get(key, _MISSING)]):
                yield key
        if self.has_others and not _same(self._others(now), self._others(self.start)):
            yield None

    def reset(self, key: str | None) -> None:
        if key is not None:
            self._set(key, self.start.get(key, _MISSING))
        elif self.has_others:
            now = self._mapping()
            named = {k: v for k, v in now.items() if k in self.keys}
            now.clear()
            for k, value in (self.start | named).items():
                if k in named or k not in self.keys:
                    now[k] = value

    def replace(self, replacements: dict[int, Any]) -> None:
        for key, value in self.start.items():
            if id(value) in replacements:
                self._set(key, replacements[id(value)])

    def _set(self, key: Any, value: Any) -> None:
        mapping = self._mapping()
        is_class = isinstance(self.owner, type)
        if value is not _MISSING:
            setattr(self.owner, key, value) if is_class else mapping.__setitem__(key, value)
        elif key in mapping:
            delattr(self.owner, key) if is_class else mapping.__delitem__(key)


class Contents:
    """A list, set, array, random generator or closure cell, or a function's defaults."""

    def __init__(self, owner: Any, find: Callable[[Any], Any] | None = None) -> None:
        self.owner = owner
        self.find = find
        self.start = _read(self._holder())

    def _holder(self) -> Any:
        return self.find(self.owner) if self.find else self.owner

    def changed(self) -> Iterator[None]:
        if not _same(self.start, _read(self._holder())):
            yield None

    def reset(self, key: str | None) -> None:
        if key is None:
            _write(self._holder(), self.start)

    def replace(self, replacements: dict[int, Any]) -> None:
        if any(id(item) in replacements for item in self.start):
            _write(self._holder(), [replacements.get(id(item), item) for item in self.start])


class GlobalArray:
    """A global array. We hold no reference to it, or NumPy would refuse to resize it."""

    def __init__(self, function: FunctionType, name: str) -> None:
        self.function = function
        self.name = name
        self.address = id(function.__globals__[name])
        self.start = function.__globals__[name].copy()

    def _now(self) -> np.ndarray | None:
        value = self.function.__globals__.get(self.name)
        return value if type(value) is np.ndarray and value.dtype == self.start.dtype else None

    def changed(self) -> Iterator[None]:
        now = self._now()
        if now is None or now.shape != self.start.shape or _read(now) != _read(self.start):
            yield None

    def reset(self, key: None) -> None:
        if id(self._now()) == self.address:
            _write(self._now(), _read(self.start))
        else:
            self.function.__globals__[self.name] = self.start.copy()


class Opaque:
    """A library's object, which we can only compare with its start, or replace with a copy."""

    def __init__(self, value: Any) -> None:
        self.value = value
        self.state = state_of(value)
        self.original = None
        if self.state and not is_handle(value):
            with contextlib.suppress(Exception):
                self.original = copy.deepcopy(value)

    def changed(self) -> Iterator[None]:
        if state_of(self.value) != self.state:
            yield None

    def replacement(self, key: str | None) -> dict[int, Any]:
        if key is not None or self.original is None:
            return {}
        return {id(self.value): copy.deepcopy(self.original)}


def _same(old: list[Any], new: list[Any]) -> bool:
    if len(old) != len(new):
        return False
    return all(
        a is b or (_is_value(a) and type(a) is type(b) and a == b) for a, b in zip(old, new)
    )


def _is_value(item: Any) -> bool:
    return type(item) in (int, float, str, bytes)


def _read(holder: Any) -> list[Any]:
    if isinstance(holder, np.ndarray):
        return [holder.tobytes(), *holder.shape]
    if isinstance(holder, _GENERATORS):
        return [pickle.dumps(holder.__getstate__())]
    if isinstance(holder, FunctionType):
        return list(holder.__defaults__ or ())
    if isinstance(holder, CellType):
        return [] if holder == CellType() else [holder.cell_contents]
    return list(holder)


def _write(holder: Any, items: list[Any]) -> None:
    if isinstance(holder, np.ndarray):
        data, *shape = items
        if holder.shape != tuple(shape):
            holder.resize(shape, refcheck=False)
        if holder.flags.writeable:  # or else it is a view of one that is
            holder[...] = np.frombuffer(data, holder.dtype).reshape(shape)
    elif isinstance(holder, _GENERATORS):
        holder.__setstate__(pickle.loads(items[0]))  # type: ignore[union-attr]
    elif isinstance(holder, FunctionType):
        holder.__defaults__ = tuple(items)
    elif isinstance(holder, CellType):
        setattr(holder, "cell_contents", *items) if items else delattr(holder, "cell_contents")
    else:
        holder.clear()
        holder.update(items) if isinstance(holder, set) else holder.extend(items)
