"""Conflict optimization: a local search over partial colorings that have no conflicts.

Uncolored vertices wait in a queue. The first takes the color whose holders among its neighbors
have the least total weight, and those neighbors are evicted to the queue. Each eviction raises
a vertex's weight, so vertices that are hard to color are disturbed less and less. This finds
colorings that tabu search misses on graphs that are built from cliques.

L. Crombez et al., "Conflict Optimization for Binary CSP Applied to Minimum Partition into Plane
Subgraphs and Graph Coloring", ACM Journal of Experimental Algorithmics, 2023,
doi:10.1145/3588869.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint32

from .arrays import Adjacency
from .jit.decorators import Record, inlined, kernel, record_dtype
from .randomness import uniform

_STATUS = record_dtype(dequeued=np.int64, enqueued=np.int64)


class Search(NamedTuple):
    graph: Adjacency
    k: int
    noise: float  # the largest random increase of an eviction cost, as a fraction of it
    x: np.ndarray  # here k stands for no color
    weight: np.ndarray
    queue: np.ndarray  # a ring buffer of uncolored vertices, from `dequeued` to `enqueued`
    eviction_cost: np.ndarray  # scratch space: the total weight that each color would evict
    status: Record  # a _STATUS
    rng_state: np.ndarray


def start(
    graph: Adjacency, x: np.ndarray, k: int, noise: float, rng_state: np.ndarray
) -> Search:
    """Start a search from `x`. Vertices whose color is not in range(k) are queued."""
    x = np.where(x < 0, k, np.minimum(x, k))
    status = np.zeros(1, _STATUS)[0]
    status.enqueued = np.count_nonzero(x == k)
    return Search(
        graph=graph,
        k=k,
        noise=noise,
        x=x,
        weight=np.ones(len(x), np.int64),
        queue=np.argsort(x < k, kind="stable"),
        eviction_cost=np.zeros(k + 1, np.int64),
        status=status,
        rng_state=rng_state,
    )


@kernel
def advance(s: Search, work: int) -> bool:
    """Continue for `work` units of work. Return True if every vertex is colored."""
    x, status = s.x, s.status
    n = len(x)
    while work > 0 and status.dequeued < status.enqueued:
        v = s.queue[status.dequeued % n]
        status.dequeued += 1
        neighbors = s.graph.neighbors[s.graph.starts[v] : s.graph.starts[v + 1]]
        work -= len(neighbors) + s.k + 10
        choice = _cheapest_color(s, neighbors)
        x[v] = choice
        _evict(s, neighbors, choice)
    return status.dequeued == status.enqueued


@inlined
def _evict(s: Search, neighbors: np.ndarray, color: int) -> None:
    remaining = s.eviction_cost[color]
    for u in neighbors:
        if s.x[uint32(u)] == color:
            remaining -= s.weight[u]
            s.x[u] = s.k
            s.weight[u] += 1
            s.queue[s.status.enqueued % len(s.x)] = u
            s.status.enqueued += 1
        if remaining == 0:  # weights are positive, so no other neighbor has this color
            break


@inlined
def _cheapest_color(s: Search, neighbors: np.ndarray) -> int:
    eviction_cost = s.eviction_cost
    for c in range(s.k):
        eviction_cost[c] = 0
    for u in neighbors:
        eviction_cost[uint32(s.x[uint32(u)])] += s.weight[uint32(u)]
    choice = 0
    least = np.inf
    for c in range(s.k):
        if eviction_cost[c] < least:  # noise only adds, so no other color can win
            noisy_cost = eviction_cost[c] * (1 + s.noise * uniform(s.rng_state))
            if noisy_cost < least:
                choice = c
                least = noisy_cost
    return choice
