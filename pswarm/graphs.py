"""The coloring problem: graphs with a planted solution, and two measures of a coloring."""

from collections.abc import Mapping

import networkx as nx
import numpy as np
from numba.extending import overload

from ._kernels.arrays import as_arrays
from ._kernels.graphs import planted_edges
from ._kernels.randomness import random_state
from ._utils import checks
from ._utils.colorings import Coloring, in_order

_MAX_DRAWS = 100_000  # attempts to draw a connected graph
_MAX_WORK = 50_000_000  # vertices plus edges, summed over those attempts
_EDGES_USAGE = "graph must be a NetworkX graph, or an array of integers with shape (m, 2)"
_NO_COLOR = "an edge has a vertex to which coloring gives no color"


def planted_graph(
    n: int,
    density: float = 2.5,
    colors: int = 3,
    *,
    seed: int | None = None,
    connected: bool = False,
) -> nx.Graph:
    """A random graph with a planted coloring, so that `colors` colors are sure to suffice.

    The vertices are split at random into near-equal groups, and the edges are drawn uniformly
    from the pairs in different groups. The groups are discarded, so no solver can see them.

    Parameters
    ----------
    n : int
        The vertices are 0 to n - 1.
    density : float
        There are `round(n * density)` edges.
    colors : int
        The number of groups.
    seed : int, optional
        Makes the graph reproducible. It is stored in `graph.graph["seed"]`.
    connected : bool
        Whether to redraw until the graph is connected. A `ValueError` is raised if a bounded
        number of draws all fail.

    Returns
    -------
    networkx.Graph
        Made in time linear in n + m.

    References
    ----------
    The generator: S. Minton, M. D. Johnston, A. B. Philips and P. Laird, "Minimizing Conflicts:
    A Heuristic Repair Method for Constraint-Satisfaction and Scheduling Problems", Artificial
    Intelligence, vol. 58, pp. 161-205, 1992.

    It makes the test graphs of Aoki, Aranha and Kanoh (see `hamming_pso`).

    Examples
    --------
    >>> graph = pswarm.planted_graph(90, 2.5, seed=1)
    >>> len(graph), graph.number_of_edges()
    (90, 225)
    """
    n, m, colors = checks.planted_size(n, density, colors)
    seed = checks.seed(seed)
    connected = checks.flag("connected", connected) and n > 1
    if connected and m < n - 1:
        raise ValueError(f"density={density} gives {m} edges, too few to connect {n} vertices")
    state = random_state(seed, 0)
    draws = max(3, min(_MAX_DRAWS, _MAX_WORK // (n + m + 1)))
    for _ in range(draws):
        edges = planted_edges(n, m, colors, state)
        if connected and np.bincount(edges.ravel(), minlength=n).min() == 0:
            continue  # an isolated vertex is the usual cause, and is quick to detect
        graph = nx.empty_graph(n)
        graph.add_edges_from(zip(*edges.T.tolist()))
        graph.graph["seed"] = seed
        if not connected or nx.is_connected(graph):
            return graph
    raise ValueError(
        f"connected=True, but none of {draws:,} graphs with n={n} and density={density} "
        "was connected: raise the density"
    )


def count_conflicts(graph: nx.Graph | np.ndarray, coloring: Coloring) -> int:
    """The number of edges whose ends share a color.

    Parameters
    ----------
    graph : networkx.Graph or numpy.ndarray
        The graph that is colored, or an array with a row for each edge, such as `p.edges`.
        A compiled rule must pass the array.
    coloring : dict or sequence
        Maps each node to a color, or lists the colors in the order of `graph.nodes`.

    Returns
    -------
    int
        Zero for a proper coloring.

    Examples
    --------
    >>> pswarm.count_conflicts(nx.cycle_graph(3), [0, 1, 0])
    1
    >>> pswarm.count_conflicts(np.array([[0, 1], [0, 2]]), [0, 1, 0])
    1
    """
    if isinstance(graph, np.ndarray):
        return _count_in_edge_array(graph, coloring)
    arrays = as_arrays(graph)
    x = in_order("coloring", coloring, arrays.nodes)
    return int(sum(x[u] == x[v] for u, v in arrays.edges.tolist()))


def _count_in_edge_array(edges: np.ndarray, coloring: Coloring) -> int:
    if edges.ndim != 2 or edges.shape[1] != 2 or edges.dtype.kind not in "iu":
        raise ValueError(f"{_EDGES_USAGE}, not of {edges.dtype} with shape {edges.shape}")
    x = coloring
    if not (isinstance(x, np.ndarray) and x.ndim == 1):
        nodes = range(len(x)) if isinstance(x, Mapping) else None
        x = np.array(in_order("coloring", x, nodes))
    if edges.size and not 0 <= edges.min() <= edges.max() < len(x):
        vertices = f"{edges.min()} to {edges.max()}"
        raise ValueError(f"{_NO_COLOR}: it has {len(x)} colors for the vertices {vertices}")
    return int(np.count_nonzero(x[edges[:, 0]] == x[edges[:, 1]]))


@overload(count_conflicts)
def _compiled_count_conflicts(graph, coloring):  # type: ignore[no-untyped-def]
    def count(graph, coloring):  # type: ignore[no-untyped-def]
        if graph.shape[1] != 2:
            raise ValueError(_EDGES_USAGE)
        total = 0
        for e in range(len(graph)):
            u = graph[e, 0]
            v = graph[e, 1]
            if min(u, v) < 0 or max(u, v) >= len(coloring):
                raise ValueError(_NO_COLOR)
            total += coloring[u] == coloring[v]
        return total

    return count


def hamming_distance(a: Coloring, b: Coloring) -> int:
    """The number of vertices to which two colorings give different colors.

    Parameters
    ----------
    a, b : dict or sequence
        Two colorings of the same vertices. In a compiled rule, two arrays.

    Returns
    -------
    int
        From 0 to n.

    Examples
    --------
    >>> pswarm.hamming_distance([0, 1, 2], [0, 2, 1])
    2
    """
    first = in_order("a", a, list(a) if isinstance(a, Mapping) else None)
    if isinstance(b, Mapping) and len(b) != len(first):
        raise ValueError(f"b has {len(b)} colors for {len(first)} vertices")
    nodes = list(a) if isinstance(a, Mapping) else range(len(first))
    second = in_order("b", b, nodes)
    return int(sum(x != y for x, y in zip(first, second)))


@overload(hamming_distance)
def _compiled_hamming_distance(a, b):  # type: ignore[no-untyped-def]
    def distance(a, b):  # type: ignore[no-untyped-def]
        if len(a) != len(b):
            raise ValueError("a and b must have the same length")
        return sum([a[v] != b[v] for v in range(len(a))])

    return distance
