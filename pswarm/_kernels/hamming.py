"""The optimized kernel behind `hamming_pso` and `chen_pso`.

Both rules give each vertex a random color, pbest's or gbest's, in proportion to three weights
z1, z2 and z3; Chen's is the case in which every similarity is 1. The kernel draws the same
moves in three cheap steps, and updates pbest's conflict count instead of counting again:

1. copy pbest;
2. where gbest differs, take its color with probability z3 / (z2 + z3);
3. give each vertex a random color with probability z1 / (z1 + z2 + z3).

gbest is always some particle's pbest, so it is kept as that particle's number, the leader.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from .arrays import Arrays, Outcome
from .jit.decorators import Record, inlined, kernel, record_dtype, run_in_chunks
from .jit.simd_rows import BLOCK, copy_block, count_bits, differences, lowest_bit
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
from .randomness import exponential, random_state, uniform

_STATUS = record_dtype(iterations=np.int64, leader=np.int64, best=np.int64, clock=float)
_PARTICLE = record_dtype(
    cost=np.int64, pbest_cost=np.int64, gbest_distance=np.int64, odds=float, rate=float
)


class HammingSettings(NamedTuple):
    w: float
    c1: float
    c2: float
    accept_ties: bool
    use_distance: bool


class HammingSwarm(NamedTuple):
    """The state of a swarm of P particles.

    Rows 0 to P - 1 are the pbests. The next two blocks of P rows alternate between holding the
    current and the previous positions.
    """

    problem: PaddedGraph
    rows: np.ndarray
    particles: np.ndarray  # a _PARTICLE each
    status: Record  # a _STATUS
    evaluations_at: np.ndarray
    rng_state: np.ndarray


def search(
    graph: Arrays,
    colors: int,
    particles: int,
    iterations: int,
    settings: HammingSettings,
    seed: int,
) -> Outcome:
    swarm = new_swarm(padded_graph(graph, colors), particles, seed)
    run_in_chunks(lambda count: advance(swarm, settings, count), iterations)
    gbest = swarm.rows[swarm.status.leader, : swarm.problem.n]
    return Outcome(gbest, swarm.evaluations_at, swarm.status.iterations * particles)


def new_swarm(problem: PaddedGraph, size: int, seed: int) -> HammingSwarm:
    worse_than_any = len(problem.edges) + 1
    particles = np.zeros(size, _PARTICLE)
    particles["pbest_cost"] = worse_than_any
    status = np.zeros(1, _STATUS)[0]
    status.best = worse_than_any
    rows = new_rows(3 * size, problem)
    evaluations_at = np.zeros(worse_than_any, np.int64)
    return HammingSwarm(problem, rows, particles, status, evaluations_at, random_state(seed, 1))


@kernel
def advance(s: HammingSwarm, settings: HammingSettings, iterations: int) -> bool:
    """Make up to `iterations` more iterations. True if the graph is solved."""
    status = s.status
    size = len(s.particles)
    for _ in range(iterations):
        new = size * (1 + status.iterations % 2)  # the previous positions, about to be replaced
        old = 3 * size - new
        if status.iterations == 0:
            status.clock = exponential(s.rng_state)
            for i in range(size):
                s.particles[i].cost = random_row(s.rows, new + i, s.problem, s.rng_state)
                copy_row(s.rows, new + i, old + i)
        else:
            _prepare_moves(s, settings, old, new)
            clock = status.clock
            for i in range(size):
                particle = s.particles[uint64(i)]
                by_gbest, clock = _copy_from_gbest(s, new + i, i, particle, clock)
                by_mutation, clock = mutate(
                    s.rows, new + i, particle.rate, clock, s.problem, s.rng_state
                )
                particle.cost = particle.pbest_cost + by_gbest + by_mutation
            status.clock = clock
        status.iterations += 1
        _update_bests(s, new, settings.accept_ties)
        if s.evaluations_at[status.best] == 0:
            s.evaluations_at[status.best] = status.iterations * size
        if status.best == 0:
            return True
    return False


@inlined
def _prepare_moves(
    s: HammingSwarm, settings: HammingSettings, present: int, previous: int
) -> None:
    """Compute each particle's probabilities, and copy its pbest over its previous position."""
    rows = s.rows
    leader = s.status.leader
    for i in range(len(s.particles)):
        r1 = uniform(s.rng_state)
        r2 = uniform(s.rng_state)
        s1 = s2 = s3 = s.problem.n  # n - H in place of 1 - H/n: the common factor cancels
        gbest_distance = 0  # the distance from pbest to gbest
        start = 0
        while start < rows.shape[1]:
            gbest_distance += count_bits(differences(rows, i, leader, start))
            if settings.use_distance:
                s1 -= count_bits(differences(rows, present + i, previous + i, start))
                s2 -= count_bits(differences(rows, present + i, i, start))
                s3 -= count_bits(differences(rows, present + i, leader, start))
            copy_block(rows, i, previous + i, start)
            start += BLOCK
        z1 = settings.w * s1
        z2 = settings.c1 * r1 * s2
        z3 = settings.c2 * r2 * s3
        total = z1 + z2 + z3
        particle = s.particles[uint64(i)]
        particle.odds = min(z3 / z2, 1e20) if z3 > 0 else 0.0
        particle.gbest_distance = gbest_distance
        particle.rate = hazard_rate(z1 / total if total > 0 else 1.0, s.problem.colors)


@inlined
def _copy_from_gbest(
    s: HammingSwarm, a: int, pbest: int, particle: Record, clock: float
) -> tuple[int, float]:
    """Copy gbest's colors into row a with odds `particle.odds`, sampling as `mutate` does."""
    # The true rate, log(1 + odds), is at most `odds`. Most moves copy nothing even at that
    # rate, so they can return without computing the logarithm.
    upper_bound = particle.odds * particle.gbest_distance
    if clock >= upper_bound:
        return 0, clock - upper_bound
    gbest = s.status.leader
    rate = np.log(1 + particle.odds)
    change = 0
    for start in range(0, s.rows.shape[1], BLOCK):
        bits = differences(s.rows, pbest, gbest, start)
        while clock < rate * count_bits(bits):
            for _ in range(min(int(clock / rate), count_bits(bits) - 1)):
                bits &= bits - 1
            v = start + lowest_bit(bits)
            bits &= bits - 1
            clock = exponential(s.rng_state)
            change += recolor(s.rows, a, v, s.rows[uint64(gbest), uint64(v)], s.problem)
        clock -= rate * count_bits(bits)
    return change, exponential(s.rng_state)  # redraw: the test above biased this clock


@inlined
def _update_bests(s: HammingSwarm, new: int, ties: bool) -> None:
    """Update pbests and gbest. Costs are integers, so `a < b + True` means `a <= b`."""
    best = s.status.best
    leader = s.status.leader
    for i in range(len(s.particles)):
        particle = s.particles[uint64(i)]
        is_better = particle.cost < particle.pbest_cost + ties
        copy_row(s.rows, i + new * is_better, i)  # branch-free: else copies onto itself
        particle.pbest_cost = min(particle.cost, particle.pbest_cost)
        leader = i if particle.cost < best + ties else leader
        best = min(particle.cost, best)
    s.status.best = best
    s.status.leader = leader
