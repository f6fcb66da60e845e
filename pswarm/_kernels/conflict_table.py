"""The conflict table of a coloring: how many neighbors of each color every vertex has.

In a sparse graph, a move updates two counts for each neighbor. In a dense graph that would
dominate the running time, so the counts are stored color by color instead. A move then adds a
row of the adjacency matrix to one color and subtracts it from another, 32 vertices at a time
with SIMD instructions. Only the conflicted vertices, whose moves must be evaluated, also keep a
contiguous copy of their own counts.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint32, uint64

from .arrays import Adjacency
from .jit.decorators import Record, inlined, int64, kernel, record_dtype
from .jit.simd_rows import lowest_bit
from .jit.simd_tables import FEW_LANES, LANES, add_where, new_table

_STATUS = record_dtype(cost=np.int64, conflicted=np.int64)


class ConflictTable(NamedTuple):
    starts: np.ndarray
    neighbors: np.ndarray
    k: int
    stride: int  # the length of a vertex's row in `counts`
    x: np.ndarray
    counts: np.ndarray  # [v * stride + c]: v's neighbors of color c (dense: if v is conflicted)
    conflicted: np.ndarray  # the first `status.conflicted` entries are the conflicted vertices
    list_index: np.ndarray  # where each conflicted vertex is in that list
    status: Record  # a _STATUS
    # The rest is for dense graphs.
    adjacency32: np.ndarray  # bit j of [v, i]: whether 32 * i + j is a neighbor of v
    dense_stride: int  # the length of a row of `by_color`, or 0 if the graph is sparse
    by_color: np.ndarray  # [c * dense_stride + v]: v's neighbors of color c
    class_bits: np.ndarray  # bit j of [c, i]: whether 64 * i + j has color c
    adjacency64: np.ndarray  # `adjacency32`, read 64 bits at a time


def is_dense(graph: Adjacency, k: int) -> bool:
    """Whether adding whole rows is quicker than visiting the neighbors one by one."""
    n = len(graph.starts) - 1
    return len(graph.neighbors) > n * (n / 32 + k / 2 + 8)


def new(graph: Adjacency, k: int, dtype: type[np.signedinteger]) -> ConflictTable:
    """Allocate a table for `graph`, which `recount` fills."""
    n = len(graph.starts) - 1
    stride = k if k <= FEW_LANES else -(-k // LANES) * LANES
    words = -(-n // 64) if is_dense(graph, k) else 0
    # An odd number of cache lines, so that a vertex's counts fall in different cache sets.
    dense_stride = words and 64 * words + LANES
    adjacency32 = np.zeros((n, 2 * words), np.uint32)
    if dense_stride:
        _fill_bit_matrix(graph, adjacency32)
    counts = new_table(n * stride, dtype)
    counts[:] = np.iinfo(dtype).max  # the padding of each row keeps this value
    return ConflictTable(
        starts=graph.starts,
        neighbors=graph.neighbors,
        k=k,
        stride=stride,
        x=np.zeros(n, np.int32),
        counts=counts,
        conflicted=np.zeros(n, np.int32),
        list_index=np.zeros(n, np.int32),
        status=np.zeros(1, _STATUS)[0],
        adjacency32=adjacency32,
        dense_stride=dense_stride,
        by_color=new_table(k * dense_stride, dtype),
        class_bits=np.zeros((k, words), np.int64),
        adjacency64=adjacency32.view(np.int64),
    )


@kernel
def _fill_bit_matrix(graph: Adjacency, adjacency32: np.ndarray) -> None:
    for v in range(len(adjacency32)):
        for u in graph.neighbors[graph.starts[v] : graph.starts[v + 1]]:
            adjacency32[v, u // LANES] |= uint32(1) << uint32(u % LANES)


@inlined
def recount(t: ConflictTable) -> None:
    """Rebuild the table from scratch for the coloring in `t.x`."""
    if t.dense_stride:
        _count_by_color(t)
    else:
        _count_by_vertex(t)
    t.status.conflicted = 0
    ends = 0
    for v in range(len(t.x)):
        c = int64(t.x[v])
        if t.dense_stride:
            own = int64(t.by_color[c * t.dense_stride + v])
        else:
            own = int64(t.counts[v * t.stride + c])
        if own:
            ends += own
            _mark_conflicted(t, v)
    t.status.cost = ends // 2


@inlined
def _count_by_vertex(t: ConflictTable) -> None:
    for v in range(len(t.x)):
        for c in range(t.k):
            t.counts[uint64(v * t.stride + c)] = 0
        for u in t.neighbors[t.starts[v] : t.starts[v + 1]]:
            t.counts[uint64(v * t.stride + t.x[uint32(u)])] += 1


@inlined
def _count_by_color(t: ConflictTable) -> None:
    for i in range(len(t.by_color)):
        t.by_color[i] = 0
    for c in range(t.k):
        for i in range(t.class_bits.shape[1]):
            t.class_bits[c, i] = 0
    for v in range(len(t.x)):
        _update_class(t, v, int64(t.x[v]), 1)


@inlined
def _update_class(t: ConflictTable, v: int, c: int, amount: int) -> None:
    """Put v in the class of c (amount 1), or take it out (amount -1)."""
    t.class_bits[uint64(c), uint64(v) >> uint64(6)] ^= int64(1) << (v & 63)
    for i in range(t.adjacency32.shape[1]):
        add_where(
            t.by_color, c * t.dense_stride + i * LANES, t.adjacency32[uint64(v), i], amount
        )


@inlined
def recolor(t: ConflictTable, v: int, new: int) -> None:
    """Give the conflicted vertex v another color."""
    old = int64(t.x[uint64(v)])
    clashes = int64(t.counts[uint64(v * t.stride + new)])
    t.status.cost += clashes - t.counts[uint64(v * t.stride + old)]
    t.x[uint64(v)] = new
    if clashes == 0:
        _remove_conflicted(t, v)
    if t.dense_stride:
        _update_dense(t, v, old, new)
    else:
        _update_sparse(t, v, old, new)


@inlined
def _update_sparse(t: ConflictTable, v: int, old: int, new: int) -> None:
    x, counts = t.x, t.counts
    for neighbor in t.neighbors[t.starts[v] : t.starts[v + 1]]:
        u = int64(uint32(neighbor))
        old_index, new_index = uint64(u * t.stride + old), uint64(u * t.stride + new)
        counts[old_index] -= 1
        counts[new_index] += 1
        if (x[u] == old) & (counts[old_index] == 0):  # `and` would branch twice
            _remove_conflicted(t, u)
        elif (x[u] == new) & (counts[new_index] == 1):
            _append_conflicted(t, u)


@inlined
def _update_dense(t: ConflictTable, v: int, old: int, new: int) -> None:
    """The dense form of `_update_sparse`. It lists conflicted vertices in the same order."""
    _update_class(t, v, old, -1)
    _update_class(t, v, new, 1)
    old_index, new_index = old * t.dense_stride, new * t.dense_stride
    for vertex in t.conflicted[: t.status.conflicted]:
        u = int64(uint32(vertex))
        t.counts[uint64(u * t.stride + old)] = t.by_color[uint64(old_index + u)]
        t.counts[uint64(u * t.stride + new)] = t.by_color[uint64(new_index + u)]
    for i in range(t.adjacency64.shape[1]):
        in_either = t.class_bits[uint64(old), i] | t.class_bits[uint64(new), i]
        touched = t.adjacency64[uint64(v), i] & in_either
        while touched:
            u = 64 * i + lowest_bit(touched)
            touched &= touched - 1
            if t.x[uint64(u)] == old:
                if t.by_color[uint64(old_index + u)] == 0:
                    _remove_conflicted(t, u)
            elif t.by_color[uint64(new_index + u)] == 1:
                _mark_conflicted(t, u)


@inlined
def _mark_conflicted(t: ConflictTable, v: int) -> None:
    """List v as conflicted and, in a dense graph, make the contiguous copy of its counts."""
    _append_conflicted(t, v)
    if t.dense_stride:
        for c in range(t.k):
            t.counts[uint64(v * t.stride + c)] = t.by_color[uint64(c * t.dense_stride + v)]


@inlined
def _append_conflicted(t: ConflictTable, v: int) -> None:
    t.conflicted[uint64(t.status.conflicted)] = v
    t.list_index[uint64(v)] = t.status.conflicted
    t.status.conflicted += 1


@inlined
def _remove_conflicted(t: ConflictTable, v: int) -> None:
    """Take v off the list of conflicted vertices, by putting the last one in its place."""
    t.status.conflicted -= 1
    last = t.conflicted[uint64(t.status.conflicted)]
    t.conflicted[uint32(t.list_index[uint64(v)])] = last
    t.list_index[uint32(last)] = t.list_index[uint64(v)]
