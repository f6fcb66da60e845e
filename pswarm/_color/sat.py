"""An exact answer to "will k colors do?", by a SAT solver, a little at a time.

The solver is paid in the search's own evaluations, at prices that keep it to a modest share of
the time. So it never looks at the clock, and a seed gives one result on any machine.
"""

from collections.abc import Callable, Iterator

import numpy as np

from .._kernels.arrays import Adjacency

_MOST_CLAUSES = 500_000  # with the next limits, about 100 MB
_MOST_VARIABLES = 20_000  # with more, a slice could hold up the clock and Ctrl-C for seconds
_MOST_DEAD_ENDS = 100_000  # for one k
_SLICE = 200  # dead ends, during which the solver holds the interpreter's lock
_BATCH = 20_000  # clauses
_CLAUSE_PRICE = 1_000


class Proof:
    """`is_impossible` once k colors are shown to be too few. If they do, `solution` is set."""

    def __init__(self, graph: Adjacency, k: int, clique: np.ndarray) -> None:
        self.is_impossible = False
        self.solution: np.ndarray | None = None
        self._credit = 0
        self._steps = self._work(graph, k, clique)
        self._price = next(self._steps, None)

    def pay(self, evaluations: int, is_stopped: Callable[[], bool]) -> None:
        """Work for as long as the evaluations so far have paid for."""
        self._credit += evaluations
        while self._price is not None and self._price <= self._credit and not is_stopped():
            self._credit -= self._price
            self._price = next(self._steps, None)

    def _work(self, graph: Adjacency, k: int, clique: np.ndarray) -> Iterator[int]:
        """Yields the price of each step before taking it."""
        n = len(graph.starts) - 1
        clauses = n + k * len(graph.neighbors) // 2
        if clauses > _MOST_CLAUSES or n * k > _MOST_VARIABLES:
            return
        yield _CLAUSE_PRICE * clauses
        from pysat.solvers import Cadical195

        has = np.arange(1, n * k + 1).reshape(n, k)  # has[v, c] says that v has color c
        tails = np.repeat(np.arange(n), np.diff(graph.starts))
        once = tails < graph.neighbors
        not_both = -np.dstack([has[tails[once]], has[graph.neighbors[once]]]).reshape(-1, 2)
        with Cadical195(bootstrap_with=has.tolist()) as solver:
            # Any solution can be renamed so that the clique has the colors 0, 1, 2, ...
            solver.append_formula([[int(has[v, c])] for c, v in enumerate(clique)])
            for start in range(0, len(not_both), _BATCH):
                yield 0
                solver.append_formula(not_both[start : start + _BATCH].tolist())
            for _ in range(_MOST_DEAD_ENDS // _SLICE):
                solver.conf_budget(_SLICE)
                answer = solver.solve_limited()
                if answer:
                    self.solution = (np.reshape(solver.get_model(), (n, k)) > 0).argmax(axis=1)
                if answer is not None:
                    self.is_impossible = not answer
                    return
                # A large formula that is not settled at once seldom is later, so it pays more.
                yield _SLICE * (1_000 + 3 * clauses + clauses**2 // 10_000)
