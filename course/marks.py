"""marks.csv, in which the instructor writes, and the other tables in the folder of grades."""

import csv
import io
import math
from pathlib import Path
from typing import Any

from pswarm._utils.text import as_cell, decode, from_cell

from . import notebooks
from .archives import as_text

MARKS = ["student", "assignment", "part", "out_of", "mark", "comment", "file"]
GRADEBOOK = "student assignment automatic manual total out_of awaiting note".split()
Key = tuple[str, str, str]  # student, assignment, part
Marks = dict[Key, dict[str, Any]]


def read_marks(path: Path) -> Marks:
    """marks.csv, as any spreadsheet may have saved it. A part may go by its rubric's name."""
    reader = _reader(path)
    columns = list(filter(None, reader.fieldnames or []))  # any of your own are kept
    if columns and (set(MARKS) - set(columns) or len(set(columns)) < len(columns)):
        raise ValueError(f"{path} must have the columns {', '.join(MARKS)}, and none twice")
    parts = {
        (name, word.casefold()): item.cell
        for name in notebooks.assignments()
        for source in reversed(notebooks.editions(name))
        for item in notebooks.rubric(source)
        for word in (item.cell.name, item.title)
    }
    marks = {}
    for line in reader:
        row: dict[str, Any] = {column: from_cell(line[column] or "") for column in columns}
        if not any(cell.strip() for cell in row.values()):
            continue
        where = f"{path}, line {reader.line_num}"
        if None in line or line.get(""):
            raise ValueError(f"{where} has too many cells: put its comment in double quotes")
        part = parts.get((row["assignment"], row["part"].casefold()))
        if part is None:
            raise ValueError(
                f"{where}: assignment {row['assignment']!r} has no part {row['part']!r}"
            )
        key = as_text(row["student"]), row["assignment"], part.name
        if key in marks:
            raise ValueError(f"{where} repeats {', '.join(key)}")
        row["mark"] = _mark(row["mark"].strip(), part.points, where)
        marks[key] = row
    return marks


def read_automatic(path: Path) -> dict[tuple[str, str], str]:
    """The automatic marks in the last run's gradebook.csv, by student and assignment."""
    rows = (
        {name: from_cell(row.get(name) or "") for name in GRADEBOOK} for row in _reader(path)
    )
    return {(row["student"], row["assignment"]): row["automatic"] for row in rows}


def _reader(path: Path) -> csv.DictReader:
    text = decode(path.read_bytes(), str(path))[0] if path.exists() else ""
    header = text.partition("\n")[0]
    delimiter = max(",;\t", key=header.count)
    is_padded = f"{delimiter} " in header  # else a space is part of a name
    lines = io.StringIO(text, newline="")
    reader = csv.DictReader(lines, delimiter=delimiter, skipinitialspace=is_padded)
    titles = [title.strip() for title in reader.fieldnames or []]
    reader.fieldnames = [t.lower() if t.lower() in MARKS + GRADEBOOK else t for t in titles]
    return reader


def _mark(text: str, most: float, where: str) -> float | str:
    try:
        mark = float(text.replace(",", "."))
    except ValueError:
        mark = math.nan
    if text and not 0 <= mark <= most:
        raise ValueError(f"{where}: the mark must be a number from 0 to {most:g}, not {text!r}")
    return mark if text else ""


def write_table(path: Path, columns: list[str], rows: list[dict[str, Any]]) -> None:
    """With the byte-order mark by which Excel knows UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns)
    for row in rows:
        values = (row.get(column, "") for column in columns)
        writer.writerow(as_cell(v) if isinstance(v, str) else f"{v:g}" for v in values)
    save(path, text.getvalue().encode("utf-8-sig", "replace"))


def save(path: Path, data: bytes) -> None:
    """All or nothing."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}")
    draft.write_bytes(data)
    draft.replace(path)
