"""`guided_pso` against its formula, against `hamming_pso`, and on the graphs it is for."""

import itertools
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy import stats
from scipy.optimize import linear_sum_assignment

import pswarm
from pswarm._kernels import guided
from pswarm._kernels.arrays import as_arrays
from pswarm.guided import accepts, guided_move, relabeled

PAPER = {"focus": 0, "relabel": False, "uphill": 0, "max_changes": None, "w": 0.05}

# One particle on a path of four vertices. Only the edge 0-1 is a conflict in pbest.
PBEST, X, PREVIOUS, GBEST = np.array([[0, 0, 1, 2], [0, 1, 1, 2], [2, 1, 1, 0], [1, 2, 0, 2]])


def relabel(gbest, x, k):
    labels = guided.new_relabeling(len(x), k)
    agree = guided.relabel(np.array(gbest, np.int32), np.array(x, np.int32), labels)
    assert not labels.overlap.any()  # left clean for the next call
    return labels.mapping, agree


def kernel_moves(count, rule):
    swarm = guided.new_swarm(as_arrays(nx.path_graph(4)), 1, seed=0)
    labels = guided.new_relabeling(4, 3)
    swarm.x[0], swarm.gbest[:] = PBEST, GBEST
    guided.accept(swarm, 0)
    seen = Counter()
    for _ in range(count):
        swarm.x[0], swarm.previous[0] = X, PREVIOUS
        _, worse = guided.move(swarm, 0, labels, rule)
        x = tuple(swarm.x[0].tolist())
        assert worse == sum(a == b for a, b in itertools.pairwise(x)) - 1
        seen[x] += 1
    return seen


def plain_moves(count, rule):
    rng = np.random.default_rng(0)
    p = pswarm.Particle(X, PREVIOUS, PBEST, GBEST, 3, edges=np.array(nx.path_graph(4).edges))
    settings = rule._asdict()
    del settings["uphill"], settings["ring"]
    return Counter(tuple(guided_move(p, rng, **settings).tolist()) for _ in range(count))


@pytest.mark.parametrize(
    ("c1", "focus", "renames", "max_changes"),
    [(2.0, 0.0, False, 4), (2.0, 0.0, True, 4), (2.0, 0.5, True, 1), (0.0, 1.0, False, 2)],
)
def test_moves_follow_the_rule(c1, focus, renames, max_changes):
    rule = guided.GuidedSettings(0.5, c1, 3.0, focus, renames, 0.0, max_changes)
    ours, plain = kernel_moves(8000, rule), plain_moves(8000, rule)
    common = [x for x, count in (ours + plain).items() if count >= 20]
    table = np.array([[seen[x] for x in common] for seen in (ours, plain)])
    assert table.sum(axis=1).min() > 7500
    assert stats.chi2_contingency(table).pvalue > 0.001


@pytest.mark.parametrize("k", [1, 2, 3, 7, 300])
def test_relabeling_undoes_any_renaming(k):
    rng = np.random.default_rng(k)
    x = rng.integers(k, size=200)
    gbest = rng.permutation(k)[x]
    names, agree = relabel(gbest, x, k)
    assert agree == 200 and (names[gbest] == x).all()


def test_relabeling_is_one_to_one_and_near_the_best():
    rng = np.random.default_rng(0)
    for _ in range(300):
        k, n = rng.integers(1, 12), rng.integers(1, 60)
        gbest, x = rng.integers(k, size=(2, n))
        names, agree = relabel(gbest, x, k)
        overlap = np.zeros((k, k), int)
        np.add.at(overlap, (gbest, x), 1)
        best = overlap[linear_sum_assignment(overlap, maximize=True)].sum()
        assert sorted(names) == list(range(k))
        assert agree == (names[gbest] == x).sum()
        assert (names[gbest] == relabeled(gbest, x, k)).all()
        assert max(best / 2, overlap.max()) <= agree <= best


@pytest.mark.parametrize("uphill", [0.0, 0.3, 1.0])
def test_pbest_goes_uphill_at_the_stated_rate(uphill):
    # Two colors on a square, from a coloring with 2 conflicts: count the moves to 4.
    swarm = guided.new_swarm(as_arrays(nx.cycle_graph(4)), 1, seed=0)
    labels, rule = (
        guided.new_relabeling(4, 2),
        guided.GuidedSettings(1.0, 0.0, 0.0, 0.0, False, uphill, 4),
    )
    swarm.status.spent = 1
    taken = []
    for _ in range(8000):
        swarm.x[0] = 0, 0, 1, 1
        guided.accept(swarm, 0)
        guided.advance(swarm, labels, rule, 1)
        if len(set(swarm.x[0])) == 1:
            taken.append((swarm.pbest[0] == swarm.x[0]).all())
    assert stats.binomtest(int(sum(taken)), len(taken), uphill**2).pvalue > 0.001

    rng = np.random.default_rng(0)
    plain = sum(accepts(2, uphill, rng) for _ in range(4000))
    assert stats.binomtest(plain, 4000, uphill**2).pvalue > 0.001
    assert accepts(0, uphill, rng) and accepts(-1, uphill, rng)


@pytest.mark.parametrize("weights", [{}, {"w": 0.1, "c1": 3, "c2": 1}, {"c1": 0, "c2": 2}])
def test_with_every_addition_disabled_it_matches_hamming_pso(weights):
    graph = pswarm.planted_graph(40, 4, seed=1)

    def conflicts(solver, seeds, **settings):
        runs = (solver(graph, seed=s, max_evaluations=600, **settings) for s in seeds)
        return [run.conflicts for run in runs]

    ours = conflicts(pswarm.guided_pso, range(300), **PAPER | weights)
    theirs = conflicts(pswarm.hamming_pso, range(300, 600), **weights)
    assert stats.ttest_ind(ours, theirs).pvalue > 0.001


def test_solves_the_hard_graphs():
    table = pswarm.run_trials({"Guided": pswarm.guided_pso}, [150], [2.5], 40, seed=7, n_jobs=1)
    assert table["solved"].sum() >= 38


@pytest.mark.parametrize(("n", "colors"), [(300, 300), (50, 2**31 - 1)])
def test_many_colors(n, colors):
    result = pswarm.guided_pso(nx.complete_graph(n), colors, seed=1)
    assert result.solved and result.colors_used == n


@pytest.mark.parametrize(
    "settings",
    [
        {"w": 0, "c1": 0, "c2": 0},
        {"w": 0, "c2": 0},
        {"w": 0, "c1": 0, "relabel": False},
        {"w": 1e100, "c1": 1e-300, "c2": 1e100},
        {"uphill": 1, "max_changes": None},
        {"particles": 1},
        {"particles": 7, "max_changes": 10**9},
    ],
)
def test_extreme_settings_give_a_valid_result(settings):
    graph = nx.complete_graph(9)
    result = pswarm.guided_pso(graph, seed=1, max_evaluations=700, **settings)
    assert result.conflicts == pswarm.count_conflicts(graph, result.coloring) >= 9
    assert result.evaluations == 700


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("focus", 1.5),
        ("focus", float("nan")),
        ("uphill", -0.1),
        ("uphill", "high"),
        ("relabel", "yes"),
        ("max_changes", 0),
        ("max_changes", 1.5),
        ("particles", 0),
        ("c2", -1),
    ],
)
def test_bad_settings_are_named(name, value):
    with pytest.raises((TypeError, ValueError), match=f"{name}.*{value}"):
        pswarm.guided_pso(nx.path_graph(3), **{name: value})


def test_ring_topology_takes_gbest_from_the_neighbors_only():
    arrays = as_arrays(nx.gnp_random_graph(40, 0.3, seed=1))
    swarm = guided.new_swarm(arrays, 7, seed=1, ring=True)
    rule = guided.GuidedSettings(0.5, 7.0, 0.3, 1.0, True, 0.25, 1, True)
    for _ in range(50):
        guided.advance(swarm, guided.new_relabeling(40, 3), rule, 7)
        costs = [arrays.conflicts(x) for x in swarm.pbest]
        for i, local_best in enumerate(swarm.gbest):
            near = [(i + step) % 7 for step in (-1, 0, 1)]
            assert any((local_best == swarm.pbest[j]).all() for j in near)
            assert arrays.conflicts(local_best) == min(costs[j] for j in near)


def test_ring_topology_changes_the_run_unless_there_is_one_particle():
    def run(**settings):
        return pswarm.guided_pso(nx.complete_graph(30), seed=1, max_evaluations=900, **settings)

    assert run(particles=1, ring=True) == run(particles=1)
    assert run(c2=3, ring=True) != run(c2=3)
