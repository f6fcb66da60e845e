"""`swarm_search` options (accept, start, record), built-in moves under numba, and restarts."""

import pickle
from functools import partial

import networkx as nx
import numba
import numpy as np
import pytest

import pswarm

GRAPH = pswarm.planted_graph(40, 3.0, seed=1)
search = partial(pswarm.swarm_search, GRAPH, 3, seed=1, max_evaluations=600)
conflicts = partial(pswarm.count_conflicts, GRAPH)


def anneal(p, rng, temperature=2.0):
    return p.cost - p.pbest_cost <= temperature * rng.exponential()


def test_an_explicit_greedy_accept_matches_the_default():
    assert search(accept=lambda p, rng: p.cost <= p.pbest_cost) == search()


def test_particle_costs_are_current_in_move_and_in_accept():
    def check(p):
        assert (p.cost, p.pbest_cost) == (conflicts(p.x), conflicts(p.pbest))
        return p

    search(
        move=lambda p, rng: pswarm.hamming_move(check(p), rng),
        accept=lambda p, rng: anneal(check(p), rng),
    )


@pytest.mark.parametrize("verdict", [True, False])
def test_the_result_is_the_best_found_whatever_is_accepted(verdict):
    move = partial(pswarm.hamming_move, w=1)
    result = search(move=move, accept=lambda p, rng: verdict, record=True)
    steps = result.steps
    assert (steps.pbest == (steps.x if verdict else steps.x[0])).all()
    assert result.conflicts == conflicts(result.coloring) == result.history[-1]
    assert result.conflicts == min(map(conflicts, steps.x.reshape(-1, 40)))
    assert result.conflicts < steps.pbest_cost[-1].min()


def test_a_compiled_accept_gives_the_plain_run():
    compiled = partial(numba.njit(anneal), temperature=0.5)
    assert search(accept=compiled) == search(accept=partial(anneal, temperature=0.5))


@pytest.mark.parametrize("wrap", [lambda f: f, numba.njit])
def test_accept_must_return_a_bool(wrap):
    with pytest.raises(TypeError, match="accept must return True or False"):
        search(accept=wrap(lambda p, rng: 0.1))


def test_start_sets_the_initial_positions():
    graph = nx.cycle_graph("cab")
    run = partial(pswarm.swarm_search, graph, 2, particles=2, max_evaluations=20, record=True)
    rows = np.array([[0, 1, 1], [1, 0, 0]])
    assert run(start={"a": 1, "b": 1, "c": 0}).steps.x[0].tolist() == [[0, 1, 1]] * 2
    assert run(start=rows).steps.x[0].tolist() == rows.tolist() == [[0, 1, 1], [1, 0, 0]]
    assert run(start=[dict(zip("cab", row)) for row in rows]).steps.x[0, 1, 0] == 1


@pytest.mark.parametrize(
    "start", [[0] * 39, [3] * 40, [0.5] * 40, [-1] * 40, [[0] * 40] * 3, {0: 1}, "red", 1, []]
)
def test_a_bad_start_is_named(start):
    with pytest.raises((ValueError, TypeError), match="start"):
        search(start=start)


def test_a_record_keeps_notes_and_memory_and_still_unpacks_into_five():
    def counting(p, rng):
        p.notes[0] += 1
        p.memory[1] += p.number
        return p.x

    steps = pickle.loads(pickle.dumps(search(move=counting, memory=2, record=True).steps))
    assert len(steps) == 5
    assert steps.notes[:, 0].tolist() == list(range(0, 600, 10))
    assert (steps.memory[:, :, 1] == np.outer(range(60), range(10))).all()


def test_a_compiled_rule_can_call_our_moves_and_the_distance():
    def mixed(p, rng):
        if pswarm.hamming_distance(p.x, p.pbest) % 2:
            return pswarm.chen_move(p, rng)
        other = pswarm.Particle(p.x, p.previous, p.pbest, p.pbests[0], p.colors)
        return pswarm.hamming_move(other, rng, w=0.2)

    assert search(move=numba.njit(mixed)) == search(move=mixed)


@pytest.mark.parametrize("solver", [pswarm.hamming_pso, pswarm.tabucol, pswarm.swarm_search])
def test_restarts_have_one_history_and_keep_to_the_budget(solver):
    graph = nx.gnm_random_graph(40, 200, seed=1)
    runs = []

    def logged(*given, **options):
        runs.append(solver(*given, **options))
        return runs[-1]

    result = pswarm.restarted(logged, 300)(graph, 3, seed=1, max_evaluations=2005)
    assert 1900 < result.evaluations == sum(run.evaluations for run in runs) <= 2005
    assert len({run.seed for run in runs}) == len(runs) > 6
    best_after = []  # each evaluation
    for run in runs:
        steps = dict(zip(run.improved_at, run.history))
        for spent in range(1, run.evaluations + 1):
            best_after.append(min(steps.get(spent, 999), *best_after[-1:] or [999]))
    assert result.history == tuple(sorted(set(best_after) - {999}, reverse=True))
    assert result.improved_at == tuple(best_after.index(best) + 1 for best in result.history)
    assert pswarm.count_conflicts(graph, result.coloring) == result.conflicts == best_after[-1]
    pswarm.check_solver(pswarm.restarted(solver, 100))


def test_restarts_compare_runs_by_a_custom_cost():
    solver = pswarm.restarted(partial(pswarm.swarm_search, cost=lambda x: 1 + x.sum()), 50)
    result = solver(nx.empty_graph(9), 3, seed=1, max_evaluations=500)
    assert result.evaluations == 500
    assert result.cost == result.history[-1] == 1 + sum(result.coloring.values())


def test_a_cutoff_too_small_for_one_swarm_is_an_error():
    with pytest.raises(ValueError, match="max_evaluations") as caught:
        pswarm.restarted(pswarm.hamming_pso, 5)(GRAPH, 3, seed=1)
    assert "cutoff=5" in caught.value.__notes__[0]
