"""Colorings stored as the padded rows of one array, for SIMD comparison and copying.

A row holds n colors followed by padding of -1, so index n is a dummy vertex that conflicts with
nothing. Neighbor lists are padded with that dummy too. Every inner loop then has a fixed
length, which avoids branch mispredictions.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from .arrays import Arrays, conflicts_in
from .jit.decorators import inlined
from .jit.simd_rows import BLOCK, GROUP, copy_block, count_in_group
from .randomness import exponential, random_below


class PaddedGraph(NamedTuple):
    n: int
    colors: int
    edges: np.ndarray
    starts: np.ndarray  # these two as in `Adjacency`, with each list padded to whole groups
    neighbors: np.ndarray


def padded_graph(graph: Arrays, colors: int) -> PaddedGraph:
    n = len(graph.nodes)
    degrees = np.diff(graph.starts)
    groups = np.maximum(1, (degrees + GROUP - 1) // GROUP)
    starts = np.append(0, np.cumsum(groups * GROUP))
    neighbors = np.full(starts[-1], n, np.uint32)
    shift = np.repeat(starts[:-1] - graph.starts[:-1], degrees)
    neighbors[np.arange(len(shift)) + shift] = graph.neighbors
    return PaddedGraph(n, colors, graph.edges, starts.astype(np.uint64), neighbors)


def new_rows(count: int, problem: PaddedGraph) -> np.ndarray:
    width = (problem.n // BLOCK + 1) * BLOCK
    return np.full((count, width), -1, np.int8 if problem.colors <= 128 else np.int32)


@inlined
def random_row(rows: np.ndarray, a: int, problem: PaddedGraph, rng_state: np.ndarray) -> int:
    """Fill row a with random colors, and return its conflicts."""
    for v in range(problem.n):
        rows[a, v] = random_below(rng_state, problem.colors)
    return conflicts_in(rows[a], problem.edges)


@inlined
def copy_row(rows: np.ndarray, source: int, target: int) -> None:
    start = 0
    while start < rows.shape[1]:
        copy_block(rows, source, target, start)
        start += BLOCK


@inlined
def recolor(rows: np.ndarray, a: int, v: int, new: int, problem: PaddedGraph) -> int:
    """Give vertex v of row a the color `new`, and return the change in conflicts."""
    row, vertex = uint64(a), uint64(v)  # an unsigned index needs no test for being negative
    old = rows[row, vertex]
    change = 0
    group = problem.starts[vertex]
    end = problem.starts[vertex + uint64(1)]
    while group < end:
        gained, lost = count_in_group(rows, a, problem.neighbors, group, new, old)
        change += gained - lost
        group += uint64(GROUP)
    rows[row, vertex] = new
    return change


@inlined
def hazard_rate(chance: float, colors: int) -> float:
    """The `rate` at which `mutate` redraws each vertex's color with probability `chance`.

    One redraw in k gives the old color again, so the probability of a real change is lower.
    """
    return min(-np.log(1 - chance * (1 - 1 / colors)), 50.0)


@inlined
def mutate(
    rows: np.ndarray,
    a: int,
    rate: float,
    clock: float,
    problem: PaddedGraph,
    rng_state: np.ndarray,
) -> tuple[int, float]:
    """Change each vertex to another color with probability 1 - exp(-rate).

    Instead of drawing n random numbers, we draw one exponential waiting time, `clock`, which
    each vertex reduces by `rate`, and skip to the vertex where it reaches zero. The exponential
    distribution is memoryless, so the vertices are independent and the remainder can be reused
    as a fresh draw. Returns the change in conflicts and that remainder.
    """
    n = problem.n
    v = change = 0
    while clock < rate * (n - v):
        v = min(v + int(clock / rate), n - 1)
        clock = exponential(rng_state)
        other = random_below(rng_state, problem.colors - 1)
        other += other >= rows[uint64(a), uint64(v)]  # step over the present color
        change += recolor(rows, a, v, other, problem)
        v += 1
    return change, clock - rate * (n - v)
