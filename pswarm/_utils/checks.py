"""Argument checks. Each returns the clean value, or raises an error that names the argument."""

import math
import numbers
import secrets
from collections.abc import Mapping
from typing import TypeVar

import numpy as np

MAX_COLORS = 2**31 - 1

_T = TypeVar("_T")


def integer(name: str, value: object, least: int = 0, most: int = 2**62) -> int:
    """A whole number from `least` to `most`. A whole float, such as 1e6, counts."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if not isinstance(value, numbers.Integral) and not float(value).is_integer():
        raise ValueError(f"{name} must be a whole number, not {value!r}")
    whole = int(math.floor(value))
    if whole < least:
        raise ValueError(f"{name} must be at least {least}, not {value!r}")
    if whole > most:
        raise ValueError(f"{name} must be at most {most:,}, not {value!r}")
    return whole


def number(name: str, value: object, least: float = 0.0, most: float = 1e100) -> float:
    """A real number from `least` to `most`, so never NaN."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if not least <= float(value) <= most:
        limits = f"from {least:g} to {most:g}"
        raise ValueError(f"{name} must be a finite number {limits}, not {value!r}")
    return float(value)


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def one_of(name: str, value: object, options: Mapping[str, _T]) -> _T:
    """What `options` has under the name `value`."""
    if not isinstance(value, str) or value not in options:
        raise ValueError(
            f"{name} must be one of {', '.join(map(repr, options))}, not {value!r}"
        )
    return options[value]


def colors(value: object) -> int:
    return integer("colors", value, 1, MAX_COLORS)


def weights(w: object, c1: object, c2: object) -> tuple[float, float, float]:
    return number("w", w), number("c1", c1), number("c2", c2)


def tenure(span: object, slope: object) -> tuple[int, float]:
    return integer("tenure", span, 1, 1_000_000), number("tenure_slope", slope, 0, 10)


def seed(value: object) -> int:
    """The caller's seed, or a fresh one that is short enough to write down."""
    return secrets.randbits(31) if value is None else integer("seed", value, 0, 2**128)


def iterations(max_evaluations: object, name: str, size: int) -> int:
    """How many whole rounds of `size` evaluations the budget pays for."""
    budget = integer("max_evaluations", max_evaluations, 1)
    if budget < size:
        raise ValueError(f"max_evaluations={budget} cannot pay for one round of {name}={size}")
    return budget // size


def population(name: str, value: object, least: int, n: int) -> int:
    """The size of a swarm or population that has some hope of fitting in memory."""
    return integer(name, value, least, max(1000, 10**9 // (n + 32)))


def planted_size(n: int, density: float, groups: int) -> tuple[int, int, int]:
    """The numbers of vertices, edges and groups, if such a graph exists."""
    n = integer("n", n, 0, 10**8)
    m = round(n * number("density", density))
    k = min(colors(groups), max(n, 1))
    size, larger = divmod(n, k)
    allowed = (n * n - larger * (size + 1) ** 2 - (k - larger) * size**2) // 2
    if m > min(allowed, 10**9):
        raise ValueError(
            f"density={density} asks for {m:,} edges, but n={n} with colors={k} "
            f"allows at most {min(allowed, 10**9):,}"
        )
    return n, m, k
