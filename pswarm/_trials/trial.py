"""One trial: its graph, the call of the solver, and the row that results."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, NamedTuple

import networkx as nx

from .._kernels.arrays import as_arrays
from ..graphs import planted_graph
from ..result import Result
from .table import Row
from .validation import find_fault

Solver = Callable[..., Result]


class Trial(NamedTuple):
    row: Row  # the columns that are known before it runs
    solver: Solver
    graph: nx.Graph | None  # None for a graph that is made from the row's seed


@dataclass
class TrialOutcome:
    """Not a dict, which Dask would measure by drawing from `random` in the next trial."""

    row: Row = field(compare=False)
    answer: Any  # all that a second run of the trial must repeat
    problems: list[str] = field(compare=False, default_factory=list)  # to warn the user of


def run_trial(row: Row, history: bool, solver: Solver, graph: nx.Graph | None) -> TrialOutcome:
    colors = row["colors"]
    budget = row["max_evaluations"]
    graph = _generated(row) if graph is None else graph.copy()
    arrays = as_arrays(graph)  # taken first, in case the solver changes the graph
    start = time.perf_counter()
    try:
        result = solver(graph, colors, seed=row["run_seed"], max_evaluations=budget)
    except Exception as error:
        error.add_note(f"This happened in {describe_trial(row)}.")
        raise
    seconds = round(time.perf_counter() - start, 6)
    if fault := find_fault(result, arrays, colors, budget):
        raise ValueError(f"in {describe_trial(row)}, the solver {fault}")
    steps = _history(result)
    row = {
        **row,
        "solved": bool(result.conflicts == 0),
        "conflicts": int(result.conflicts),
        "evaluations": int(result.evaluations),
        "seconds": seconds,
        "history": steps if history else "",
    }
    problems = []
    if result.cost is not None:
        row["cost"] = float(result.cost) if isinstance(result.cost, Real) else math.nan
        if math.isnan(row["cost"]):
            problems.append("returned a cost that is not a number, so that cost is left empty")
    coloring = [result.coloring[node] for node in arrays.nodes]
    return TrialOutcome(
        row, (coloring, row["evaluations"], steps, str(row.get("cost"))), problems
    )


def _history(result: Result) -> str:
    steps = list(zip(result.improved_at, result.history))
    if not steps or not all(hasattr(best, "__float__") for _, best in steps):
        steps = [(result.evaluations, result.conflicts)]
    return " ".join(f"{at}>{best:.12g}" for at, best in steps)


def _generated(row: Row) -> nx.Graph:
    n, density, seed = row["n"], row["density"], row["graph_id"]
    if row["graph"] == "unplanted":
        return nx.fast_gnp_random_graph(n, 2 * density / max(n - 1, 1), seed)
    is_connected = row["graph"] == "connected"
    return planted_graph(n, density, row["colors"], seed=seed, connected=is_connected)


def describe_trial(row: Row) -> str:
    return "trial {trial} of {solver!r} ({graph}, n={n}, density={density:g})".format(**row)
