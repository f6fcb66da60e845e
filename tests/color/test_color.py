"""`color`, and the bounds and searches under it."""

import _thread
import itertools
import os
import signal
import sys
import threading
import time
import tracemalloc
import warnings
from pathlib import Path

import joblib
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba.core import event
from pysat.solvers import Cadical195
from strategies import graphs

import pswarm
from pswarm._color import adaptive_swarm, color_reduction, solver
from pswarm._color.subswarm import single_tabu_search
from pswarm._kernels import clique, conflict_optimizer, dsatur
from pswarm._kernels.arrays import as_arrays
from pswarm._kernels.randomness import random_state

LONG = 60  # a limit that is never reached: these runs end for another reason
HARD_TO_PROVE = nx.mycielski_graph(7)  # needs 7 colors, which is too hard to prove
VARIED = [
    *(nx.gnp_random_graph(45, p, seed=1) for p in (0.05, 0.2, 0.5, 0.9)),
    nx.random_geometric_graph(80, 0.3, seed=1),
    nx.barabasi_albert_graph(90, 4, seed=1),
    nx.convert_node_labels_to_integers(nx.les_miserables_graph()),
    nx.empty_graph(1),
]


def queens(n):
    graph = nx.Graph()
    for (a, b), (c, d) in itertools.combinations(itertools.product(range(n), repeat=2), 2):
        if a == c or b == d or abs(a - c) == abs(b - d):
            graph.add_edge((a, b), (c, d))
    return graph


def conflicts(graph, result):
    """Recounted, after the checks that every result must pass."""
    x = result.coloring
    assert list(x) == list(graph)
    assert set(x.values()) == set(range(result.colors_used))
    assert all(type(c) is int for c in x.values())
    count = len({frozenset((u, v)) for u, v, *_ in graph.edges if x[u] == x[v]})
    assert count == result.conflicts
    return count


@pytest.fixture(autouse=True, scope="module")
def compiled():
    pswarm.color(HARD_TO_PROVE, colors=2, time_limit=LONG, seed=0)


@pytest.fixture(autouse=True)
def ctrl_c_raises():
    """A process that a shell started in the background ignores Ctrl-C."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def no_progress_bar(monkeypatch):
    monkeypatch.setattr(solver, "_PROGRESS_DELAY", LONG)


@pytest.mark.parametrize("graph", VARIED)
def test_the_bounds_agree_with_networkx(graph):
    arrays = as_arrays(graph)
    assert dict(enumerate(dsatur.dsatur(arrays))) == nx.greedy_color(graph, "DSATUR")
    _, core = dsatur.core_decomposition(arrays)
    assert dict(enumerate(core)) == nx.core_number(graph)
    found = clique.find(arrays.adjacency, core, len(graph), random_state(1))
    assert all(graph.has_edge(u, v) for u, v in itertools.combinations(found, 2))
    assert len(found) == nx.max_weight_clique(graph, weight=None)[1]


@pytest.mark.parametrize(
    ("graph", "needs"),
    [
        (nx.Graph(), 0),
        (nx.empty_graph(3), 1),
        (nx.grid_2d_graph(4, 5), 2),
        (nx.petersen_graph(), 3),
        (nx.complete_graph(300), 300),
        (queens(7), 7),
        (queens(6), 7),
        (nx.mycielski_graph(5), 5),
        (nx.wheel_graph(50), 4),
        (nx.DiGraph([(0, 1), (1, 0), (2, 1), (0, 2), (3, 0)]), 3),
        (nx.MultiGraph([(1, "1"), (1, "1"), ("1", (2, 3)), ((2, 3), 1)]), 3),
        (pswarm.planted_graph(300, 2.5, seed=1), 3),
    ],
)
def test_stops_early_at_a_proved_optimum(graph, needs, no_progress_bar, capsys):
    start = time.monotonic()
    result = pswarm.color(graph, time_limit=LONG, seed=1)
    assert time.monotonic() - start < LONG
    assert (conflicts(graph, result), result.colors_used) == (0, needs)
    assert (result.lower_bound, result.history[-1]) == (needs, needs)
    assert list(result.history) == sorted(set(result.history), reverse=True)
    assert capsys.readouterr() == ("", "")


@given(graphs(), st.integers(0, 2**64))
def test_any_small_graph_is_colored_properly(graph, seed):
    result = pswarm.color(graph, time_limit=0.02, seed=seed)
    assert conflicts(graph, result) == 0
    assert max(result.lower_bound, nx.max_weight_clique(graph, None)[1]) <= result.colors_used


def test_vertices_outside_the_k_core_are_colored_afterward():
    graph = queens(7)
    squares, rng = list(graph), np.random.default_rng(1)
    for new in range(200):  # six neighbors each, so they are just outside the 7-core
        graph.add_edges_from((new, squares[i]) for i in rng.choice(49, 6, replace=False))
    result = pswarm.color(graph, colors=7, time_limit=LONG, seed=1)
    assert (conflicts(graph, result), result.colors_used) == (0, 7)


def test_zero_time_limit_is_no_worse_than_dsatur():
    graph = nx.gnp_random_graph(80, 0.5, seed=1)
    result = pswarm.color(graph, time_limit=0, seed=1)
    assert conflicts(graph, result) == 0
    assert result.colors_used <= len(set(nx.greedy_color(graph, "DSATUR").values()))


@pytest.mark.parametrize("colors", [9, 10, 10**9])
def test_a_given_number_of_colors(colors):
    result = pswarm.color(graph := queens(8), colors, LONG, seed=1)
    assert conflicts(graph, result) == 0
    assert result.colors_used <= colors and result.lower_bound == 8


@pytest.mark.parametrize(("colors", "fewest_conflicts"), [(1, 66), (2, 30), (3, 18), (11, 1)])
def test_too_few_colors_give_the_fewest_conflicts(colors, fewest_conflicts):
    result = pswarm.color(graph := nx.complete_graph(12), colors, LONG, seed=1)
    assert conflicts(graph, result) == result.history[-1] == fewest_conflicts  # equal classes
    assert (result.solved, result.colors_used, result.lower_bound) == (False, colors, 12)


def test_many_conflicts_use_min_conflicts_search_and_are_counted_correctly():
    graph = nx.gnm_random_graph(4_000, 40_000, seed=1)
    arrays = as_arrays(graph)
    subswarm = single_tabu_search(
        arrays.adjacency, np.zeros(len(graph), np.int32), 3, random_state(1)
    )
    found = subswarm.run(20_000_000)
    assert subswarm.search.status.moves == 0
    assert found.conflicts == pswarm.count_conflicts(graph, found.x) < 40_000 / 4


def test_result_depends_on_the_seed_but_not_on_the_number_of_cores(monkeypatch):
    graph, results = queens(8), []
    for cores in 1, 2, 16:
        monkeypatch.setattr(joblib, "cpu_count", lambda cores=cores: cores)
        results.append(pswarm.color(graph, 9, LONG, seed=5))
    assert results[0] == results[1] == results[2]
    unseeded = pswarm.color(graph, 9, LONG)
    assert unseeded == pswarm.color(graph, 9, LONG, unseeded.seed) != results[0]


def state_after_stall(graph, k):
    """The state of a swarm just after its first stall."""
    n = len(graph)
    ours = adaptive_swarm.AdaptiveSwarm(n)
    blank = np.full(n, -1, np.int32)
    states = [random_state(1), random_state(2)]
    ours.set_colors(as_arrays(graph).adjacency, np.arange(n), blank, k, states)
    half = ours.subswarms[0]
    while half.moves_per_turn == 2_000 and half.swarm.settings.uphill == 1:
        for subswarm in ours.subswarms:
            subswarm.run(5_000_000)
        ours.synchronize()
    return half.moves_per_turn, half.swarm.settings.uphill, half.swarm.is_initialized


def test_a_converged_swarm_restarts_with_longer_local_search():
    graph = nx.complete_multipartite_graph(*[20] * 4)  # one best way to use 4 colors
    graph.add_edge(0, 1)
    assert state_after_stall(graph, 4) == (4_000, 1, False)


def test_a_stalled_diverse_swarm_lowers_its_uphill_probability():
    graph = nx.disjoint_union_all([nx.complete_graph(5)] * 30)  # a great many best ways
    assert state_after_stall(graph, 4) == (2_000, 0.6, True)


def test_a_large_hidden_clique_is_found():
    graph = nx.gnp_random_graph(400, 0.5, seed=1)
    hidden = range(0, 400, 16)
    graph.add_edges_from(itertools.combinations(hidden, 2))
    assert pswarm.color(graph, colors=400, seed=1).lower_bound == len(hidden)


def test_keep_largest_classes():
    x = np.array([3, 3, 3, 0, -1, 5, 5, 1, 1, 1, 1])
    assert adaptive_swarm.keep_largest_classes(x, 2).tolist() == [
        1,
        1,
        1,
        -1,
        -1,
        -1,
        -1,
        0,
        0,
        0,
        0,
    ]


def test_several_colors_are_removed_per_step_while_that_is_easy():
    graph = nx.gnp_random_graph(200, 0.9, seed=1)
    history = pswarm.color(graph, time_limit=1, seed=1).history
    assert history[0] - history[3] >= 1 + 2 + 4


def test_conflict_optimization_finishes_a_geometric_graph():
    graph = nx.random_geometric_graph(250, 0.5, seed=1)
    arrays = as_arrays(graph)
    greedy = dsatur.dsatur(arrays)
    found = conflict_optimizer.start(arrays.adjacency, greedy, 64, 0.25, random_state(1))
    assert conflict_optimizer.advance(found, 10**8)
    assert greedy.max() >= 64 > found.x.max()
    assert pswarm.count_conflicts(graph, found.x) == 0


@pytest.mark.parametrize("noise", [0.25, 1.0])
def test_conflict_optimization_never_holds_a_conflict_and_loses_no_vertex(noise):
    graph = nx.gnp_random_graph(60, 0.5, seed=1)
    arrays = as_arrays(graph)
    one = conflict_optimizer.start(
        arrays.adjacency, dsatur.dsatur(arrays), 6, noise, random_state(1)
    )
    for _ in range(50):
        assert not conflict_optimizer.advance(one, 5_000)
        waiting = one.queue[np.arange(one.status.dequeued, one.status.enqueued) % 60]
        assert sorted(waiting) == np.flatnonzero(one.x == 6).tolist()
        assert all(one.x[u] != one.x[v] or u in waiting for u, v in graph.edges)


def test_time_limit_ends_a_run_shows_progress_and_leaks_no_thread(monkeypatch, capsys):
    monkeypatch.setattr(solver, "_PROGRESS_DELAY", 0.1)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    start = time.monotonic()
    result = pswarm.color(HARD_TO_PROVE, time_limit=1, seed=1)
    assert 1 <= time.monotonic() - start < 3
    assert (conflicts(HARD_TO_PROVE, result), result.colors_used, result.lower_bound) == (
        0,
        7,
        3,
    )
    assert "7 colors, lower bound 3" in capsys.readouterr().err
    for thread in threading.enumerate():
        if thread.name.startswith("pswarm"):
            thread.join(10)
            assert not thread.is_alive()


def test_no_progress_bar_goes_to_a_log(monkeypatch, capsys):
    monkeypatch.setattr(solver, "_PROGRESS_DELAY", 0.1)
    pswarm.color(HARD_TO_PROVE, time_limit=0.8, seed=1)
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("began_in_this_call", [True, False])
def test_compiling_extends_the_time_limit_by_a_bounded_amount(monkeypatch, began_in_this_call):
    def compile_then_convert(graph):
        if began_in_this_call:
            event.start_event("numba:compiler_lock")
        time.sleep(0.5)
        event.end_event("numba:compiler_lock")
        return as_arrays(graph)

    monkeypatch.setattr(color_reduction, "as_arrays", compile_then_convert)
    rescue = threading.Timer(LONG, _thread.interrupt_main)
    rescue.start()
    start = time.monotonic()
    pswarm.color(HARD_TO_PROVE, time_limit=0.4, seed=1)
    rescue.cancel()
    assert (0.7 if began_in_this_call else 0.5) <= time.monotonic() - start < LONG


def interrupt_in(monkeypatch, module, name):
    """Ctrl-C arrives while `name` is running, and `name` hangs until the event is set."""
    real, release = getattr(module, name), threading.Event()

    def hang(*args):
        monkeypatch.setattr(module, name, real)
        _thread.interrupt_main()
        release.wait(LONG)
        return real(*args)

    monkeypatch.setattr(module, name, hang)
    return release


@pytest.mark.parametrize(
    ("module", "name", "used", "bound"),
    [
        (color_reduction, "as_arrays", 95, 2),
        (clique, "find", 7, 3),
        (adaptive_swarm.AdaptiveSwarm, "synchronize", 7, 3),
        (Cadical195, "solve_limited", 7, 3),
    ],
)
def test_ctrl_c_gives_a_proper_coloring_at_every_stage(monkeypatch, module, name, used, bound):
    release = interrupt_in(monkeypatch, module, name)
    result = pswarm.color(HARD_TO_PROVE, time_limit=LONG, seed=1)
    release.set()
    assert (conflicts(HARD_TO_PROVE, result), result.colors_used, result.lower_bound) == (
        0,
        used,
        bound,
    )


def test_ctrl_c_before_any_coloring_with_the_given_colors_is_raised(monkeypatch):
    release = interrupt_in(monkeypatch, color_reduction, "as_arrays")
    with pytest.raises(KeyboardInterrupt):
        pswarm.color(HARD_TO_PROVE, colors=5, time_limit=LONG)
    release.set()


def test_a_hub_needs_little_memory():
    graph = pswarm.planted_graph(5_000, 1.8, seed=1)
    graph.add_edges_from(("hub", v) for v in range(5_000))
    tracemalloc.start()
    result = pswarm.color(graph, colors=4, time_limit=LONG, seed=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert conflicts(graph, result) == 0
    assert peak < 15_000_000  # a byte for each pair of the hub's neighbors would be 25 MB


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"graph": nx.Graph([("a", "a")])}, ValueError, "self-loop at vertex 'a'"),
        ({"graph": "queen.col"}, TypeError, "graph.*queen.col"),
        ({"colors": 0}, ValueError, "colors.*0"),
        ({"time_limit": -1}, ValueError, "time_limit.*-1"),
        ({"time_limit": float("nan")}, ValueError, "time_limit.*nan"),
        ({"time_limit": None}, TypeError, "time_limit.*None"),
        ({"seed": 1.5}, ValueError, "seed.*1.5"),
    ],
)
def test_bad_arguments(arguments, error, words):
    with pytest.raises(error, match=words):
        pswarm.color(**{"graph": HARD_TO_PROVE, "time_limit": 0, **arguments})


@pytest.mark.parametrize(
    ("file", "optimum"),
    [("le450_5a", 5), ("le450_15a", 15), ("school1", 14), ("r250.5", 65), ("homer", 13)],
)
def test_public_graphs_reach_their_known_optimum(file, optimum):
    if not os.environ.get("PSWARM_GRAPHS"):
        pytest.skip("PSWARM_GRAPHS does not name the folder of public graphs")
    with warnings.catch_warnings(action="ignore"):  # homer has a self-loop
        graph = pswarm.read_graph(Path(os.environ["PSWARM_GRAPHS"], "dimacs", f"{file}.col"))
    result = pswarm.color(graph, time_limit=LONG, seed=1)
    assert conflicts(graph, result) == 0
    assert result.colors_used == result.lower_bound == optimum
