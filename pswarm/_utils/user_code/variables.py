"""The kinds of place in which a user's code keeps a value. Each remembers how it started.

`changed` yields the keys that differ from the start, with None for the contents as a whole.
"""

import functools
import pickle
import random
from collections import deque
from collections.abc import Callable, Collection, Iterator
from operator import attrgetter
from types import CellType, FunctionType
from typing import Any

import numpy as np

from .references import (
    Reached,
    global_names,
    has_own_attributes,
    is_own_function,
    is_own_namespace,
    nested,
)

_GENERATORS = random.Random, np.random.RandomState, np.random.BitGenerator
_GLOBAL_GENERATORS = random.random.__self__, np.random.random.__self__  # type: ignore[attr-defined]
_MISSING = ...


def strings_in(found: list[Reached]) -> frozenset[str]:
    """The attribute names and string constants in the user's code."""
    functions = [one.value for one in found if is_own_function(one.value)]
    codes = [code for function in functions for code in nested(function.__code__)]
    words = [word for code in codes for word in (*code.co_names, *code.co_consts)]
    return frozenset(word for word in words if isinstance(word, str) and word[:2] != "__")


def holders_of(value: Any, keys: frozenset[str]) -> Iterator[Any]:
    """The places in which `value` holds something that can change."""
    if is_global_rng(value):
        return
    if isinstance(value, np.random.Generator):
        value = value.bit_generator
    if isinstance(value, dict):
        yield Entries(value, None, keys, has_others=True)
    elif is_container(value):
        yield Contents(value)
    if is_own_namespace(value) or has_own_attributes(value):
        yield Entries(value, vars, keys, has_others=not is_own_namespace(value))


def holders_of_function(
    function: FunctionType, skipped: Collection[str] = (), arrays: Collection[int] = ()
) -> Iterator[tuple[str, Any]]:
    """Its globals, closure and default arguments, each with a name."""
    names = global_names(function).difference(skipped)
    names = frozenset(n for n in names if id(function.__globals__.get(n)) not in arrays)
    yield "", Entries(function, attrgetter("__globals__"), names, has_others=False)
    if function.__kwdefaults__:
        names = frozenset(function.__kwdefaults__)
        yield "", Entries(function, attrgetter("__kwdefaults__"), names, has_others=False)
    yield f"the defaults of {function.__name__}", Contents(function)
    for i, name in enumerate(function.__code__.co_freevars):
        if name not in skipped:
            yield name, Contents(function, functools.partial(_cell, i))


def _cell(i: int, function: Any) -> CellType:
    return function.__closure__[i]


def is_global_rng(value: Any) -> bool:
    return any(value is generator for generator in _GLOBAL_GENERATORS)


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
