"""The result type, size limits and helpers that all readers share."""

import math
import re
from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import NamedTuple

MAX_VERTICES = 2_000_000
MAX_EDGES = 10_000_000
MAX_BYTES = 256_000_000
DELIMITERS_TO_SPACES = str.maketrans(',;"\t', "    ")  # undoes a spreadsheet export

_INTEGER = re.compile("0|-?[1-9][0-9]{0,99}")


class ParsedGraph(NamedTuple):
    """What a reader returns. The fields after `is_table` are for validating tables."""

    vertices: Collection[Hashable]
    edges: Iterable[tuple[Hashable, Hashable]]
    how: str  # a description of the format, to follow the words "read as"
    is_table: bool = False
    is_guess: bool = False  # the layout was inferred, not given by an option or a header
    is_plausible: bool = True  # the table resembles this layout, so it may be suggested
    doubts: tuple[str, ...] = ()  # signs of a wrong layout; a line that does not fit is first
    top_lines: Sequence[str] = ()  # the file's first lines, including skipped ones
    row_count: int = 0
    first_line: float = math.inf  # where the data starts, if a preamble could pass for data


class SizeLimitError(ValueError):
    """The graph is too large, so no other options are worth trying."""


def check_size(vertices: int, edges: int) -> None:
    for count, limit, what in (vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges"):
        if count > limit:
            raise SizeLimitError(f"{count:,} {what} is over the limit of {limit:,}")


def from_names(names: Iterable[str], edges: Iterable[tuple[str, str]], how: str) -> ParsedGraph:
    """Build a graph from string names, converted if all are plain integers (7, not 007)."""
    vertices = dict.fromkeys(names)
    check_size(len(vertices), 0)
    if not all(map(_INTEGER.fullmatch, vertices)):
        return ParsedGraph(vertices, edges, how)
    number = {name: int(name) for name in vertices}
    return ParsedGraph(sorted(number.values()), ((number[u], number[v]) for u, v in edges), how)


def whole_numbers(words: Iterable[str]) -> list[int] | None:
    """The words as non-negative integers, or None if any of them is not one."""
    words = list(words)
    if all(word.isascii() and word.isdecimal() and len(word) < 19 for word in words):
        return [int(word) for word in words]
    return None


def line_error(number: int, line: str, fault: str) -> ValueError:
    return ValueError(f"line {number}: {line.strip()[:60]!r} {fault}")


def plural(count: int, noun: str) -> str:
    many = "vertices" if noun == "vertex" else f"{noun}s"
    return f"{count:,} {noun if count == 1 else many}"
