"""Solvers that keep state or use modules and files: correct rows, or a clear error."""

import importlib
import pickle
import random
import sys
import textwrap
import threading
import time
import warnings
from functools import partial

import joblib
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import pswarm
from pswarm._trials import reuse
from pswarm._trials.table import Table
from pswarm._utils.user_code.legacy_digests import describe

OPTIONS = {"sizes": [20], "densities": [2.5], "trials": 4, "max_evaluations": 4000, "n_jobs": 1}
START = """
import functools, itertools, numba, numpy as np, pswarm
def search(graph, colors, w, **rest):
    return pswarm.hamming_pso(graph, colors, w=w, **rest)
"""


def outcomes(solver, **options):
    table = pswarm.run_trials({"mine": solver}, **OPTIONS | options)
    return table[["conflicts", "evaluations"]].values.tolist()


def truth(w):
    return outcomes(partial(pswarm.hamming_pso, w=w))


def notebook(source):
    space = {"__name__": "__main__"}
    exec(START + textwrap.dedent(source), space)
    return space


@pytest.fixture
def module(tmp_path, monkeypatch):
    """Write and load `lab.knobs`, in a folder with no __init__.py."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    (tmp_path / "lab").mkdir()

    def write(source, reload=True):
        (tmp_path / "lab" / "knobs.py").write_text(source)
        importlib.invalidate_caches()
        return reload and importlib.reload(importlib.import_module("lab.knobs"))

    joblib.externals.loky.get_reusable_executor().shutdown()
    yield write
    sys.modules.pop("lab.knobs", None)
    sys.modules.pop("lab", None)


# Each solver's first run uses w = VALUE, and any state that it keeps would change the next.
STATEFUL = {
    "nonlocal": """
        def make(w):
            def solver(graph, colors, **rest):
                nonlocal w
                w *= 2
                return search(graph, colors, w / 2, **rest)
            return solver
        solver = make(VALUE)""",
    "global": """
        w = VALUE
        def solver(graph, colors, **rest):
            global w
            w *= 2
            return search(graph, colors, w / 2, **rest)""",
    "attribute": """
        def solver(graph, colors, **rest):
            solver.w *= 2
            return search(graph, colors, solver.w / 2, **rest)
        solver.w = VALUE""",
    "list": """
        w = [VALUE]
        def solver(graph, colors, **rest):
            w.append(w[-1] * 2)
            return search(graph, colors, w[-2], **rest)""",
    "object": """
        class Solver:
            def __call__(self, graph, colors, **rest):
                self.w = getattr(self, "w", VALUE / 2) * 2
                return search(graph, colors, self.w, **rest)
        solver = Solver()""",
    "class attribute": """
        import typing
        class Growth(typing.NamedTuple):
            rate: float
        class Solver:
            w = VALUE
            def run(self, graph, colors, **rest):
                Solver.w *= Growth(2).rate
                return search(graph, colors, Solver.w / 2, **rest)
        solver = Solver().run""",
    "array in a default": """
        def solver(graph, colors, w=np.array([VALUE]), **rest):
            w *= 2
            return search(graph, colors, w[0] / 2, **rest)""",
}
each_kind_of_state = pytest.mark.parametrize("source", STATEFUL.values(), ids=STATEFUL)


@each_kind_of_state
@pytest.mark.filterwarnings("error")
def test_state_does_not_leak_and_a_changed_start_reruns_the_trials(source, tmp_path):
    assert truth(0.05) != truth(0.9)
    for w, jobs in (0.05, 1), (0.9, 2), (0.05, 2):
        solver = notebook(source.replace("VALUE", str(w)))["solver"]
        assert outcomes(solver, path=tmp_path / "t.csv", n_jobs=jobs) == truth(w)
    assert len(pd.read_csv(tmp_path / "t.csv")) == 8


@each_kind_of_state
def test_check_solver_reports_leaked_state_rather_than_the_seed(source):
    with pytest.raises(ValueError, match="carries state.* in w,") as caught:
        pswarm.check_solver(notebook(source.replace("VALUE", "1e-4"))["solver"])
    assert "ignored its seed" not in str(caught.value)


def test_state_that_cannot_be_put_back_is_reported():
    space = notebook("""
        ticks = iter([0.1, 0.2, 0.3, 0.4])
        solver = lambda graph, colors, **rest: search(graph, colors, next(ticks), **rest)""")
    with pytest.warns(UserWarning, match="changes ticks"):
        outcomes(space["solver"])


@pytest.mark.parametrize(
    "source",
    [
        """
        def solver(graph, colors, **rest):
            from lab.knobs import weight
            return search(graph, colors, weight(), **rest)""",
        """
        import lab.knobs
        def solver(graph, colors, **rest):
            return search(graph, colors, lab.knobs.weight(), **rest)""",
        """
        from lab import knobs
        def general(graph, colors, source, **rest):
            return search(graph, colors, source.weight(), **rest)
        solver = functools.partial(general, source=knobs)""",
    ],
    ids=["imported inside", "dotted", "as an argument"],
)
@pytest.mark.filterwarnings("error")
def test_an_edited_module_is_noticed(source, module, tmp_path):
    for w in 0.05, 0.9:
        module(f"def weight(): return {w}")
        assert outcomes(notebook(source)["solver"], path=tmp_path / "t.csv") == truth(w)


@pytest.mark.slow
def test_workers_use_the_callers_version_of_a_module(module):
    source = START + "solver = lambda graph, colors, **rest: search(graph, colors, W, **rest)\n"
    source += "def named(*given, **rest): return solver(*given, **rest)\nW = "
    with warnings.catch_warnings(action="error"):
        for w in 0.05, 0.9:
            knobs = module(source + str(w))
            assert outcomes(knobs.named, n_jobs=2) == truth(w)
    knobs.W = 0.3
    with warnings.catch_warnings(action="error"):
        assert outcomes(knobs.named, n_jobs=2) == truth(0.3)


@pytest.mark.slow
@pytest.mark.parametrize("reading", ["knobs.HINT", "vars(knobs)['hint'.upper()]"])
@pytest.mark.parametrize(
    "make", [nx.path_graph, np.arange, bytearray, lambda n: pd.DataFrame({"a": range(n)})]
)
def test_workers_see_a_changed_module_variable(module, make, reading):
    knobs = module(f"import pickle\nHINT = pickle.loads({pickle.dumps(make(1))})")
    solver = notebook(f"""
        from lab import knobs
        def solver(graph, colors, **rest):
            return search(graph, colors, len({reading}) / 10, **rest)""")["solver"]
    with warnings.catch_warnings(action="error"):
        assert outcomes(solver, n_jobs=2) == truth(0.1)
    knobs.HINT = make(9)
    with warnings.catch_warnings(action="error"):
        assert outcomes(solver, n_jobs=2) == truth(0.9)


@pytest.mark.slow
@pytest.mark.parametrize("jobs", [1, 2])
def test_a_compiled_rule_reads_a_global_as_it_is_now(tmp_path, jobs):
    source = """
        CHANCE = 0.05
        @numba.njit
        def chance():
            return CHANCE
        @numba.njit
        def rule(p, rng):
            x = p.pbest.copy()
            for v in range(len(x)):
                if rng.random() < chance():
                    x[v] = int(3 * rng.random())
            return x"""
    space = notebook(source)
    plain = notebook(source.replace("@numba.njit", ""))
    found = []
    for chance in 0.05, 0.9:
        space["CHANCE"] = plain["CHANCE"] = chance
        solver = partial(pswarm.swarm_search, move=space["rule"])
        found.append(outcomes(solver, path=tmp_path / "t.csv", n_jobs=jobs))
        assert found[-1] == outcomes(partial(pswarm.swarm_search, move=plain["rule"]))
    assert found[0] != found[1]


def test_a_change_that_no_digest_can_see_fails_the_replay(tmp_path):
    knob, path = tmp_path / "w.txt", tmp_path / "t.csv"

    def solver(graph, colors, **rest):
        return pswarm.hamming_pso(graph, colors, w=float(knob.read_text()), **rest)

    knob.write_text("0.05")
    outcomes(solver, path=path)
    knob.write_text("0.9")
    with pytest.raises(ValueError, match="stale"):
        outcomes(solver, path=path, recheck=1)
    with pytest.warns(UserWarning, match="run again"):
        outcomes(solver, path=path, densities=[3])  # other trials than those that are stored
    with warnings.catch_warnings(action="error"):
        for w in 0.9, 0.05, 0.9:
            knob.write_text(str(w))
            assert outcomes(solver, path=path) == truth(w)
    assert len(pd.read_csv(path)) == 12


def test_rows_under_the_first_digest_are_reused_only_if_they_replay(tmp_path, monkeypatch):
    make, path = (
        notebook(STATEFUL["nonlocal"].replace("VALUE", "0"))["make"],
        tmp_path / "t.csv",
    )
    with monkeypatch.context() as patch:
        patch.setattr(reuse, "full_description", describe)
        outcomes(make(0.05), path=path)
    before = path.read_bytes()
    assert outcomes(make(0.05), path=path) == truth(0.05) and path.read_bytes() == before
    with pytest.warns(UserWarning, match="run again"):
        assert outcomes(make(0.9), path=path) == truth(0.9)


@pytest.mark.parametrize("start", [b"", b"format,sol"])
def test_two_calls_may_start_on_one_new_file(tmp_path, monkeypatch, start):
    path, both_have_read, prepare = tmp_path / "t.csv", threading.Barrier(2), Table.prepare
    path.write_bytes(start)
    turns = threading.Lock()

    def prepare_late(table):
        both_have_read.wait(60)
        with turns:
            prepare(table)

    solvers = [partial(pswarm.hamming_pso, w=w) for w in (0.05, 0.9)]
    with monkeypatch.context() as patch:
        patch.setattr(Table, "prepare", prepare_late)
        joblib.Parallel(2, "threading")(joblib.delayed(outcomes)(s, path=path) for s in solvers)
    assert len(pd.read_csv(path)) == len(Table(path).rows) == 8
    header, *rows = path.read_text().splitlines(True)
    path.write_text("".join([header, header, *rows]))  # if they wrote at the very same moment
    assert len(Table(path).rows) == 8


def seeded_globally(graph, colors, *, seed, max_evaluations):
    random.seed(seed)
    time.sleep(0.15)  # twelve of these span a few of a worker's heartbeats
    return pswarm.Result.of(graph, [random.randrange(colors) for _ in graph], evaluations=1)


@pytest.mark.slow
@pytest.mark.parametrize("threads", [1, 3])
def test_random_seed_is_safe_on_a_cluster(threads, monkeypatch):
    from distributed import Client

    local = {"host": "127.0.0.1", "dashboard_address": None}
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__OFFLOAD", "False")
    with Client(n_workers=1, threads_per_worker=threads, **local):
        with joblib.parallel_config(backend="dask"):
            found = outcomes(seeded_globally, trials=12, n_jobs=-1)
    assert found == outcomes(seeded_globally, trials=12)
