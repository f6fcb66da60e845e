"""`swarm_search` with a user's own rule or cost."""

from functools import partial

import numba
import numpy as np
import pytest

import pswarm

GRAPH = pswarm.planted_graph(20, 3, seed=1)
search = partial(pswarm.swarm_search, GRAPH, 3, seed=1, max_evaluations=300)


@pytest.mark.parametrize("ties", [True, False])
def test_particle_fields_match_the_recorded_run(ties):
    """Replay a recorded run with plain bookkeeping, and compare what each particle was told."""
    told = []

    def spy(p, rng):
        told.append([np.array(field) for field in p])
        return pswarm.hamming_move(p, rng, w=0.5)

    steps = search(spy, particles=3, accept_ties=ties, record=True).steps
    score = partial(pswarm.count_conflicts, GRAPH)
    pbest, gbest = list(steps.x[0]), steps.x[0, 0]
    assert steps.x.shape == (100, 3, 20)
    for t, swarm in enumerate(steps.x[:-1]):
        for i, x in enumerate(swarm):
            pbest[i] = x if score(x) < score(pbest[i]) + ties else pbest[i]
            gbest = x if score(x) < score(gbest) + ties else gbest
        assert np.array_equal(steps.pbest[t], pbest) and np.array_equal(steps.gbest[t], gbest)
        assert list(steps.cost[t]) == [*map(score, swarm)]
        for i, x in enumerate(swarm):
            truth = x, steps.x[max(t - 1, 0), i], pbest[i], gbest, 3, i, t + 1, (t + 1) / 100
            truth += pbest, [*map(score, pbest)], sorted(GRAPH.edges)
            assert all(map(np.array_equal, told[3 * t + i], truth))


def test_recording_changes_nothing():
    assert search(record=True) == search()


def test_own_cost_is_called_once_for_each_evaluation():
    calls = []

    def cost(x):
        calls.append(x.sum())
        return x.sum() / 2

    result = search(partial(pswarm.hamming_move, w=0.5), cost=cost, max_evaluations=20_000)
    assert result.evaluations == len(calls) < 20_000
    assert result.cost == result.history[-1] == 0 and set(result.coloring.values()) == {0}
    assert result.conflicts == 60 and not result.solved


def overwrite(p, rng):
    p.pbest[0] = 1
    return p.pbest


@pytest.mark.parametrize(
    "move, message",
    [
        (lambda p, rng: p.x[1:], r"move returned shape \(19,\)"),
        (lambda p, rng: p.pbests, r"move must .* shape \(10, 20\)"),
        (lambda p, rng: None, "move must .* None"),
        (lambda p, rng: p.x * 0 + 3, "move returned the color 3;"),
        (lambda p, rng: p.x * 0 - 1, "move returned the color -1;"),
        (lambda p, rng: p.x * 0 + 0.5, "move returned the color 0.5;"),
        (lambda p, rng: p.x * np.nan, "move returned the color nan;"),
        (overwrite, "read-only"),
        (numba.njit(overwrite), "read-only"),
        (lambda p: p.x, r"cannot be called as move\(p, rng\)"),
        (partial(pswarm.hamming_move, c3=1), "c3"),
        (partial(pswarm.chen_move, w=-1), "w must .*-1"),
        ("hamming", "move must be a function, not 'hamming'"),
        (numba.njit(lambda p, rng: p.x + 3), "move returned the color"),
        (numba.njit(lambda p, rng: p.x[1:]), r"move returned shape \(19,\)"),
        (numba.njit(lambda p, rng: 1), "move must return an array"),
        (numba.njit(lambda p, rng: p.speed), "numba cannot compile move=.*speed"),
    ],
)
def test_bad_rules(move, message):
    with pytest.raises((ValueError, TypeError), match=message) as caught:
        search(move)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize("value", [-1, float("nan"), None, "3", np.zeros(2)])
def test_bad_costs(value):
    with pytest.raises((ValueError, TypeError), match="cost must return a number"):
        search(cost=lambda x: value)


def test_rule_may_return_its_previous_position():
    assert search(lambda p, rng: p.previous).history == search(lambda p, rng: [*p.x]).history


def test_recording_is_bounded(monkeypatch):
    monkeypatch.setattr(pswarm.swarm, "_MAX_RECORDED", 2800)
    with pytest.raises(ValueError, match="lower it to 100 "):
        search(record=True)
    assert len(search(record=True, max_evaluations=100).steps.x) == 10


@pytest.mark.parametrize("solver", [pswarm.hamming_pso, pswarm.genetic_algorithm])
def test_rejecting_ties_leaves_more_conflicts(solver):
    solvers = {"yes": solver, "no": partial(solver, accept_ties=False)}
    table = pswarm.run_trials(solvers, [90], [2], 40, max_evaluations=200_000, n_jobs=1)
    conflicts = table.groupby("solver").conflicts.mean()
    assert conflicts["yes"] + 0.5 < conflicts["no"]
