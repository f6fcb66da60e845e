"""Greedy (first-fit) coloring, which starts a tabu search or completes a partial coloring."""

import numpy as np

from .arrays import Adjacency
from .jit.decorators import kernel
from .randomness import random_below


def complete(
    graph: Adjacency,
    x: np.ndarray,
    k: int,
    rng_state: np.ndarray,
    budget: int = 2**62,
    order: np.ndarray | None = None,
) -> int:
    """Color the vertices that hold -1, and return the evaluations spent.

    Each takes its first free color, or a random one if none is free or the budget is spent.
    Vertices are visited in random order, or in the reverse of `order` if it is given.
    """
    uncolored = np.flatnonzero(x < 0) if order is None else order[x[order] < 0]
    blocked = np.full(len(x) + 1, -1)  # blocked[c] == v: a neighbor of v has color c
    return _first_fit(graph, x, k, rng_state, budget, uncolored, order is None, blocked)


@kernel
def _first_fit(
    graph: Adjacency,
    x: np.ndarray,
    k: int,
    rng_state: np.ndarray,
    budget: int,
    uncolored: np.ndarray,
    shuffle: bool,
    blocked: np.ndarray,
) -> int:
    spent = 0
    for left in range(len(uncolored), 0, -1):
        i = random_below(rng_state, left) if shuffle else left - 1
        v = uncolored[i]
        uncolored[i] = uncolored[left - 1]
        for u in graph.neighbors[graph.starts[v] : graph.starts[v + 1]]:
            if 0 <= x[u] < len(blocked):
                blocked[x[u]] = v
        c = 0
        while x[v] < 0 and c < k and spent < budget:
            spent += 1
            if blocked[c] != v:
                x[v] = c
            c += 1
        if x[v] < 0:
            x[v] = random_below(rng_state, k)
    return spent
