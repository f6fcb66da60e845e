"""First-fit coloring: where tabu search starts, and how a partial coloring is finished."""

import numpy as np

from .arrays import Adjacency
from .jit.decorators import kernel
from .randomness import below


def complete(
    graph: Adjacency,
    x: np.ndarray,
    k: int,
    state: np.ndarray,
    budget: int = 2**62,
    order: np.ndarray | None = None,
) -> int:
    """Color the vertices that hold -1, and return the evaluations spent.

    Each takes its first free color, or a random one if none is free or the budget is gone.
    They go in random order, or from the end of `order` to its start.
    """
    blank = np.flatnonzero(x < 0) if order is None else order[x[order] < 0]
    blocked = np.full(len(x) + 1, -1)  # blocked[c] == v: a neighbor of v has color c
    return _first_fit(graph, x, k, state, budget, blank, order is None, blocked)


@kernel
def _first_fit(
    graph: Adjacency,
    x: np.ndarray,
    k: int,
    state: np.ndarray,
    budget: int,
    blank: np.ndarray,
    shuffle: bool,
    blocked: np.ndarray,
) -> int:
    spent = 0
    for left in range(len(blank), 0, -1):
        i = below(state, left) if shuffle else left - 1
        v = blank[i]
        blank[i] = blank[left - 1]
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
            x[v] = below(state, k)
    return spent
