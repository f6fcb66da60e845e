"""Parse a gradebook exported from an LMS, and write it back with our marks filled in."""

import codecs
import re
from functools import cached_property
from pathlib import Path

from .names import normalize_id

# The heading of a grade column, in any language.
_GRADE_TITLE = {"Blackboard": r"\[.*:\D*([\d.,]*).*\]( ?\|\d+)?$", "Canvas": r"\(\d+\)$"}
_NUMBER = r"-?[0-9]+([.,][0-9]+)?"
_POINTS = r"(?=.*[1-9])[0-9]+([.,][0-9]+)?"
_DATE = r"^-$|\d\D+\d"
# Moodle's status of a draft ends in brackets, as in "Draft (not submitted)".
_NOT_SUBMITTED = r".*[)）]|No submission|Keine Abgabe|提出なし"
_BOMS = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}


class Gradebook:
    def __init__(self, path: Path, column: str, names: list[str]) -> None:
        """Select the column whose heading contains `column`, or by default one of `names`."""
        self.path = path
        data = path.read_bytes()
        if data.startswith((b"PK", b"\xd0\xcf")):
            raise ValueError(f"{path} is a workbook: use the file as the LMS exported it")
        # Anything else is read as UTF-8, and invalid bytes are preserved.
        self._encoding = _BOMS.get(data[:2], "utf-8"), "surrogateescape"
        text = data.decode(*self._encoding)
        self._bom = "\ufeff" if text.startswith("\ufeff") else ""
        self._raw_rows = _split_cells(text.removeprefix(self._bom), path)
        self.header, *self.rows = [[_unquote(raw) for raw, _ in row] for row in self._raw_rows]
        for i, row in enumerate(self.rows):
            if any(row) and len(row) != len(self.header):
                raise ValueError(f"{path}, row {i + 2}, differs in length from the header")
            row += [""] * (len(self.header) - len(row))
        self.lms, self._id_column = self._detect_lms()
        self.student_rows = [i for i, row in enumerate(self.rows) if row[self._id_column]]
        self.column = self._find_column(column, names)
        self.out_of = self._max_points()
        self._filled: set[int] = set()

    def _detect_lms(self) -> tuple[str, int]:
        """Detect the LMS from the table's structure. Returns it and the id column's index."""
        if self._grade_columns("Blackboard") and len(self.header) > 3:
            return "Blackboard", 2
        for j in (1, 2) if self._grade_columns("Canvas") and len(self.header) > 3 else ():
            ids = [normalize_id(row[j]) for row in self.rows if row[j]]
            if ids and all(map(str.isdigit, ids)):
                return "Canvas", j
        firsts = [re.fullmatch(r"(\D+)\d+", row[0]) for row in self.rows if any(row)]
        words = {found and found[1] for found in firsts}  # "Participant ", in its language
        if len(words) == 1 and None not in words and len(self.header) > 2:
            return "Moodle", 0
        raise ValueError(
            f"{self.path} is not a gradebook of Canvas or Blackboard, nor a grading worksheet "
            "of Moodle: was it edited after export?"
        )

    def _grade_columns(self, lms: str) -> list[int]:
        return [j for j, title in enumerate(self.header) if re.search(_GRADE_TITLE[lms], title)]

    def cells(self, j: int) -> list[str]:
        return [self.rows[i][j] for i in self.student_rows]

    def _find_column(self, wanted: str, names: list[str]) -> int:
        if self.lms == "Moodle":
            graded = [j for j in range(1, len(self.header) - 1) if self._is_moodle_grade(j)]
            graded = found = graded[-1:]
            if not graded:
                raise ValueError(f"{self.path} has no grade column with a numeric maximum")
        else:
            graded = self._grade_columns(self.lms)
            whole = "|".join(rf"\b{re.escape(name)}\b(?![.-]\d)" for name in names)
            found = [j for j in graded if re.search(whole, self.header[j], re.I)]
        if wanted:
            found = [j for j in graded if self.header[j] == wanted]
            found = found or [j for j in graded if wanted.lower() in self.header[j].lower()]
        if len(found) != 1:
            choices = "; ".join(self.header[j] for j in found or graded)
            raise ValueError(f"say with COLUMN= which column of {self.path} to fill: {choices}")
        return found[0]

    def _is_moodle_grade(self, j: int) -> bool:
        """Whether column `j` holds numbers or blanks, and the next a constant maximum."""
        points, *others = set(self.cells(j + 1))
        are_grades = all(re.fullmatch(f"({_NUMBER}|-)?", cell) for cell in self.cells(j))
        return are_grades and not others and bool(re.fullmatch(_POINTS, points))

    def _max_points(self) -> str:
        """The column's maximum points, as written. We never guess, since marks scale by it."""
        if self.lms == "Blackboard":
            stated = re.findall(_GRADE_TITLE["Blackboard"], self.header[self.column])[0][:1]
        elif self.lms == "Canvas":  # the last row above the students
            above = self.rows[: self.student_rows[0]]
            stated = [row[self.column] for row in above if row[0]][-1:]
        else:
            stated = self.cells(self.column + 1)
        points = stated[0] if stated else ""
        if not re.fullmatch(_POINTS, points):
            heading = self.header[self.column]
            found = f"is out of {points!r}" if points else "has no maximum points"
            raise ValueError(f"{heading} in {self.path} {found}, so marks cannot be scaled")
        return points

    def id_in(self, i: int) -> str:
        text = self.rows[i][self._id_column]
        return normalize_id(re.sub(r"^\D*", "", text) if self.lms == "Moodle" else text)

    def name_in(self, i: int) -> str:
        """The student's name in row `i`. Under blind marking, Moodle has the status here."""
        if self.lms == "Moodle":
            return self.rows[i][1]
        return ", ".join(filter(None, self.rows[i][: self._id_column]))

    def _identity_columns(self) -> range:
        """The columns that identify a student. Canvas's importer needs all up to "Section"."""
        if "Section" in self.header:
            return range(self.header.index("Section") + 1)
        return range(self._grade_columns("Canvas")[0])

    def group_candidates(self) -> list[int]:
        """The columns that could name a student's group. A section is no group."""
        if self.lms == "Moodle":
            return list(range(2, self.column))
        first = len(self._identity_columns()) if self.lms == "Canvas" else self._id_column + 1
        graded = self._grade_columns(self.lms)
        return [j for j in range(first, len(self.header)) if j not in graded]

    def is_blind(self, group_column: int | None) -> bool:
        """Whether Moodle has put the status where the names would be. Statuses repeat."""
        if self.lms != "Moodle":
            return False
        if "Status" in self.header:
            return self.header[1] == "Status"
        kinds = {cell.partition(" - ")[0] for cell in self.cells(1)}
        return (group_column or self.column) == 2 or 2 * len(kinds) <= len(self.student_rows)

    def _status(self, i: int, group_column: int | None) -> list[str]:
        """The status in row `i` or, with no "Status" heading, every cell that could be it."""
        if "Status" in self.header:
            columns = [self.header.index("Status")]
        else:
            first = 1 if self.is_blind(group_column) else 2
            columns = list(range(first, group_column or self.column))
        cells = (self.rows[i][j].partition(" - ")[0] for j in columns)
        return [cell for cell in cells if cell and "@" not in cell]

    @cached_property
    def _undated_rows(self) -> set[int]:
        """Moodle's rows with no date of submission, where others have one."""
        # Two columns have a date or a dash: when the work last changed, and when the grade did.
        later = range(self.column + 2, len(self.header))
        dates = [j for j in later if all(re.search(_DATE, cell) for cell in self.cells(j))]
        if len(dates) < 2:
            return set()
        undated = {i for i in self.student_rows if self.rows[i][dates[0]] == "-"}
        return undated if len(undated) < len(self.student_rows) else set()

    def skip_reason(self, i: int, group_column: int | None) -> str:
        """The text that bars a mark from row `i`, such as EX for excused, or "" if none."""
        row = self.rows[i]
        if not re.fullmatch(f"({_NUMBER}|-|Needs Grading.*)?", row[self.column]):
            return row[self.column]
        if self.lms != "Moodle":
            return ""
        status = self._status(i, group_column)
        if i in self._undated_rows:
            return ", ".join(status) or "-"
        return ", ".join(cell for cell in status if re.fullmatch(_NOT_SUBMITTED, cell))

    def fill(self, i: int, total: float, out_of: float) -> str:
        """Enter a scaled mark. Returns a description of the change if it replaces another."""
        points = _number(self.out_of)
        mark = f"{round(total * points / out_of, 2):g}"
        mark = mark.replace(".", ",") if "," in self.out_of else mark
        old, end = self._raw_rows[i + 1][self.column]
        is_quoted = old.startswith('"') or "," in mark
        self._raw_rows[i + 1][self.column] = f'"{mark}"' if is_quoted else mark, end
        self._filled.add(i)
        before = self.rows[i][self.column]
        if re.fullmatch(_NUMBER, before) and _number(before) != _number(mark):
            return f"from {before} to {mark}"
        return ""

    def as_bytes(self) -> bytes:
        rows = self._changed_cells() if self.lms == "Canvas" else self._raw_rows
        text = "".join(raw + end for row in rows for raw, end in row)
        return (self._bom + text).encode(*self._encoding)

    def _changed_cells(self) -> list[list[tuple[str, str]]]:
        """Keep only our rows and column, as Canvas imports any differing cell, even a blank."""
        above = [i for i in range(self.student_rows[0]) if any(self.rows[i])]
        rows = [self._raw_rows[i + 1] for i in [-1, *above, *sorted(self._filled)]]
        kept = len(self._identity_columns())
        return [[*row[:kept], (row[self.column][0], row[-1][1])] for row in rows]


def _split_cells(text: str, path: Path) -> list[list[tuple[str, str]]]:
    """Split CSV text losslessly into rows of (raw cell, following separator) pairs."""
    delimiter = max(",;\t", key=re.sub(r'"[^"]*"', "", text).partition("\n")[0].count)
    cell = re.compile(rf'("(?:[^"]|"")*"|[^{delimiter}\r\n]*)({delimiter}|\r\n|\n|\r|\Z)')
    rows: list[list[tuple[str, str]]] = [[]]
    at = 0
    while True:
        found = cell.match(text, at)
        assert found  # the second form of a cell matches anything
        rows[-1].append((found[1], found[2]))
        at = found.end()
        if found[2] != delimiter:
            if at == len(text):
                break
            rows.append([])
    if len(rows) < 2:
        raise ValueError(f"{path} lists no student")
    return rows


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _unquote(raw: str) -> str:
    is_quoted = len(raw) > 1 and raw[0] == raw[-1] == '"'
    text = raw[1:-1].replace('""', '"') if is_quoted else raw
    if re.search("[\udc80-\udcff]", text):  # not UTF-8, so most likely saved again by Excel
        text = text.encode(errors="surrogateescape").decode("cp1252", "replace")
    return " ".join(text.split())
