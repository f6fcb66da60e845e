"""The parallel portfolio that searches for a k-coloring.

It runs a memetic swarm, two conflict optimizers and a tabu search in synchronized rounds. A
round is measured in work rather than time, and each solver has its own random stream, so
results do not depend on the number of threads. `tests/benchmarks/bench_color_parts.py` measures
the contribution of each part.
"""

from collections.abc import Iterator
from concurrent.futures import Executor

import numpy as np

from .._kernels import conflict_optimizer
from .._kernels.arrays import Adjacency
from .._kernels.randomness import random_state
from .adaptive_swarm import AdaptiveSwarm, keep_largest_classes
from .subswarm import Candidate, Subswarm, single_tabu_search

THREADS = 4
_NOISES = 0.25, 1.0  # one per optimizer: low suits geometric graphs, and high timetables
_NEAR_BOUND = 1.2  # k below this multiple of the lower bound suggests a graph of cliques
_MINOR_SHARE = 0.125  # of a round's work, for the kind of solver that suits the graph less
_FIRST_ROUND_WORK = 375_000  # roughly nanoseconds; small, so that easy graphs end at once
_FULL_ROUND_WORK = 24_000_000  # long enough to keep threads busy, and short enough for Ctrl-C


class Optimizer:
    """A conflict optimizer with the same interface as a `Subswarm`."""

    def __init__(self, search: conflict_optimizer.Search) -> None:
        self.search = search

    @property
    def evaluations(self) -> int:
        return int(self.search.status.dequeued) * self.search.k

    def run(self, work: int) -> Candidate | None:
        is_solved = conflict_optimizer.advance(self.search, work // 2)
        return Candidate(0, self.search.x) if is_solved else None


class Portfolio:
    def __init__(self, n: int, seed: int, pool: Executor) -> None:
        self.seed = seed
        self.pool = pool
        self.swarm = AdaptiveSwarm(n)

    def rounds(
        self,
        core: Adjacency,
        core_vertices: np.ndarray,
        start: np.ndarray,
        k: int,
        lower_bound: int,
    ) -> Iterator[tuple[Candidate, int]]:
        """Yield each round's best k-coloring of `core` and its evaluations, forever.

        `core` is the subgraph induced by `core_vertices`, and `start` colors the whole graph
        with more than k colors.
        """
        x = keep_largest_classes(start[core_vertices], k)
        rng_states = [random_state(self.seed, 2, k, i) for i in range(5)]
        self.swarm.set_colors(core, core_vertices, x, k, rng_states[:2])
        optimizers = [
            Optimizer(conflict_optimizer.start(core, x, k, noise, rng_state))
            for noise, rng_state in zip(_NOISES, rng_states[2:4])
        ]
        tabucol = single_tabu_search(core, x, k, rng_states[4])
        is_near_bound = k < _NEAR_BOUND * lower_bound
        shares = _work_shares(self.swarm.subswarms, optimizers, tabucol, is_near_bound)
        longest_first = sorted(shares, key=shares.__getitem__, reverse=True)
        full = max(_FULL_ROUND_WORK, 30 * len(core.neighbors))
        work = _FIRST_ROUND_WORK
        counted = 0
        while True:
            jobs = [self.pool.submit(s.run, int(work * shares[s])) for s in longest_first]
            found = [candidate for job in jobs if (candidate := job.result())]
            self.swarm.synchronize()
            total = sum(solver.evaluations for solver in shares)
            yield min(found, key=lambda candidate: candidate.conflicts), total - counted
            counted = total
            work = min(2 * work, full)


def _work_shares(
    subswarms: list[Subswarm],
    optimizers: list[Optimizer],
    tabucol: Subswarm,
    is_near_bound: bool,
) -> dict[Subswarm | Optimizer, float]:
    """Each solver's share of a round's work."""
    shares: dict[Subswarm | Optimizer, float] = {}
    shares |= dict.fromkeys(subswarms, _MINOR_SHARE if is_near_bound else 1)
    shares |= dict.fromkeys(optimizers, 1 if is_near_bound else _MINOR_SHARE)
    shares[tabucol] = shares[optimizers[0]] / 2
    return shares
