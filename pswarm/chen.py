"""Chen and Kanoh's method: a velocity read as a probability for each color."""

import networkx as nx
import numpy as np
from numba.extending import register_jitable

from ._kernels import hamming as kernel
from ._kernels.arrays import as_arrays
from ._utils import checks
from .particle import Particle
from .result import Result, from_kernel


@register_jitable
def chen_probabilities(
    p: Particle, r1: float, r2: float, w: float = 0.02, c1: float = 2.5, c2: float = 1.0
) -> np.ndarray:
    """A table whose row c holds each vertex's chance of taking color c.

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
    numpy.ndarray
        A row for each color, and a column for each vertex.

    References
    ----------
    Chen and H. Kanoh, "Solving Graph Coloring Problems by PSO with Transition Probabilities"
    (in Japanese; our translation of the title), 72nd National Convention of the Information
    Processing Society of Japan, 6V-1, 2010. We follow its description by Aoki, Aranha and Kanoh
    (see `hamming_pso`).

    Examples
    --------
    >>> x = np.array([0, 1, 2, 0])
    >>> p = pswarm.Particle(x, previous=x, pbest=x, gbest=x, colors=3)
    >>> pswarm.chen_probabilities(p, 1, 1, w=3, c1=1, c2=0)[:, 0]
    array([0.5 , 0.25, 0.25])
    """
    c = np.arange(p.colors).reshape(-1, 1)  # a column, so that `==` fills a table
    votes = w / p.colors + c1 * r1 * (p.pbest == c) + c2 * r2 * (p.gbest == c)
    total = w + c1 * r1 + c2 * r2
    if total == 0:  # all weights are zero, so every color is equally likely
        return votes + 1 / p.colors
    return votes / total


@register_jitable
def chen_move(
    p: Particle, rng: np.random.Generator, w: float = 0.02, c1: float = 2.5, c2: float = 1.0
) -> np.ndarray:
    """The particle's next position, by Chen's rule.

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
    Chen and H. Kanoh, "Solving Graph Coloring Problems by PSO with Transition Probabilities"
    (in Japanese; our translation of the title), 72nd National Convention of the Information
    Processing Society of Japan, 6V-1, 2010. We follow its description by Aoki, Aranha and Kanoh
    (see `hamming_pso`).

    Examples
    --------
    >>> x = np.array([0, 1, 2, 0])
    >>> p = pswarm.Particle(x, previous=x, pbest=x, gbest=x, colors=3)
    >>> pswarm.chen_move(p, np.random.default_rng(1), w=0)  # every vote is for x
    array([0, 1, 2, 0])
    """
    r1, r2 = rng.random(), rng.random()
    table = chen_probabilities(p, r1, r2, w, c1, c2)
    n = len(p.x)
    u = rng.random(n)  # a draw for each vertex
    x = np.zeros(n, np.int64)
    start = np.zeros(n)
    for color in range(1, p.colors):
        start += table[color - 1]  # the cumulative probability of the earlier colors
        x[u >= start] = color
    return x


def chen_pso(
    graph: nx.Graph,
    colors: int = 3,
    *,
    seed: int | None = None,
    max_evaluations: int = 1_000_000,
    particles: int = 10,
    w: float = 0.02,
    c1: float = 2.5,
    c2: float = 1.0,
    accept_ties: bool = True,
) -> Result:
    """Color `graph` with a swarm that moves by `chen_move`, as an optimized kernel.

    The defaults are Chen and Kanoh's. Time and memory are as for `hamming_pso`.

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

    References
    ----------
    Chen and H. Kanoh, "Solving Graph Coloring Problems by PSO with Transition Probabilities"
    (in Japanese; our translation of the title), 72nd National Convention of the Information
    Processing Society of Japan, 6V-1, 2010. We follow its description by Aoki, Aranha and Kanoh
    (see `hamming_pso`).

    Examples
    --------
    >>> graph = pswarm.planted_graph(30, 2.0, seed=1)
    >>> pswarm.chen_pso(graph, 3, seed=1, c2=0.03).solved
    True
    """
    arrays = as_arrays(graph)
    colors = checks.colors(colors)
    seed = checks.seed(seed)
    particles = checks.population("particles", particles, 1, len(arrays.nodes))
    iterations = checks.iterations(max_evaluations, "particles", particles)
    w, c1, c2 = checks.weights(w, c1, c2)
    accept_ties = checks.flag("accept_ties", accept_ties)

    settings = kernel.HammingSettings(w, c1, c2, accept_ties, use_distance=False)
    outcome = kernel.search(arrays, colors, particles, iterations, settings, seed)
    return from_kernel(arrays, outcome, seed)
