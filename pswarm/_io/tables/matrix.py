"""Adjacency matrices, with labels above, beside, both or neither."""

import re
from itertools import chain
from typing import NamedTuple

from ..options import KINDS, AmbiguousFormatError
from ..parsed import ParsedGraph, check_size, named, whole_numbers
from . import column_names
from .cells import NUMBER, Row, Rows, Table, is_fraction, is_mark, is_set, value_of

Header = bool | tuple[str, ...] | None


class Square(NamedTuple):
    body: list[Row]  # a row that ends in blanks is short
    above: Row  # the columns' labels, or none
    beside: Row  # the rows'

    def entry(self, i: int, j: int) -> str:
        return self.body[i][j] if j < len(self.body[i]) else ""


def read(table: Table, header: Header, notes: list[str]) -> ParsedGraph:
    found = _squares(table.rows, header)
    if not found:
        raise ValueError(
            f"it has {len(table.rows):,} rows of up to {table.width:,} cells, which are not a "
            "square of numbers or of True and False, with or without matching labels"
        )
    square = max(found, key=_evidence)
    has_zeros = not all(map(is_set, chain.from_iterable(square.body)))
    return _parts(square, notes)._replace(is_likely=has_zeros and _evidence(square) > 0)


def guess(table: Table, header: Header, notes: list[str]) -> ParsedGraph | None:
    found = _squares(table.rows, header)
    evidence = [_evidence(square) for square in found]
    likely = [square for square, strength in zip(found, evidence) if strength == 2]
    if len(likely) > 1 and not likely[-1].above and likely[-1].entry(0, 0):
        choices = [{"format": "matrix", "header": is_header} for is_header in (True, False)]
        raise AmbiguousFormatError(
            f"{table.top} could be a matrix's labels or its first row", *choices
        )
    if likely:
        is_labeled = likely[0].above and likely[0].beside
        return _parts(likely[0], notes)._replace(is_guess=not is_labeled)
    if any(evidence):
        raise AmbiguousFormatError(
            f"{table.top} could be a row of an adjacency matrix, or an edge", *KINDS
        )
    if not found and _is_damaged(table.rows):
        raise ValueError(
            f"{table.top} labels an adjacency matrix, but the rest is no such square. "
            "Look for a stray cell, or an extra row or column such as a total"
        )
    return None


def _squares(rows: Rows, header: Header) -> list[Square]:
    """Each way to see the rows as a square of entries, those with more labels first."""
    lines = list(rows.values()) if rows and _is_wide_enough(rows) else []
    found = _squares_in(lines, header)
    if not found and lines and _is_title(lines[0], len(lines) - 1):
        found = _squares_in(lines[1:], None if header else header)
    return found


def _is_wide_enough(rows: Rows) -> bool:
    return len(rows) <= 100_000 and len(rows) <= 2 + max(map(len, rows.values()))


def _is_title(row: Row, below: int) -> bool:
    """A line of text, or of counts that begins with the number of vertices."""
    counts = whole_numbers(row)
    return len(row) == 1 or (counts is not None and len(row) == 2 and counts[0] == below)


def _squares_in(lines: list[Row], header: Header) -> list[Square]:
    found = []
    if len(lines) > 1 and header is not False:
        top, rest = lines[0], lines[1:]
        beside = tuple(row[0] for row in rest)
        above = top[-len(rest) :]
        if len(top) - len(rest) in (0, 1) and (labels := _same_labels(above, beside)):
            found.append(Square([row[1:] for row in rest], labels, beside))
        if len(top) == len(rest) and (header or _are_labels(top)):
            found.append(Square(rest, top, ()))
    if lines and not header:
        beside = tuple(row[0] for row in lines)
        if _are_labels(beside) and max(map(len, lines)) == len(lines) + 1:
            found.append(Square([row[1:] for row in lines], (), beside))
        found.append(Square(lines, (), ()))
    return [square for square in found if _is_square(square)]


def _same_labels(above: Row, beside: Row) -> Row:
    """The columns' labels as the rows spell them, if they are the rows' in any order."""

    def plain(label: str) -> str:
        return re.sub(r"^[xv](?=\d)", "", column_names.key(label))  # R writes 1 as X1 or V1

    for spelling in str, plain:
        own = {spelling(label): label for label in beside}
        if len(own) == len(beside) and all(beside) and set(own) == set(map(spelling, above)):
            return tuple(own[spelling(label)] for label in above)
    return ()


def _are_labels(cells: Row) -> bool:
    """Distinct words, or 0, 1, 2, ... or 1, 2, 3, ..."""
    if len(set(cells)) < len(cells) or not all(cells):
        return False
    counts = whole_numbers(cells)
    if counts is not None:
        return counts[0] <= 1 and counts == list(range(counts[0], counts[0] + len(counts)))
    return any(value_of(cell) is None for cell in cells)


def _is_square(square: Square) -> bool:
    n = len(square.body)
    widths = set(map(len, square.body))
    may_end_blank = square.above and square.beside
    if max(widths) > n or (widths != {n} and not may_end_blank):
        return False
    return all(value_of(cell) is not None for cell in set(chain.from_iterable(square.body)))


def _is_damaged(rows: Rows) -> bool:
    """Whether what is no square still has the same labels above and beside its entries."""
    if len(rows) < 3 or len(rows) > 3 + len(next(iter(rows.values()))):
        return False
    top, *rest = rows.values()
    labels = set(top[1:]) & {row[0] for row in rest} - {""}
    is_labeled = not any(map(NUMBER.fullmatch, labels)) or (not top[0] and len(labels) > 3)
    are_entries = [value_of(cell) is not None for row in rest for cell in row[1:]]
    return len(labels) > 1 and is_labeled and 2 * sum(are_entries) > len(are_entries)


def _evidence(square: Square) -> int:
    """2 if it can hardly be anything but a matrix, 1 if it could well be one, or else 0."""
    n = len(square.body)
    cells = set(chain.from_iterable(square.body))
    if column_names.is_known(square.above) and not square.beside:
        return 0
    is_labeled = bool(square.above and square.beside)
    if is_labeled and any(map(is_fraction, square.beside)):
        return 0
    if is_labeled and (n > 2 or whole_numbers(square.beside) is None):
        return 2 if n > 1 else 0
    is_hollow = not any(is_set(square.entry(i, i)) for i in range(n))
    pairs = ((i, j) for i in range(n) for j in range(i))
    is_symmetric = all(square.entry(i, j) == square.entry(j, i) for i, j in pairs)
    are_marks = all(map(is_mark, cells))
    if n < 3:
        is_like_edges = cells <= {"0", "1"} and not square.beside and is_set(square.entry(0, 1))
        return 2 if n == 2 and is_hollow and is_symmetric and not is_like_edges else 0
    if are_marks or (is_hollow and (is_symmetric or n > 3)):
        return 2
    has_zeros = not all(map(is_set, cells))
    return 1 if is_hollow or (has_zeros and (is_symmetric or n > 3)) else 0


def _parts(square: Square, notes: list[str]) -> ParsedGraph:
    """Each entry that is not zero, false or blank is an edge."""
    n = len(square.body)
    numbers = tuple(map(str, range(n)))
    rows = square.beside or square.above or numbers
    columns = square.above or rows
    if len(set(rows)) < n:
        raise ValueError("two of the matrix's vertices have the same label")
    marks = {cell for cell in set(chain.from_iterable(square.body)) if is_set(cell)}
    check_size(n, sum(cell in marks for cell in chain.from_iterable(square.body)))
    entries = ((u, zip(columns, row)) for u, row in zip(rows, square.body))
    edges = [(u, v) for u, row in entries for v, cell in row if cell in marks]
    if n > 3 and len(edges) >= n * (n - 1) and not all(map(is_mark, marks)):
        notes.append("no pair of vertices has a zero, so every pair is an edge")
    labels = "with labels" if square.above or square.beside else "without labels"
    return named(rows, edges, f"an adjacency matrix: {n:,} by {n:,}, {labels}")
