"""The swarm of `partition_pso`, in two lanes, kept from one count of colors to the next."""

import numpy as np

from .._kernels import partition
from .._kernels.arrays import Adjacency
from .._kernels.memetic import PartitionSettings, PartitionSwarm
from .lane import Lane

_RULE = PartitionSettings(particles=10, share=partition.share_classes, uphill=1.0)
_PATIENCE = 200  # turns without a gain
_AGREED = 0.2  # the share of vertices that two particles may differ in, and still be one idea
_CHOOSIER = 0.6


def squeezed(x: np.ndarray, k: int) -> np.ndarray:
    """x with only its k largest classes. The other vertices hold -1, as any may already."""
    sizes = np.bincount(x[x >= 0], minlength=1)
    rank = np.argsort(np.argsort(-sizes, kind="stable"))[x]
    return np.where((x >= 0) & (rank < k), rank, -1).astype(np.int32)


class Swarm:
    """A swarm that adapts whenever it stops gaining.

    If its particles agree, they came together too soon. They start over, with turns twice as
    long. If they still differ, they get choosier about which children they keep.
    """

    def __init__(self, n: int) -> None:
        self.lanes: list[Lane] = []
        self._n = n
        self._hard = np.zeros(0, np.int64)
        self._stretch = 1  # the length of a turn, as a multiple of the first
        self._rule = _RULE
        self._lowest = 2**62  # total conflicts, since the last change of course
        self._gained_at = 0  # turns

    def aim(
        self, core: Adjacency, hard: np.ndarray, x: np.ndarray, k: int, states: list[np.ndarray]
    ) -> None:
        """Turn to k colors on `core`, the graph on `hard`. One particle starts from x."""
        pbests = np.full((_RULE.particles, self._n), -1, np.int32)
        if self.lanes:
            pbests[:, self._hard] = self.lanes[0].flock.pbests
        starts = [x, *(squeezed(pbest[hard], k) for pbest in pbests[1:])]
        self._hard = hard
        self.lanes = []
        for first, state in enumerate(states):
            flock = PartitionSwarm(core, k, _RULE)
            flock.pbests[:] = starts
            self.lanes.append(Lane(flock, range(first, _RULE.particles, len(states)), state))
        self._begin_era()

    def confer(self) -> int | None:
        """Let the lanes see each other's pbests. Returns their total conflicts, once born."""
        flock = self.lanes[0].flock
        for source in self.lanes:
            for lane in self.lanes:
                lane.flock.pbests[source.own] = source.flock.pbests[source.own]
                lane.flock.conflicts[source.own] = source.flock.conflicts[source.own]
        if not flock.is_born:
            return None
        total = int(flock.conflicts.sum())
        if total < self._lowest:
            self._lowest = total
            self._gained_at = self._turns()
        elif self._turns() - self._gained_at >= _PATIENCE:
            self._change_course(flock)
        return total

    def _change_course(self, flock: PartitionSwarm) -> None:
        first, *others = flock.pbests
        spread = np.mean([partition.distance(first, other, flock.k) for other in others])
        if spread < _AGREED * len(first):
            self._stretch *= 2
            self._rule = _RULE
            for lane in self.lanes:
                lane.start_over()
        else:
            self._rule = _RULE._replace(uphill=self._rule.uphill * _CHOOSIER)
        self._begin_era()

    def _begin_era(self) -> None:
        self._lowest = 2**62
        self._gained_at = self._turns()
        for lane in self.lanes:
            lane.length = max(2_000, 2 * len(self._hard)) * self._stretch
            lane.flock.settings = self._rule

    def _turns(self) -> int:
        return sum(lane.turns for lane in self.lanes)
