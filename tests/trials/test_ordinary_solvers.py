"""Solvers as students write them: each must run, with any `n_jobs`, and give the right rows."""

import contextlib
import math
import os
import warnings
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from test_variables import HANDLES, by_hand, notebook, outcomes, run, written

import pswarm
from pswarm._trials import reuse

pytestmark = pytest.mark.filterwarnings("error")
any_jobs = pytest.mark.parametrize("jobs", [1, pytest.param(2, marks=pytest.mark.slow)])


@pytest.mark.parametrize("kind", HANDLES)
def test_an_unpicklable_solver_runs_here_with_one_warning_that_names_the_variable(kind):
    with contextlib.ExitStack() as files:
        solver, counts = written([(kind, "global", "never")], files)
        with pytest.warns(UserWarning, match="this process.* uses kept0,") as caught:
            run(solver, n_jobs=2)
        assert len(caught) == 1 and caught[0].filename.endswith("test_variables.py")
        assert counts() == [6]


@pytest.mark.slow
def test_the_other_solvers_still_go_to_the_workers():
    def where(graph, colors, **rest):
        return pswarm.Result.of(graph, [0] * 12, evaluations=1, cost=os.getpid())

    local, _ = written([("lock", "global", "never")])
    with pytest.warns(UserWarning, match="'local' runs in this process"):
        table = pswarm.run_trials({"local": local, "sent": where}, [12], [2], 3, n_jobs=2)
    assert os.getpid() not in set(table["cost"]) and len(table) == 6


@any_jobs
@pytest.mark.parametrize(
    "draw",
    [
        "np.random.randint(10**9)",
        "np.random.randint(10**9) * 0",  # the first answer repeats, as by luck
        "random.randrange(10**9)",
        "np.random.default_rng().integers(10**9)",
    ],
)
def test_a_solver_that_ignores_its_seed_gets_one_warning(draw, jobs):
    solver = notebook(f"solver = lambda graph, *a, **k: answer(graph, {draw}, 0)")["solver"]
    with pytest.warns(UserWarning, match="ignores its seed") as caught:
        run(solver, n_jobs=jobs)
    assert len(caught) == 1


FAITHFUL = {
    "a seeded global generator": """
        from random import randrange
        from numpy.random import randint
        def solver(graph, colors, *, seed, max_evaluations):
            random.seed(seed)
            np.random.seed(seed)
            return answer(graph, seed, randrange(9) + randint(9))""",
    "two closures with one variable": """
        def make(n):
            def bump():
                nonlocal n
                n += 2
            def solver(graph, colors, *, seed, max_evaluations):
                bump()
                return answer(graph, seed, n)
            return solver
        solver = make(1)""",
    "a computed global name": """
        def shift_a(): return 5
        def solver(graph, colors, *, seed, max_evaluations):
            return answer(graph, seed, globals()["shift_" + "abc"[len(graph) % 3]]())""",
    "an array that is resized": """
        steps = np.zeros(2)
        def solver(graph, colors, *, seed, max_evaluations):
            steps.resize(len(steps) + 1)
            return answer(graph, seed, len(steps))""",
    "a compiled function of a global that the solver sets": """
        import numba
        @numba.njit
        def cost(x):
            return LEVEL
        def solver(graph, colors, *, seed, max_evaluations):
            global LEVEL
            LEVEL = 1 + seed % 2
            found = pswarm.swarm_search(graph, cost=cost, seed=seed, max_evaluations=10)
            return answer(graph, seed, int(found.cost))""",
    "helpers from functools and typing": """
        import typing
        T = typing.TypeVar("T")
        class Options(typing.TypedDict):
            shift: int
        class HasShift(typing.Protocol): ...
        class Box(HasShift, typing.Generic[T]):
            @functools.cached_property
            def shift(self): return Options(shift=2)["shift"]
        @functools.singledispatch
        def double(x): return 0
        double.register(int, lambda x: 2 * x)
        double(1)
        solver = lambda graph, colors, seed, **_: answer(graph, seed, double(Box().shift))""",
    "classes of several kinds": """
        import abc, dataclasses, enum, typing
        class Kind(enum.Enum):
            A = 3
        class Pair(typing.NamedTuple):
            kind: Kind
        class Base(abc.ABC):
            def shift(self): return 1
        @dataclasses.dataclass
        class Solver(Base):
            pair: Pair
            def shift(self): return super().shift() + (self.pair.kind is Kind.A)
            def __call__(self, graph, colors, *, seed, max_evaluations):
                return answer(graph, seed, self.shift())
        solver = Solver(Pair(Kind.A))""",
}


@any_jobs
@pytest.mark.parametrize("source", FAITHFUL.values(), ids=FAITHFUL)
def test_a_copy_behaves_like_the_original(source, jobs):
    table = run(notebook(source)["solver"], n_jobs=jobs, trials=4)
    fresh = [by_hand(notebook(source)["solver"], row) for row in table.itertuples()]
    assert outcomes(table) == fresh


@any_jobs
def test_a_graph_may_hold_the_users_own_objects(jobs):
    space = notebook("""
        class Exam: pass
        exams, seen = [Exam() for _ in range(5)], {}
        sizes = {exam: 2 for exam in exams}
        def solver(graph, colors, *, seed, max_evaluations):
            seen[seed] = True
            return answer(graph, seed, sum(sizes[v] for v in graph if isinstance(v, Exam)))""")
    graphs = [nx.cycle_graph(space["exams"])]
    table = run(space["solver"], sizes=None, densities=None, graphs=graphs, n_jobs=jobs)
    assert set(table["evaluations"]) == {11}


@any_jobs
def test_the_users_own_exception_can_be_caught(jobs):
    space = notebook("""
        class GaveUp(Exception): pass
        def solver(graph, colors, **rest): raise GaveUp("too hard")""")
    with pytest.raises(space["GaveUp"], match="too hard"):
        run(space["solver"], n_jobs=jobs)


def test_a_function_that_is_registered_with_numba_keeps_the_solver_here():
    space = notebook("""
        import numba, numba.extending
        @numba.extending.register_jitable
        def three(): return 3
        shift = numba.njit(lambda: three())
        solver = lambda graph, colors, seed, **rest: answer(graph, seed, shift())""")
    with pytest.warns(UserWarning, match="uses three"):
        assert set(run(space["solver"], n_jobs=2)["evaluations"]) == {4}


@pytest.mark.parametrize(
    "state, w, log",
    [
        ("{'w': 1, 'log': []}", "state['w']", "state['log']"),
        ("{'w': [1], 'run log': []}", "state['w'][0]", "state['run log']"),
        ("{'a': {'w': 1, 'log': []}}", "state['a']['w']", "state['a']['log']"),
        ("{'w': 1}", "state['w']", "state.setdefault('log', [])"),
        ("[1, []]", "state[0]", "state[1]"),
        ("types.SimpleNamespace(w=1, log=[])", "state.w", "state.log"),
    ],
)
@pytest.mark.parametrize("shift", ["W", "int(W > 9)"], ids=["at once", "late"])
def test_a_log_survives_beside_a_leak_and_agrees_with_the_table(state, w, log, shift):
    space = notebook(f"""
        state = {state}
        def solver(graph, colors, *, seed, max_evaluations):
            {w} *= 2
            result = answer(graph, seed, {shift.replace("W", w)})
            {log}.append(result.evaluations)
            return result""")
    table = run(space["solver"])
    assert eval(log, space) == list(table["evaluations"]) == [3 if shift == "W" else 1] * 6
    assert eval(w, space) == 1


def test_a_solver_that_only_appends_to_a_log_is_called_once_more_in_all(tmp_path):
    descriptor = os.open(tmp_path / "calls", os.O_CREAT | os.O_WRONLY)  # unseen by the guard
    log = []

    def solver(graph, colors, **rest):
        os.write(descriptor, b"a")
        log.append(rest)
        return pswarm.Result.of(graph, [0] * 12, evaluations=1)

    run(solver)
    os.close(descriptor)
    assert len(log) == 6 and (tmp_path / "calls").stat().st_size == 7


def overload(graph, colors, *, seed, max_evaluations):
    """Only one trial in five depends on the capacity, and never the first or the last."""
    cost = graph.graph["capacity"] if graph.nodes[0]["id"] % 5 == 0 else 0
    return pswarm.Result.of(graph, [0] * len(graph), evaluations=1, cost=cost)


def with_capacity(capacity, path, kind):
    def generator(n, density, seed):
        graph = nx.Graph(nx.path_graph(n), capacity=capacity)
        graph.nodes[0]["id"] = seed
        return graph

    if kind == "generator":
        return run(overload, generator=generator, trials=40, path=path)
    graphs = [generator(5, 1, i) for i in (1, 2, 3, 5, 6, 7, 8)]
    return run(overload, sizes=None, densities=None, graphs=graphs, trials=3, path=path)


@pytest.mark.parametrize("kind", ["generator", "graphs"])
@pytest.mark.parametrize("stored_by", ["this version", "version 0.3"])
def test_rows_are_reused_only_for_the_same_attributes(kind, stored_by, tmp_path, monkeypatch):
    path = tmp_path / "t.csv"
    with monkeypatch.context() as patch:
        if stored_by == "version 0.3":
            patch.setattr(reuse, "_suffixes", lambda trials, _: [""] * len(trials))
        first = with_capacity(11, path, kind)
    before = path.read_bytes()
    pd.testing.assert_frame_equal(with_capacity(11, path, kind), first)
    assert path.read_bytes() == before
    with warnings.catch_warnings(action="ignore"):  # a spot check may notice it first
        changed = with_capacity(12, path, kind)
    assert list(changed["cost"]) == list(first["cost"].replace(11, 12)) != list(first["cost"])
    assert list(changed["run_seed"]) == list(first["run_seed"])
    pd.testing.assert_frame_equal(with_capacity(11, path, kind), first)


def test_the_attributes_of_a_graph_in_a_variable_count_too(tmp_path):
    site = nx.Graph(capacity=11)

    def solver(graph, colors, *, seed, max_evaluations):
        cost = site.graph["capacity"] * (seed % 10 == 0)
        return pswarm.Result.of(graph, [0] * 12, evaluations=1, cost=cost)

    assert set(run(solver, trials=50, path=tmp_path / "t.csv")["cost"]) == {0, 11}
    site.graph["capacity"] = 12
    assert set(run(solver, trials=50, path=tmp_path / "t.csv")["cost"]) == {0, 12}


@pytest.mark.parametrize("cost", [math.nan, (1, 2), "low", np.array([1, 2])], ids=repr)
def test_a_cost_that_is_not_a_number_is_left_empty(cost, tmp_path):
    def solver(graph, colors, *, seed, max_evaluations):
        return pswarm.Result.of(graph, [0] * len(graph), evaluations=1, cost=cost)

    stored = partial(run, solver, path=tmp_path / "t.csv", history=True)
    with pytest.warns(UserWarning, match="not a number") as caught:
        table = stored()
    assert len(caught) == 1 and table["cost"].isna().all()
    assert (tmp_path / "t.csv").read_text().endswith(",\n")
    pd.testing.assert_frame_equal(stored(recheck=2), table)
    pswarm.check_solver(solver, uses_seed=False)
