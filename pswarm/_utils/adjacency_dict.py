"""A dict of neighbors, as `color` takes it and as JSON holds it."""

import numbers
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np


def neighbors_of(graph: Mapping[Any, Any]) -> dict[Any, list[Any]]:
    """A list for each vertex. In a dict of dicts, as in a matrix, a zero is no edge."""
    lists: dict[Any, list[Any]] = {vertex: [] for vertex in graph}
    for vertex, around in graph.items():
        if isinstance(around, str | bytes) or not isinstance(around, Iterable):
            raise TypeError(
                f"graph[{vertex!r}] must be a list of neighbors, not {around!r:.60}"
            )
        if isinstance(around, set | frozenset):
            around = sorted(around, key=repr)  # a set's own order differs between processes
        entries = around.items() if hasattr(around, "items") else ((v, None) for v in around)
        for other, entry in entries:
            is_number = isinstance(entry, numbers.Number | np.bool_)
            if is_number and entry != entry:
                raise ValueError(f"graph[{vertex!r}][{other!r}] is NaN: put 0 for no edge")
            if is_number and not entry:
                lists.setdefault(other, [])
            else:
                lists[vertex].append(other)
    are_rows = all(len(around) == len(graph) > 2 for around in lists.values())
    if are_rows and all(v in (0, 1) for around in lists.values() for v in around) and graph:
        raise ValueError("graph holds rows of 0 and 1, not neighbors: give it as a matrix")
    return lists
