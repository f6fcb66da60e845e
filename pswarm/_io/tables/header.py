"""Separate a table's title lines and header from its data.

A row is skipped without a warning only if it could not be part of the graph.
"""

import re
from collections.abc import Iterable
from itertools import chain, filterfalse, islice

from ..options import AmbiguityNote, AmbiguousFormatError, Options
from . import column_names
from .cell_lists import SEPARATORS
from .cells import (
    NUMBER,
    Row,
    Rows,
    Table,
    column,
    has_digit,
    is_boolean,
    is_missing,
    is_truthy,
    quote_row,
)

_MAX_TITLE_ROWS = 50  # rows that may be titles
_SAMPLE_ROWS = 1000  # rows that a header is compared with


def split_header(
    table: Table, options: Options, notes: list[str], strict: bool = True
) -> Table:
    """The table with its header separated from its rows.

    If the header is ambiguous, this raises `AmbiguousFormatError` or, when `strict` is false,
    takes the more likely reading and warns.
    """
    rows = table.rows
    if options.header is False or not rows:
        return table
    is_enrollments = options.format == "enrollments"
    has_known_titles = is_enrollments and column_names.is_enrollment_header(table.first_row)
    try:
        last = _find_header_line(rows, options.header or has_known_titles)
        is_in_doubt = not last and column_names.is_clearly_header(table.first_row)
    except AmbiguousFormatError:
        if strict:
            raise
        last = next(iter(rows)) if is_enrollments and _first_row_differs(table) else 0
        is_in_doubt = not last and len(table.first_row) > 1 and options.format is not None
    if is_in_doubt and not table.has_list_syntax:
        warning = f"{table.quoted_first_row} is read as data, not a header"
        notes.append(AmbiguityNote(warning, {"header": True}))
    if not last:
        return table
    header = rows[last]
    # The header recurs where two files were concatenated.
    repeated = header if column_names.looks_like_header(header) else None
    below = {line: row for line, row in rows.items() if line > last and row != repeated}
    doubtful = _skipped_data_lines(rows, last, below, bool(options.header))
    for line in doubtful[:1]:
        skipped = f"{quote_row(line, rows[line])} is skipped as a header or a title"
        notes.append(AmbiguityNote(skipped, {"header": False}))
    return Table(below, table.delimiter, header, is_header_certain=not doubtful)


def _skipped_data_lines(rows: Rows, last: int, below: Rows, is_explicit: bool) -> list[int]:
    """The skipped lines that could be data.

    These are title lines of several cells with no blank line below, and an unclear header.
    """
    above = [k for k in islice(rows, _MAX_TITLE_ROWS) if k < last and len(rows[k]) > 1]
    doubtful = [line for line in above if all(k in rows for k in range(line, last))]
    header = rows[last]
    sample = list(islice(below.values(), _SAMPLE_ROWS))
    has_number = any(map(NUMBER.fullmatch, header[:2]))
    is_clear = (
        is_explicit
        or len(header) == 1
        or not header[0]
        or column_names.is_clearly_header(header)
        or any(len(group) > 2 for group in column_names.numbered_series(header))
        or _is_above_booleans(header, sample)
        or (_is_above_numbers(header, sample) and not has_number)
    )
    return doubtful if is_clear else [*doubtful, last]


def _find_header_line(rows: Rows, header: bool | tuple[str, ...]) -> int:
    """The last line before the data, or 0."""
    top = dict(islice(rows.items(), _MAX_TITLE_ROWS))
    first = next(iter(top))
    if isinstance(header, tuple):
        for line, row in top.items():
            if column_names.named_columns(row, header):
                return line
        raise ValueError(
            f"no line has the columns {header}; see {quote_row(first, top[first])}"
        )
    if line := _header_by_titles(rows, top, bool(header)):
        return line
    if header and len(top[first]) > 1:
        return first
    return _header_by_cell_types(rows, top, bool(header))


def _header_by_titles(rows: Rows, top: Rows, is_explicit: bool) -> int:
    """The first line with recognized titles, unless it or a line above names vertices."""
    for line, row in top.items():
        if not column_names.looks_like_header(row):
            continue
        is_first = line == next(iter(top))
        if is_explicit and is_first:
            return line
        names = list(row[:2])
        if ends := column_names.endpoints(row):
            names = [row[k] for k in ends] + [row[ends[0]][:-1] + "3"]  # node1, node2, node3
        recurs = _occurs_elsewhere(rows, row, names)
        above = [top[k] for k in top if k < line and len(top[k]) == len(row)]
        if above and not column_names.has_title_pair(row):
            continue
        if not recurs and not any(_occurs_elsewhere(rows, other, other) for other in above):
            return line
        if ends and (is_first or not recurs):
            raise _ambiguous_header(rows, line)
    return 0


def _header_by_cell_types(rows: Rows, top: Rows, is_explicit: bool) -> int:
    """Find a header as text above numbers. Text above text is ambiguous."""
    last = next(iter(top)) if is_explicit else 0
    for line, row in islice(top.items(), is_explicit, None):
        below = list(islice((other for k, other in rows.items() if k > line), _SAMPLE_ROWS))
        is_above_an_index = not row[0] and len(row) > 2  # as pandas and R write it
        if is_above_an_index or _is_above_booleans(row, below):
            return line
        if not below or NUMBER.fullmatch(row[0]) or _occurs_elsewhere(rows, row, row[:2]):
            return last
        if not _is_above_numbers(row, below):
            if _shares_a_listed_name(row, below):
                return last
            if len(row) > 1 or len(below[0]) < 2 or _occurs_elsewhere(rows, below[0], below[0]):
                raise _ambiguous_header(rows, line)
        elif len(row) > 1:
            return line
        last = line
    return last


def _ambiguous_header(rows: Rows, line: int) -> AmbiguousFormatError:
    problem = f"{quote_row(line, rows[line])} could be a header or data"
    if line == next(iter(rows)):
        return AmbiguousFormatError(problem, {"header": True}, {"header": False})
    return AmbiguousFormatError(problem, {"header": False})


def _occurs_elsewhere(rows: Rows, row: Row, names: Iterable[str]) -> bool:
    """Whether any of the names occurs in another row, which a column title would not."""
    others = chain.from_iterable(other for other in rows.values() if other != row)
    return not set(filter(None, names)).isdisjoint(others)


def _shares_a_listed_name(row: Row, below: list[Row]) -> bool:
    own, others = (SEPARATORS.split(",".join(cells)) for cells in (row, chain(*below)))
    return not set(filter(None, own)).isdisjoint(others)


def _is_above_numbers(row: Row, below: list[Row]) -> bool:
    """Whether the row has text above numbers, or digit-free text above codes like MA101."""
    fits = NUMBER.fullmatch if any(map(has_digit, row)) or len(row) == 1 else has_digit
    for k, cell in enumerate(row):
        if column_names.normalize(cell) not in ("", "na", "nan") and not NUMBER.fullmatch(cell):
            cells = list(filterfalse(is_missing, column(below, k)))
            if cells and all(map(fits, cells)):
                return True
    return False


def _is_above_booleans(row: Row, below: list[Row]) -> bool:
    columns = [column(below, k) for k in range(1, len(row)) if not is_boolean(row[k])]
    boolean = [x for x in columns if all(map(is_boolean, x)) and any(map(is_truthy, x))]
    return len(boolean) > 1 and not NUMBER.fullmatch(row[0])


def _first_row_differs(table: Table) -> bool:
    """Whether the first row is unlike a student's, with no id and no word that recurs."""
    first, *rest = (" ".join(row) for row in islice(table.rows.values(), _SAMPLE_ROWS))
    words, others = (set(re.findall(r"\w{3,}", text)) for text in (first, " ".join(rest)))
    has_id = table.has_list_syntax or has_digit(table.first_row[0])
    return not has_id and words.isdisjoint(others)
