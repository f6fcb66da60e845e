"""The tuned kernel behind `tabucol`, with which `partition_pso` polishes its particles too."""

from typing import NamedTuple

import numpy as np
from numpy import uint32, uint64

from . import conflict_table
from .arrays import Adjacency, Arrays, Outcome, assign
from .conflict_table import Tallies, recolor, recount
from .greedy import complete
from .jit.decorators import Record, fields, in_slices, int64, kernel, step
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
from .randomness import below, random_state

_STATUS = fields(best=np.int64, moves=np.int64, clock=np.int64, evaluations=np.int64)


class Tenure(NamedTuple):
    """A move back is tabu for `below(span) + slope * conflicted vertices` moves."""

    span: int = 10
    slope: float = 0.6


class Search(NamedTuple):
    """All that a tabu search remembers, so that it can stop and go on at any move."""

    at: Tallies  # the present coloring
    best: np.ndarray  # the latest of the colorings with the fewest conflicts
    tabu: np.ndarray  # laid out as `at.seen`: the time on the clock when v may take c again
    prices: np.ndarray  # [i]: the change made by the i-th conflicted vertex's best move
    ties: np.ndarray  # room for the best moves. A row is (v, c, bits), and bit j is color c + j
    never: int  # the largest number in these tables. The time, or price, of what is barred
    tenure: Tenure
    now: Record  # a _STATUS
    state: np.ndarray


def search(graph: Arrays, colors: int, tenure: Tenure, budget: int, seed: int) -> Outcome:
    state = random_state(seed, 1)
    x = np.full(len(graph.nodes), -1, np.int32)
    spent = 1 + complete(graph.adjacency, x, colors, state, budget - 1)
    conflicts = graph.conflicts(x)
    reached = np.zeros(conflicts + 1, np.int64)
    reached[conflicts] = spent
    if conflicts == 0 or colors == 1 or spent == budget:
        return Outcome(x, reached, spent)
    s = new(graph.adjacency, colors, state, tenure)
    begin(s, x)
    s.now.evaluations = spent
    in_slices(lambda moves: advance(s, moves, budget, reached), budget)
    return Outcome(s.best, reached, s.now.evaluations)


def new(graph: Adjacency, k: int, state: np.ndarray, tenure: Tenure) -> Search:
    """Room for one search after another, each started by `begin`."""
    n = len(graph.starts) - 1
    longest_wait = tenure.span + tenure.slope * n
    # A count is below n, and a time at most the longest wait past the clock: see `_tick`.
    dtype = np.int16 if n < 2**15 - 1 and longest_wait < 2**14 - 1 else np.int32
    at = conflict_table.new(graph, k, dtype)
    return Search(
        at=at,
        best=at.x.copy(),
        tabu=new_table(n * at.row, dtype),
        prices=new_table(n, dtype),
        ties=np.zeros((n * -(-k // LANES), 3), np.uint32),
        never=int(np.iinfo(dtype).max),
        tenure=tenure,
        now=np.zeros(1, _STATUS)[0],
        state=state,
    )


@kernel
def begin(s: Search, x: np.ndarray) -> None:
    """Stand at `x`, with no move made and nothing tabu."""
    assign(s.at.x, x)
    assign(s.best, x)
    recount(s.at)
    for v in range(len(x)):
        _free(s, v)  # in order, as each overwrites what the one before spilled into its row
    s.now.best = s.at.now.cost
    s.now.moves = 0
    s.now.clock = 0


@step
def _free(s: Search, v: int) -> None:
    """Let v take any other color. The places that only fill up its row are barred for good."""
    first = v * s.at.row
    for c in range(0, s.at.k, LANES):
        fill(s.tabu, first + c, 0)
    fill(s.tabu, first + s.at.k, s.never)
    s.tabu[first + s.at.x[v]] = s.never  # staying put is no move


@kernel
def advance(s: Search, moves: int, budget: int, reached: np.ndarray) -> bool:
    """Make up to `moves` moves. True when no conflict is left, or too little budget.

    `reached[c]`, if there is such a place, gets the evaluations spent on reaching c conflicts.
    """
    now, at = s.now, s.at
    for _ in range(moves):
        price = at.now.conflicted * (at.k - 1)
        if price == 0 or price > budget - now.evaluations:
            break
        now.evaluations += price
        change = price_moves(s)
        if change == s.never:
            _tick(s)
            continue  # every move is tabu, so let time pass
        if change > 0 and at.now.cost == now.best:
            assign(s.best, at.x)  # only on leaving a best coloring, which spares most copies
        v, c = _nth_move(s, below(s.state, list_ties(s, change)))
        old = _move(s, v, c)
        _tick(s)
        wait = below(s.state, s.tenure.span) + int(s.tenure.slope * at.now.conflicted)
        s.tabu[uint64(v * at.row + old)] = now.clock + wait
        if at.now.cost < now.best:
            now.best = at.now.cost
            if now.best < len(reached):
                reached[now.best] = now.evaluations
    if at.now.cost == now.best:
        assign(s.best, at.x)
    return not 0 < at.now.conflicted * (at.k - 1) <= budget - now.evaluations


@step
def price_moves(s: Search) -> int:
    """Fill `s.prices`, and return the lowest: the change that the best allowed moves make."""
    at = s.at
    record = max(s.now.best - at.now.cost, -s.never)  # a change below this beats the best
    clock, count = s.now.clock, at.now.conflicted
    for i in range(count):
        v = int64(uint32(at.conflicted[i]))
        own = int64(at.seen[uint64(v * at.row + at.x[v])])
        if at.k <= FEW_LANES:
            lowest = lowest_of_few(at.seen, s.tabu, v * at.row, at.row, clock, own + record)
        else:
            lowest = lowest_of_many(at.seen, s.tabu, v * at.row, at.row, clock, own + record)
        s.prices[i] = s.never if lowest == s.never else lowest - own
    fill(s.prices, count, s.never)
    return smallest(s.prices, count)


@step
def list_ties(s: Search, change: int) -> int:
    """List in `s.ties` the allowed moves that make the lowest change, and count them."""
    at = s.at
    # If these moves beat the best so far, they are allowed whether tabu or not.
    clock = s.never - 1 if at.now.cost + change < s.now.best else s.now.clock
    listed = ties = 0
    for start in range(0, at.now.conflicted, LANES):
        cheapest = many_at_most(s.prices, start, change)
        while cheapest:
            v = int64(uint32(at.conflicted[uint64(start + lowest_bit(cheapest))]))
            cheapest &= cheapest - 1
            lowest = at.seen[uint64(v * at.row + at.x[v])] + change
            c = 0
            while c < at.k:
                bits = _allowed(s, v * at.row + c, lowest, clock)
                s.ties[uint64(listed), 0] = v
                s.ties[uint64(listed), 1] = c
                s.ties[uint64(listed), 2] = bits
                listed += bits != 0
                ties += count_bits(bits)
                c += LANES
    return ties


@step
def _allowed(s: Search, start: int, count: int, clock: int) -> int:
    """A bit for each color in a run that is free by this time and has at most this count."""
    if s.at.k > FEW_LANES:
        return many_at_most(s.at.seen, start, count) & many_at_most(s.tabu, start, clock)
    own_row = (1 << s.at.k) - 1
    return few_at_most(s.at.seen, start, count) & few_at_most(s.tabu, start, clock) & own_row


@step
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


@step
def _tick(s: Search) -> None:
    """Count a move. The clock is set back now and then, so that its times fit the table."""
    s.now.moves += 1
    s.now.clock += 1
    if s.now.clock > s.never // 2:
        back = s.now.clock
        for i in range(len(s.tabu)):
            s.tabu[i] = s.never if s.tabu[i] == s.never else max(s.tabu[i] - back, 0)
        s.now.clock = 0


@step
def _move(s: Search, v: int, c: int) -> int:
    """Give v the color c. Returns its old one, whose place in `s.tabu` the caller must set."""
    old = int64(s.at.x[uint64(v)])
    recolor(s.at, v, c)
    s.tabu[uint64(v * s.at.row + c)] = s.never
    return old


@kernel
def sweep(s: Search, budget: int) -> None:
    """Give random conflicted vertices their best other color, unless that adds conflicts."""
    now, at = s.now, s.at
    k = at.k
    budget += now.evaluations
    while now.evaluations < budget and at.now.conflicted > 0:
        now.evaluations += k - 1
        v = int64(at.conflicted[below(s.state, at.now.conflicted)])
        seen = at.seen[v * at.row :]
        best = int64(at.x[v])
        first = below(s.state, k)
        for i in range(first, first + k):
            if i % k != at.x[v] and seen[i % k] <= seen[best]:
                best = i % k
        if best != at.x[v]:
            s.tabu[v * at.row + _move(s, v, best)] = 0
    if at.now.cost <= now.best:
        now.best = at.now.cost
        assign(s.best, at.x)
