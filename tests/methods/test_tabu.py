"""TabuCol's moves, tables and counting. The suite for every solver is in test_solvers.py."""

import tracemalloc

import networkx as nx
import numba
import numpy as np
import pytest

import pswarm
from pswarm._kernels import conflict_table, tabu
from pswarm._kernels.arrays import as_arrays
from pswarm._kernels.randomness import random_state
from pswarm.tabu import best_moves

NO_HISTORY = np.zeros(0, np.int64)
# Python can call the kernel's inlined helpers only after compiling them separately.
evaluate_moves, list_best_moves, nth_move = (
    numba.njit(helper) for helper in (tabu.evaluate_moves, tabu.list_best_moves, tabu._nth_move)
)


def start(graph, k, seed, **tenure):
    search = tabu.new(as_arrays(graph).adjacency, k, random_state(seed), tabu.Tenure(**tenure))
    tabu.start_from(
        search, np.random.default_rng(seed).integers(k, size=len(graph), dtype=np.int32)
    )
    return search


def remaining_tenure(search):
    """[v, c]: the moves that v must wait before it may take color c."""
    n, stride = len(search.best), search.table.stride
    return (
        search.tabu[: n * stride].reshape(n, stride)[:, : search.table.k] - search.status.clock
    )


@pytest.mark.parametrize(
    ("n", "p", "k"), [(16, 0.6, 3), (12, 0.9, 5), (7, 1.0, 2), (13, 1.0, 9), (40, 0.6, 4)]
)
def test_every_move_is_a_best_allowed_one_by_a_full_recount(n, p, k):
    graph = nx.gnp_random_graph(n, p, seed=1)
    u, v = np.array(graph.edges).T
    search = start(graph, k, seed=2)
    best, spent, free_at = (search.table.x[u] == search.table.x[v]).sum(), 0, {}
    for now in range(300):
        x = search.table.x.copy()
        conflicted = {*u[x[u] == x[v]], *v[x[u] == x[v]]}
        costs = {}
        for move in [(w, c) for w in conflicted for c in range(k) if c != x[w]]:
            y = np.where(np.arange(n) == move[0], move[1], x)
            costs[move] = (y[u] == y[v]).sum()
        allowed = {m: c for m, c in costs.items() if free_at.get(m, 0) <= now or c < best}
        spent += len(costs)

        tabu.advance(search, 1, 2**62, NO_HISTORY)

        moved = np.flatnonzero(search.table.x != x)
        assert len(moved) == bool(allowed)
        for w in moved:
            assert allowed[w, search.table.x[w]] == min(allowed.values())
            best = min(best, *allowed.values())
            clash = search.table.x[u] == search.table.x[v]
            free_at[w, x[w]] = now + 1 + remaining_tenure(search)[w, x[w]]
            wait = free_at[w, x[w]] - now - 1 - len({*u[clash], *v[clash]}) * 3 // 5
            assert 0 <= wait <= 9
        assert (search.best[u] == search.best[v]).sum() == best > 0
        assert search.status.evaluations == spent


@pytest.mark.parametrize(
    ("n", "p", "k", "span", "is_dense"),
    [
        (16, 0.6, 3, 10, False),
        (16, 0.6, 3, 20_000, False),  # so long a wait takes 32 bits
        (20, 0.9, 9, 10, True),
        (70, 0.5, 8, 10, True),
        (65, 0.97, 33, 10, True),
        (65, 0.97, 33, 20_000, True),
    ],
)
def test_the_kernel_has_the_same_best_moves_as_the_reference(n, p, k, span, is_dense):
    graph = nx.gnp_random_graph(n, p, seed=1)
    search = start(graph, k, seed=2, span=span)
    assert bool(search.table.dense_stride) == is_dense
    for _ in range(60):
        forbidden = set(zip(*np.nonzero(remaining_tenure(search) > 0)))
        plain = best_moves(
            graph, dict(enumerate(search.table.x)), k, forbidden, search.status.best
        )
        change = evaluate_moves(search)
        count = 0 if change == search.infinity else list_best_moves(search, change)
        assert sorted(nth_move(search, i) for i in range(count)) == plain
        tabu.advance(search, 3, 2**62, NO_HISTORY)


@pytest.mark.parametrize(("n", "p", "k"), [(130, 0.5, 14), (64, 0.6, 5), (200, 0.97, 65)])
def test_table_layout_and_dtype_do_not_change_the_moves(n, p, k, monkeypatch):
    """Long enough for the 16-bit clock to be set back twice."""
    graph = nx.gnp_random_graph(n, p, seed=1)
    searches = [start(graph, k, seed=1)]
    monkeypatch.setattr(conflict_table, "is_dense", lambda *_: False)
    searches.append(start(graph, k, seed=1))
    wide = tabu.new(as_arrays(graph).adjacency, k, random_state(1), tabu.Tenure(20_000))
    searches.append(wide._replace(tenure=tabu.Tenure()))
    tabu.start_from(searches[-1], searches[0].table.x)
    for search in searches:
        tabu.advance(search, 40_000, 2**62, NO_HISTORY)
    assert [(bool(s.table.dense_stride), s.tabu.itemsize) for s in searches] == [
        (1, 2),
        (0, 2),
        (0, 4),
    ]
    assert {s.status.moves for s in searches} == {40_000}
    assert (
        len({(s.table.x.tobytes(), s.best.tobytes(), s.status.evaluations) for s in searches})
        == 1
    )


def test_tenure_grows_with_the_conflicted_vertices():
    search = start(nx.complete_graph(30), 10, seed=1, span=1, slope=2)
    before = search.table.x.copy()
    tabu.advance(search, 1, 2**62, NO_HISTORY)
    (v,) = np.flatnonzero(search.table.x != before)
    crowded = np.bincount(search.table.x)[search.table.x] > 1
    assert remaining_tenure(search)[v, before[v]] == 2 * crowded.sum()


def test_running_in_chunks_gives_the_same_result():
    graph = nx.gnp_random_graph(60, 0.5, seed=1)
    whole, sliced = start(graph, 7, seed=1), start(graph, 7, seed=1)
    tabu.advance(whole, 700, 2**62, NO_HISTORY)
    for _ in range(100):
        tabu.advance(sliced, 7, 2**62, NO_HISTORY)
    assert (whole.table.x == sliced.table.x).all() and (whole.best == sliced.best).all()


def test_evaluations_on_a_complete_graph_follow_the_formula():
    # Vertex i tries i colors, and one more evaluation counts the conflicts.
    assert pswarm.tabucol(nx.complete_graph(300), 300, seed=1).evaluations == 300 * 301 / 2 + 1
    # With a color too few the last vertex tries 4, and each move tries 2 vertices x 3 colors.
    result = pswarm.tabucol(nx.complete_graph(5), 4, seed=1, max_evaluations=15 + 6 + 5)
    assert (result.conflicts, result.evaluations) == (1, 15 + 6)


def test_solves_the_graphs_that_the_paper_finds_hardest():
    graphs = [pswarm.planted_graph(150, 2.5, seed=seed) for seed in range(40)]
    assert sum(pswarm.tabucol(graph, seed=1).solved for graph in graphs) >= 38


def test_a_hub_and_a_billion_colors_need_no_table():
    star = nx.star_graph(5_000)
    pswarm.tabucol(nx.path_graph(2))
    tracemalloc.start()
    result = pswarm.tabucol(star, 10**9, seed=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (result.solved, result.colors_used) == (True, 2)
    assert peak < 10_000_000
