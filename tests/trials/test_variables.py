"""Solvers written from parts, held to a plain loop and to fresh starts."""

import contextlib
import textwrap
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import pswarm

OPTIONS = {"sizes": [12], "densities": [2.5], "trials": 6, "max_evaluations": 50, "n_jobs": 1}
START = """
import array, collections, dataclasses, functools, io, itertools, queue, random, tempfile, types
import networkx as nx, numpy as np, pandas as pd, pswarm
class Slotted:
    __slots__ = ["total"]
    def __init__(self): self.total = 0
def answer(graph, seed, shift):
    x = np.random.default_rng([seed, shift]).integers(3, size=len(graph))
    return pswarm.Result.of(graph, x, evaluations=1 + shift % 50)
"""
# What is kept: its first value, how a trial changes X, and a count that can be read from X.
KEPT = {
    "list": ("[]", "X.append(seed)", "len(X)"),
    "dict": ("{}", "X[seed] = answer(graph, seed, 0)", "len(X)"),
    "total": ("0", "X += 2", "X // 2"),
    "text": ("''", "X = X + 'a'", "len(X)"),
    "set": ("set()", "X.add(seed)", "len(X)"),
    "Counter": ("collections.Counter()", "X.update('a')", "X['a']"),
    "nested": ("collections.defaultdict(list)", "X[0].append(seed)", "len(X.get(0, ()))"),
    "in a tuple": ("(1, [])", "X[1].append(seed)", "len(X[1])"),
    "array": ("np.zeros(3)", "X[1] += 1", "int(X.sum())"),
    "view": ("(a := np.zeros(3), a[1:])", "X[1][0] += 1", "int(X[0].sum())"),
    "attribute": ("types.SimpleNamespace()", "setattr(X, f'a{seed}', 1)", "len(vars(X))"),
    "bound method": ("[].append", "X(seed)", "len(X.__self__)"),
    "generator of numbers": (
        "np.random.Generator(np.random.Philox(1))",
        "X.random(4)",
        "int(X.bit_generator.state['state']['counter'][0])",
    ),
}
# Objects that cannot be put back in place.
OBJECTS = {
    "slots": ("Slotted()", "X.total += 1", "X.total"),
    "graph": ("nx.Graph()", "X.add_node(seed)", "len(X)"),
    "table": ("pd.DataFrame({'a': []})", "X.loc[len(X)] = [seed]", "len(X)"),
    "iterator": ("iter(range(99))", "next(X)", "99 - X.__length_hint__()"),
    "its method": ("(b := bytearray(), b.append)", "X[1](0)", "len(X[0])"),
    "StringIO": ("io.StringIO()", "print(file=X)", "X.tell()"),
}
# Objects that cannot be copied either.
HANDLES = {
    "file": ("files.enter_context(tempfile.TemporaryFile())", "X.write(b'a')", "X.tell()"),
    "queue": ("queue.Queue()", "X.put(seed)", "X.qsize()"),
    "generator": ("(i for i in range(99))", "next(X)", "X.gi_frame.f_locals.get('i', -1) + 1"),
}
# Where it is kept: what X is, and the code. `peek` finds X afterward.
STEP = "def step(graph, seed): BODY"
PLACES = {
    "global": ("kept", "kept = FIRST\ndef step(graph, seed): global kept; BODY", "kept"),
    "closure": (
        "kept",
        "def make(kept):\n def step(graph, seed): nonlocal kept; BODY\n return step\n"
        "step = make(FIRST)",
        "step.__closure__[0].cell_contents",
    ),
    "function": ("step.kept", f"{STEP}\nstep.kept = FIRST", "step.kept"),
    "class": ("Notes.kept", f"class Notes: pass\nNotes.kept = FIRST\n{STEP}", "Notes.kept"),
    "object": (
        "self.kept",
        "class Step:\n def __call__(self, graph, seed): BODY\nstep = Step()\nstep.kept = FIRST",
        "step.kept",
    ),
    "default": (
        "kept[0]",
        "def step(graph, seed, kept=[FIRST]): BODY",
        "step.__defaults__[0][0]",
    ),
    "partial": (
        "kept['a']",
        "def f(kept, graph, seed): BODY\nstep = functools.partial(f, {'a': FIRST})",
        "step.args[0]['a']",
    ),
}
# Whether it is read back: how the count shifts the answer.
READS = {"never": "0", "always": "count", "late": "int(count > 3)", "once": "int(count == 2)"}

places = st.sampled_from(list(PLACES))
logs = st.tuples(st.sampled_from([*KEPT, *OBJECTS, *HANDLES]), places, st.just("never"))
leaks = st.tuples(st.sampled_from([*KEPT, *OBJECTS]), places, st.sampled_from(list(READS)[1:]))


def written(parts, files=None):
    """A solver made of the parts, and a function that gives each part's count."""
    space = {"__name__": "__main__", "files": files}
    exec(START, space)
    peeks = []
    for i, (kind, place, reads) in enumerate(parts):
        first, change, count = (KEPT | OBJECTS | HANDLES)[kind]
        name, source, peek = PLACES[place]
        read = "" if reads == "never" else f"count = {count}; "
        body = f"{read}{change}; return {READS[reads]}".replace("X", name)
        source = source.replace("BODY", body).replace("FIRST", first)
        peek = count.replace("X", peek)
        for word in "kept", "step", "Notes":
            source, peek = (text.replace(word, f"{word}{i}") for text in (source, peek))
        exec(source, space)
        peeks.append(peek)
    shift = " + ".join(f"step{i}(graph, seed)" for i in range(len(parts)))
    exec(f"solver = lambda graph, colors, seed, **rest: answer(graph, seed, {shift})", space)
    return space["solver"], lambda: [eval(peek, space) for peek in peeks]


def by_hand(solver, row):
    graph = pswarm.planted_graph(row.n, row.density, seed=row.graph_id)
    result = solver(graph, 3, seed=row.run_seed, max_evaluations=50)
    return [result.conflicts, result.evaluations]


def outcomes(table):
    return table[["conflicts", "evaluations"]].to_numpy().tolist()


def run(solver, **options):
    return pswarm.run_trials({"mine": solver}, **OPTIONS | options)


@settings(max_examples=150)
@given(st.lists(logs, min_size=1, max_size=3))
def test_what_is_not_read_back_ends_as_in_a_plain_loop(tmp_path_factory, parts):
    path = tmp_path_factory.mktemp("trials") / "t.csv"
    with contextlib.ExitStack() as files, warnings.catch_warnings(action="error"):
        solver, counts = written(parts, files)
        run(solver, trials=2, path=path)
        table = run(solver, path=path, recheck=2)  # replays two, and runs only four
        plain, plain_counts = written(parts, files)
        assert outcomes(table) == [by_hand(plain, row) for row in table.itertuples()]
        assert counts() == plain_counts() == [6] * len(parts)
    assert len(pd.read_csv(path)) == 6


@settings(max_examples=150)
@given(st.lists(leaks, min_size=1, max_size=2), st.sampled_from(list(KEPT)), places)
@example([("slots", "global", "once")], "list", "global")
@example([("graph", "closure", "once")], "total", "class")
def test_what_is_read_back_is_at_its_start_in_every_trial(parts, log, place):
    lasts = any(kind in OBJECTS for kind, _, _ in parts)
    parts = [*parts, (log, place, "never")]
    solver, counts = written(parts)
    with warnings.catch_warnings(record=True, action="always") as caught:
        table = run(solver)
    assert outcomes(table) == [by_hand(written(parts)[0], row) for row in table.itertuples()]
    assert counts()[-1] == 6  # the log beside a leak is still kept
    if not lasts:
        assert not caught and outcomes(run(solver)) == outcomes(table)


@pytest.mark.slow
@pytest.mark.parametrize("kind", [kind for kind in KEPT | OBJECTS if kind != "view"])
def test_workers_give_the_same_rows_in_silence(kind):
    solver, counts = written([(kind, place, "always") for place in PLACES])
    with warnings.catch_warnings(action="error"):
        table = run(solver, n_jobs=2)
    assert set(table["evaluations"]) == {1} and counts() == [0] * len(PLACES)


def notebook(source):
    space = {"__name__": "__main__"}
    exec(START + textwrap.dedent(source), space)
    return space


LOGGING = """
    conflicts, by_seed, best = [], {}, 99
    def solver(graph, colors, *, seed, max_evaluations):
        global best
        r = answer(graph, SEED, 0)
        print(seed)
        conflicts.append(r.conflicts)
        by_seed[seed] = r
        best = min(best, r.conflicts)
        return r"""


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", ["seed", "np.random.randint(999)"])
def test_logs_and_prints_agree_with_the_table(seed, capsys):
    space = notebook(LOGGING.replace("SEED", seed))
    np.random.seed(1)
    table = run(space["solver"])
    assert space["conflicts"] == list(table["conflicts"])
    assert list(space["by_seed"]) == list(table["run_seed"])
    assert space["best"] == table["conflicts"].min()
    assert capsys.readouterr().out.split() == [str(seed) for seed in table["run_seed"]]
    if seed != "seed":  # six draws were made, and no more
        assert np.random.randint(999) == np.random.RandomState(1).randint(999, size=7)[6]


def test_a_solver_that_ignores_its_seed_keeps_its_logs_and_is_warned_of():
    space = notebook(LOGGING.replace("SEED", "np.random.default_rng().integers(2**60)"))
    with pytest.warns(UserWarning, match="best, by_seed, conflicts.* cannot tell") as caught:
        table = run(space["solver"])
    assert space["conflicts"] == list(table["conflicts"]) and caught[0].filename == __file__


def test_two_solvers_share_one_log_and_a_third_is_not_misled_by_it():
    seen = []

    def notes(graph, colors, seed, max_evaluations, name=None):
        seen.append(name)
        return pswarm.Result.of(graph, [0] * 12, evaluations=1)

    def reads(graph, colors, **rest):
        return pswarm.Result.of(graph, [0] * 12, evaluations=len(seen))

    solvers = {name: lambda *a, name=name, **k: notes(*a, name=name, **k) for name in "ab"}
    pswarm.run_trials(solvers, **OPTIONS)
    assert seen == ["a", "b"] * 6
    table = pswarm.run_trials(solvers | {"c": reads}, **OPTIONS)
    assert set(table.query("solver == 'c'")["evaluations"]) == {12}


def test_a_single_trial_leaks_nothing_to_the_next_call():
    solver, counts = written([("list", "global", "always"), ("list", "global", "never")])
    run(solver, trials=1)
    assert counts() == [0, 1]


def test_a_handle_that_is_read_still_works(tmp_path):
    space = notebook("""
        import sqlite3
        base, calls = sqlite3.connect(":memory:"), []
        def solver(graph, colors, *, seed, max_evaluations):
            calls.append(seed)
            return answer(graph, seed, base.execute("select 7").fetchone()[0] * len(calls))""")
    with warnings.catch_warnings(action="error"):
        for _ in range(2):
            assert set(run(space["solver"], path=tmp_path / "t.csv")["evaluations"]) == {8}


def test_a_generator_that_is_read_is_not_used_up_but_warned_of():
    solver, counts = written([("generator", "global", "always")])
    with pytest.warns(UserWarning, match="changes kept0, and we cannot tell"):
        run(solver)
    assert counts() == [6]


def test_an_error_that_only_a_leak_causes_is_not_raised():
    todo = [1]

    def solver(graph, colors, **rest):
        return pswarm.Result.of(graph, [0] * 12, evaluations=todo.pop())

    assert set(run(solver)["evaluations"]) == {1} and todo == [1]


def test_check_solver_leaves_no_trace_and_names_only_the_leak():
    parts = [(kind, "global", "never") for kind in ("list", "table")]
    solver, counts = written([*parts, ("dict", "global", "always")])
    with pytest.raises(ValueError, match="to the next, in kept2, so"):
        pswarm.check_solver(solver)
    assert counts() == [0, 0, 0]


def test_a_log_of_figures_is_kept_and_its_rows_are_reused(tmp_path):
    space = notebook("""
        from matplotlib.figure import Figure
        figures = {}
        def solver(graph, colors, *, seed, max_evaluations):
            figures[seed] = Figure()
            figures[seed].subplots()
            return answer(graph, seed, 0)""")
    first, second = (run(space["solver"], trials=2, path=tmp_path / "t.csv") for _ in "ab")
    assert first.equals(second) and list(space["figures"]) == list(first["run_seed"])
