"""Conflict optimization (Crombez et al.): no conflict stays, and vertices wait instead.

The vertex that has waited longest takes the color whose holders among its neighbors weigh
least, and evicts them. Each eviction makes a vertex heavier, so the hard ones end up left
in peace. This finds what tabu search misses in graphs that are built of cliques.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint32

from .arrays import Adjacency
from .jit.decorators import Record, fields, kernel, step
from .randomness import uniform

_STATUS = fields(served=np.int64, queued=np.int64, fewest=np.int64)


class Search(NamedTuple):
    graph: Adjacency
    k: int
    noise: float  # the most that is added to a price at random, as a share of it
    x: np.ndarray  # here k stands for no color
    weight: np.ndarray
    queue: np.ndarray  # a ring, which holds the waiting from `served` up to `queued`
    price: np.ndarray  # room for the weight that each color would evict
    now: Record  # a _STATUS
    state: np.ndarray


def start(graph: Adjacency, x: np.ndarray, k: int, noise: float, state: np.ndarray) -> Search:
    """A search that stands at `x`. Vertices with no color below k are waiting."""
    x = np.where(x < 0, k, np.minimum(x, k))
    now = np.zeros(1, _STATUS)[0]
    now.queued = now.fewest = np.count_nonzero(x == k)
    return Search(
        graph=graph,
        k=k,
        noise=noise,
        x=x,
        weight=np.ones(len(x), np.int64),
        queue=np.argsort(x < k, kind="stable"),
        price=np.zeros(k + 1, np.int64),
        now=now,
        state=state,
    )


@kernel
def advance(s: Search, work: int) -> bool:
    """Go on for `work` steps. True if no vertex is waiting."""
    x, now = s.x, s.now
    n = len(x)
    while work > 0 and now.served < now.queued:
        v = s.queue[now.served % n]
        now.served += 1
        around = s.graph.neighbors[s.graph.starts[v] : s.graph.starts[v + 1]]
        work -= len(around) + s.k + 10
        choice = _cheapest_color(s, around)
        x[v] = choice
        _evict(s, around, choice)
        now.fewest = min(now.fewest, now.queued - now.served)
    return now.served == now.queued


@step
def _evict(s: Search, around: np.ndarray, color: int) -> None:
    unpaid = s.price[color]
    for u in around:
        if s.x[uint32(u)] == color:
            unpaid -= s.weight[u]
            s.x[u] = s.k
            s.weight[u] += 1
            s.queue[s.now.queued % len(s.x)] = u
            s.now.queued += 1
        if unpaid == 0:  # every weight is positive, so nobody else has this color
            break


@step
def _cheapest_color(s: Search, around: np.ndarray) -> int:
    price = s.price
    for c in range(s.k):
        price[c] = 0
    for u in around:
        price[uint32(s.x[uint32(u)])] += s.weight[uint32(u)]
    choice = 0
    least = np.inf
    for c in range(s.k):
        if price[c] < least:  # noise only adds, so no other color can win
            blurred = price[c] * (1 + s.noise * uniform(s.state))
            if blurred < least:
                choice = c
                least = blurred
    return choice
