"""Lines of counts or settings above a table: whether to skip them, and what they state."""

import math
import re
from itertools import permutations, product

import networkx as nx

from .options import Choice
from .parsed import ParsedGraph, plural, whole_numbers

_LONGEST = 20  # lines that are not blank or comments
_WORD = re.compile(r"[^\s,;|:\"]+")
_VERTICES = r"nodes|vertices|dimension|exams|regions|\bn(?=\s*[=:])"
_EDGES = r"edges|links|arcs|\bm(?=\s*[=:])"


def skip(text: str, count: int) -> str:
    """The text with its first lines blanked, so that the others keep their numbers."""
    lines = text.split("\n", count)
    return "\n" * (len(lines) - 1) + (lines[-1] if len(lines) > count else "")


def _content(lines: list[str]) -> dict[int, str]:
    return {
        k: line for k, line in enumerate(lines, 1) if line.strip()[:1] not in ("", "#", "%")
    }


def _shape(line: str) -> str:
    """Such as "a,0" for "Ann,12"."""
    return re.sub(r"[\w.-]+", lambda word: "0a"[any(map(str.isalpha, word[0]))], line.strip())


def candidates(top: list[str]) -> list[int]:
    """Values of `skiprows` that skip only lines unlike those below, the likeliest first."""
    content = _content(top)
    lines = list(content.values())
    shapes = list(map(_shape, lines))
    lengths = [len(_WORD.findall(line)) for line in lines]
    found = []
    for k, number in enumerate(list(content)[: min(_LONGEST, len(lines) - 2)], 1):
        cells = re.split(r"\s*[,;\t|]\s*", lines[k - 1].rstrip(",;\t| "))
        is_wide = len(cells) > 2 or lengths[k - 1] >= lengths[-1] > 3
        is_header = len(cells) > 1 and not any(map(str.isdecimal, lines[k - 1]))
        is_long_list = lengths[k - 1] > 3 and "a" not in shapes[k - 1]
        if is_header or is_long_list or (is_wide and not whole_numbers(cells)):
            break  # it is the header or a row of the table
        if set(shapes[:k]).isdisjoint(shapes[k:]):
            found.append((lengths[k] != lengths[k + 1], number))
    return [count for _, count in sorted(found)]


def is_accounted_for(choice: Choice, parts: ParsedGraph, graph: nx.Graph) -> bool:
    """Whether `choice` skips just the preamble, and the counts in that fit the graph."""
    count = choice.get("skiprows", 0)
    content = {k: _WORD.findall(line) for k, line in _content(parts.top).items()}
    lines = [line for k, line in content.items() if k <= count]
    if count and any(k == parts.first_line and len(line) == 1 for k, line in content.items()):
        return False  # a word alone could be the last of the preamble
    if choice.get("header") is True and parts.first_line < math.inf:
        if sum(count < k < parts.first_line for k in content) > 1:
            return False
    words = {word for line in lines for word in line if not word.isdecimal()}
    if not words.isdisjoint(graph):
        return False
    numbers = [n for line in lines for n in whole_numbers(line) or ()]
    edge_counts = _edge_counts(parts, graph)
    if len(numbers) < 2:
        return set(numbers) <= {len(graph), *edge_counts}
    has_both = any(n == len(graph) and m in edge_counts for n, m in permutations(numbers, 2))
    return has_both or (len(numbers) == 2 and numbers[0] == len(graph))


def miscounts(parts: ParsedGraph, graph: nx.Graph) -> list[str]:
    """A warning if a line such as "nodes = 5" disagrees with the graph, or is part of it."""
    lines = list(_content(parts.top).items())[:_LONGEST]
    counts = {_VERTICES: {len(graph)}, _EDGES: _edge_counts(parts, graph)}
    for (number, line), label in product(lines, counts):
        pattern = rf"({label})[\s=:]*(\d{{1,9}})\b|\b(\d{{1,9}}) +({label})"
        if not (stated := re.search(pattern, line[:200], re.I)):
            continue
        word = stated[1] or stated[4]
        if sum(word in _WORD.findall(other) for _, other in lines) > 1:
            continue  # it is a name
        if number >= parts.first_line:
            return [f"line {number}: {stated[0]!r} looks like a count, but is read as data"]
        if int(stated[2] or stated[3]) not in counts[label]:
            return [f"line {number} says {stated[0]!r}, but {size_of(graph)} were read"]
    return []


def size_of(graph: nx.Graph) -> str:
    return f"{plural(len(graph), 'vertex')} and {plural(graph.number_of_edges(), 'edge')}"


def _edge_counts(parts: ParsedGraph, graph: nx.Graph) -> set[int]:
    """A file may count its edges, both directions of them, or its rows."""
    return {graph.number_of_edges(), 2 * graph.number_of_edges(), parts.rows}
