"""`check_solver` passes our solvers, and reports each typical beginner's mistake."""

from dataclasses import replace
from functools import partial

import networkx as nx
import numpy as np
import pytest

import pswarm


def guess(graph, colors, *, seed, max_evaluations):
    x = np.random.default_rng(seed).integers(colors, size=len(graph))
    return pswarm.Result.of(graph, x, evaluations=1)


def altered(**fields):
    return lambda *args, **options: replace(guess(*args, **options), **fields)


def seeded(choose):
    return lambda *args, seed, **options: guess(*args, seed=choose(seed), **options)


def rounds_up(graph, colors, *, seed, max_evaluations):
    result = guess(graph, colors, seed=seed, max_evaluations=max_evaluations)
    return replace(result, evaluations=-(-max_evaluations // 10) * 10)


def changes(change):
    def solver(graph, colors, **options):
        result = guess(graph, colors, **options)
        change(graph)
        return result

    return solver


def complaints(solver, **options):
    with pytest.raises(ValueError) as caught:
        pswarm.check_solver(solver, **options)
    return str(caught.value).splitlines()[1:]


@pytest.mark.parametrize(
    "solver",
    [
        pswarm.hamming_pso,
        pswarm.chen_pso,
        pswarm.genetic_algorithm,
        pswarm.guided_pso,
        pswarm.tabucol,
        pswarm.swarm_search,
        partial(pswarm.swarm_search, move=pswarm.chen_move),
        guess,
    ],
)
def test_valid_solvers_pass_without_output(solver, capsys):
    assert pswarm.check_solver(solver) is None
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    "solver, words",
    [
        (rounds_up, "overspent its budget: 1,010 evaluations of 1,009"),
        (altered(conflicts=0), "reported 0 conflicts"),
        (altered(coloring={}), "gave no color"),
        (seeded(lambda seed: None), "the same seed gave two different runs"),
        (seeded(lambda seed: seed or None), "the same seed gave two different runs"),
        (seeded(lambda seed: 42), "different seeds gave the same run"),
        (changes(nx.Graph.clear_edges), "changed the graph"),
        (changes(lambda g: nx.set_node_attributes(g, 0, "color")), "changed the graph"),
        (lambda graph, colors, **options: guess(graph, 3, **options), "colors are 0 to 1"),
        (lambda graph, colors, **options: {}, "not a Result"),
        (lambda graph, colors: None, "solver(graph, 3, seed=1, max_evaluations=1000)"),
    ],
)
def test_one_fault_gets_one_line(solver, words):
    [line] = complaints(solver)
    assert words in line


def test_every_fault_is_listed():
    def careless(graph, colors, *, seed, max_evaluations):
        result = rounds_up(graph, colors, seed=None, max_evaluations=max_evaluations)
        graph.add_node("scratch")
        return replace(result, conflicts=0) if colors == 3 else result

    text = "\n".join(complaints(careless))
    for words in "overspent", "ignored its seed", "changed the graph", "reported 0 conflicts":
        assert text.count(words) == 1


def test_a_deterministic_solver_passes_with_uses_seed_false():
    pswarm.check_solver(seeded(lambda seed: 42), uses_seed=False)
    assert complaints(seeded(lambda seed: None), uses_seed=False)


def test_a_result_is_not_a_solver():
    with pytest.raises(TypeError, match="solver must be a function"):
        pswarm.check_solver(guess(nx.path_graph(2), 2, seed=1, max_evaluations=1))


def test_a_solver_is_checked_on_the_users_own_graphs():
    graph = nx.Graph(nx.cycle_graph(9), capacity=np.array([4, 4, 4, 4]))

    def needs_capacity(graph, colors, **options):
        assert len(graph.graph["capacity"]) == colors
        return guess(graph, colors, **options)

    def uses_it_up(graph, colors, **options):
        graph.graph["capacity"] -= 1
        return guess(graph, colors, **options)

    assert "KeyError" in complaints(needs_capacity)[0]
    pswarm.check_solver(needs_capacity, graphs=[graph], colors=4)
    [line] = complaints(uses_it_up, graphs={"depot": graph}, colors={"depot": 4})
    assert "On 'depot', it changed the graph" in line and graph.graph["capacity"][0] == 4
    assert "overspent" in complaints(rounds_up, graphs=graph)[0]
    with pytest.raises(TypeError, match="graph must be"):
        pswarm.check_solver(guess, graphs=[3])
