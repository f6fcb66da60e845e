"""TabuCol: the standard local search for graph coloring.

`best_moves` is the reference implementation, and `tabucol` an optimized one.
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

    def neighbors_with(v: Hashable, color: int) -> int:
        return sum(x[u] == color for u in graph[v])

    conflicts = count_conflicts(graph, x)
    conflicted = [v for v in graph if neighbors_with(v, x[v]) > 0]
    moves = [(v, color) for v in conflicted for color in range(colors) if color != x[v]]
    conflicts_after = {}
    for v, color in moves:
        change = neighbors_with(v, color) - neighbors_with(v, x[v])
        conflicts_after[v, color] = conflicts + change
    allowed = [move for move in moves if move not in tabu or conflicts_after[move] < best]
    fewest = min((conflicts_after[move] for move in allowed), default=None)
    return [move for move in allowed if conflicts_after[move] == fewest]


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

    Each move evaluates every other color for every conflicted vertex and makes the best change,
    even if it adds conflicts. Reversing the move is then tabu for a while, unless that would
    beat the best coloring so far (the aspiration criterion).

    Parameters
    ----------
    graph : networkx.Graph
        The graph to color.
    colors : int
        How many colors it may use.
    seed : int, optional
        Makes the run reproducible. By default a random seed is used.
    max_evaluations : int
        The budget, in evaluations.
    tenure : int
        Reversing a move is tabu for a random number of moves, from 0 to `tenure - 1`.
    tenure_slope : float
        The tenure grows by this many moves for each conflicted vertex.

    Returns
    -------
    Result
        The best coloring found.

    Notes
    -----
    Every (vertex, color) pair that is considered is one evaluation, tabu or not. A move
    therefore costs `conflicted vertices * (colors - 1)`. The start costs one for each color
    that a vertex tries, and one for counting the conflicts. A run stops when the remaining
    budget does not cover a whole move.

    A move takes time O(its evaluations + the degree of the moved vertex). The tables take
    O(n * colors) memory, and are built only if the greedy start has a conflict.

    References
    ----------
    A. Hertz and D. de Werra, "Using Tabu Search Techniques for Graph Coloring", Computing, vol.
    39, pp. 345-351, 1987.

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
    tabu_tenure = kernel.Tenure(*checks.tenure(tenure, tenure_slope))
    outcome = kernel.search(arrays, colors, tabu_tenure, budget, seed)
    return from_kernel(arrays, outcome, seed)
