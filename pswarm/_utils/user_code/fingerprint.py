"""Digests that tell whether a user's function or object has changed. They are never stored."""

import hashlib
import inspect
import io
import pickle
from types import FunctionType
from typing import Any

import networkx as nx
import numpy as np

from .legacy_digests import bytecode, canonical_text, digest
from .references import is_opaque, is_own_namespace, reached


def fingerprint(thing: Any) -> str:
    """A digest of all the code and data that `thing` reaches. A copy has the same one."""
    parts = []
    for one in reached(thing):
        value = one.value
        if inspect.ismemberdescriptor(value):  # a copy of a class has no slots
            continue
        state = "" if is_own_namespace(type(value)) else state_of(value)
        parts.append(one.label + canonical_text(value, bytecode) + state)
        if isinstance(value, type) and issubclass(value, BaseException):
            parts.append(str(id(value)))  # `except` tells a class from its copy
    return digest(repr(parts))


def state_of(value: Any) -> str:
    """A digest of what the walk cannot see inside a library's object, if it can be pickled."""
    if not is_opaque(value):
        return ""
    if isinstance(value, nx.Graph):  # without the views that it caches when it is read
        value = value.graph, list(value.nodes(data=True)), list(value.edges(data=True))
    elif inspect.isgenerator(value) and (frame := value.gi_frame):
        return repr([frame.f_lasti, dict(frame.f_locals)])
    file = io.BytesIO()
    try:
        _CanonicalPickler(file).dump(value)
    except Exception:  # an open file, a lock
        return ""
    return hashlib.sha256(file.getvalue()).hexdigest()


class _CanonicalPickler(pickle.Pickler):
    """Spells out the values whose plain pickle can differ although they are equal."""

    def persistent_id(self, thing: Any) -> str | None:
        is_array = isinstance(thing, np.ndarray) and thing.dtype != object
        kinds = str | type | FunctionType | set | frozenset | np.dtype
        return canonical_text(thing, bytecode) if is_array or isinstance(thing, kinds) else None
