"""The optimized genetic algorithm, checked against its reference implementation."""

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import pswarm
from pswarm.genetic import next_generation, select

GRAPH = pswarm.planted_graph(40, 4, seed=1)
U, V = np.array(GRAPH.edges).T


def plain_run(seed, **settings):
    """The fewest conflicts in 30 generations of 10."""
    rng = np.random.default_rng(seed)
    population = rng.integers(3, size=(10, len(GRAPH)))
    seen = []
    for _ in range(30):
        cost = (population[:, U] == population[:, V]).sum(axis=1)
        seen.append(cost.min())
        population = next_generation(population, cost, 3, rng, **settings)
    return min(seen)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"tournament": 4, "elites": 0},
        {"mutation_rate": 0.2, "elites": 3, "accept_ties": False},
    ],
)
def test_whole_runs_agree_with_the_reference(settings):
    def optimized(**settings):
        options = {"population": 10, "max_evaluations": 300, **settings}
        return [
            pswarm.genetic_algorithm(GRAPH, seed=s, **options).conflicts for s in range(200)
        ]

    plain = [plain_run(seed, **settings) for seed in range(200)]
    assert stats.ttest_ind(plain, optimized(**settings)).pvalue > 1e-4
    assert stats.ttest_ind(plain, optimized(**settings | {"mutation_rate": 1})).pvalue < 1e-4


def test_rank_i_wins_a_tournament_as_the_formula_says():
    rank = np.array([4, 2, 1, 3])
    winners = select(rank, 10_000, np.random.default_rng(1), tournament=3)
    chance = ((4 - rank + 1) ** 3 - (4 - rank) ** 3) / 4**3
    assert stats.chisquare(np.bincount(winners), 10_000 * chance).pvalue > 1e-4


@pytest.mark.parametrize(("accept_ties", "elite"), [(True, 2), (False, 0)])
def test_accept_ties_makes_the_newest_tied_individual_the_elite(accept_ties, elite):
    population = np.arange(4).reshape(4, 1)
    rng = np.random.default_rng(1)
    after = next_generation(population, np.array([1, 5, 1, 2]), 4, rng, accept_ties=accept_ties)
    assert after[0] == elite


@pytest.mark.parametrize("population, elites, tournament", [(1, 0, 1), (7, 6, 7), (20, 3, 4)])
@pytest.mark.parametrize("mutation_rate", [0, 0.1, 1])
def test_ga_settings(population, elites, tournament, mutation_rate):
    settings = {"population": population, "elites": elites, "tournament": tournament}
    graph = nx.complete_graph(40)
    result = pswarm.genetic_algorithm(
        graph, 4, seed=1, max_evaluations=1000, mutation_rate=mutation_rate, **settings
    )
    assert result.conflicts == pswarm.count_conflicts(graph, result.coloring)
    assert result.evaluations == 1000 // population * population
