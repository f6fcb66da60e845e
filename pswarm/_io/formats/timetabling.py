"""The two benchmark formats of exam timetabling: Toronto (.stu) and ITC2007."""

import io
import re
from collections.abc import Hashable
from itertools import chain, islice

from ..options import AmbiguousFormatError
from ..parsed import DELIMITERS_TO_SPACES, ParsedGraph, check_size, line_error, whole_numbers
from ..tables.enrollments import conflict_edges, describe_enrollments


def _words(text: str) -> dict[int, list[str]]:
    lines = enumerate(io.StringIO(text.translate(DELIMITERS_TO_SPACES)), 1)
    words = {number: re.sub(r"(^|\s)[#%].*", "", line).split() for number, line in lines}
    return {number: line for number, line in words.items() if line}


def _is_labeled(lines: list[list[str]]) -> bool:
    """Whether each line starts with a student's label, such as s1, before exam numbers."""
    numbers = [word for line in lines for word in line[1:]]
    starts_with_word = not any(line[0].isdecimal() for line in lines)
    return starts_with_word and bool(numbers) and all(map(str.isdecimal, numbers))


def check_toronto(text: str) -> None:
    """Raise `AmbiguousFormatError` if each line could also be a student and an exam."""
    lines = list(_words(text).values())
    if not lines or _is_labeled(lines) or any(len(line) != 2 for line in lines):
        return
    firsts, seconds = zip(*lines)
    if set(firsts).isdisjoint(seconds) and 1 < len(set(firsts)) < len(firsts):
        problem = "each line could be a student and an exam, or the two exams of a student"
        raise AmbiguousFormatError(problem, {"format": "enrollments"}, {"format": "stu"})


def read_toronto(text: str, notes: list[str]) -> ParsedGraph:
    """Each line lists one student's exams, optionally after a label for the student."""
    lines = _words(text)
    by_student: dict[Hashable, list[str]] = {}
    is_labeled = _is_labeled(list(lines.values()))
    for number, line in lines.items():
        by_student.setdefault(line[0] if is_labeled else number, []).extend(line[is_labeled:])
    exams = dict.fromkeys(chain.from_iterable(by_student.values()))
    words = [exam for exam in exams if not exam.isdecimal()]
    if 0 < len(words) < len(exams):
        number = next(number for number, line in lines.items() if words[0] in line)
        fault = "is not an exam number, as others are. Put # before a title or a comment"
        raise line_error(number, words[0], fault)
    vertex = {exam: exam if words else int(exam) for exam in exams}
    vertices = sorted(set(vertex.values()))
    check_size(len(vertices), 0)
    edges = conflict_edges(map(vertex.__getitem__, taken) for taken in by_student.values())
    source = "a student first on each line" if is_labeled else "a student to a line"
    for number, line in islice(lines.items(), 1):
        if str(len(lines) - 1) in line and len(line) < 3 < len(lines):
            notes.append(f"line {number} is read as a student, but may count the lines below")
    how = f"{describe_enrollments(by_student, vertices)}, {source}"
    return ParsedGraph(vertices, edges, how, is_plausible=False)


def read_itc2007(text: str, notes: list[str]) -> ParsedGraph:
    """Under "[Exams:n]", a line for each exam: its duration, and then its students."""
    lines = iter(_words(text).items())
    _, first = next(lines, (1, []))
    if not (count := re.fullmatch(r"\[Exams:([0-9]{1,18})\]", "".join(first), re.I)):
        raise ValueError("an ITC2007 file starts with a line such as '[Exams:139]'")
    by_student: dict[int, list[int]] = {}
    n = 0
    for number, words in lines:
        if words[0].startswith("["):
            break
        if (numbers := whole_numbers(words)) is None:
            raise line_error(number, " ".join(words), "is not a duration and students' numbers")
        for student in numbers[1:]:
            by_student.setdefault(student, []).append(n)
        n += 1
    else:
        notes.append("no section follows the exams, so the last of them may be truncated")
    if n != int(count[1]):
        raise ValueError(f"it counts {int(count[1]):,} exams, and {n:,} follow")
    check_size(n, 0)
    sizes = describe_enrollments(by_student, range(n))
    how = f"ITC2007 {sizes}, leaving out periods, rooms and constraints"
    return ParsedGraph(range(n), conflict_edges(by_student.values()), how)
