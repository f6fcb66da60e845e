"""What kind of table a text is, and the reader for that kind.

Each kind has `read`, which obeys, and `guess`, which gives None unless the table itself shows
that it is of this kind. The edge list comes last, as it has only two names a row to show.
"""

import contextlib
import re

from .. import validation
from ..options import Options
from ..parsed import MAX_EDGES, ParsedGraph, check_size, whole_numbers
from . import adjlist, brackets, counted_edgelist, edgelist, enrollments, matrix
from .cells import Table, find_delimiter, split
from .header import take_header


def read_table(text: str, suffix: str, options: Options, notes: list[str]) -> ParsedGraph:
    _check_length(text, suffix, options)
    table = _cells(text, suffix, options, notes)
    parts = _told(table, suffix, options, notes) or _guessed(table, options, notes)
    names = [v for v in parts.vertices if isinstance(v, str)]
    notes += validation.slips(names, table)
    is_guess = parts.is_guess and suffix not in ("edgelist", "edges")
    doubts = parts.doubts + validation.odd_names(names, table, is_guess)
    is_split = 2 * sum(len(row) > 1 for row in table.rows.values()) >= len(table.rows)
    parts = parts._replace(is_likely=parts.is_likely and is_split)
    return parts._replace(is_table=True, is_guess=is_guess, doubts=doubts, rows=len(table.rows))


def _told(table: Table, suffix: str, options: Options, notes: list[str]) -> ParsedGraph | None:
    kind = options.format
    if kind == "matrix":
        return matrix.read(table, options.header, notes)
    if kind == "counts":
        return counted_edgelist.read(table, notes)
    if kind == "enrollments":
        return enrollments.read(
            take_header(table, options, notes, may_ask=False), options, notes
        )
    if kind == "adjlist" or (kind is None and suffix == "adjlist"):
        table = take_header(table, options, notes, may_ask=False)
        return adjlist.read(table, notes, is_told=bool(kind))
    if kind == "edgelist" or options.columns or isinstance(options.header, tuple):
        return edgelist.read(take_header(table, options, notes), options, notes)
    return None


def _guessed(table: Table, options: Options, notes: list[str]) -> ParsedGraph:
    if table.is_punctuated:
        if parts := adjlist.guess(take_header(table, options, notes, may_ask=False), notes):
            return parts
    if not options.header and (parts := adjlist.guess_by_symmetry(table, notes)):
        return parts
    if parts := matrix.guess(table, options.header, notes):
        return parts
    if options.header is None and (parts := counted_edgelist.guess(table, notes)):
        return parts
    table = take_header(table, options, notes)
    parts = enrollments.guess(table, notes) or adjlist.guess(table, notes)
    parts = parts or edgelist.guess(table, notes)
    return parts._replace(is_guess=False) if options.format == "pairs" else parts


def _cells(text: str, suffix: str, options: Options, notes: list[str]) -> Table:
    delimiter = options.delimiter
    if excel := re.match(r'"?sep=(.)"?[,;\t ]*$', text, re.I | re.M):
        delimiter = delimiter or excel[1]
        text = text[excel.end() :]
    if not delimiter and options.format in (None, "adjlist", "enrollments"):
        if table := adjlist.punctuated_lists(text):
            return table
    is_told = bool(options.format) or suffix == "adjlist"
    if options.format != "pairs" and brackets.has_tuple_names(text, is_told):
        text = brackets.quote_tuples(text)
    elif options.format == "pairs" or (not delimiter and brackets.are_rows(text)):
        return Table(brackets.rows_of(text), ",")
    return split(
        text, delimiter or find_delimiter(text, suffix), notes, is_sheet=suffix == "xlsx"
    )


def _check_length(text: str, suffix: str, options: Options) -> None:
    """Refuse too many rows before splitting them, which would take a minute."""
    lines = text.count("\n") + (not text.endswith("\n"))
    if lines <= MAX_EDGES:
        return
    lines -= sum(1 for _ in re.finditer(r"\n[ \t]*(?=[#%\n])", "\n" + text))
    with contextlib.suppress(ValueError):
        top = _cells(text[: text.rfind("\n", 0, 100_000) + 1], suffix, options, [])
        is_counted = (whole_numbers(top.first) or [0])[-1] == lines - 1
        lines -= is_counted or len(top.rows) - len(take_header(top, options, []).rows)
    check_size(0, lines)
