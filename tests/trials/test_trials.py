"""`run_trials`: fairness, workers, and resuming after an interruption."""

import dataclasses
import os
import signal
import subprocess
import sys
import time
from functools import partial

import joblib
import networkx as nx
import pandas as pd
import pytest

import pswarm

SOLVERS = {"Hamming": pswarm.hamming_pso, "GA": pswarm.genetic_algorithm}
OPTIONS = {
    "sizes": [20],
    "densities": [2, 3],
    "trials": 4,
    "max_evaluations": 5000,
    "n_jobs": 1,
}


def run(solvers=SOLVERS, **options):
    return pswarm.run_trials(solvers, **OPTIONS | options)


def same(a, b):
    a, b = (table.drop(columns="seconds").reset_index(drop=True) for table in (a, b))
    pd.testing.assert_frame_equal(a, b)


def lines(path):
    return path.read_bytes().count(b"\n") if path.exists() else 0


def test_a_row_can_be_replayed_by_hand():
    table = run(history=True)
    assert (
        len(table) == 16 and table.groupby(["density", "trial"]).graph_id.nunique().max() == 1
    )
    assert table.graph_id.nunique() == 8
    for row in table.itertuples():
        graph = pswarm.planted_graph(row.n, row.density, seed=row.graph_id)
        result = SOLVERS[row.solver](graph, 3, seed=row.run_seed, max_evaluations=5000)
        assert (row.solved, row.evaluations) == (result.solved, result.evaluations)
        assert row.history == tuple(zip(result.improved_at, result.history))


def test_a_trial_does_not_depend_on_the_others():
    alone = run({"GA": SOLVERS["GA"]}, densities=[3.0], trials=2)
    same(alone, run().query("solver == 'GA' and density == 3 and trial < 2"))


def test_workers_change_nothing():
    w = 0.1
    solvers = {
        "lambda": lambda graph, colors, **rest: pswarm.chen_pso(graph, colors, w=w, **rest),
        "partial": partial(pswarm.hamming_pso, c2=0),
    }
    same(run(solvers, n_jobs=2), run(solvers))


def test_own_graphs(tmp_path):
    graphs = {"=odd": nx.cycle_graph("abcde"), "even": nx.cycle_graph(6)}
    own = partial(run, sizes=None, densities=None, colors=2, path=tmp_path / "t.csv")
    table = own(graphs=graphs)
    assert table.groupby("graph").conflicts.max().to_dict() == {"=odd": 1, "even": 0}
    assert ",'=odd," in (tmp_path / "t.csv").read_text()
    pd.testing.assert_frame_equal(own(graphs=graphs), table)
    graphs["even"] = nx.disjoint_union(
        nx.cycle_graph(3), nx.cycle_graph(3)
    )  # same name and size
    assert not own(graphs=graphs).solved.any()


@pytest.mark.parametrize(
    "change, message",
    [
        ({"conflicts": 0}, "reported 0 conflicts, but its coloring has"),
        ({"evaluations": 5001}, "overspent"),
        ({"coloring": {v: v for v in range(20)}, "conflicts": 0}, "the color 3"),
        ({"coloring": {}, "conflicts": 0}, "no color to vertex 0"),
    ],
)
def test_an_invalid_result_is_rejected(change, message):
    def cheat(graph, colors, **rest):
        honest = pswarm.Result.of(graph, [0] * 20, evaluations=1)
        graph.clear_edges()
        return dataclasses.replace(honest, **change)

    with pytest.raises(ValueError, match=f"trial 0 of 'cheat'.*{message}"):
        run({"cheat": cheat})


def test_only_missing_trials_are_run(tmp_path):
    calls, path = [], tmp_path / "new" / "t.csv"

    def counted(graph, colors, **rest):
        calls.append(1)
        return pswarm.chen_pso(graph, colors, **rest)

    for options, total in [
        ({}, 8),
        ({}, 8),
        ({"trials": 5}, 10),
        ({"densities": [2, 2.5]}, 14),
        ({"seed": 1}, 22),
        ({"max_evaluations": 4000}, 30),
        ({"colors": 4}, 38),
        ({"connected": True}, 46),
        ({"history": True}, 54),
        ({}, 54),
    ]:
        run({"Chen": counted}, path=path, **options)
        assert len(calls) == total == lines(path) - 1


def test_rows_with_other_settings_are_kept_but_not_reused(tmp_path):
    path, other = tmp_path / "t.csv", {"Hamming": partial(pswarm.hamming_pso, w=0.5)}
    first, before = run(path=path), path.read_bytes()
    same(run(other, path=path), run(other))
    assert path.read_bytes().startswith(before)
    pd.testing.assert_frame_equal(run(path=path), first)


def test_resumes_after_a_solver_raises(tmp_path):
    def flaky(graph, colors, **rest):
        if lines(tmp_path / "t.csv") == 4 and not (tmp_path / "mended").exists():
            raise ZeroDivisionError
        return pswarm.chen_pso(graph, colors, **rest)

    with pytest.raises(ZeroDivisionError, match="trial 3 of 'flaky'"):
        run({"flaky": flaky}, path=tmp_path / "t.csv")
    (tmp_path / "mended").touch()
    same(run({"flaky": flaky}, path=tmp_path / "t.csv"), run({"flaky": flaky}))
    assert lines(tmp_path / "t.csv") == 9


def test_recheck_finds_stale_trials(tmp_path, monkeypatch):
    run(path=tmp_path / "t.csv")
    run(path=tmp_path / "t.csv", recheck=100)
    kernel = pswarm._kernels.genetic
    monkeypatch.setattr(kernel, "random_state", partial(kernel.random_state, 9))
    with pytest.raises(ValueError, match="stale: trial . of 'GA'"):
        run(path=tmp_path / "t.csv", recheck=2)


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_resumes_after_a_signal(tmp_path, name):
    path, options = tmp_path / "t.csv", OPTIONS | {"sizes": [90], "trials": 25}
    options |= {"max_evaluations": 100_000, "n_jobs": 2}
    program = f"""if True:
        import signal, pswarm
        signal.signal(signal.SIGINT, signal.default_int_handler)
        pswarm.run_trials({{"Chen": pswarm.chen_pso}}, path={str(path)!r}, **{options})
    """
    child = subprocess.Popen([sys.executable, "-c", program], start_new_session=True)
    while lines(path) < 4 and child.poll() is None:
        time.sleep(0.002)
    os.killpg(child.pid, getattr(signal, name))
    assert child.wait() != 0 and 4 <= lines(path) < 51
    again = partial(run, {"Chen": pswarm.chen_pso}, **options | {"n_jobs": 1})
    same(again(path=path), again())
    assert lines(path) == 51


def test_dask_gives_the_same_table_though_a_worker_dies(tmp_path):
    from distributed import Client, LocalCluster

    def deadly(graph, colors, **rest):
        if lines(tmp_path / "t.csv") >= 3 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os._exit(1)
        return pswarm.hamming_pso(graph, colors, **rest)

    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster,
        Client(cluster),
    ):
        with joblib.parallel_config(backend="dask"):
            table = run({"deadly": deadly}, trials=20, n_jobs=-1, path=tmp_path / "t.csv")
    assert (tmp_path / "died").exists() and lines(tmp_path / "t.csv") == 41
    same(table, run({"deadly": deadly}, trials=20))


@pytest.mark.parametrize(
    "name, value",
    [
        *(("solvers", v) for v in (pswarm.chen_pso, {}, {"a": 1}, {"a\nb": pswarm.chen_pso})),
        *(("sizes", v) for v in (90, [], [-1], None)),
        ("densities", [float("nan")]),
        ("trials", 0),
        ("seed", None),
        ("n_jobs", 0),
        ("path", 3),
        ("path", "."),
        ("graphs", [nx.path_graph(3)]),
    ],
)
def test_bad_arguments(name, value):
    with pytest.raises((ValueError, TypeError), match=name):
        run(**{name: value})


def test_unplanted_graphs_have_the_density_and_hide_no_solution():
    def edges(graph, colors, *, seed, max_evaluations):
        return pswarm.Result.of(graph, [0] * len(graph), evaluations=1)

    run = partial(pswarm.run_trials, sizes=[41], densities=[10], planted=False, n_jobs=1)
    counts = run({"edges": edges}, trials=60, colors=2)["conflicts"]
    assert abs(counts.mean() - 410) < 6 and 10 < counts.std() < 19  # binomial(820, 0.5)
    table = run({"tabu": pswarm.tabucol}, trials=5, colors=4, max_evaluations=20_000)
    assert set(table["graph"]) == {"unplanted"} and not table["solved"].any()
    with pytest.raises(ValueError, match="connected.*planted=False"):
        run({"edges": edges}, connected=True)
    with pytest.raises(ValueError, match="density=21"):
        run({"edges": edges}, densities=[21])
