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
        The budget of one run. The last run gets the remaining budget, and is skipped if that is
        too small for `solver`.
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


def restarts(  # stored trials record this name and its parameters' names, so keep them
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
    """The solver that `restarted` returns, with its settings as keyword arguments."""
    seed = checks.seed(seed)
    remaining = budget = checks.integer("max_evaluations", max_evaluations, 1)
    rng = np.random.default_rng(seed)
    history: list[float] = []
    improved_at: list[int] = []
    best = None
    while remaining >= shortest or best is None:
        run_seed = int(rng.integers(2**31))
        allowed = int(min(cutoff, remaining))
        try:
            run = solver(graph, colors, seed=run_seed, max_evaluations=allowed, **settings)
        except ValueError as error:
            is_budget_too_small = allowed < int(cutoff) and "max_evaluations" in str(error)
            if best is not None and is_budget_too_small:
                break
            error.add_note(f"This happened in a restart, with cutoff={cutoff:g}.")
            raise
        if not isinstance(run, Result):
            raise TypeError(f"solver must return a Result, not {run!r:.60}")

        # Append this run's improvements to the overall history.
        spent_before = budget - remaining
        improvements = list(zip(run.improved_at, run.history))
        improvements.append((run.evaluations, _objective(run)))  # in case it keeps no history
        for spent, value in improvements:
            if not history or value < history[-1]:
                history.append(value)
                improved_at.append(spent_before + spent)

        if best is None or _objective(run) < _objective(best):
            best = run
        remaining -= run.evaluations
        cutoff *= growth
        if _objective(run) == 0 or run.evaluations == 0:
            break
    assert best is not None
    return dataclasses.replace(
        best,
        evaluations=budget - remaining,
        seed=seed,
        history=tuple(history),
        improved_at=tuple(improved_at),
        steps=None,
    )


def _objective(run: Result) -> float:
    return run.conflicts if run.cost is None else run.cost
