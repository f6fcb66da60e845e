"""The rules against their formulas, and the optimized kernels against the rules."""

from functools import partial

import literal
import networkx as nx
import numba
import numpy as np
import pytest
from samples import same_distribution
from scipy import integrate, stats

import pswarm
from pswarm._kernels import hamming as kernel
from pswarm._kernels.arrays import as_arrays
from pswarm._kernels.positions import padded_graph

LEVEL = 1e-4  # a seeded test fails by chance this rarely when a random stream changes

# Similarities of x: 5/6 to previous, 3/6 to pbest, 2/6 to gbest.
P = pswarm.Particle(
    x=np.array([0, 1, 2, 0, 1, 2]),
    previous=np.array([0, 1, 2, 0, 1, 0]),
    pbest=np.array([0, 1, 2, 1, 2, 0]),
    gbest=np.array([0, 2, 0, 1, 1, 1]),
    colors=3,
)
SIMILARITY = {"hamming": (5 / 6, 3 / 6, 2 / 6), "chen": (1, 1, 1)}


def expected_table(rule, w, c1, c2):
    """Each vertex's chance of each color, from the formula integrated over r1 and r2."""
    s = SIMILARITY[rule]

    def share(i, r1, r2):
        z = w * s[0], c1 * r1 * s[1], c2 * r2 * s[2]
        return z[i] / sum(z)

    p1, p2, p3 = (integrate.dblquad(partial(share, i), 0, 1, 0, 1)[0] for i in range(3))
    return p1 / 3 + p2 * np.eye(3)[P.pbest] + p3 * np.eye(3)[P.gbest]


def plain_moves(rule, weights, count):
    move, rng = getattr(pswarm, f"{rule}_move"), np.random.default_rng(0)
    return np.array([move(P, rng, *weights) for _ in range(count)])


def kernel_moves(rule, weights, count):
    """One iteration of the optimized kernel, on `count` copies of P and a leader at gbest."""
    size = count + 1
    swarm = kernel.new_swarm(padded_graph(as_arrays(nx.complete_graph(6)), 3), size, seed=0)
    swarm.rows[:, :6] = np.repeat([P.pbest, P.x, P.previous], size, axis=0)
    swarm.rows[count, :6] = P.gbest
    swarm.particles["pbest_cost"] = swarm.status.best = 3
    swarm.status.iterations, swarm.status.leader, swarm.status.clock = 1, count, 1.0
    swarm = swarm._replace(evaluations_at=np.zeros(99, np.int64))
    kernel.advance(swarm, kernel.HammingSettings(*weights, True, rule == "hamming"), 1)
    return swarm.rows[2 * size : -1, :6]


@pytest.mark.parametrize("moves, count", [(plain_moves, 5_000), (kernel_moves, 300_000)])
@pytest.mark.parametrize("rule", ["hamming", "chen"])
@pytest.mark.parametrize("weights", [(0.05, 7.0, 0.03), (0.02, 2.5, 1.0), (0.6, 1.0, 2.0)])
def test_frequencies_match_the_formula(moves, count, rule, weights):
    outcomes, table = moves(rule, weights, count), expected_table(rule, *weights)
    for v in range(6):
        seen = np.bincount(outcomes[:, v], minlength=3)
        assert stats.chisquare(seen, table[v] / table[v].sum() * count).pvalue > LEVEL / 6


@pytest.mark.parametrize("rule, other", [("hamming", "chen"), ("chen", "hamming")])
def test_kernel_matches_the_joint_distribution_of_the_reference(rule, other):
    """A particle's vertices share r1 and r2, which the single frequencies cannot show."""
    weights = 0.3, 2.0, 1.0
    plain = plain_moves(rule, weights, 20_000)
    assert same_distribution(plain, kernel_moves(rule, weights, 20_000))
    assert not same_distribution(plain, kernel_moves(other, weights, 20_000))


@pytest.mark.parametrize("moves", [plain_moves, kernel_moves])
@pytest.mark.parametrize("rule", ["hamming", "chen"])
def test_with_no_weight_a_move_is_random(moves, rule):
    seen = np.bincount(moves(rule, (0.0, 0.0, 0.0), 1000).ravel())
    assert len(seen) == 3 and stats.chisquare(seen).pvalue > LEVEL


def test_probabilities_worked_by_hand():
    # z = (0.6 * 5/6, 2 * 0.5 * 3/6, 3 * 1 * 2/6) = (0.5, 0.5, 1)
    assert pswarm.hamming_probabilities(P, 0.5, 1, 0.6, 2, 3) == pytest.approx(
        (0.25, 0.25, 0.5)
    )
    # Vertex 1 has pbest 1 and gbest 2: (0.2, 0.2 + 1, 0.2 + 3) / 4.6
    column = pswarm.chen_probabilities(P, 0.5, 1, 0.6, 2, 3)[:, 1]
    assert column == pytest.approx(np.array([0.2, 1.2, 3.2]) / 4.6)


COMPILED = {rule: numba.njit(getattr(pswarm, f"{rule}_move")) for rule in SIMILARITY}


@pytest.mark.parametrize("rule", COMPILED)
@pytest.mark.parametrize("ties", [True, False])
def test_whole_runs_agree_with_the_reference(rule, ties):
    graph = pswarm.planted_graph(40, 3, seed=1)
    options = {"max_evaluations": 1000, "accept_ties": ties}
    weights = {"w": 0.1, "c1": 2.0, "c2": 0.5}
    optimized = partial(getattr(pswarm, f"{rule}_pso"), **weights)
    plain = partial(pswarm.swarm_search, move=partial(COMPILED[rule], **weights))
    a, b = ([run(graph, seed=s, **options) for s in range(500)] for run in (optimized, plain))
    assert stats.ttest_ind(*([r.conflicts for r in runs] for runs in (a, b))).pvalue > LEVEL
    assert (
        stats.ttest_ind(*([r.improved_at[-1] for r in runs] for runs in (a, b))).pvalue > LEVEL
    )


@pytest.mark.parametrize("rule", COMPILED)
def test_compiling_a_rule_changes_nothing(rule):
    run = partial(pswarm.swarm_search, pswarm.planted_graph(40, 3, seed=1), 3, seed=1)
    plain, compiled = COMPILED[rule].py_func, COMPILED[rule]
    assert run(plain, max_evaluations=900) == run(compiled, max_evaluations=900)


@pytest.mark.parametrize("name", ["hamming_pso", "chen_pso", "genetic_algorithm"])
def test_whole_runs_agree_with_the_naive_loop(name):
    graph = pswarm.planted_graph(70, 2.5, seed=1)
    optimized = [getattr(pswarm, name)(graph, seed=s, max_evaluations=2000) for s in range(500)]
    plain = [literal.solver(name)(graph, s, 2000)[0] for s in range(500)]
    assert stats.ttest_ind([run.conflicts for run in optimized], plain).pvalue > LEVEL


def test_success_agrees_with_aranhas_rerun():
    """His EvoGCP data: graphs solved of 100 at n = 90, with the unconstrained generator."""
    outside = {2: 93, 2.5: 53, 3: 96}
    table = pswarm.run_trials(
        {"ours": pswarm.hamming_pso}, [90], outside, 100, seed=7, n_jobs=1
    )
    for density, theirs in outside.items():
        ours = table[table.density == density].solved.sum()
        assert stats.fisher_exact([[ours, 100 - ours], [theirs, 100 - theirs]]).pvalue > 0.01
