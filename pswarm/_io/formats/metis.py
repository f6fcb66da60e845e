"""METIS: a line "n m", and then line i lists the neighbors of vertex i, from 1."""

import io
from itertools import islice

from ..options import AmbiguousFormatError
from ..parsed import SPREADSHEET, ParsedGraph, bad_line, check_size, whole_numbers


def _lines(text: str) -> list[tuple[int, str]]:
    """Blank lines stay, as they are vertices with no neighbors."""
    lines = enumerate(io.StringIO(text.translate(SPREADSHEET)), 1)
    kept = [(k, line) for k, line in lines if not line.lstrip().startswith("%")]
    return kept[next((i for i, (_, line) in enumerate(kept) if line.strip()), 0) :]


def guess(text: str, suffix: str, notes: list[str]) -> ParsedGraph | None:
    """A .graph file whose lines fit no other kind of table is METIS, even when damaged."""
    if suffix != "graph" and not _has_the_shape(text):
        return None
    first, *lists = [words for _, line in _lines(text) if (words := line.split())] or [[""]]
    widths = set(map(len, lists))
    try:
        parts = read(text, notes)
    except ValueError:
        is_ragged = len(widths) > 1 and max(widths) > 2
        has_a_head_each = len({words[0] for words in [first, *lists]}) > len(lists)
        if suffix == "graph" and whole_numbers(first) and is_ragged and not has_a_head_each:
            raise
        return None
    if suffix != "graph" and widths == {2}:
        problem = "the first line counts the rest, which could be METIS's lists or edges"
        raise AmbiguousFormatError(problem, {"format": "metis"}, {"format": "counts"})
    return parts


def _has_the_shape(text: str) -> bool:
    """A first line of counts, and about as many lines below it as it has vertices."""
    first = next((line for _, line in islice(_lines(text[:100_000]), 1)), "")
    counts = whole_numbers(first.split())
    if not counts or not 2 <= len(counts) <= 4 or counts[0] < 2:
        return False
    spare = text.count("%") + len(text) - len(text.strip())  # comments, and blank ends
    return -1 <= text.count("\n") - counts[0] <= spare + 1


def read(text: str, notes: list[str]) -> ParsedGraph:
    (number, first), *lines = _lines(text) or [(1, "")]
    counts = whole_numbers(first.split())
    if not counts or not 2 <= len(counts) <= 4 or set(str((counts + [0])[2])) - {"0", "1"}:
        raise bad_line(number, first, "is not METIS's first line, 'n m' and perhaps a format")
    n, m, code, constraints = (counts + [0, 0])[:4]
    check_size(n, m)
    sizes = code // 100 % 10
    weights = code // 10 % 10 * max(constraints, 1)  # METIS takes 0 of them for 1
    skipped = sizes + weights
    stride = 1 + code % 10  # a weight may follow each neighbor
    for number, line in lines[n:]:
        if line.strip():
            raise bad_line(
                number, line, f"is beyond the {n:,} vertices that METIS's first line counts"
            )
    arcs = []
    for u, (number, line) in enumerate(lines[:n], 1):
        around = whole_numbers(line.split()[skipped::stride])
        if around is None or not all(1 <= v <= n and v != u for v in around):
            raise bad_line(
                number, line, f"is not a METIS list of other vertices, from 1 to {n}"
            )
        arcs += [(u, v) for v in around]
    distinct = set(arcs)
    for u, v in arcs:
        if (v, u) not in distinct:
            raise ValueError(
                f"in METIS, vertex {u} lists {v}, so {v} must list {u}. Is it cut short?"
            )
    if len(distinct) != 2 * m and len(distinct) != m:  # some writers count both directions
        raise ValueError(
            f"METIS's first line counts {m:,} edges, and there are {len(distinct) // 2:,}"
        )
    return ParsedGraph(range(1, n + 1), arcs, "METIS")
