"""What the names of a table's columns say."""

import re
from collections.abc import Sequence

_NOUN = "node|vertex|id|name|fid|code"
_SOURCE = re.compile(f"(source|src|from|origin|start|tail)((?:{_NOUN})*)|((?:{_NOUN})+)[1a]")
_TARGET = re.compile(
    f"(target|tgt|dst|dest|destination|to|end|head|nbr)((?:{_NOUN})*)|((?:{_NOUN})+)[2b]"
)
_NEIGHBOR = re.compile(
    r"(neighbou?r|nbr|adjacent|adjacency|adj|border|conflict|clash)(e?s|ing)?(with|to|list)?"
    rf"({_NOUN}|vertices|country|countries|state|region|exam|course)*s?\d*"
)
_PLACE = re.compile(
    f"({_NOUN}|country|state|county|region|area|district|exam|course|class|subject|module)*"
)
_ONE_WORD = re.compile("neighbou?r|border|conflict|clash")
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
_MEASURE = re.compile("weight|cost|distance|value|type|label|date|length|count")


def key(title: str) -> str:
    """A title without its case, blanks and punctuation. No usual title is very long."""
    return re.sub(r"[\W_]", "", title[:100].casefold())


def _matching(pattern: re.Pattern[str], row: Sequence[str]) -> dict[int, re.Match[str]]:
    matches = {k: pattern.fullmatch(key(cell)) for k, cell in enumerate(row)}
    return {k: match for k, match in matches.items() if match}


def ends(row: Sequence[str]) -> tuple[int, int] | None:
    """Where a usual pair such as Source and Target stands. An id is paired with an id."""
    sources, targets = _matching(_SOURCE, row), _matching(_TARGET, row)
    pairs = [(i, j) for i in sources for j in targets]
    alike = [(i, j) for i, j in pairs if sources[i].groups()[1:] == targets[j].groups()[1:]]
    return next(iter(alike + pairs), None)


def named_columns(row: Sequence[str], names: tuple[str, ...]) -> tuple[int, ...] | None:
    cells = [cell.casefold() for cell in row]
    wanted = [name.strip().casefold() for name in names]
    return tuple(map(cells.index, wanted)) if set(wanted) <= set(cells) else None


def series(row: Sequence[str]) -> list[list[int]]:
    """Columns whose titles differ only in a last number or letter, in any language."""
    groups: dict[str, list[int]] = {}
    for k, title in enumerate(row):
        if stem := re.fullmatch(r"(\D{2,100}?)(\d\d?|[\W_][A-Za-z]|\.\d+)?", title):
            groups.setdefault(key(stem[1]), []).append(k)
    return [group for group in groups.values() if len(group) > 1]


def neighbor_columns(row: Sequence[str]) -> list[int]:
    return list(_matching(_NEIGHBOR, row))


def student_column(row: Sequence[str]) -> int | None:
    """An id is preferred to a name, which two students may share."""
    found = _matching(_STUDENT, row)
    return min(found, key=lambda k: key(row[k]).endswith("name"), default=None)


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
    """Such as Exam1, Exam2 and Exam3."""
    return [k for k, match in _matching(_EXAM, row).items() if match[4]]


def lists_exams(title: str) -> bool:
    match = _EXAM.fullmatch(key(title))
    return bool(match and match[3])


def is_enrollment_header(row: Sequence[str]) -> bool:
    numbered = numbered_exam_columns(row)
    if student_column(row) is not None:
        return bool(numbered or exam_columns(row))
    return len(numbered) > 2


def is_row_number(title: str) -> bool:
    return bool(_ROW_NUMBER.fullmatch(key(title)))


def is_total(name: str) -> bool:
    return bool(re.fullmatch("(grand|sub)?(total|sum)s?", key(name)))


def is_measure(title: str) -> bool:
    return bool(_MEASURE.fullmatch(key(title)))


def names_both(row: Sequence[str]) -> bool:
    """Whether the row has titles for both ends of an edge, or for both students and exams."""
    is_roster = roster_column(row) is not None and bool(exam_columns(row))
    return bool(ends(row)) or is_enrollment_header(row) or is_roster


def is_known(row: Sequence[str]) -> bool:
    """Whether the row reads like a header."""
    return len(row) > 1 and (names_both(row) or bool(neighbor_columns(row[1:])))


def is_plain(row: Sequence[str]) -> bool:
    """Whether it could hardly be an edge, as one between "Peace" and "Conflict" could."""
    if len(row) == 2 and neighbor_columns(row) == [1] and not ends(row):
        return bool(_PLACE.fullmatch(key(row[0]))) or not _ONE_WORD.fullmatch(key(row[1]))
    return is_known(row)
