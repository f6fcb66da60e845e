"""Who handed in each file, by the names that Canvas, Moodle and Blackboard give them."""

import os
import re
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from .archives import File
from .names import count_different, is_same_name, letters, plain_id

_TIME = r"\d{4}(?:-\d\d){5}"
# From the most distinctive to the least, since Canvas's could turn up in any name.
PATTERNS = {
    "Moodle": r"(?P<name>.*)_(?P<id>\d+)_assignsubmission_[a-z]+(?:_(?P<file>.*))?",
    # Before the time comes the word "attempt", in the language of the course.
    "Blackboard": rf"(?P<id>.+?)_[^_]+_(?P<attempt>{_TIME})(?:_(?P<file>.+)|\.txt)?",
    # A group's name may end in a number. Anonymous work has no name, and text has no serial.
    "Canvas": r"(?:(?!(?:LATE_)?anon_)(?P<name>.+?(?:_\d\d?(?=_\d+_\d{3,}_))?)_)?"
    r"(?P<late>LATE_|late_)?(?P<id>(?(name)\d+|anon_[^_]+))_"
    r"(?:(?P<serial>\d+)_|(?=(?:text|link)\.html$))(?P<file>.+)",
}
_NO_STUDENT = ".txt", ".csv", ".xls", ".xlsx", ".html", ".md", ".py"


class Upload(NamedTuple):
    file: File
    own_path: tuple[str, ...]  # as the student named it
    attempt: str = ""  # later ones sort later
    serial: int = 0  # likewise, but each file of one attempt has its own
    is_late: bool = False
    reply: str = ""  # how a file's name must begin, for the system to give it to this student


class Student(NamedTuple):
    label: str
    id: str  # in the learning system, or "" if the name is all that we know
    name: str  # of the student or the team, or "" if the id is all
    uploads: list[Upload]
    longer_ids: tuple[str, ...] = ()  # that the file's name could also mean


class Class(NamedTuple):
    system: str  # a key of PATTERNS, or ""
    students: list[Student]
    strays: list[File]  # which belong to nobody

    def label_of(self, written: str, file: str = "") -> str:
        """The one student whom a row of marks.csv means: by label, id or plain name.

        An id does not count beside another student's name. The row's file counts only if the
        name was taken from it, as an earlier release may have done, since rows get copied.
        """
        fits = re.fullmatch(PATTERNS.get(self.system, "(?!)"), written)
        bracketed = re.fullmatch(r"(?P<name>.*)\s\((?P<id>.+)\)\s*", written)
        given = (fits and fits["id"]) or (bracketed and bracketed["id"]) or written
        name = bracketed["name"] if bracketed else written
        namesakes = [one for one in self.students if is_same_name(one.name, name)]
        is_from_file = all(letters(word) in letters(file) for word in written.split())

        def has_id(one: Student) -> bool:
            if bracketed and namesakes and one not in namesakes:
                return False
            is_in_a_files_name = bool(fits and one.id) and given.endswith(f"_{one.id}")
            return is_in_a_files_name or plain_id(one.id or one.label) == plain_id(given)

        for is_meant in (
            lambda one: one.label == written,
            has_id,
            lambda one: not bracketed and one in namesakes,
            lambda one: is_from_file and any(u.file.path == file for u in one.uploads),
        ):
            if meant := list(filter(is_meant, self.students)):
                return meant[0].label if len(meant) == 1 else written
        return written


def sort_out(files: list[File], assignments: Collection[str], marked: Collection[str]) -> Class:
    """`marked` has the students whom marks.csv already knows."""
    for system in PATTERNS:
        found, depth = _named_by(system, files)
        if found and _is_believable(system, found, files, depth):
            students = _from_system(system, found)
            rest = _by_name([file for file in files if file not in found], depth)
            extra = [one for one in rest.students if _has_notebook(one)]
            lost = [u.file for one in rest.students if one not in extra for u in one.uploads]
            return Class(system, sorted(students + extra), rest.strays + lost)
    depth = 0
    while _is_wrapped(files, depth, assignments, marked):
        depth += 1
    return _by_name(files, depth)


def _named_by(system: str, files: list[File]) -> tuple[dict[File, re.Match[str]], int]:
    """The files with a name of this system's in their path, and the depth of most of those."""
    depths = range(max((len(file.parts) for file in files), default=1))
    levels = [_matches(system, files, depth) for depth in depths]
    depth = max(depths, key=lambda d: len({match["id"] for match in levels[d].values()}))
    found = dict(levels[depth])
    wrappers = {folder for file in found for folder in file.parts[:depth]}
    if system != "Canvas":  # whose pattern is too easily met to be trusted at any depth
        for level in levels:
            found = {f: match for f, match in level.items() if match[0] not in wrappers} | found
    return found, depth


def _matches(system: str, files: list[File], depth: int) -> dict[File, re.Match[str]]:
    deep = (file for file in files if len(file.parts) > depth)
    found = {file: re.fullmatch(PATTERNS[system], file.parts[depth]) for file in deep}
    return {file: match for file, match in found.items() if match}


def _is_believable(
    system: str, found: dict[File, re.Match[str]], files: list[File], depth: int
) -> bool:
    """Whether the system chose these names. A student's `move_2026_12_20.ipynb` fits too."""
    notebooks = [file for file in files if file.suffix == ".ipynb"]
    if 2 * sum(file in found for file in notebooks) <= len(notebooks):
        return False
    if system != "Canvas":
        return True

    def count(*groups: str | int) -> int:
        return len({match.group(*groups) for match in found.values()})

    is_flat = len({file.parts[:depth] for file in found}) == 1
    numbered = {match[0]: match["serial"] for match in found.values() if match["serial"]}
    has_a_number_for_each_file = len(set(numbered.values())) == len(numbered)
    has_one_name_for_each_id = count("id") == count("id", "name")
    has_files = any(Path(file.parts[depth]).suffix for file in found)
    return is_flat and has_a_number_for_each_file and has_one_name_for_each_id and has_files


def _from_system(system: str, found: dict[File, re.Match[str]]) -> list[Student]:
    people = _people(found) if system == "Blackboard" else {}
    students: dict[str, Student] = {}
    for file, match in found.items():
        said = match.groupdict()
        key, name = people.get(said["id"], (said["id"], said.get("name") or ""))
        label = f"{name} ({key})" if said.get("name") is not None else key
        longer = () if name else _endings(said["id"], longer_than=key)
        student = students.setdefault(key, Student(label, key, name, [], longer))
        inside = file.parts[file.parts.index(match[0]) + 1 :]
        own_path = tuple(filter(None, (said["file"], *inside)))
        if own_path:  # a receipt has none
            order = (
                said.get("attempt", ""),
                int(said.get("serial") or 0),
                bool(said.get("late")),
            )
            student.uploads.append(Upload(file, own_path, *order, _reply(system, match)))
    return list(students.values())


def _endings(head: str, longer_than: str) -> tuple[str, ...]:
    """With no receipt, `Week_k_lee` may be the work of `k_lee` as well as of `lee`."""
    endings = (head[underscore.end() :] for underscore in re.finditer("_", head))
    return tuple(ending for ending in endings if len(ending) > len(longer_than))


def _reply(system: str, match: re.Match[str]) -> str:
    """Moodle takes back a file in a folder of its own naming, and Canvas one under its ids."""
    if system == "Blackboard" or (system == "Canvas" and not match["serial"]):
        return ""
    return match[0][: match.start("file")] if match["file"] else f"{match[0]}/"


def _people(found: dict[File, re.Match[str]]) -> dict[str, tuple[str, str]]:
    """The username in each `title_username`, and the name on its receipt, if there is one.

    Either half may have underscores of its own.
    """
    heads = {match["id"] for match in found.values()}
    title = os.path.commonprefix(list(heads)).rpartition("_")[0]
    people = {
        head: (head[len(title) + 1 :] if title else head.rpartition("_")[2], "")
        for head in heads
    }
    for file, match in found.items():
        if not match["file"] and file.suffix == ".txt" and file.read:
            first_line = file.read().decode(errors="replace").partition("\n")[0]
            # As in "Name: Kim Lee (k_lee)".
            receipt = re.search(r"([^:：]*)\(([^()]+)\)\s*$", first_line)
            if receipt and match["id"].endswith(f"_{receipt[2]}"):
                people[match["id"]] = receipt[2], receipt[1].strip()
    return people


def _by_name(files: list[File], depth: int) -> Class:
    """Each student is a folder, a zip or a single file, named after them."""
    students: dict[str, Student] = {}
    strays = []
    for file in files:
        at = min(depth, len(file.parts) - 1)
        entry, *inside = file.parts[at:]
        is_file = not inside and (file.read is not None or bool(file.problem))
        if is_file and file.suffix in _NO_STUDENT:
            strays.append(file)
            continue
        name = Path(entry).stem if is_file or entry.lower().endswith(".zip") else entry
        student = students.setdefault(name, Student(name, "", name, []))
        if is_file or inside:
            student.uploads.append(Upload(file, tuple(inside) or (entry,)))
    return Class("", list(students.values()), strays)


def _has_notebook(student: Student) -> bool:
    return any(upload.file.suffix == ".ipynb" for upload in student.uploads)


def _is_wrapped(
    files: list[File], depth: int, assignments: Collection[str], marked: Collection[str]
) -> bool:
    """Whether the one folder at this depth holds a class, rather than one student's work."""
    entries = {file.parts[depth] for file in files if len(file.parts) > depth + 1}
    others = [file for file in files if len(file.parts) == depth + 1]
    if len(entries) != 1 or entries & set(marked) or any(f.suffix == ".ipynb" for f in others):
        return False
    notebooks = [file for file in files if file.suffix == ".ipynb"]
    inside = {file.parts[depth + 1] for file in notebooks}
    if len(inside) == 1 and all(len(file.parts) > depth + 2 for file in notebooks):
        return _is_wrapped(notebooks, depth + 1, assignments, marked)
    return count_different(inside, assignments) > 1
