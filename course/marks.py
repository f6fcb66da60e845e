"""Read and write the CSV files in the grading folder, including the instructor's marks.csv."""

import csv
import io
import math
from pathlib import Path
from typing import Any

from pswarm._utils.text import as_cell, decode, from_cell

from . import notebooks
from .archives import sanitize

MARK_FIELDS = ["student", "assignment", "part", "out_of", "mark", "comment", "file"]
TOTAL_FIELDS = "student assignment automatic manual total out_of awaiting note".split()
Key = tuple[str, str, str]  # student, assignment, part
Marks = dict[Key, dict[str, Any]]


def read_marks(path: Path) -> Marks:
    """Read marks.csv in any common CSV dialect. A part is named by its id or rubric title."""
    reader = _csv_reader(path)
    columns = list(filter(None, reader.fieldnames or []))  # extra columns are kept
    if columns and (set(MARK_FIELDS) - set(columns) or len(set(columns)) < len(columns)):
        raise ValueError(f"{path} must have the columns {', '.join(MARK_FIELDS)}, once each")
    parts = {
        (name, word.casefold()): item.cell
        for name in notebooks.assignments()
        for source in reversed(notebooks.versions(name))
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
            raise ValueError(f"{where}: {row['assignment']!r} has no part {row['part']!r}")
        key = sanitize(row["student"]), row["assignment"], part.name
        if key in marks:
            raise ValueError(f"{where} repeats {', '.join(key)}")
        row["mark"] = _parse_mark(row["mark"].strip(), part.points, where)
        marks[key] = row
    return marks


def read_automatic(path: Path) -> dict[tuple[str, str], str]:
    """The automatic marks in the last run's gradebook.csv, by student and assignment."""
    rows = ({n: from_cell(row.get(n) or "") for n in TOTAL_FIELDS} for row in _csv_reader(path))
    return {(row["student"], row["assignment"]): row["automatic"] for row in rows}


def _csv_reader(path: Path) -> csv.DictReader:
    text = decode(path.read_bytes(), str(path))[0] if path.exists() else ""
    header = text.partition("\n")[0]
    delimiter = max(",;\t", key=header.count)
    is_padded = f"{delimiter} " in header  # otherwise a leading space is data
    lines = io.StringIO(text, newline="")
    reader = csv.DictReader(lines, delimiter=delimiter, skipinitialspace=is_padded)
    titles = [title.strip() for title in reader.fieldnames or []]
    known = MARK_FIELDS + TOTAL_FIELDS
    reader.fieldnames = [t.lower() if t.lower() in known else t for t in titles]
    return reader


def _parse_mark(text: str, top: float, where: str) -> float | str:
    try:
        mark = float(text.replace(",", "."))
    except ValueError:
        mark = math.nan
    if text and not 0 <= mark <= top:
        raise ValueError(f"{where}: the mark must be a number from 0 to {top:g}, not {text!r}")
    return mark if text else ""


def write_tables(out: Path, marks: list[dict], totals: list[dict]) -> None:
    columns = dict.fromkeys([*MARK_FIELDS, *(column for row in marks for column in row)])
    _write_csv(out / "marks.csv", list(columns), marks)
    _write_csv(out / "gradebook.csv", TOTAL_FIELDS, totals)


def _write_csv(path: Path, columns: list[str], rows: list[dict[str, Any]]) -> None:
    """Write a CSV file, with the byte-order mark that Excel needs to detect UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns)
    for row in rows:
        values = (row.get(column, "") for column in columns)
        writer.writerow(as_cell(v) if isinstance(v, str) else f"{v:g}" for v in values)
    save_file(path, text.getvalue().encode("utf-8-sig", "replace"))


def save_file(path: Path, data: bytes | str) -> None:
    """Write through a temporary file, so that an interruption leaves no partial file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.name}")
    temporary.write_bytes(data.encode("utf-8", "replace") if isinstance(data, str) else data)
    temporary.replace(path)
