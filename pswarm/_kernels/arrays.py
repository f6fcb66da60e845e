"""A NetworkX graph as the compact arrays that solvers work on."""

from collections.abc import Hashable
from itertools import chain
from typing import NamedTuple

import networkx as nx
import numpy as np

from .jit.decorators import kernel


class Adjacency(NamedTuple):
    """Adjacency lists in CSR form: v's neighbors are `neighbors[starts[v]:starts[v + 1]]`."""

    starts: np.ndarray
    neighbors: np.ndarray


class Arrays(NamedTuple):
    """A simple graph whose vertex v is `nodes[v]`."""

    nodes: list[Hashable]
    edges: np.ndarray  # shape (m, 2): each edge once, smaller end first, sorted
    starts: np.ndarray
    neighbors: np.ndarray

    @property
    def adjacency(self) -> Adjacency:
        return Adjacency(self.starts, self.neighbors)

    def conflicts(self, x: np.ndarray) -> int:
        """Count the conflicts with NumPy. Unlike `conflicts_in`, this compiles nothing."""
        return int(np.count_nonzero(x[self.edges[:, 0]] == x[self.edges[:, 1]]))


class Outcome(NamedTuple):
    """The raw result of a kernel's search."""

    best: np.ndarray
    evaluations_at: np.ndarray  # [c]: evaluations spent on reaching c conflicts, or 0
    evaluations: int


def as_arrays(graph: nx.Graph) -> Arrays:
    """Convert to a simple graph. The result depends on the order of nodes, not of edges."""
    if not isinstance(graph, nx.Graph):
        raise TypeError(f"graph must be a networkx graph, not {graph!r:.60}")
    nodes = list(graph)
    n = len(nodes)
    index = {node: v for v, node in enumerate(nodes)}
    rows = dict(graph.adjacency())
    rows_in_order = [rows[node] for node in nodes]
    tails = np.repeat(np.arange(n), [len(row) for row in rows_in_order])
    heads = np.fromiter(map(index.get, chain.from_iterable(rows_in_order)), np.int64)
    if (tails == heads).any():
        vertex = nodes[tails[tails == heads][0]]
        raise ValueError(f"graph has a self-loop at vertex {vertex!r}, so it cannot be colored")
    pairs = np.sort(np.concatenate([tails * n + heads, heads * n + tails]))
    tails, heads = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], max(n, 1))
    edges = np.column_stack([tails, heads])[tails < heads].astype(np.int32)
    return Arrays(
        nodes, edges, np.searchsorted(tails, np.arange(n + 1)), heads.astype(np.int32)
    )


@kernel
def conflicts_in(x: np.ndarray, edges: np.ndarray) -> int:
    """How many edges have both ends the same color."""
    total = 0
    for e in range(len(edges)):
        total += x[np.uint32(edges[e, 0])] == x[np.uint32(edges[e, 1])]
    return total


@kernel
def copy_into(target: np.ndarray, source: np.ndarray) -> None:
    """`target[:] = source`, which numba takes seconds to compile."""
    for v in range(len(source)):
        target[v] = source[v]


@kernel
def update_position(new: np.ndarray, x: np.ndarray, previous: np.ndarray, colors: int) -> bool:
    """Move from x to `new`, which may alias x or `previous`. False if `new` is invalid."""
    if len(new) != len(x):
        return False
    is_coloring = True
    for v in range(len(x)):
        color = new[v]
        previous[v] = x[v]
        x[v] = color  # truncates a float, which the next line detects
        is_coloring &= (0 <= color) & (color < colors) & (x[v] == color)
    return is_coloring
