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

NOWHERE = np.zeros(0, np.int64)
# Steps of the kernel, which Python can call only once they are kernels themselves.
price_moves, list_ties, nth_move = (
    numba.njit(step) for step in (tabu.price_moves, tabu.list_ties, tabu._nth_move)
)


def start(graph, k, seed, **tenure):
    search = tabu.new(as_arrays(graph).adjacency, k, random_state(seed), tabu.Tenure(**tenure))
    tabu.begin(search, np.random.default_rng(seed).integers(k, size=len(graph), dtype=np.int32))
    return search


def waits(search):
    """[v, c]: the moves that v must wait before it may take color c."""
    n, row = len(search.best), search.at.row
    return search.tabu[: n * row].reshape(n, row)[:, : search.at.k] - search.now.clock


@pytest.mark.parametrize(
    ("n", "p", "k"), [(16, 0.6, 3), (12, 0.9, 5), (7, 1.0, 2), (13, 1.0, 9), (40, 0.6, 4)]
)
def test_every_move_is_a_best_allowed_one_by_a_full_recount(n, p, k):
    graph = nx.gnp_random_graph(n, p, seed=1)
    u, v = np.array(graph.edges).T
    search = start(graph, k, seed=2)
    best, spent, free_at = (search.at.x[u] == search.at.x[v]).sum(), 0, {}
    for now in range(300):
        x = search.at.x.copy()
        conflicted = {*u[x[u] == x[v]], *v[x[u] == x[v]]}
        costs = {}
        for move in [(w, c) for w in conflicted for c in range(k) if c != x[w]]:
            y = np.where(np.arange(n) == move[0], move[1], x)
            costs[move] = (y[u] == y[v]).sum()
        allowed = {m: c for m, c in costs.items() if free_at.get(m, 0) <= now or c < best}
        spent += len(costs)

        tabu.advance(search, 1, 2**62, NOWHERE)

        moved = np.flatnonzero(search.at.x != x)
        assert len(moved) == bool(allowed)
        for w in moved:
            assert allowed[w, search.at.x[w]] == min(allowed.values())
            best = min(best, *allowed.values())
            clash = search.at.x[u] == search.at.x[v]
            free_at[w, x[w]] = now + 1 + waits(search)[w, x[w]]
            wait = free_at[w, x[w]] - now - 1 - len({*u[clash], *v[clash]}) * 3 // 5
            assert 0 <= wait <= 9
        assert (search.best[u] == search.best[v]).sum() == best > 0
        assert search.now.evaluations == spent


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
def test_the_kernel_chooses_among_the_moves_of_the_plain_rule(n, p, k, span, is_dense):
    graph = nx.gnp_random_graph(n, p, seed=1)
    search = start(graph, k, seed=2, span=span)
    assert bool(search.at.column) == is_dense
    for _ in range(60):
        forbidden = set(zip(*np.nonzero(waits(search) > 0)))
        plain = best_moves(graph, dict(enumerate(search.at.x)), k, forbidden, search.now.best)
        change = price_moves(search)
        count = 0 if change == search.never else list_ties(search, change)
        assert sorted(nth_move(search, i) for i in range(count)) == plain
        tabu.advance(search, 3, 2**62, NOWHERE)


@pytest.mark.parametrize(("n", "p", "k"), [(130, 0.5, 14), (64, 0.6, 5), (200, 0.97, 65)])
def test_dense_tables_and_wide_numbers_change_no_move(n, p, k, monkeypatch):
    """Long enough for the 16-bit clock to be set back twice."""
    graph = nx.gnp_random_graph(n, p, seed=1)
    searches = [start(graph, k, seed=1)]
    monkeypatch.setattr(conflict_table, "is_dense", lambda *_: False)
    searches.append(start(graph, k, seed=1))
    wide = tabu.new(as_arrays(graph).adjacency, k, random_state(1), tabu.Tenure(20_000))
    searches.append(wide._replace(tenure=tabu.Tenure()))
    tabu.begin(searches[-1], searches[0].at.x)
    for search in searches:
        tabu.advance(search, 40_000, 2**62, NOWHERE)
    assert [(bool(s.at.column), s.tabu.itemsize) for s in searches] == [(1, 2), (0, 2), (0, 4)]
    assert {s.now.moves for s in searches} == {40_000}
    assert len({(s.at.x.tobytes(), s.best.tobytes(), s.now.evaluations) for s in searches}) == 1


def test_the_tenure_sets_the_wait():
    search = start(nx.complete_graph(30), 10, seed=1, span=1, slope=2)
    before = search.at.x.copy()
    tabu.advance(search, 1, 2**62, NOWHERE)
    (v,) = np.flatnonzero(search.at.x != before)
    crowded = np.bincount(search.at.x)[search.at.x] > 1
    assert waits(search)[v, before[v]] == 2 * crowded.sum()


def test_slicing_changes_nothing():
    graph = nx.gnp_random_graph(60, 0.5, seed=1)
    whole, sliced = start(graph, 7, seed=1), start(graph, 7, seed=1)
    tabu.advance(whole, 700, 2**62, NOWHERE)
    for _ in range(100):
        tabu.advance(sliced, 7, 2**62, NOWHERE)
    assert (whole.at.x == sliced.at.x).all() and (whole.best == sliced.best).all()


def test_evaluations_on_a_complete_graph_follow_the_formula():
    # Vertex i tries i colors, and one more evaluation counts the conflicts.
    assert pswarm.tabucol(nx.complete_graph(300), 300, seed=1).evaluations == 300 * 301 / 2 + 1
    # With a color too few the last vertex tries 4, and each move weighs 2 vertices x 3 colors.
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
