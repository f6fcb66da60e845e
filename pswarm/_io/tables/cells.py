"""Text as a table of cells, whatever they may mean."""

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
from .column_names import ends, named_columns

Row = tuple[str, ...]
Rows = dict[int, Row]  # the cells of each row that has any, by line number

NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|\.\d+)(e[-+]?\d+)?", re.I)
_COMMENT = re.compile(r'\s*([#%](?!\w)|"# |//\s|```|$)')
_TAIL = re.compile(r"\s(\{.*\}\s*|#\s.*)$")  # NetworkX's edge data, or a comment
# Between tabs a name may hold " # ", so only a whole cell, or what follows numbers, is cut.
_TAB_TAIL = re.compile(r"^([^\t]*\t[^\t]+)\t(?:\{.*\}\s*|#\s.*)$|^([\d.\t]+) +#\s.*$")
_SPECIAL = '"', "#", "%", "//", "```", "{"  # a line with none of these is split at once


_YES = {"true", "t", "yes", "y", "x", "✓", "✔", "○", "ja", "oui", "sí", "si", "wahr", "vrai"}
_NO = {"false", "f", "no", "n", "nein", "non", "falsch", "faux", "na", "inf", "infinity", "∞"}
_MISSING = {"", "-", "–", "nan", "n/a", "#n/a", "<na>", "null", "none"}
_AS_COMMENT = "is read as a comment. If it is data, put its first name in quotes"
WIDEST = 16  # columns that are compared with each other


@dataclass
class Table:
    rows: Rows
    delimiter: str  # " " stands for any blanks
    header: Row = ()
    is_punctuated: bool = False  # its lines were such as "A: B C"
    is_header_sure: bool = True

    @functools.cached_property
    def width(self) -> int:
        return max(map(len, [self.header, *self.rows.values()]))

    @functools.cached_property
    def is_ragged(self) -> bool:
        return any(1 < length < self.width for length in set(map(len, self.rows.values())))

    @functools.cached_property
    def tallies(self) -> list[Counter[str]]:
        """How often each column holds each name."""
        tallies: list[Counter[str]] = [Counter() for _ in range(max(self.width, 2))]
        for _, alike in groupby(sorted(self.rows.values(), key=len), len):
            for tally, cells in zip(tallies, zip(*alike)):
                tally.update(filter(None, cells))
        return tallies

    @functools.cached_property
    def marked(self) -> list[int]:
        """The columns that hold nothing but marks for yes and no."""
        if self.width < 3:
            return []
        return [k for k, tally in enumerate(self.tallies) if tally and all(map(is_mark, tally))]

    @functools.cached_property
    def titles(self) -> Row:
        """The header, less what stands above a grid of marks. "Target" there is an exam."""
        if self.width < 4 or not self.header or len(self.marked) in (0, 1, 2, self.width):
            return self.header
        grid = set(self.marked)
        return tuple("" if k in grid else title for k, title in enumerate(self.header))

    @property
    def first(self) -> Row:
        return next(iter(self.rows.values()), ())

    @property
    def first_line(self) -> int:
        return next(iter(self.rows), 1)

    @property
    def top(self) -> str:
        return show(self.first_line, self.first)

    def find(self, name: str) -> str:
        """The name, and the first line that has it."""
        lines = (f"line {k}: " for k, row in self.rows.items() if any(name in x for x in row))
        exact = (f"line {line}: " for line, row in self.rows.items() if name in row)
        return f"{next(exact, None) or next(lines, '')}{name!r:.60}"

    def uneven_row(self) -> tuple[str, ...]:
        """For a layout with fixed columns: the first line that does not fit, if any."""
        if len(self.first) == 1 < self.width and not ends(self.titles):
            return (f"{self.top} stands alone above the table",)
        lengths = Counter(map(len, self.rows.values()))
        if 2 * lengths[1] < len(self.rows) or len(self.rows) < 7:
            del lengths[1]  # a few names may stand alone
        has_header = len(self.header) > 1
        usual = (
            len(self.header) if has_header else max(lengths, key=lengths.__getitem__, default=1)
        )
        if self.width > usual or len(lengths) > 1:
            for line, row in self.rows.items():
                is_short = 1 < len(row) < usual and not has_header
                if is_short or not all(map(is_fraction, row[usual:])):  # or else it is a weight
                    return (f"{show(line, row)} has {len(row)} cells, but others have {usual}",)
        return ()

    def stray_count(self) -> tuple[str, ...]:
        """For a layout with a list in each row: a count or end mark that passes for a name."""
        if len(self.first) == 1 < self.width and self.first[0].isdecimal() and not self.header:
            if self.first[0] not in ("0", "1"):  # or else it is the first vertex
                return (f"{self.top} stands alone above the table",)
        if self.is_ragged and {row[-1] for row in self.rows.values()} in ({"0"}, {"-1"}):
            return (f"{self.top} ends in {self.first[-1]}, as all rows do",)
        for k in (0, 1) if self.is_ragged else ():
            if all(row[k : k + 1] == (str(len(row) - k - 1),) for row in self.rows.values()):
                return (f"{self.top} has a cell that counts the rest of the row, as all do",)
        return ()

    def column(self, k: int) -> list[str]:
        return column(self.rows.values(), k)

    def title(self, k: int) -> str:
        return self.header[k] if k < len(self.header) else ""

    def is_unique(self, k: int) -> bool:
        return len(self.tallies[k]) == len(self.rows)

    def are_twins(self, i: int, j: int) -> bool:
        """Whether each name in one column goes with just one in the other."""
        if len(self.tallies[i]) != len(self.tallies[j]):
            return False
        pairs = set(zip(self.column(i), self.column(j))) - {("", "")}
        return len(pairs) == len(self.tallies[i])

    def given_columns(self, options: Options) -> tuple[int, ...] | None:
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

    def in_words(self, columns: Sequence[int]) -> str:
        *names, last = (f"{self.title(k) or str(k + 1):.40}" for k in columns)
        if len(names) > 6:
            names[4:] = [f"{len(names) - 4:,} more"]
        return f"the columns {', '.join(names)} and {last}" if names else f"the column {last}"

    def unused(self, used: Iterable[int]) -> str:
        others = sorted(set(range(self.width)).difference(used))
        return f", leaving out {self.in_words(others)}" if others else ""


@functools.lru_cache(maxsize=1000)
def value_of(cell: str) -> float | None:
    """As an entry of a matrix, if it can be one."""
    if NUMBER.fullmatch(cell):
        return float(cell.replace(",", "."))
    word = cell.casefold()
    return 1.0 if word in _YES else 0.0 if word in _NO or word in _MISSING else None


def is_mark(cell: str) -> bool:
    return value_of(cell) in (0, 1)


def is_set(cell: str) -> bool:
    return bool(value_of(cell))


def is_missing(cell: str) -> bool:
    """Whether it stands for no name."""
    return cell.casefold() in _MISSING or cell.casefold() in ("true", "false")


def may_be_missing(cell: str) -> bool:
    """NA is R's missing value, but also Namibia, or a course in numerical analysis."""
    return len(cell) < 6 and (cell == "NA" or is_missing(cell))


def is_fraction(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell)) and not (value_of(cell) or 0.0).is_integer()


def has_digit(cell: str) -> bool:
    return any(map(str.isdecimal, cell))


def show(line: int, row: Iterable[str]) -> str:
    return f"line {line}: {' | '.join(row)[:60]!r}"


def column(rows: Iterable[Row], k: int) -> list[str]:
    """Cell k of each row, or "" where a row is too short."""
    return [row[k] if k < len(row) else "" for row in rows]


def sample(text: str, count: int | None = 1000) -> dict[int, str]:
    """The first lines, or all, that are not blank or comments, by number."""
    lines = enumerate(io.StringIO(text if count is None else text[:4_000_000]), 1)
    return dict(islice(((k, s.strip()) for k, s in lines if not _COMMENT.match(s)), count))


def find_delimiter(text: str, suffix: str) -> str:
    """The delimiter that most lines hold outside quotes."""
    if suffix == "xlsx":
        return "\t"
    lines = {
        k: _TAIL.sub("", re.sub('"[^"]*"', "0", s)).strip() for k, s in sample(text).items()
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
            problem = f"{show(k, [line])} splits at commas and at semicolons"
            raise AmbiguousFormatError(problem, {"delimiter": ","}, {"delimiter": ";"})
    return best if count[best] else ","


def split(text: str, delimiter: str, notes: list[str], is_sheet: bool = False) -> Table:
    """The rows that are not blank or comments, each cell trimmed."""
    text = unicodedata.normalize("NFC", text)
    last = max(text.rfind(mark) for mark in _SPECIAL)
    border = 0 if last < 0 else text.find("\n", last) + 1 or len(text)
    rows, marked = _split_carefully(text[:border], delimiter, notes, is_sheet)
    first = text.count("\n", 0, border) + 1
    for line, plain in enumerate(text[border:].split("\n"), first):
        row = tuple(plain.split()) if delimiter == " " else _trimmed(plain.split(delimiter))
        if row:
            rows[line] = row
    if marked and not any(re.match(r"[#%]\w", row[1]) for row in rows.values() if row[1:]):
        dropped = {line: rows.pop(line) for line in marked if line in rows}
        widths = [2] if delimiter == " " else range(2, len(text))
        odd = [
            show(k, row) for k, row in dropped.items() if len(row) in widths and not ends(row)
        ]
        if odd:
            notes.append(f"{odd[0]} {_AS_COMMENT}")
    if rows and not any(row[0] for row in rows.values()):  # a table that starts in column B
        margin = min(next(k for k, cell in enumerate(row) if cell) for row in rows.values())
        rows = {line: row[margin:] for line, row in rows.items()}
    return Table(rows, delimiter)


def _trimmed(cells: list[str]) -> Row:
    while cells and not cells[-1].strip():
        cells.pop()
    return tuple(map(str.strip, cells))


def _split_carefully(
    text: str, delimiter: str, notes: list[str], is_sheet: bool
) -> tuple[Rows, list[int]]:
    """Also returns the lines like "#ad,#sale", which may be comments or hashtags."""
    marked = []
    padding = re.compile(f"(?<=[^ ]) +(?={re.escape(delimiter)}|$)")

    def lines() -> Iterator[str]:
        delimiters = 0  # in the last line that was kept
        for number, line in enumerate(io.StringIO(text), 1):
            if _COMMENT.match(line):
                if (
                    delimiter != " "
                    and line.count(delimiter) == delimiters > 0
                    and line.strip()
                ):
                    notes.append(f"{show(number, [line.strip()])} {_AS_COMMENT}")
                    delimiters = 0
                line = ""
            elif line.lstrip()[0] in "#%":
                marked.append(number)
            delimiters = line.count(delimiter) or delimiters
            if delimiter in " \t" and not is_sheet and ("{" in line or "#" in line):
                line = _TAIL.sub("", line) if delimiter == " " else _TAB_TAIL.sub(r"\1\2", line)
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
    return rows, marked
