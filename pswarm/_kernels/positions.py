"""Colorings laid out for speed: the rows of one array, compared and copied a block at a time.

A row holds n colors and then padding of -1, so place n is a dummy vertex that conflicts with
nobody. Neighbor lists are padded with that dummy too. Every inner loop then has a fixed
length, and the processor has no branch to guess wrong.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from .arrays import Arrays, conflicts_in
from .jit.decorators import step
from .jit.simd_rows import BLOCK, GROUP, copy_block, count_in_group
from .randomness import below, exponential


class Problem(NamedTuple):
    n: int
    colors: int
    edges: np.ndarray
    starts: np.ndarray  # these two as in `Adjacency`, with each list padded to whole groups
    neighbors: np.ndarray


def as_problem(graph: Arrays, colors: int) -> Problem:
    n = len(graph.nodes)
    degrees = np.diff(graph.starts)
    groups = np.maximum(1, (degrees + GROUP - 1) // GROUP)
    starts = np.append(0, np.cumsum(groups * GROUP))
    neighbors = np.full(starts[-1], n, np.uint32)
    shift = np.repeat(starts[:-1] - graph.starts[:-1], degrees)
    neighbors[np.arange(len(shift)) + shift] = graph.neighbors
    return Problem(n, colors, graph.edges, starts.astype(np.uint64), neighbors)


def blank_rows(count: int, problem: Problem) -> np.ndarray:
    width = (problem.n // BLOCK + 1) * BLOCK
    return np.full((count, width), -1, np.int8 if problem.colors <= 128 else np.int32)


@step
def random_row(rows: np.ndarray, a: int, problem: Problem, state: np.ndarray) -> int:
    """Fill row a with random colors, and return its conflicts."""
    for v in range(problem.n):
        rows[a, v] = below(state, problem.colors)
    return conflicts_in(rows[a], problem.edges)


@step
def copy_row(rows: np.ndarray, source: int, target: int) -> None:
    start = 0
    while start < rows.shape[1]:
        copy_block(rows, source, target, start)
        start += BLOCK


@step
def recolor(rows: np.ndarray, a: int, v: int, new: int, problem: Problem) -> int:
    """Give vertex v of row a the color `new`, and return the change in conflicts."""
    row, place = uint64(a), uint64(v)  # an unsigned index needs no test for being negative
    old = rows[row, place]
    change = 0
    group = problem.starts[place]
    end = problem.starts[place + uint64(1)]
    while group < end:
        gained, lost = count_in_group(rows, a, problem.neighbors, group, new, old)
        change += gained - lost
        group += uint64(GROUP)
    rows[row, place] = new
    return change


@step
def repaint_rate(chance: float, colors: int) -> float:
    """The `rate` at which `repaint` gives each vertex a random color with this chance.

    One time in k the random color is the old one, so the chance of a real change is less.
    """
    return min(-np.log(1 - chance * (1 - 1 / colors)), 50.0)


@step
def repaint(
    rows: np.ndarray, a: int, rate: float, clock: float, problem: Problem, state: np.ndarray
) -> tuple[int, float]:
    """Change each vertex to another color with probability 1 - exp(-rate).

    Instead of tossing n coins, run down an exponential `clock` by `rate` for each vertex and
    jump straight to where it rings. Such a clock has no memory, so the vertices are
    independent, and what is left of it is as good as a new one. Returns the change in
    conflicts and that leftover.
    """
    n = problem.n
    v = change = 0
    while clock < rate * (n - v):
        v = min(v + int(clock / rate), n - 1)
        clock = exponential(state)
        other = below(state, problem.colors - 1)
        other += other >= rows[uint64(a), uint64(v)]  # step over the present color
        change += recolor(rows, a, v, other, problem)
        v += 1
    return change, clock - rate * (n - v)
