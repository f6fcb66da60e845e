"""The optimized kernel behind `tabucol`, which is also the local search of `partition_pso`."""

from typing import NamedTuple

import numpy as np
from numpy import uint32, uint64

from . import conflict_table
from .arrays import Adjacency, Arrays, Outcome, copy_into
from .conflict_table import ConflictTable, recolor, recount
from .greedy import complete
from .jit.decorators import Record, inlined, int64, kernel, record_dtype, run_in_chunks
from .jit.simd_rows import count_bits, lowest_bit
from .jit.simd_tables import (
    FEW_LANES,
    LANES,
    few_at_most,
    fill,
    lowest_of_few,
    lowest_of_many,
    many_at_most,
    new_table,
    smallest,
)
from .randomness import random_below, random_state

_STATUS = record_dtype(best=np.int64, moves=np.int64, clock=np.int64, evaluations=np.int64)


class Tenure(NamedTuple):
    """A move back is tabu for `random_below(span) + slope * conflicted vertices` moves."""

    span: int = 10
    slope: float = 0.6


class Search(NamedTuple):
    """The whole state of a tabu search, so that it can pause and resume at any move."""

    table: ConflictTable  # the current coloring and its conflict counts
    best: np.ndarray  # the latest of the colorings with the fewest conflicts
    tabu: np.ndarray  # laid out like `table.counts`: the time when v may take c again
    deltas: np.ndarray  # [i]: the change made by the i-th conflicted vertex's best move
    ties: np.ndarray  # the best moves. In a row (v, c, bits), bit j stands for color c + j
    infinity: int  # the tables' largest value, which marks a move that is never allowed
    tenure: Tenure
    status: Record  # a _STATUS
    rng_state: np.ndarray


def search(graph: Arrays, colors: int, tenure: Tenure, budget: int, seed: int) -> Outcome:
    rng_state = random_state(seed, 1)
    x = np.full(len(graph.nodes), -1, np.int32)
    spent = 1 + complete(graph.adjacency, x, colors, rng_state, budget - 1)
    conflicts = graph.conflicts(x)
    evaluations_at = np.zeros(conflicts + 1, np.int64)
    evaluations_at[conflicts] = spent
    if conflicts == 0 or colors == 1 or spent == budget:
        return Outcome(x, evaluations_at, spent)
    s = new(graph.adjacency, colors, rng_state, tenure)
    start_from(s, x)
    s.status.evaluations = spent
    run_in_chunks(lambda moves: advance(s, moves, budget, evaluations_at), budget)
    return Outcome(s.best, evaluations_at, s.status.evaluations)


def new(graph: Adjacency, k: int, rng_state: np.ndarray, tenure: Tenure) -> Search:
    """Allocate a search, which `start_from` can start any number of times."""
    n = len(graph.starts) - 1
    max_tenure = tenure.span + tenure.slope * n
    # Counts are below n, and `_advance_clock` keeps times below half the range plus a tenure.
    dtype = np.int16 if n < 2**15 - 1 and max_tenure < 2**14 - 1 else np.int32
    table = conflict_table.new(graph, k, dtype)
    return Search(
        table=table,
        best=table.x.copy(),
        tabu=new_table(n * table.stride, dtype),
        deltas=new_table(n, dtype),
        ties=np.zeros((n * -(-k // LANES), 3), np.uint32),
        infinity=int(np.iinfo(dtype).max),
        tenure=tenure,
        status=np.zeros(1, _STATUS)[0],
        rng_state=rng_state,
    )


@kernel
def start_from(s: Search, x: np.ndarray) -> None:
    """Restart the search at `x`, with no move made and nothing tabu."""
    copy_into(s.table.x, x)
    copy_into(s.best, x)
    recount(s.table)
    for v in range(len(x)):
        _clear_tabu(s, v)  # in order, since each SIMD fill overruns into the next row
    s.status.best = s.table.status.cost
    s.status.moves = 0
    s.status.clock = 0


@inlined
def _clear_tabu(s: Search, v: int) -> None:
    """Allow v any other color, and forbid the padding of its row permanently."""
    first = v * s.table.stride
    for c in range(0, s.table.k, LANES):
        fill(s.tabu, first + c, 0)
    fill(s.tabu, first + s.table.k, s.infinity)
    s.tabu[first + s.table.x[v]] = s.infinity  # keeping the same color is not a move


@kernel
def advance(s: Search, moves: int, budget: int, evaluations_at: np.ndarray) -> bool:
    """Make up to `moves` moves. True when no conflict is left, or too little budget.

    `evaluations_at[c]`, if c is in range, is set when the search first reaches c conflicts.
    """
    status, table = s.status, s.table
    for _ in range(moves):
        evaluations = table.status.conflicted * (table.k - 1)
        if evaluations == 0 or evaluations > budget - status.evaluations:
            break
        status.evaluations += evaluations
        change = evaluate_moves(s)
        if change == s.infinity:
            _advance_clock(s)
            continue  # every move is tabu, so let time pass
        if change > 0 and table.status.cost == status.best:
            copy_into(s.best, table.x)  # save a best coloring only when leaving it
        v, c = _nth_move(s, random_below(s.rng_state, list_best_moves(s, change)))
        old = _apply_move(s, v, c)
        _advance_clock(s)
        tenure = random_below(s.rng_state, s.tenure.span)
        tenure += int(s.tenure.slope * table.status.conflicted)
        s.tabu[uint64(v * table.stride + old)] = status.clock + tenure
        if table.status.cost < status.best:
            status.best = table.status.cost
            if status.best < len(evaluations_at):
                evaluations_at[status.best] = status.evaluations
    if table.status.cost == status.best:
        copy_into(s.best, table.x)
    return not 0 < table.status.conflicted * (table.k - 1) <= budget - status.evaluations


@inlined
def evaluate_moves(s: Search) -> int:
    """Fill `s.deltas`, and return the least change in conflicts of any allowed move."""
    table = s.table
    # A move whose change is below this beats the best coloring, and is allowed even if tabu.
    aspiration = max(s.status.best - table.status.cost, -s.infinity)
    clock, count = s.status.clock, table.status.conflicted
    for i in range(count):
        v = int64(uint32(table.conflicted[i]))
        row = v * table.stride
        own = int64(table.counts[uint64(row + table.x[v])])
        limit = own + aspiration
        if table.k <= FEW_LANES:
            lowest = lowest_of_few(table.counts, s.tabu, row, table.stride, clock, limit)
        else:
            lowest = lowest_of_many(table.counts, s.tabu, row, table.stride, clock, limit)
        s.deltas[i] = s.infinity if lowest == s.infinity else lowest - own
    fill(s.deltas, count, s.infinity)
    return smallest(s.deltas, count)


@inlined
def list_best_moves(s: Search, change: int) -> int:
    """List in `s.ties` the allowed moves that make the lowest change, and count them."""
    table = s.table
    # If these moves beat the best so far, they are allowed whether tabu or not.
    clock = s.infinity - 1 if table.status.cost + change < s.status.best else s.status.clock
    listed = ties = 0
    for start in range(0, table.status.conflicted, LANES):
        is_best = many_at_most(s.deltas, start, change)
        while is_best:
            v = int64(uint32(table.conflicted[uint64(start + lowest_bit(is_best))]))
            is_best &= is_best - 1
            lowest = table.counts[uint64(v * table.stride + table.x[v])] + change
            c = 0
            while c < table.k:
                bits = _allowed_colors(s, v * table.stride + c, lowest, clock)
                s.ties[uint64(listed), 0] = v
                s.ties[uint64(listed), 1] = c
                s.ties[uint64(listed), 2] = bits
                listed += bits != 0
                ties += count_bits(bits)
                c += LANES
    return ties


@inlined
def _allowed_colors(s: Search, start: int, count: int, clock: int) -> int:
    """A bit mask of the colors from `start` that are not tabu and have at most `count`."""
    counts = s.table.counts
    if s.table.k > FEW_LANES:
        return many_at_most(counts, start, count) & many_at_most(s.tabu, start, clock)
    own_row = (1 << s.table.k) - 1
    return few_at_most(counts, start, count) & few_at_most(s.tabu, start, clock) & own_row


@inlined
def _nth_move(s: Search, skip: int) -> tuple[int, int]:
    """The vertex and the color of one of the moves in `s.ties`."""
    i = 0
    bits = int64(s.ties[0, 2])
    while count_bits(bits) <= skip:
        skip -= count_bits(bits)
        i += 1
        bits = int64(s.ties[uint64(i), 2])
    for _ in range(skip):
        bits &= bits - 1
    return int64(s.ties[i, 0]), int64(s.ties[i, 1]) + lowest_bit(bits)


@inlined
def _advance_clock(s: Search) -> None:
    """Count a move. The clock is periodically rebased, so that times fit the table's dtype."""
    s.status.moves += 1
    s.status.clock += 1
    if s.status.clock > s.infinity // 2:
        back = s.status.clock
        for i in range(len(s.tabu)):
            s.tabu[i] = s.infinity if s.tabu[i] == s.infinity else max(s.tabu[i] - back, 0)
        s.status.clock = 0


@inlined
def _apply_move(s: Search, v: int, c: int) -> int:
    """Give v the color c, and return its old color, whose tabu entry the caller must set."""
    old = int64(s.table.x[uint64(v)])
    recolor(s.table, v, c)
    s.tabu[uint64(v * s.table.stride + c)] = s.infinity
    return old


@kernel
def min_conflicts(s: Search, budget: int) -> None:
    """Min-conflicts search: give random conflicted vertices their best color, never uphill."""
    status, table = s.status, s.table
    k = table.k
    budget += status.evaluations
    while status.evaluations < budget and table.status.conflicted > 0:
        status.evaluations += k - 1
        v = int64(table.conflicted[random_below(s.rng_state, table.status.conflicted)])
        counts = table.counts[v * table.stride :]
        best = int64(table.x[v])
        first = random_below(s.rng_state, k)
        for i in range(first, first + k):
            if i % k != table.x[v] and counts[i % k] <= counts[best]:
                best = i % k
        if best != table.x[v]:
            s.tabu[v * table.stride + _apply_move(s, v, best)] = 0
    if table.status.cost <= status.best:
        status.best = table.status.cost
        copy_into(s.best, table.x)
