"""The swarm behind `partition_pso` and `color`: particles that learn and polish by turns.

A turn has three parts. `child` makes a coloring from two pbests, a tabu search polishes it,
and `offer` may make the outcome the new pbest. `search` takes the turns one after another.
`color` takes several at once, and looks up from them more often.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from . import tabu
from .arrays import Adjacency, Arrays, Outcome
from .greedy import complete
from .jit.decorators import in_slices
from .randomness import random_state, uniform

Share = Callable[[np.ndarray, np.ndarray, int, np.ndarray], np.ndarray]
Partner = Callable[[int, np.ndarray, np.ndarray], int]  # from a particle, pbests and conflicts

_UNBORN = 2**62  # the conflicts of a particle that has no pbest yet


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
        self.conflicts = np.full(settings.particles, _UNBORN)

    @property
    def is_born(self) -> bool:
        """Whether every particle has had its first turn."""
        return bool(self.conflicts.max() < _UNBORN)

    def forget(self) -> None:
        self.pbests[:] = -1
        self.conflicts[:] = _UNBORN

    def child(
        self, i: int, state: np.ndarray, partner: Partner, budget: int = 2**62
    ) -> tuple[np.ndarray, int]:
        """Where particle i goes next, and the evaluations spent on making and scoring that."""
        x = self.pbests[i].copy()  # at first, this holds -1 where a color is to be found
        if len(self.pbests) > 1 and self.is_born:
            j = partner(i, self.pbests, self.conflicts)
            x = self.settings.share(x, self.pbests[j], self.k, state)
        return x, 1 + complete(self.graph, x, self.k, state, budget - 1)

    def offer(self, i: int, x: np.ndarray, conflicts: int, state: np.ndarray) -> None:
        worse = conflicts - self.conflicts[i]
        if worse <= 0 or uniform(state) < self.settings.uphill**worse:
            self.pbests[i] = x
            self.conflicts[i] = conflicts


Watcher = Callable[
    [PartitionSwarm, int, np.ndarray, int], None
]  # sees each offer, once it is made


def search(
    graph: Arrays,
    colors: int,
    settings: PartitionSettings,
    partner: Partner,
    moves: int,
    tenure: tabu.Tenure,
    budget: int,
    seed: int,
    watch: Watcher | None = None,
) -> Outcome:
    state = random_state(seed, 5)
    swarm = PartitionSwarm(graph.adjacency, colors, settings)
    best, spent = swarm.child(0, state, partner, budget)
    fewest = graph.conflicts(best)
    reached = np.zeros(fewest + 1, np.int64)
    reached[fewest] = spent
    if fewest == 0 or colors == 1 or spent == budget:
        return Outcome(best, reached, spent)  # with no table built, however many the colors

    s = tabu.new(graph.adjacency, colors, state, tenure)
    i, x = 0, best
    while True:
        tabu.begin(s, x)
        if s.now.best < fewest:
            reached[s.now.best] = spent
        is_over = _polish(s, moves, spent, budget, reached[:fewest])
        spent = int(s.now.evaluations)
        swarm.offer(i, s.best, s.now.best, state)
        if watch:
            watch(swarm, i, s.best, s.now.best)
        if s.now.best <= fewest:
            best, fewest = s.best.copy(), int(s.now.best)
        if is_over or spent == budget:
            return Outcome(best, reached, spent)
        i = (i + 1) % settings.particles
        x, price = swarm.child(i, state, partner, budget - spent)
        spent += price


def _polish(s: tabu.Search, moves: int, spent: int, budget: int, reached: np.ndarray) -> bool:
    """True if no conflict is left, or too little budget for another move."""
    s.now.evaluations = spent
    if moves * (len(s.at.seen) + 1000) < 10**8:  # over within a moment, whatever the conflicts
        return tabu.advance(s, moves, budget, reached)
    in_slices(lambda some: tabu.advance(s, some, budget, reached), moves)
    return tabu.advance(s, 0, budget, reached)
