"""A move that returns `(x, extra)` has its extra evaluations counted against the budget."""

from functools import partial

import networkx as nx
import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pswarm
from pswarm import players

GRAPH = pswarm.planted_graph(20, 3, seed=1)
EDGES = np.array(GRAPH.edges)
search = partial(pswarm.swarm_search, GRAPH, 3, seed=1, max_evaluations=300)
both_ways = pytest.mark.parametrize(
    "wrap", [lambda f: f, numba.njit], ids=["plain", "compiled"]
)


@given(st.integers(0, 40), st.integers(1, 7), st.integers(7, 300), st.integers(0, 99))
def test_evaluations_match_a_recount_and_keep_to_the_budget(most, particles, budget, seed):
    spent = []
    scored = []

    def move(p, rng):
        assert 0 < p.progress <= 1
        spent.append(int(rng.integers(most + 1)))
        return pswarm.hamming_move(p, rng, w=1), spent[-1]

    def cost(x):
        scored.append(1 + x.sum())
        return scored[-1]

    result = search(move, cost=cost, particles=particles, max_evaluations=budget, seed=seed)
    total = sum(spent) + len(scored)
    assert result.evaluations == min(total, budget) > budget - particles
    assert total - sum(spent[-1:]) <= budget  # only a discarded move can run over
    assert result.cost == min(scored) and result.improved_at[-1] <= result.evaluations


def best_of_three(p, rng):
    best = p.x.copy()
    for _ in range(3):
        candidate = pswarm.hamming_move(p, rng, w=0.3)
        if pswarm.count_conflicts(p.edges, candidate) <= pswarm.count_conflicts(p.edges, best):
            best = candidate
    return best, 6


def test_a_compiled_rule_is_charged_like_a_plain_one():
    plain = search(best_of_three, max_evaluations=1003)
    assert plain == search(numba.njit(best_of_three), max_evaluations=1003)
    assert all((spent - 10) % 70 == 0 for spent in plain.improved_at[:-1])
    pswarm.check_solver(partial(pswarm.swarm_search, move=best_of_three))
    players.search(GRAPH, methods={"mine": best_of_three}, iterations=50)


def test_zero_extra_is_the_same_as_returning_only_x():
    assert search(lambda p, rng: (pswarm.hamming_move(p, rng), 0)) == search()


def test_a_pair_of_colors_is_still_a_position():
    start = {"start": [0, 0], "seed": 1}
    assert pswarm.swarm_search(nx.path_graph(2), 2, lambda p, rng: (0, 1), **start).solved


@both_ways
@pytest.mark.parametrize("extra", [-1, 0.5, np.nan, np.inf, None, True])
def test_a_bad_extra_is_named(wrap, extra):
    with pytest.raises((ValueError, TypeError), match="extra"):
        search(wrap(lambda p, rng: (p.x, extra)))


def test_a_compiled_rule_must_always_return_the_same_type():
    with pytest.raises(TypeError, match=r"others must return \(x, 0\)"):
        search(numba.njit(lambda p, rng: (p.x, 1) if p.number else p.x))


@both_ways
def test_conflicts_are_counted_on_an_array_of_edges(wrap):
    count = wrap(lambda edges, x: pswarm.count_conflicts(edges, x))
    for x in np.random.default_rng(1).integers(3, size=(5, 20)):
        assert count(EDGES, x) == sum(x[u] == x[v] for u, v in GRAPH.edges)
    assert count(EDGES[:0], x) == 0
    for edges, colors in (EDGES, x[:10]), (-EDGES, x):
        with pytest.raises(ValueError, match="no color"):
            count(edges, colors)
    with pytest.raises(ValueError, match=r"shape \(m, 2\)"):
        count(nx.to_numpy_array(GRAPH, dtype=int), x)


def test_a_result_shows_its_cost_and_needs_edges_for_a_fitness():
    result = pswarm.Result(coloring={}, conflicts=1, evaluations=1)
    assert repr(result) == "Result(conflicts=1, evaluations=1, seed=None)"
    assert np.isnan(result.fitness)
    assert repr(search(cost=lambda x: 2.5)).endswith("seed=1, cost=2.5)")
