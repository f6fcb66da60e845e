"""DIMACS graphs, as text or binary."""

import io
import re

import numpy as np

from ..options import AmbiguousFormatError
from ..parsed import DELIMITERS_TO_SPACES, ParsedGraph, check_size, line_error

_PROBLEM_LINE = re.compile(
    r"^ *p\s+(?:(?:edges?|col|band)\s+)?(\d+)\s+(\d+)\s*?(?:[c#%].*)?$", re.I | re.M
)


def read_text(text: str, notes: list[str]) -> ParsedGraph:
    """A line `p edge N M`, then M lines `e U V` with vertices from 1 to N."""
    n = m = -1
    vertices: list[int] = []
    edges = []
    for number, line in enumerate(io.StringIO(text.translate(DELIMITERS_TO_SPACES)), 1):
        kind, *fields = line.lower().split() or ["c"]
        if kind == "e" and n >= 0:
            try:
                u, v = int(fields[0]), int(fields[1])
            except (ValueError, IndexError):
                fault = "is not an edge 'e U V'. Is the file truncated?"
                raise line_error(number, line, fault) from None
            if not (0 < u <= n and 0 < v <= n):
                raise line_error(number, line, f"has a vertex out of the range 1 to {n}")
            if "e" in fields:
                raise line_error(number, line, "holds more than one edge")
            edges.append((vertices[u - 1], vertices[v - 1]))  # shares the int objects
            if not line.endswith("\n") and len(fields) == 2 and 10 * v <= n:
                notes.append(f"line {number} has no final newline, so its {v} may be truncated")
        elif kind == "p":
            problem = _PROBLEM_LINE.match(line)
            if n >= 0 or not problem:
                raise line_error(number, line, "should be the only problem line, 'p edge N M'")
            n, m = int(problem[1]), int(problem[2])
            check_size(n, m)
            vertices = list(range(1, n + 1))
        elif kind == "e":
            raise line_error(number, line, "comes before any line 'p edge N M'")
        elif n >= 0 and kind[0] not in "c#%" and kind not in ("n", "d", "v", "x"):
            raise line_error(number, line, "is not a DIMACS line (c, p, e or n)")
    if n < 0:
        choices = {"format": "counts"}, {"format": "edgelist"}
        raise AmbiguousFormatError("there is no DIMACS line 'p edge N M'", *choices)
    if len(edges) != m:
        _check_count(m, len(edges), {(u, v) if u < v else (v, u) for u, v in edges}, notes)
    return ParsedGraph(vertices, edges, "DIMACS")


def _check_count(m: int, listed: int, distinct: set[tuple[int, int]], notes: list[str]) -> None:
    """Accept a count of lines, edges or arcs. Too few edges means that the file is damaged."""
    if m in (listed, len(distinct), sum(u != v for u, v in distinct)):
        return
    counts = f"the 'p' line promises {m:,} edges and the file has {len(distinct):,}"
    if m == 2 * listed == 2 * len(distinct):
        notes.append(f"{counts}: either it counts each edge twice, or half the file is lost")
    elif m < len(distinct):
        notes.append(f"{counts}; all were read")
    else:
        raise ValueError(f"{counts} in {listed:,} lines. It is truncated or miscounted")


def read_binary(data: bytes, notes: list[str]) -> ParsedGraph:
    """The length of a text preamble, the preamble, then the lower triangle as rows of bits."""
    length = re.match(rb"(\d{1,9})\r?\n", data)
    start = length.end() + int(length[1]) if length else 0
    problem = _PROBLEM_LINE.search(data[:start].decode("latin-1"))
    if not problem:
        raise ValueError("binary DIMACS must start with a length and a line 'p edge N M'")
    n, m = int(problem[1]), int(problem[2])
    check_size(n, m)
    offsets = start + np.cumsum([0] + [u // 8 + 1 for u in range(n)])
    if len(data) != offsets[-1]:
        sizes = f"{n:,} vertices take {offsets[-1]:,} bytes and the file has {len(data):,}"
        raise ValueError(f"{sizes}. It is truncated or damaged")
    bits = np.frombuffer(data, np.uint8)
    check_size(n, int(np.bitwise_count(bits[start:]).sum()))
    vertices = list(range(1, n + 1))
    edges = []
    for u in range(n):
        row = np.unpackbits(bits[offsets[u] : offsets[u + 1]])[: u + 1]
        edges += [(vertices[v], vertices[u]) for v in np.flatnonzero(row).tolist()]
    if len(edges) != m != 2 * len(edges):  # a doubled count cannot mean truncation here
        _check_count(m, len(edges), set(edges), notes)
    return ParsedGraph(vertices, edges, "binary DIMACS")
