"""Hypothesis strategies for the property-based tests."""

from itertools import combinations

import networkx as nx
from hypothesis import strategies as st


@st.composite
def graphs(draw, least=0, most=40):
    """A simple graph on the vertices 0, 1, ... Sizes can exceed the kernels' block size, 32."""
    n = draw(st.integers(least, most))
    pairs = list(combinations(range(n), 2))
    graph = nx.empty_graph(n)
    if pairs:
        graph.add_edges_from(draw(st.lists(st.sampled_from(pairs), max_size=80)))
    return nx.complement(graph) if draw(st.booleans()) else graph
