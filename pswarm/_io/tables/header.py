"""Which of a table's first rows are a title and a header.

A row is skipped in silence only if it could not be part of the graph.
"""

import re
from collections.abc import Iterable
from itertools import chain, filterfalse, islice

from ..options import AmbiguousFormatError, Note, Options
from . import column_names
from .cell_lists import SEPARATORS
from .cells import (
    NUMBER,
    Row,
    Rows,
    Table,
    column,
    has_digit,
    is_mark,
    is_missing,
    is_set,
    show,
)

_TOP = 50  # rows that may be titles
_SAMPLE = 1000  # rows that a header is compared with


def take_header(
    table: Table, options: Options, notes: list[str], may_ask: bool = True
) -> Table:
    """The table below its header. Where it may not ask, it does the likelier, and warns."""
    rows = table.rows
    if options.header is False or not rows:
        return table
    is_known = options.format == "enrollments" and column_names.is_enrollment_header(
        table.first
    )
    try:
        last = _last_line(rows, options.header or is_known)
        is_in_doubt = not last and column_names.is_plain(table.first)
    except AmbiguousFormatError:
        if may_ask:
            raise
        last = next(iter(rows)) if options.format == "enrollments" and _is_unlike(table) else 0
        is_in_doubt = not last and len(table.first) > 1 and options.format is not None
    if is_in_doubt and not table.is_punctuated:
        notes.append(
            Note(f"{table.top} is read as data, not a header").unless({"header": True})
        )
    if not last:
        return table
    header = rows[last]
    repeated = header if column_names.is_known(header) else None  # where two files were joined
    below = {line: row for line, row in rows.items() if line > last and row != repeated}
    doubtful = _could_be_data(rows, last, below, bool(options.header))
    for line in doubtful[:1]:
        skipped = f"{show(line, rows[line])} is skipped as a header or a title"
        notes.append(Note(skipped).unless({"header": False}))
    return Table(below, table.delimiter, header, is_header_sure=not doubtful)


def _could_be_data(rows: Rows, last: int, below: Rows, is_told: bool) -> list[int]:
    """Titles of several cells with no blank line below, and a header that is not plain."""
    above = [line for line in islice(rows, _TOP) if line < last and len(rows[line]) > 1]
    doubtful = [line for line in above if all(k in rows for k in range(line, last))]
    header = rows[last]
    sample = list(islice(below.values(), _SAMPLE))
    has_number = any(map(NUMBER.fullmatch, header[:2]))
    is_plain = (
        is_told
        or len(header) == 1
        or not header[0]
        or column_names.is_plain(header)
        or any(len(group) > 2 for group in column_names.series(header))
        or _is_above_marks(header, sample)
        or (_is_above_numbers(header, sample) and not has_number)
    )
    return doubtful if is_plain else [*doubtful, last]


def _last_line(rows: Rows, header: bool | tuple[str, ...]) -> int:
    """The last line before the data, or 0."""
    top = dict(islice(rows.items(), _TOP))
    first = next(iter(top))
    if isinstance(header, tuple):
        for line, row in top.items():
            if column_names.named_columns(row, header):
                return line
        raise ValueError(f"no line has the columns {header}; see {show(first, top[first])}")
    if line := _titled_line(rows, top, bool(header)):
        return line
    if header and len(top[first]) > 1:
        return first
    return _line_by_contrast(rows, top, bool(header))


def _titled_line(rows: Rows, top: Rows, is_told: bool) -> int:
    """The first row with usual titles, unless they or the rows above it are also names."""
    for line, row in top.items():
        if not column_names.is_known(row):
            continue
        is_first = line == next(iter(top))
        if is_told and is_first:
            return line
        names = list(row[:2])
        if ends := column_names.ends(row):
            names = [row[k] for k in ends] + [row[ends[0]][:-1] + "3"]  # node1, node2, node3
        is_named_again = _recurs(rows, row, names)
        above = [top[k] for k in top if k < line and len(top[k]) == len(row)]
        if above and not column_names.names_both(row):
            continue
        if not is_named_again and not any(_recurs(rows, other, other) for other in above):
            return line
        if ends and (is_first or not is_named_again):
            raise _ask(rows, line)
    return 0


def _line_by_contrast(rows: Rows, top: Rows, is_told: bool) -> int:
    """Words above numbers are a header or a title. Words above words could be anything."""
    last = next(iter(top)) if is_told else 0
    for line, row in islice(top.items(), is_told, None):
        below = list(islice((other for k, other in rows.items() if k > line), _SAMPLE))
        is_above_an_index = not row[0] and len(row) > 2  # as pandas and R write it
        if is_above_an_index or _is_above_marks(row, below):
            return line
        if not below or NUMBER.fullmatch(row[0]) or _recurs(rows, row, row[:2]):
            return last
        if not _is_above_numbers(row, below):
            if _shares_a_listed_name(row, below):
                return last
            if len(row) > 1 or len(below[0]) < 2 or _recurs(rows, below[0], below[0]):
                raise _ask(rows, line)
        elif len(row) > 1:
            return line
        last = line
    return last


def _ask(rows: Rows, line: int) -> AmbiguousFormatError:
    problem = f"{show(line, rows[line])} could be a header or data"
    if line == next(iter(rows)):
        return AmbiguousFormatError(problem, {"header": True}, {"header": False})
    return AmbiguousFormatError(problem, {"header": False})


def _recurs(rows: Rows, row: Row, names: Iterable[str]) -> bool:
    """Whether one of the names stands in another row. A header's words name no vertex."""
    others = chain.from_iterable(other for other in rows.values() if other != row)
    return not set(filter(None, names)).isdisjoint(others)


def _shares_a_listed_name(row: Row, below: list[Row]) -> bool:
    own, others = (SEPARATORS.split(",".join(cells)) for cells in (row, chain(*below)))
    return not set(filter(None, own)).isdisjoint(others)


def _is_above_numbers(row: Row, below: list[Row]) -> bool:
    """Whether a word stands above numbers, or a row with no digit above codes such as MA101."""
    fits = NUMBER.fullmatch if any(map(has_digit, row)) or len(row) == 1 else has_digit
    for k, cell in enumerate(row):
        if column_names.key(cell) not in ("", "na", "nan") and not NUMBER.fullmatch(cell):
            cells = list(filterfalse(is_missing, column(below, k)))
            if cells and all(map(fits, cells)):
                return True
    return False


def _is_above_marks(row: Row, below: list[Row]) -> bool:
    columns = [column(below, k) for k in range(1, len(row)) if not is_mark(row[k])]
    marked = [
        cells for cells in columns if all(map(is_mark, cells)) and any(map(is_set, cells))
    ]
    return len(marked) > 1 and not NUMBER.fullmatch(row[0])


def _is_unlike(table: Table) -> bool:
    """Whether the first row is unlike a student's: it has no id, and no word seen again."""
    first, *rest = (" ".join(row) for row in islice(table.rows.values(), _SAMPLE))
    words, others = (set(re.findall(r"\w{3,}", text)) for text in (first, " ".join(rest)))
    return not (table.is_punctuated or has_digit(table.first[0])) and words.isdisjoint(others)
