"""The two formats of exam timetabling's benchmarks: Toronto's, and ITC2007's."""

import io
import re
from collections.abc import Hashable
from itertools import chain, islice

from ..options import AmbiguousFormatError
from ..parsed import SPREADSHEET, ParsedGraph, bad_line, check_size, whole_numbers
from ..tables.enrollments import clashes, in_words


def _words(text: str) -> dict[int, list[str]]:
    lines = enumerate(io.StringIO(text.translate(SPREADSHEET)), 1)
    words = {number: re.sub(r"(^|\s)[#%].*", "", line).split() for number, line in lines}
    return {number: line for number, line in words.items() if line}


def _is_labeled(lines: list[list[str]]) -> bool:
    """Whether each line starts with a student's label, such as s1, before exam numbers."""
    numbers = [word for line in lines for word in line[1:]]
    starts_with_word = not any(line[0].isdecimal() for line in lines)
    return starts_with_word and bool(numbers) and all(map(str.isdecimal, numbers))


def check_toronto(text: str) -> None:
    """Ask, if every line could as well be one student and one exam."""
    lines = list(_words(text).values())
    if not lines or _is_labeled(lines) or any(len(line) != 2 for line in lines):
        return
    firsts, seconds = zip(*lines)
    if set(firsts).isdisjoint(seconds) and 1 < len(set(firsts)) < len(firsts):
        problem = "each line could be a student and an exam, or the two exams of a student"
        raise AmbiguousFormatError(problem, {"format": "enrollments"}, {"format": "stu"})


def read_toronto(text: str, notes: list[str]) -> ParsedGraph:
    """One student's exams on each line, perhaps behind the student's label."""
    lines = _words(text)
    takes: dict[Hashable, list[str]] = {}
    is_labeled = _is_labeled(list(lines.values()))
    for number, line in lines.items():
        takes.setdefault(line[0] if is_labeled else number, []).extend(line[is_labeled:])
    exams = dict.fromkeys(chain.from_iterable(takes.values()))
    words = [exam for exam in exams if not exam.isdecimal()]
    if 0 < len(words) < len(exams):
        number = next(number for number, line in lines.items() if words[0] in line)
        fault = "is not an exam number, as others are. Put # before a title or a comment"
        raise bad_line(number, words[0], fault)
    vertex = {exam: exam if words else int(exam) for exam in exams}
    vertices = sorted(set(vertex.values()))
    check_size(len(vertices), 0)
    edges = clashes(map(vertex.__getitem__, taken) for taken in takes.values())
    source = "a student first on each line" if is_labeled else "a student to a line"
    for number, line in islice(lines.items(), 1):
        if str(len(lines) - 1) in line and len(line) < 3 < len(lines):
            notes.append(f"line {number} is read as a student, but may count the lines below")
    return ParsedGraph(
        vertices, edges, f"{in_words(takes, vertices)}, {source}", is_likely=False
    )


def read_itc2007(text: str, notes: list[str]) -> ParsedGraph:
    """Under "[Exams:n]", a line for each exam: its duration, and then its students."""
    lines = iter(_words(text).items())
    _, first = next(lines, (1, []))
    if not (count := re.fullmatch(r"\[Exams:([0-9]{1,18})\]", "".join(first), re.I)):
        raise ValueError("an ITC2007 file starts with a line such as '[Exams:139]'")
    takes: dict[int, list[int]] = {}
    n = 0
    for number, words in lines:
        if words[0].startswith("["):
            break
        if (numbers := whole_numbers(words)) is None:
            raise bad_line(number, " ".join(words), "is not a duration and students' numbers")
        for student in numbers[1:]:
            takes.setdefault(student, []).append(n)
        n += 1
    else:
        notes.append("no section follows the exams, so the last of them may be cut short")
    if n != int(count[1]):
        raise ValueError(f"it counts {int(count[1]):,} exams, and {n:,} follow")
    check_size(n, 0)
    how = f"ITC2007 {in_words(takes, range(n))}, leaving out periods, rooms and constraints"
    return ParsedGraph(range(n), clashes(takes.values()), how)
