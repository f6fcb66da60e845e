"""The part of a swarm that one thread runs, a fixed amount of work at a time.

Work is an estimate of nanoseconds. It comes from a formula and not from the clock, so that runs
are reproducible.
"""

import itertools
from typing import NamedTuple

import numpy as np

from .._kernels import tabu
from .._kernels.arrays import Adjacency
from .._kernels.crossover import share_nothing
from .._kernels.partition import PartitionSettings, PartitionSwarm
from .._kernels.randomness import random_below

_MAX_CONFLICTED_FOR_TABU = 2_000  # with more conflicted vertices, use min-conflicts search
_NO_HISTORY = np.zeros(0, np.int64)


class Candidate(NamedTuple):
    conflicts: int
    x: np.ndarray


class Subswarm:
    """Runs the turns of `particles`, in this thread's private copy of the swarm."""

    def __init__(self, swarm: PartitionSwarm, particles: range, rng_state: np.ndarray) -> None:
        self.swarm = swarm
        self.particles = particles
        self.moves_per_turn = 2**62
        self.turns = 0
        self.evaluations = 0
        self.search = tabu.new(swarm.graph, swarm.k, rng_state, tabu.Tenure())
        self._order = itertools.cycle(particles)
        self._particle: int | None = None  # the particle whose turn is in progress

        n = swarm.pbests.shape[1]
        degree = len(swarm.graph.neighbors) // n
        update = n // 8 + swarm.k if self.search.table.dense_stride else 3 * degree
        self._move_work = 150 + update
        self._vertex_work = 4 + swarm.k // 24  # to evaluate one conflicted vertex

    def run(self, work: int) -> Candidate:
        """Continue until `work` is spent, and return the best coloring found."""
        s = self.search
        best = Candidate(2**62, s.best)
        while work > 0 and best.conflicts > 0:
            if self._particle is None:
                self._particle = next(self._order)
                work -= self._start_turn(self._particle)
            if s.table.status.conflicted > _MAX_CONFLICTED_FOR_TABU:
                work -= self._min_conflicts(work)
            else:
                work -= self._tabu_search(work)
            if s.status.best < best.conflicts:
                best = Candidate(int(s.status.best), s.best.copy())
            if s.status.moves >= self.moves_per_turn:
                self.swarm.update_pbest(self._particle, s.best, int(s.status.best), s.rng_state)
                self._particle = None
                self.turns += 1
        return best

    def restart(self) -> None:
        self.swarm.reset()
        self._particle = None

    def _start_turn(self, i: int) -> int:
        x, spent = self.swarm.make_child(i, self.search.rng_state, self._random_partner)
        tabu.start_from(self.search, x)
        self.evaluations += spent
        return 20_000 + 100 * len(x)

    def _random_partner(self, i: int, pbests: np.ndarray, conflicts: np.ndarray) -> int:
        step = 1 + random_below(self.search.rng_state, len(pbests) - 1)
        return (i + step) % len(pbests)

    def _tabu_search(self, work: int) -> int:
        s = self.search
        before = int(s.status.moves)
        work_per_move = self._move_work + self._vertex_work * int(s.table.status.conflicted)
        moves = min(self.moves_per_turn - before, max(work // work_per_move, 100))
        vertices = max(work // self._vertex_work, len(s.best))  # in case the conflicts grow
        tabu.advance(s, moves, vertices * (s.table.k - 1), _NO_HISTORY)
        made = int(s.status.moves) - before
        return self._move_work * made + self._vertex_work * self._collect_evaluations()

    def _min_conflicts(self, work: int) -> int:
        vertices = max(work // self._move_work, 100)
        tabu.min_conflicts(self.search, vertices * (self.search.table.k - 1))
        return self._move_work * self._collect_evaluations()

    def _collect_evaluations(self) -> int:
        """Add the latest evaluations to the total, and return how many vertices they cover."""
        status = self.search.status
        spent = int(status.evaluations)
        status.evaluations = 0
        self.evaluations += spent
        return spent // (self.search.table.k - 1)


def single_tabu_search(
    graph: Adjacency, x: np.ndarray, k: int, rng_state: np.ndarray
) -> Subswarm:
    """One long tabu search from x, for graphs such as Latin squares where short turns fail."""
    swarm = PartitionSwarm(graph, k, PartitionSettings(1, share_nothing, uphill=0))
    swarm.pbests[0] = x
    return Subswarm(swarm, range(1), rng_state)
