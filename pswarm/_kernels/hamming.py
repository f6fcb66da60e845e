"""The tuned kernel behind `hamming_pso` and `chen_pso`.

Both rules give each vertex a random color, pbest's or gbest's, in proportion to three weights
z1, z2 and z3; Chen's is the case in which every similarity is 1. The kernel draws the same
moves in three cheap steps, and updates pbest's conflict count instead of counting again:

1. copy pbest;
2. where gbest differs, take its color with probability z3 / (z2 + z3);
3. paint over each vertex at random with probability z1 / (z1 + z2 + z3).

gbest is always some particle's pbest, so it is kept as that particle's number, the leader.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from .arrays import Arrays, Outcome
from .jit.decorators import Record, fields, in_slices, kernel, step
from .jit.simd_rows import BLOCK, copy_block, count_bits, differences, lowest_bit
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
from .randomness import exponential, random_state, uniform

_STATUS = fields(iterations=np.int64, leader=np.int64, best=np.int64, clock=float)
_PARTICLE = fields(cost=np.int64, pbest_cost=np.int64, apart=np.int64, odds=float, rate=float)


class HammingSettings(NamedTuple):
    w: float
    c1: float
    c2: float
    accept_ties: bool
    use_distance: bool


class HammingSwarm(NamedTuple):
    """With P particles, rows 0 to P - 1 are the pbests. The next two lots of P rows take turns
    at holding the present and the previous positions.
    """

    problem: Problem
    rows: np.ndarray
    particles: np.ndarray  # a _PARTICLE each
    now: Record  # a _STATUS
    reached: np.ndarray
    state: np.ndarray


def search(
    graph: Arrays,
    colors: int,
    particles: int,
    iterations: int,
    settings: HammingSettings,
    seed: int,
) -> Outcome:
    swarm = blank_swarm(as_problem(graph, colors), particles, seed)
    in_slices(lambda count: advance(swarm, settings, count), iterations)
    gbest = swarm.rows[swarm.now.leader, : swarm.problem.n]
    return Outcome(gbest, swarm.reached, swarm.now.iterations * particles)


def blank_swarm(problem: Problem, size: int, seed: int) -> HammingSwarm:
    worse_than_any = len(problem.edges) + 1
    particles = np.zeros(size, _PARTICLE)
    particles["pbest_cost"] = worse_than_any
    now = np.zeros(1, _STATUS)[0]
    now.best = worse_than_any
    rows = blank_rows(3 * size, problem)
    reached = np.zeros(worse_than_any, np.int64)
    return HammingSwarm(problem, rows, particles, now, reached, random_state(seed, 1))


@kernel
def advance(s: HammingSwarm, settings: HammingSettings, iterations: int) -> bool:
    """Make up to `iterations` more iterations. True if the graph is solved."""
    now = s.now
    size = len(s.particles)
    for _ in range(iterations):
        new = size * (1 + now.iterations % 2)  # the previous positions, about to be replaced
        old = 3 * size - new
        if now.iterations == 0:
            now.clock = exponential(s.state)
            for i in range(size):
                s.particles[i].cost = random_row(s.rows, new + i, s.problem, s.state)
                copy_row(s.rows, new + i, old + i)
        else:
            _weigh(s, settings, old, new)
            clock = now.clock
            for i in range(size):
                me = s.particles[uint64(i)]
                by_gbest, clock = _follow(s, new + i, i, me, clock)
                by_chance, clock = repaint(s.rows, new + i, me.rate, clock, s.problem, s.state)
                me.cost = me.pbest_cost + by_gbest + by_chance
            now.clock = clock
        now.iterations += 1
        _remember(s, new, settings.accept_ties)
        if s.reached[now.best] == 0:
            s.reached[now.best] = now.iterations * size
        if now.best == 0:
            return True
    return False


@step
def _weigh(s: HammingSwarm, settings: HammingSettings, present: int, previous: int) -> None:
    """Work out each particle's chances, and copy its pbest over its previous position."""
    rows = s.rows
    leader = s.now.leader
    for i in range(len(s.particles)):
        r1 = uniform(s.state)
        r2 = uniform(s.state)
        s1 = s2 = s3 = s.problem.n  # n - H in place of 1 - H/n: the common factor cancels
        apart = 0  # the distance from pbest to gbest
        start = 0
        while start < rows.shape[1]:
            apart += count_bits(differences(rows, i, leader, start))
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
        me = s.particles[uint64(i)]
        me.odds = min(z3 / z2, 1e20) if z3 > 0 else 0.0
        me.apart = apart
        me.rate = repaint_rate(z1 / total if total > 0 else 1.0, s.problem.colors)


@step
def _follow(s: HammingSwarm, a: int, pbest: int, me: Record, clock: float) -> tuple[int, float]:
    """Copy gbest's colors into row a at `me.odds` to 1, by the same clock as `repaint`."""
    # The true rate, log(1 + odds), is at most `odds`. Most moves copy nothing even at that
    # rate, and are settled without the logarithm.
    most = me.odds * me.apart
    if clock >= most:
        return 0, clock - most
    gbest = s.now.leader
    rate = np.log(1 + me.odds)
    change = 0
    for start in range(0, s.rows.shape[1], BLOCK):
        bits = differences(s.rows, pbest, gbest, start)
        while clock < rate * count_bits(bits):
            for _ in range(min(int(clock / rate), count_bits(bits) - 1)):
                bits &= bits - 1
            v = start + lowest_bit(bits)
            bits &= bits - 1
            clock = exponential(s.state)
            change += recolor(s.rows, a, v, s.rows[uint64(gbest), uint64(v)], s.problem)
        clock -= rate * count_bits(bits)
    return change, exponential(s.state)  # we have peeked at this clock, so it is not as new


@step
def _remember(s: HammingSwarm, new: int, ties: bool) -> None:
    """Update the pbests and the leader. Costs are whole, so `a < b + ties` is `a <= b`."""
    best = s.now.best
    leader = s.now.leader
    for i in range(len(s.particles)):
        me = s.particles[uint64(i)]
        is_better = me.cost < me.pbest_cost + ties
        copy_row(s.rows, i + new * is_better, i)  # onto itself if not: cheaper than a branch
        me.pbest_cost = min(me.cost, me.pbest_cost)
        leader = i if me.cost < best + ties else leader
        best = min(me.cost, best)
    s.now.best = best
    s.now.leader = leader
