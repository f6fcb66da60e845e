"""Converts a graph and its colorings to the JSON data that the JavaScript draws."""

from collections.abc import Mapping
from typing import Any

import networkx as nx
import numpy as np

from .._kernels.arrays import as_arrays
from .._utils import checks
from .._utils.appearance import ink, layout, paint

SIDE = 300  # the side of the square drawing area, in SVG units


def graph_data(graph: nx.Graph, colors: int, pos: Mapping[Any, Any] | None) -> dict[str, Any]:
    """The graph's vertex names, positions and edges, and the palette."""
    nodes, edges, *_ = as_arrays(graph)
    if not 1 <= len(nodes) <= 200:
        raise ValueError(f"graph must have 1 to 200 vertices to be shown, not {len(nodes)}")
    paints = palette(checks.integer("colors", colors, 1, 10))
    if pos is None:
        xy = layout(len(nodes), edges, np.zeros(len(nodes)))
    elif missing := [node for node in nodes if node not in pos]:
        raise ValueError(f"pos has no position for vertex {missing[0]!r}")
    else:
        xy = np.array([pos[node] for node in nodes], float)
    xy = (xy - [xy[:, 0].min(), xy[:, 1].max()]) / (np.ptp(xy, axis=0).max() or 1)
    return {
        "names": [str(node) for node in nodes],
        "xy": np.round(xy * [SIDE, -SIDE]).astype(int).tolist(),
        "edges": edges.tolist(),
        "paints": paints,
    }


def palette(colors: int) -> list[list[str]]:
    """For each color, its fill and a contrasting text color."""
    return [[paint(c), ink(c)] for c in range(colors)]


def as_digits(coloring: Any) -> str:
    return "".join(map(str, coloring))
