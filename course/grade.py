"""Grade a class: `make grade SUBMISSIONS=download.zip`."""

import argparse
import csv
import json
import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from . import archives, notebooks, pages, students
from .marks import GRADEBOOK, MARKS, Marks, read_automatic, read_marks, save, write_table
from .scores import Score, digest, faults_of, score
from .students import Class
from .upload import Gradebook
from .work import Work, assignments_set, works_of

SECONDS = 120


def grade(
    folder: Path,
    out: Path,
    seed: int | None = None,
    seconds: float | None = None,
    assignments: Sequence[str] = (),
    gradebook: Path | None = None,
    column: str = "",
) -> None:
    """Write the tables and pages in `out`, which also remembers the seed and the seconds."""
    settings = _settings(out, seed, seconds)
    marked = {student for student, _, _ in read_marks(out / "marks.csv")}
    files = archives.files_in(folder, out)
    everyone = students.sort_out(files, notebooks.assignments(), marked)
    works = {one.label: works_of(one, everyone.strays) for one in everyone.students}
    names = _chosen(assignments, works, folder)
    book = _gradebook(gradebook, column, names, everyone) if gradebook else None
    kind = f"a download from {everyone.system}" if everyone.system else "work named by student"
    print(f"Read {folder} as {kind}: {len(works)} students, for {', '.join(names)}.")

    runs = []
    for student, own in works.items():
        for name, work in _to_grade(own, names):
            faults = faults_of(work, settings["seed"] or 0, settings["seconds"], out / ".runs")
            runs.append((student, name, work, faults))
            automatic = score(*runs[-1], {}).totals()["automatic"]
            print(f"{student}, {name}: {automatic:g} from the tests.", flush=True)

    marks = _current(read_marks(out / "marks.csv"), everyone)  # now, as it may have been saved
    scores = [score(*run, marks) for run in runs]
    report = _changes(out, scores, everyone, settings)
    _note_new_answers(scores, settings["answers"])
    report += _loose_ends(scores, marks, everyone)
    if book:
        report += _fill(book, everyone, [one for one in scores if one.assignment in names])
        save(out / f"upload{book.path.suffix}", book.as_bytes())
        report.append(f"Wrote {out / f'upload{book.path.suffix}'}, for {book.system}.")
    _write(out, scores, marks, settings, report)


def _settings(out: Path, seed: int | None, seconds: float | None) -> dict[str, Any]:
    """The seed is None if the folder has grades from before seeds were kept."""
    path = out / "settings.json"
    is_older = (out / "marks.csv").exists()
    kept = {"seed": seed if is_older else seed or 0, "seconds": SECONDS, "answers": {}}
    try:
        kept |= json.loads(path.read_text("utf-8")) if path.exists() else {}
    except (ValueError, TypeError):
        raise ValueError(f"{path} is damaged: delete it, and give COURSE_SEED again") from None
    if None not in (seed, kept["seed"]) and seed != kept["seed"]:
        raise ValueError(
            f"{out} was graded with COURSE_SEED={kept['seed']}, and another would change its "
            "marks. Leave COURSE_SEED out, or name a new folder in GRADES"
        )
    given = {"seed": seed, "seconds": seconds}
    return kept | {name: value for name, value in given.items() if value is not None}


def _chosen(asked: Sequence[str], works: dict[str, dict], folder: Path) -> list[str]:
    known = notebooks.assignments()
    if unknown := [name for name in asked if name not in known]:
        raise ValueError(f"{unknown[0]} is none of the assignments {', '.join(known)}")
    if not any(name for own in works.values() for name in own):
        listed = ", ".join(known)
        why = "".join(f" {own[None].note}" for own in list(works.values())[:3] if None in own)
        raise ValueError(f"no file in {folder} is one of the assignments {listed}.{why}")
    return list(dict.fromkeys(asked)) or assignments_set(list(works.values()))


def _to_grade(own: dict[str | None, Work], names: list[str]) -> list[tuple[str, Work]]:
    """The assignments that were set, and any other on which this student did some work."""
    pairs = [(name, own.get(name) or own.get(None) or Work()) for name in names]
    for name, work in own.items():
        if name and name not in names and work.matched and work.matched.answered():
            note = f"{work.note} This was handed in too, though not taken to be set."
            pairs.append((name, work._replace(note=note.strip())))
    return pairs


def _current(marks: Marks, everyone: Class) -> Marks:
    """Each row under its student's present label. Of several, the latest marked one."""
    current: Marks = {}
    by_claim = sorted(marks, key=lambda key: (marks[key]["mark"] != "", key), reverse=True)
    for key in by_claim:
        label = everyone.label_of(key[0])
        new = (label, *key[1:])
        is_taken = new in current or (new != key and marks.get(new, {}).get("mark", "") != "")
        if not is_taken:
            current[new] = marks[key] | {"student": label}
        elif marks[key]["mark"] != "":
            current[key] = marks[key]
    return current


def _changes(out: Path, scores: list[Score], everyone: Class, settings: dict) -> list[str]:
    """The automatic marks that differ from those of the last run."""
    last = read_automatic(out / "gradebook.csv").items()
    before = {(everyone.label_of(student), name): mark for (student, name), mark in last}
    changes = []
    for one in scores:
        new = f"{one.totals()['automatic']:g}"
        if (old := before.get((one.student, one.assignment), new)) != new:
            changes.append(f"{one.student}, {one.assignment}: from {old} to {new}")
    if changes and settings["seed"] is None:
        raise ValueError(
            f"{out} does not record its seed, and seed 0 changes its marks ({changes[0]}). "
            "Give the COURSE_SEED that it was graded with, which is 0 if you never set one"
        )
    return _listed("Automatic marks that have changed since the last run", changes)


def _note_new_answers(scores: list[Score], seen: dict[str, str]) -> None:
    """Say so where a mark was given for another answer than the one that is there now."""
    for one in scores:
        for part in one.parts:
            cell, matched = part.item.cell, one.work.matched
            if cell.role != "manual" or matched is None or matched.is_blank(cell.name):
                continue
            cells = matched.answer(cell.name) or matched.elsewhere()
            answer = digest([answer.source for answer in cells])
            key = f"{one.student}/{cell.name}"
            mark, earlier = seen.get(key, (None, answer))
            if part.mark is None or mark not in (None, part.mark):
                earlier = answer  # it is about to be read, or has just been marked again
            seen[key] = part.mark, earlier
            if earlier != answer:
                one.notes.append(
                    f"{part.item.title} keeps the mark given to an earlier answer."
                )


def _loose_ends(scores: list[Score], marks: Marks, everyone: Class) -> list[str]:
    listed = {
        (s.student, s.assignment, part.item.cell.name) for s in scores for part in s.parts
    }
    orphans = [
        ", ".join(k) for k, row in marks.items() if k not in listed and row["mark"] != ""
    ]
    notes = [
        "{student}, {assignment}: {note}".format(**s.totals()) for s in scores if any(s.notes)
    ]
    strays = [file.problem or file.path for file in everyone.strays]
    return [
        *_listed("Notes, which the students see too", notes),
        *_listed("Files that match nobody", strays),
        *_listed("Kept in marks.csv, but matching no submission", orphans),
    ]


def _gradebook(path: Path, column: str, names: list[str], everyone: Class) -> Gradebook:
    if len(names) > 1:
        raise ValueError(
            f"a column holds one assignment: pick {' or '.join(names)} in ASSIGNMENTS"
        )
    title = (
        notebooks.opening(notebooks.assignments()[names[0]])
        .partition("\n")[0]
        .removeprefix("# ")
    )
    book = Gradebook(path, column, [names[0], *title.split(": ")])
    if everyone.system not in ("", book.system):
        raise ValueError(f"{path} is from {book.system}, and the work from {everyone.system}")
    if all(book.row_of(student) is None for student in everyone.students):
        raise ValueError(f"no student who handed in work is in {path}: is it another's?")
    return book


def _fill(book: Gradebook, everyone: Class, scores: list[Score]) -> list[str]:
    """Only finished totals go in, so that nobody is shown part of a mark."""
    totals = {one.student: one.totals() for one in scores}
    rows = {student.label: book.row_of(student) for student in everyone.students}
    claims = Counter(rows.values())
    unknown, waiting = [], []
    for student in everyone.students:
        row, own = rows[student.label], totals[student.label]
        if row is None or claims[row] > 1:
            unknown.append(", ".join(u.file.path for u in student.uploads) or student.label)
        elif own["awaiting"]:
            waiting.append(student.label)
        elif student.uploads:
            book.fill(row, own["total"], own["out_of"])
    present = {rows[student.label] for student in everyone.students if student.uploads}
    absent = [archives.as_text(book.name_in(i)) for i in book.people if i not in present]
    heading = archives.as_text(book.header[book.column])
    return [
        *_listed("Handed in nothing, so left as they were in the gradebook", absent),
        *_listed("Files that match nobody in the gradebook, or share their row", unknown),
        *_listed("Left as they were in the gradebook until you have marked them", waiting),
        f"The column {heading} has the totals, out of {book.out_of}.",
    ]


def _listed(heading: str, items: list[str]) -> list[str]:
    return [f"{heading}:", *(f"  {item}" for item in items)] if items else []


def _write(
    out: Path, scores: list[Score], marks: Marks, settings: dict, report: list[str]
) -> None:
    def write(name: str, text: str) -> None:
        save(out / name, text.encode("utf-8", "replace"))

    write("settings.json", json.dumps(settings, indent=1))
    rows = [one.totals() for one in scores]
    write_table(out / "marks.csv", MARKS, [row for _, row in sorted(marks.items())])
    write_table(out / "gradebook.csv", GRADEBOOK, rows)
    write("marking.html", pages.marking(scores))
    for student in dict.fromkeys(one.student for one in scores):
        is_long = len(student) > 60  # too long for a file name, in some alphabets
        name = f"{student[:40]}-{digest(student)[:8]}" if is_long else student
        own = [one for one in scores if one.student == student]
        write(f"feedback/{name}.html", pages.feedback(student, own))
    report.append(f"Wrote {out / 'gradebook.csv'} and {out / 'feedback'}.")
    if waiting := sum(row["awaiting"] for row in rows):
        report.append(
            f"{waiting:g} marks await you: read {out / 'marking.html'}, enter them in "
            f"{out / 'marks.csv'}, and run again."
        )
    write("report.txt", "\n".join(report) + "\n")
    print(*report, sep="\n")


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m course.grade", description=__doc__)
    parser.add_argument("folder", type=Path, help="the students' work, as a folder or a zip")
    parser.add_argument("--out", type=Path, default="grades", help="where the results go")
    parser.add_argument("--seed", type=int, help="chooses the hidden graphs")
    parser.add_argument("--seconds", type=float, help="CPU time for each cell")
    parser.add_argument("--assignments", default="", help="those that were set")
    parser.add_argument("--gradebook", type=Path, help="as the learning system exported it")
    parser.add_argument("--column", default="", help="the heading of the one to fill")
    options = parser.parse_args(arguments)
    is_time_bad = options.seconds is not None and not 0 < options.seconds < 1e6
    if (options.seed or 0) < 0 or is_time_bad:
        parser.error("the seed must be 0 or more, and the seconds between 0 and a million")
    try:
        grade(
            options.folder.expanduser(),
            options.out.expanduser(),
            options.seed,
            options.seconds,
            options.assignments.replace(",", " ").split(),
            options.gradebook and options.gradebook.expanduser(),
            options.column,
        )
    except (ValueError, OSError, csv.Error) as error:
        sys.exit(f"Cannot grade: {error}")
    except KeyboardInterrupt:
        sys.exit("Stopped. Run it again to resume.")


if __name__ == "__main__":
    main()
