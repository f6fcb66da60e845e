"""A graph and its colorings, in the form that the page draws."""

from collections.abc import Mapping
from typing import Any

import networkx as nx
import numpy as np

from .._kernels.arrays import as_arrays
from .._utils import checks
from .._utils.appearance import ink, layout, paint

SIDE = 300  # of the square that the page draws in


def drawing(graph: nx.Graph, colors: int, pos: Mapping[Any, Any] | None) -> dict[str, Any]:
    """Where the vertices go, how they are joined, and their paints."""
    nodes, edges, *_ = as_arrays(graph)
    if not 1 <= len(nodes) <= 200:
        raise ValueError(f"graph must have 1 to 200 vertices to be shown, not {len(nodes)}")
    palette = paints(checks.integer("colors", colors, 1, 10))
    if pos is None:
        xy = layout(len(nodes), edges, np.zeros(len(nodes)))
    elif missing := [node for node in nodes if node not in pos]:
        raise ValueError(f"pos gives no place to vertex {missing[0]!r}")
    else:
        xy = np.array([pos[node] for node in nodes], float)
    xy = (xy - [xy[:, 0].min(), xy[:, 1].max()]) / (np.ptp(xy, axis=0).max() or 1)
    return {
        "names": [str(node) for node in nodes],
        "xy": np.round(xy * [SIDE, -SIDE]).astype(int).tolist(),
        "edges": edges.tolist(),
        "paints": palette,
    }


def paints(colors: int) -> list[list[str]]:
    """Each color, and the ink to write on it with."""
    return [[paint(c), ink(c)] for c in range(colors)]


def digits(coloring: Any) -> str:
    return "".join(map(str, coloring))
