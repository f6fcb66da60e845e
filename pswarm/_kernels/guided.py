"""The tuned kernel behind `guided_pso`."""

import math
from typing import NamedTuple

import numpy as np
from numpy import uint32

from .arrays import Arrays, Outcome, assign
from .jit.decorators import Record, fields, in_slices, kernel, step
from .randomness import below, exponential, random_state, uniform

_STATUS = fields(spent=np.int64, best=np.int64)
_PARTICLE = fields(cost=np.int64, conflicted=np.int64, updated=np.int64)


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
    clashes: np.ndarray  # how many conflicts each vertex has in pbest
    conflicted: np.ndarray  # the vertices that have any, then unused room
    gbest: np.ndarray  # one row for all the particles, or in a ring a row for each
    best: np.ndarray
    particles: np.ndarray  # a _PARTICLE each
    now: Record  # a _STATUS
    reached: np.ndarray
    state: np.ndarray


class Labels(NamedTuple):
    names: np.ndarray  # what the particle calls each of gbest's colors
    taken: np.ndarray  # whether each of the particle's colors has been matched
    overlap: np.ndarray  # [a, b]: how many vertices are a in gbest and b in the particle
    examples: np.ndarray  # one such vertex for each overlap, so empty ones cost no time


def search(
    graph: Arrays,
    colors: int,
    particles: int,
    iterations: int,
    settings: GuidedSettings,
    seed: int,
) -> Outcome:
    most = max(1024, math.isqrt(8 * len(graph.edges)))  # so that a k by k table is O(m)
    labels = blank_labels(len(graph.nodes), min(colors, most))
    swarm = blank_swarm(graph, particles, seed, settings.ring)
    in_slices(lambda moves: advance(swarm, labels, settings, moves), iterations * particles)
    return Outcome(swarm.best, swarm.reached, swarm.now.spent)


def blank_swarm(graph: Arrays, size: int, seed: int, ring: bool = False) -> GuidedSwarm:
    """A swarm in which every vertex has color 0, so that every edge is a conflict."""
    n, m = len(graph.nodes), len(graph.edges)
    x, previous, pbest, clashes, conflicted = np.zeros((5, size, n), np.int32)
    clashes[:] = np.diff(graph.starts)
    particles = np.zeros(size, _PARTICLE)
    particles["cost"] = m
    now = np.zeros(1, _STATUS)[0]
    now.best = m + 1
    return GuidedSwarm(
        starts=graph.starts,
        neighbors=graph.neighbors,
        x=x,
        previous=previous,
        pbest=pbest,
        clashes=clashes,
        conflicted=conflicted,
        gbest=np.zeros((size if ring else 1, n), np.int32),
        best=np.zeros(n, np.int32),
        particles=particles,
        now=now,
        reached=np.zeros(m + 1, np.int64),
        state=random_state(seed, 1),
    )


def blank_labels(n: int, k: int) -> Labels:
    return Labels(
        names=np.arange(k),
        taken=np.zeros(k, bool),
        overlap=np.zeros((k, k), np.int32),
        examples=np.zeros(n, uint32),
    )


@kernel
def advance(s: GuidedSwarm, labels: Labels, settings: GuidedSettings, moves: int) -> bool:
    """Make up to `moves` more moves, the particles taking turns. True if solved."""
    now = s.now
    size = len(s.particles)
    for _ in range(moves):
        i = now.spent % size
        now.spent += 1
        if now.spent <= size:  # the first swarm starts at random
            for v in range(len(s.best)):
                s.x[i, v] = s.previous[i, v] = below(s.state, len(labels.names))
            accept(s, i)
        else:
            changes, worse = move(s, i, labels, settings)
            if worse <= 0 or uniform(s.state) < settings.uphill**worse:
                s.particles[i].updated = now.spent
                if changes > 0:
                    accept(s, i)
        if i == size - 1 and _choose_gbest(s) == 0:
            return True
    return False


@kernel
def move(s: GuidedSwarm, i: int, labels: Labels, settings: GuidedSettings) -> tuple[int, int]:
    """Move particle i. Returns its number of changes from pbest, and the conflicts they add."""
    x, previous = s.x[i], s.previous[i]
    gbest = s.gbest[min(i, len(s.gbest) - 1)]
    n = len(x)
    state = s.state
    z1 = settings.w * _similarity(x, previous)
    z2 = settings.c1 * uniform(state) * _similarity(x, s.pbest[i])
    z3 = settings.c2 * uniform(state)  # its similarity is dear, so it counts as 1 until needed
    is_measured = False
    assign(previous, x)
    assign(x, s.pbest[i])

    # A vertex keeps pbest's color with chance P2, so the gaps between the other vertices are
    # geometric. Start anywhere, or a move that is cut short would favor the first vertices.
    start = below(state, n)
    gap = _gap(z1, z2, z3)
    place = 0.0
    changes = worse = 0
    while changes < settings.max_changes:
        place += np.floor(gap * exponential(state)) + 1
        if not place <= n:
            break
        follow = uniform(state) * (z1 + z3) > z1
        if follow and not is_measured:
            # Rejection sampling keeps the shortcut exact: this draw stands with a chance
            # equal to the true similarity, and otherwise the vertex draws again.
            if settings.relabel:
                similarity = relabel(gbest, previous, labels) / n
            else:
                similarity = _similarity(previous, gbest)
            is_measured = True
            z3 *= similarity
            gap = _gap(z1, z2, z3)
            if uniform(state) > similarity:
                place -= 1
                continue
        v = (start + int(place)) % n
        if uniform(state) < settings.focus:
            v = s.conflicted[i, below(state, s.particles[i].conflicted)]
        color = labels.names[gbest[v]] if follow else below(state, len(labels.names))
        if color != x[v]:
            for u in s.neighbors[s.starts[v] : s.starts[v + 1]]:
                worse += int(x[uint32(u)] == color) - int(x[uint32(u)] == x[v])
            x[v] = color
            changes += 1
    return changes, worse


@step
def _gap(z1: float, z2: float, z3: float) -> float:
    """-1 / log(P2). If all three weights are zero, every vertex takes a random color."""
    return 1 / np.log((z1 + z2 + z3) / z2) if z2 > 0 else 0.0


@kernel
def relabel(gbest: np.ndarray, x: np.ndarray, labels: Labels) -> int:
    """Match gbest's colors one to one with x's. Returns how many vertices then agree."""
    names, taken, overlap, examples = labels
    count = agree = 0
    for v in range(len(x)):
        a, b = uint32(gbest[v]), uint32(x[v])
        examples[uint32(count)] = v
        count += overlap[a, b] == 0
        overlap[a, b] += 1
    for c in range(len(names)):
        names[c] = -1
        taken[c] = False
    size = len(x)
    while size > 0:  # match the free overlaps of this size, and find the next size down
        smaller = 0
        for v in examples[:count]:
            a, b = gbest[v], x[v]
            if names[a] < 0 and not taken[b]:
                if overlap[a, b] == size:
                    names[a] = b
                    taken[b] = True
                    agree += size
                else:
                    smaller = max(smaller, overlap[a, b])
        size = smaller
    for v in examples[:count]:
        overlap[gbest[v], x[v]] = 0
    spare = 0
    for c in range(len(names)):  # a color that is still unmatched takes any free name
        while names[c] < 0:
            if not taken[spare]:
                names[c] = spare
            spare += 1
    return agree


@kernel
def accept(s: GuidedSwarm, i: int) -> None:
    """Make x the pbest of particle i, and bring the record of its conflicts up to date."""
    x, pbest, clashes = s.x[i], s.pbest[i], s.clashes[i]
    me = s.particles[i]
    for v in range(len(x)):
        if x[v] != pbest[v]:
            for u in s.neighbors[s.starts[v] : s.starts[v + 1]]:
                change = int(pbest[uint32(u)] == x[v]) - int(pbest[uint32(u)] == pbest[v])
                clashes[uint32(u)] += change
                clashes[v] += change
                me.cost += change
            pbest[v] = x[v]
    count = 0
    for v in range(len(x)):
        s.conflicted[i, uint32(count)] = v
        count += clashes[v] > 0
    me.conflicted = count


@step
def _choose_gbest(s: GuidedSwarm) -> int:
    """Bring gbest up to date. Returns the fewest conflicts ever seen."""
    size = len(s.particles)
    leader = _leader(s, 0, size)
    if len(s.gbest) == 1:
        assign(s.gbest[0], s.pbest[leader])
    else:
        for i in range(size):
            assign(s.gbest[i], s.pbest[_leader(s, i - 1, i + 2)])
    if s.particles[leader].cost < s.now.best:
        s.now.best = s.particles[leader].cost
        s.reached[s.now.best] = s.now.spent
        assign(s.best, s.pbest[leader])
    return s.now.best


@step
def _leader(s: GuidedSwarm, start: int, stop: int) -> int:
    """Which of these particles has the best pbest, the latest of equals. -1 is the last one."""
    leader = start
    for place in range(start, stop):
        i = place if place < len(s.particles) else 0
        rival, best = s.particles[i], s.particles[leader]
        if (rival.cost, -rival.updated) <= (best.cost, -best.updated):
            leader = i
    return leader


@step
def _similarity(a: np.ndarray, b: np.ndarray) -> float:
    same = np.int32(0)
    for v in range(len(a)):
        same = np.int32(same + (a[v] == b[v]))  # narrow sums go many at a time
    return same / len(a)
