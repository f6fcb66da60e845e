"""The optimized kernel behind `guided_pso`."""

import math
from typing import NamedTuple

import numpy as np
from numpy import uint32

from .arrays import Arrays, Outcome, copy_into
from .jit.decorators import Record, inlined, kernel, record_dtype, run_in_chunks
from .randomness import exponential, random_below, random_state, uniform

_STATUS = record_dtype(spent=np.int64, best=np.int64)
_PARTICLE = record_dtype(cost=np.int64, conflicted=np.int64, updated=np.int64)


class GuidedSettings(NamedTuple):
    w: float
    c1: float
    c2: float
    focus: float
    relabel: bool
    uphill: float
    max_changes: int
    ring: bool = False


class GuidedSwarm(NamedTuple):
    starts: np.ndarray
    neighbors: np.ndarray
    x: np.ndarray  # these five have a row for each particle
    previous: np.ndarray
    pbest: np.ndarray
    vertex_conflicts: np.ndarray  # how many conflicts each vertex has in pbest
    conflicted: np.ndarray  # the vertices that have any, followed by unused entries
    gbest: np.ndarray  # one row for all the particles, or in a ring a row for each
    best: np.ndarray
    particles: np.ndarray  # a _PARTICLE each
    status: Record  # a _STATUS
    evaluations_at: np.ndarray
    rng_state: np.ndarray


class Relabeling(NamedTuple):
    mapping: np.ndarray  # the particle's color for each of gbest's colors
    taken: np.ndarray  # whether each of the particle's colors has been matched
    overlap: np.ndarray  # [a, b]: how many vertices are a in gbest and b in the particle
    representatives: np.ndarray  # one vertex for each nonzero overlap, to skip the zeros


def search(
    graph: Arrays,
    colors: int,
    particles: int,
    iterations: int,
    settings: GuidedSettings,
    seed: int,
) -> Outcome:
    max_colors = max(1024, math.isqrt(8 * len(graph.edges)))  # so that a k by k table is O(m)
    labels = new_relabeling(len(graph.nodes), min(colors, max_colors))
    swarm = new_swarm(graph, particles, seed, settings.ring)
    run_in_chunks(lambda moves: advance(swarm, labels, settings, moves), iterations * particles)
    return Outcome(swarm.best, swarm.evaluations_at, swarm.status.spent)


def new_swarm(graph: Arrays, size: int, seed: int, ring: bool = False) -> GuidedSwarm:
    """A swarm in which every vertex has color 0, so that every edge is a conflict."""
    n, m = len(graph.nodes), len(graph.edges)
    x, previous, pbest, vertex_conflicts, conflicted = np.zeros((5, size, n), np.int32)
    vertex_conflicts[:] = np.diff(graph.starts)
    particles = np.zeros(size, _PARTICLE)
    particles["cost"] = m
    status = np.zeros(1, _STATUS)[0]
    status.best = m + 1
    return GuidedSwarm(
        starts=graph.starts,
        neighbors=graph.neighbors,
        x=x,
        previous=previous,
        pbest=pbest,
        vertex_conflicts=vertex_conflicts,
        conflicted=conflicted,
        gbest=np.zeros((size if ring else 1, n), np.int32),
        best=np.zeros(n, np.int32),
        particles=particles,
        status=status,
        evaluations_at=np.zeros(m + 1, np.int64),
        rng_state=random_state(seed, 1),
    )


def new_relabeling(n: int, k: int) -> Relabeling:
    return Relabeling(
        mapping=np.arange(k),
        taken=np.zeros(k, bool),
        overlap=np.zeros((k, k), np.int32),
        representatives=np.zeros(n, uint32),
    )


@kernel
def advance(s: GuidedSwarm, labels: Relabeling, settings: GuidedSettings, moves: int) -> bool:
    """Make up to `moves` more moves, the particles taking turns. True if solved."""
    status = s.status
    size = len(s.particles)
    for _ in range(moves):
        i = status.spent % size
        status.spent += 1
        if status.spent <= size:  # the first swarm starts at random
            for v in range(len(s.best)):
                s.x[i, v] = s.previous[i, v] = random_below(s.rng_state, len(labels.mapping))
            accept(s, i)
        else:
            changes, delta = move(s, i, labels, settings)
            if delta <= 0 or uniform(s.rng_state) < settings.uphill**delta:
                s.particles[i].updated = status.spent
                if changes > 0:
                    accept(s, i)
        if i == size - 1 and _update_gbest(s) == 0:
            return True
    return False


@kernel
def move(
    s: GuidedSwarm, i: int, labels: Relabeling, settings: GuidedSettings
) -> tuple[int, int]:
    """Move particle i. Returns its number of changes from pbest, and the conflicts they add."""
    x, previous = s.x[i], s.previous[i]
    gbest = s.gbest[min(i, len(s.gbest) - 1)]
    n = len(x)
    rng_state = s.rng_state
    z1 = settings.w * _similarity(x, previous)
    z2 = settings.c1 * uniform(rng_state) * _similarity(x, s.pbest[i])
    z3 = settings.c2 * uniform(rng_state)  # gbest's similarity is costly, so assume 1 for now
    is_measured = False
    copy_into(previous, x)
    copy_into(x, s.pbest[i])

    # A vertex keeps pbest's color with probability P2, so the gaps between the other vertices
    # are geometric. Start at random, or max_changes would favor the first vertices.
    start = random_below(rng_state, n)
    skip = _mean_skip(z1, z2, z3)
    offset = 0.0
    changes = delta = 0
    while changes < settings.max_changes:
        offset += np.floor(skip * exponential(rng_state)) + 1
        if not offset <= n:
            break
        from_gbest = uniform(rng_state) * (z1 + z3) > z1
        if from_gbest and not is_measured:
            # Rejection sampling keeps the shortcut exact: accept this draw with probability
            # equal to the true similarity, and otherwise draw again for this vertex.
            if settings.relabel:
                similarity = relabel(gbest, previous, labels) / n
            else:
                similarity = _similarity(previous, gbest)
            is_measured = True
            z3 *= similarity
            skip = _mean_skip(z1, z2, z3)
            if uniform(rng_state) > similarity:
                offset -= 1
                continue
        v = (start + int(offset)) % n
        if uniform(rng_state) < settings.focus:
            v = s.conflicted[i, random_below(rng_state, s.particles[i].conflicted)]
        color = (
            labels.mapping[gbest[v]]
            if from_gbest
            else random_below(rng_state, len(labels.mapping))
        )
        if color != x[v]:
            for u in s.neighbors[s.starts[v] : s.starts[v + 1]]:
                delta += int(x[uint32(u)] == color) - int(x[uint32(u)] == x[v])
            x[v] = color
            changes += 1
    return changes, delta


@inlined
def _mean_skip(z1: float, z2: float, z3: float) -> float:
    """-1 / log(P2), the scale of the geometric skip. It is 0 (skip nothing) if z2 is 0."""
    return 1 / np.log((z1 + z2 + z3) / z2) if z2 > 0 else 0.0


@kernel
def relabel(gbest: np.ndarray, x: np.ndarray, labels: Relabeling) -> int:
    """Match gbest's colors one to one with x's. Returns how many vertices then agree."""
    mapping, taken, overlap, representatives = labels
    count = agree = 0
    for v in range(len(x)):
        a, b = uint32(gbest[v]), uint32(x[v])
        representatives[uint32(count)] = v
        count += overlap[a, b] == 0
        overlap[a, b] += 1
    for c in range(len(mapping)):
        mapping[c] = -1
        taken[c] = False
    size = len(x)
    while size > 0:  # match the free overlaps of this size, and find the next size down
        smaller = 0
        for v in representatives[:count]:
            a, b = gbest[v], x[v]
            if mapping[a] < 0 and not taken[b]:
                if overlap[a, b] == size:
                    mapping[a] = b
                    taken[b] = True
                    agree += size
                else:
                    smaller = max(smaller, overlap[a, b])
        size = smaller
    for v in representatives[:count]:
        overlap[gbest[v], x[v]] = 0
    spare = 0
    for c in range(len(mapping)):  # a color that is still unmatched takes any free name
        while mapping[c] < 0:
            if not taken[spare]:
                mapping[c] = spare
            spare += 1
    return agree


@kernel
def accept(s: GuidedSwarm, i: int) -> None:
    """Make x the pbest of particle i, and bring the record of its conflicts up to date."""
    x, pbest, vertex_conflicts = s.x[i], s.pbest[i], s.vertex_conflicts[i]
    particle = s.particles[i]
    for v in range(len(x)):
        if x[v] != pbest[v]:
            for u in s.neighbors[s.starts[v] : s.starts[v + 1]]:
                change = int(pbest[uint32(u)] == x[v]) - int(pbest[uint32(u)] == pbest[v])
                vertex_conflicts[uint32(u)] += change
                vertex_conflicts[v] += change
                particle.cost += change
            pbest[v] = x[v]
    count = 0
    for v in range(len(x)):
        s.conflicted[i, uint32(count)] = v
        count += vertex_conflicts[v] > 0
    particle.conflicted = count


@inlined
def _update_gbest(s: GuidedSwarm) -> int:
    """Bring gbest up to date. Returns the fewest conflicts ever seen."""
    size = len(s.particles)
    leader = _leader(s, 0, size)
    if len(s.gbest) == 1:
        copy_into(s.gbest[0], s.pbest[leader])
    else:
        for i in range(size):
            copy_into(s.gbest[i], s.pbest[_leader(s, i - 1, i + 2)])
    if s.particles[leader].cost < s.status.best:
        s.status.best = s.particles[leader].cost
        s.evaluations_at[s.status.best] = s.status.spent
        copy_into(s.best, s.pbest[leader])
    return s.status.best


@inlined
def _leader(s: GuidedSwarm, start: int, stop: int) -> int:
    """The particle in a range with the best pbest (on a tie, the newest). The range wraps."""
    leader = start
    for offset in range(start, stop):
        i = offset if offset < len(s.particles) else 0
        candidate, best = s.particles[i], s.particles[leader]
        if (candidate.cost, -candidate.updated) <= (best.cost, -best.updated):
            leader = i
    return leader


@inlined
def _similarity(a: np.ndarray, b: np.ndarray) -> float:
    same = np.int32(0)
    for v in range(len(a)):
        same = np.int32(same + (a[v] == b[v]))  # a 32-bit sum vectorizes better
    return same / len(a)
