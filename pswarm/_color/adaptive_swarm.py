"""The memetic algorithm of `partition_pso`, adapted for use in `color`.

The swarm is split into two subswarms that run in parallel, and its pbests carry over from one
number of colors to the next.
"""

import itertools

import numpy as np

from .._kernels import crossover
from .._kernels.arrays import Adjacency
from .._kernels.partition import PartitionSettings, PartitionSwarm
from .subswarm import Subswarm

_SETTINGS = PartitionSettings(particles=10, share=crossover.share_classes, uphill=1.0)
_STALL_TURNS = 200  # turns without improvement that count as a stall
_MIN_DIVERSITY = 0.2  # as a fraction of the vertices; below it, the swarm has converged
_COOLING = 0.6  # the factor by which a stall reduces `uphill`
_MIN_MOVES_PER_TURN = 2_000


def keep_largest_classes(x: np.ndarray, k: int) -> np.ndarray:
    """Keep the k largest color classes of x, and set all other vertices to -1 (uncolored)."""
    sizes = np.bincount(x[x >= 0], minlength=1)
    rank = np.argsort(np.argsort(-sizes, kind="stable"))[x]
    return np.where((x >= 0) & (rank < k), rank, -1).astype(np.int32)


class AdaptiveSwarm:
    """A swarm that adapts its parameters whenever it stops improving.

    After premature convergence, it restarts with twice as much local search per turn. If it is
    still diverse, it cools instead, so that a worse child is less likely to be accepted.
    """

    def __init__(self, n: int) -> None:
        self.subswarms: list[Subswarm] = []
        self._n = n
        self._core_vertices = np.zeros(0, np.int64)
        self._turn_multiplier = 1  # scales the number of tabu moves in a turn
        self._uphill = _SETTINGS.uphill
        self._best_total = 2**62  # total conflicts, since the last stall
        self._improved_at = 0  # in turns

    def set_colors(
        self,
        core: Adjacency,
        core_vertices: np.ndarray,
        x: np.ndarray,
        k: int,
        rng_states: list[np.ndarray],
    ) -> None:
        """Start on k colors for the k-core `core`, with one particle at x."""
        pbests = np.full((_SETTINGS.particles, self._n), -1, np.int32)
        if self.subswarms:
            pbests[:, self._core_vertices] = self.subswarms[0].swarm.pbests
        starts = [x, *(keep_largest_classes(pbest[core_vertices], k) for pbest in pbests[1:])]
        self._core_vertices = core_vertices
        self.subswarms = []
        for first, rng_state in enumerate(rng_states):
            swarm = PartitionSwarm(core, k, _SETTINGS)
            swarm.pbests[:] = starts
            particles = range(first, _SETTINGS.particles, len(rng_states))
            self.subswarms.append(Subswarm(swarm, particles, rng_state))
        self._start_phase()

    def synchronize(self) -> None:
        """Let the subswarms see each other's pbests, and adapt if they have stalled."""
        for source, target in itertools.permutations(self.subswarms, 2):
            target.swarm.pbests[source.particles] = source.swarm.pbests[source.particles]
            target.swarm.conflicts[source.particles] = source.swarm.conflicts[source.particles]
        swarm = self.subswarms[0].swarm
        if not swarm.is_initialized:
            return
        total = int(swarm.conflicts.sum())
        if total < self._best_total:
            self._best_total = total
            self._improved_at = self._turns()
        elif self._turns() - self._improved_at >= _STALL_TURNS:
            if _has_converged(swarm):
                self._turn_multiplier *= 2
                self._uphill = _SETTINGS.uphill
                for subswarm in self.subswarms:
                    subswarm.restart()
            else:
                self._uphill *= _COOLING
            self._start_phase()

    def _start_phase(self) -> None:
        self._best_total = 2**62
        self._improved_at = self._turns()
        moves = max(_MIN_MOVES_PER_TURN, 2 * len(self._core_vertices))
        for subswarm in self.subswarms:
            subswarm.moves_per_turn = moves * self._turn_multiplier
            subswarm.swarm.settings = _SETTINGS._replace(uphill=self._uphill)

    def _turns(self) -> int:
        return sum(subswarm.turns for subswarm in self.subswarms)


def _has_converged(swarm: PartitionSwarm) -> bool:
    first, *others = swarm.pbests
    diversity = np.mean([crossover.distance(first, other, swarm.k) for other in others])
    return bool(diversity < _MIN_DIVERSITY * len(first))
