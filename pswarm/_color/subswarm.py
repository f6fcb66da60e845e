"""One thread's share of a swarm: its turns, taken a measured amount of work at a time.

Work is counted in rough nanoseconds, by a formula and never by the clock.
"""

import itertools
from typing import NamedTuple

import numpy as np

from .._kernels import tabu
from .._kernels.arrays import Adjacency
from .._kernels.crossover import share_nothing
from .._kernels.partition import PartitionSettings, PartitionSwarm
from .._kernels.randomness import below

_CROWD = 2_000  # conflicted vertices: with more, weighing them all for each move is too slow
_NOWHERE = np.zeros(0, np.int64)


class Found(NamedTuple):
    conflicts: int
    x: np.ndarray


class Subswarm:
    """Takes the turns of the particles `own`, in this thread's private copy of the swarm."""

    def __init__(self, swarm: PartitionSwarm, own: range, state: np.ndarray) -> None:
        self.swarm = swarm
        self.own = own
        self.length = 2**62  # tabu moves in a turn
        self.turns = 0
        self.evaluations = 0
        self.search = tabu.new(swarm.graph, swarm.k, state, tabu.Tenure())
        self._order = itertools.cycle(own)
        self._particle: int | None = None  # whose child is being polished

        n = swarm.pbests.shape[1]
        degree = len(swarm.graph.neighbors) // n
        update = n // 8 + swarm.k if self.search.at.column else 3 * degree
        self._move_work = 150 + update
        self._vertex_work = 4 + swarm.k // 24  # to weigh one conflicted vertex

    def run(self, work: int) -> Found:
        """Go on until `work` is spent. Returns the best coloring that was met."""
        s = self.search
        best = Found(2**62, s.best)
        while work > 0 and best.conflicts > 0:
            if self._particle is None:
                self._particle = next(self._order)
                work -= self._begin(self._particle)
            work -= self._sweep(work) if s.at.now.conflicted > _CROWD else self._polish(work)
            if s.now.best < best.conflicts:
                best = Found(int(s.now.best), s.best.copy())
            if s.now.moves >= self.length:
                self.swarm.offer(self._particle, s.best, int(s.now.best), s.state)
                self._particle = None
                self.turns += 1
        return best

    def restart(self) -> None:
        self.swarm.forget()
        self._particle = None

    def _begin(self, i: int) -> int:
        x, spent = self.swarm.child(i, self.search.state, self._any_other)
        tabu.begin(self.search, x)
        self.evaluations += spent
        return 20_000 + 100 * len(x)

    def _any_other(self, i: int, pbests: np.ndarray, conflicts: np.ndarray) -> int:
        step = 1 + below(self.search.state, len(pbests) - 1)
        return (i + step) % len(pbests)

    def _polish(self, work: int) -> int:
        s = self.search
        before = int(s.now.moves)
        a_move = self._move_work + self._vertex_work * int(s.at.now.conflicted)
        moves = min(self.length - before, max(work // a_move, 100))
        vertices = max(work // self._vertex_work, len(s.best))  # in case the conflicts grow
        tabu.advance(s, moves, vertices * (s.at.k - 1), _NOWHERE)
        made = int(s.now.moves) - before
        return self._move_work * made + self._vertex_work * self._vertices_weighed()

    def _sweep(self, work: int) -> int:
        vertices = max(work // self._move_work, 100)
        tabu.sweep(self.search, vertices * (self.search.at.k - 1))
        return self._move_work * self._vertices_weighed()

    def _vertices_weighed(self) -> int:
        """Since the last call. Their evaluations go on this subswarm's account."""
        now = self.search.now
        spent = int(now.evaluations)
        now.evaluations = 0
        self.evaluations += spent
        return spent // (self.search.at.k - 1)


def single_search(graph: Adjacency, x: np.ndarray, k: int, state: np.ndarray) -> Subswarm:
    """One endless tabu search from x. On a Latin square, short turns lead nowhere."""
    swarm = PartitionSwarm(graph, k, PartitionSettings(1, share_nothing, uphill=0))
    swarm.pbests[0] = x
    return Subswarm(swarm, range(1), state)
