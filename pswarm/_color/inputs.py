"""The forms in which `color` takes a graph."""

import os
import sys
from collections.abc import Mapping
from typing import Any

import networkx as nx
import numpy as np

from .._utils.adjacency_dict import neighbors_of


def as_graph(graph: Any) -> nx.Graph:
    if isinstance(graph, nx.Graph):
        return graph
    sparse = sys.modules.get("scipy.sparse")  # if it is not loaded, nobody has such a matrix
    if isinstance(graph, np.ndarray) or (sparse and sparse.issparse(graph)):
        return _from_matrix(graph)
    if isinstance(graph, Mapping):
        return nx.from_dict_of_lists(neighbors_of(graph))
    if isinstance(graph, str | os.PathLike):
        advice = "For a file, pass pswarm.read_graph(path)"
    elif hasattr(graph, "columns"):
        advice = "Pass nx.from_pandas_adjacency(table), or nx.from_pandas_edgelist(table, a, b)"
    else:
        advice = "For a list of edges pass nx.from_edgelist(edges), and for rows np.array(rows)"
    what = " ".join(repr(graph)[:60].split())
    raise TypeError(
        f"graph must be a networkx graph, a matrix or a dict of neighbors, not {what}. {advice}"
    )


def _from_matrix(matrix: Any) -> nx.Graph:
    """Vertex i is row i, and each entry that is not zero is an edge."""
    from scipy import sparse

    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        is_pairs = matrix.shape[1:] == (2,)
        advice = ". For rows that are edges, pass nx.from_edgelist(rows.tolist())" * is_pairs
        raise ValueError(f"graph must be a square matrix, not of shape {matrix.shape}{advice}")
    if matrix.dtype.kind not in "biuf":
        raise TypeError(f"graph must be a matrix of numbers, not of {matrix.dtype}")
    entries = sparse.coo_array(matrix, dtype=float, copy=True)
    entries.sum_duplicates()
    if not np.isfinite(entries.data).all():
        raise ValueError(
            "graph is a matrix with NaN or inf in it: put 0 where there is no edge"
        )
    present = entries.data != 0
    graph = nx.empty_graph(matrix.shape[0])
    graph.add_edges_from(zip(entries.row[present].tolist(), entries.col[present].tolist()))
    return graph
