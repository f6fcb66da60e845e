"""Signs that a table was misread: names that are no names, or a graph nobody would color."""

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


def odd_graph(parts: ParsedGraph, graph: nx.Graph) -> tuple[str, ...]:
    """A file that lists every edge from both its ends has shown that they are edges."""
    if parts.is_table and nx.is_empty(graph):
        return (f"it is read as {parts.how}, and no line joins two vertices",)
    if parts.is_guess and (has_sides_apart(parts) or nx.is_bipartite(graph)):
        if not _is_listed_both_ways(list(parts.edges)):
            return (f"it is read as {parts.how}, but that gives a bipartite graph",)
    return ()


def _is_listed_both_ways(edges: list[tuple[Hashable, Hashable]]) -> bool:
    if edges and edges[0][::-1] not in edges:
        return False
    return {(v, u) for u, v in edges} == set(edges)


def has_sides_apart(parts: ParsedGraph) -> bool:
    """Whether all edges lead from one set of names to another, as from students to exams."""
    return {u for u, _ in parts.edges}.isdisjoint(v for _, v in parts.edges)


def odd_names(names: list[str], table: Table, is_guess: bool) -> tuple[str, ...]:
    known = set(names)
    for name in names:
        if not name.isalnum() and _holds_a_list(name, known, is_guess):
            return (f"{table.find(name)} is read as one name, but holds a list or a delimiter",)
    words = [name for name in names if not NUMBER.fullmatch(name)]
    if 0 < len(words) <= min(3, len(names) // 3):
        return (f"{table.find(words[0])} is read as a vertex, among numbers",)
    return ()


def _holds_a_list(name: str, known: set[str], is_guess: bool) -> bool:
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


def slips(names: list[str], table: Table, noun: str = "vertices") -> list[str]:
    """Names are never merged, so point out the first two that look like one."""
    alike: dict[Hashable, str] = {}
    for name in names:
        plain = "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".:")
        key = Decimal(plain) if _DECIMAL.fullmatch(plain) else plain
        if alike.setdefault(key, name) != name:
            return [f"{table.find(name)} and {alike[key]!r:.60} are read as two {noun}"]
    return []
