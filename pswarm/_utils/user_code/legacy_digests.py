"""LEGACY FORMAT: the digests under which every release has stored trials. Do not change them.

They make the `settings` column of a trial table. A function of ours is known by its name and
arguments. A user's function is known by a digest of its code and of every value and function
that it reads: `describe`, from version 0.1. Version 0.2 added a second digest, of what the
first overlooks: `full_description`. A change to either would lose the stored rows.
"""

import ast
import functools
import hashlib
import inspect
import linecache
import os
from collections.abc import Callable, Mapping
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import networkx as nx
import numpy as np

from .references import (
    LIBRARIES,
    closure,
    instructions,
    is_flat,
    is_literal,
    is_own_function,
    nested,
    operands,
    reached,
)

# Settings that the first release lacked. Each goes unmentioned while it has its default, so
# that the rows which that release stored still match.
_PARAMETERS_ADDED_LATER = {
    "check_solver": ["graphs"],
    "color": ["fixed"],
    "compare": ["target"],
    "continuous_pso": ["topology", "start", "callback"],
    "guided_pso": ["ring"],
    "plot_evaluations": ["target"],
    "plot_success": ["target"],
    "puzzle": ["hints"],
    "read_graph": ["columns", "sheet", "skiprows"],
    "run_trials": ["planted", "generator"],
    "search": ["memory", "accept"],
    "summarize": ["target"],
    "swarm_search": ["memory", "accept", "start"],
    "tabucol": ["tenure", "tenure_slope"],
}
_DEEPEST = 100


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:10]


def is_builtin_solver(settings: str) -> bool:
    """Whether the solver is ours throughout, so that its settings say all there is to say."""
    return "#" not in settings


def full_description(solver: Any) -> str:
    try:
        settings = describe(solver)
    except RecursionError:  # the second digest must do alone
        settings = "#"
    if is_builtin_solver(settings):
        return settings
    values = [
        (
            one.label,
            digest(canonical_text(one.value, lambda c: repr(_syntax(c) or bytecode(c)))),
        )
        for one in reached(solver, legacy=True)
    ]
    return f"{settings}@{digest(repr(values))}"


def describe(thing: Any, inside: tuple[int, ...] = ()) -> str:
    """Text that is the same in every process, and changes when `thing` does."""
    if id(thing) in inside:
        return "..."
    if len(inside) > _DEEPEST:
        raise RecursionError("a web of objects, such as a figure, has too many paths to follow")
    text = _describe(thing, functools.partial(describe, inside=(*inside, id(thing))))
    return text if len(text) <= 300 else f"{text[:40]}#{digest(text)}"


def _describe(thing: Any, part: Any) -> str:
    if isinstance(thing, np.generic):
        thing = thing.item()
    if isinstance(thing, float) and thing.is_integer():
        return str(int(thing))
    if is_literal(thing):
        return repr(thing)
    if isinstance(thing, list | tuple):
        return f"[{', '.join(map(part, thing))}]"
    if isinstance(thing, set | frozenset):
        return f"{{{', '.join(sorted(map(part, thing)))}}}"
    if isinstance(thing, Mapping):
        return part(list(thing.items()))
    if isinstance(thing, np.ndarray):
        return part(thing.tolist())
    if isinstance(thing, nx.Graph):
        return part([list(thing.nodes(data=True)), list(thing.edges(data=True))])
    if isinstance(thing, functools.partial):
        if _is_pswarm_function(thing.func) and not thing.args:
            return _call(thing.func, thing.keywords, part)
        keywords = [f"{name}={part(value)}" for name, value in sorted(thing.keywords.items())]
        return f"{part(thing.func)}({', '.join([*map(part, thing.args), *keywords])})"
    if _is_pswarm_function(thing):
        return _call(thing, {}, part)
    if isinstance(thing, FunctionType):
        return f"{thing.__name__}#{digest(_function(thing, part))}"
    if isinstance(thing, MethodType):
        return part([thing.__func__, thing.__self__])
    if isinstance(thing, ModuleType):
        return thing.__name__
    if isinstance(thing, type):
        own = [kind for kind in thing.__mro__ if not _in_library(inspect.getmodule(kind))]
        members = [
            (n, v)
            for kind in own
            for n, v in vars(kind).items()
            if n not in _IGNORED_ATTRIBUTES
        ]
        return f"{thing.__name__}#{digest(part(members))}"
    if hasattr(thing, "__wrapped__"):  # numba.njit, functools.cache, staticmethod and the like
        return part(thing.__wrapped__)
    if isinstance(thing, property):
        return part(thing.fget)
    try:  # any other object, by what pickle would save of it
        state = thing.__reduce_ex__(2)
        state = state if isinstance(state, str) else [*state[1:3], *map(_items, state[3:5])]
    except Exception:  # an open file, a lock: no setting
        state = None
    return part([type(thing), state])


_IGNORED_ATTRIBUTES = {
    "__module__",
    "__doc__",
    "__dict__",
    "__weakref__",
    "__firstlineno__",
    "__slotnames__",
    "__static_attributes__",
}


def _items(iterator: Any) -> list[Any]:
    return list(iterator or ())


def _is_pswarm_function(thing: Any) -> bool:
    """Whether it is a function of pswarm's. Such a one may move to another module."""
    if not isinstance(thing, FunctionType):
        return False
    package = thing.__globals__.get("__package__") or ""
    return package.partition(".")[0] == "pswarm"


def _in_library(module: ModuleType | None) -> bool:
    if module is None or module.__name__ == "__main__":
        return False
    return (getattr(module, "__file__", None) or LIBRARIES[0]).startswith(LIBRARIES)


def _call(function: Any, keywords: dict[str, Any], part: Any) -> str:
    """Such as `chen_pso(particles=10, w=0.02, ...)`, defaults and all."""
    parameters = inspect.signature(function).parameters.values()
    settings = {p.name: p.default for p in parameters if p.default is not p.empty} | keywords
    for name in "colors", "seed", "max_evaluations":  # each has a column of its own
        settings.pop(name, None)
    for name in _PARAMETERS_ADDED_LATER.get(function.__name__, ()):
        if part(settings[name]) == part(inspect.signature(function).parameters[name].default):
            del settings[name]
    return f"{function.__name__}({', '.join(f'{k}={part(v)}' for k, v in settings.items())})"


def _function(function: FunctionType, part: Any) -> str:
    code = function.__code__
    reads = closure(function)
    if code.co_filename.startswith(LIBRARIES):
        return part([function.__module__, function.__qualname__, reads])
    for name in operands(code, "LOAD_GLOBAL") & function.__globals__.keys():
        reads[name] = function.__globals__[name]
    steps = instructions(code)
    for step, then in zip(steps, steps[1:]):  # a counter or a log that it keeps is no setting
        if step.opname in ("STORE_GLOBAL", "STORE_DEREF") or (
            step.opname in ("LOAD_GLOBAL", "LOAD_DEREF") and then.argval == "append"
        ):
            reads.pop(step.argval, None)
    used = sorted({name for inner in nested(code) for name in inner.co_names})
    for name, value in reads.items():
        if isinstance(value, ModuleType) and not _in_library(value):
            reads[name] = {attr: vars(value)[attr] for attr in used if attr in vars(value)}
    body = _syntax(code) or [
        (inner.co_code, inner.co_names, [c for c in inner.co_consts if not inspect.iscode(c)])
        for inner in nested(code)
    ]
    return part([body, function.__defaults__, function.__kwdefaults__, sorted(reads.items())])


def _syntax(code: CodeType) -> list[Any] | None:
    """The syntax tree of a function in a notebook: unlike bytecode, it is the same under
    every Python. A file is no use for this, as it may have been edited since it was imported.
    """
    if os.path.exists(code.co_filename):
        return None
    try:
        tree = ast.parse("".join(linecache.getlines(code.co_filename)))
    except SyntaxError:
        return None
    found = [
        node
        for node in ast.walk(tree)
        if isinstance(node, ast.FunctionDef | ast.Lambda)
        and getattr(node, "name", "<lambda>") == code.co_name
        and [*getattr(node, "decorator_list", []), node][0].lineno == code.co_firstlineno
    ]
    if len(found) != 1:  # two lambdas on a line
        return None
    node = found[0]
    if isinstance(node, ast.Lambda):
        return _flatten_syntax([node.args, node.body])
    return _flatten_syntax([node.args, node.body[bool(ast.get_docstring(node)) :]])


def _flatten_syntax(node: Any) -> Any:
    if isinstance(node, ast.AST):
        fields = [
            (k, _flatten_syntax(v))
            for k, v in ast.iter_fields(node)
            if v is not None and v != []
        ]
        return [type(node).__name__, *fields]
    return [_flatten_syntax(item) for item in node] if isinstance(node, list) else repr(node)


def bytecode(code: CodeType) -> str:
    """What a function does, less its comments and its place in the file."""
    parts = []
    for inner in nested(code):
        constants = [
            canonical_text(c, bytecode) for c in inner.co_consts if not inspect.iscode(c)
        ]
        parts.append((inner.co_code, inner.co_names, constants))
    return repr(parts)


def canonical_text(value: Any, spell_code: Callable[[CodeType], str]) -> str:
    """The value itself, less what the walk finds inside it."""
    if isinstance(value, np.generic):
        value = value.item()
    if is_literal(value) or is_flat(value):
        return repr(value)
    if isinstance(value, np.ndarray) and value.dtype != object:
        return f"{value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
    if isinstance(value, set | frozenset):
        return repr(sorted(canonical_text(item, spell_code) for item in value))
    if isinstance(value, tuple):
        return repr([canonical_text(item, spell_code) for item in value])
    if is_own_function(value):
        return spell_code(value.__code__)
    if isinstance(value, ModuleType | type | np.ufunc) or inspect.isroutine(value):
        return getattr(value, "__name__", "")
    return type(value).__name__
