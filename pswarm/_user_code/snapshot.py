"""A shallow snapshot of a user's variables, to find those that change and to reset them.

This is the only code that writes to the user's objects. It does so for two reasons: to reset a
variable that leaks between trials, and to swap in a bounds-checked compiled function.
"""

import contextlib
import functools
import random
from collections import defaultdict, deque
from collections.abc import Collection, Iterator
from operator import attrgetter, is_
from types import CellType, FunctionType
from typing import Any, NamedTuple

import numpy as np

from .holders import Contents, Entries, GlobalArray, Opaque, is_container
from .reach import (
    Reached,
    global_names,
    has_own_attributes,
    is_opaque,
    is_own_function,
    is_own_namespace,
    nested,
    reached,
)

# A longer container is taken for data, and is not searched for objects to swap. Otherwise every
# trial would walk through the whole of a growing log.
LONGEST_SEARCHED = 64

_GLOBAL_GENERATORS = random.random.__self__, np.random.random.__self__  # type: ignore[attr-defined]


class Variable(NamedTuple):
    """An object with a name, or one entry of it that the code names, as in `state["log"]`."""

    name: str
    scope: int  # the number of the object
    key: str | None


class Snapshot:
    """It can be pickled along with the object, and then describes the copy."""

    def __init__(self, thing: Any, skipped: Collection[str] = ()) -> None:
        found = reached(thing, skipped=skipped)
        keys = _strings_in(found)
        arrays = _global_arrays(found)
        self._names: list[str] = []
        self._scopes: list[list[Any]] = []  # the holders of each object that has a name
        scope_of: dict[int, int] = {}
        for one in found:
            if id(one.value) in scope_of:
                continue
            if id(one.value) in arrays:
                scope_of[id(one.value)] = self._add(
                    one.label, GlobalArray(one.parent, one.label)
                )
                continue
            is_named = _starts_a_scope(one, keys)
            scope = self._add(one.variable) if is_named else scope_of[id(one.parent)]
            scope_of[id(one.value)] = scope
            self._scopes[scope].extend(_holders(one.value, keys))
            if is_own_function(one.value):
                for name, holder in _function_holders(one.value, skipped, arrays):
                    self._add(name, holder)

    def _add(self, name: str, *holders: Any) -> int:
        self._names.append(name)
        self._scopes.append(list(holders))
        return len(self._scopes) - 1

    def changed(self) -> list[Variable]:
        variables = (
            Variable(key or self._names[scope], scope, key)
            for scope, holders in enumerate(self._scopes)
            for holder in holders
            for key in holder.changed()
        )
        return list(dict.fromkeys(variables))

    def reset(self, variables: Collection[Variable]) -> dict[int, Any]:
        """Put the variables back as they were.

        A library's object cannot be reset in place. For each of those, the result has a fresh
        copy of what it was, under its id, for `swapped`.
        """
        replacements = {}
        for variable in variables:
            for holder in self._scopes[variable.scope]:
                if isinstance(holder, Opaque):
                    replacements.update(holder.replacement(variable.key))
                else:
                    holder.reset(variable.key)
        return replacements


def _strings_in(found: list[Reached]) -> frozenset[str]:
    """The attribute names and string constants in the user's code."""
    functions = [one.value for one in found if is_own_function(one.value)]
    codes = [code for function in functions for code in nested(function.__code__)]
    words = [word for code in codes for word in (*code.co_names, *code.co_consts)]
    return frozenset(word for word in words if isinstance(word, str) and word[:2] != "__")


def _starts_a_scope(one: Reached, keys: frozenset[str]) -> bool:
    """Whether it is a variable of its own, and not just an item of a collection."""
    if isinstance(one.parent, dict):
        return one.label.strip("'\"") in keys
    if isinstance(one.parent, list | deque):  # a short list of mixed types is a record
        return len(one.parent) <= LONGEST_SEARCHED and len(set(map(type, one.parent))) > 1
    return True


def _holders(value: Any, keys: frozenset[str], with_opaque: bool = True) -> Iterator[Any]:
    """The places in which `value` holds something that can change."""
    if any(value is generator for generator in _GLOBAL_GENERATORS):
        return
    if isinstance(value, np.random.Generator):
        value = value.bit_generator
    if isinstance(value, dict):
        yield Entries(value, None, keys, has_others=True)
    elif is_container(value):
        yield Contents(value)
    elif is_opaque(value) and with_opaque:
        yield Opaque(value)
    if is_own_namespace(value) or has_own_attributes(value):
        yield Entries(value, vars, keys, has_others=not is_own_namespace(value))


def _global_arrays(found: list[Reached]) -> set[int]:
    """The ids of the arrays that are known by one global name, and in no other way."""
    routes: dict[int, set[Any]] = defaultdict(set)
    for one in found:
        if type(one.value) is np.ndarray and is_container(one.value):
            is_global = is_own_function(one.parent) and one.label in global_names(one.parent)
            is_alone = is_global and one.value.flags.owndata
            routes[id(one.value)].add(
                (id(one.parent.__globals__), one.label) if is_alone else None
            )
            routes[id(one.value.base)].add(None)
    return {at for at, known in routes.items() if len(known) == 1 and None not in known}


def _function_holders(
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


@contextlib.contextmanager
def swapped(thing: Any, replacements: dict[int, Any]) -> Iterator[None]:
    """Inside the block, `thing` sees the replacement of each object whose id is listed."""
    if not replacements:
        yield
        return
    found = reached(thing, longest=LONGEST_SEARCHED)
    pairs = [(one.value, _rebuilt(one.value, replacements)) for one in found]
    pairs = [(old, new) for old, new in pairs if new is not old]
    try:
        _replace(found, {id(old): new for old, new in pairs})
        yield
    finally:
        _replace(found, {id(new): old for old, new in pairs})


def _replace(found: list[Reached], replacements: dict[int, Any]) -> None:
    keys = _strings_in(found).union(one.label for one in found)
    for value in {id(one.parent): one.parent for one in found}.values():
        holders = list(_holders(value, keys, with_opaque=False))
        if is_own_function(value):
            holders += [holder for _, holder in _function_holders(value)]
        for holder in holders:
            holder.replace(replacements)


def _rebuilt(value: Any, replacements: dict[int, Any]) -> Any:
    """A tuple, partial or method cannot be changed, so one that holds such an object is new."""
    if id(value) in replacements:
        return replacements[id(value)]
    if isinstance(value, tuple):
        parts = [_rebuilt(part, replacements) for part in value]
        return value if all(map(is_, parts, value)) else tuple.__new__(type(value), parts)
    if isinstance(value, functools.partial):
        call = value.func, *value.args
        if (new := _rebuilt(call, replacements)) is not call:
            keywords = {name: _rebuilt(x, replacements) for name, x in value.keywords.items()}
            return functools.partial(*new, **keywords)
    if callable(value) and id(getattr(value, "__self__", None)) in replacements:
        return getattr(replacements[id(value.__self__)], value.__name__, value)
    return value
