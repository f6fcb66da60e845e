"""Adjacency matrices, with or without row and column labels."""

import re
from itertools import chain
from typing import NamedTuple

from ..options import TABLE_CHOICES
from ..parsed import ParsedGraph, check_size, from_names, whole_numbers
from . import column_names
from .cells import NUMBER, Row, Rows, Table, is_boolean, is_fraction, is_truthy, matrix_value

Header = bool | tuple[str, ...] | None


class Matrix(NamedTuple):
    body: list[Row]  # trailing empty cells are omitted
    column_labels: Row  # empty if there are none
    row_labels: Row

    def values(self) -> set[str]:
        return set(chain.from_iterable(self.body))

    def entry(self, i: int, j: int) -> str:
        return self.body[i][j] if j < len(self.body[i]) else ""


def read(table: Table, header: Header, notes: list[str]) -> ParsedGraph:
    found = _find_matrices(table.rows, header)
    if not found:
        raise ValueError(
            f"it has {len(table.rows):,} rows of up to {table.width:,} cells, which are not a "
            "square of numbers or of True and False, with or without matching labels"
        )
    matrix = max(found, key=_matrix_score)
    has_zeros = not all(map(is_truthy, matrix.values()))
    is_plausible = has_zeros and _matrix_score(matrix) > 0
    return _build_graph(matrix, notes)._replace(is_plausible=is_plausible)


def guess(table: Table, header: Header, notes: list[str]) -> ParsedGraph | None:
    found = _find_matrices(table.rows, header)
    evidence = [_matrix_score(matrix) for matrix in found]
    likely = [matrix for matrix, strength in zip(found, evidence) if strength == 2]
    if len(likely) > 1 and not likely[-1].column_labels and likely[-1].entry(0, 0):
        choices = [{"format": "matrix", "header": is_header} for is_header in (True, False)]
        raise table.ambiguity("could be a matrix's labels or its first row", *choices)
    if likely:
        is_labeled = likely[0].column_labels and likely[0].row_labels
        return _build_graph(likely[0], notes)._replace(is_guess=not is_labeled)
    if any(evidence):
        raise table.ambiguity("could be an adjacency matrix row or an edge", *TABLE_CHOICES)
    if not found and _is_damaged(table.rows):
        raise ValueError(
            f"{table.quoted_first_row} labels an adjacency matrix, but the rest is not square. "
            "Look for a stray cell, or an extra row or column such as a total"
        )
    return None


def _find_matrices(rows: Rows, header: Header) -> list[Matrix]:
    """Every way to read the rows as a square matrix, those with more labels first."""
    lines = list(rows.values()) if rows and _is_wide_enough(rows) else []
    found = _matrices_in(lines, header)
    if not found and lines and _is_title(lines[0], len(lines) - 1):
        found = _matrices_in(lines[1:], None if header else header)
    return found


def _is_wide_enough(rows: Rows) -> bool:
    return len(rows) <= 100_000 and len(rows) <= 2 + max(map(len, rows.values()))


def _is_title(row: Row, below: int) -> bool:
    """Whether the row is one cell, or two counts that start with the number of vertices."""
    counts = whole_numbers(row)
    return len(row) == 1 or (counts is not None and len(row) == 2 and counts[0] == below)


def _matrices_in(lines: list[Row], header: Header) -> list[Matrix]:
    found = []
    if len(lines) > 1 and header is not False:
        top, rest = lines[0], lines[1:]
        row_labels = tuple(row[0] for row in rest)
        column_labels = top[-len(rest) :]
        labels = _match_labels(column_labels, row_labels)
        if labels and len(top) - len(rest) in (0, 1):
            found.append(Matrix([row[1:] for row in rest], labels, row_labels))
        if len(top) == len(rest) and (header or _are_labels(top)):
            found.append(Matrix(rest, top, ()))
    if lines and not header:
        row_labels = tuple(row[0] for row in lines)
        if _are_labels(row_labels) and max(map(len, lines)) == len(lines) + 1:
            found.append(Matrix([row[1:] for row in lines], (), row_labels))
        found.append(Matrix(lines, (), ()))
    return [matrix for matrix in found if _is_square(matrix)]


def _match_labels(column_labels: Row, row_labels: Row) -> Row:
    """The column labels, spelled as the row labels are, if the two sets match."""

    def plain(label: str) -> str:
        """R writes the label 1 as X1 or V1."""
        return re.sub(r"^[xv](?=\d)", "", column_names.normalize(label))

    for spelling in str, plain:
        own = {spelling(label): label for label in row_labels}
        are_distinct = len(own) == len(row_labels) and all(row_labels)
        if are_distinct and set(own) == set(map(spelling, column_labels)):
            return tuple(own[spelling(label)] for label in column_labels)
    return ()


def _are_labels(cells: Row) -> bool:
    """Whether the cells are distinct words, or consecutive numbers from 0 or 1."""
    if len(set(cells)) < len(cells) or not all(cells):
        return False
    counts = whole_numbers(cells)
    if counts is not None:
        return counts[0] <= 1 and counts == list(range(counts[0], counts[0] + len(counts)))
    return any(matrix_value(cell) is None for cell in cells)


def _is_square(matrix: Matrix) -> bool:
    n = len(matrix.body)
    widths = set(map(len, matrix.body))
    may_end_blank = matrix.column_labels and matrix.row_labels
    if max(widths) > n or (widths != {n} and not may_end_blank):
        return False
    return all(matrix_value(cell) is not None for cell in matrix.values())


def _is_damaged(rows: Rows) -> bool:
    """Whether a table that is not square has matching row and column labels anyway."""
    if len(rows) < 3 or len(rows) > 3 + len(next(iter(rows.values()))):
        return False
    top, *rest = rows.values()
    labels = set(top[1:]) & {row[0] for row in rest} - {""}
    is_labeled = not any(map(NUMBER.fullmatch, labels)) or (not top[0] and len(labels) > 3)
    are_entries = [matrix_value(cell) is not None for row in rest for cell in row[1:]]
    return len(labels) > 1 and is_labeled and 2 * sum(are_entries) > len(are_entries)


def _matrix_score(matrix: Matrix) -> int:
    """How likely this is an adjacency matrix: 2 (almost certain), 1 (possible) or 0."""
    n = len(matrix.body)
    cells = matrix.values()
    if column_names.looks_like_header(matrix.column_labels) and not matrix.row_labels:
        return 0
    is_labeled = bool(matrix.column_labels and matrix.row_labels)
    if is_labeled and any(map(is_fraction, matrix.row_labels)):
        return 0
    if is_labeled and (n > 2 or whole_numbers(matrix.row_labels) is None):
        return 2 if n > 1 else 0
    has_zero_diagonal = not any(is_truthy(matrix.entry(i, i)) for i in range(n))
    pairs = ((i, j) for i in range(n) for j in range(i))
    is_symmetric = all(matrix.entry(i, j) == matrix.entry(j, i) for i, j in pairs)
    is_binary = all(map(is_boolean, cells))
    if n < 3:
        if cells <= {"0", "1"} and not matrix.row_labels and is_truthy(matrix.entry(0, 1)):
            return 0  # "0 1" and "1 0" are more likely two edges
        return 2 if n == 2 and has_zero_diagonal and is_symmetric else 0
    if is_binary or (has_zero_diagonal and (is_symmetric or n > 3)):
        return 2
    has_zeros = not all(map(is_truthy, cells))
    return 1 if has_zero_diagonal or (has_zeros and (is_symmetric or n > 3)) else 0


def _build_graph(matrix: Matrix, notes: list[str]) -> ParsedGraph:
    """Each entry that is not zero, false or blank is an edge."""
    n = len(matrix.body)
    numbers = tuple(map(str, range(n)))
    rows = matrix.row_labels or matrix.column_labels or numbers
    columns = matrix.column_labels or rows
    if len(set(rows)) < n:
        raise ValueError("two of the matrix's vertices have the same label")
    truthy = {cell for cell in matrix.values() if is_truthy(cell)}
    check_size(n, sum(cell in truthy for cell in chain.from_iterable(matrix.body)))
    entries = ((u, zip(columns, row)) for u, row in zip(rows, matrix.body))
    edges = [(u, v) for u, row in entries for v, cell in row if cell in truthy]
    if n > 3 and len(edges) >= n * (n - 1) and not all(map(is_boolean, truthy)):
        notes.append("no pair of vertices has a zero, so every pair is an edge")
    labels = "with labels" if matrix.column_labels or matrix.row_labels else "without labels"
    return from_names(rows, edges, f"an adjacency matrix: {n:,} by {n:,}, {labels}")
