"""The kernel behind `planted_graph`."""

import numpy as np

from .jit.decorators import inlined, kernel
from .randomness import random_below


def planted_edges(n: int, m: int, colors: int, rng_state: np.ndarray) -> np.ndarray:
    """Draw the edges. Arrays are allocated here, because numba compiles allocation slowly."""
    edges = np.empty((m, 2), np.int64)
    first = np.empty(colors + 1, np.int64)
    pairs_before = np.zeros(colors + 1, np.int64)
    taken = np.zeros(2 << m.bit_length(), np.int64)
    _plant(edges, np.arange(n), first, pairs_before, np.empty(m, np.int64), taken, rng_state)
    return edges


@kernel
def _plant(
    edges: np.ndarray,
    labels: np.ndarray,
    first: np.ndarray,
    pairs_before: np.ndarray,
    pairs: np.ndarray,
    taken: np.ndarray,
    rng_state: np.ndarray,
) -> None:
    """Number the allowed pairs, pick some of the numbers, and turn them back into pairs."""
    n = len(labels)
    colors = len(first) - 1
    _shuffle(labels, rng_state)  # so that a vertex's number says nothing of its group

    # Group g is the indices first[g] to first[g + 1] - 1, and pairs with all later indices.
    for g in range(colors + 1):
        first[g] = g * n // colors
    for g in range(colors):
        pairs_before[g + 1] = pairs_before[g] + (first[g + 1] - first[g]) * (n - first[g + 1])

    _sample_distinct(pairs, pairs_before[colors], taken, rng_state)
    _shuffle(pairs, rng_state)  # the order of the sample would hint at the groups

    for e in range(len(pairs)):
        g = _bisect(pairs_before, pairs[e])
        u, v = divmod(pairs[e] - pairs_before[g], n - first[g + 1])
        a = labels[first[g] + u]
        b = labels[first[g + 1] + v]
        edges[e, 0], edges[e, 1] = min(a, b), max(a, b)


@inlined
def _shuffle(items: np.ndarray, rng_state: np.ndarray) -> None:
    for i in range(len(items) - 1, 0, -1):
        j = random_below(rng_state, i + 1)
        items[i], items[j] = items[j], items[i]


@inlined
def _sample_distinct(
    sample: np.ndarray, count: int, taken: np.ndarray, rng_state: np.ndarray
) -> None:
    """Floyd's sampling: distinct numbers below `count`, from exactly one draw for each."""
    for i in range(len(sample)):
        limit = count - len(sample) + i
        sample[i] = random_below(rng_state, limit + 1)
        if not _hash_set_add(taken, sample[i]):
            sample[i] = limit
            _hash_set_add(taken, limit)


@inlined
def _hash_set_add(table: np.ndarray, number: int) -> bool:
    """Add `number` to a hash set whose size is a power of two. False if already present."""
    entry = number + 1  # 0 marks an empty slot
    last = len(table) - 1
    slot = (entry & last) * 40_503 & last  # neighboring numbers land far apart
    while table[slot] != 0 and table[slot] != entry:
        slot = (slot + 1) & last
    is_new = table[slot] == 0
    table[slot] = entry
    return is_new


@inlined
def _bisect(ascending: np.ndarray, number: int) -> int:
    """The last index whose value is at most `number`, by binary search."""
    low = 0
    high = len(ascending)
    while high - low > 1:
        middle = (low + high) // 2
        if ascending[middle] <= number:
            low = middle
        else:
            high = middle
    return low
