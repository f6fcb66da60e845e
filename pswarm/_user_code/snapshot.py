"""What a reader's variables hold at one moment, so that it can be put back or swapped."""

import contextlib
import functools
import pickle
import random
from collections import deque
from collections.abc import Container, Iterator
from types import CellType, FunctionType
from typing import Any

import numpy as np

from .reach import has_own_attributes, is_own_function, is_own_namespace, reached

# By its id, each thing that can be changed in place, with the name of the variable that it is
# in. A namespace has None for a name, since each of its entries is a variable.
Holders = dict[int, tuple[str | None, Any]]

_GENERATORS = random.Random, np.random.RandomState, np.random.BitGenerator


class Snapshot:
    def __init__(self, holders: Holders) -> None:
        self.holders = holders
        self._items: dict[tuple[str, int], list[Any]] = {}
        for at, (name, holder) in holders.items():
            if name is not None:
                self._items[name, at] = _read(holder)
                continue
            for name, value in (vars(holder) if isinstance(holder, type) else holder).items():
                if not (name.startswith("__") and name.endswith("__")):  # Python's own notes
                    self._items[name, at] = [value]

    def changed(self) -> set[str]:
        return {name for name, _ in self._differences()}

    def restore(self, names: Container[str] | None = None) -> None:
        for name, at in self._differences():
            if names is None or name in names:
                self._put(name, at, self._items.get((name, at), []))

    def swap(self, stand_ins: dict[int, Any]) -> None:
        """Wherever an object is held whose id is in `stand_ins`, put that in its place."""
        for (name, at), items in self._items.items():
            if any(id(item) in stand_ins for item in items):
                self._put(name, at, [stand_ins.get(id(item), item) for item in items])

    def _differences(self) -> list[tuple[str, int]]:
        then, now = self._items, Snapshot(self.holders)._items
        return [key for key in then | now if not _same(then.get(key, []), now.get(key, []))]

    def _put(self, name: str, at: int, items: list[Any]) -> None:
        variable, holder = self.holders[at]
        if variable is not None:
            _refill(holder, items)
        elif isinstance(holder, type):
            setattr(holder, name, *items) if items else delattr(holder, name)
        elif items:
            holder[name] = items[0]
        else:
            del holder[name]


def holders_in(thing: Any) -> Holders:
    found: list[tuple[str | None, Any]] = []
    for _, value, variable in reached(thing):
        if isinstance(value, np.random.Generator):
            value = value.bit_generator
        if is_container(value):
            found.append((variable, value))
        if is_own_namespace(value) or has_own_attributes(value):
            found.append((None, value if isinstance(value, type) else vars(value)))
        if is_own_function(value):
            found += [(None, value.__globals__), (None, value.__kwdefaults__ or {})]
            found += zip(value.__code__.co_freevars, value.__closure__ or ())
            found.append((f"the defaults of {value.__name__}", value))
    return {id(holder): (name, holder) for name, holder in reversed(found)}


def is_container(value: Any) -> bool:
    """Whether its contents can be saved, and put back in place."""
    if isinstance(value, np.ndarray):
        return value.dtype != object
    kinds = dict, list, deque, set, np.random.Generator, *_GENERATORS
    return isinstance(value, kinds) and not isinstance(value, random.SystemRandom)


@contextlib.contextmanager
def swapped(thing: Any, stand_ins: dict[int, Any]) -> Iterator[None]:
    """Inside the block, all that `thing` reaches sees the stand-ins for the objects.

    A stand-in must be new, since it is swapped back wherever it is found.
    """
    if not stand_ins:
        yield
        return
    pairs = [(value, _rebuilt(value, stand_ins)) for _, value, _ in reached(thing)]
    pairs = [(old, new) for old, new in pairs if new is not old]
    holders = holders_in(thing)
    try:
        Snapshot(holders).swap({id(old): new for old, new in pairs})
        yield
    finally:
        Snapshot(holders).swap({id(new): old for old, new in pairs})


def _rebuilt(value: Any, stand_ins: dict[int, Any]) -> Any:
    """A tuple, partial or method cannot be changed, so one that holds such an object is new."""
    if id(value) in stand_ins:
        return stand_ins[id(value)]
    if isinstance(value, tuple):
        parts = [_rebuilt(part, stand_ins) for part in value]
        return value if _same(parts, list(value)) else tuple.__new__(type(value), parts)
    if isinstance(value, functools.partial):
        call = value.func, *value.args
        if (new := _rebuilt(call, stand_ins)) is not call:
            keywords = {name: _rebuilt(x, stand_ins) for name, x in value.keywords.items()}
            return functools.partial(*new, **keywords)
    if callable(value) and id(getattr(value, "__self__", None)) in stand_ins:
        return getattr(stand_ins[id(value.__self__)], value.__name__, value)
    return value


def _same(old: list[Any], new: list[Any]) -> bool:
    if len(old) != len(new):
        return False
    return all(a is b or (type(a) is type(b) is bytes and a == b) for a, b in zip(old, new))


def _read(holder: Any) -> list[Any]:
    if isinstance(holder, dict):
        return [part for pair in holder.items() for part in pair]
    if isinstance(holder, np.ndarray):
        return [holder.tobytes()]
    if isinstance(holder, _GENERATORS):
        return [pickle.dumps(holder.__getstate__())]
    if isinstance(holder, FunctionType):
        return list(holder.__defaults__ or ())
    if isinstance(holder, CellType):
        return [] if holder == CellType() else [holder.cell_contents]
    return list(holder)


def _refill(holder: Any, items: list[Any]) -> None:
    if isinstance(holder, np.ndarray):
        if holder.flags.writeable:  # or else it is a view of one that is
            holder[...] = np.frombuffer(items[0], holder.dtype).reshape(holder.shape)
    elif isinstance(holder, _GENERATORS):
        holder.__setstate__(pickle.loads(items[0]))  # type: ignore[union-attr]
    elif isinstance(holder, FunctionType):
        holder.__defaults__ = tuple(items)
    elif isinstance(holder, CellType):
        setattr(holder, "cell_contents", *items) if items else delattr(holder, "cell_contents")
    elif isinstance(holder, dict):
        holder.clear()
        for key, value in zip(items[::2], items[1::2]):
            holder[key] = value
    else:
        holder.clear()
        holder.update(items) if isinstance(holder, set) else holder.extend(items)
