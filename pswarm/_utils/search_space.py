"""The bounds and start of `continuous_pso`. Other libraries transpose the bounds."""

from typing import Any

import numpy as np

from .warn import warn


def checked_bounds(bounds: Any) -> tuple[np.ndarray, np.ndarray]:
    """The lows and the highs."""
    try:
        table = np.array(bounds, float)
    except (TypeError, ValueError):
        table = np.zeros(0)
    if table.ndim and table.size == 2 * len(table) and _are_pairs(table.reshape(-1, 2)):
        low, high = table.reshape(-1, 2).T
        is_pinned = np.all(low == high)
        looks_like_pyswarms = isinstance(bounds, tuple) and not isinstance(bounds[0], tuple)
        is_ambiguous = _are_pairs(table.T) and not np.array_equal(table, table.T)
        if is_ambiguous and (is_pinned or looks_like_pyswarms):
            effect = ", which pins every coordinate" if is_pinned else ""
            read_as = f"bounds are read as the (low, high) pairs {_format_pairs(table)}{effect}"
            warn(f"{read_as}. {_transposition_hint(table)}")
        return low, high
    problem = f"bounds must be finite (low, high) pairs, not {bounds!r:.60}"
    if _are_pairs(table.T):
        problem += f". {_transposition_hint(table)}"
    elif table.ndim == 1 and _are_pairs(table[None]):
        problem += (
            f". For that range in each of d coordinates, write {_format_pairs(table[None])} * d"
        )
    raise ValueError(problem)


def checked_start(
    start: Any, low: np.ndarray, high: np.ndarray, particles: int, confine: bool
) -> np.ndarray:
    """A row for each particle whose first position is given."""
    if start is None:
        return np.zeros((0, len(low)))
    try:
        rows = np.array(start, float, ndmin=2)
    except (TypeError, ValueError):
        rows = np.zeros(0)
    if rows.shape[1:] != low.shape or not np.isfinite(rows).all():
        raise ValueError(
            f"start must be a point with {len(low)} finite coordinates, or a row for each of "
            f"several such points, not {start!r:.60}"
        )
    if len(rows) > particles:
        raise ValueError(f"start has {len(rows)} rows for particles={particles}")
    outside = ((rows < low) | (rows > high)).any(axis=1)
    if confine and outside.any():
        raise ValueError(f"start has the point {rows[outside][0]}, which is outside the bounds")
    return rows


def _are_pairs(table: np.ndarray) -> bool:
    if table.shape[1:] != (2,) or not table.size:
        return False
    return bool(np.isfinite(table).all() and np.all(table[:, 0] <= table[:, 1]))


def _transposition_hint(table: np.ndarray) -> str:
    form = _format_pairs(table.T) if table.shape[1] <= 6 else "list(zip(lows, highs))"
    return f"If you gave all the lows and then all the highs, write {form}"


def _format_pairs(pairs: np.ndarray) -> str:
    return "[" + ", ".join(f"({low:.12g}, {high:.12g})" for low, high in pairs) + "]"
