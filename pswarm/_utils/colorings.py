"""A coloring as a caller may give it: a dict, or colors in the order of the vertices."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

Coloring = Mapping[Any, Any] | Sequence[Any] | np.ndarray


def in_order(name: str, coloring: Coloring, nodes: Sequence[Hashable] | None) -> list[Any]:
    """The colors of `nodes` as a list."""
    if isinstance(coloring, Mapping) and nodes is not None:
        for node in nodes:
            if node not in coloring:
                raise ValueError(f"{name} gives no color to vertex {node!r}")
        return [coloring[node] for node in nodes]
    if not isinstance(coloring, Sequence) and getattr(coloring, "ndim", 0) != 1:
        raise TypeError(f"{name} must be a dict or a list of colors, not {coloring!r:.60}")
    if nodes is not None and len(coloring) != len(nodes):
        raise ValueError(f"{name} has {len(coloring)} colors for {len(nodes)} vertices")
    return list(coloring)


def is_color(color: Any, colors: int) -> bool:
    return isinstance(color, Real) and 0 <= float(color) < colors and color % 1 == 0


def as_rows(start: Any, nodes: Sequence[Hashable], colors: int, particles: int) -> np.ndarray:
    """A row for each particle, from one coloring or from one for each."""
    if hasattr(start, "to_dict"):  # pandas, whose labels are vertices
        start = start.to_dict("records") if start.ndim == 2 else start.to_dict()
    is_listed = isinstance(start, Sequence) or np.ndim(start) > 0
    is_several = is_listed and len(start) > 0 and isinstance(start[0], Iterable)
    is_several = is_several and not isinstance(start[0], str)
    if is_several and len(start) != particles:
        raise ValueError(f"start has {len(start)} rows for particles={particles}")
    rows = [in_order("start", row, nodes) for row in (start if is_several else [start])]
    for row in rows:
        for node, color in zip(nodes, row):
            if not is_color(color, colors):
                raise ValueError(
                    f"start gives vertex {node!r} the color {color!r}; "
                    f"colors are 0 to {colors - 1}"
                )
    return np.array(rows if is_several else rows * particles, np.int64)
