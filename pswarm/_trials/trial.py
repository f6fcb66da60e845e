"""One trial, in whichever process it falls to."""

import functools
import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import networkx as nx

from .._kernels.arrays import as_arrays
from .._user_code.fingerprint import fingerprint
from .._user_code.leaks import Loop
from ..graphs import planted_graph
from ..result import Result
from .recount import fault_in
from .table import Row

Solver = Callable[..., Result]

# Threads share a solver's variables, and also the generators behind `random` and `np.random`.
ONE_AT_A_TIME = threading.RLock()


class Trial(NamedTuple):
    row: Row  # the columns that are known before it runs
    solver: Solver
    graph: nx.Graph | None  # None for a generated graph


@dataclass
class Finished:
    """Not a dict, which Dask would measure by drawing from `random` in the next trial."""

    row: Row = field(compare=False)
    answer: Any  # all that a second run of the trial must repeat


class OtherSolver(Exception):
    """A worker's copy of a solver is not the caller's. Holds words for the difference."""


def run_in_worker(trial: Trial, history: bool, expected: str | None) -> Finished:
    """`expected` is the fingerprint of a reader's solver, as the caller holds it."""
    if expected is None:
        return scored(trial, history, trial.solver)
    with ONE_AT_A_TIME:
        if expected != (found := fingerprint(trial.solver)):
            odd = set(expected.splitlines()) ^ set(found.splitlines())
            names = ", ".join(sorted({line.split(" ")[0] for line in odd})[:5])
            raise OtherSolver(f"{trial.row['solver']!r} (they differ in {names})")
        return Loop(trial.solver).alone(functools.partial(scored, trial, history))


def replay(trial: Trial, old: Row) -> str | None:
    """Run a stored trial again, leaving no trace. Says how it differs, if it does."""

    def difference(new: Finished) -> str | None:
        if "cost" in new.row:
            old.setdefault("cost", math.nan)  # it was stored before tables had costs
        for column in "conflicts", "evaluations", "history", "cost":
            now, then = new.row.get(column), old.get(column)
            if not _agree(now, then):
                gives = f"now gives {column}={now!s:.60}"
                return f"{in_words(old)} {gives}, but {then!s:.60} is stored"
        return None

    run = functools.partial(scored, trial, bool(old["history"]))
    with ONE_AT_A_TIME:
        return difference(Loop(trial.solver).replay(run, lambda new: not difference(new)))


def _agree(now: Any, then: Any) -> bool:
    if isinstance(now, float) and isinstance(then, float):
        return math.isnan(then) or math.isclose(now, then, rel_tol=1e-11)
    return now == then


def _generated(row: Row) -> nx.Graph:
    n, density, seed = row["n"], row["density"], row["graph_id"]
    if row["graph"] == "unplanted":
        return nx.fast_gnp_random_graph(n, 2 * density / max(n - 1, 1), seed)
    is_connected = row["graph"] == "connected"
    return planted_graph(n, density, row["colors"], seed=seed, connected=is_connected)


def scored(trial: Trial, history: bool, solver: Solver) -> Finished:
    """Run the trial with `solver`, which is its own or a stand-in for that."""
    row = trial.row
    colors = row["colors"]
    budget = row["max_evaluations"]
    graph = _generated(row) if trial.graph is None else trial.graph.copy()
    arrays = as_arrays(graph)  # taken first, in case the solver changes the graph
    start = time.perf_counter()
    try:
        result = solver(graph, colors, seed=row["run_seed"], max_evaluations=budget)
    except Exception as error:
        error.add_note(f"This happened in {in_words(row)}.")
        raise
    seconds = round(time.perf_counter() - start, 6)
    if fault := fault_in(result, arrays, colors, budget):
        raise ValueError(f"in {in_words(row)}, the solver {fault}")
    steps = [*zip(result.improved_at, result.history)]
    steps = steps or [(result.evaluations, result.conflicts)]
    row = {
        **row,
        "solved": bool(result.conflicts == 0),
        "conflicts": int(result.conflicts),
        "evaluations": int(result.evaluations),
        "seconds": seconds,
        "history": " ".join(f"{at}>{best:.12g}" for at, best in steps) if history else "",
    }
    if result.cost is not None:
        row["cost"] = float(result.cost)
    return Finished(row, (dict(result.coloring), result.evaluations, steps, result.cost))


def in_words(row: Row) -> str:
    return "trial {trial} of {solver!r} ({graph}, n={n}, density={density:g})".format(**row)
