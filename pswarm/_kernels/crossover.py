"""Colorings as partitions into classes, and the ways to make a child of two of them."""

import numpy as np
from numpy import uint32

from .jit.decorators import kernel, step
from .randomness import below


def distance(a: np.ndarray, b: np.ndarray, k: int) -> int:
    """The Hamming distance, once each class of `a` is named as most of it is in `b`."""
    return len(a) - int(_overlaps(a, b, k).max(axis=1).sum())


def _overlaps(a: np.ndarray, b: np.ndarray, k: int) -> np.ndarray:
    return np.bincount(a * np.int64(k) + b, minlength=k * k).reshape(k, k)


def share_nothing(own: np.ndarray, other: np.ndarray, k: int, state: np.ndarray) -> np.ndarray:
    return own.copy()


def share_vertices(own: np.ndarray, other: np.ndarray, k: int, state: np.ndarray) -> np.ndarray:
    """Each vertex takes its color from either parent, by the toss of a coin."""
    child = own.copy()
    _copy_half(other, child, state)
    return child


@kernel
def _copy_half(source: np.ndarray, target: np.ndarray, state: np.ndarray) -> None:
    for v in range(len(source)):
        if below(state, 2):
            target[v] = source[v]


def share_relabeled(
    own: np.ndarray, other: np.ndarray, k: int, state: np.ndarray
) -> np.ndarray:
    """As `share_vertices`, once the other's colors are renamed: the largest overlap first."""
    largest_first = np.argsort(-_overlaps(other, own, k), axis=None, kind="stable")
    name = np.full(k, -1, np.int32)
    _pair_up(largest_first, name, np.zeros(k, np.bool_))
    return share_vertices(own, name[other], k, state)


@kernel
def _pair_up(pairs: np.ndarray, name: np.ndarray, is_taken: np.ndarray) -> None:
    for pair in pairs:
        theirs, ours = divmod(pair, len(name))
        if name[theirs] < 0 and not is_taken[ours]:
            name[theirs] = ours
            is_taken[ours] = True


def share_classes(own: np.ndarray, other: np.ndarray, k: int, state: np.ndarray) -> np.ndarray:
    """The parents in turn give a child their largest class of still uncolored vertices.

    This is Galinier and Hao's greedy partition crossover. Vertices left over hold -1.
    """
    child = np.full(len(own), -1, np.int32)
    sizes, heads = np.zeros((2, 2, k), np.int32)
    following = np.zeros((2, len(own)), np.int32)
    _share_classes((own, other), child, sizes, heads, following, state)
    return child


@kernel
def _share_classes(
    parents: tuple[np.ndarray, np.ndarray],
    child: np.ndarray,
    sizes: np.ndarray,
    heads: np.ndarray,
    following: np.ndarray,
    state: np.ndarray,
) -> None:
    """Each class is a chain: `heads` has its first vertex, and `following` each one's next."""
    k = sizes.shape[1]
    for p in range(2):
        for c in range(k):
            heads[p, c] = -1
        for v in range(len(child)):
            color = uint32(parents[p][v])
            following[p, v] = heads[p, color]
            heads[p, color] = v
            sizes[p, color] += 1
    for c in range(k):
        p = c % 2
        v = heads[p, _largest(sizes[p], state)]
        while v >= 0:
            if child[v] < 0:
                child[v] = c
                sizes[0, parents[0][v]] -= 1
                sizes[1, parents[1][v]] -= 1
            v = following[p, v]


@step
def _largest(sizes: np.ndarray, state: np.ndarray) -> int:
    """The place of the largest. Looking from a random place onward breaks ties."""
    most = 0
    for size in sizes:
        most = max(most, size)
    c = below(state, len(sizes))
    while sizes[c] < most:
        c = c + 1 if c + 1 < len(sizes) else 0
    return c


SHARES = {
    "nothing": share_nothing,
    "vertices": share_vertices,
    "relabeled": share_relabeled,
    "classes": share_classes,
}
