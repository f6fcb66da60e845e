"""Temporarily replaces objects wherever a user's function can see them."""

import contextlib
import functools
from collections.abc import Iterator
from operator import is_
from typing import Any

from .references import (
    Reached,
    is_own_function,
    reached,
)
from .variables import holders_of, holders_of_function, strings_in

# A longer container is taken for data, and is not searched for objects to swap. Otherwise every
# trial would walk through the whole of a growing log.
LONGEST_SEARCHED = 64


@contextlib.contextmanager
def swapped(thing: Any, replacements: dict[int, Any]) -> Iterator[None]:
    """Inside the block, `thing` sees the replacement of each object whose id is listed."""
    if not replacements:
        yield
        return
    found = reached(thing, longest=LONGEST_SEARCHED)
    pairs = [(one.value, _with_replacements(one.value, replacements)) for one in found]
    pairs = [(old, new) for old, new in pairs if new is not old]
    try:
        _replace(found, {id(old): new for old, new in pairs})
        yield
    finally:
        _replace(found, {id(new): old for old, new in pairs})


def _replace(found: list[Reached], replacements: dict[int, Any]) -> None:
    keys = strings_in(found).union(one.label for one in found)
    for value in {id(one.parent): one.parent for one in found}.values():
        holders = list(holders_of(value, keys))
        if is_own_function(value):
            holders += [holder for _, holder in holders_of_function(value)]
        for holder in holders:
            holder.replace(replacements)


def _with_replacements(value: Any, replacements: dict[int, Any]) -> Any:
    """A tuple, partial or method cannot be changed, so one that holds such an object is new."""
    if id(value) in replacements:
        return replacements[id(value)]
    if isinstance(value, tuple):
        parts = [_with_replacements(part, replacements) for part in value]
        return value if all(map(is_, parts, value)) else tuple.__new__(type(value), parts)
    if isinstance(value, functools.partial):
        call = value.func, *value.args
        if (new := _with_replacements(call, replacements)) is not call:
            keywords = {
                name: _with_replacements(x, replacements) for name, x in value.keywords.items()
            }
            return functools.partial(*new, **keywords)
    if callable(value) and id(getattr(value, "__self__", None)) in replacements:
        return getattr(replacements[id(value.__self__)], value.__name__, value)
    return value
