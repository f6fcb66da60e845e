"""From the DSATUR coloring down to fewer and fewer colors, between bounds."""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import networkx as nx
import numpy as np

from .._kernels import clique, dsatur, greedy
from .._kernels.arrays import as_arrays
from .._kernels.randomness import random_state
from ..result import Result
from .portfolio import THREADS, Portfolio
from .sat import Proof

_EASY = 7  # rounds. A count that comes within so many is followed by a larger step
_PATIENCE = 50  # rounds without a gain, once it is shown that no solution exists


class Best(NamedTuple):
    """The best coloring so far. It is replaced whole, as another thread may be reading."""

    x: np.ndarray
    history: tuple[int, ...]  # colors used, or conflicts if the colors were given
    improved_at: tuple[int, ...]


class Descent:
    """One call of `color`. At every moment, `result` gives the best that `search` has found."""

    def __init__(self, graph: nx.Graph, colors: int | None, seed: int) -> None:
        self.graph = graph
        self.colors = colors
        self.seed = seed
        self.best: Best | None = None
        self.evaluations = 0
        self.lower_bound = 0
        self.is_bounded = False  # whether the first coloring and the clique are done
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
        self._keep(x if self.colors is None else x % self.colors)
        if used <= 2 or self.stopped:
            return
        self.order, self.core = dsatur.peel(graph)
        self.clique = clique.find(graph.adjacency, self.core, used, random_state(self.seed, 3))
        self.lower_bound = max(len(self.clique), 3)
        self.is_bounded = True

        with ThreadPoolExecutor(min(cpu_count(), THREADS), "pswarm") as pool:
            self.portfolio = Portfolio(len(x), self.seed, pool)
            if self.colors is None:
                self._descend()
            elif 1 < self.colors < used:
                self._try(self.colors, x)

    def _descend(self) -> None:
        """Take colors away: twice as many each time while that is easy, then one by one."""
        step = 1
        has_stumbled = False
        while self.best and self.score > self.lower_bound and not self.stopped:
            k = max(self.score - step, self.lower_bound)
            is_leap = k < self.score - 1
            rounds = self._try(k, self.best.x, _EASY if is_leap else None)
            if self.score > k or rounds > _EASY:
                step = max(step // 4, 1)
                has_stumbled = True
            elif not has_stumbled:
                step *= 2

    def _try(self, k: int, start: np.ndarray, limit: int | None = None) -> int:
        """Look for a solution with k colors, or a proof that there is none.

        Gives up after `limit` rounds, if there is one. Returns the rounds that it took.
        """
        graph = self.arrays
        state = random_state(self.seed, 4, k)
        hard = np.flatnonzero(self.core >= k)  # the rest can always be colored afterward

        def keep_whole(part: np.ndarray) -> None:
            x = np.full(len(start), -1, np.int32)
            x[hard] = part
            spent = greedy.complete(graph.adjacency, x, k, state, order=self.order)
            self.evaluations += spent + 1
            self._keep(x)

        if len(hard) == 0:
            keep_whole(hard)
            return 0
        core = dsatur.subgraph(graph, hard)
        rounds = self.portfolio.rounds(core, hard, start, k, self.lower_bound)
        proof = Proof(core, k, np.flatnonzero(np.isin(hard, self.clique)))
        count = idle = 0
        while not self.stopped and count != limit:
            found, spent = next(rounds)
            self.searching = True
            self.evaluations += spent
            count += 1
            idle += 1
            if found.conflicts < (1 if self.colors is None else self.score):
                keep_whole(found.x)
                idle = 0
            if found.conflicts == 0:
                break
            if k >= self.lower_bound:
                proof.pay(spent, lambda: self.stopped)
            if proof.solution is not None:
                keep_whole(proof.solution)
                break
            if proof.is_impossible:
                self.lower_bound = k + 1
            if k < self.lower_bound and (self.colors is None or idle >= _PATIENCE):
                break
        return count

    def _keep(self, x: np.ndarray) -> None:
        used, x = np.unique(x, return_inverse=True)  # a search may leave a color unused
        score = len(used) if self.colors is None else self.arrays.conflicts(x)
        old = self.best or Best(x, (), ())
        self.best = Best(x, (*old.history, score), (*old.improved_at, self.evaluations))

    def result(self) -> Result:
        best = self.best
        if best is None:
            return self._a_color_for_each_vertex()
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

    def _a_color_for_each_vertex(self) -> Result:
        """The answer to an interrupt that comes before the first coloring."""
        as_arrays(self.graph.subgraph(nx.nodes_with_selfloops(self.graph)))  # refuse loops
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
