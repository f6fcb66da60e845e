"""DSATUR, which bounds the chromatic number from above, and the k-core decomposition."""

import math

import numpy as np

from .arrays import Adjacency, Arrays
from .jit.decorators import inlined, kernel


def dsatur(graph: Arrays) -> np.ndarray:
    """The DSATUR coloring, with ties broken as NetworkX does, in O((n + m) log n) time.

    D. Brélaz, "New Methods to Color the Vertices of a Graph", Communications of the ACM, vol.
    22, pp. 251-256, 1979.
    """
    n = len(graph.nodes)
    if n == 0:
        return np.zeros(0, np.int32)
    by_degree = np.argsort(-np.diff(graph.starts), kind="stable")
    max_colors = math.isqrt(2 * len(graph.edges)) + 2  # any two color classes share an edge
    neighbor_colors = np.zeros((max_colors // 8 + 1, n), np.uint8)  # a bit set per vertex
    x = np.full(n, -1, np.int32)
    tree = np.full(2 * n, n)
    _dsatur(graph.starts, graph.neighbors, by_degree, neighbor_colors, tree, x)
    return x


@kernel
def _dsatur(
    starts: np.ndarray,
    neighbors: np.ndarray,
    by_degree: np.ndarray,
    neighbor_colors: np.ndarray,
    tree: np.ndarray,
    x: np.ndarray,
) -> None:
    """Repeatedly color the vertex with the least key: degree rank - n * saturation."""
    n = len(x)
    for rank in range(n):
        _set_key(tree, n + by_degree[rank], rank)
    for _ in range(n):
        v = by_degree[tree[1] % n]
        c = 0
        while neighbor_colors[c // 8, v] >> c % 8 & 1:
            c += 1
        x[v] = c
        _set_key(tree, n + v, n)
        for u in neighbors[starts[v] : starts[v + 1]]:
            if x[u] < 0 and not neighbor_colors[c // 8, u] >> c % 8 & 1:
                neighbor_colors[c // 8, u] |= 1 << c % 8
                _set_key(tree, n + u, tree[n + u] - n)


@inlined
def _set_key(tree: np.ndarray, leaf: int, key: int) -> None:
    """Update a tournament tree: node i holds the minimum of nodes 2i and 2i + 1."""
    tree[leaf] = key
    while leaf > 1:
        leaf //= 2
        tree[leaf] = min(tree[2 * leaf], tree[2 * leaf + 1])


def core_decomposition(graph: Arrays) -> tuple[np.ndarray, np.ndarray]:
    """Return a degeneracy ordering of the vertices, and their core numbers.

    The ordering comes from repeatedly removing a vertex of least degree. A vertex has at most
    its core number of neighbors later in the ordering. With more colors than that, it can be
    colored after those neighbors, because a color is sure to be free.
    """
    core = np.diff(graph.starts)
    order = np.argsort(core, kind="stable")
    bucket_start = np.searchsorted(core[order], np.arange(core.max(initial=0) + 1))
    _core_decomposition(
        graph.starts, graph.neighbors, core, order, np.argsort(order), bucket_start
    )
    return order, core


@kernel
def _core_decomposition(
    starts: np.ndarray,
    neighbors: np.ndarray,
    degree: np.ndarray,
    order: np.ndarray,
    position: np.ndarray,
    bucket_start: np.ndarray,
) -> None:
    """`order` stays sorted by degree, and degree d begins at index `bucket_start[d]`."""
    for i in range(len(order)):
        v = order[i]
        for u in neighbors[starts[v] : starts[v + 1]]:
            if degree[u] > degree[v]:  # move u to the end of the next lower bucket
                front = bucket_start[degree[u]]
                other = order[front]
                order[front], order[position[u]] = u, other
                position[other], position[u] = position[u], front
                bucket_start[degree[u]] += 1
                degree[u] -= 1


def subgraph(graph: Arrays, kept: np.ndarray) -> Adjacency:
    """The subgraph induced by the vertices `kept`, which must be in increasing order."""
    new_index = np.full(len(graph.nodes), -1, np.int32)
    new_index[kept] = np.arange(len(kept))
    tails = np.repeat(new_index, np.diff(graph.starts))
    heads = new_index[graph.neighbors]
    inside = (tails >= 0) & (heads >= 0)
    starts = np.searchsorted(tails[inside], np.arange(len(kept) + 1))
    return Adjacency(starts, heads[inside])
