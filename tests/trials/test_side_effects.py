"""The dry runs that `run_trials` and `check_solver` make never change a user's files."""

import gc
import logging
import multiprocessing
import pickle
import warnings

import matplotlib.pyplot as plt
import pytest
from test_variables import by_hand, contents, notebook, run

import pswarm

pytestmark = pytest.mark.filterwarnings("error")
SOLVER = """
import concurrent.futures, json, logging, os, shutil, sqlite3, matplotlib.pyplot as plt
Record = collections.namedtuple("Record", "seed")
log = []
def in_a_thread(function):
    with concurrent.futures.ThreadPoolExecutor() as pool:
        pool.submit(function).result()
def append(name, text):
    with open(name, "a") as file:
        file.write(text)
def solver(graph, colors, *, seed, max_evaluations):
    log.append(seed)
    count = len(log)
    BODY
    return pswarm.hamming_pso(graph, colors, seed=seed, max_evaluations=max_evaluations)
"""
REDIRECTED = [
    "pathlib.Path(f'run{count}.txt').write_text(str(seed))",
    "pathlib.Path('log.json').write_text(json.dumps(log))",
    "with open(f'{seed}.txt', 'x') as file: file.write('once')",
    "with open('old.txt', 'r+') as file: file.read(); file.write('more')",
    "in_a_thread(lambda: append('old.txt', 'more'))",
    "with tempfile.TemporaryDirectory() as folder: append(folder + '/a', 'b')",
    "with tempfile.NamedTemporaryFile() as file: file.write(b'a')",
    "shutil.copyfile('old.txt', f'copy{count}.txt')",
]
REFUSED = [
    "append('draft', str(log)); os.replace('draft', 'log.txt')",
    "h = logging.FileHandler('log'); h.emit(logging.makeLogRecord({'msg': seed})); h.close()",
    "np.savetxt('log.txt', log)",
    "os.close(os.open(f'run{count}', os.O_CREAT | os.O_WRONLY))",
    "os.mkdir(f'run{count}'); append(f'run{count}/a', 'b')",
    "append('old.txt', 'more'); pathlib.Path('old.txt').read_text()",
    "append('draft', 'a'); os.rename('draft', f'final{count}')",
    "pathlib.Path(f'run{count}').touch()",
    "db = sqlite3.connect('db'); db.execute(f'create table t{count} (a)'); db.close()",
    "append(f'run{count}', 'a'); pathlib.Path(f'run{count - 1}').unlink(missing_ok=True)",
]


@pytest.fixture
def enter(tmp_path, monkeypatch):
    def enter(name):
        (tmp_path / name).mkdir()
        (tmp_path / name / "old.txt").write_text("precious")
        monkeypatch.chdir(tmp_path / name)
        return tmp_path / name

    return enter


def solver_with(body):
    return notebook(SOLVER.replace("BODY", body))["solver"]


@pytest.mark.parametrize("body", REDIRECTED + REFUSED)
def test_files_end_as_in_a_plain_loop(body, enter, tmp_path):
    ours = enter("ours")
    solver = solver_with(body)
    with warnings.catch_warnings(record=True, action="always") as caught:
        run(solver, trials=3, path=tmp_path / "t.csv")
        run(solver, path=tmp_path / "t.csv")
        table = run(solver, path=tmp_path / "t.csv", recheck=2)
        pswarm.check_solver(solver_with(body.replace("'x'", "'w'")))
    plain_folder = enter("plain")
    plain = solver_with(body)
    for row in table.itertuples():
        by_hand(plain, row)
    assert contents(ours) == contents(plain_folder)
    assert sorted(path.name for path in ours.iterdir()) == sorted(
        path.name for path in plain_folder.iterdir()
    )
    messages = "\n".join(str(warning.message) for warning in caught)
    if body in REFUSED:
        assert "without being replayed" in messages and "could not finish" in messages
    else:
        assert messages == ""


@pytest.mark.slow
def test_with_workers_each_trial_writes_once(tmp_path):
    solver = solver_with(f"append({str(tmp_path / 'log')!r}, f'{{seed}} ')")
    for _ in range(2):
        table = run(solver, n_jobs=2, path=tmp_path / "t.csv")
    assert sorted(map(int, (tmp_path / "log").read_text().split())) == sorted(table["run_seed"])


def test_a_checkpoint_may_hold_the_users_own_classes(enter):
    folder = enter("ours")
    (folder / "lab_records.py").write_text("class Record: pass\nrecords = []")
    body = (
        "import lab_records as lab; lab.records.append(lab.Record()); "
        "pathlib.Path('all').write_bytes(pickle.dumps(lab.records))"
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        run(solver_with(body))
        assert len(pickle.loads((folder / "all").read_bytes())) == 6


def test_a_log_file_of_the_logging_module_gets_each_trial_once(tmp_path):
    handler = logging.FileHandler(tmp_path / "log")
    logging.getLogger("lab").addHandler(handler)
    solver = solver_with("logging.getLogger('lab').warning(seed)")
    for _ in range(2):
        table = run(solver, path=tmp_path / "t.csv")
    logging.getLogger("lab").removeHandler(handler)
    handler.close()
    assert list(map(int, (tmp_path / "log").read_text().split())) == list(table["run_seed"])


@pytest.mark.parametrize("draw", ["plt.plot([seed])", "ax.plot([seed])"])
def test_a_figure_gets_each_trial_once(draw):
    plt.close("all")
    solver = solver_with(draw)
    solver.__globals__["ax"] = ax = plt.gca()
    run(solver)
    assert len(ax.lines) == 6 and len(plt.get_fignums()) == 1
    plt.close("all")


def test_a_copy_never_runs_a_finalizer(tmp_path):
    space = notebook(f"""
        class Log:
            def __del__(self):
                pathlib.Path({str(tmp_path / "log")!r}).touch()
        log, scratch = Log(), tempfile.NamedTemporaryFile()
        def solver(graph, colors, *, seed, max_evaluations):
            log.last = scratch.write(b"a")
            return answer(graph, seed, 0)""")
    run(space["solver"])
    gc.collect()
    assert not (tmp_path / "log").exists()
    with space["scratch"] as scratch:
        assert scratch.tell() == 6 and space["pathlib"].Path(scratch.name).exists()


@pytest.mark.slow
def test_a_managers_list_gets_each_trial_once_from_the_workers():
    with multiprocessing.get_context("spawn").Manager() as manager:
        solver = solver_with("shared.append(seed)")
        solver.__globals__["shared"] = shared = manager.list()
        table = run(solver, n_jobs=2)
        assert sorted(shared) == sorted(table["run_seed"])
