"""The swarm of `partition_pso`, in two halves, kept from one count of colors to the next."""

import itertools

import numpy as np

from .._kernels import crossover
from .._kernels.arrays import Adjacency
from .._kernels.partition import PartitionSettings, PartitionSwarm
from .subswarm import Subswarm

_SETTINGS = PartitionSettings(particles=10, share=crossover.share_classes, uphill=1.0)
_PATIENCE = 200  # turns without a gain
_CONVERGED = 0.2  # particles agree if they differ in a smaller share of the vertices
_COOLING = 0.6  # what a stall leaves of `uphill`
_SHORTEST_TURN = 2_000  # tabu moves


def squeezed(x: np.ndarray, k: int) -> np.ndarray:
    """x with only its k largest classes. The other vertices hold -1, as any may already."""
    sizes = np.bincount(x[x >= 0], minlength=1)
    rank = np.argsort(np.argsort(-sizes, kind="stable"))[x]
    return np.where((x >= 0) & (rank < k), rank, -1).astype(np.int32)


class AdaptiveSwarm:
    """A swarm that adapts whenever it stops gaining.

    If its particles agree, they came together too soon, and start over with turns twice as
    long. If they still differ, they cool: a worse child gets less likely to be kept.
    """

    def __init__(self, n: int) -> None:
        self.subswarms: list[Subswarm] = []
        self._n = n
        self._hard = np.zeros(0, np.int64)
        self._stretch = 1  # the length of a turn, as a multiple of the first
        self._uphill = _SETTINGS.uphill
        self._lowest = 2**62  # total conflicts, since the last stall
        self._gained_at = 0  # turns

    def retarget(
        self, core: Adjacency, hard: np.ndarray, x: np.ndarray, k: int, states: list[np.ndarray]
    ) -> None:
        """Turn to k colors on `core`, the graph on `hard`. One particle starts from x."""
        pbests = np.full((_SETTINGS.particles, self._n), -1, np.int32)
        if self.subswarms:
            pbests[:, self._hard] = self.subswarms[0].swarm.pbests
        starts = [x, *(squeezed(pbest[hard], k) for pbest in pbests[1:])]
        self._hard = hard
        self.subswarms = []
        for first, state in enumerate(states):
            swarm = PartitionSwarm(core, k, _SETTINGS)
            swarm.pbests[:] = starts
            own = range(first, _SETTINGS.particles, len(states))
            self.subswarms.append(Subswarm(swarm, own, state))
        self._begin_again()

    def synchronize(self) -> None:
        """Let the subswarms see each other's pbests, and adapt if they have stalled."""
        for source, target in itertools.permutations(self.subswarms, 2):
            target.swarm.pbests[source.own] = source.swarm.pbests[source.own]
            target.swarm.conflicts[source.own] = source.swarm.conflicts[source.own]
        swarm = self.subswarms[0].swarm
        if not swarm.is_born:
            return
        total = int(swarm.conflicts.sum())
        if total < self._lowest:
            self._lowest = total
            self._gained_at = self._turns()
        elif self._turns() - self._gained_at >= _PATIENCE:
            if _has_converged(swarm):
                self._stretch *= 2
                self._uphill = _SETTINGS.uphill
                for subswarm in self.subswarms:
                    subswarm.restart()
            else:
                self._uphill *= _COOLING
            self._begin_again()

    def _begin_again(self) -> None:
        self._lowest = 2**62
        self._gained_at = self._turns()
        for subswarm in self.subswarms:
            subswarm.length = max(_SHORTEST_TURN, 2 * len(self._hard)) * self._stretch
            subswarm.swarm.settings = _SETTINGS._replace(uphill=self._uphill)

    def _turns(self) -> int:
        return sum(subswarm.turns for subswarm in self.subswarms)


def _has_converged(swarm: PartitionSwarm) -> bool:
    first, *others = swarm.pbests
    spread = np.mean([crossover.distance(first, other, swarm.k) for other in others])
    return bool(spread < _CONVERGED * len(first))
