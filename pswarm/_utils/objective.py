"""Calls the objective function of `continuous_pso`, and checks what it returns."""

from collections.abc import Callable
from typing import Any

import numpy as np


def evaluate(f: Callable[[np.ndarray], Any], x: np.ndarray, vectorized: bool) -> np.ndarray:
    x = x.copy()  # so that f cannot move the swarm
    if not vectorized:
        return np.array([_number(f(point)) for point in x])
    answers = f(x)
    values = np.array(answers)
    if values.shape not in [(len(x),), (len(x), 1)] or values.dtype.kind not in "biuf":
        raise ValueError(f"f must return one number for each point, not {answers!r:.60}")
    return values.astype(float, copy=False).ravel()


def evaluate_first(
    f: Callable[[np.ndarray], Any], x: np.ndarray, vectorized: bool
) -> np.ndarray:
    """Like `evaluate`, but it recognizes a function that needs the other `vectorized`."""
    if vectorized:
        is_square = len(x) == x.shape[1] > 1
        return _evaluate_in_halves(f, x) if is_square else evaluate(f, x, vectorized)
    try:
        return evaluate(f, x, vectorized)
    except (IndexError, TypeError, ValueError) as error:
        if not _is_vectorized(f, x):
            raise
        raise ValueError(
            f"f failed on a single point ({error}), but works on an array with a row for each "
            "point, as objectives written for pyswarms do. Pass vectorized=True"
        ) from error


def _is_vectorized(f: Callable[[np.ndarray], Any], x: np.ndarray) -> bool:
    rows = np.resize(x, (x.shape[1] + 1, x.shape[1]))  # not square, so not mistaken for columns
    try:
        evaluate(f, rows, vectorized=True)
    except Exception:
        return False
    return True


def _evaluate_in_halves(f: Callable[[np.ndarray], Any], x: np.ndarray) -> np.ndarray:
    """On a square swarm, a function of one point takes rows for coordinates unnoticed."""
    try:
        halves = [
            evaluate(lambda x: np.atleast_1d(f(x)), x, True) for x in np.array_split(x, 2)
        ]
    except (ValueError, IndexError) as error:
        raise ValueError(
            "with vectorized=True, f must take any number of points, one to a row, and return "
            f"a number for each. If it takes one point, pass vectorized=False. It gave: {error}"
        ) from error
    return np.concatenate(halves)


def _number(answer: Any) -> float:
    if isinstance(answer, float):
        return answer
    value = np.asarray(answer, object)
    if value.size != 1 or np.asarray(value.item()).dtype.kind not in "biuf":
        raise ValueError(f"f must return one number for each point, not {answer!r:.60}")
    return float(value.item())
