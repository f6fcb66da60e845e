"""The Hamming-distance swarm, with moves steered by conflicts and a relabeled gbest.

`guided_move` and `accepts` are the reference implementation, and `guided_pso` an optimized one.
"""

from collections import Counter

import networkx as nx
import numpy as np

from ._kernels import guided as kernel
from ._kernels.arrays import as_arrays
from ._utils import checks
from .hamming import hamming_probabilities
from .particle import Particle
from .result import Result, from_kernel


def conflicted(x: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """The vertices at either end of a conflict."""
    is_conflict = x[edges[:, 0]] == x[edges[:, 1]]
    return np.unique(edges[is_conflict])


def relabeled(gbest: np.ndarray, x: np.ndarray, colors: int) -> np.ndarray:
    """gbest, with its colors renamed to match x: the largest overlap first."""
    overlaps = Counter(zip(gbest, x))
    name: dict[int, int] = {}  # gbest's color -> x's color
    for (theirs, ours), _ in overlaps.most_common():
        if theirs not in name and ours not in name.values():
            name[theirs] = ours
    unnamed = [c for c in range(colors) if c not in name]
    unused = [c for c in range(colors) if c not in name.values()]
    name.update(zip(unnamed, unused))
    return np.array([name[c] for c in gbest])


def guided_move(
    p: Particle,
    rng: np.random.Generator,
    w: float = 0.5,
    c1: float = 7.0,
    c2: float = 0.03,
    focus: float = 1.0,
    relabel: bool = True,
    max_changes: int | None = 1,
) -> np.ndarray:
    """The particle's next position. Its pbest must have a conflict left to aim at."""
    if relabel:
        p = p._replace(gbest=relabeled(p.gbest, p.x, p.colors))
    r1, r2 = rng.random(), rng.random()
    P1, P2, P3 = hamming_probabilities(p, r1, r2, w, c1, c2)
    targets = conflicted(p.pbest, p.edges)
    n = len(p.x)
    x = p.pbest.copy()
    changes = 0
    for v in np.roll(np.arange(n), rng.integers(n)):  # start anywhere
        u = rng.random()
        if u >= P1 + P3:
            continue  # v keeps pbest's color
        if rng.random() < focus:
            v = targets[rng.integers(len(targets))]
        color = rng.integers(p.colors) if u < P1 else p.gbest[v]
        if color != x[v]:
            x[v] = color
            changes += 1
        if changes == max_changes:
            break
    return x


def accepts(worse: int, uphill: float, rng: np.random.Generator) -> bool:
    """Whether pbest accepts a position with `worse` more conflicts."""
    return worse <= 0 or rng.random() < uphill**worse


def guided_pso(
    graph: nx.Graph,
    colors: int = 3,
    *,
    seed: int | None = None,
    max_evaluations: int = 1_000_000,
    particles: int = 10,
    w: float = 0.5,
    c1: float = 7.0,
    c2: float = 0.03,
    focus: float = 1.0,
    relabel: bool = True,
    uphill: float = 0.25,
    max_changes: int | None = 1,
    ring: bool = False,
) -> Result:
    """Color `graph` by the Hamming-distance method with four additions.

    With `focus=0, relabel=False, uphill=0, max_changes=None, w=0.05` this is the paper's
    method. The defaults were tuned on sparse graphs with three colors.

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
    w, c1, c2 : float
        As in `hamming_pso`, they set the probability that a vertex does not copy pbest's color.
    focus : float
        The probability that such a change is redirected to a vertex with a conflict in pbest.
    relabel : bool
        Whether gbest's colors are first renamed to match the particle, largest overlap first.
    uphill : float
        pbest accepts a position with j more conflicts with probability `uphill ** j`. gbest is
        the best of the current pbests.
    max_changes : int or None
        A move ends after this many changes of color. None sets no limit.
    ring : bool
        Whether to use a ring topology, in which a particle's gbest is the best of itself and
        its two neighbors.

    Returns
    -------
    Result
        The best coloring found.

    Notes
    -----
    A move is one evaluation: no color is scored before it is chosen. It takes O(n + colors)
    time plus the degrees of the changed vertices (up to a factor sqrt(n) more to relabel
    many colors). Colors past max(1024, sqrt(8m)), far more than are needed, go unused.

    References
    ----------
    The method is ours, and follows the future work proposed by Aoki, Aranha and Kanoh (see
    `hamming_pso`).

    Focused and uphill moves: S. Seitz, M. Alava and P. Orponen, "Focused Local Search for
    Random 3-Satisfiability", Journal of Statistical Mechanics: Theory and Experiment, P06006,
    2005.

    Examples
    --------
    >>> graph = pswarm.planted_graph(30, 2.0, seed=1)
    >>> pswarm.guided_pso(graph, 3, seed=1).solved
    True
    """
    arrays = as_arrays(graph)
    n = len(arrays.nodes)
    colors = checks.colors(colors)
    seed = checks.seed(seed)
    particles = checks.population("particles", particles, 1, 16 * n)
    iterations = checks.iterations(max_evaluations, "particles", particles)
    settings = kernel.GuidedSettings(
        *checks.weights(w, c1, c2),
        focus=checks.number("focus", focus, 0, 1),
        relabel=checks.flag("relabel", relabel),
        uphill=checks.number("uphill", uphill, 0, 1),
        max_changes=n if max_changes is None else checks.integer("max_changes", max_changes, 1),
        ring=checks.flag("ring", ring),
    )
    outcome = kernel.search(arrays, colors, particles, iterations, settings, seed)
    return from_kernel(arrays, outcome, seed)
