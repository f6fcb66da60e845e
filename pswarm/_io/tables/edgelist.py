"""Edge lists: a row for each edge, or for a vertex that has none."""

import re
from collections.abc import Iterable
from itertools import chain

from ..options import KINDS, AmbiguousFormatError, Options
from ..parsed import ParsedGraph, named
from . import column_names
from .cells import NUMBER, Table, is_missing, may_be_missing, show
from .endpoint_columns import Pair, find_ends, usual_columns

_QUOTE = "Quote any name that holds the delimiter"


def read(table: Table, options: Options, notes: list[str]) -> ParsedGraph:
    given = table.given_columns(options) or usual_columns(table)
    if len(given) > 2:
        raise AmbiguousFormatError(
            f"an edge has two ends, not {len(given)}", {"format": "enrollments"}
        )
    ends = given[0], given[1]
    if options.format is None:
        _check_width(table)
        _check_lone_names(table, ends)
    is_about_students = options.format is None and column_names.is_enrollment_header(
        table.titles
    )
    is_likely = table.is_header_sure and not _has_words(_names_left_out(table, ends))
    is_likely = is_likely and len(set(table.marked) - set(ends)) < 2  # or else it is a grid
    return _parts(table, ends, notes)._replace(is_guess=is_about_students, is_likely=is_likely)


def guess(table: Table, notes: list[str]) -> ParsedGraph:
    _check_width(table)
    is_titled = bool(column_names.ends(table.titles))
    ends = find_ends(table)
    _check_lone_names(table, ends)
    doubts = () if is_titled else _further_columns(table, ends)
    is_titled = is_titled or column_names.is_plain(table.titles)
    parts = _parts(table, ends, notes)
    return parts._replace(is_guess=not is_titled, doubts=(*parts.doubts, *doubts))


def _parts(table: Table, ends: Pair, notes: list[str]) -> ParsedGraph:
    left, right = map(table.column, ends)
    names = dict.fromkeys(chain.from_iterable(zip(left, right)))
    has_lone = names.pop("", False) is None
    edges = [(u, v) for u, v in zip(left, right) if u and v] if has_lone else zip(left, right)
    for name in filter(may_be_missing, names):
        if is_missing(name) or name not in left:
            notes.append(
                f"{table.find(name)} is read as a vertex. If it means none, empty the cell"
            )
    source = f", from {table.in_words(ends)}" if table.header or table.width > 2 else ""
    parts = named(names, edges, f"an edge list{source}{table.unused(ends)}")
    return parts._replace(
        doubts=table.uneven_row() or _odd_tag(table, ends), first_line=table.first_line
    )


def _odd_tag(table: Table, ends: Pair) -> tuple[str, ...]:
    """As in DIMACS, a word may mark each edge. A first row with another word is no edge."""
    if min(ends) > 0 and len(table.rows) > 3 and len(table.tallies[0]) == 2:
        if table.tallies[0][table.first[0]] == 1 and table.first[0].isalpha():
            return (f"{table.top} does not begin like the other rows",)
    return ()


def _check_width(table: Table) -> None:
    if 1 < len(table.header) < table.width:
        raise AmbiguousFormatError(f"{_too_wide(table)}. {_QUOTE}", *KINDS)


def _too_wide(table: Table) -> str:
    return next(iter(table.uneven_row()), f"{table.top} may hold more than two names")


def _further_columns(table: Table, ends: Pair) -> tuple[str, ...]:
    """They may hold weights and the like, but not vertices, or edges would be lost."""
    if table.width < 3:
        return ()
    if set(table.marked) >= set(range(1, table.width)) and table.width + len(table.rows) > 6:
        shape = f"{len(table.rows):,} rows and {table.width:,} columns"
        raise AmbiguousFormatError(
            f"{table.top} is like a row of a matrix, but there are {shape}", *KINDS
        )

    further = (cell for k, tally in enumerate(table.tallies) if k not in ends for cell in tally)
    has_words = _has_words(cell for cell in further if cell != "NA")
    shared = _names_left_out(table, ends)
    holds_names = _has_words(shared)
    is_ragged = table.is_ragged
    has_blanks = table.delimiter == " "
    if is_ragged and len(table.first) == 1:
        raise AmbiguousFormatError(_too_wide(table), *KINDS)
    if not table.header or has_blanks:
        if holds_names or (is_ragged and shared) or (has_words and (is_ragged or has_blanks)):
            raise AmbiguousFormatError(_too_wide(table), *KINDS)
    is_a_series = any(len(group) > 2 for group in column_names.series(table.titles))
    if holds_names or is_a_series or len(set(table.marked) - set(ends)) > 1:
        if table.tallies[ends[0]].keys().isdisjoint(table.tallies[ends[1]]):
            problem = f"{table.in_words(ends)} share no name, and others may hold vertices"
            raise AmbiguousFormatError(problem, *KINDS)
        return (f"only {table.in_words(ends)} are read, but others may hold vertices",)
    return ()


def _names_left_out(table: Table, ends: Pair) -> set[str]:
    """The vertices that further columns name too."""
    further = [table.tallies[k] for k in range(table.width) if k not in ends]
    used = [table.tallies[k] for k in ends] if further else []
    return set().union(*further) & set().union(*used)


def _has_words(cells: Iterable[str]) -> bool:
    return not all(map(NUMBER.fullmatch, cells))


def _check_lone_names(table: Table, ends: Pair) -> None:
    """A name alone is a vertex, unless it looks like two that were not split, or like a sum."""
    left, right = map(table.column, ends)
    if all(left) and all(right):
        return
    names = {*left, *right} - {""}
    has_edges = any(map(all, zip(left, right)))
    for (line, row), u, v in zip(table.rows.items(), left, right):
        if u and v:
            continue
        if row[1:] and column_names.is_total(u or v):
            raise ValueError(f"{show(line, row)} looks like a total, not a vertex. Remove it")
        parts = re.split(r"[\s,;|]+", u or v)
        if len(row) == 1 and len(parts) > 1 and (not has_edges or names.intersection(parts)):
            others = [mark for mark in " ,;|" if mark in row[0] and mark != table.delimiter]
            raise AmbiguousFormatError(
                f"{show(line, row)} is not two names separated by {table.delimiter!r}",
                *({"delimiter": mark} for mark in others),
                {"format": "edgelist"},
            )
