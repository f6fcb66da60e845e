"""The options of `read_graph`: validation, and formatting for error messages."""

import csv
import io
import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .._utils import checks

Choice = dict[str, Any]  # option values to try, such as {"header": True}

_TABLE_FORMATS = "matrix", "counts", "adjlist", "enrollments", "edgelist"
TABLE_CHOICES: tuple[Choice, ...] = tuple({"format": kind} for kind in _TABLE_FORMATS)
FORMATS = (
    *("edgelist", "enrollments", "matrix", "adjlist", "counts", "pairs"),
    *("dimacs", "pace", "metis", "gal", "stu", "itc2007"),
    *("graphml", "gml", "json", "mtx", "graph6"),
)


@dataclass(frozen=True)
class Options:
    format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header: bool | tuple[str, ...] | None = None
    columns: tuple[int, ...] | None = None
    sheet: str | None = None
    skiprows: int = 0
    as_flags: bool = False  # whether messages show options as command-line flags


class AmbiguousFormatError(ValueError):
    """An error that one of `choices` may resolve. The most likely choice comes first."""

    def __init__(self, problem: str, *choices: Choice, top_lines: Sequence[str] = ()) -> None:
        super().__init__(problem)
        self.choices = choices
        self.top_lines = top_lines  # the file's first lines, if it is a table


class AmbiguityNote(str):
    """The text of a warning, with the options that select the alternative reading."""

    alternative: Choice

    def __new__(cls, text: str, alternative: Choice) -> "AmbiguityNote":
        note = super().__new__(cls, text)
        note.alternative = alternative
        return note


def checked(
    format: Any,
    encoding: Any,
    delimiter: Any,
    header: Any,
    columns: Any,
    sheet: Any,
    skiprows: Any,
) -> Options:
    """Validate the arguments of `read_graph`, and return them as `Options`."""
    if format is not None and format not in FORMATS:
        raise ValueError(f"format must be one of {', '.join(FORMATS)}, not {format!r}")
    if not isinstance(encoding, str | None):
        raise TypeError(f"encoding must be a name such as 'cp1252', not {encoding!r}")
    if not isinstance(sheet, str | None):
        raise TypeError(f"sheet must be the name of a sheet, not {sheet!r}")
    is_character = isinstance(delimiter, str) and re.fullmatch('[^"\r\n]', delimiter)
    if delimiter is not None and not is_character:
        raise ValueError(f"delimiter must be one non-quote character, not {delimiter!r}")
    if _is_distinct_sequence(columns, str) and header in (None, True):
        header, columns = columns, None
    if _is_distinct_sequence(header, str):
        header = tuple(header)
    elif not isinstance(header, bool | None):
        raise ValueError(f"header must be True, False or column titles, not {header!r}")
    if _is_distinct_sequence(columns, int) and min(columns) >= 1:
        columns = tuple(columns)
    elif columns is not None:
        raise ValueError(f"columns must be 2 or more titles or numbers from 1, not {columns!r}")
    if columns and isinstance(header, tuple):
        raise ValueError("give columns, or their titles as header, but not both")
    skiprows = checks.integer("skiprows", skiprows, 0, 10**9)
    return Options(format, encoding, delimiter, header, columns, sheet, skiprows)


def _is_distinct_sequence(value: Any, kind: type) -> bool:
    """Whether `value` is a sequence of two or more distinct items of type `kind`."""
    if not isinstance(value, list | tuple | range) or set(map(type, value)) != {kind}:
        return False
    return len(set(value)) == len(value) > 1


def format_options(choice: Choice, options: Options) -> str:
    """The options as the user would type them: keyword arguments or command-line flags."""
    if options.as_flags:
        return " ".join(_as_flag(name, value) for name, value in choice.items())
    return ", ".join(f"{name}={value!r}" for name, value in choice.items())


def _as_flag(name: str, value: Any) -> str:
    if isinstance(value, bool):
        word = "yes" if value else "no"
    elif isinstance(value, tuple):
        line = io.StringIO()
        csv.writer(line, lineterminator="").writerow(value)
        word = line.getvalue()
    elif name == "delimiter":
        word = {"\t": "tab", " ": "space"}.get(value, value)
    else:
        word = str(value)
    return f"--{name}{'=' if word.startswith('-') else ' '}{shlex.quote(word)}"
