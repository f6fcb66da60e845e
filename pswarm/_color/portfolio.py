"""The search for k colors: a swarm, two conflict optimizers and a tabu search, in rounds.

A round is measured in work, not time, and each searcher has its own random numbers. So the
results do not depend on how many threads there are. The book's page for contributors has the
experiment that justifies each part.
"""

from collections.abc import Iterator
from concurrent.futures import Executor

import numpy as np

from .._kernels import conflict_optimizer
from .._kernels.arrays import Adjacency
from .._kernels.randomness import random_state
from .adaptive_swarm import AdaptiveSwarm, squeezed
from .subswarm import Found, Subswarm, single_search

THREADS = 4
_NOISES = 0.25, 1.0  # of the optimizers. Geometric graphs want the first, timetables the second
_CLOSE = 1.2  # times the lower bound. A count below that shows a graph built of cliques
_MINOR_SHARE = 0.125  # of a round's work, for the kind of searcher that suits the graph less
_FIRST_WORK = 375_000  # rough nanoseconds. It doubles each round, so easy graphs end at once
_FULL_WORK = 24_000_000  # so that the threads seldom wait, and Ctrl-C never waits long


class Optimizer:
    """A conflict optimizer, which reports as a `Subswarm` does."""

    def __init__(self, search: conflict_optimizer.Search) -> None:
        self.search = search

    @property
    def evaluations(self) -> int:
        return int(self.search.now.served) * self.search.k

    def run(self, work: int) -> Found | None:
        is_solved = conflict_optimizer.advance(self.search, work // 2)
        return Found(0, self.search.x) if is_solved else None


class Portfolio:
    def __init__(self, n: int, seed: int, pool: Executor) -> None:
        self.seed = seed
        self.pool = pool
        self.swarm = AdaptiveSwarm(n)

    def rounds(
        self, core: Adjacency, hard: np.ndarray, start: np.ndarray, k: int, lower_bound: int
    ) -> Iterator[tuple[Found, int]]:
        """Yield each round's best k-coloring of `core` and its evaluations, forever.

        `core` is the graph of the vertices `hard`, and `start` colors the whole graph with more
        than k colors.
        """
        x = squeezed(start[hard], k)
        states = [random_state(self.seed, 2, k, i) for i in range(5)]
        self.swarm.retarget(core, hard, x, k, states[:2])
        optimizers = [
            Optimizer(conflict_optimizer.start(core, x, k, noise, state))
            for noise, state in zip(_NOISES, states[2:4])
        ]
        tabucol = single_search(core, x, k, states[4])
        shares = _shares(self.swarm.subswarms, optimizers, tabucol, k < _CLOSE * lower_bound)
        longest_first = sorted(shares, key=shares.__getitem__, reverse=True)
        full = max(_FULL_WORK, 30 * len(core.neighbors))
        work = _FIRST_WORK
        counted = 0
        while True:
            jobs = [self.pool.submit(one.run, int(work * shares[one])) for one in longest_first]
            found = [one for job in jobs if (one := job.result())]
            self.swarm.synchronize()
            total = sum(one.evaluations for one in shares)
            yield min(found, key=lambda one: one.conflicts), total - counted
            counted = total
            work = min(2 * work, full)


def _shares(
    subswarms: list[Subswarm], optimizers: list[Optimizer], tabucol: Subswarm, is_close: bool
) -> dict[Subswarm | Optimizer, float]:
    """Each searcher's share of a round's work."""
    shares: dict[Subswarm | Optimizer, float] = {}
    shares |= dict.fromkeys(subswarms, _MINOR_SHARE if is_close else 1)
    shares |= dict.fromkeys(optimizers, 1 if is_close else _MINOR_SHARE)
    shares[tabucol] = shares[optimizers[0]] / 2
    return shares
