"""Precoloring extension: coloring a graph in which some vertices have fixed colors.

All vertices that are fixed to one color are merged, and the merged vertices are joined into a
clique. Any proper coloring of that graph gives them distinct colors, which can then be
relabeled to the required ones.
"""

import itertools
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import networkx as nx

from .._kernels.arrays import as_arrays
from .._utils import checks
from ..graphs import count_conflicts
from ..result import Result

Fixed = dict[Hashable, int]


class _MergedVertex(NamedTuple):
    """Stands for every vertex that is fixed to this color."""

    color: int
    tag: object = object()  # so that it equals no vertex of the caller's


def checked(graph: nx.Graph, fixed: Any, colors: int | None) -> Fixed:
    if not isinstance(fixed, Mapping):
        raise TypeError(f"fixed must be a dict of vertices and colors, not {fixed!r:.60}")
    most = (colors or checks.MAX_COLORS) - 1
    given = {}
    for vertex, color in fixed.items():
        if vertex not in graph:
            raise ValueError(f"fixed names {vertex!r:.60}, which is not a vertex of the graph")
        given[vertex] = checks.integer(f"the fixed color of {vertex!r:.60}", color, 0, most)
    for u in given:
        for v in graph[u]:
            if v != u and given.get(v) == given[u]:
                raise ValueError(
                    f"{u!r:.60} and {v!r:.60} are neighbors, so they cannot both be fixed to "
                    f"color {given[u]}"
                )
    return given


def merged(graph: nx.Graph, fixed: Fixed) -> nx.Graph:
    arrays = as_arrays(graph)
    name = [_MergedVertex(fixed[v]) if v in fixed else v for v in arrays.nodes]
    smaller = nx.Graph()
    smaller.add_nodes_from(name)
    smaller.add_edges_from((name[u], name[v]) for u, v in arrays.edges.tolist())
    smaller.add_edges_from(itertools.combinations(map(_MergedVertex, set(fixed.values())), 2))
    return smaller


def unmerged(result: Result, graph: nx.Graph, fixed: Fixed) -> Result:
    """The result for `graph`, from that for `merged(graph, fixed)`."""
    given = set(fixed.values())
    name = {result.coloring[_MergedVertex(color)]: color for color in given}
    unnamed = sorted(set(result.coloring.values()) - name.keys())
    # In a failed search two given colors may have come out the same, which frees one.
    name.update(zip(unnamed, (c for c in itertools.count() if c not in name.values())))
    coloring = {v: fixed[v] if v in fixed else name[result.coloring[v]] for v in graph}
    edges = len(as_arrays(graph).edges)
    if result.solved:
        return replace(result, coloring=coloring, edges=edges)
    conflicts = count_conflicts(graph, coloring)
    result = replace(result, history=(conflicts,), improved_at=result.improved_at[-1:])
    return replace(result, coloring=coloring, edges=edges, conflicts=conflicts)
