"""GAL spatial weights: a region count, then each region's id, degree and neighbors."""

import re

from ..parsed import DELIMITERS_TO_SPACES, ParsedGraph, check_size, from_names, whole_numbers

# GeoDa's "0 n name key", or just "n".
_HEADER = re.compile(r"\s*(?:0 +([0-9]{1,18}) +\S.*|([0-9]{1,18})) *\n")


def guess(text: str) -> ParsedGraph | None:
    """The graph, if the whole text is valid GAL and has at least one edge."""
    if not _HEADER.match(text[:1000].translate(DELIMITERS_TO_SPACES)):
        return None
    try:
        parsed = read(text, [])
    except ValueError:
        return None
    edges = list(parsed.edges)
    return parsed._replace(edges=edges) if edges else None


def read(text: str, notes: list[str]) -> ParsedGraph:
    text = text.translate(DELIMITERS_TO_SPACES)
    first = _HEADER.match(text)
    if not first:
        raise ValueError("line 1 of a GAL file is the number of regions, or '0 n name key'")
    n = int(first[1] or first[2])
    check_size(n, 0)
    start = text.count("\n", 0, first.end()) + 1
    numbered = enumerate(text[first.end() :].split("\n"), start)
    lines = ((number, line.split()) for number, line in numbered if line.strip())
    lists: dict[str, list[str]] = {}
    for number, words in lines:
        count = whole_numbers(words[1:])
        if not count or len(words) != 2 or words[0] in lists:
            raise ValueError(f"line {number} is not a new region's id and number of neighbors")
        neighbors: list[str] = []
        while len(neighbors) < count[0] and (more := next(lines, None)):
            neighbors += more[1]
        if len(neighbors) != count[0]:
            raise ValueError(
                f"line {number} counts {count[0]} neighbors, and {len(neighbors)} follow"
            )
        lists[words[0]] = neighbors
    if len(lists) != n:
        raise ValueError(f"line 1 counts {n:,} regions, and there are {len(lists):,}")
    edges = [(u, v) for u in lists for v in lists[u]]
    check_size(n, len(edges))
    for u, v in edges:
        if v not in lists:
            raise ValueError(f"region {u:.30} has the neighbor {v:.30}, which has no entry")
    return from_names(lists, edges, "GAL")
