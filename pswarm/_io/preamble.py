"""The preamble: lines of counts or settings above a table.

This module proposes values of `skiprows`, and checks stated counts against the graph.
"""

import math
import re
from collections.abc import Sequence
from itertools import permutations, product

import networkx as nx

from .options import Choice
from .parsed import ParsedGraph, plural, whole_numbers

_MAX_LINES = 20  # in a preamble, not counting blank lines and comments
_WORD = re.compile(r"[^\s,;|:\"]+")
_VERTEX_LABELS = r"nodes|vertices|dimension|exams|regions|\bn(?=\s*[=:])"
_EDGE_LABELS = r"edges|links|arcs|\bm(?=\s*[=:])"


def skip(text: str, count: int) -> str:
    """Blank out the first `count` lines, so that the others keep their line numbers."""
    lines = text.split("\n", count)
    return "\n" * (len(lines) - 1) + (lines[-1] if len(lines) > count else "")


def _content_lines(lines: Sequence[str]) -> dict[int, str]:
    """The lines that are not blank or comments, by line number."""
    return {
        k: line for k, line in enumerate(lines, 1) if line.strip()[:1] not in ("", "#", "%")
    }


def _token_pattern(line: str) -> str:
    """The line with each word replaced by "a" and each number by "0": "Ann,12" gives "a,0"."""

    def symbol(token: re.Match[str]) -> str:
        return "a" if any(map(str.isalpha, token[0])) else "0"

    return re.sub(r"[\w.-]+", symbol, line.strip())


def skiprows_candidates(top_lines: Sequence[str]) -> list[int]:
    """Values of `skiprows` that skip only lines unlike those below, the most likely first."""
    content = _content_lines(top_lines)
    line_numbers, lines = list(content), list(content.values())
    patterns = list(map(_token_pattern, lines))
    widths = [len(_WORD.findall(line)) for line in lines]
    likely: list[int] = []
    unlikely: list[int] = []
    for skipped in range(1, min(_MAX_LINES, len(lines) - 2) + 1):
        if _belongs_to_table(lines[skipped - 1], table_width=widths[-1]):
            break
        if set(patterns[:skipped]).isdisjoint(patterns[skipped:]):
            starts_evenly = widths[skipped] == widths[skipped + 1]
            (likely if starts_evenly else unlikely).append(line_numbers[skipped - 1])
    return likely + unlikely


def _belongs_to_table(line: str, table_width: int) -> bool:
    """Whether the line looks like a header or a data row, rather than part of a preamble."""
    cells = re.split(r"\s*[,;\t|]\s*", line.rstrip(",;\t| "))
    width = len(_WORD.findall(line))
    is_header = len(cells) > 1 and not any(map(str.isdecimal, line))
    is_number_list = width > 3 and "a" not in _token_pattern(line)
    is_wide = len(cells) > 2 or width >= table_width > 3
    return is_header or is_number_list or (is_wide and not whole_numbers(cells))


def agrees_with_graph(choice: Choice, parsed: ParsedGraph, graph: nx.Graph) -> bool:
    """Whether `choice` skips exactly the preamble, and the counts there match the graph."""
    skiprows = choice.get("skiprows", 0)
    words = {k: _WORD.findall(line) for k, line in _content_lines(parsed.top_lines).items()}
    skipped = [line for k, line in words.items() if k <= skiprows]
    if parsed.first_line < math.inf:
        if skiprows and len(words.get(int(parsed.first_line), ())) == 1:
            return False  # a single word could be the last line of the preamble
        header_lines = [k for k in words if skiprows < k < parsed.first_line]
        if choice.get("header") is True and len(header_lines) > 1:
            return False
    if any(word in graph for line in skipped for word in line if not word.isdecimal()):
        return False  # a skipped line names a vertex

    counts = [n for line in skipped for n in whole_numbers(line) or ()]
    edge_counts = _edge_counts(parsed, graph)
    if len(counts) < 2:
        return set(counts) <= {len(graph), *edge_counts}
    if len(counts) == 2 and counts[0] == len(graph):
        return True  # the second number may be a setting, such as the number of colors
    return any(n == len(graph) and m in edge_counts for n, m in permutations(counts, 2))


def count_mismatches(parsed: ParsedGraph, graph: nx.Graph) -> list[str]:
    """Warn if a line such as "nodes = 5" disagrees with the graph, or was read as data."""
    lines = list(_content_lines(parsed.top_lines).items())[:_MAX_LINES]
    actual = {_VERTEX_LABELS: {len(graph)}, _EDGE_LABELS: _edge_counts(parsed, graph)}
    for (number, line), labels in product(lines, actual):
        pattern = rf"({labels})[\s=:]*(\d{{1,9}})\b|\b(\d{{1,9}}) +({labels})"
        stated = re.search(pattern, line[:200], re.I)  # "nodes = 5" or "5 nodes"
        if not stated:
            continue
        label, count = stated[1] or stated[4], int(stated[2] or stated[3])
        if sum(label in _WORD.findall(other) for _, other in lines) > 1:
            continue  # a label that recurs is the name of a vertex
        if number >= parsed.first_line:
            return [f"line {number}: {stated[0]!r} looks like a count, but is read as data"]
        if count not in actual[labels]:
            return [f"line {number} says {stated[0]!r}, but {describe_size(graph)} were read"]
    return []


def describe_size(graph: nx.Graph) -> str:
    return f"{plural(len(graph), 'vertex')} and {plural(graph.number_of_edges(), 'edge')}"


def _edge_counts(parsed: ParsedGraph, graph: nx.Graph) -> set[int]:
    """The numbers that a file may state as its edge count: edges, arcs or rows."""
    return {graph.number_of_edges(), 2 * graph.number_of_edges(), parsed.row_count}
