"""Multistart tabu search for a large clique, which bounds the chromatic number from below.

A move adds the vertex that is adjacent to the most members of the clique, and removes the
members that it is not adjacent to. A removed vertex is tabu for a few moves.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Adjacency
from .jit.decorators import Record, inlined, kernel, record_dtype
from .randomness import random_below

_MAX_WORK = 100_000_000  # neighbor visits, which take a fraction of a second
_MAX_STARTS = 30  # per vertex
_STALL_MOVES = 4  # moves allowed without improvement, per member of the clique
_TENURE = 5  # the minimum tabu tenure; a random amount below this is added
_GOLDEN_STEP = (5**0.5 - 1) / 2  # gives a low-discrepancy sequence of start vertices
_NEVER = 2**62
_STATUS = record_dtype(n_members=np.int64, best_size=np.int64, moves=np.int64, work=np.int64)


class _Search(NamedTuple):
    graph: Adjacency
    core_number: np.ndarray  # a clique that contains v has at most core_number[v] + 1 vertices
    members: np.ndarray  # the first `status.n_members` entries are the clique
    best: np.ndarray
    adjacent_members: np.ndarray  # for each vertex, how many members it is adjacent to
    changed_at: np.ndarray  # the last move that changed that count
    tabu_until: np.ndarray  # the move from which the vertex may be added
    status: Record  # a _STATUS
    rng_state: np.ndarray


def find(
    graph: Adjacency, core_number: np.ndarray, target: int, rng_state: np.ndarray
) -> np.ndarray:
    """Return a large clique. The search stops at `target` vertices, or after fixed work."""
    n = len(core_number)
    members, best, adjacent_members, changed_at, tabu_until = np.zeros((5, n), np.int64)
    status = np.zeros(1, _STATUS)[0]
    search = _Search(
        graph,
        core_number,
        members,
        best,
        adjacent_members,
        changed_at,
        tabu_until,
        status,
        rng_state,
    )
    _multistart(search, target)
    return best[: status.best_size]


@kernel
def _multistart(s: _Search, target: int) -> None:
    n = len(s.core_number)
    for attempt in range(_MAX_STARTS * n):
        if s.status.best_size >= target or s.status.work > _MAX_WORK:
            break
        start = int(attempt * _GOLDEN_STEP % 1 * n)
        if s.core_number[start] >= s.status.best_size:
            _tabu_search(s, start, target)
        while s.status.n_members > 0:
            _remove_member(s, s.status.n_members - 1, 0)


@inlined
def _tabu_search(s: _Search, v: int, target: int) -> None:
    status = s.status
    largest = 0
    give_up_at = _NEVER
    while (
        v >= 0
        and status.moves < give_up_at
        and status.best_size < target
        and status.work <= _MAX_WORK
    ):
        _add_member(s, v)
        if status.n_members > largest:
            largest = status.n_members
            give_up_at = status.moves + _STALL_MOVES * largest
        if status.n_members > status.best_size:
            status.best_size = status.n_members
            for i in range(status.n_members):
                s.best[i] = s.members[i]
        v = _best_candidate(s)


@inlined
def _add_member(s: _Search, v: int) -> None:
    status = s.status
    status.moves += 1
    neighbors = s.graph.neighbors[s.graph.starts[v] : s.graph.starts[v + 1]]
    status.work += len(neighbors) + status.n_members + 10
    for u in neighbors:
        s.adjacent_members[u] += 1
        s.changed_at[u] = status.moves
    for i in range(status.n_members - 1, -1, -1):
        if s.changed_at[s.members[i]] < status.moves:
            _remove_member(s, i, status.moves + _TENURE + random_below(s.rng_state, _TENURE))
    s.members[status.n_members] = v
    s.tabu_until[v] = _NEVER
    status.n_members += 1


@inlined
def _remove_member(s: _Search, i: int, tabu_until: int) -> None:
    v = s.members[i]
    s.status.n_members -= 1
    s.members[i] = s.members[s.status.n_members]
    s.tabu_until[v] = tabu_until
    neighbors = s.graph.neighbors[s.graph.starts[v] : s.graph.starts[v + 1]]
    s.status.work += len(neighbors)
    for u in neighbors:
        s.adjacent_members[u] -= 1


@inlined
def _best_candidate(s: _Search) -> int:
    """The best non-tabu neighbor of a random member (ties broken at random), or -1."""
    member = s.members[random_below(s.rng_state, s.status.n_members)]
    neighbors = s.graph.neighbors[s.graph.starts[member] : s.graph.starts[member + 1]]
    s.status.work += len(neighbors)
    choice = -1
    most = ties = 0
    for u in neighbors:
        if (
            s.adjacent_members[u] >= most
            and s.tabu_until[u] <= s.status.moves
            and s.core_number[u] >= s.status.best_size
        ):
            ties = ties + 1 if s.adjacent_members[u] == most else 1
            most = s.adjacent_members[u]
            if ties == 1 or random_below(s.rng_state, ties) == 0:
                choice = u
    return choice
