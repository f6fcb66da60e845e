"""METIS: a line "n m", and then line i lists the neighbors of vertex i, from 1."""

import io

from ..options import AmbiguousFormatError
from ..parsed import DELIMITERS_TO_SPACES, ParsedGraph, check_size, line_error, whole_numbers


def _lines(text: str) -> list[tuple[int, str]]:
    """The numbered lines, without comments. Blank lines stay: they are isolated vertices."""
    lines = enumerate(io.StringIO(text.translate(DELIMITERS_TO_SPACES)), 1)
    kept = [(k, line) for k, line in lines if not line.lstrip().startswith("%")]
    return kept[next((i for i, (_, line) in enumerate(kept) if line.strip()), 0) :]


def guess(text: str, suffix: str, notes: list[str]) -> ParsedGraph | None:
    """The graph, if the text is valid METIS.

    A damaged .graph file raises an error, unless it could be a table of another layout.
    """
    if suffix != "graph" and not _looks_like_metis(text):
        return None
    first, *lists = [words for _, line in _lines(text) if (words := line.split())] or [[""]]
    widths = set(map(len, lists))
    try:
        parsed = read(text, notes)
    except ValueError:
        is_ragged = len(widths) > 1 and max(widths) > 2
        has_unique_heads = len({words[0] for words in [first, *lists]}) > len(lists)
        if suffix == "graph" and whole_numbers(first) and is_ragged and not has_unique_heads:
            raise
        return None
    if suffix != "graph" and widths == {2}:
        problem = "the lines below the counts could be METIS neighbor lists or edges"
        raise AmbiguousFormatError(problem, {"format": "metis"}, {"format": "counts"})
    return parsed


def _looks_like_metis(text: str) -> bool:
    """Whether the first line holds counts, and about one line per vertex follows."""
    (_, first), *_ = _lines(text[:100_000]) or [(1, "")]
    counts = whole_numbers(first.split())
    if not counts or not 2 <= len(counts) <= 4 or counts[0] < 2:
        return False
    spare = text.count("%") + len(text) - len(text.strip())  # comments, and blank ends
    return -1 <= text.count("\n") - counts[0] <= spare + 1


def read(text: str, notes: list[str]) -> ParsedGraph:
    (number, first), *lines = _lines(text) or [(1, "")]
    counts = whole_numbers(first.split())
    if not counts or not 2 <= len(counts) <= 4 or set(str((counts + [0])[2])) - {"0", "1"}:
        raise line_error(number, first, "is not a METIS header, 'n m [format]'")
    n, m, code, constraints = (counts + [0, 0])[:4]
    check_size(n, m)
    sizes = code // 100 % 10
    weights = code // 10 % 10 * max(constraints, 1)  # METIS treats 0 constraints as 1
    skipped = sizes + weights
    stride = 1 + code % 10  # a weight may follow each neighbor
    for number, line in lines[n:]:
        if line.strip():
            raise line_error(number, line, f"exceeds the METIS header's {n:,} vertices")
    arcs = []
    for u, (number, line) in enumerate(lines[:n], 1):
        neighbors = whole_numbers(line.split()[skipped::stride])
        if neighbors is None or not all(1 <= v <= n and v != u for v in neighbors):
            raise line_error(number, line, f"is not a METIS neighbor list (1 to {n})")
        arcs += [(u, v) for v in neighbors]
    distinct = set(arcs)
    for u, v in arcs:
        if (v, u) not in distinct:
            raise ValueError(f"METIS: {u} lists {v}, so {v} must list {u}. Is it truncated?")
    if len(distinct) != 2 * m and len(distinct) != m:  # some writers count both directions
        raise ValueError(f"the METIS header counts {m:,} edges, not {len(distinct) // 2:,}")
    return ParsedGraph(range(1, n + 1), arcs, "METIS")
