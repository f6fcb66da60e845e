"""Experiments: many solvers on the same graphs, in parallel, saved as they finish."""

import hashlib
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import networkx as nx

from .._base import checks
from .._base.progress import is_watched
from .._kernels.arrays import as_arrays
from .._user_code.settings import describe
from .reuse import filed_under, recheck_some, settled
from .table import COLUMNS, Row, Table, key
from .trial import Solver, Trial
from .workers import run_all

if TYPE_CHECKING:
    import pandas as pd


def run_trials(
    solvers: Mapping[str, Solver],
    sizes: Iterable[int] | None = None,
    densities: Iterable[float] | None = None,
    trials: int = 100,
    *,
    graphs: Mapping[str, nx.Graph] | Iterable[nx.Graph] | None = None,
    colors: int = 3,
    connected: bool = False,
    planted: bool = True,
    seed: int = 0,
    max_evaluations: int = 1_000_000,
    path: str | os.PathLike[str] | None = None,
    n_jobs: int = -1,
    history: bool = False,
    recheck: int = 0,
    progress: bool = True,
) -> "pd.DataFrame":
    """Run every solver `trials` times at each size and density. Returns a row for each trial.

    Trial i is on a planted graph of its own, the same for every solver. Pass `graphs` instead
    of `sizes` and `densities` to run `trials` times on each of your own. With `planted=False`
    the graphs are G(n, p), with the p that gives each density on average, and may have no
    solution.

    A trial's result depends on `seed`, never on the workers or on which other trials were asked
    for. Every coloring is recounted, and a solver that misreports it is an error. Every trial
    starts from your variables as they are at the call. With `n_jobs=1` they end as a `for` loop
    would leave them, but for any that would have changed a later trial's answer.

    With `path`, each trial is added to that CSV file as it finishes, and trials already
    there are not run again. A solver of your own must first reproduce one of them. `recheck`
    reruns that many more, and raises `ValueError` if one comes out differently. With
    `history`, the table has a column of (evaluations, conflicts) pairs, one for each
    improvement.

    The work goes to `n_jobs` processes, or to a Dask cluster inside
    `joblib.parallel_config(backend="dask")`. In a terminal or a notebook, a bar shows the time
    left on long work, unless `progress` is False.
    """
    import pandas as pd

    history = checks.flag("history", history)
    recheck = checks.integer("recheck", recheck)
    n_jobs = checks.integer("n_jobs", n_jobs, -1024, 1024)
    if n_jobs == 0:
        raise ValueError("n_jobs must be a number of processes, or -1 for all cores, not 0")
    common = {
        "colors": checks.colors(colors),
        "seed": checks.integer("seed", seed, 0, 2**128),
        "max_evaluations": checks.integer("max_evaluations", max_evaluations, 1),
    }
    trials = checks.integer("trials", trials, 1, 10**7)
    kind = _kind(checks.flag("planted", planted), checks.flag("connected", connected))
    if graphs is None:
        cases = list(_generated_cases(sizes, densities, kind, trials, common))
    elif sizes is None and densities is None and kind == "planted":
        cases = list(_own_cases(graphs, trials, common))
    else:
        raise ValueError(
            "give graphs, or sizes, densities, planted and connected, but not both"
        )
    solvers = _checked(solvers)

    table = Table(path)
    columns = []  # of trials, one for each solver
    for label, solver in solvers.items():
        own = [Trial({"solver": label, **common, **case}, solver, g) for case, g in cases]
        settings = settled(own, table, is_strict=recheck > 0)
        columns.append([filed_under(settings, trial) for trial in own])
    wanted = [trial for case in zip(*columns) for trial in case]
    stored: list[Trial] = []
    missing: list[Trial] = []
    for trial in wanted:
        row = table.rows.get(key(trial.row))
        (stored if row and (row["history"] or not history) else missing).append(trial)
    recheck_some(stored, table, recheck)
    if missing:
        table.prepare()
        run_all(missing, table, history, n_jobs, progress and is_watched())

    frame = pd.DataFrame([table.rows[key(trial.row)] for trial in wanted], columns=COLUMNS)
    frame["density"] = [trial.row["density"] for trial in wanted]  # the file keeps 12 digits
    histories = frame.pop("history")
    return frame.assign(history=histories.map(_pairs)) if history else frame


def _checked(solvers: Mapping[str, Solver]) -> Mapping[str, Solver]:
    if not isinstance(solvers, Mapping) or not solvers:
        raise TypeError(f"solvers must be a dict of names and solvers, not {solvers!r:.60}")
    for label, solver in solvers.items():
        if not callable(solver):
            raise TypeError(f"solvers[{label!r}] must be a function, not {solver!r:.60}")
        _label("solvers", label)
    return solvers


def _label(name: str, label: object) -> str:
    if not (
        isinstance(label, str) and label and label == label.strip() and label.isprintable()
    ):
        raise ValueError(
            f"each name in {name} must be plain text with no space at either end, not {label!r}"
        )
    return label


def _listed(name: str, values: Any) -> list[Any]:
    items = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else []
    if not items:
        raise TypeError(f"{name} must be a list with something in it, not {values!r:.60}")
    return items


def _derived(*parts: object) -> int:
    """A seed that depends on `parts` alone. Nine digits survive any spreadsheet."""
    return int.from_bytes(hashlib.sha256(repr(parts).encode()).digest()[:8]) % 10**9


def _kind(planted: bool, connected: bool) -> str:
    """What the table's column `graph` calls such generated graphs."""
    if connected and not planted:
        raise ValueError(
            "connected=True is for planted graphs, so it cannot go with planted=False"
        )
    return "connected" if connected else "planted" if planted else "unplanted"


def _generated_cases(
    sizes: Any, densities: Any, kind: str, trials: int, common: Row
) -> Iterator[tuple[Row, None]]:
    sizes = [checks.integer("sizes", n) for n in _listed("sizes", sizes)]
    densities = [checks.number("densities", d) for d in _listed("densities", densities)]
    for n in dict.fromkeys(sizes):
        for density in dict.fromkeys(densities):
            groups = max(n, 1) if kind == "unplanted" else common["colors"]
            size = checks.planted_size(n, density, groups)
            for i in range(trials):
                case = {"graph": kind, "n": n, "density": density, "trial": i}
                case["graph_id"] = _derived("graph", common["seed"], *size, i)
                case["run_seed"] = _derived("run", common["seed"], *size, i)
                yield case, None


def _own_cases(graphs: Any, trials: int, common: Row) -> Iterator[tuple[Row, nx.Graph]]:
    if not isinstance(graphs, Mapping):
        graphs = [graphs] if isinstance(graphs, nx.Graph) else _listed("graphs", graphs)
        graphs = {f"graph {i}": graph for i, graph in enumerate(graphs)}
    for name, graph in _listed("graphs", graphs.items()):
        nodes, edges, *_ = as_arrays(graph)
        name = _label("graphs", name)
        n = len(nodes)
        identity = _derived(describe(graph))
        case = {"graph": name, "graph_id": identity, "n": n, "density": len(edges) / max(n, 1)}
        for i in range(trials):
            run_seed = _derived("run", common["seed"], identity, i)
            yield {**case, "trial": i, "run_seed": run_seed}, graph


def _pairs(history: str) -> tuple[tuple[int, float], ...]:
    steps = (step.split(">") for step in history.split())
    return tuple((int(at), int(best) if best.isdigit() else float(best)) for at, best in steps)
