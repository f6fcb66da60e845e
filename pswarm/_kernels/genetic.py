"""The optimized kernel behind `genetic_algorithm`.

A child starts as a copy of its mother, and her conflict count is updated for each gene that
crossover or mutation changes.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from .arrays import Arrays, Outcome
from .jit.decorators import Record, inlined, kernel, record_dtype, run_in_chunks
from .jit.simd_rows import BLOCK, differences, lowest_bit
from .positions import (
    PaddedGraph,
    copy_row,
    hazard_rate,
    mutate,
    new_rows,
    padded_graph,
    random_row,
    recolor,
)
from .randomness import exponential, random_below, random_bits, random_state

_STATUS = record_dtype(generations=np.int64)


class GeneticSettings(NamedTuple):
    mutation_rate: float
    tournament: int
    elites: int
    accept_ties: bool


class _Population(NamedTuple):
    """Two blocks of rows alternate as parents and children. The last row is the best so far."""

    problem: PaddedGraph
    size: int
    rows: np.ndarray
    cost: np.ndarray  # of each row
    status: Record  # a _STATUS
    evaluations_at: np.ndarray
    rng_state: np.ndarray


def search(
    graph: Arrays,
    colors: int,
    size: int,
    generations: int,
    settings: GeneticSettings,
    seed: int,
) -> Outcome:
    problem = padded_graph(graph, colors)
    worse_than_any = len(graph.edges) + 1
    p = _Population(
        problem=problem,
        size=size,
        rows=new_rows(2 * size + 1, problem),
        cost=np.full(2 * size + 1, worse_than_any),
        status=np.zeros(1, _STATUS)[0],
        evaluations_at=np.zeros(worse_than_any, np.int64),
        rng_state=random_state(seed, 1),
    )
    run_in_chunks(lambda count: _advance(p, settings, count), generations)
    return Outcome(p.rows[-1, : problem.n], p.evaluations_at, p.status.generations * size)


@kernel
def _advance(p: _Population, settings: GeneticSettings, generations: int) -> bool:
    """Breed up to `generations` more generations. True if the graph is solved."""
    best = len(p.cost) - 1
    rate = hazard_rate(settings.mutation_rate, p.problem.colors)
    for _ in range(generations):
        new = p.size * (p.status.generations % 2)
        old = p.size - new
        if p.status.generations == 0:
            for child in range(p.size):
                p.cost[child] = random_row(p.rows, child, p.problem, p.rng_state)
        else:
            _breed(p, settings, rate, old, new)
            _keep_elites(p, settings, old, new)
        p.status.generations += 1
        fittest = _fittest(p, new, settings.accept_ties)
        if p.cost[fittest] < p.cost[best]:
            copy_row(p.rows, fittest, best)
            p.cost[best] = p.cost[fittest]
            p.evaluations_at[p.cost[best]] = p.status.generations * p.size
        if p.cost[best] == 0:
            return True
    return False


@inlined
def _breed(p: _Population, settings: GeneticSettings, rate: float, old: int, new: int) -> None:
    clock = exponential(p.rng_state)
    for child in range(new + settings.elites, new + p.size):
        mother = _select(p, old, settings.tournament)
        father = _select(p, old, settings.tournament)
        by_crossover = _cross(p, child, mother, father)
        by_mutation, clock = mutate(p.rows, child, rate, clock, p.problem, p.rng_state)
        p.cost[uint64(child)] = p.cost[uint64(mother)] + by_crossover + by_mutation


@inlined
def _keep_elites(p: _Population, settings: GeneticSettings, old: int, new: int) -> None:
    for child in range(new, new + settings.elites):
        elite = _fittest(p, old, settings.accept_ties)
        copy_row(p.rows, elite, child)
        p.cost[child] = p.cost[elite]
        p.cost[elite] = len(p.evaluations_at)  # worse than any, so that it is not picked twice


@inlined
def _select(p: _Population, first: int, tournament: int) -> int:
    """The row of a tournament's winner."""
    winner = first + random_below(p.rng_state, p.size)
    for _ in range(tournament - 1):
        opponent = first + random_below(p.rng_state, p.size)
        is_better = p.cost[uint64(opponent)] < p.cost[uint64(winner)]
        winner += (opponent - winner) * is_better  # cheaper than a branch
    return winner


@inlined
def _cross(p: _Population, child: int, mother: int, father: int) -> int:
    """Uniform crossover. Returns the child's conflicts less its mother's.

    Each random bit picks one gene's parent, which matters only where the parents differ.
    """
    copy_row(p.rows, mother, child)
    change = 0
    for start in range(0, p.rows.shape[1], BLOCK):
        bits = differences(p.rows, mother, father, start) & np.int64(random_bits(p.rng_state))
        while bits:
            v = start + lowest_bit(bits)
            bits &= bits - 1
            change += recolor(p.rows, child, v, p.rows[uint64(father), uint64(v)], p.problem)
    return change


@inlined
def _fittest(p: _Population, first: int, ties: bool) -> int:
    """The row with the fewest conflicts. Elites come first, so `ties` favors a child."""
    best = first
    for row in range(first + 1, first + p.size):
        if p.cost[row] < p.cost[best] + ties:
            best = row
    return best
