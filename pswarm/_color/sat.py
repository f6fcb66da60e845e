"""Decide k-colorability exactly with a SAT solver, in small steps between rounds of search.

The solver's budget grows with the evaluations that the heuristic search has made, at a rate
that keeps it to a modest share of the time. It never reads the clock, so a seed gives the same
result on any machine.
"""

from collections.abc import Callable, Iterator

import numpy as np

from .._kernels.arrays import Adjacency

_MAX_CLAUSES = 500_000  # with the next limits, about 100 MB
_MAX_VARIABLES = 20_000  # with more, one step could delay the time limit and Ctrl-C for seconds
_MAX_SAT_CONFLICTS = 100_000  # for one k
_SAT_CONFLICTS_PER_STEP = 200  # the solver holds the GIL throughout a step
_CLAUSES_PER_STEP = 20_000
_COST_PER_CLAUSE = 1_000  # in evaluations


class SatSearch:
    """Sets `solution` if it finds a k-coloring, or `is_impossible` if it proves none exists."""

    def __init__(self, graph: Adjacency, k: int, clique: np.ndarray) -> None:
        self.is_impossible = False
        self.solution: np.ndarray | None = None
        self._budget = 0
        self._steps = self._solve_in_steps(graph, k, clique)
        self._next_cost = next(self._steps, None)

    def advance(self, evaluations: int, is_stopped: Callable[[], bool]) -> None:
        """Add `evaluations` to the budget, and take as many steps as the budget covers."""
        self._budget += evaluations
        while (
            self._next_cost is not None and self._next_cost <= self._budget and not is_stopped()
        ):
            self._budget -= self._next_cost
            self._next_cost = next(self._steps, None)

    def _solve_in_steps(self, graph: Adjacency, k: int, clique: np.ndarray) -> Iterator[int]:
        """Yield the cost of each step before taking it."""
        n = len(graph.starts) - 1
        clauses = n + k * len(graph.neighbors) // 2
        if clauses > _MAX_CLAUSES or n * k > _MAX_VARIABLES:
            return
        yield _COST_PER_CLAUSE * clauses
        from pysat.solvers import Cadical195

        has = np.arange(1, n * k + 1).reshape(n, k)  # has[v, c] says that v has color c
        tails = np.repeat(np.arange(n), np.diff(graph.starts))
        once = tails < graph.neighbors
        not_both = -np.dstack([has[tails[once]], has[graph.neighbors[once]]]).reshape(-1, 2)
        with Cadical195(bootstrap_with=has.tolist()) as solver:
            # Symmetry breaking: fix the clique's colors to 0, 1, 2, ...
            solver.append_formula([[int(has[v, c])] for c, v in enumerate(clique)])
            for start in range(0, len(not_both), _CLAUSES_PER_STEP):
                yield 0
                solver.append_formula(not_both[start : start + _CLAUSES_PER_STEP].tolist())
            for _ in range(_MAX_SAT_CONFLICTS // _SAT_CONFLICTS_PER_STEP):
                solver.conf_budget(_SAT_CONFLICTS_PER_STEP)
                answer = solver.solve_limited()
                if answer:
                    self.solution = (np.reshape(solver.get_model(), (n, k)) > 0).argmax(axis=1)
                if answer is not None:
                    self.is_impossible = not answer
                    return
                # A large formula that is not solved at once seldom is later, so it costs more.
                yield _SAT_CONFLICTS_PER_STEP * (1_000 + 3 * clauses + clauses**2 // 10_000)
