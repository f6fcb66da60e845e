"""The paper's genetic algorithm: tournaments, uniform crossover, mutation and elitism.

`next_generation` is the plain rule, and `genetic_algorithm` runs a tuned form of it.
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
    """The winners of `count` tournaments, as places in the population."""
    entrants = rng.integers(len(cost), size=(tournament, count))
    winner = cost[entrants].argmin(axis=0)
    return entrants[winner, np.arange(count)]


def cross(mothers: np.ndarray, fathers: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Uniform crossover: a coin for each gene."""
    heads = rng.random(mothers.shape) < 0.5
    return np.where(heads, mothers, fathers)


def mutate(
    children: np.ndarray, rate: float, colors: int, rng: np.random.Generator
) -> np.ndarray:
    """Each gene is redrawn with probability `rate`, and may come out the same."""
    hit = rng.random(children.shape) < rate
    mutants = children.copy()
    mutants[hit] = rng.integers(colors, size=hit.sum())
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
    ranking = sorted(candidates, key=lambda i: cost[i])  # equals keep their order
    births = len(population) - elites
    mothers = population[select(cost, births, rng, tournament)]
    fathers = population[select(cost, births, rng, tournament)]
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
        Replays a run. By default one is drawn.
    max_evaluations : int
        The budget.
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
        The best coloring that was met.

    Notes
    -----
    The paper also scales fitness linearly. That keeps the order of the individuals, so it
    cannot change a tournament, and it is left out.

    References
    ----------
    The rival in Aoki, Aranha and Kanoh.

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
