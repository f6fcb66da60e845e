"""A learning system's gradebook, known by its shape, and written back with our marks."""

import codecs
import re
from functools import cached_property
from pathlib import Path

from .names import plain_id

# How a column of marks is headed, in any language.
_GRADED = {"Blackboard": r"\[.*:\D*([\d.,]*).*\]( ?\|\d+)?$", "Canvas": r"\(\d+\)$"}
_NUMBER = r"-?[0-9]+([.,][0-9]+)?"
_POINTS = r"(?=.*[1-9])[0-9]+([.,][0-9]+)?"
_DATE = r"^-$|\d\D+\d"
# Moodle's status of a draft ends in brackets, as in "Draft (not submitted)".
_NOT_HANDED_IN = r".*[)）]|No submission|Keine Abgabe|提出なし"
_BOMS = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}


class Gradebook:
    def __init__(self, path: Path, column: str, names: list[str]) -> None:
        """`column` is its heading or part of it. Without it, we look for `names`."""
        self.path = path
        data = path.read_bytes()
        if data.startswith((b"PK", b"\xd0\xcf")):
            raise ValueError(f"{path} is a workbook: give the file as the system exported it")
        # Anything else is read as UTF-8, and a byte that is not survives unchanged.
        self._encoding = _BOMS.get(data[:2], "utf-8"), "surrogateescape"
        text = data.decode(*self._encoding)
        self._bom = "\ufeff" if text.startswith("\ufeff") else ""
        self._rows = _split(text.removeprefix(self._bom), path)
        self.header, *self.rows = [[_value(raw) for raw, _ in row] for row in self._rows]
        for i, row in enumerate(self.rows):
            if any(row) and len(row) != len(self.header):
                raise ValueError(f"{path}, row {i + 2}, has another length than its heading")
            row += [""] * (len(self.header) - len(row))
        self.system, self._id = self._recognize()
        self.people = [i for i, row in enumerate(self.rows) if row[self._id]]
        self.column = self._find(column, names)
        self.out_of = self._most()
        self._filled: set[int] = set()

    def _recognize(self) -> tuple[str, int]:
        """The system, and its column of ids."""
        if self._graded("Blackboard") and len(self.header) > 3:
            return "Blackboard", 2
        for j in (1, 2) if self._graded("Canvas") and len(self.header) > 3 else ():
            ids = [plain_id(row[j]) for row in self.rows if row[j]]
            if ids and all(map(str.isdigit, ids)):
                return "Canvas", j
        firsts = [re.fullmatch(r"(\D+)\d+", row[0]) for row in self.rows if any(row)]
        words = {found and found[1] for found in firsts}  # "Participant ", in its language
        if len(words) == 1 and None not in words and len(self.header) > 2:
            return "Moodle", 0
        raise ValueError(
            f"{self.path} is not a gradebook of Canvas or Blackboard, nor a grading worksheet "
            "of Moodle: is it as exported?"
        )

    def _graded(self, system: str) -> list[int]:
        return [j for j, title in enumerate(self.header) if re.search(_GRADED[system], title)]

    def cells(self, j: int) -> list[str]:
        return [self.rows[i][j] for i in self.people]

    def _find(self, wanted: str, names: list[str]) -> int:
        if self.system == "Moodle":
            graded = [j for j in range(1, len(self.header) - 1) if self._is_moodles_grade(j)]
            graded = found = graded[-1:]
            if not graded:
                raise ValueError(f"{self.path} has no grade that is out of some points")
        else:
            graded = self._graded(self.system)
            whole = "|".join(rf"\b{re.escape(name)}\b(?![.-]\d)" for name in names)
            found = [j for j in graded if re.search(whole, self.header[j], re.I)]
        if wanted:
            found = [j for j in graded if self.header[j] == wanted]
            found = found or [j for j in graded if wanted.lower() in self.header[j].lower()]
        if len(found) != 1:
            choices = "; ".join(self.header[j] for j in found or graded)
            raise ValueError(f"say with COLUMN= which column of {self.path} to fill: {choices}")
        return found[0]

    def _is_moodles_grade(self, j: int) -> bool:
        """Numbers or blanks, with the same maximum beside each."""
        most, *others = set(self.cells(j + 1))
        are_grades = all(re.fullmatch(f"({_NUMBER}|-)?", cell) for cell in self.cells(j))
        return are_grades and not others and bool(re.fullmatch(_POINTS, most))

    def _most(self) -> str:
        """What the column is out of, as the file writes it. A guess could be ten times off."""
        if self.system == "Blackboard":
            said = re.findall(_GRADED["Blackboard"], self.header[self.column])[0][:1]
        elif self.system == "Canvas":  # the last row above the students
            said = [row[self.column] for row in self.rows[: self.people[0]] if row[0]][-1:]
        else:
            said = self.cells(self.column + 1)
        most = said[0] if said else ""
        if not re.fullmatch(_POINTS, most):
            heading = self.header[self.column]
            found = (
                f"out of {most!r}, not of some points" if most else "out of no stated points"
            )
            raise ValueError(f"{heading} in {self.path} is {found}")
        return most

    def id_in(self, i: int) -> str:
        text = self.rows[i][self._id]
        return plain_id(re.sub(r"^\D*", "", text) if self.system == "Moodle" else text)

    def name_in(self, i: int) -> str:
        """Under blind marking, Moodle has the status here."""
        row = self.rows[i]
        return row[1] if self.system == "Moodle" else ", ".join(filter(None, row[: self._id]))

    def _identifying(self) -> range:
        """Canvas's own columns about a student. Its importer wants them up to "Section"."""
        if "Section" in self.header:
            return range(self.header.index("Section") + 1)
        return range(self._graded("Canvas")[0])

    def places_for_groups(self) -> list[int]:
        """The columns that could name a student's group. A section is no group."""
        if self.system == "Moodle":
            return list(range(2, self.column))
        first = len(self._identifying()) if self.system == "Canvas" else self._id + 1
        graded = self._graded(self.system)
        return [j for j in range(first, len(self.header)) if j not in graded]

    def is_blind(self, groups: int | None) -> bool:
        """Whether Moodle has put the status where the names would be. Statuses repeat."""
        if self.system != "Moodle":
            return False
        if "Status" in self.header:
            return self.header[1] == "Status"
        kinds = {cell.partition(" - ")[0] for cell in self.cells(1)}
        return (groups or self.column) == 2 or 2 * len(kinds) <= len(self.people)

    def _status(self, i: int, groups: int | None) -> list[str]:
        """The status or, under a title that we do not know, each cell that could be it."""
        if "Status" in self.header:
            columns = [self.header.index("Status")]
        else:
            columns = list(range(1 if self.is_blind(groups) else 2, groups or self.column))
        cells = (self.rows[i][j].partition(" - ")[0] for j in columns)
        return [cell for cell in cells if cell and "@" not in cell]

    @cached_property
    def _undated(self) -> set[int]:
        """Moodle's rows with no date of submission, where others have one."""
        # Two columns have a date or a dash: when the work last changed, and when the grade did.
        later = range(self.column + 2, len(self.header))
        dates = [j for j in later if all(re.search(_DATE, cell) for cell in self.cells(j))]
        if len(dates) < 2:
            return set()
        undated = {i for i in self.people if self.rows[i][dates[0]] == "-"}
        return undated if len(undated) < len(self.people) else set()

    def objection(self, i: int, groups: int | None) -> str:
        """What a row says that keeps a mark out of it, such as EX for excused. Or nothing."""
        row = self.rows[i]
        if not re.fullmatch(f"({_NUMBER}|-|Needs Grading.*)?", row[self.column]):
            return row[self.column]
        if self.system != "Moodle":
            return ""
        status = self._status(i, groups)
        if i in self._undated:
            return ", ".join(status) or "-"
        return ", ".join(cell for cell in status if re.fullmatch(_NOT_HANDED_IN, cell))

    def fill(self, i: int, total: float, out_of: float) -> str:
        """Returns the change, in words, if the row had another grade."""
        most = _number(self.out_of)
        mark = f"{round(total * most / out_of, 2):g}"
        mark = mark.replace(".", ",") if "," in self.out_of else mark
        old, end = self._rows[i + 1][self.column]
        is_quoted = old.startswith('"') or "," in mark
        self._rows[i + 1][self.column] = f'"{mark}"' if is_quoted else mark, end
        self._filled.add(i)
        before = self.rows[i][self.column]
        if re.fullmatch(_NUMBER, before) and _number(before) != _number(mark):
            return f"from {before} to {mark}"
        return ""

    def as_bytes(self) -> bytes:
        rows = self._only_ours() if self.system == "Canvas" else self._rows
        text = "".join(raw + end for row in rows for raw, end in row)
        return (self._bom + text).encode(*self._encoding)

    def _only_ours(self) -> list[list[tuple[str, str]]]:
        """Canvas takes any cell that differs from today's grade as a change, even a blank."""
        above = [i for i in range(self.people[0]) if any(self.rows[i])]
        rows = [self._rows[i + 1] for i in [-1, *above, *sorted(self._filled)]]
        kept = len(self._identifying())
        return [[*row[:kept], (row[self.column][0], row[-1][1])] for row in rows]


def _split(text: str, path: Path) -> list[list[tuple[str, str]]]:
    """Each row's cells exactly as they are written, each with the separator that follows it."""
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


def _value(raw: str) -> str:
    is_quoted = len(raw) > 1 and raw[0] == raw[-1] == '"'
    text = raw[1:-1].replace('""', '"') if is_quoted else raw
    if re.search("[\udc80-\udcff]", text):  # not UTF-8, so most likely saved again by Excel
        text = text.encode(errors="surrogateescape").decode("cp1252", "replace")
    return " ".join(text.split())
