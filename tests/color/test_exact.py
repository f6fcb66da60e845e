"""SAT proofs, precoloring and accepted graph types, checked against brute force."""

import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import pswarm
from pswarm._color.sat import SatSearch
from pswarm._kernels.arrays import as_arrays

LONG = 60  # a limit that is never reached


def can_color(graph, colors, given):
    """Plain backtracking."""
    v = next((v for v in graph if v not in given), None)
    if v is None:
        return True
    free = set(colors) - {given.get(u) for u in graph[v]}
    return any(can_color(graph, colors, given | {v: c}) for c in free)


def chromatic_number(graph, fixed):
    for extra in itertools.count():
        if can_color(graph, [*fixed.values(), *range(100, 100 + extra)], fixed):
            return len(set(fixed.values())) + extra


def small_graph(seed):
    """Every other one needs more colors than its largest clique."""
    if seed % 2:
        return nx.gnp_random_graph(10, 0.3 + seed % 5 / 10, seed=seed)
    return nx.mycielskian(nx.gnm_random_graph(5, 3 + seed % 5, seed=seed))


@pytest.mark.parametrize("seed", range(40))
def test_a_proof_agrees_with_brute_force(seed):
    graph = small_graph(seed)
    needs = chromatic_number(graph, {})
    clique = np.array(nx.max_weight_clique(graph, None)[0])
    for k in range(len(clique), needs + 2):
        proof = SatSearch(as_arrays(graph).adjacency, k, clique)
        proof.advance(10**12, lambda: False)
        assert proof.is_impossible == (k < needs)
        assert k < needs or pswarm.count_conflicts(graph, proof.solution) == 0
    result = pswarm.color(graph, time_limit=LONG, seed=seed)
    assert result.colors_used == result.lower_bound == needs


def test_a_proof_that_is_stopped_or_too_large_claims_nothing():
    for size, is_stopped in (6, True), (200, False):
        graph = as_arrays(nx.complete_graph(size)).adjacency
        proof = SatSearch(graph, size - 1, np.arange(size - 1))
        proof.advance(10**12, lambda answer=is_stopped: answer)
        assert not proof.is_impossible and proof.solution is None


@pytest.mark.parametrize("seed", range(40))
def test_fixed_colors_are_kept_with_the_fewest_colors(seed):
    graph = small_graph(seed)
    rng = np.random.default_rng(seed)
    fixed = {int(v): int(rng.choice([0, 2, 7])) for v in rng.choice(10, 4)}
    if any(fixed[u] == fixed[v] for u, v in graph.subgraph(fixed).edges):
        with pytest.raises(ValueError, match=r"\d and \d are neighbors"):
            pswarm.color(graph, fixed=fixed)
        return
    result = pswarm.color(graph, time_limit=LONG, seed=seed, fixed=fixed)
    assert fixed.items() <= result.coloring.items()
    assert all(result.coloring[u] != result.coloring[v] for u, v in graph.edges)
    assert result.colors_used == result.lower_bound == chromatic_number(graph, fixed)


def test_fixed_colors_that_cannot_be_completed_are_not_solved():
    result = pswarm.color(nx.path_graph(3), colors=2, seed=1, fixed={0: 0, 2: 1})
    assert (result.coloring[0], result.coloring[2]) == (0, 1)
    assert (result.solved, result.conflicts, result.lower_bound) == (False, 1, 3)


@pytest.mark.parametrize("fixed, words", [({9: 0}, "9.*not a vertex"), ({0: 3}, "fixed color")])
def test_bad_fixed_colors(fixed, words):
    with pytest.raises(ValueError, match=words):
        pswarm.color(nx.path_graph(3), colors=3, fixed=fixed)


@pytest.mark.parametrize(
    "form",
    [
        nx.to_numpy_array,
        lambda graph: np.triu(nx.to_numpy_array(graph)) > 0,
        nx.to_scipy_sparse_array,
        lambda graph: sparse.csr_matrix(nx.to_numpy_array(graph)),
        nx.to_dict_of_lists,
    ],
)
def test_a_matrix_or_a_dict_is_a_graph(form):
    graph = nx.disjoint_union(nx.wheel_graph(6), nx.empty_graph(1))
    result = pswarm.color(form(graph), time_limit=LONG, seed=1)
    assert (len(result.coloring), result.colors_used) == (7, 4)
    assert all(result.coloring[u] != result.coloring[v] for u, v in graph.edges)


@pytest.mark.parametrize(
    "graph, call",
    [
        ([(0, 1)], "from_edgelist"),
        (np.ones((3, 2)), "from_edgelist"),
        (pd.DataFrame([[0]]), "from_pandas_adjacency"),
        ("g.csv", "read_graph"),
    ],
)
def test_unsupported_graph_types_get_conversion_advice(graph, call):
    with pytest.raises((TypeError, ValueError), match=call):
        pswarm.color(graph)


@pytest.mark.parametrize("dtype", [int, float, bool])
def test_a_zero_in_a_dict_of_dicts_is_no_edge(dtype):
    cycle = nx.cycle_graph("abcdef")
    result = pswarm.color(nx.to_pandas_adjacency(cycle).astype(dtype).to_dict(), seed=1)
    assert (result.edges, result.colors_used) == (6, 2)
