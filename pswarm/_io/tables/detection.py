"""Detect the layout of a table, and call the reader for that layout.

Each layout's module has `read`, for when the user has specified the layout, and `guess`,
which returns None unless the table shows evidence of it. The edge list is the fallback,
because two names per row offer little evidence.
"""

import contextlib
import re

from .. import validation
from ..options import Options
from ..parsed import MAX_EDGES, ParsedGraph, check_size, whole_numbers
from . import adjlist, brackets, counted_edgelist, edgelist, enrollments, matrix
from .cells import Table, find_delimiter, split
from .header import split_header


def read_table(text: str, suffix: str, options: Options, notes: list[str]) -> ParsedGraph:
    _check_length(text, suffix, options)
    table = _to_table(text, suffix, options, notes)
    parsed = _read_as_specified(table, suffix, options, notes)
    parsed = parsed or _guess_layout(table, options, notes)
    names = [v for v in parsed.vertices if isinstance(v, str)]
    notes += validation.near_duplicates(names, table)
    is_guess = parsed.is_guess and suffix not in ("edgelist", "edges")
    doubts = parsed.doubts + validation.name_doubts(names, table, is_guess)
    is_split = 2 * sum(len(row) > 1 for row in table.rows.values()) >= len(table.rows)
    return parsed._replace(
        is_table=True,
        is_guess=is_guess,
        is_plausible=parsed.is_plausible and is_split,
        doubts=doubts,
        row_count=len(table.rows),
    )


def _read_as_specified(
    table: Table, suffix: str, options: Options, notes: list[str]
) -> ParsedGraph | None:
    """Read the layout that the options or the file extension specify, if any."""
    kind = options.format
    if kind == "matrix":
        return matrix.read(table, options.header, notes)
    if kind == "counts":
        return counted_edgelist.read(table, notes)
    if kind == "enrollments":
        table = split_header(table, options, notes, strict=False)
        return enrollments.read(table, options, notes)
    if kind == "adjlist" or (kind is None and suffix == "adjlist"):
        table = split_header(table, options, notes, strict=False)
        return adjlist.read(table, notes, is_explicit=bool(kind))
    if kind == "edgelist" or options.columns or isinstance(options.header, tuple):
        return edgelist.read(split_header(table, options, notes), options, notes)
    return None


def _guess_layout(table: Table, options: Options, notes: list[str]) -> ParsedGraph:
    if table.has_list_syntax:
        if parsed := adjlist.guess(split_header(table, options, notes, strict=False), notes):
            return parsed
    if not options.header and (parsed := adjlist.guess_by_symmetry(table, notes)):
        return parsed
    if parsed := matrix.guess(table, options.header, notes):
        return parsed
    if options.header is None and (parsed := counted_edgelist.guess(table, notes)):
        return parsed
    table = split_header(table, options, notes)
    parsed = enrollments.guess(table, notes) or adjlist.guess(table, notes)
    parsed = parsed or edgelist.guess(table, notes)
    return parsed._replace(is_guess=False) if options.format == "pairs" else parsed


def _to_table(text: str, suffix: str, options: Options, notes: list[str]) -> Table:
    delimiter = options.delimiter
    if excel := re.match(r'"?sep=(.)"?[,;\t ]*$', text, re.I | re.M):
        delimiter = delimiter or excel[1]
        text = text[excel.end() :]
    if not delimiter and options.format in (None, "adjlist", "enrollments"):
        if table := adjlist.parse_list_syntax(text):
            return table
    is_explicit = bool(options.format) or suffix == "adjlist"
    if options.format != "pairs" and brackets.has_tuple_names(text, is_explicit):
        text = brackets.quote_tuples(text)
    elif options.format == "pairs" or (not delimiter and brackets.has_bracketed_rows(text)):
        return Table(brackets.parse_rows(text), ",")
    delimiter = delimiter or find_delimiter(text, suffix)
    return split(text, delimiter, notes, is_sheet=suffix == "xlsx")


def _check_length(text: str, suffix: str, options: Options) -> None:
    """Refuse too many rows before splitting them, which would take a minute."""
    lines = text.count("\n") + (not text.endswith("\n"))
    if lines <= MAX_EDGES:
        return
    lines -= sum(1 for _ in re.finditer(r"\n[ \t]*(?=[#%\n])", "\n" + text))
    with contextlib.suppress(ValueError):
        top = _to_table(text[: text.rfind("\n", 0, 100_000) + 1], suffix, options, [])
        is_counted = (whole_numbers(top.first_row) or [0])[-1] == lines - 1
        lines -= is_counted or len(top.rows) - len(split_header(top, options, []).rows)
    check_size(0, lines)
