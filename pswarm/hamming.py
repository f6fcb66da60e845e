"""The Hamming-distance method of Aoki, Aranha and Kanoh."""

import networkx as nx
import numpy as np
from numba.extending import register_jitable

from ._kernels import hamming as kernel
from ._kernels.arrays import as_arrays
from ._utils import checks
from .particle import Particle
from .result import Result, from_kernel


@register_jitable
def hamming_probabilities(
    p: Particle, r1: float, r2: float, w: float = 0.05, c1: float = 7.0, c2: float = 0.03
) -> tuple[float, float, float]:
    """P1, P2, P3: a vertex's chances of a random color, pbest's and gbest's.

    Parameters
    ----------
    p : Particle
        The particle that is to move.
    r1, r2 : float
        The move's two random numbers, from 0 to 1.
    w, c1, c2 : float
        The weights of a random color, of pbest's and of gbest's.

    Returns
    -------
    tuple of three floats
        Each weight, times a similarity to `p.x`, as a fraction of their sum.

    References
    ----------
    T. Aoki, C. Aranha and H. Kanoh, "PSO Algorithm with Transition Probability Based on Hamming
    Distance for Solving Planar Graph Coloring Problem" (in Japanese). Our copy gives no venue
    or year; Aranha's code cites an English version at IEEE SMC 2015.

    Examples
    --------
    >>> x = np.array([0, 1, 2, 0])
    >>> p = pswarm.Particle(x, previous=x, pbest=x, gbest=x, colors=3)
    >>> print(*pswarm.hamming_probabilities(p, 1, 1, w=1, c1=2, c2=1))
    0.25 0.5 0.25
    """
    z1 = w * np.mean(p.x == p.previous)
    z2 = c1 * r1 * np.mean(p.x == p.pbest)
    z3 = c2 * r2 * np.mean(p.x == p.gbest)
    total = z1 + z2 + z3
    if total == 0:
        return 1.0, 0.0, 0.0
    return z1 / total, z2 / total, z3 / total


@register_jitable
def hamming_move(
    p: Particle, rng: np.random.Generator, w: float = 0.05, c1: float = 7.0, c2: float = 0.03
) -> np.ndarray:
    """The particle's next position, by the Hamming-distance rule.

    Parameters
    ----------
    p : Particle
        The particle that is to move.
    rng : numpy.random.Generator
        The source of every random number.
    w, c1, c2 : float
        The weights of a random color, of pbest's and of gbest's.

    Returns
    -------
    numpy.ndarray
        A color for each vertex.

    References
    ----------
    T. Aoki, C. Aranha and H. Kanoh, "PSO Algorithm with Transition Probability Based on Hamming
    Distance for Solving Planar Graph Coloring Problem" (in Japanese). Our copy gives no venue
    or year; Aranha's code cites an English version at IEEE SMC 2015.

    Examples
    --------
    >>> x = np.array([0, 1, 2, 0])
    >>> p = pswarm.Particle(x, previous=x, pbest=x, gbest=x, colors=3)
    >>> pswarm.hamming_move(p, np.random.default_rng(1), w=0)  # nothing to learn
    array([0, 1, 2, 0])
    """
    r1, r2 = rng.random(), rng.random()
    P1, P2, P3 = hamming_probabilities(p, r1, r2, w, c1, c2)
    n = len(p.x)
    u = rng.random(n)  # a draw for each vertex: below P1, below P1 + P2, or the rest
    random_colors = (rng.random(n) * p.colors).astype(np.int64)
    best_colors = np.where(u < P1 + P2, p.pbest, p.gbest)
    return np.where(u < P1, random_colors, best_colors)


def hamming_pso(
    graph: nx.Graph,
    colors: int = 3,
    *,
    seed: int | None = None,
    max_evaluations: int = 1_000_000,
    particles: int = 10,
    w: float = 0.05,
    c1: float = 7.0,
    c2: float = 0.03,
    accept_ties: bool = True,
) -> Result:
    """Color `graph` with a swarm that moves by `hamming_move`, as an optimized kernel.

    The defaults are the paper's.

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
        The weights of a random color, of pbest's and of gbest's.
    accept_ties : bool
        Whether an equally good position replaces pbest and gbest.

    Returns
    -------
    Result
        The best coloring found.

    Notes
    -----
    An evaluation takes O(n + m) time at worst, and a run O(particles * n + m) memory.

    References
    ----------
    T. Aoki, C. Aranha and H. Kanoh, "PSO Algorithm with Transition Probability Based on Hamming
    Distance for Solving Planar Graph Coloring Problem" (in Japanese). Our copy gives no venue
    or year; Aranha's code cites an English version at IEEE SMC 2015.

    Examples
    --------
    >>> graph = pswarm.planted_graph(30, 2.0, seed=1)
    >>> pswarm.hamming_pso(graph, 3, seed=1).solved
    True
    """
    arrays = as_arrays(graph)
    colors = checks.colors(colors)
    seed = checks.seed(seed)
    particles = checks.population("particles", particles, 1, len(arrays.nodes))
    iterations = checks.iterations(max_evaluations, "particles", particles)
    w, c1, c2 = checks.weights(w, c1, c2)
    accept_ties = checks.flag("accept_ties", accept_ties)

    settings = kernel.HammingSettings(w, c1, c2, accept_ties, use_distance=True)
    outcome = kernel.search(arrays, colors, particles, iterations, settings, seed)
    return from_kernel(arrays, outcome, seed)
