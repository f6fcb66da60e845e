"""The values that a user's function can reach: its own, and those of all that it calls.

The walk follows the names in the code, and stops at installed libraries. With `legacy=True`
its output goes into the digests of stored trials, so that form of it must never change.
"""

import contextlib
import dis
import functools
import importlib.machinery
import importlib.util
import inspect
import numbers
import os
import site
import sys
import sysconfig
from collections import deque
from collections.abc import Collection, Iterable, Iterator, Mapping
from math import inf
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any, NamedTuple

LIBRARIES = (
    *(sysconfig.get_path(name) + os.sep for name in ("stdlib", "purelib", "platlib")),
    *(folder + os.sep for folder in [*site.getsitepackages(), site.getusersitepackages()]),
    *(folder + os.sep for folder in sys.path if os.path.basename(folder) == "site-packages"),
    str(Path(__file__).parents[2]) + os.sep,  # pswarm itself
)
_EXTENSIONS = tuple(importlib.machinery.EXTENSION_SUFFIXES)
_GLOBAL_OPERATIONS = "LOAD_GLOBAL", "STORE_GLOBAL", "DELETE_GLOBAL"
_PLAIN = {int, float, bool, str, type(None)}

Labelled = Iterable[tuple[str, Any]]


class Reached(NamedTuple):
    label: str  # a name, a key or an index
    value: Any
    variable: str  # the name of the nearest variable that holds it
    parent: Any = None  # the object in which it was found


class Names(NamedTuple):
    """The variables, attributes and strings that some code mentions."""

    read: frozenset[str] = frozenset()
    appended: frozenset[str] = frozenset()  # mentioned for `.append(...)` or `+= 1`


class _Walk(NamedTuple):
    names: Names
    legacy: bool
    longest: float
    skipped: Collection[str]


def reached(
    thing: Any, *, legacy: bool = False, longest: float = inf, skipped: Collection[str] = ()
) -> list[Reached]:
    """`thing` and all that it reaches, nearest first.

    The walk does not enter a container with more than `longest` items, or a global or closure
    variable whose name is in `skipped`.
    """
    names = Names()
    while True:  # each function found may name more of a module or a class
        found = list(_walk(thing, _Walk(names, legacy, longest, skipped)))
        read, appended = names_in(found)
        more = Names(read if legacy else read | appended, appended)
        more = Names(names.read | more.read, names.appended | more.appended)
        if more == names:
            return found
        names = more


def names_in(found: list[Reached]) -> Names:
    """The names that the user's functions among `found` mention."""
    each = [_names_in(one.value.__code__) for one in found if is_own_function(one.value)]
    return Names(
        read=frozenset().union(*(names.read for names in each)),
        appended=frozenset().union(*(names.appended for names in each)),
    )


def is_own_function(thing: Any) -> bool:
    if not isinstance(thing, FunctionType):
        return False
    places = thing.__code__.co_filename, thing.__globals__.get("__file__") or ""
    return not any(str(place).startswith((*LIBRARIES, "<frozen")) for place in places)


def is_own_namespace(thing: Any) -> bool:
    """Whether it is a user's class or module, and not a library's."""
    if isinstance(thing, type):
        module = sys.modules.get(thing.__module__)
        is_built_in = not thing.__flags__ & (1 << 9)  # not made by a class statement
        return not is_built_in and (module is None or is_own_namespace(module))
    if not isinstance(thing, ModuleType):
        return False
    space = vars(thing)
    place = space.get("__file__") or next(iter(space.get("__path__", ())), LIBRARIES[0])
    return thing.__name__ == "__main__" or not place.startswith(LIBRARIES)


def is_own_source(thing: Any) -> bool:
    """Whether it is a user's class or module that is written in Python, not compiled from C."""
    module = sys.modules.get(thing.__module__) if isinstance(thing, type) else thing
    return is_own_namespace(thing) and not str(getattr(module, "__file__", "")).endswith(
        _EXTENSIONS
    )


def has_own_attributes(thing: Any) -> bool:
    is_own = is_own_function(thing) or is_own_namespace(type(thing))
    return (is_own or isinstance(thing, SimpleNamespace)) and hasattr(thing, "__dict__")


def is_literal(thing: Any) -> bool:
    return thing is None or isinstance(
        thing, numbers.Number | str | bytes | range | os.PathLike
    )


def is_opaque(thing: Any) -> bool:
    """Whether it may hold something that the walk does not see, as a library's object does."""
    is_code = isinstance(thing, ModuleType | type) or inspect.isroutine(thing)
    is_code = is_code or inspect.ismemberdescriptor(thing)
    is_walked = isinstance(thing, dict | list | tuple | deque) or has_own_attributes(thing)
    return not (
        is_literal(thing) or is_code or is_walked or _wrapped_attributes(thing, legacy=False)
    )


def is_flat(thing: Any) -> bool:
    """Whether it is a row of plain numbers or strings, with nothing inside to walk."""
    return type(thing) in (list, tuple, deque) and set(map(type, thing)) <= _PLAIN


def closure(function: FunctionType) -> dict[str, Any]:
    values = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or ()):
        with contextlib.suppress(ValueError):  # it has no value yet
            values[name] = cell.cell_contents
    return values


def nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested(constant)


@functools.lru_cache(maxsize=1000)
def instructions(code: CodeType) -> list[dis.Instruction]:
    return [step for inner in nested(code) for step in dis.get_instructions(inner)]


@functools.lru_cache(maxsize=4000)
def operands(code: CodeType, *operations: str) -> frozenset[str]:
    return frozenset(step.argval for step in instructions(code) if step.opname in operations)


@functools.lru_cache(maxsize=1000)
def _names_in(code: CodeType) -> Names:
    read: set[str] = set()
    appended: set[str] = set()
    steps = instructions(code)
    for step, then, last in zip(steps, steps[1:], steps[2:] + steps[-1:]):
        is_local = step.opname.startswith(("LOAD_FAST", "LOAD_CLOSURE"))
        is_load = step.opname.startswith(("LOAD_", "IMPORT_FROM")) and not is_local
        is_append = then.opname in ("LOAD_ATTR", "LOAD_METHOD") and then.argval == "append"
        is_increment = then.argval == 1 and last.argrepr == "+="
        if is_load and isinstance(step.argval, str):
            (appended if is_append or is_increment else read).add(step.argval)
    return Names(frozenset(read), frozenset(appended))


def _walk(thing: Any, walk: _Walk) -> Iterator[Reached]:
    waiting = deque([Reached("", thing, "its own attributes")])
    seen = {}
    while waiting:
        outer = waiting.popleft()
        yield outer
        if type(outer.value) not in _PLAIN and id(outer.value) not in seen:
            seen[id(outer.value)] = outer.value
            for label, value in _inside(outer.value, walk):
                variable = label if label.isidentifier() else outer.variable
                waiting.append(Reached(label, value, variable, outer.value))


def _inside(thing: Any, walk: _Walk) -> Labelled:
    names = walk.names
    if isinstance(thing, ModuleType | type):
        yield from _in_namespace(thing, walk) if is_own_namespace(thing) else ()
        return
    if isinstance(thing, dict | list | tuple | deque) and len(thing) > walk.longest:
        return
    if is_own_function(thing):
        yield from _in_function(thing, walk)
    elif isinstance(thing, dict):
        yield from ((repr(k) if type(k) in _PLAIN else "", v) for k, v in thing.items())
    elif isinstance(thing, list | tuple | deque) and not is_flat(thing):
        yield from ((f"[{i}]", value) for i, value in enumerate(thing))
    else:
        yield from (
            ("", getattr(thing, part)) for part in _wrapped_attributes(thing, walk.legacy)
        )
    if is_own_namespace(type(thing)):
        yield "", type(thing)
    if has_own_attributes(thing):
        yield from _select(vars(thing), vars(thing).keys() - (names.appended - names.read))
    elif not walk.legacy and is_own_namespace(type(thing)):
        slots = sorted(getattr(thing, "__slots__", ()))
        yield from ((name, getattr(thing, name)) for name in slots if hasattr(thing, name))


def _wrapped_attributes(thing: Any, legacy: bool) -> list[str]:
    """The attributes in which a wrapper holds what it wraps."""
    if isinstance(thing, functools.partial):
        return ["func", "args", "keywords"]
    if isinstance(thing, MethodType):
        return ["__func__", "__self__"]
    if isinstance(thing, property):
        return ["fget"]
    if not (callable(thing) or isinstance(thing, classmethod)):
        return []
    parts = ["__wrapped__"] if legacy else ["__wrapped__", "__self__"]  # numba.njit, log.add
    return [part for part in parts if hasattr(thing, part)]


def _select(space: Mapping[str, Any], names: Iterable[str]) -> Labelled:
    return [(name, space[name]) for name in sorted(space.keys() & names)]


def _in_namespace(space: ModuleType | type, walk: _Walk) -> Labelled:
    computes_names = not walk.legacy and walk.names.read & {"getattr", "vars", "__dict__"}
    mentioned = vars(space) if computes_names else walk.names.read
    wanted = {name for name in mentioned if not name.startswith("__")}
    if isinstance(space, type):  # Python calls some methods without naming them
        wanted |= {name for name, x in vars(space).items() if isinstance(x, FunctionType)}
        yield "", space.__bases__
    yield from _select(vars(space), wanted)


def global_names(function: FunctionType) -> frozenset[str]:
    """The globals that a function uses. If it computes their names, that is all of them."""
    names = operands(function.__code__, *_GLOBAL_OPERATIONS)
    if names & {"globals", "eval"}:
        names |= {name for name in function.__globals__ if not name.startswith("_")}
    return names


def _in_function(function: FunctionType, walk: _Walk) -> Labelled:
    code = function.__code__
    followed = walk.names.read.difference(walk.skipped)
    if walk.legacy:
        yield from _select(function.__globals__, operands(code, *_GLOBAL_OPERATIONS) & followed)
    else:
        yield from _select(
            function.__globals__, global_names(function).difference(walk.skipped)
        )
    yield from ((name, x) for name, x in closure(function).items() if name in followed)
    parameters = code.co_varnames[: code.co_argcount]
    yield from zip(reversed(parameters), reversed(function.__defaults__ or ()))
    yield from (function.__kwdefaults__ or {}).items()
    package = function.__globals__.get("__package__")
    for name in sorted(operands(code, "IMPORT_NAME")):
        for module in _imported(name) or _imported(f"{package}.{name}".rstrip(".")):
            yield name, module


def _imported(name: str) -> list[ModuleType]:
    """A user's module and its top package. A library is not loaded just to be looked at."""
    top = name.partition(".")[0]
    if is_own_namespace(sys.modules.get(name)) and sys.modules[name].__spec__ is None:
        return [sys.modules[name], sys.modules[top]]  # copies, which were not loaded from files
    with contextlib.suppress(ImportError, ValueError):
        spec = importlib.util.find_spec(top)
        if spec and not (spec.origin or "").startswith((*LIBRARIES, "built-in", "frozen")):
            return [importlib.import_module(name), importlib.import_module(top)]
    return []
