"""An edge list under its counts of vertices and edges: "n m", "n", or each on a line."""

from itertools import chain, islice
from typing import NamedTuple

from ..options import AmbiguousFormatError
from ..parsed import ParsedGraph, check_size, named, plural, whole_numbers
from .cells import Rows, Table

_FEW = 10  # vertices or edges, among which any pair of numbers may be an edge
_MANY = 1000  # rows, whose count no edge would hit by chance


class _Counted(NamedTuple):
    n: int
    m: int | None
    rows: Rows  # those below the counts
    names: dict[str, None]


def read(table: Table, notes: list[str]) -> ParsedGraph:
    counted = _leading_counts(table.rows)
    if not counted or not _edges_fit(counted) or not _vertices_fit(counted):
        raise ValueError(f"{table.top} does not count the vertices and edges below it")
    return _parts(counted, table, notes)


def guess(table: Table, notes: list[str]) -> ParsedGraph | None:
    """The counts must agree with the rest. In a small table, an edge may do so by chance."""
    counted = _leading_counts(table.rows)
    if not counted or not counted.rows or not _vertices_fit(counted):
        return None
    n, m, rows, names = counted
    if not _edges_fit(counted):
        if m and n < m:
            damage = f"If it holds counts, the file is damaged: {len(rows):,} rows follow"
            notes.append(f"{table.top} is read as an edge. {damage}")
        return None
    parts = _parts(counted, table, notes)._replace(is_guess=m is None)
    if m is None and n == len(rows) > len(names):
        notes.append(f"{table.top} is read as a count of vertices, but may count the edges")
    if m is None or m == n or len(table.first) != 2 or not all(map(str.isdecimal, names)):
        return parts
    problem = f"{table.top} could count the vertices and edges, or be an edge"
    if n < _FEW and {str(n), str(m)} <= names.keys():
        raise AmbiguousFormatError(problem, {"format": "counts"}, {"format": "edgelist"})
    could_be_a_vertex = m <= n + 1 or m < _FEW
    if could_be_a_vertex and len(rows) < _MANY:
        return parts._replace(is_guess=True, doubts=(f"{problem}, and is read as counts",))
    return parts


def _leading_counts(rows: Rows) -> _Counted | None:
    """The counts, if the first rows have their shape, whether or not they are true."""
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
    if m is not None and not len(rows) / 4 <= m + 1 <= 4 * len(rows) and len(rows) > _MANY:
        return None  # plainly an edge, so spare a large table the copy below
    below = dict(islice(rows.items(), taken, None))
    names = dict.fromkeys(chain.from_iterable(row[:2] for row in below.values()))
    return _Counted(n, m, below, names)


def _vertices_fit(counted: _Counted) -> bool:
    numbers = whole_numbers(counted.names)
    if not numbers:
        return counted.m is not None and len(counted.names) <= counted.n
    first, last = min(numbers), max(numbers)
    if counted.m is None and last < counted.n - 1:
        return False  # a number alone could as well be a vertex with no edge
    return last - (first > 0) < counted.n


def _edges_fit(counted: _Counted) -> bool:
    """The rows are the m edges, or list each in both directions."""
    rows = counted.rows.values()
    if not all(len(row) > 1 for row in rows):
        return False
    if counted.m is None:
        return bool(rows)
    if len(rows) == 2 * counted.m:
        return len({frozenset(row[:2]) for row in rows}) == counted.m
    return len(rows) == counted.m


def _parts(counted: _Counted, table: Table, notes: list[str]) -> ParsedGraph:
    n, _, rows, names = counted
    check_size(n, 0)
    numbers = whole_numbers(names)
    below = Table(rows, table.delimiter)
    unused = below.unused([0, 1])
    notes += below.uneven_row()
    how = f"an edge list{unused}, under a count of {plural(n, 'vertex')}"
    if numbers is None:
        if len(names) < n:
            notes.append(f"{plural(n - len(names), 'vertex')} of the {n:,} are never named")
        return named(names, ((row[0], row[1]) for row in rows.values()), how)
    first = 0 if 0 in numbers else 1
    number = dict(zip(names, numbers))
    edges = ((number[row[0]], number[row[1]]) for row in rows.values())
    return ParsedGraph(range(first, first + n), edges, f"{how}, numbered from {first}")
