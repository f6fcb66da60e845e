"""The tuned kernel behind `genetic_algorithm`.

A child starts as a copy of its mother, and her conflict count is updated for each gene that
crossover or mutation changes.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from .arrays import Arrays, Outcome
from .jit.decorators import Record, fields, in_slices, kernel, step
from .jit.simd_rows import BLOCK, differences, lowest_bit
from .positions import (
    Problem,
    as_problem,
    blank_rows,
    copy_row,
    random_row,
    recolor,
    repaint,
    repaint_rate,
)
from .randomness import below, exponential, random_bits, random_state

_STATUS = fields(generations=np.int64)


class GeneticSettings(NamedTuple):
    mutation_rate: float
    tournament: int
    elites: int
    accept_ties: bool


class _Population(NamedTuple):
    """Two lots of rows take turns as parents and children. The last row is the best so far."""

    problem: Problem
    size: int
    rows: np.ndarray
    cost: np.ndarray  # of each row
    now: Record  # a _STATUS
    reached: np.ndarray
    state: np.ndarray


def search(
    graph: Arrays,
    colors: int,
    size: int,
    generations: int,
    settings: GeneticSettings,
    seed: int,
) -> Outcome:
    problem = as_problem(graph, colors)
    worse_than_any = len(graph.edges) + 1
    p = _Population(
        problem=problem,
        size=size,
        rows=blank_rows(2 * size + 1, problem),
        cost=np.full(2 * size + 1, worse_than_any),
        now=np.zeros(1, _STATUS)[0],
        reached=np.zeros(worse_than_any, np.int64),
        state=random_state(seed, 1),
    )
    in_slices(lambda count: _advance(p, settings, count), generations)
    return Outcome(p.rows[-1, : problem.n], p.reached, p.now.generations * size)


@kernel
def _advance(p: _Population, settings: GeneticSettings, generations: int) -> bool:
    """Breed up to `generations` more generations. True if the graph is solved."""
    best = len(p.cost) - 1
    rate = repaint_rate(settings.mutation_rate, p.problem.colors)
    for _ in range(generations):
        new = p.size * (p.now.generations % 2)
        old = p.size - new
        if p.now.generations == 0:
            for child in range(p.size):
                p.cost[child] = random_row(p.rows, child, p.problem, p.state)
        else:
            _breed(p, settings, rate, old, new)
            _keep_elites(p, settings, old, new)
        p.now.generations += 1
        fittest = _fittest(p, new, settings.accept_ties)
        if p.cost[fittest] < p.cost[best]:
            copy_row(p.rows, fittest, best)
            p.cost[best] = p.cost[fittest]
            p.reached[p.cost[best]] = p.now.generations * p.size
        if p.cost[best] == 0:
            return True
    return False


@step
def _breed(p: _Population, settings: GeneticSettings, rate: float, old: int, new: int) -> None:
    clock = exponential(p.state)
    for child in range(new + settings.elites, new + p.size):
        mother = _select(p, old, settings.tournament)
        father = _select(p, old, settings.tournament)
        by_crossover = _cross(p, child, mother, father)
        by_mutation, clock = repaint(p.rows, child, rate, clock, p.problem, p.state)
        p.cost[uint64(child)] = p.cost[uint64(mother)] + by_crossover + by_mutation


@step
def _keep_elites(p: _Population, settings: GeneticSettings, old: int, new: int) -> None:
    for child in range(new, new + settings.elites):
        elite = _fittest(p, old, settings.accept_ties)
        copy_row(p.rows, elite, child)
        p.cost[child] = p.cost[elite]
        p.cost[elite] = len(p.reached)  # worse than any, so that it is not picked twice


@step
def _select(p: _Population, first: int, tournament: int) -> int:
    """The row of a tournament's winner."""
    winner = first + below(p.state, p.size)
    for _ in range(tournament - 1):
        rival = first + below(p.state, p.size)
        is_better = p.cost[uint64(rival)] < p.cost[uint64(winner)]
        winner += (rival - winner) * is_better  # cheaper than a branch
    return winner


@step
def _cross(p: _Population, child: int, mother: int, father: int) -> int:
    """Uniform crossover. Returns the child's conflicts less its mother's.

    Each random bit is one gene's coin, and a coin matters only where the parents differ.
    """
    copy_row(p.rows, mother, child)
    change = 0
    for start in range(0, p.rows.shape[1], BLOCK):
        bits = differences(p.rows, mother, father, start) & np.int64(random_bits(p.state))
        while bits:
            v = start + lowest_bit(bits)
            bits &= bits - 1
            change += recolor(p.rows, child, v, p.rows[uint64(father), uint64(v)], p.problem)
    return change


@step
def _fittest(p: _Population, first: int, ties: bool) -> int:
    """The row with the fewest conflicts. Elites come first, so the last of equals is new."""
    best = first
    for row in range(first + 1, first + p.size):
        if p.cost[row] < p.cost[best] + ties:
            best = row
    return best
