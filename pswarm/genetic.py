"""The paper's genetic algorithm: tournaments, uniform crossover, mutation and elitism.

`next_generation` is the reference implementation, and `genetic_algorithm` an optimized one.
"""

import networkx as nx
import numpy as np

from ._kernels import genetic as kernel
from ._kernels.arrays import as_arrays
from ._utils import checks
from .result import Result, from_kernel


def select(
    cost: np.ndarray, count: int, rng: np.random.Generator, tournament: int = 2
) -> np.ndarray:
    """Tournament selection: the indices of the winners of `count` tournaments."""
    contestants = rng.integers(len(cost), size=(tournament, count))
    winner = cost[contestants].argmin(axis=0)
    return contestants[winner, np.arange(count)]


def cross(mothers: np.ndarray, fathers: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Uniform crossover: each gene comes from either parent with equal probability."""
    from_mother = rng.random(mothers.shape) < 0.5
    return np.where(from_mother, mothers, fathers)


def mutate(
    children: np.ndarray, rate: float, colors: int, rng: np.random.Generator
) -> np.ndarray:
    """Each gene is redrawn with probability `rate`, and may come out the same."""
    is_mutated = rng.random(children.shape) < rate
    mutants = children.copy()
    mutants[is_mutated] = rng.integers(colors, size=is_mutated.sum())
    return mutants


def next_generation(
    population: np.ndarray,
    cost: np.ndarray,
    colors: int,
    rng: np.random.Generator,
    mutation_rate: float = 0.014,
    tournament: int = 2,
    elites: int = 1,
    accept_ties: bool = True,
) -> np.ndarray:
    """The elites and then the children, a row each. `cost` holds each row's conflicts."""
    oldest_first = range(len(cost))
    candidates = reversed(oldest_first) if accept_ties else oldest_first
    ranking = sorted(candidates, key=lambda i: cost[i])  # stable, so ties keep their order
    n_children = len(population) - elites
    mothers = population[select(cost, n_children, rng, tournament)]
    fathers = population[select(cost, n_children, rng, tournament)]
    children = mutate(cross(mothers, fathers, rng), mutation_rate, colors, rng)
    return np.vstack([population[ranking[:elites]], children])


def genetic_algorithm(
    graph: nx.Graph,
    colors: int = 3,
    *,
    seed: int | None = None,
    max_evaluations: int = 1_000_000,
    population: int = 50,
    mutation_rate: float = 0.014,
    tournament: int = 2,
    elites: int = 1,
    accept_ties: bool = True,
) -> Result:
    """Color `graph` with a generational GA. The defaults are the paper's.

    A child takes each gene from either of two parents, and then mutates.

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
    population : int
        The individuals in a generation, which counts as that many evaluations, elites included.
    mutation_rate : float
        The chance that a gene is redrawn.
    tournament : int
        A parent is the best of this many individuals, drawn with replacement.
    elites : int
        How many of the best individuals go on unchanged.
    accept_ties : bool
        Whether a child displaces an elite that is just as good.

    Returns
    -------
    Result
        The best coloring found.

    Notes
    -----
    The paper also scales fitness linearly. That keeps the order of the individuals, so it
    cannot change a tournament, and it is left out.

    References
    ----------
    This is the baseline in T. Aoki, C. Aranha and H. Kanoh, "PSO Algorithm with Transition
    Probability Based on Hamming Distance for Solving Planar Graph Coloring Problem" (in
    Japanese). Our copy gives no venue or year; Aranha's code cites an English version at IEEE
    SMC 2015.

    Examples
    --------
    >>> graph = pswarm.planted_graph(30, 2.0, seed=1)
    >>> pswarm.genetic_algorithm(graph, 3, seed=1).solved
    True
    """
    arrays = as_arrays(graph)
    colors = checks.colors(colors)
    seed = checks.seed(seed)
    size = checks.population("population", population, 1, len(arrays.nodes))
    generations = checks.iterations(max_evaluations, "population", size)
    settings = kernel.GeneticSettings(
        mutation_rate=checks.number("mutation_rate", mutation_rate, 0, 1),
        tournament=checks.integer("tournament", tournament, 1, max(size, 2)),
        elites=checks.integer("elites", elites, 0, size - 1),
        accept_ties=checks.flag("accept_ties", accept_ties),
    )
    outcome = kernel.search(arrays, colors, size, generations, settings, seed)
    return from_kernel(arrays, outcome, seed)
