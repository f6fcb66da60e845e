"""The suite that every solver must pass."""

import copy
import os
import random
import signal
import subprocess
import sys
import threading
import time
from functools import partial

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import graphs

import pswarm

SOLVERS = {
    "hamming_pso": pswarm.hamming_pso,
    "chen_pso": pswarm.chen_pso,
    "genetic_algorithm": pswarm.genetic_algorithm,
    "plain hamming": partial(pswarm.swarm_search, move=pswarm.hamming_move),
    "plain chen": partial(pswarm.swarm_search, move=pswarm.chen_move),
    "tabucol": pswarm.tabucol,
    "guided_pso": pswarm.guided_pso,
    "partition_pso": pswarm.partition_pso,
    "brief turns": partial(pswarm.partition_pso, particles=2, moves=1),
    "relabeled vertices": partial(
        pswarm.partition_pso, particles=3, moves=2, share="relabeled"
    ),
}

EDGE_CASES = {
    "no vertices": (nx.Graph(), 3),
    "no edges": (nx.empty_graph(5), 3),
    "one color": (nx.path_graph(4), 1),
    "128 colors": (nx.complete_graph(60), 128),
    "300 colors": (nx.complete_graph(70), 300),
    "a billion colors": (nx.path_graph(3), 10**9),
    "impossible": (nx.complete_graph(5), 3),
    "isolated vertices": (nx.disjoint_union(nx.cycle_graph(5), nx.empty_graph(27)), 2),
    "mixed nodes": (nx.Graph([(1, "1"), ("1", (2, 3)), ((2, 3), frozenset()), (2.5, 1)]), 2),
    "directed": (nx.DiGraph([(0, 1), (1, 0), (2, 1), (0, 2), (3, 0)]), 2),
    "multigraph": (nx.MultiGraph([(0, 1), (0, 1), (1, 2), (2, 0), (2, 0)]), 1),
    "star": (nx.star_graph(100), 2),
}


@pytest.fixture(params=SOLVERS)
def solver(request):
    return SOLVERS[request.param]


def check(result, graph, colors, budget):
    edges = {frozenset(edge[:2]) for edge in graph.edges}
    recount = sum(len({result.coloring[v] for v in edge}) == 1 for edge in edges)
    assert list(result.coloring) == list(graph)
    assert all(type(c) is int and 0 <= c < colors for c in result.coloring.values())
    assert result.conflicts == recount
    assert result.solved is (recount == 0)
    assert result.fitness == pytest.approx(1 - recount / len(edges) if edges else 1)
    assert result.colors_used == len(set(result.coloring.values()))
    assert list(result.history) == sorted(set(result.history), reverse=True)
    assert result.history[-1] == recount
    assert list(result.improved_at) == sorted(result.improved_at)
    assert len(result.improved_at) == len(result.history)
    assert result.improved_at[-1] <= result.evaluations <= budget


def test_result_is_valid_on_random_problems(solver):
    rng = random.Random(0)
    for seed in range(25):
        graph = nx.gnp_random_graph(rng.randint(1, 70), rng.random() ** 2, seed=seed)
        colors, budget = rng.randint(1, 8), rng.randint(50, 700)
        check(solver(graph, colors, seed=seed, max_evaluations=budget), graph, colors, budget)


@pytest.mark.parametrize("name", SOLVERS)
@given(graphs(), st.integers(1, 6), st.integers(0, 2**64), st.integers(50, 400))
def test_result_is_valid_on_any_small_graph(name, graph, colors, seed, budget):
    result = SOLVERS[name](graph, colors, seed=seed, max_evaluations=budget)
    check(result, graph, colors, budget)


@pytest.mark.parametrize("case", EDGE_CASES)
def test_edge_case_graphs(solver, case):
    graph, colors = EDGE_CASES[case]
    before = copy.deepcopy(graph)
    check(solver(graph, colors, seed=1, max_evaluations=500), graph, colors, 500)
    assert nx.utils.graphs_equal(graph, before)


def test_solves_an_easy_graph_and_stops(solver):
    result = solver(nx.petersen_graph(), 3, seed=1, max_evaluations=100_000)
    assert result.solved and result.evaluations < 100_000


def test_seeds(solver):
    run = partial(solver, pswarm.planted_graph(60, 2.5, seed=1), 3, max_evaluations=500)
    assert run(seed=1) == run(seed=1)
    assert run(seed=1).coloring != run(seed=2).coloring
    unseeded = run()
    assert run(seed=unseeded.seed) == unseeded
    assert run().seed != unseeded.seed


def test_edge_order_does_not_change_the_result(solver):
    graph = pswarm.planted_graph(40, 2.5, seed=1)
    other = nx.empty_graph(40)
    other.add_edges_from(reversed(list(graph.edges)))
    run = partial(solver, colors=3, seed=1, max_evaluations=500)
    assert run(graph) == run(other)


def test_has_no_side_effects(solver, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    state = random.getstate(), np.random.get_state()[1].tolist(), np.random.get_state()[2]
    solver(pswarm.planted_graph(30, 2), 3, max_evaluations=200)
    after = random.getstate(), np.random.get_state()[1].tolist(), np.random.get_state()[2]
    assert state == after
    assert capfd.readouterr() == ("", "") and not list(tmp_path.iterdir())


def test_self_loop_is_named(solver):
    with pytest.raises(ValueError, match="self-loop.*'b'"):
        solver(nx.Graph([("a", "b"), ("b", "b")]), 3, seed=1)


@pytest.mark.parametrize(
    "name, value",
    [
        *(("graph", v) for v in (None, [(0, 1)])),
        *(("colors", v) for v in (0, -1, 2.5, "3", True, None, float("nan"), 10**30)),
        *(("seed", v) for v in (-1, 1.5, "x")),
        *(("max_evaluations", v) for v in (0, -5, float("inf"), "many", 10**30)),
    ],
)
def test_bad_arguments(solver, name, value):
    arguments = {"graph": nx.path_graph(3), "colors": 3, "seed": 1, name: value}
    with pytest.raises((ValueError, TypeError), match=name) as caught:
        solver(**arguments)
    assert repr(value) in str(caught.value)


@pytest.mark.parametrize(
    "solver, name, value",
    [
        *(
            (solver, weight, value)
            for solver in (pswarm.hamming_pso, pswarm.chen_pso)
            for weight in ("w", "c1", "c2")
            for value in (-0.1, float("nan"), float("inf"), "1")
        ),
        *(
            (solver, name, value)
            for solver in (pswarm.hamming_pso, pswarm.chen_pso, pswarm.swarm_search)
            for name, value in [
                ("particles", 0),
                ("particles", 10**12),
                ("max_evaluations", 9),
                ("accept_ties", "no"),
            ]
        ),
        *(
            (solver, name, value)
            for solver in (pswarm.tabucol, pswarm.partition_pso)
            for name, value in [("tenure", 0), ("tenure", 2.5), ("tenure_slope", float("nan"))]
        ),
        *(
            (pswarm.partition_pso, name, value)
            for name, value in [
                ("particles", 0),
                ("particles", 10**12),
                ("moves", 0),
                ("share", "class"),
                ("share", ["classes"]),
                ("partner", "best"),
                ("partner", 3),
                ("uphill", 2),
                ("record", "yes"),
            ]
        ),
        (pswarm.genetic_algorithm, "max_evaluations", 49),
        (pswarm.genetic_algorithm, "mutation_rate", 1.4),
        (pswarm.genetic_algorithm, "elites", 50),
        (pswarm.genetic_algorithm, "tournament", 0),
    ],
)
def test_bad_settings(solver, name, value):
    with pytest.raises((ValueError, TypeError), match=name) as caught:
        solver(nx.path_graph(3), 3, **{name: value})
    assert repr(value) in str(caught.value)


@pytest.mark.parametrize("solver", [pswarm.hamming_pso, pswarm.chen_pso])
@pytest.mark.parametrize("w", [0, 1e-300, 1e100])
@pytest.mark.parametrize("c1, c2", [(0, 0), (0, 1), (1e-300, 1e100), (1e100, 1e-300)])
def test_extreme_weights(solver, w, c1, c2):
    graph = nx.complete_graph(33)
    check(solver(graph, 3, seed=1, max_evaluations=500, w=w, c1=c1, c2=c2), graph, 3, 500)


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_interrupt_ends_an_endless_run(solver):
    graph = nx.complete_graph(20)
    solver(graph, 3, seed=1, max_evaluations=100)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    start = time.process_time()
    with pytest.raises(KeyboardInterrupt):
        solver(graph, 3, seed=1, max_evaluations=10**15)
    signal.signal(signal.SIGINT, before)
    assert time.process_time() - start < 1.3  # processor time, so a busy machine cannot fail it


def test_result_ignores_the_hash_seed_and_no_heavy_module_is_imported():
    program = """if True:
        import sys, networkx as nx, pswarm
        graph = nx.relabel_nodes(pswarm.planted_graph(40, 2.5, seed=1), "v{}".format)
        names = "hamming_pso chen_pso genetic_algorithm guided_pso tabucol swarm_search"
        for name in [*names.split(), "partition_pso"]:
            print(getattr(pswarm, name)(graph, 3, seed=1, max_evaluations=500).coloring)
        assert not {"matplotlib", "pandas", "ipywidgets"} & set(sys.modules)
    """
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", program], env={**os.environ, "PYTHONHASHSEED": hashseed}
        )
        for hashseed in "12"
    }
    assert len(outputs) == 1
