"""Edge lists: one row for each edge or isolated vertex."""

import re
from itertools import chain

from ..options import TABLE_CHOICES, AmbiguousFormatError, Options
from ..parsed import ParsedGraph, from_names
from . import column_names
from .cells import Table, has_text, is_missing, may_be_missing, quote_row
from .endpoint_columns import Pair, default_columns, find_endpoint_columns


def read(table: Table, options: Options, notes: list[str]) -> ParsedGraph:
    given = table.given_columns(options) or default_columns(table)
    if len(given) > 2:
        problem = f"an edge has two endpoints, not {len(given)}"
        raise AmbiguousFormatError(problem, {"format": "enrollments"})
    ends = given[0], given[1]
    if options.format is None:
        _check_width(table)
        _check_isolated_vertices(table, ends)
    is_guess = options.format is None and column_names.is_enrollment_header(table.titles)
    omits_vertices = has_text(_vertices_elsewhere(table, ends))
    is_grid = len(set(table.boolean_columns) - set(ends)) > 1
    is_plausible = table.is_header_certain and not omits_vertices and not is_grid
    parsed = _build_graph(table, ends, notes)
    return parsed._replace(is_guess=is_guess, is_plausible=is_plausible)


def guess(table: Table, notes: list[str]) -> ParsedGraph:
    _check_width(table)
    is_titled = bool(table.titled_endpoints)
    ends = find_endpoint_columns(table)
    _check_isolated_vertices(table, ends)
    doubts = () if is_titled else _check_extra_columns(table, ends)
    is_titled = is_titled or column_names.is_clearly_header(table.titles)
    parsed = _build_graph(table, ends, notes)
    return parsed._replace(is_guess=not is_titled, doubts=(*parsed.doubts, *doubts))


def _build_graph(table: Table, ends: Pair, notes: list[str]) -> ParsedGraph:
    left, right = map(table.column, ends)
    names = dict.fromkeys(chain.from_iterable(zip(left, right)))
    names.pop("", None)
    edges = ((u, v) for u, v in zip(left, right) if u and v)
    for name in filter(may_be_missing, names):
        if is_missing(name) or name not in left:
            notes.append(
                f"{table.locate(name)} is read as a vertex. If it means none, empty the cell"
            )
    source = f", from {table.describe_columns(ends)}" if table.header or table.width > 2 else ""
    parsed = from_names(names, edges, f"an edge list{source}{table.describe_unused(ends)}")
    doubts = table.uneven_row() or _inconsistent_tag(table, ends)
    return parsed._replace(doubts=doubts, first_line=table.first_line)


def _inconsistent_tag(table: Table, ends: Pair) -> tuple[str, ...]:
    """Warn if every row but the first starts with the same tag, like the "e" of DIMACS."""
    if min(ends) > 0 and len(table.rows) > 3 and len(table.value_counts[0]) == 2:
        if table.value_counts[0][table.first_row[0]] == 1 and table.first_row[0].isalpha():
            return (f"{table.quoted_first_row} does not begin like the other rows",)
    return ()


def _check_width(table: Table) -> None:
    if 1 < len(table.header) < table.width:
        raise _too_many_cells(table, ". Quote any name that contains the delimiter")


def _too_many_cells(table: Table, advice: str = "") -> AmbiguousFormatError:
    [problem] = table.uneven_row() or [f"{table.quoted_first_row} may hold more than two names"]
    return AmbiguousFormatError(problem + advice, *TABLE_CHOICES)


def _check_extra_columns(table: Table, ends: Pair) -> tuple[str, ...]:
    """Warn or raise if other columns hold vertices, since their edges would be lost."""
    if table.width < 3:
        return ()
    is_boolean = set(table.boolean_columns) >= set(range(1, table.width))
    if is_boolean and table.width + len(table.rows) > 6:
        shape = f"{len(table.rows):,} rows and {table.width:,} columns"
        raise table.ambiguity(f"is like a matrix row, but there are {shape}", *TABLE_CHOICES)

    has_words = has_text(table.values_in(set(range(table.width)) - set(ends)) - {"NA"})
    shared = _vertices_elsewhere(table, ends)
    holds_names = has_text(shared)
    is_ragged = table.is_ragged
    is_space_delimited = table.delimiter == " "
    if is_ragged and len(table.first_row) == 1:
        raise _too_many_cells(table)
    if not table.header or is_space_delimited:
        has_stray_words = has_words and (is_ragged or is_space_delimited)
        if holds_names or (is_ragged and shared) or has_stray_words:
            raise _too_many_cells(table)
    is_a_series = any(len(group) > 2 for group in column_names.numbered_series(table.titles))
    if holds_names or is_a_series or len(set(table.boolean_columns) - set(ends)) > 1:
        if table.value_counts[ends[0]].keys().isdisjoint(table.value_counts[ends[1]]):
            problem = f"{table.describe_columns(ends)} share no name; others may hold vertices"
            raise AmbiguousFormatError(problem, *TABLE_CHOICES)
        return (f"only {table.describe_columns(ends)} are read, but others may hold vertices",)
    return ()


def _vertices_elsewhere(table: Table, ends: Pair) -> set[str]:
    """The vertices that also occur outside the endpoint columns."""
    extra = [k for k in range(table.width) if k not in ends]
    return table.values_in(extra) & table.values_in(ends) if extra else set()


def _check_isolated_vertices(table: Table, ends: Pair) -> None:
    """Reject a row with one name if it looks like a total, or like two unsplit names."""
    left, right = map(table.column, ends)
    if all(left) and all(right):
        return
    names = {*left, *right} - {""}
    has_edges = any(map(all, zip(left, right)))
    for (line, row), u, v in zip(table.rows.items(), left, right):
        if u and v:
            continue
        if row[1:] and column_names.is_total(u or v):
            raise ValueError(f"{quote_row(line, row)} looks like a total. Remove it")
        pieces = re.split(r"[\s,;|]+", u or v)
        if len(row) == 1 and len(pieces) > 1 and (not has_edges or names.intersection(pieces)):
            others = [mark for mark in " ,;|" if mark in row[0] and mark != table.delimiter]
            raise AmbiguousFormatError(
                f"{quote_row(line, row)} is not two names separated by {table.delimiter!r}",
                *({"delimiter": mark} for mark in others),
                {"format": "edgelist"},
            )
