"""A shallow snapshot of a user's variables, to find those that change and to reset them."""

import contextlib
import copy
from collections import defaultdict, deque
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import numpy as np

from ..._utils.user_code.fingerprint import state_of
from ..._utils.user_code.patching import LONGEST_SEARCHED
from ..._utils.user_code.references import (
    Reached,
    global_names,
    is_opaque,
    is_own_function,
    reached,
)
from ..._utils.user_code.variables import (
    GlobalArray,
    holders_of,
    holders_of_function,
    is_container,
    strings_in,
)
from .handles import is_handle


class Variable(NamedTuple):
    """An object with a name, or one entry of it that the code names, as in `state["log"]`."""

    name: str
    scope: int  # the number of the object
    key: str | None


class _Opaque:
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


class Snapshot:
    """It can be pickled along with the object, and then describes the copy."""

    def __init__(self, thing: Any, skipped: Collection[str] = ()) -> None:
        found = reached(thing, skipped=skipped)
        keys = strings_in(found)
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
            self._scopes[scope].extend(holders_of(one.value, keys))
            if _is_library_object(one.value):
                self._scopes[scope].append(_Opaque(one.value))
            if is_own_function(one.value):
                for name, holder in holders_of_function(one.value, skipped, arrays):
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
                if isinstance(holder, _Opaque):
                    replacements.update(holder.replacement(variable.key))
                else:
                    holder.reset(variable.key)
        return replacements


def _is_library_object(value: Any) -> bool:
    is_resettable = is_container(value) or isinstance(value, np.random.Generator)
    return is_opaque(value) and not is_resettable


def _starts_a_scope(one: Reached, keys: frozenset[str]) -> bool:
    """Whether it is a variable of its own, and not just an item of a collection."""
    if isinstance(one.parent, dict):
        return one.label.strip("'\"") in keys
    if isinstance(one.parent, list | deque):  # a short list of mixed types is a record
        return len(one.parent) <= LONGEST_SEARCHED and len(set(map(type, one.parent))) > 1
    return True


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
