"""Sanity checks that detect a misread table from its vertex names or its graph."""

import re
import unicodedata
from collections.abc import Hashable
from decimal import Decimal

import networkx as nx

from .parsed import ParsedGraph
from .tables.cell_lists import SEPARATORS
from .tables.cells import NUMBER, Table

_DECIMAL = re.compile(r"[-+]?\d+(\.\d*)?(e\+\d\d)?")
_DELIMITED = re.compile(
    r"""[;|\t](\s*\w|$)|,\S|:.*:|^[\[{]|^\([^)]*$|^[^([{]*[])}]$|^[-=<>:]+$"""
)
_TUPLE = re.compile(r"\(.*\)")


def graph_doubts(parsed: ParsedGraph, graph: nx.Graph) -> tuple[str, ...]:
    """Warn about an edgeless or bipartite graph, the usual result of a wrong layout.

    A bipartite graph is accepted if the file lists every edge in both directions.
    """
    if parsed.is_table and nx.is_empty(graph):
        return (f"it is read as {parsed.how}, and no line joins two vertices",)
    if parsed.is_guess and (has_disjoint_ends(parsed) or nx.is_bipartite(graph)):
        if not _is_listed_both_ways(list(parsed.edges)):
            return (f"it is read as {parsed.how}, but that gives a bipartite graph",)
    return ()


def _is_listed_both_ways(edges: list[tuple[Hashable, Hashable]]) -> bool:
    if edges and edges[0][::-1] not in edges:
        return False
    return {(v, u) for u, v in edges} == set(edges)


def has_disjoint_ends(parsed: ParsedGraph) -> bool:
    """Whether no name is both a source and a target, as with students and exams."""
    return {u for u, _ in parsed.edges}.isdisjoint(v for _, v in parsed.edges)


def name_doubts(names: list[str], table: Table, is_guess: bool) -> tuple[str, ...]:
    """Warn about a name that looks like an unsplit list, or a stray word among numbers."""
    known = set(names)
    for name in names:
        if not name.isalnum() and _contains_list(name, known, is_guess):
            return (f"{table.locate(name)} is read as one name, but looks like a list",)
    words = [name for name in names if not NUMBER.fullmatch(name)]
    if 0 < len(words) <= min(3, len(names) // 3):
        return (f"{table.locate(words[0])} is read as a vertex among numbers",)
    return ()


def _contains_list(name: str, known: set[str], is_guess: bool) -> bool:
    if _TUPLE.fullmatch(name) or NUMBER.fullmatch(name):
        return False
    if _DELIMITED.search(name):
        return True
    if len(pieces := SEPARATORS.split(name)) > 1:
        return is_guess or not known.isdisjoint(pieces)
    if name.partition(" # ")[0] in known and " # " in name:  # a name, and then a comment
        return True
    pieces = re.split(r"[\s:/+&]+", name)
    return len(pieces) > 1 and known.issuperset(pieces)


def near_duplicates(names: list[str], table: Table, noun: str = "vertices") -> list[str]:
    """Warn about the first two names that differ only in case, spacing or number format."""
    seen: dict[Hashable, str] = {}
    for name in names:
        plain = "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".:")
        key = Decimal(plain) if _DECIMAL.fullmatch(plain) else plain
        if seen.setdefault(key, name) != name:
            return [f"{table.locate(name)} and {seen[key]!r:.60} are read as two {noun}"]
    return []
