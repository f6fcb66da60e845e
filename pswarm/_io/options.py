"""What a caller can say about a file, and how an error asks for it."""

import csv
import io
import re
import shlex
from dataclasses import dataclass
from typing import Any

from .._utils import checks

Choice = dict[str, Any]  # some options, by name

_TABLES = "matrix", "counts", "adjlist", "enrollments", "edgelist"
KINDS: tuple[Choice, ...] = tuple({"format": kind} for kind in _TABLES)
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
    as_flags: bool = False  # whether messages spell options as the command's flags


class AmbiguousFormatError(ValueError):
    """A problem that an option may settle. The likeliest `choices` come first."""

    def __init__(self, problem: str, *choices: Choice) -> None:
        super().__init__(problem)
        self.choices = choices
        self.top: list[str] = []  # the file's first lines, if it is a table


class Note(str):
    """A warning, with the option that gives the other reading."""

    choice: Choice

    def unless(self, choice: Choice) -> "Note":
        self.choice = choice
        return self


def checked(
    format: Any,
    encoding: Any,
    delimiter: Any,
    header: Any,
    columns: Any,
    sheet: Any,
    skiprows: Any,
) -> Options:
    if format is not None and format not in FORMATS:
        raise ValueError(f"format must be one of {', '.join(FORMATS)}, not {format!r}")
    if not isinstance(encoding, str | None):
        raise TypeError(f"encoding must be a name such as 'cp1252', not {encoding!r}")
    if not isinstance(sheet, str | None):
        raise TypeError(f"sheet must be the name of a sheet, not {sheet!r}")
    if delimiter is not None and not (
        isinstance(delimiter, str) and re.fullmatch('[^"\r\n]', delimiter)
    ):
        raise ValueError(f"delimiter must be one character, and no quote, not {delimiter!r}")
    if _are_several(columns, str) and header in (None, True):
        header, columns = columns, None
    if _are_several(header, str):
        header = tuple(header)
    elif not isinstance(header, bool | None):
        raise ValueError(f"header must be True, False or some columns' titles, not {header!r}")
    if _are_several(columns, int) and min(columns) >= 1:
        columns = tuple(columns)
    elif columns is not None:
        raise ValueError(
            f"columns must be two or more numbers from 1, or titles, not {columns!r}"
        )
    if columns and isinstance(header, tuple):
        raise ValueError("give columns, or their titles as header, but not both")
    skiprows = checks.integer("skiprows", skiprows, 0, 10**9)
    return Options(format, encoding, delimiter, header, columns, sheet, skiprows)


def _are_several(value: Any, kind: type) -> bool:
    if not isinstance(value, list | tuple | range) or set(map(type, value)) != {kind}:
        return False
    return len(set(value)) == len(value) > 1


def spelled(choice: Choice, options: Options) -> str:
    if options.as_flags:
        return " ".join(_flag(name, value) for name, value in choice.items())
    return ", ".join(f"{name}={value!r}" for name, value in choice.items())


def _flag(name: str, value: Any) -> str:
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
