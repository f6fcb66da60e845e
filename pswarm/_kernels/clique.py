"""A large clique, by many short tabu searches. Its size is a lower bound on the colors.

A move adds the vertex that is joined to most of the clique, and drops the members that it is
not joined to. A dropped vertex is tabu for a few moves.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Adjacency
from .jit.decorators import Record, fields, kernel, step
from .randomness import below

_WORK = 100_000_000  # neighbors visited, at most: a fraction of a second
_STARTS = 30  # for each vertex, at most
_PATIENCE = 4  # moves without a gain, for each member of the clique
_TENURE = 5  # moves, and up to as many more
_GOLDEN = (5**0.5 - 1) / 2  # steps of this size, around a circle, fall evenly all over it
_NEVER = 2**62
_STATUS = fields(held=np.int64, record=np.int64, moves=np.int64, work=np.int64)


class _Search(NamedTuple):
    graph: Adjacency
    core: np.ndarray  # a vertex is in no clique of more than its core number, plus one
    members: np.ndarray  # the clique in the first `now.held` places, then unused room
    best: np.ndarray
    joined: np.ndarray  # for each vertex, the members that it is joined to
    changed_at: np.ndarray  # the last move that changed that count
    free_at: np.ndarray  # the move from which the vertex may be added
    now: Record  # a _STATUS
    state: np.ndarray


def find(graph: Adjacency, core: np.ndarray, enough: int, state: np.ndarray) -> np.ndarray:
    """Not always the largest clique. Stops at `enough` vertices, or after fixed work."""
    members, best, joined, changed_at, free_at = np.zeros((5, len(core)), np.int64)
    now = np.zeros(1, _STATUS)[0]
    _search(
        _Search(graph, core, members, best, joined, changed_at, free_at, now, state), enough
    )
    return best[: now.record]


@kernel
def _search(s: _Search, enough: int) -> None:
    n = len(s.core)
    for turn in range(_STARTS * n):
        if s.now.record >= enough or s.now.work > _WORK:
            break
        start = int(turn * _GOLDEN % 1 * n)
        if s.core[start] >= s.now.record:
            _climb(s, start, enough)
        while s.now.held > 0:
            _drop(s, s.now.held - 1, 0)


@step
def _climb(s: _Search, v: int, enough: int) -> None:
    now = s.now
    largest = 0
    give_up_at = _NEVER
    while v >= 0 and now.moves < give_up_at and now.record < enough and now.work <= _WORK:
        _add(s, v)
        if now.held > largest:
            largest = now.held
            give_up_at = now.moves + _PATIENCE * largest
        if now.held > now.record:
            now.record = now.held
            for i in range(now.held):
                s.best[i] = s.members[i]
        v = _most_joined(s)


@step
def _add(s: _Search, v: int) -> None:
    now = s.now
    now.moves += 1
    around = s.graph.neighbors[s.graph.starts[v] : s.graph.starts[v + 1]]
    now.work += len(around) + now.held + 10
    for u in around:
        s.joined[u] += 1
        s.changed_at[u] = now.moves
    for i in range(now.held - 1, -1, -1):
        if s.changed_at[s.members[i]] < now.moves:
            _drop(s, i, now.moves + _TENURE + below(s.state, _TENURE))
    s.members[now.held] = v
    s.free_at[v] = _NEVER
    now.held += 1


@step
def _drop(s: _Search, i: int, free_at: int) -> None:
    v = s.members[i]
    s.now.held -= 1
    s.members[i] = s.members[s.now.held]
    s.free_at[v] = free_at
    around = s.graph.neighbors[s.graph.starts[v] : s.graph.starts[v + 1]]
    s.now.work += len(around)
    for u in around:
        s.joined[u] -= 1


@step
def _most_joined(s: _Search) -> int:
    """Among the neighbors of a random member, with ties broken at random. Or -1."""
    member = s.members[below(s.state, s.now.held)]
    around = s.graph.neighbors[s.graph.starts[member] : s.graph.starts[member + 1]]
    s.now.work += len(around)
    choice = -1
    most = ties = 0
    for u in around:
        if s.joined[u] >= most and s.free_at[u] <= s.now.moves and s.core[u] >= s.now.record:
            ties = ties + 1 if s.joined[u] == most else 1
            most = s.joined[u]
            if ties == 1 or below(s.state, ties) == 0:
                choice = u
    return choice
