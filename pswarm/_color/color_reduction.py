"""The outer loop of `color`, which reduces the colors from DSATUR's toward a lower bound."""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import networkx as nx
import numpy as np

from .._kernels import clique, dsatur, greedy
from .._kernels.arrays import as_arrays
from .._kernels.randomness import random_state
from ..result import Result
from .portfolio import THREADS, Portfolio
from .sat import SatSearch

_EASY_ROUNDS = 7  # if k colors are reached within this many rounds, the step may grow
_STALL_ROUNDS = 50  # rounds without improvement to allow, once k is proved infeasible


class Best(NamedTuple):
    """The best coloring so far. It is replaced whole, as another thread may be reading."""

    x: np.ndarray
    history: tuple[int, ...]  # colors used, or conflicts if the colors were given
    improved_at: tuple[int, ...]


class ColorReduction:
    """One call of `color`. At every moment, `result` gives the best that `search` has found."""

    def __init__(self, graph: nx.Graph, colors: int | None, seed: int) -> None:
        self.graph = graph
        self.colors = colors
        self.seed = seed
        self.best: Best | None = None
        self.evaluations = 0
        self.lower_bound = 0
        self.has_bounds = False  # whether the first coloring and the clique are done
        self.searching = False
        self.stopped = False

    @property
    def score(self) -> int:
        assert self.best is not None
        return self.best.history[-1]

    def search(self) -> None:
        from joblib import cpu_count  # knows of containers' limits, but is slow to import

        self.arrays = graph = as_arrays(self.graph)
        x = dsatur.dsatur(graph)
        used = int(x.max(initial=-1)) + 1
        self.evaluations = int(x.sum()) + len(x) + 1  # the colors tried, as `tabucol` counts
        self.lower_bound = min(used, 3)  # DSATUR colors a bipartite graph with two
        self._record_best(x if self.colors is None else x % self.colors)
        if used <= 2 or self.stopped:
            return
        self.order, self.core = dsatur.core_decomposition(graph)
        self.clique = clique.find(graph.adjacency, self.core, used, random_state(self.seed, 3))
        self.lower_bound = max(len(self.clique), 3)
        self.has_bounds = True

        with ThreadPoolExecutor(min(cpu_count(), THREADS), "pswarm") as pool:
            self.portfolio = Portfolio(len(x), self.seed, pool)
            if self.colors is None:
                self._reduce_colors()
            elif 1 < self.colors < used:
                self._search_with(self.colors, x)

    def _reduce_colors(self) -> None:
        """Lower k in steps that double while that is easy, and shrink once it is not."""
        step = 1
        has_slowed = False
        while self.best and self.score > self.lower_bound and not self.stopped:
            k = max(self.score - step, self.lower_bound)
            skips_colors = k < self.score - 1
            rounds = self._search_with(k, self.best.x, _EASY_ROUNDS if skips_colors else None)
            if self.score > k or rounds > _EASY_ROUNDS:
                step = max(step // 4, 1)
                has_slowed = True
            elif not has_slowed:
                step *= 2

    def _search_with(self, k: int, start: np.ndarray, limit: int | None = None) -> int:
        """Look for a solution with k colors, or a proof that there is none.

        Gives up after `limit` rounds, if there is one. Returns the rounds that it took.
        """
        graph = self.arrays
        rng_state = random_state(self.seed, 4, k)
        core_vertices = np.flatnonzero(self.core >= k)  # the k-core; the rest is easy

        def extend_and_record(part: np.ndarray) -> None:
            x = np.full(len(start), -1, np.int32)
            x[core_vertices] = part
            spent = greedy.complete(graph.adjacency, x, k, rng_state, order=self.order)
            self.evaluations += spent + 1
            self._record_best(x)

        if len(core_vertices) == 0:
            extend_and_record(core_vertices)
            return 0
        core = dsatur.subgraph(graph, core_vertices)
        rounds = self.portfolio.rounds(core, core_vertices, start, k, self.lower_bound)
        sat = SatSearch(core, k, np.flatnonzero(np.isin(core_vertices, self.clique)))
        count = stalled_rounds = 0
        while not self.stopped and count != limit:
            found, spent = next(rounds)
            self.searching = True
            self.evaluations += spent
            count += 1
            stalled_rounds += 1
            if found.conflicts < (1 if self.colors is None else self.score):
                extend_and_record(found.x)
                stalled_rounds = 0
            if found.conflicts == 0:
                break
            if k >= self.lower_bound:
                sat.advance(spent, lambda: self.stopped)
            if sat.solution is not None:
                extend_and_record(sat.solution)
                break
            if sat.is_impossible:
                self.lower_bound = k + 1
            has_stalled = stalled_rounds >= _STALL_ROUNDS
            if k < self.lower_bound and (self.colors is None or has_stalled):
                break
        return count

    def _record_best(self, x: np.ndarray) -> None:
        used, x = np.unique(x, return_inverse=True)  # a search may leave a color unused
        score = len(used) if self.colors is None else self.arrays.conflicts(x)
        old = self.best or Best(x, (), ())
        self.best = Best(x, (*old.history, score), (*old.improved_at, self.evaluations))

    def result(self) -> Result:
        best = self.best
        if best is None:
            return self._trivial_result()
        return Result(
            coloring=dict(zip(self.arrays.nodes, best.x.tolist())),
            conflicts=self.arrays.conflicts(best.x),
            evaluations=self.evaluations,
            seed=self.seed,
            edges=len(self.arrays.edges),
            history=best.history,
            improved_at=best.improved_at,
            lower_bound=self.lower_bound,
        )

    def _trivial_result(self) -> Result:
        """One color per vertex, for an interrupt that comes before the first coloring."""
        as_arrays(self.graph.subgraph(nx.nodes_with_selfloops(self.graph)))  # reject self-loops
        coloring = {node: c for c, node in enumerate(self.graph)}
        edges = self.graph.number_of_edges()
        return Result(
            coloring=coloring,
            conflicts=0,
            evaluations=0,
            seed=self.seed,
            edges=edges,
            lower_bound=min(len(coloring), 2 if edges else 1),
        )
