"""The memetic algorithm behind `partition_pso` and `color`.

A particle's turn has three steps: `make_child` crosses two pbests, tabu search improves the
child, and `update_pbest` decides whether the result replaces pbest. `search` runs the turns in
sequence, whereas `color` runs several in parallel and pauses them more often.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from . import tabu
from .arrays import Adjacency, Arrays, Outcome
from .greedy import complete
from .jit.decorators import run_in_chunks
from .randomness import random_state, uniform

Share = Callable[[np.ndarray, np.ndarray, int, np.ndarray], np.ndarray]
Partner = Callable[[int, np.ndarray, np.ndarray], int]  # from a particle, pbests and conflicts

_NO_PBEST = 2**62  # the conflicts of a particle that has no pbest yet


class PartitionSettings(NamedTuple):
    particles: int
    share: Share
    uphill: float


class PartitionSwarm:
    def __init__(self, graph: Adjacency, k: int, settings: PartitionSettings) -> None:
        self.graph = graph
        self.k = k
        self.settings = settings
        self.pbests = np.full((settings.particles, len(graph.starts) - 1), -1, np.int32)
        self.conflicts = np.full(settings.particles, _NO_PBEST)

    @property
    def is_initialized(self) -> bool:
        """Whether every particle has had its first turn."""
        return bool(self.conflicts.max() < _NO_PBEST)

    def reset(self) -> None:
        self.pbests[:] = -1
        self.conflicts[:] = _NO_PBEST

    def make_child(
        self, i: int, rng_state: np.ndarray, partner: Partner, budget: int = 2**62
    ) -> tuple[np.ndarray, int]:
        """Return particle i's next starting point, and the evaluations spent on it."""
        x = self.pbests[i].copy()  # before the first turn, -1 marks the uncolored vertices
        if len(self.pbests) > 1 and self.is_initialized:
            j = partner(i, self.pbests, self.conflicts)
            x = self.settings.share(x, self.pbests[j], self.k, rng_state)
        return x, 1 + complete(self.graph, x, self.k, rng_state, budget - 1)

    def update_pbest(
        self, i: int, x: np.ndarray, conflicts: int, rng_state: np.ndarray
    ) -> None:
        delta = conflicts - self.conflicts[i]
        if delta <= 0 or uniform(rng_state) < self.settings.uphill**delta:
            self.pbests[i] = x
            self.conflicts[i] = conflicts


# Called after each turn with the swarm, the particle, its child and the child's conflicts.
Callback = Callable[[PartitionSwarm, int, np.ndarray, int], None]


def search(
    graph: Arrays,
    colors: int,
    settings: PartitionSettings,
    partner: Partner,
    moves: int,
    tenure: tabu.Tenure,
    budget: int,
    seed: int,
    callback: Callback | None = None,
) -> Outcome:
    rng_state = random_state(seed, 5)
    swarm = PartitionSwarm(graph.adjacency, colors, settings)
    best, spent = swarm.make_child(0, rng_state, partner, budget)
    fewest = graph.conflicts(best)
    evaluations_at = np.zeros(fewest + 1, np.int64)
    evaluations_at[fewest] = spent
    if fewest == 0 or colors == 1 or spent == budget:
        return Outcome(best, evaluations_at, spent)  # before any n-by-k table is allocated

    s = tabu.new(graph.adjacency, colors, rng_state, tenure)
    i, x = 0, best
    while True:
        tabu.start_from(s, x)
        if s.status.best < fewest:
            evaluations_at[s.status.best] = spent
        is_over = _local_search(s, moves, spent, budget, evaluations_at[:fewest])
        spent = int(s.status.evaluations)
        swarm.update_pbest(i, s.best, s.status.best, rng_state)
        if callback:
            callback(swarm, i, s.best, s.status.best)
        if s.status.best <= fewest:
            best, fewest = s.best.copy(), int(s.status.best)
        if is_over or spent == budget:
            return Outcome(best, evaluations_at, spent)
        i = (i + 1) % settings.particles
        x, evaluations = swarm.make_child(i, rng_state, partner, budget - spent)
        spent += evaluations


def _local_search(
    s: tabu.Search, moves: int, spent: int, budget: int, evaluations_at: np.ndarray
) -> bool:
    """Run tabu search. Return True if no conflict is left, or the budget is exhausted."""
    s.status.evaluations = spent
    if moves * (len(s.table.counts) + 1000) < 10**8:  # short enough to need no chunks
        return tabu.advance(s, moves, budget, evaluations_at)
    run_in_chunks(lambda some: tabu.advance(s, some, budget, evaluations_at), moves)
    return tabu.advance(s, 0, budget, evaluations_at)
