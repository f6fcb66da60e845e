"""Where the chapters keep their long experiments, and their map."""

import io
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import joblib
import networkx as nx
import pandas as pd

from pswarm._trials.table import ReadOnlyTablePath

DATA = Path(__file__).resolve().parents[1] / "data"
RECOMPUTE = False  # each chapter sets this beside its imports
# `make chapters` and `make experiments` set this.
RUN_MISSING = "PSWARM_RUN_MISSING" in os.environ


class _Stored(ReadOnlyTablePath):
    advice = (
        "If you have changed the experiment, set `storage.RUN_MISSING = True` to run them and "
        "store them. If not, your copy of book/data is incomplete: get the book again."
    )


def stored(name: str) -> Path | None:
    """The `path` for `run_trials`. With RECOMPUTE it is None, so that every trial is run."""
    if RECOMPUTE:
        return None
    path = DATA / f"{name}.csv"
    if RUN_MISSING:
        return path
    if not path.exists():
        raise FileNotFoundError(f"The trials in {path.name} are missing. {_Stored.advice}")
    return _Stored(path)


def usa() -> tuple[nx.Graph, dict[str, tuple[float, float]]]:
    """The borders of the contiguous states, and where to draw each state."""
    lines = (DATA / "usa.txt").read_text("utf-8").splitlines()
    rows = [line.split() for line in lines if not line.startswith("#")]
    graph = nx.empty_graph([row[0] for row in rows])
    places = {}
    for state, east, north, *neighbors in rows:
        graph.add_edges_from((state, neighbor) for neighbor in neighbors)
        places[state] = 0.78 * float(east), float(north)  # a degree east is the shorter
    return graph, places


def measured(
    name: str, measure: Callable[..., float], cases: list[dict[str, Any]], recheck: int = 1
) -> pd.DataFrame:
    """A row for each case, with `measure(**case)` as its `value`.

    This stores an experiment that is no trial on a graph. Unlike `run_trials` it does not know
    the code, so a change is noticed only if it shows in the `recheck` stored cases that are run
    again.
    """
    path = stored(name)
    wanted = pd.read_csv(io.StringIO(pd.DataFrame(cases).to_csv(index=False)))
    known = wanted.iloc[:0].assign(value=0.0)
    if path and path.exists():
        known = pd.read_csv(path)
    table = wanted.merge(known, how="left")
    found = table.index[table["value"].notna()]
    for i in found[:: len(found) // max(recheck, 1) + 1][:recheck]:
        if abs(measure(**cases[i]) - table["value"][i]) > 1e-9 * abs(table["value"][i]):
            raise ValueError(
                f"data/{name}.csv is stale at {cases[i]}. Move it away to rerun it."
            )
    missing = table.index.difference(found)
    if len(missing):
        if isinstance(path, ReadOnlyTablePath):
            path.refuse(len(missing), len(cases))
        jobs = (joblib.delayed(measure)(**cases[i]) for i in missing)
        table.loc[missing, "value"] = joblib.Parallel(n_jobs=-1)(jobs)
        if path:
            pd.concat([known, table.loc[missing]]).to_csv(path, index=False)
    return table
