"""Split text into a `Table` of cells, without interpreting them."""

import csv
import functools
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, islice

from ..options import AmbiguousFormatError, Choice, Options
from .column_names import endpoints, named_columns

Row = tuple[str, ...]
Rows = dict[int, Row]  # the cells of each row that has any, by line number

NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|\.\d+)(e[-+]?\d+)?", re.I)
_COMMENT = re.compile(r'\s*([#%](?!\w)|"# |//\s|```|$)')
_TRAILING_DATA = re.compile(r"\s(\{.*\}\s*|#\s.*)$")  # NetworkX's edge data, or a comment
# Between tabs a name may hold " # ", so only a whole cell, or what follows numbers, is cut.
_TAB_TRAILING_DATA = re.compile(r"^([^\t]*\t[^\t]+)\t(?:\{.*\}\s*|#\s.*)$|^([\d.\t]+) +#\s.*$")
_SPECIAL_MARKERS = '"', "#", "%", "//", "```", "{"  # lines without these take a fast path


_YES = {"true", "t", "yes", "y", "x", "✓", "✔", "○", "ja", "oui", "sí", "si", "wahr", "vrai"}
_NO = {"false", "f", "no", "n", "nein", "non", "falsch", "faux", "na", "inf", "infinity", "∞"}
_MISSING = {"", "-", "–", "nan", "n/a", "#n/a", "<na>", "null", "none"}
_COMMENT_WARNING = "is read as a comment. If it is data, put its first name in quotes"
MAX_COMPARED_COLUMNS = 16  # limits the pairwise comparison of columns


@dataclass
class Table:
    rows: Rows
    delimiter: str  # " " stands for any whitespace
    header: Row = ()
    has_list_syntax: bool = False  # its lines have the form "A: B C"
    is_header_certain: bool = True

    @functools.cached_property
    def width(self) -> int:
        return max(map(len, [self.header, *self.rows.values()]))

    @functools.cached_property
    def is_ragged(self) -> bool:
        return any(1 < length < self.width for length in set(map(len, self.rows.values())))

    @functools.cached_property
    def value_counts(self) -> list[Counter[str]]:
        """For each column, how often each non-empty value occurs."""
        value_counts: list[Counter[str]] = [Counter() for _ in range(max(self.width, 2))]
        for _, same_length in groupby(sorted(self.rows.values(), key=len), len):
            for values, cells in zip(value_counts, zip(*same_length)):
                values.update(filter(None, cells))
        return value_counts

    @functools.cached_property
    def boolean_columns(self) -> list[int]:
        """The columns that hold only yes/no values, such as 0, 1, x or True."""
        if self.width < 3:
            return []
        columns = enumerate(self.value_counts)
        return [k for k, values in columns if values and all(map(is_boolean, values))]

    @functools.cached_property
    def titles(self) -> Row:
        """The header, with the titles of a yes/no grid blanked: "Target" there is an exam."""
        if self.width < 4 or not self.header:
            return self.header
        grid = set(self.boolean_columns)
        if len(grid) < 3 or len(grid) == self.width:
            return self.header
        return tuple("" if k in grid else title for k, title in enumerate(self.header))

    @property
    def titled_endpoints(self) -> tuple[int, int] | None:
        """The columns with a pair of titles such as Source and Target, if any."""
        return endpoints(self.titles)

    @property
    def first_row(self) -> Row:
        return next(iter(self.rows.values()), ())

    @property
    def first_line(self) -> int:
        return next(iter(self.rows), 1)

    @property
    def quoted_first_row(self) -> str:
        return quote_row(self.first_line, self.first_row)

    def ambiguity(self, problem: str, *choices: Choice) -> AmbiguousFormatError:
        """An error that quotes the first row, followed by the problem."""
        return AmbiguousFormatError(f"{self.quoted_first_row} {problem}", *choices)

    def locate(self, name: str) -> str:
        """Quote a name for a message, with the number of the first line that contains it."""
        lines = (f"line {k}: " for k, row in self.rows.items() if any(name in x for x in row))
        exact = (f"line {line}: " for line, row in self.rows.items() if name in row)
        return f"{next(exact, None) or next(lines, '')}{name!r:.60}"

    def uneven_row(self) -> tuple[str, ...]:
        """Warn about the first row of the wrong length, in a layout with fixed columns."""
        if len(self.first_row) == 1 < self.width and not self.titled_endpoints:
            return (f"{self.quoted_first_row} stands alone above the table",)
        lengths = Counter(map(len, self.rows.values()))
        if 2 * lengths[1] < len(self.rows) or len(self.rows) < 7:
            del lengths[1]  # a few rows may be isolated vertices
        has_header = len(self.header) > 1
        most_common = max(lengths, key=lengths.__getitem__, default=1)
        usual = len(self.header) if has_header else most_common
        if self.width > usual or len(lengths) > 1:
            for line, row in self.rows.items():
                is_short = 1 < len(row) < usual and not has_header
                if is_short or not all(map(is_fraction, row[usual:])):  # a fraction is a weight
                    return (f"{quote_row(line, row)} has {len(row)} cells, not {usual}",)
        return ()

    def count_or_sentinel(self) -> tuple[str, ...]:
        """Warn about a count or an end-of-list marker that would be read as a name."""
        if len(self.first_row) == 1 < self.width and not self.header:
            [cell] = self.first_row
            if cell.isdecimal() and cell not in ("0", "1"):  # 0 or 1 is the first vertex
                return (f"{self.quoted_first_row} stands alone above the table",)
        if self.is_ragged and {row[-1] for row in self.rows.values()} in ({"0"}, {"-1"}):
            return (f"{self.quoted_first_row} ends in {self.first_row[-1]}, as all rows do",)
        for k in (0, 1) if self.is_ragged else ():
            if all(row[k : k + 1] == (str(len(row) - k - 1),) for row in self.rows.values()):
                return (f"{self.quoted_first_row} includes its own length, as all rows do",)
        return ()

    def column(self, k: int) -> list[str]:
        return column(self.rows.values(), k)

    def values_in(self, columns: Iterable[int]) -> set[str]:
        """The distinct non-empty values in these columns."""
        return set().union(*(self.value_counts[k] for k in columns))

    def title(self, k: int) -> str:
        return self.header[k] if k < len(self.header) else ""

    def is_unique(self, k: int) -> bool:
        return len(self.value_counts[k]) == len(self.rows)

    def is_one_to_one(self, i: int, j: int) -> bool:
        """Whether the values of two columns correspond one to one, like ids and names."""
        if len(self.value_counts[i]) != len(self.value_counts[j]):
            return False
        pairs = set(zip(self.column(i), self.column(j))) - {("", "")}
        return len(pairs) == len(self.value_counts[i])

    def given_columns(self, options: Options) -> tuple[int, ...] | None:
        """The indices of the columns that the options select, if any."""
        if isinstance(options.header, tuple):
            return named_columns(self.header, options.header)
        if options.columns and max(options.columns) > self.width:
            raise ValueError(f"it has no column {max(options.columns)}")
        return options.columns and tuple(k - 1 for k in options.columns)

    def as_choice(self, columns: Sequence[int]) -> Choice:
        """The option that picks these columns."""
        names = tuple(map(self.title, columns))
        are_distinct = all(names) and named_columns(self.header, names) == tuple(columns)
        if len(names) == 2 and are_distinct:
            return {"header": names}
        return {"columns": tuple(k + 1 for k in columns)}

    def describe_columns(self, columns: Sequence[int]) -> str:
        *names, last = (f"{self.title(k) or str(k + 1):.40}" for k in columns)
        if len(names) > 6:
            names[4:] = [f"{len(names) - 4:,} more"]
        return f"the columns {', '.join(names)} and {last}" if names else f"the column {last}"

    def describe_unused(self, used: Iterable[int]) -> str:
        others = sorted(set(range(self.width)).difference(used))
        return f", leaving out {self.describe_columns(others)}" if others else ""


@functools.lru_cache(maxsize=1000)
def matrix_value(cell: str) -> float | None:
    """The cell's value as a matrix entry, or None if it cannot be one."""
    if NUMBER.fullmatch(cell):
        return float(cell.replace(",", "."))
    word = cell.casefold()
    return 1.0 if word in _YES else 0.0 if word in _NO or word in _MISSING else None


def is_boolean(cell: str) -> bool:
    return matrix_value(cell) in (0, 1)


def is_truthy(cell: str) -> bool:
    return bool(matrix_value(cell))


def is_missing(cell: str) -> bool:
    """Whether the cell is a placeholder, such as "-" or "None", rather than a name."""
    return cell.casefold() in _MISSING or cell.casefold() in ("true", "false")


def may_be_missing(cell: str) -> bool:
    """Like `is_missing`, but includes NA, which is R's missing value and also Namibia."""
    return len(cell) < 6 and (cell == "NA" or is_missing(cell))


def is_fraction(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell)) and not (matrix_value(cell) or 0.0).is_integer()


def has_text(cells: Iterable[str]) -> bool:
    """Whether any cell is not a number."""
    return not all(map(NUMBER.fullmatch, cells))


def has_digit(cell: str) -> bool:
    return any(map(str.isdecimal, cell))


def quote_row(line: int, row: Iterable[str]) -> str:
    return f"line {line}: {' | '.join(row)[:60]!r}"


def column(rows: Iterable[Row], k: int) -> list[str]:
    """Cell k of each row, or "" where a row is too short."""
    return [row[k] if k < len(row) else "" for row in rows]


def content_lines(text: str, count: int | None = 1000) -> dict[int, str]:
    """The first `count` lines (or all) that are not blank or comments, by line number."""
    lines = enumerate(io.StringIO(text if count is None else text[:4_000_000]), 1)
    return dict(islice(((k, s.strip()) for k, s in lines if not _COMMENT.match(s)), count))


def find_delimiter(text: str, suffix: str) -> str:
    """The delimiter that occurs outside quotes in the most lines."""
    if suffix == "xlsx":
        return "\t"
    lines = {
        k: _TRAILING_DATA.sub("", re.sub('"[^"]*"', "0", s)).strip()
        for k, s in content_lines(text).items()
    }
    count = {mark: sum(mark in line for line in lines.values()) for mark in "\t;,|"}
    best = max(count, key=count.__getitem__)
    weighted = r"([^\s,;]+ +){2}-?\d+(,\d+)?|\d+ +\d+\s+\S+"
    if all(re.fullmatch(weighted, line) for line in lines.values()):
        return " "  # a comma is then a decimal mark
    spaced = [k for k, line in lines.items() if " " in line and best not in line]
    if count[best] < len(spaced) and not (count[best] and suffix in ("csv", "tsv")):
        return " "
    for k, line in lines.items() if best == ";" and count[";"] == count[","] else ():
        if re.search(r",[^\d\s]", line):
            problem = f"{quote_row(k, [line])} splits at commas and at semicolons"
            raise AmbiguousFormatError(problem, {"delimiter": ","}, {"delimiter": ";"})
    return best if count[best] else ","


def split(text: str, delimiter: str, notes: list[str], is_sheet: bool = False) -> Table:
    """The rows that are not blank or comments, each cell trimmed."""
    text = unicodedata.normalize("NFC", text)
    last = max(text.rfind(mark) for mark in _SPECIAL_MARKERS)
    boundary = 0 if last < 0 else text.find("\n", last) + 1 or len(text)
    rows, hashtag_lines = _split_with_csv(text[:boundary], delimiter, notes, is_sheet)
    first = text.count("\n", 0, boundary) + 1
    for line, plain in enumerate(text[boundary:].split("\n"), first):
        row = tuple(plain.split()) if delimiter == " " else _trimmed(plain.split(delimiter))
        if row:
            rows[line] = row
    second_cells = (row[1] for row in rows.values() if len(row) > 1)
    if hashtag_lines and not any(re.match(r"[#%]\w", cell) for cell in second_cells):
        dropped = {line: rows.pop(line) for line in hashtag_lines if line in rows}
        widths = [2] if delimiter == " " else range(2, len(text))
        suspects = [
            quote_row(k, row)
            for k, row in dropped.items()
            if len(row) in widths and not endpoints(row)
        ]
        if suspects:
            notes.append(f"{suspects[0]} {_COMMENT_WARNING}")
    if rows and not any(row[0] for row in rows.values()):  # a table that starts in column B
        margin = min(next(k for k, cell in enumerate(row) if cell) for row in rows.values())
        rows = {line: row[margin:] for line, row in rows.items()}
    return Table(rows, delimiter)


def _trimmed(cells: list[str]) -> Row:
    while cells and not cells[-1].strip():
        cells.pop()
    return tuple(map(str.strip, cells))


def _strip_trailing_data(line: str, delimiter: str) -> str:
    if delimiter == " ":
        return _TRAILING_DATA.sub("", line)
    return _TAB_TRAILING_DATA.sub(r"\1\2", line)


def _split_with_csv(
    text: str, delimiter: str, notes: list[str], is_sheet: bool
) -> tuple[Rows, list[int]]:
    """Split text that has quotes or comments.

    Also returns the numbers of lines like "#ad,#sale", which may be comments or hashtags.
    """
    hashtag_lines = []
    padding = re.compile(f"(?<=[^ ]) +(?={re.escape(delimiter)}|$)")

    def lines() -> Iterator[str]:
        delimiters = 0  # in the last line that was kept
        for number, line in enumerate(io.StringIO(text), 1):
            if _COMMENT.match(line):
                looks_like_row = delimiter != " " and line.count(delimiter) == delimiters > 0
                if looks_like_row and line.strip():
                    notes.append(f"{quote_row(number, [line.strip()])} {_COMMENT_WARNING}")
                    delimiters = 0
                line = ""
            elif line.lstrip()[0] in "#%":
                hashtag_lines.append(number)
            delimiters = line.count(delimiter) or delimiters
            if delimiter in " \t" and not is_sheet and ("{" in line or "#" in line):
                line = _strip_trailing_data(line, delimiter)
            if delimiter == " ":
                yield " ".join(line.split())
            else:
                yield padding.sub("", line) if '"' in line else line

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows = {}
    line = 1
    try:
        for cells in reader:
            if row := _trimmed(cells):
                rows[line] = row
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"line {line} has a stray or unclosed quote ({error})") from None
    return rows, hashtag_lines
