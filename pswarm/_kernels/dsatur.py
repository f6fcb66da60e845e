"""A greedy coloring, which bounds the colors from above, and the cores of a graph."""

import math

import numpy as np

from .arrays import Adjacency, Arrays
from .jit.decorators import kernel, step


def dsatur(graph: Arrays) -> np.ndarray:
    """The DSATUR coloring, with ties broken as NetworkX does, in O((n + m) log n) time."""
    n = len(graph.nodes)
    if n == 0:
        return np.zeros(0, np.int32)
    by_degree = np.argsort(-np.diff(graph.starts), kind="stable")
    most = math.isqrt(2 * len(graph.edges)) + 2  # any two greedy colors share an edge
    taken = np.zeros((most // 8 + 1, n), np.uint8)  # a bit for each color next to each vertex
    x = np.full(n, -1, np.int32)
    tree = np.full(2 * n, n)
    _dsatur(graph.starts, graph.neighbors, by_degree, taken, tree, x)
    return x


@kernel
def _dsatur(
    starts: np.ndarray,
    neighbors: np.ndarray,
    by_degree: np.ndarray,
    taken: np.ndarray,
    tree: np.ndarray,
    x: np.ndarray,
) -> None:
    """The smallest key goes next: a vertex's rank by degree, less n for each color it sees."""
    n = len(x)
    for rank in range(n):
        _set_key(tree, n + by_degree[rank], rank)
    for _ in range(n):
        v = by_degree[tree[1] % n]
        c = 0
        while taken[c // 8, v] >> c % 8 & 1:
            c += 1
        x[v] = c
        _set_key(tree, n + v, n)
        for u in neighbors[starts[v] : starts[v + 1]]:
            if x[u] < 0 and not taken[c // 8, u] >> c % 8 & 1:
                taken[c // 8, u] |= 1 << c % 8
                _set_key(tree, n + u, tree[n + u] - n)


@step
def _set_key(tree: np.ndarray, leaf: int, key: int) -> None:
    """Each place i above the leaves holds the smaller of 2i and 2i + 1, so 1 has the least."""
    tree[leaf] = key
    while leaf > 1:
        leaf //= 2
        tree[leaf] = min(tree[2 * leaf], tree[2 * leaf + 1])


def peel(graph: Arrays) -> tuple[np.ndarray, np.ndarray]:
    """Remove a vertex of least degree again and again. Returns the order and the core numbers.

    A vertex has at most its core number of neighbors later in the order. So with more colors
    than that, it can wait until they are colored: one color is sure to be free.
    """
    core = np.diff(graph.starts)
    order = np.argsort(core, kind="stable")
    first = np.searchsorted(core[order], np.arange(core.max(initial=0) + 1))
    _peel(graph.starts, graph.neighbors, core, order, np.argsort(order), first)
    return order, core


@kernel
def _peel(
    starts: np.ndarray,
    neighbors: np.ndarray,
    degree: np.ndarray,
    order: np.ndarray,
    place: np.ndarray,
    first: np.ndarray,
) -> None:
    """`order` stays sorted by degree, and `first[d]` is where degree d begins in it."""
    for i in range(len(order)):
        v = order[i]
        for u in neighbors[starts[v] : starts[v + 1]]:
            if degree[u] > degree[v]:  # swap u to the front of its group, and move the border
                front = first[degree[u]]
                other = order[front]
                order[front], order[place[u]] = u, other
                place[other], place[u] = place[u], front
                first[degree[u]] += 1
                degree[u] -= 1


def subgraph(graph: Arrays, kept: np.ndarray) -> Adjacency:
    """The graph on the vertices `kept`, given in rising order."""
    name = np.full(len(graph.nodes), -1, np.int32)
    name[kept] = np.arange(len(kept))
    tails = np.repeat(name, np.diff(graph.starts))
    heads = name[graph.neighbors]
    inside = (tails >= 0) & (heads >= 0)
    starts = np.searchsorted(tails[inside], np.arange(len(kept) + 1))
    return Adjacency(starts, heads[inside])
