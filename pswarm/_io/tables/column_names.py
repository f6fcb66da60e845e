"""Recognize common column titles, such as Source, Target, Student and Exam."""

import re
from collections.abc import Sequence

_VERTEX_NOUN = "node|vertex|id|name|fid|code"
_SOURCE = re.compile(
    f"(source|src|from|origin|start|tail)((?:{_VERTEX_NOUN})*)|((?:{_VERTEX_NOUN})+)[1a]"
)
_TARGET = re.compile(
    f"(target|tgt|dst|dest|destination|to|end|head|nbr)((?:{_VERTEX_NOUN})*)|((?:{_VERTEX_NOUN})+)[2b]"
)
_NEIGHBOR = re.compile(
    r"(neighbou?r|nbr|adjacent|adjacency|adj|border|conflict|clash)(e?s|ing)?(with|to|list)?"
    rf"({_VERTEX_NOUN}|vertices|country|countries|state|region|exam|course)*s?\d*"
)
_VERTEX_TITLE = re.compile(
    f"({_VERTEX_NOUN}|country|state|county|region|area|district|exam|course|class|subject|module)*"
)
_AMBIGUOUS_NEIGHBOR = re.compile("neighbou?r|border|conflict|clash")
_ID = "id|no|nr|num|number|code|ref"
_STUDENT = re.compile(
    r"(student|stud|pupil|learner|candidate|roll|matric|matriculation|registration|reg"
    rf"|enroll?ment)(?:({_ID})|name|email)?|sid"
)
_EXAM = re.compile(
    r"(exam|examination|course|subject|module|unit|paper|class|crn)"
    rf"(?:({_ID})|name|title)?(e?s(?:taken)?)?(\d*)"
)
_STUDENTS = re.compile(r"(student|pupil|candidate)(id|name)?s")
_ROW_NUMBER = re.compile(r"|(edge|row|object|s|sr)?(id|index|no)|[fo]id|row|unnamed0")
_EDGE_ATTRIBUTE = re.compile("weight|cost|distance|value|type|label|date|length|count")


def normalize(title: str) -> str:
    """A title in lower case, without spaces or punctuation, and cut to 100 characters."""
    return re.sub(r"[\W_]", "", title[:100].casefold())


def _matching(pattern: re.Pattern[str], row: Sequence[str]) -> dict[int, re.Match[str]]:
    matches = {k: pattern.fullmatch(normalize(cell)) for k, cell in enumerate(row)}
    return {k: match for k, match in matches.items() if match}


def endpoints(row: Sequence[str]) -> tuple[int, int] | None:
    """The columns of a pair such as Source and Target, preferably of one kind (id with id)."""
    sources, targets = _matching(_SOURCE, row), _matching(_TARGET, row)
    pairs = [(i, j) for i in sources for j in targets]
    alike = [(i, j) for i, j in pairs if sources[i].groups()[1:] == targets[j].groups()[1:]]
    return next(iter(alike + pairs), None)


def named_columns(row: Sequence[str], names: tuple[str, ...]) -> tuple[int, ...] | None:
    cells = [cell.casefold() for cell in row]
    wanted = [name.strip().casefold() for name in names]
    return tuple(map(cells.index, wanted)) if set(wanted) <= set(cells) else None


def numbered_series(row: Sequence[str]) -> list[list[int]]:
    """Groups of columns whose titles differ only in a final number or letter."""
    groups: dict[str, list[int]] = {}
    for k, title in enumerate(row):
        if stem := re.fullmatch(r"(\D{2,100}?)(\d\d?|[\W_][A-Za-z]|\.\d+)?", title):
            groups.setdefault(normalize(stem[1]), []).append(k)
    return [group for group in groups.values() if len(group) > 1]


def neighbor_columns(row: Sequence[str]) -> list[int]:
    return list(_matching(_NEIGHBOR, row))


def student_column(row: Sequence[str]) -> int | None:
    """The column of students. An id is preferred to a name, which two students may share."""
    found = _matching(_STUDENT, row)
    return min(found, key=lambda k: normalize(row[k]).endswith("name"), default=None)


def roster_column(row: Sequence[str]) -> int | None:
    """A column that lists several students in a cell."""
    return next(iter(_matching(_STUDENTS, row)), None)


def exam_columns(row: Sequence[str]) -> list[int]:
    """For each word such as "course", one column: its code if it has one, or else its name."""
    best: dict[str, int] = {}
    found = _matching(_EXAM, row)
    for k in sorted(found, key=lambda k: not found[k][2]):
        if not found[k][4]:
            best.setdefault(found[k][1], k)
    return sorted(best.values())


def numbered_exam_columns(row: Sequence[str]) -> list[int]:
    """The columns with titles such as Exam1, Exam2 and Exam3."""
    return [k for k, match in _matching(_EXAM, row).items() if match[4]]


def lists_exams(title: str) -> bool:
    match = _EXAM.fullmatch(normalize(title))
    return bool(match and match[3])


def is_enrollment_header(row: Sequence[str]) -> bool:
    numbered = numbered_exam_columns(row)
    if student_column(row) is not None:
        return bool(numbered or exam_columns(row))
    return len(numbered) > 2


def is_row_number(title: str) -> bool:
    return bool(_ROW_NUMBER.fullmatch(normalize(title)))


def is_total(name: str) -> bool:
    return bool(re.fullmatch("(grand|sub)?(total|sum)s?", normalize(name)))


def is_edge_attribute(title: str) -> bool:
    return bool(_EDGE_ATTRIBUTE.fullmatch(normalize(title)))


def has_title_pair(row: Sequence[str]) -> bool:
    """Whether the row has titles for both endpoints, or for both students and exams."""
    is_roster = roster_column(row) is not None and bool(exam_columns(row))
    return bool(endpoints(row)) or is_enrollment_header(row) or is_roster


def looks_like_header(row: Sequence[str]) -> bool:
    """Whether the row contains recognized column titles."""
    return len(row) > 1 and (has_title_pair(row) or bool(neighbor_columns(row[1:])))


def is_clearly_header(row: Sequence[str]) -> bool:
    """Like `looks_like_header`, but false for a possible edge such as "Peace,Conflict"."""
    if len(row) == 2 and neighbor_columns(row) == [1] and not endpoints(row):
        left, right = map(normalize, row)
        return bool(_VERTEX_TITLE.fullmatch(left)) or not _AMBIGUOUS_NEIGHBOR.fullmatch(right)
    return looks_like_header(row)
