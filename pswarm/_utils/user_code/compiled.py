"""Private copies of a user's compiled functions, which behave as their plain Python would.

numba checks no index, and keeps the value that a global had when it compiled. So a copy has the
check turned on, and a new one is made when anything that the function reads has changed.
"""

import contextlib
import functools
import uuid
import weakref
from collections.abc import Iterator
from typing import Any

import numba
from numba.core.typing.templates import builtin_registry
from numba.extending import is_jitted

from .fingerprint import fingerprint
from .patching import LONGEST_SEARCHED, swapped
from .references import is_own_function, reached

# A compiled function and all its copies have one id, under which they share their machine code.
_IDS: weakref.WeakKeyDictionary[Any, str] = weakref.WeakKeyDictionary()
_SIGNATURES: weakref.WeakKeyDictionary[Any, list[Any]] = weakref.WeakKeyDictionary()


@contextlib.contextmanager
def checked(*things: Any) -> Iterator[list[Any]]:
    """Yields `things` so that, inside the block, they call the bounds-checked copies."""
    root = list(things)
    functions = functions_in(root)
    copies = {id(function): _checked_copy(function) for function in functions}
    replacements = {at: copy for at, copy in copies.items() if id(copy) != at}
    with swapped(root, replacements):
        for function in reversed(functions):
            _compile_for(_signatures(function), copies[id(function)])
        yield root


@contextlib.contextmanager
def as_python(*things: Any) -> Iterator[list[Any]]:
    """Yields `things` so that, inside the block, they call nothing compiled of the user's."""
    root = list(things)
    plain = {id(f): functools.partial(f.py_func) for f in functions_in(root)}
    with swapped(root, plain):
        yield root


def functions_in(thing: Any) -> list[Any]:
    values = (one.value for one in reached(thing, longest=LONGEST_SEARCHED))
    return list(filter(is_own_compiled, values))


def is_own_compiled(value: Any) -> bool:
    return is_jitted(value) and is_own_function(value.py_func)


def is_registered_with_numba(value: Any) -> bool:
    """numba knows a function with `@overload` or `@register_jitable`, but not a copy of it."""
    return is_own_function(value) and any(value is f for f, _ in builtin_registry.globals)


def reduce(function: Any) -> tuple[Any, ...]:
    """How to pickle a compiled function. numba's own pickle would load as the original."""
    options = {**function.targetoptions, "locals": function.locals}
    return _rebuild, (function.py_func, options, _id_of(function), _signatures(function))


def _rebuild(function: Any, options: dict[str, Any], shared_id: str, signatures: Any) -> Any:
    rebuilt = numba.jit(**options)(function)
    _IDS[rebuilt] = shared_id
    _SIGNATURES[rebuilt] = signatures
    return rebuilt


def _id_of(function: Any) -> str:
    return _IDS.setdefault(function, uuid.uuid4().hex)


def _signatures(function: Any) -> list[Any]:
    """Those that were given in its decorator, in which case it accepts no others."""
    if function._can_compile:
        return _SIGNATURES.get(function, [])
    return function.nopython_signatures


def _checked_copy(function: Any) -> Any:
    slot = _cache_slot(_id_of(function), fingerprint(function))
    if not slot:
        options = {**function.targetoptions, "locals": function.locals}
        if options.get("boundscheck") is None:
            options["boundscheck"] = True
        slot.append(_rebuild(function.py_func, options, _id_of(function), []))
    copy = slot[0]
    # From now on it must read the globals of this caller, and not those of an earlier one.
    copy.py_func = copy.__wrapped__ = copy._compiler.py_func = function.py_func
    return copy


@functools.lru_cache(maxsize=256)
def _cache_slot(shared_id: str, version: str) -> list[Any]:
    return []


def _compile_for(signatures: list[Any], copy: Any) -> None:
    if signatures and copy._can_compile:
        for signature in signatures:
            copy.compile(signature)
        copy.disable_compile()
