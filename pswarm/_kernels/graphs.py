"""The edges behind `planted_graph`."""

import numpy as np

from .jit.decorators import kernel, step
from .randomness import below


def planted_edges(n: int, m: int, colors: int, state: np.ndarray) -> np.ndarray:
    """The arrays are made here, since numba takes seconds to compile the making of them."""
    edges = np.empty((m, 2), np.int64)
    first = np.empty(colors + 1, np.int64)
    pairs_before = np.zeros(colors + 1, np.int64)
    taken = np.zeros(2 << m.bit_length(), np.int64)
    _plant(edges, np.arange(n), first, pairs_before, np.empty(m, np.int64), taken, state)
    return edges


@kernel
def _plant(
    edges: np.ndarray,
    name: np.ndarray,
    first: np.ndarray,
    pairs_before: np.ndarray,
    pairs: np.ndarray,
    taken: np.ndarray,
    state: np.ndarray,
) -> None:
    """Number the allowed pairs, pick some of the numbers, and turn them back into pairs."""
    n = len(name)
    colors = len(first) - 1
    _shuffle(name, state)  # so that a vertex's number says nothing of its group

    # Group g holds the places first[g] to first[g + 1] - 1, and pairs with all later places.
    for g in range(colors + 1):
        first[g] = g * n // colors
    for g in range(colors):
        pairs_before[g + 1] = pairs_before[g] + (first[g + 1] - first[g]) * (n - first[g + 1])

    _sample(pairs, pairs_before[colors], taken, state)
    _shuffle(pairs, state)  # the order of the sample would hint at the groups

    for e in range(len(pairs)):
        g = _last_at_most(pairs_before, pairs[e])
        u, v = divmod(pairs[e] - pairs_before[g], n - first[g + 1])
        a = name[first[g] + u]
        b = name[first[g + 1] + v]
        edges[e, 0], edges[e, 1] = min(a, b), max(a, b)


@step
def _shuffle(things: np.ndarray, state: np.ndarray) -> None:
    for i in range(len(things) - 1, 0, -1):
        j = below(state, i + 1)
        things[i], things[j] = things[j], things[i]


@step
def _sample(sample: np.ndarray, count: int, taken: np.ndarray, state: np.ndarray) -> None:
    """Floyd's sampling: distinct numbers below `count`, from exactly one draw for each."""
    for i in range(len(sample)):
        limit = count - len(sample) + i
        sample[i] = below(state, limit + 1)
        if not _add(taken, sample[i]):
            sample[i] = limit
            _add(taken, limit)


@step
def _add(table: np.ndarray, number: int) -> bool:
    """Put `number` in a hash table, whose size is a power of two. False if it was there."""
    entry = number + 1  # since 0 marks an empty place
    last = len(table) - 1
    place = (entry & last) * 40_503 & last  # neighboring numbers land far apart
    while table[place] != 0 and table[place] != entry:
        place = (place + 1) & last
    is_new = table[place] == 0
    table[place] = entry
    return is_new


@step
def _last_at_most(rising: np.ndarray, number: int) -> int:
    """The last place that holds no more than `number`, by bisection."""
    low = 0
    high = len(rising)
    while high - low > 1:
        middle = (low + high) // 2
        if rising[middle] <= number:
            low = middle
        else:
            high = middle
    return low
