"""Validates a solver's result, which includes recounting its conflicts."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from .._kernels.arrays import Arrays
from .._utils.colorings import is_color
from ..result import Result


def find_fault(result: Any, graph: Arrays, colors: int, budget: int) -> str | None:
    """What is wrong with a solver's answer, in words that follow "the solver"."""
    if not isinstance(result, Result):
        return f"returned {result!r:.60}, not a Result: end it with pswarm.Result.of(...)"
    if not isinstance(result.coloring, Mapping):
        return "returned a coloring that is not a dict from vertices to colors"
    for node in graph.nodes:
        if node not in result.coloring:
            return f"gave no color to vertex {node!r}"
        color = result.coloring[node]
        if not is_color(color, colors):
            return f"gave vertex {node!r} the color {color!r}; colors are 0 to {colors - 1}"
    x = np.array([result.coloring[node] for node in graph.nodes], np.int64)
    recount = graph.conflicts(x)
    if recount != result.conflicts:
        return f"reported {result.conflicts} conflicts, but its coloring has {recount}"
    if not (isinstance(result.evaluations, Real) and 0 <= result.evaluations):
        return f"reported {result.evaluations!r} evaluations, which is not a count"
    if result.evaluations > budget:
        return f"overspent its budget: {result.evaluations:,} evaluations of {budget:,} allowed"
    return None
