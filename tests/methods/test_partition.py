"""The crossovers and topologies of `partition_pso`. See also test_solvers.py."""

from collections import Counter
from functools import partial

import networkx as nx
import numpy as np
import pytest
from samples import same_distribution

import pswarm
from pswarm import guided, partition
from pswarm._kernels import crossover as kernel
from pswarm._kernels.randomness import random_state

DENSE = nx.gnp_random_graph(60, 0.5, seed=1)
recorded = partial(
    pswarm.partition_pso, DENSE, 8, seed=1, max_evaluations=500_000, moves=20, record=True
)


def groups(x):
    return {frozenset(np.flatnonzero(x == c).tolist()) for c in set(x.tolist())}


def test_gpx_passes_on_whole_classes_whatever_their_labels():
    a = np.array([0, 0, 0, 0, 1, 1, 1, 2, 2, 2], np.int32)
    b = np.array([1, 0, 1, 0, 2, 2, 0, 2, 2, 1], np.int32)
    state, rng = random_state(1), np.random.default_rng(1)
    optimized = {tuple(kernel.share_classes(a, b, 3, state)) for _ in range(50)}
    plain = {tuple(partition.share_classes(a, b, 3, rng)) for _ in range(50)}
    assert optimized == plain == {(0, 0, 0, 0, 1, 1, c, 1, 1, 1 - c) for c in (2, -1)}


def test_the_gpx_kernel_makes_only_children_that_the_reference_can():
    state, rng = random_state(1), np.random.default_rng(1)
    for _ in range(30):
        k = int(rng.integers(1, 4))
        a, b = rng.integers(k, size=(2, rng.integers(1, 25)), dtype=np.int32)
        plain = {tuple(partition.share_classes(a, b, k, rng)) for _ in range(200)}
        assert {tuple(kernel.share_classes(a, b, k, state)) for _ in range(50)} <= plain


@pytest.mark.parametrize("share", ["nothing", "relabeled", "classes"])
def test_crossover_with_a_relabeled_copy_keeps_the_partition(share):
    own = np.random.default_rng(1).integers(7, size=80, dtype=np.int32)
    child = kernel.SHARES[share](own, (own + 3) % 7, 7, random_state(1))
    assert groups(child) == groups(own)
    assert kernel.distance(own, (own + 3) % 7, 7) == 0


@pytest.mark.parametrize("share", ["vertices", "relabeled"])
def test_vertices_come_from_either_parent_by_a_fair_coin(share):
    own = np.array([0, 0, 0, 0, 1, 1, 1, 2, 2], np.int32)
    other = np.array([1, 1, 1, 2, 2, 2, 0, 0, 1], np.int32)
    source = guided.relabeled(other, own, 3) if share == "relabeled" else other
    state, rng = random_state(1), np.random.default_rng(1)
    optimized = [kernel.SHARES[share](own, other, 3, state) for _ in range(20_000)]
    assert same_distribution(optimized, np.where(rng.random((20_000, 9)) < 0.5, own, source))


@pytest.mark.parametrize(
    ("name", "partners"), [("gbest", {2, 4}), ("ring", {1, 5}), ("random", {1, 2, 3, 4, 5})]
)
def test_each_possible_partner_is_chosen_equally_often(name, partners):
    rng, conflicts = np.random.default_rng(1), np.array([0, 9, 3, 7, 3, 8])
    choose = partition.PARTNERS[name]
    counts = Counter(int(choose(0, np.zeros((6, 4)), conflicts, rng)) for _ in range(3000))
    assert set(counts) == partners
    assert max(counts.values()) < 1.25 * min(counts.values())


@pytest.mark.parametrize("uphill", [0, 1])
def test_recorded_costs_are_correct_and_uphill_controls_acceptance(uphill):
    result = recorded(uphill=uphill)
    steps = result.steps
    assert result == recorded(uphill=uphill, record=False)
    for colorings, costs in (steps.x, steps.cost), (steps.pbest, steps.pbest_cost):
        recount = [[pswarm.count_conflicts(DENSE, x) for x in swarm] for swarm in colorings]
        assert costs.tolist() == recount
    assert (np.diff(steps.cost, axis=0) > 0).any()
    kept = steps.cost if uphill else np.minimum.accumulate(steps.cost)
    assert (steps.pbest_cost == kept).all()
    assert result.conflicts <= steps.cost.min()


def test_a_custom_partner_function_is_used_and_cannot_modify_the_swarm():
    def overwrites_its_arguments(i, pbests, conflicts, rng):
        j = partition.ring_neighbor(i, pbests, conflicts, rng)
        pbests[:] = conflicts[:] = 0
        return j

    assert (
        recorded(partner=overwrites_its_arguments)
        == recorded(partner="ring")
        != recorded(partner="random")
    )


@pytest.mark.parametrize("answer", [10, -1, None, 0.5, np.zeros(60)])
def test_an_invalid_partner_index_is_rejected(answer):
    with pytest.raises((TypeError, ValueError), match="that partner returns"):
        recorded(partner=lambda *_: answer)


def test_every_child_counts_against_the_budget():
    # On K5 with 4 colors: a start costs 1 + 2 + 3 + 4 + 4 + 1, a move 6, and a plain copy 1.
    run = partial(pswarm.partition_pso, nx.complete_graph(5), 4, seed=1, record=True)
    budget = 2 * (15 + 6) + 3 * 2 * (1 + 6)
    result = run(max_evaluations=budget, particles=2, moves=1, share="nothing")
    assert (result.evaluations, len(result.steps.x)) == (budget, 4)


def test_too_long_a_record_is_refused(monkeypatch):
    monkeypatch.setattr(partition, "_MAX_RECORDED", 1000)
    with pytest.raises(ValueError, match="record=True.*max_evaluations"):
        recorded()


def test_gpx_beats_independent_searches_on_dense_graphs():
    def conflicts_left(share):
        graphs = [nx.gnp_random_graph(250, 0.5, seed=seed) for seed in range(3)]
        run = partial(pswarm.partition_pso, colors=27, max_evaluations=5e8, moves=500, seed=1)
        return sum(run(graph, share=share).conflicts for graph in graphs)

    assert conflicts_left("classes") < 0.8 * conflicts_left("nothing")
