"""A coloring that knows its conflicts, and how many neighbors of each color a vertex has.

In a sparse graph a move changes two counts for each neighbor. In a dense one that is most of
the work, so the counts are kept color by color, where a move adds one row of the adjacency
matrix and subtracts it from another, 32 vertices at once. Only the few conflicted vertices,
whose moves must be priced, get a copy of their own counts side by side.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint32, uint64

from .arrays import Adjacency
from .jit.decorators import Record, fields, int64, kernel, step
from .jit.simd_rows import lowest_bit
from .jit.simd_tables import FEW_LANES, LANES, add_where, new_table

_STATUS = fields(cost=np.int64, conflicted=np.int64)


class Tallies(NamedTuple):
    starts: np.ndarray
    neighbors: np.ndarray
    k: int
    row: int  # the length of a vertex's row in `seen`
    x: np.ndarray
    seen: np.ndarray  # [v * row + c]: v's neighbors of color c. If dense, for conflicted v only
    conflicted: np.ndarray  # the conflicted vertices, then unused room
    place: np.ndarray  # where each conflicted vertex is in that list
    now: Record  # a _STATUS
    # The rest is for dense graphs.
    adjacent: np.ndarray  # bit j of [v, i]: whether 32 * i + j is a neighbor of v
    column: int  # the length of a color's row in `by_color`, or 0 if the graph is sparse
    by_color: np.ndarray  # [c * column + v]: v's neighbors of color c
    members: np.ndarray  # bit j of [c, i]: whether 64 * i + j has color c
    wide: np.ndarray  # `adjacent`, read 64 bits at a time


def is_dense(graph: Adjacency, k: int) -> bool:
    """Whether adding whole rows is quicker than visiting the neighbors one by one."""
    n = len(graph.starts) - 1
    return len(graph.neighbors) > n * (n / 32 + k / 2 + 8)


def new(graph: Adjacency, k: int, dtype: type[np.signedinteger]) -> Tallies:
    """Room for the tallies of `graph`, which `recount` fills."""
    n = len(graph.starts) - 1
    row = k if k <= FEW_LANES else -(-k // LANES) * LANES
    words = -(-n // 64) if is_dense(graph, k) else 0
    # An odd number of cache lines, or one vertex's counts would all fight for one line's place.
    column = words and 64 * words + LANES
    adjacent = np.zeros((n, 2 * words), np.uint32)
    if column:
        _set_bits(graph, adjacent)
    seen = new_table(n * row, dtype)
    seen[:] = np.iinfo(dtype).max  # which the places that only fill up a row will keep
    return Tallies(
        starts=graph.starts,
        neighbors=graph.neighbors,
        k=k,
        row=row,
        x=np.zeros(n, np.int32),
        seen=seen,
        conflicted=np.zeros(n, np.int32),
        place=np.zeros(n, np.int32),
        now=np.zeros(1, _STATUS)[0],
        adjacent=adjacent,
        column=column,
        by_color=new_table(k * column, dtype),
        members=np.zeros((k, words), np.int64),
        wide=adjacent.view(np.int64),
    )


@kernel
def _set_bits(graph: Adjacency, adjacent: np.ndarray) -> None:
    for v in range(len(adjacent)):
        for u in graph.neighbors[graph.starts[v] : graph.starts[v + 1]]:
            adjacent[v, u // LANES] |= uint32(1) << uint32(u % LANES)


@step
def recount(t: Tallies) -> None:
    """Count everything afresh, for the coloring in `t.x`."""
    if t.column:
        _count_by_color(t)
    else:
        _count_by_vertex(t)
    t.now.conflicted = 0
    ends = 0
    for v in range(len(t.x)):
        c = int64(t.x[v])
        own = int64(t.by_color[c * t.column + v] if t.column else t.seen[v * t.row + c])
        if own:
            ends += own
            _add(t, v)
    t.now.cost = ends // 2


@step
def _count_by_vertex(t: Tallies) -> None:
    for v in range(len(t.x)):
        for c in range(t.k):
            t.seen[uint64(v * t.row + c)] = 0
        for u in t.neighbors[t.starts[v] : t.starts[v + 1]]:
            t.seen[uint64(v * t.row + t.x[uint32(u)])] += 1


@step
def _count_by_color(t: Tallies) -> None:
    for i in range(len(t.by_color)):
        t.by_color[i] = 0
    for c in range(t.k):
        for i in range(t.members.shape[1]):
            t.members[c, i] = 0
    for v in range(len(t.x)):
        _count_in(t, v, int64(t.x[v]), 1)


@step
def _count_in(t: Tallies, v: int, c: int, amount: int) -> None:
    """Put v in the class of c (amount 1), or take it out (amount -1)."""
    t.members[uint64(c), uint64(v) >> uint64(6)] ^= int64(1) << (v & 63)
    for i in range(t.adjacent.shape[1]):
        add_where(t.by_color, c * t.column + i * LANES, t.adjacent[uint64(v), i], amount)


@step
def recolor(t: Tallies, v: int, new: int) -> None:
    """Give the conflicted vertex v another color."""
    old = int64(t.x[uint64(v)])
    clashes = int64(t.seen[uint64(v * t.row + new)])
    t.now.cost += clashes - t.seen[uint64(v * t.row + old)]
    t.x[uint64(v)] = new
    if clashes == 0:
        _drop(t, v)
    if t.column:
        _tell_all(t, v, old, new)
    else:
        _tell_neighbors(t, v, old, new)


@step
def _tell_neighbors(t: Tallies, v: int, old: int, new: int) -> None:
    x, seen = t.x, t.seen
    for neighbor in t.neighbors[t.starts[v] : t.starts[v + 1]]:
        u = int64(uint32(neighbor))
        had, has = uint64(u * t.row + old), uint64(u * t.row + new)
        seen[had] -= 1
        seen[has] += 1
        if (x[u] == old) & (seen[had] == 0):  # & is one rare branch, `and` is two
            _drop(t, u)
        elif (x[u] == new) & (seen[has] == 1):
            _enlist(t, u)


@step
def _tell_all(t: Tallies, v: int, old: int, new: int) -> None:
    """As `_tell_neighbors`, to the same list of conflicted vertices in the same order."""
    _count_in(t, v, old, -1)
    _count_in(t, v, new, 1)
    had, has = old * t.column, new * t.column
    for vertex in t.conflicted[: t.now.conflicted]:
        u = int64(uint32(vertex))
        t.seen[uint64(u * t.row + old)] = t.by_color[uint64(had + u)]
        t.seen[uint64(u * t.row + new)] = t.by_color[uint64(has + u)]
    for i in range(t.wide.shape[1]):
        in_either = t.members[uint64(old), i] | t.members[uint64(new), i]
        touched = t.wide[uint64(v), i] & in_either
        while touched:
            u = 64 * i + lowest_bit(touched)
            touched &= touched - 1
            if t.x[uint64(u)] == old:
                if t.by_color[uint64(had + u)] == 0:
                    _drop(t, u)
            elif t.by_color[uint64(has + u)] == 1:
                _add(t, u)


@step
def _add(t: Tallies, v: int) -> None:
    """v has become conflicted, so its own counts will be needed."""
    _enlist(t, v)
    if t.column:
        for c in range(t.k):
            t.seen[uint64(v * t.row + c)] = t.by_color[uint64(c * t.column + v)]


@step
def _enlist(t: Tallies, v: int) -> None:
    t.conflicted[uint64(t.now.conflicted)] = v
    t.place[uint64(v)] = t.now.conflicted
    t.now.conflicted += 1


@step
def _drop(t: Tallies, v: int) -> None:
    """Take v off the list of conflicted vertices, by putting the last one in its place."""
    t.now.conflicted -= 1
    last = t.conflicted[uint64(t.now.conflicted)]
    t.conflicted[uint32(t.place[uint64(v)])] = last
    t.place[uint32(last)] = t.place[uint64(v)]
