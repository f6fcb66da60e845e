"""Crossover operators for colorings, and a distance between their partitions into classes."""

import numpy as np
from numpy import uint32

from .jit.decorators import inlined, kernel
from .randomness import random_below


def distance(a: np.ndarray, b: np.ndarray, k: int) -> int:
    """The Hamming distance after mapping each class of `a` to its largest overlap in `b`."""
    return len(a) - int(_overlaps(a, b, k).max(axis=1).sum())


def _overlaps(a: np.ndarray, b: np.ndarray, k: int) -> np.ndarray:
    return np.bincount(a * np.int64(k) + b, minlength=k * k).reshape(k, k)


def share_nothing(
    own: np.ndarray, other: np.ndarray, k: int, rng_state: np.ndarray
) -> np.ndarray:
    return own.copy()


def share_vertices(
    own: np.ndarray, other: np.ndarray, k: int, rng_state: np.ndarray
) -> np.ndarray:
    """Uniform crossover: each vertex takes its color from a random parent."""
    child = own.copy()
    _copy_random_half(other, child, rng_state)
    return child


@kernel
def _copy_random_half(source: np.ndarray, target: np.ndarray, rng_state: np.ndarray) -> None:
    for v in range(len(source)):
        if random_below(rng_state, 2):
            target[v] = source[v]


def share_relabeled(
    own: np.ndarray, other: np.ndarray, k: int, rng_state: np.ndarray
) -> np.ndarray:
    """Uniform crossover, after greedily relabeling the colors of `other` to match `own`."""
    largest_first = np.argsort(-_overlaps(other, own, k), axis=None, kind="stable")
    mapping = np.full(k, -1, np.int32)
    _match_greedily(largest_first, mapping, np.zeros(k, np.bool_))
    return share_vertices(own, mapping[other], k, rng_state)


@kernel
def _match_greedily(pairs: np.ndarray, mapping: np.ndarray, is_taken: np.ndarray) -> None:
    for pair in pairs:
        theirs, ours = divmod(pair, len(mapping))
        if mapping[theirs] < 0 and not is_taken[ours]:
            mapping[theirs] = ours
            is_taken[ours] = True


def share_classes(
    own: np.ndarray, other: np.ndarray, k: int, rng_state: np.ndarray
) -> np.ndarray:
    """Greedy partition crossover (GPX). Vertices that remain uncolored hold -1.

    The parents take turns to give the child their largest class of uncolored vertices.

    P. Galinier and J.-K. Hao, "Hybrid Evolutionary Algorithms for Graph Coloring", Journal of
    Combinatorial Optimization, vol. 3, pp. 379-397, 1999.
    """
    child = np.full(len(own), -1, np.int32)
    sizes, heads = np.zeros((2, 2, k), np.int32)
    next_in_class = np.zeros((2, len(own)), np.int32)
    _gpx((own, other), child, sizes, heads, next_in_class, rng_state)
    return child


@kernel
def _gpx(
    parents: tuple[np.ndarray, np.ndarray],
    child: np.ndarray,
    sizes: np.ndarray,
    heads: np.ndarray,
    next_in_class: np.ndarray,
    rng_state: np.ndarray,
) -> None:
    """Each class is a linked list that starts in `heads` and continues in `next_in_class`."""
    k = sizes.shape[1]
    for p in range(2):
        for c in range(k):
            heads[p, c] = -1
        for v in range(len(child)):
            color = uint32(parents[p][v])
            next_in_class[p, v] = heads[p, color]
            heads[p, color] = v
            sizes[p, color] += 1
    for c in range(k):
        p = c % 2
        v = heads[p, _random_argmax(sizes[p], rng_state)]
        while v >= 0:
            if child[v] < 0:
                child[v] = c
                sizes[0, parents[0][v]] -= 1
                sizes[1, parents[1][v]] -= 1
            v = next_in_class[p, v]


@inlined
def _random_argmax(sizes: np.ndarray, rng_state: np.ndarray) -> int:
    """The index of the largest size. Scanning from a random index breaks ties."""
    most = 0
    for size in sizes:
        most = max(most, size)
    c = random_below(rng_state, len(sizes))
    while sizes[c] < most:
        c = c + 1 if c + 1 < len(sizes) else 0
    return c


SHARES = {
    "nothing": share_nothing,
    "vertices": share_vertices,
    "relabeled": share_relabeled,
    "classes": share_classes,
}
