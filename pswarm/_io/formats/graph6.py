"""graph6, through NetworkX."""

import re

import networkx as nx

from ..parsed import ParsedGraph, check_size


def matches(data: bytes) -> bool:
    """Whether the data is one graph6 string, of the length that its first byte implies."""
    word = data[:1000].strip()
    if len(word) < 8 or not re.fullmatch(rb"[?-}][?-~]+", word):
        return False
    n = word[0] - 63
    return len(word) == 1 + (n * (n - 1) // 2 + 5) // 6


def read(text: str, notes: list[str]) -> ParsedGraph:
    if len(text.split()) > 1:
        raise ValueError("it has several lines, and each is a graph. Keep one")
    text = text.strip()
    if not re.fullmatch("(>>graph6<<)?[?-~]+", text):
        raise ValueError("it has characters outside ? to ~")
    check_size(0, sum((ord(c) - 63).bit_count() for c in text[10:]))
    try:
        graph = nx.from_graph6_bytes(text.encode())
    except (nx.NetworkXError, IndexError) as error:
        raise ValueError(f"cannot read it as graph6: {error}") from None
    return ParsedGraph(graph, graph.edges(), "graph6")
