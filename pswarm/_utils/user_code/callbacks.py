"""A user's own move, cost or accept: how to call it, and how to say what is wrong."""

import contextlib
import functools
import inspect
import numbers
import re
import traceback
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numba import njit, types
from numba.core.errors import NumbaError, TypingError, UnsupportedBytecodeError
from numba.extending import is_jitted, overload, register_jitable

from .. import checks
from .references import LIBRARIES

# What numba's message holds, and what to write instead.
_ADVICE = {
    r"Unknown attribute 'choice'": (
        "it has no rng.choice. For one of `items`, write items[rng.integers(0, len(items))]. "
        "With chances, write np.searchsorted(np.cumsum(chances), rng.random())."
    ),
    r"Unknown attribute '_replace'": (
        "it has no _replace. Write pswarm.Particle(p.x, p.previous, p.pbest, other, p.colors)."
    ),
    r"unify return type|unify (Tuple\(.*array|.*array.* and Tuple)": (
        "every return statement must give the same type. If one returns (x, extra), the "
        "others must return (x, 0)."
    ),
    r"f-string|FORMAT_(WITH_SPEC|VALUE)|CONVERT_VALUE": (
        'it cannot format an f-string. Write print("cost", cost), with commas.'
    ),
    r"STORE_GLOBAL|STORE_DEREF|freevar": (
        "it cannot assign to a variable outside the rule. Keep the number in p.notes, which "
        "the swarm shares, or pass memory=k and keep it in the particle's own p.memory."
    ),
    r"setitem\(readonly|Cannot modify readonly": (
        "it writes to a read-only array; use its .copy(). A global array is read-only too: to "
        "remember something, pass memory=k and write to p.memory."
    ),
    r"Numba type of <class 'function'>": (
        "it calls a plain Python function. Put @numba.njit above that one too."
    ),
    r"Cannot determine Numba type|LOAD_BUILD_CLASS": (
        "it cannot use a class, a list or another object from outside. Pass settings as "
        "numbers or arrays with functools.partial, and keep what changes in p.memory."
    ),
}
_MOVE_USAGE = "move must return an array with one color per vertex, or a tuple (array, extra)"
_compiled = functools.cache(njit)


class Call(NamedTuple):
    """A user's function, and the arguments to pass it after those that the loop gives."""

    function: Any
    arguments: tuple[Any, ...]


class BadMove(Exception):
    """Holds the array that a move rule returned. Compiled code cannot word a message."""


class BadExtra(Exception):
    """Holds what a move rule gave as the number of evaluations that it spent."""


class BadCost(Exception):
    """Holds the number that a cost function returned."""


def unwrap(name: str, function: Any, *given: str, compile_ours: bool = False) -> Call:
    """How to call `function`, whose first arguments are named in `given`.

    numba cannot call a `functools.partial`, so a partial of a compiled function is taken apart.
    """
    if not callable(function):
        raise TypeError(f"{name} must be a function, not {function!r:.60}")
    inner = function
    keywords = {}
    if isinstance(function, functools.partial) and not function.args:
        inner = function.func
        keywords = function.keywords
    try:
        call = inspect.signature(getattr(inner, "py_func", inner)).bind(*given, **keywords)
    except TypeError as error:
        usage = f"{name}({', '.join(given)})"
        raise TypeError(f"{name}={_name(inner)} cannot be called as {usage}: {error}") from None
    except ValueError:  # a built-in that does not tell its signature
        return Call(function, ())
    if getattr(inner, "__module__", None) in ("pswarm.hamming", "pswarm.chen"):
        for weight, value in keywords.items():
            checks.number(weight, value)
        if compile_ours and not is_jitted(inner):
            inner = _compiled(inner)
    call.apply_defaults()
    if is_jitted(inner) and not call.kwargs:
        return Call(inner, call.args[len(given) :])
    return Call(function, ())


def as_move(value: Any) -> tuple[np.ndarray, int]:
    """The position that a move rule returned, and the evaluations that it spent."""
    if isinstance(value, tuple) and len(value) == 2 and not np.isscalar(value[0]):
        position, extra = value
        if isinstance(extra, bool) or not isinstance(extra, numbers.Real):
            raise BadExtra(extra)
        return _as_position(position), _as_count(extra)
    return _as_position(value), 0


def _as_position(value: Any) -> np.ndarray:
    try:
        array = np.asarray(value)
    except ValueError:  # ragged, like the list [x, extra]
        array = np.asarray(None)
    if array.ndim != 1 or array.dtype.kind not in "biuf":
        what = f"shape {array.shape}" if array.ndim > 1 else f"{value!r:.60}"
        raise ValueError(f"{_MOVE_USAGE}, not {what}")
    return array if array.dtype == np.int64 else array.astype(np.float64)


@register_jitable
def _as_count(extra: Any) -> int:
    if not (0 <= extra < 2**62 and extra % 1 == 0):
        raise BadExtra(extra)
    return int(extra)


def as_cost(value: Any) -> float:
    if not isinstance(value, numbers.Real | np.bool_):
        raise TypeError(f"cost must return a number, not {value!r:.60}")
    return float(value)


def as_verdict(value: Any) -> bool:
    """A number is refused, since it may well be a probability."""
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"accept must return True or False, not {value!r:.60}")
    return bool(value)


@overload(as_move)
def _compiled_as_move(value):  # type: ignore[no-untyped-def]
    def is_position(kind: Any) -> bool:
        return isinstance(kind, types.Array) and kind.ndim == 1

    if is_position(value):
        return lambda value: (value, 0)
    is_pair = isinstance(value, types.BaseTuple) and len(value) == 2
    if is_pair and is_position(value[0]) and isinstance(value[1], types.Integer | types.Float):
        return lambda value: (value[0], _as_count(value[1]))
    raise TypingError(f"{_MOVE_USAGE}, not {value}")


@overload(as_cost)
def _compiled_as_cost(value):  # type: ignore[no-untyped-def]
    if not isinstance(value, types.Integer | types.Float | types.Boolean):
        raise TypingError(f"cost must return a number, not {value}")
    return lambda value: value


@overload(as_verdict)
def _compiled_as_verdict(value):  # type: ignore[no-untyped-def]
    if not isinstance(value, types.Boolean):
        raise TypingError(f"accept must return True or False, not {value}")
    return lambda value: value


def read_only(array: np.ndarray) -> np.ndarray:
    view = array.view()
    view.flags.writeable = False
    return view


@contextlib.contextmanager
def plain_errors(given: dict[str, Any], n: int, colors: int) -> Iterator[None]:
    """Put into words what goes wrong, inside the block, with the functions `given`."""
    function_names = " or ".join(
        f"{role}={_name(f)}" for role, f in given.items() if f is not None
    )
    try:
        yield
    except BadMove as bad:
        raise ValueError(_explain_bad_move(bad.args[0], n, colors)) from None
    except BadExtra as bad:
        usage = "in the (x, extra) that move returns, extra must be a whole number, 0 or more"
        raise ValueError(f"{usage}, not {bad.args[0]!r:.60}") from None
    except BadCost as bad:
        raise ValueError(f"cost must return a number that is 0 or more, not {bad}") from None
    except IndexError as error:
        raise IndexError(_locate_index_error(error, function_names)) from error
    except (NumbaError, UnsupportedBytecodeError) as error:
        raise TypeError(_explain_compile_error(error, function_names)) from None
    except ValueError as error:
        if "read-only" not in str(error):
            raise
        raise ValueError(
            f"{function_names} wrote to a read-only array: use its .copy()"
        ) from error


def _locate_index_error(error: IndexError, function_names: str) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if not frame.filename.startswith(LIBRARIES)]
    if not own:
        return f"{error}, in {function_names}"
    line = own[-1].line or ""
    words = f"{error}, in {own[-1].name}, line {own[-1].lineno}: {line}".removesuffix(": ")
    if ".notes" in line or ".memory" in line:
        words += " (p.notes has 8 numbers in all; memory=k gives each particle k in p.memory)"
    return words


def _explain_bad_move(new: np.ndarray, n: int, colors: int) -> str:
    if len(new) != n:
        return f"move returned shape {new.shape}, but the graph has {n} vertices"
    color = next(c for c in new.astype(float) if not (0 <= c < colors and c.is_integer()))
    return f"move returned the color {color:g}; colors are 0 to {colors - 1}"


def _explain_compile_error(error: Exception, function_names: str) -> str:
    """One readable sentence from numba's many."""
    text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    if ours := re.search(r"TypingError: ((move|cost|accept) must return .*)", text):
        return ours[1]
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    reason = [line for line in lines if not line.startswith("Failed in nopython")][:2]
    if advice := [words for sign, words in _ADVICE.items() if re.search(sign, text)]:
        reason = advice[:1]
        if culprit := re.search(r"Untyped global name ('\w+')", text):
            reason.append(f"The trouble is with {culprit[1]}.")
    return (
        f"numba cannot compile {function_names}: {' '.join(reason)} "
        "(Without the numba.njit decorator it runs as plain Python.)"
    )


def _name(function: Callable[..., Any]) -> str:
    return getattr(function, "__name__", repr(function))
