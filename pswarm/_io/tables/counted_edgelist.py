"""An edge list preceded by its vertex and edge counts: "n m", "n", or one per line."""

from itertools import chain, islice
from typing import NamedTuple

from ..options import AmbiguousFormatError
from ..parsed import ParsedGraph, check_size, from_names, plural, whole_numbers
from .cells import Rows, Table

_SMALL_COUNT = 10  # below this, a line of counts could easily be an edge
_LARGE_TABLE = 1000  # rows; above this, an edge will not match the counts by chance


class _CountedEdges(NamedTuple):
    n: int
    m: int | None
    rows: Rows  # those below the counts
    names: dict[str, None]


def read(table: Table, notes: list[str]) -> ParsedGraph:
    counted = _leading_counts(table.rows)
    if not counted or not _edges_fit(counted) or not _vertices_fit(counted):
        raise ValueError(f"{table.quoted_first_row} is not the vertex and edge counts")
    return _build_graph(counted, table, notes)


def guess(table: Table, notes: list[str]) -> ParsedGraph | None:
    """The graph, if the first line's counts match the rest. An edge may do so by chance."""
    counted = _leading_counts(table.rows)
    if not counted or not counted.rows or not _vertices_fit(counted):
        return None
    n, m, rows, names = counted
    if not _edges_fit(counted):
        if m and n < m:
            damage = f"If it holds counts, the file is damaged: {len(rows):,} rows follow"
            notes.append(f"{table.quoted_first_row} is read as an edge. {damage}")
        return None
    parsed = _build_graph(counted, table, notes)._replace(is_guess=m is None)
    if m is None and n == len(rows) > len(names):
        notes.append(f"{table.quoted_first_row} is read as a vertex count, but may count edges")
    if m is None or m == n or len(table.first_row) != 2 or not all(map(str.isdecimal, names)):
        return parsed
    problem = f"{table.quoted_first_row} could count the vertices and edges, or be an edge"
    if n < _SMALL_COUNT and {str(n), str(m)} <= names.keys():
        raise AmbiguousFormatError(problem, {"format": "counts"}, {"format": "edgelist"})
    could_be_a_vertex = m <= n + 1 or m < _SMALL_COUNT
    if could_be_a_vertex and len(rows) < _LARGE_TABLE:
        return parsed._replace(is_guess=True, doubts=(f"{problem}, and is read as counts",))
    return parsed


def _leading_counts(rows: Rows) -> _CountedEdges | None:
    """Parse the first rows as counts, without checking them against the rest."""
    m: int | None
    taken = 1
    match [whole_numbers(row) for row in islice(rows.values(), 2)]:
        case [[n], [m]]:
            taken = 2
        case [[n], *_]:
            m = None
        case [[n, m], *_]:
            pass
        case [[n, columns, m], *_] if n == columns:  # as in Matrix Market
            pass
        case _:
            return None
    if m is not None and len(rows) > _LARGE_TABLE and not 1 / 4 <= (m + 1) / len(rows) <= 4:
        return None  # clearly an edge, so avoid copying a large table
    below = dict(islice(rows.items(), taken, None))
    names = dict.fromkeys(chain.from_iterable(row[:2] for row in below.values()))
    return _CountedEdges(n, m, below, names)


def _vertices_fit(counted: _CountedEdges) -> bool:
    numbers = whole_numbers(counted.names)
    if not numbers:
        return counted.m is not None and len(counted.names) <= counted.n
    first, last = min(numbers), max(numbers)
    if counted.m is None and last < counted.n - 1:
        return False  # a single number could also be an isolated vertex
    return last - (first > 0) < counted.n


def _edges_fit(counted: _CountedEdges) -> bool:
    """Whether the rows are the m edges, each listed once or in both directions."""
    rows = counted.rows.values()
    if not all(len(row) > 1 for row in rows):
        return False
    if counted.m is None:
        return bool(rows)
    if len(rows) == 2 * counted.m:
        return len({frozenset(row[:2]) for row in rows}) == counted.m
    return len(rows) == counted.m


def _build_graph(counted: _CountedEdges, table: Table, notes: list[str]) -> ParsedGraph:
    n, _, rows, names = counted
    check_size(n, 0)
    numbers = whole_numbers(names)
    below = Table(rows, table.delimiter)
    unused = below.describe_unused([0, 1])
    notes += below.uneven_row()
    how = f"an edge list{unused}, under a count of {plural(n, 'vertex')}"
    if numbers is None:
        if len(names) < n:
            notes.append(f"{plural(n - len(names), 'vertex')} of the {n:,} are never named")
        return from_names(names, ((row[0], row[1]) for row in rows.values()), how)
    first = 0 if 0 in numbers else 1
    number = dict(zip(names, numbers))
    edges = ((number[row[0]], number[row[1]]) for row in rows.values())
    return ParsedGraph(range(first, first + n), edges, f"{how}, numbered from {first}")
