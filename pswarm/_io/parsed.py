"""What the readers share: the form of their answer, its limits, and how vertices are named."""

import math
import re
from collections.abc import Collection, Hashable, Iterable
from typing import NamedTuple

MAX_VERTICES = 2_000_000
MAX_EDGES = 10_000_000
MAX_BYTES = 256_000_000
SPREADSHEET = str.maketrans(',;"\t', "    ")  # blanks out what a spreadsheet adds to a line

_INTEGER = re.compile("0|-?[1-9][0-9]{0,99}")


class ParsedGraph(NamedTuple):
    vertices: Collection[Hashable]
    edges: Iterable[tuple[Hashable, Hashable]]
    how: str  # the file was read, in words that follow "read as"
    is_table: bool = False
    is_guess: bool = False  # neither the user nor the titles said that these are its edges
    is_likely: bool = True  # the table looks like this kind, so the reading may be advised
    doubts: tuple[str, ...] = ()  # a line that does not fit the layout comes first
    top: list[str] = []  # of a table: the file's first lines, skipped ones included
    rows: int = 0  # of a table
    first_line: float = math.inf  # of the data, in a table whose top could pass for data


class SizeLimitError(ValueError):
    """No option can help."""


def check_size(vertices: int, edges: int) -> None:
    for count, limit, what in (vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges"):
        if count > limit:
            raise SizeLimitError(f"{count:,} {what} is over the limit of {limit:,}")


def named(names: Iterable[str], edges: Iterable[tuple[str, str]], how: str) -> ParsedGraph:
    """Names stay text, unless every one is an integer written the usual way (7, not 007)."""
    vertices = dict.fromkeys(names)
    check_size(len(vertices), 0)
    if not all(map(_INTEGER.fullmatch, vertices)):
        return ParsedGraph(vertices, edges, how)
    number = {name: int(name) for name in vertices}
    return ParsedGraph(sorted(number.values()), ((number[u], number[v]) for u, v in edges), how)


def whole_numbers(words: Iterable[str]) -> list[int] | None:
    """The words as counts, or None if one is anything else."""
    words = list(words)
    if all(word.isascii() and word.isdecimal() and len(word) < 19 for word in words):
        return [int(word) for word in words]
    return None


def bad_line(number: int, line: str, fault: str) -> ValueError:
    return ValueError(f"line {number}: {line.strip()[:60]!r} {fault}")


def plural(count: int, noun: str) -> str:
    many = "vertices" if noun == "vertex" else f"{noun}s"
    return f"{count:,} {noun if count == 1 else many}"
