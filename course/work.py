"""Which of a student's files to grade for each assignment, and which assignments were set."""

import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from . import notebooks
from .archives import File
from .matching import Matched
from .names import count_different
from .students import Student, Upload

_MOST_HELP = 20 * 2**20  # bytes in the files that run beside a notebook
_HELPERS = ".py", ".csv", ".json", ".txt", ".npy", ".npz"
_UNREAD = ".pdf", ".html", ".docx", ".png", ".jpg", ".jpeg", *_HELPERS


class Work(NamedTuple):
    """What one student handed in for one assignment."""

    file: str = ""
    matched: Matched | None = None
    helpers: dict[str, bytes] = {}  # the files beside it, by their relative paths
    note: str = "Nothing was handed in."
    copies: int = 0  # of the notebook that have work in them, in the same attempt
    may_be_several: bool = False  # no id says whose the copies are, and their names differ


def works_of(student: Student, shared: list[File]) -> dict[str | None, Work]:
    """The work for each assignment. Under None, what to say for any other assignment."""
    found: dict[str, list[tuple[Upload, Matched]]] = {}
    problems = []
    for upload in student.uploads:
        try:
            if opened := _open(upload):
                found.setdefault(opened[0], []).append((upload, opened[1]))
        except ValueError as error:
            problems.append(str(error))

    works: dict[str | None, Work] = {}
    for name, candidates in found.items():
        candidates.sort(key=lambda pair: _rank(name, *pair), reverse=True)
        (upload, matched), *others = candidates
        notes = ["Handed in late."] if upload.is_late else []
        if others:
            rest = ", ".join(other.file.path for other, _ in others)
            notes.append(f"Graded {upload.file.path}, not {rest}.")
        elif upload.attempt < max(one.attempt for one in student.uploads):
            notes.append(f"Graded {upload.file.path}: no later attempt has this notebook.")
        helpers = _helpers(upload, student, shared)
        copies = [
            "/".join(one.own_path)
            for one, cells in candidates
            if one.attempt == upload.attempt and cells.answered()
        ]
        may_be_several = not student.id and count_different(copies, [name]) > 1
        note = " ".join(notes + problems)
        works[name] = Work(
            upload.file.path, matched, helpers, note, len(copies), may_be_several
        )
    if student.uploads and not found and not problems:
        problems.append(f"No notebook was handed in, only {student.uploads[0].file.path}.")
    if problems:
        works[None] = Work(note=" ".join(problems))
    return works


def _open(upload: Upload) -> tuple[str, Matched] | None:
    """A notebook's assignment and its cells, or None for a file that is not meant as one."""
    file = upload.file
    if file.problem:
        raise ValueError(file.problem)
    is_renamed = ".ipynb" in file.parts[-1]  # a browser may add .txt or .json
    if file.read is None or (file.suffix in _UNREAD and not is_renamed):
        return None
    try:
        cells = notebooks.parse(file.read())
    except (ValueError, OSError) as error:
        if file.suffix in (".ipynb", ".rar", ".7z", ".gz", ".tar"):
            raise ValueError(f"{file.path} is not a notebook: {error}.") from None
        return None
    name = notebooks.identify(Path(file.parts[-1]), cells, notebooks.assignments())
    if name is None:
        raise ValueError(f"{file.path} is none of the assignments.")
    return name, Matched(notebooks.edition_of(name, cells), cells)


def _rank(name: str, upload: Upload, matched: Matched) -> tuple[object, ...]:
    """Any work beats none. Then the latest attempt, the most answers, and the original name."""
    answered = matched.answered()
    has_its_name = Path(upload.own_path[-1]).stem == name
    return answered > 0, upload.attempt, answered, upload.serial, has_its_name


def _helpers(notebook: Upload, student: Student, shared: list[File]) -> dict[str, bytes]:
    """The modules and data in the notebook's folder. Of two with one name, the later."""
    *folder, _ = notebook.own_path
    beside = [
        Upload(f, f.parts[-1:]) for f in shared if f.parts[:-1] == notebook.file.parts[:-1]
    ]
    uploads = sorted(student.uploads, key=lambda upload: (upload.attempt, upload.serial))
    helpers: dict[str, bytes] = {}
    for upload in [*(one for one in beside if one.file.suffix == ".py"), *uploads]:
        parts = list(upload.own_path)
        if parts[: len(folder)] == folder:
            parts = parts[len(folder) :]
        if upload.file.suffix not in _HELPERS or upload.file.read is None:
            continue
        try:
            data = upload.file.read()
        except (ValueError, OSError):
            continue  # the import that needs it will fail, and say so
        if sum(map(len, helpers.values())) + len(data) <= _MOST_HELP:
            path = "/".join(parts)
            helpers[path] = data
            if upload.serial:  # Canvas turns a second helper.py into helper-1.py
                helpers[re.sub(r"-\d+(\.\w+)$", r"\1", path)] = data
    return helpers


def doubts(works: dict[str, dict[str | None, Work]]) -> list[str]:
    """Warnings that the files may have been sorted into the wrong students."""
    counts = {
        label: max([0, *(w.copies for w in own.values())]) for label, own in works.items()
    }
    usual = 1 if min(counts.values()) > 1 else 2  # some hand in a spare copy, but not all
    warnings = [
        f"Warning: {label} has {count} notebooks for one assignment. Is that several students?"
        for label, count in counts.items()
        if count > usual or any(work.may_be_several for work in works[label].values())
    ]
    without = sum(not any(own) for own in works.values())
    if 2 * without >= len(works):
        warnings.append(f"Warning: {without} of these {len(works)} students have no notebook.")
    return warnings


def assignments_set(works: list[dict[str | None, Work]]) -> list[str]:
    """Those done by half of those who did any, and by two at least. Or else the likeliest."""
    done = [
        [n for n, work in own.items() if work.matched and work.matched.answered()]
        for own in works
    ]
    if not any(done):
        done = [[name for name in own if name] for own in works]
    counts = Counter(name for names in done for name in names)
    enough = max(2, sum(map(bool, done)) / 2)
    names = [name for name in notebooks.assignments() if counts[name] >= enough]
    return names or [str(name) for name, _ in counts.most_common(1)]
