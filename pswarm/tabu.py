"""TabuCol: the standard local search for graph coloring.

`best_moves` is the plain rule, and `tabucol` runs a tuned form of it.
"""

from collections.abc import Container, Hashable, Mapping

import networkx as nx

from ._kernels import tabu as kernel
from ._kernels.arrays import as_arrays
from ._utils import checks
from .graphs import count_conflicts
from .result import Result, from_kernel

Move = tuple[Hashable, int]  # a vertex, and the color to give it


def best_moves(
    graph: nx.Graph, x: Mapping[Hashable, int], colors: int, tabu: Container[Move], best: int
) -> list[Move]:
    """The allowed moves that leave the fewest conflicts. The search takes one at random.

    A move in `tabu` is allowed only if it beats `best`, the fewest conflicts seen so far.
    """

    def clashes(v: Hashable, color: int) -> int:
        return sum(x[u] == color for u in graph[v])

    conflicts = count_conflicts(graph, x)
    conflicted = [v for v in graph if clashes(v, x[v]) > 0]
    moves = [(v, color) for v in conflicted for color in range(colors) if color != x[v]]
    after = {(v, color): conflicts + clashes(v, color) - clashes(v, x[v]) for v, color in moves}
    allowed = [move for move in moves if move not in tabu or after[move] < best]
    fewest = min((after[move] for move in allowed), default=None)
    return [move for move in allowed if after[move] == fewest]


def tabucol(
    graph: nx.Graph,
    colors: int = 3,
    *,
    seed: int | None = None,
    max_evaluations: int = 1_000_000,
    tenure: int = 10,
    tenure_slope: float = 0.6,
) -> Result:
    """Color `graph` by tabu search, from a greedy coloring in random order.

    Each move weighs every other color for every conflicted vertex and makes the best change,
    even one for the worse. Going back is then forbidden for a while, unless it would beat the
    best coloring so far.

    Parameters
    ----------
    graph : networkx.Graph
        The graph to color.
    colors : int
        How many colors it may use.
    seed : int, optional
        Replays a run. By default one is drawn.
    max_evaluations : int
        The budget.
    tenure : int
        Going back is forbidden (tabu) for 0 to `tenure - 1` moves, at random.
    tenure_slope : float
        And for this many more for each conflicted vertex.

    Returns
    -------
    Result
        The best coloring that was met.

    Notes
    -----
    Every (vertex, color) pair that is weighed is one evaluation, tabu or not. So a move costs
    `conflicted vertices * (colors - 1)`, and the start costs one for each color that a vertex
    tries and one for counting the conflicts. A run stops when it cannot pay for a whole move.

    A move takes time O(its evaluations + the degree of the moved vertex). The tables take
    O(n * colors) memory, and are built only if the greedy start has a conflict.

    References
    ----------
    Hertz and de Werra (1987).

    Examples
    --------
    >>> graph = pswarm.planted_graph(30, 2.0, seed=1)
    >>> pswarm.tabucol(graph, 3, seed=1).solved
    True
    """
    arrays = as_arrays(graph)
    colors = checks.colors(colors)
    budget = checks.integer("max_evaluations", max_evaluations, 1)
    seed = checks.seed(seed)
    waits = kernel.Tenure(*checks.tenure(tenure, tenure_slope))
    outcome = kernel.search(arrays, colors, waits, budget, seed)
    return from_kernel(arrays, outcome, seed)
