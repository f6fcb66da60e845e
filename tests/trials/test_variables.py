"""Property tests: generated solvers are compared with a plain loop, and with fresh starts."""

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
import collections, csv, functools, io, pathlib, pickle, queue, random, tempfile, threading
import tqdm, types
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
    "resized array": ("np.zeros(0)", "X.resize(len(X) + 1, refcheck=False)", "len(X)"),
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
    "csv.writer": (
        "(f := files.enter_context(tempfile.TemporaryFile('w+')), csv.writer(f))",
        "X[1].writerow('a')",
        "X[0].tell() // 3",
    ),
    "progress bar": ("tqdm.tqdm(file=io.StringIO())", "X.update()", "X.n"),
    "lock": (
        "(threading.Lock(), [])",
        "X[0].acquire(); X[1].append(1); X[0].release()",
        "len(X[1])",
    ),
    "lru_cache": ("functools.lru_cache(lambda s: s)", "X(seed)", "X.cache_info().currsize"),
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

# How a trial writes to the working folder. `saved` is a list of the seeds and shifts so far.
WRITES = {
    "a file for each trial": "pathlib.Path(f'run{len(saved)}.txt').write_text(str(seed))",
    "appended lines": "f = open('log.txt', 'a'); print(seed, shift, file=f); f.close()",
    "a checkpoint": "pathlib.Path('all.pickle').write_bytes(pickle.dumps(saved))",
    "NumPy": "np.save('all.npy', saved)",
    "pandas": "pd.DataFrame(saved[-1:]).to_csv('log.csv', mode='a', header=False)",
    "a new folder": "(p := pathlib.Path('out')).mkdir(exist_ok=True); "
    "(p / f'{seed}').write_text('a')",
    "read back": "(p := pathlib.Path('last')).write_text(str(seed)); "
    "assert p.read_text() == str(seed)",
}

writes = st.lists(st.sampled_from(list(WRITES)), max_size=2, unique=True)
places = st.sampled_from(list(PLACES))
logs = st.tuples(st.sampled_from([*KEPT, *OBJECTS, *HANDLES]), places, st.just("never"))
leaks = st.tuples(st.sampled_from([*KEPT, *OBJECTS]), places, st.sampled_from(list(READS)[1:]))


def written(parts, files=None, writes=()):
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
    saving = "; ".join(["saved.append((seed, shift))", *map(WRITES.get, writes)])
    body = f"shift = {shift}; {saving}; return answer(graph, seed, shift)"
    exec(f"saved = []\ndef solver(graph, colors, seed, **rest): {body}", space)
    return space["solver"], lambda: [eval(peek, space) for peek in peeks]


def by_hand(solver, row):
    graph = pswarm.planted_graph(row.n, row.density, seed=row.graph_id)
    result = solver(graph, 3, seed=row.run_seed, max_evaluations=50)
    return [result.conflicts, result.evaluations]


def outcomes(table):
    return table[["conflicts", "evaluations"]].to_numpy().tolist()


def run(solver, **options):
    return pswarm.run_trials({"mine": solver}, **OPTIONS | options)


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in files}


@settings(max_examples=150)
@given(st.lists(logs, min_size=1, max_size=3), writes, st.booleans())
def test_logs_and_files_end_as_in_a_plain_loop(tmp_path_factory, parts, writes, in_parallel):
    ours, plain_folder, tables = (tmp_path_factory.mktemp("trials") for _ in range(3))
    is_unpicklable = any(kind in HANDLES for kind, _, _ in parts)
    jobs = 2 if in_parallel and is_unpicklable else 1
    with (
        contextlib.ExitStack() as files,
        warnings.catch_warnings(record=True, action="always") as caught,
    ):
        solver, counts = written(parts, files, writes)
        with contextlib.chdir(ours):
            run(solver, trials=2, path=tables / "t.csv", n_jobs=jobs)
            run(solver, path=tables / "t.csv", recheck=2, n_jobs=jobs)  # runs only four
            table = run(solver, path=tables / "t.csv", n_jobs=jobs)  # runs none
        plain, plain_counts = written(parts, files, writes)
        with contextlib.chdir(plain_folder):
            assert outcomes(table) == [by_hand(plain, row) for row in table.itertuples()]
        assert counts() == plain_counts() == [6] * len(parts)
    assert contents(ours) == contents(plain_folder)
    assert len(pd.read_csv(tables / "t.csv")) == 6
    messages = [str(w.message) for w in caught if w.category is UserWarning]
    assert len(messages) == (2 if jobs == 2 else 0), (
        messages
    )  # one for each call that ran trials
    assert all("runs in this process" in message for message in messages)


@settings(max_examples=150)
@given(st.lists(leaks, min_size=1, max_size=2), st.sampled_from(list(KEPT)), places, writes)
@example([("slots", "global", "once")], "list", "global", [])
@example([("graph", "closure", "once")], "total", "class", ["appended lines"])
def test_leaking_variables_are_reset_for_every_trial(
    tmp_path_factory, parts, log, place, writes
):
    ours, expected = (tmp_path_factory.mktemp("trials") for _ in range(2))
    lasts = any(kind in OBJECTS for kind, _, _ in parts)
    parts = [*parts, (log, place, "never")]
    solver, counts = written(parts, writes=writes)
    with (
        contextlib.chdir(ours),
        warnings.catch_warnings(record=True, action="always") as caught,
    ):
        table = run(solver)
    assert outcomes(table) == [by_hand(written(parts)[0], row) for row in table.itertuples()]
    assert counts()[-1] == 6  # the log beside a leak is still kept
    without_leaks = written(parts[-1:], writes=writes)[0]
    with contextlib.chdir(expected):
        for row in table.itertuples():
            by_hand(without_leaks, row)
    assert contents(ours) == contents(expected)
    if not lasts:
        with contextlib.chdir(ours):
            assert not caught and outcomes(run(solver)) == outcomes(table)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KEPT | OBJECTS)
def test_workers_give_the_same_rows_without_warnings(kind):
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


@pytest.mark.parametrize("seed", ["seed", "np.random.randint(999)"])
def test_logs_and_prints_agree_with_the_table(seed, capsys, recwarn):
    space = notebook(LOGGING.replace("SEED", seed))
    np.random.seed(1)
    table = run(space["solver"])
    assert space["conflicts"] == list(table["conflicts"])
    assert list(space["by_seed"]) == list(table["run_seed"])
    assert space["best"] == table["conflicts"].min()
    assert capsys.readouterr().out.split() == [str(seed) for seed in table["run_seed"]]
    assert len(recwarn) == (seed != "seed")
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
    with pytest.warns(UserWarning, match="changes kept0, saved, and we cannot tell"):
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
