"""A memetic algorithm: particles run tabu search, and exchange whole color classes.

`share_classes` is the reference implementation of the crossover, and `partition_pso` runs an
optimized one. The three functions that choose a partner define the swarm's topology.
"""

from collections.abc import Callable
from dataclasses import replace

import networkx as nx
import numpy as np
from numpy.random import Generator

from ._kernels import partition as kernel
from ._kernels.arrays import as_arrays
from ._kernels.crossover import SHARES
from ._kernels.tabu import Tenure
from ._utils import checks
from .result import Result, Steps, from_kernel, stack_steps

Partner = Callable[[int, np.ndarray, np.ndarray, Generator], int]

_MAX_RECORDED = 20_000_000  # colors in `steps.pbest`


def share_classes(
    own: np.ndarray, other: np.ndarray, colors: int, rng: Generator
) -> np.ndarray:
    """Greedy partition crossover (GPX).

    The parents take turns to give the child their largest class of uncolored vertices.
    Vertices that are left over hold -1. Each will take its first free color, or a random one.
    """
    child = np.full(len(own), -1)
    for color in range(colors):
        parent = other if color % 2 else own
        is_uncolored = child < 0
        sizes = np.bincount(parent[is_uncolored], minlength=colors)
        largest = rng.choice(np.flatnonzero(sizes == sizes.max()))
        child[is_uncolored & (parent == largest)] = color
    return child


def best_other(i: int, pbests: np.ndarray, conflicts: np.ndarray, rng: Generator) -> int:
    """The particle other than i with the fewest conflicts, or any one of several."""
    others = np.delete(np.arange(len(pbests)), i)
    best = others[conflicts[others] == conflicts[others].min()]
    return best[rng.integers(len(best))]


def ring_neighbor(i: int, pbests: np.ndarray, conflicts: np.ndarray, rng: Generator) -> int:
    """The particle to the left or to the right of i, in a ring topology."""
    step = 1 if rng.random() < 0.5 else -1
    return (i + step) % len(pbests)


def any_other(i: int, pbests: np.ndarray, conflicts: np.ndarray, rng: Generator) -> int:
    """A particle other than i, chosen uniformly at random."""
    step = int(rng.integers(1, len(pbests)))
    return (i + step) % len(pbests)


PARTNERS: dict[str, Partner] = {"gbest": best_other, "ring": ring_neighbor, "random": any_other}


def partition_pso(
    graph: nx.Graph,
    colors: int = 3,
    *,
    seed: int | None = None,
    max_evaluations: int = 1_000_000,
    particles: int = 10,
    moves: int = 1000,
    share: str = "classes",
    partner: str | Partner = "random",
    uphill: float = 1.0,
    tenure: int = 10,
    tenure_slope: float = 0.6,
    record: bool = False,
) -> Result:
    """Color `graph` with a memetic algorithm: a swarm of tabu searches with crossover.

    The particles take turns. Each crosses its pbest with a partner's, improves the child by
    local search (`tabucol`), and takes the best coloring of that search as its new pbest. A
    particle's first turn starts from a greedy coloring instead.

    Parameters
    ----------
    graph : networkx.Graph
        The graph to color.
    colors : int
        How many colors it may use.
    seed : int, optional
        Makes the run reproducible. By default a random seed is used.
    max_evaluations : int
        The budget, in evaluations.
    particles : int
        The size of the swarm.
    moves : int
        The number of tabu search moves in a turn.
    share : str
        What the child takes from the partner: "nothing"; "vertices", the colors of a random
        half; "relabeled", the same once the partner's colors are renamed to match; or
        "classes", whole color classes.
    partner : str or callable
        "gbest" (the best of the others), "ring" (a neighbor on either side), "random", or a
        function `(i, pbests, conflicts, rng)` that returns the number of i's partner.
    uphill : float
        A child with j more conflicts than pbest replaces it with chance `uphill ** j`.
    tenure, tenure_slope
        As in `tabucol`.
    record : bool
        Whether `steps` keeps the swarm after each whole round of turns. `x` holds the children.

    Returns
    -------
    Result
        The best coloring found.

    Notes
    -----
    Evaluations are counted as in `tabucol`, and each child is charged like a greedy start. One
    turn on a dense graph may therefore cost a million evaluations, and crossover helps only
    with a budget of hundreds of turns. The defaults suit G(500, 0.5) with 49 colors and about
    3e9 evaluations. Memory is O(m + n * (colors + particles)).

    References
    ----------
    Sharing whole classes is the GPX crossover of P. Galinier and J.-K. Hao, "Hybrid
    Evolutionary Algorithms for Graph Coloring", Journal of Combinatorial Optimization, vol. 3,
    pp. 379-397, 1999.

    See also L. Moalic and A. Gondran, "Variations on Memetic Algorithms for Graph Coloring
    Problems", Journal of Heuristics, vol. 24, no. 1, pp. 1-24, 2018.

    Examples
    --------
    >>> graph = pswarm.planted_graph(30, 2.0, seed=1)
    >>> pswarm.partition_pso(graph, 3, seed=1).solved
    True
    """
    arrays = as_arrays(graph)
    colors = checks.colors(colors)
    seed = checks.seed(seed)
    budget = checks.integer("max_evaluations", max_evaluations, 1)
    moves = checks.integer("moves", moves, 1)
    tabu_tenure = Tenure(*checks.tenure(tenure, tenure_slope))
    choose = partner if callable(partner) else checks.one_of("partner", partner, PARTNERS)
    rng = np.random.default_rng(seed)

    def checked_partner(i: int, pbests: np.ndarray, conflicts: np.ndarray) -> int:
        j = choose(i, pbests.copy(), conflicts.copy(), rng)
        return checks.integer("the number that partner returns", j, 0, len(pbests) - 1)

    settings = kernel.PartitionSettings(
        particles=checks.population("particles", particles, 1, 4 * len(arrays.nodes)),
        share=checks.one_of("share", share, SHARES),
        uphill=checks.number("uphill", uphill, 0, 1),
    )
    recorder = _Recorder() if checks.flag("record", record) else None
    outcome = kernel.search(
        arrays, colors, settings, checked_partner, moves, tabu_tenure, budget, seed, recorder
    )
    result = from_kernel(arrays, outcome, seed)
    if recorder and recorder.rounds:
        return replace(result, steps=stack_steps(recorder.rounds))
    return result


class _Recorder:
    """Collects the children, and saves a `Steps` after each full round of turns."""

    def __init__(self) -> None:
        self.rounds: list[Steps] = []
        self.children: list[tuple[np.ndarray, int]] = []

    def __call__(
        self, swarm: kernel.PartitionSwarm, i: int, child: np.ndarray, conflicts: int
    ) -> None:
        self.children.append((child.copy(), conflicts))
        if len(self.children) < len(swarm.pbests):
            return
        if len(self.rounds) * swarm.pbests.size > _MAX_RECORDED:
            raise ValueError("record=True cannot hold so long a run: lower max_evaluations")
        x, cost = map(np.array, zip(*self.children))
        pbests = swarm.pbests.copy()
        gbest = pbests[swarm.conflicts.argmin()]
        self.rounds.append(Steps(x, pbests, gbest, cost, swarm.conflicts.copy()))
        self.children = []
