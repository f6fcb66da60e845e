"""What a reader's function reaches, as text that is the same in every process."""

import hashlib
import inspect
import io
import pickle
from collections.abc import Callable
from types import CodeType, FunctionType, ModuleType
from typing import Any

import networkx as nx
import numpy as np

from .reach import (
    is_flat,
    is_literal,
    is_opaque,
    is_own_function,
    is_own_namespace,
    nested,
    reached,
)


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:10]


def fingerprint(thing: Any) -> str:
    """A line for each value: its variable, and a digest."""
    lines = []
    for label, value, variable in reached(thing):
        if inspect.ismemberdescriptor(value):  # a class loses its slots on the way to a worker
            continue
        state = "" if is_own_namespace(type(value)) else state_of(value)
        lines.append(f"{variable} {digest(label + spelled(value, bytecode) + state)}")
    return "\n".join(lines)


def state_of(value: Any) -> str:
    """A digest of what the walk cannot see inside a library's object, if it will tell."""
    if not is_opaque(value):
        return ""
    if isinstance(value, nx.Graph):  # less the views that it makes when it is read
        value = value.graph, list(value.nodes(data=True)), list(value.edges(data=True))
    elif inspect.isgenerator(value) and (frame := value.gi_frame):
        return repr([frame.f_lasti, dict(frame.f_locals)])
    file = io.BytesIO()
    try:
        _ByValue(file).dump(value)
    except Exception:  # an open file, a lock
        return ""
    return hashlib.sha256(file.getvalue()).hexdigest()


class _ByValue(pickle.Pickler):
    """Spells out what a plain pickle would write differently in another process."""

    def persistent_id(self, thing: Any) -> str | None:
        is_array = isinstance(thing, np.ndarray) and thing.dtype != object
        kinds = str | type | FunctionType | set | frozenset | np.dtype
        return spelled(thing, bytecode) if is_array or isinstance(thing, kinds) else None


def bytecode(code: CodeType) -> str:
    """What a function does, less its comments and its place in the file."""
    parts = []
    for inner in nested(code):
        constants = [spelled(c, bytecode) for c in inner.co_consts if not inspect.iscode(c)]
        parts.append((inner.co_code, inner.co_names, constants))
    return repr(parts)


def spelled(value: Any, spell_code: Callable[[CodeType], str]) -> str:
    """The value itself, less what the walk finds inside it. Part of table format 1."""
    if isinstance(value, np.generic):
        value = value.item()
    if is_literal(value) or is_flat(value):
        return repr(value)
    if isinstance(value, np.ndarray) and value.dtype != object:
        return f"{value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
    if isinstance(value, set | frozenset):
        return repr(sorted(spelled(item, spell_code) for item in value))
    if isinstance(value, tuple):
        return repr([spelled(item, spell_code) for item in value])
    if is_own_function(value):
        return spell_code(value.__code__)
    if isinstance(value, ModuleType | type | np.ufunc) or inspect.isroutine(value):
        return getattr(value, "__name__", "")
    return type(value).__name__
