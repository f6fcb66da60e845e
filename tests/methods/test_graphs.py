"""`planted_graph`, `count_conflicts`, `hamming_distance` and `Result.of`."""

from collections import Counter
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest
from pysat.solvers import Minisat22
from scipy import stats

from pswarm import Result, count_conflicts, hamming_distance, planted_graph


def colorable(graph, k):
    with Minisat22() as sat:
        for v in graph:
            sat.add_clause([v * k + c + 1 for c in range(k)])
        for u, v in graph.edges:
            for c in range(k):
                sat.add_clause([-(u * k + c + 1), -(v * k + c + 1)])
        return sat.solve()


def test_planted_graphs_have_the_right_size_and_a_solution():
    rng = np.random.default_rng(0)
    for seed in range(100):
        n, k = int(rng.integers(10, 60)), int(rng.integers(2, 6))
        density = rng.uniform(0, n / 4 - 0.1)
        graph = planted_graph(n, density, k, seed=seed)
        assert list(graph) == list(range(n))
        assert graph.number_of_edges() == round(n * density)  # so no edge was drawn twice
        assert nx.number_of_selfloops(graph) == 0
        assert colorable(graph, k)


def test_the_densest_graph_is_complete_multipartite():
    graph = planted_graph(8, 21 / 8, 3, seed=1)
    assert nx.is_isomorphic(graph, nx.complete_multipartite_graph(3, 3, 2))


def test_edges_are_uniform_over_the_allowed_pairs():
    """Against every graph that the definition allows on five vertices, with its exact odds."""
    odds = Counter()
    for groups in set(permutations([0, 0, 1, 1, 2])):
        allowed = [(u, v) for u, v in combinations(range(5), 2) if groups[u] != groups[v]]
        odds.update(map(frozenset, combinations(allowed, 4)))
    draws = 6000
    seen = Counter(frozenset(planted_graph(5, 0.8, seed=s).edges) for s in range(draws))
    assert set(seen) <= set(odds)
    expected = [draws * weight / odds.total() for weight in odds.values()]
    assert stats.chisquare([seen[graph] for graph in odds], expected).pvalue > 1e-4


def test_seed_reproduces_a_graph():
    graph = planted_graph(30, 2)
    assert list(planted_graph(30, 2, seed=graph.graph["seed"]).edges) == list(graph.edges)
    assert set(planted_graph(30, 2, seed=1).edges) != set(planted_graph(30, 2, seed=2).edges)


def test_connected():
    draws = [nx.is_connected(planted_graph(60, 1.5, seed=s)) for s in range(10)]
    assert not all(draws)
    assert all(
        nx.is_connected(planted_graph(60, 1.5, seed=s, connected=True)) for s in range(10)
    )
    with pytest.raises(ValueError, match="none of .* was connected"):
        planted_graph(2000, 1, seed=1, connected=True)


@pytest.mark.parametrize("n, density, colors", [(0, 2, 3), (1, 0, 3), (4, 0, 1), (4, 1.5, 300)])
def test_edge_case_sizes(n, density, colors):
    graph = planted_graph(n, density, colors, seed=1)
    assert (len(graph), graph.number_of_edges()) == (n, round(n * density))


@pytest.mark.parametrize(
    "arguments, message",
    [
        ({"n": -1}, "n .*-1"),
        ({"n": 10**12}, "n .*1000000000000"),
        ({"density": float("nan")}, "density .*nan"),
        ({"density": 2.1}, "density=2.1 asks for 13 edges.* at most 12"),
        ({"colors": 1}, "colors=1 allows at most 0"),
        ({"density": 0.5, "connected": True}, "too few to connect"),
    ],
)
def test_bad_graph_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        planted_graph(**{"n": 6, "density": 1, **arguments})


def test_count_conflicts():
    graph = nx.MultiDiGraph([("a", "b"), ("b", "a"), ("b", "c"), ("c", "d")])
    assert count_conflicts(graph, {"d": 1, "c": 0, "b": 0, "a": 0}) == 2
    assert count_conflicts(graph, np.array([0, 1, 2, 2])) == 1
    assert count_conflicts(graph, ["red", "red", "blue", "red"]) == 1
    with pytest.raises(ValueError, match="no color to vertex 'b'"):
        count_conflicts(graph, {"a": 0})
    with pytest.raises(ValueError, match="3 colors for 4 vertices"):
        count_conflicts(graph, [0, 1, 2])


def test_hamming_distance():
    assert hamming_distance([0, 1, 2, 0], np.array([0, 2, 2, 1])) == 2
    assert hamming_distance({"a": 0, "b": 1}, {"b": 1, "a": 2}) == 1
    assert hamming_distance([], []) == 0
    for a, b in ([0], [0, 1]), ({"a": 0}, {"b": 0}), ({"a": 0}, {"a": 0, "b": 0}):
        with pytest.raises(ValueError, match="^b "):
            hamming_distance(a, b)


def test_result_of_counts_the_conflicts():
    result = Result.of(nx.cycle_graph("abcd"), np.array([0, 0, 1, 2]), evaluations=7, seed=3)
    assert result.coloring == {"a": 0, "b": 0, "c": 1, "d": 2}
    assert (result.conflicts, result.fitness, result.colors_used) == (1, 0.75, 3)
