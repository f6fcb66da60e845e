"""Restarts, around any solver."""

import dataclasses
import functools
from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np

from ._utils import checks
from .result import Result

Solver = Callable[..., Result]


def restarted(solver: Solver, cutoff: float, *, growth: float = 1, shortest: int = 1) -> Solver:
    """A solver that starts `solver` afresh, with a new seed, every `cutoff` evaluations.

    Parameters
    ----------
    solver : callable
        Any solver.
    cutoff : float
        The budget of a run. The last run gets what is left, unless `solver` refuses so little.
    growth : float
        Each run's cutoff is this many times the last one's.
    shortest : int
        No new run starts once fewer evaluations than this are left.

    Returns
    -------
    callable
        A solver. It stops at a coloring with no conflict or, if `solver` has a cost, with no
        cost. It returns the best run's coloring, with one history for all the runs.

    Examples
    --------
    >>> solver = pswarm.restarted(pswarm.hamming_pso, 100)
    >>> solver(nx.complete_graph(4), 3, seed=1, max_evaluations=250)
    Result(conflicts=1, evaluations=250, seed=1)
    """
    if not callable(solver):
        raise TypeError(f"solver must be a function, not {solver!r:.60}")
    cutoff = checks.number("cutoff", cutoff, 1)
    growth = checks.number("growth", growth, 1)
    shortest = checks.integer("shortest", shortest, 1)
    return functools.partial(
        restarts, solver=solver, cutoff=cutoff, growth=growth, shortest=shortest
    )


def restarts(  # tables of trials hold this name, and those of its settings
    graph: nx.Graph,
    colors: int = 3,
    *,
    seed: int | None = None,
    max_evaluations: int = 1_000_000,
    solver: Solver,
    cutoff: float,
    growth: float,
    shortest: int,
    **settings: Any,
) -> Result:
    seed = checks.seed(seed)
    left = budget = checks.integer("max_evaluations", max_evaluations, 1)
    rng = np.random.default_rng(seed)
    history: list[float] = []
    improved_at: list[int] = []
    best = None
    while left >= shortest or best is None:
        run_seed = int(rng.integers(2**31))
        allowed = int(min(cutoff, left))
        try:
            run = solver(graph, colors, seed=run_seed, max_evaluations=allowed, **settings)
        except ValueError as error:
            is_too_little = allowed < int(cutoff) and "max_evaluations" in str(error)
            if best is not None and is_too_little:
                break
            error.add_note(f"This happened in a restart, with cutoff={cutoff:g}.")
            raise
        if not isinstance(run, Result):
            raise TypeError(f"solver must return a Result, not {run!r:.60}")
        for spent, score in [
            *zip(run.improved_at, run.history),
            (run.evaluations, _score(run)),
        ]:
            if not history or score < history[-1]:
                history.append(score)
                improved_at.append(budget - left + spent)
        if best is None or _score(run) < _score(best):
            best = run
        left -= run.evaluations
        cutoff *= growth
        if _score(run) == 0 or run.evaluations == 0:
            break
    assert best is not None
    return dataclasses.replace(
        best,
        evaluations=budget - left,
        seed=seed,
        history=tuple(history),
        improved_at=tuple(improved_at),
        steps=None,
    )


def _score(run: Result) -> float:
    return run.conflicts if run.cost is None else run.cost
