"""Grade a class: `make grade SUBMISSIONS=download.zip`."""

import argparse
import csv
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from . import archives, notebooks, pages, returning, students
from .marks import GRADEBOOK, MARKS, Marks, read_automatic, read_marks, save, write_table
from .returning import listed
from .scores import Score, digest, faults_of, score
from .students import Class
from .work import Work, assignments_set, doubts, works_of

SECONDS = 120
_WRITTEN = """
.runs feedback feedback.zip gradebook.csv marking.html marks.csv report.txt settings.json
upload.*"""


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
    roster = gradebook and returning.roster_of(gradebook, column, names, everyone)
    kind = f"a download from {everyone.system}" if everyone.system else "work named by student"
    print(f"Read {folder} as {kind}: {len(works)} students, for {', '.join(names)}.")
    _keep_out_of_git(out)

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
    settings["answers"] = _relabeled(settings["answers"], everyone)
    _note_new_answers(scores, settings["answers"])
    report += _loose_ends(scores, marks, everyone) + doubts(works)
    _write(out, scores, marks, settings)
    if roster:
        report += returning.write_upload(
            roster, [s for s in scores if s.assignment in names], out
        )
    mismatches = roster.mismatches if roster else []
    to_return = [] if mismatches else scores  # or a page might reach the wrong student
    report += returning.write_feedback_zip(everyone, to_return, out)
    _finish(out, scores, report, mismatches)


def _keep_out_of_git(out: Path) -> None:
    """A folder that has rules of its own holds other things too, so only ours are added."""
    path = out / ".gitignore"
    rules = path.read_bytes() if path.exists() else b"*\n"
    if not {b"*", b"/marks.csv"} & set(rules.splitlines()):
        rules += "".join(f"\n/{name}" for name in _WRITTEN.split()).encode()
    save(path, rules)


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
        label = everyone.label_of(key[0], marks[key]["file"])
        new = (label, *key[1:])
        is_taken = new in current or (new != key and marks.get(new, {}).get("mark", "") != "")
        if not is_taken:
            current[new] = marks[key] | {"student": label}
        elif marks[key]["mark"] != "":
            current[key] = marks[key]
    return current


def _changes(out: Path, scores: list[Score], everyone: Class, settings: dict) -> list[str]:
    """The names and the automatic marks that differ from those of the last run."""
    last = read_automatic(out / "gradebook.csv").items()
    labels = {student: everyone.label_of(student) for (student, _), _ in last}
    renamed = [f"{old} is now {new}" for old, new in labels.items() if old != new]
    before = {(labels[student], name): mark for (student, name), mark in last}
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
    return [
        *listed("Warning: marks have followed an id to another name", renamed),
        *listed("Automatic marks that have changed since the last run", changes),
    ]


def _relabeled(seen: dict[str, Any], everyone: Class) -> dict[str, Any]:
    relabeled = {}
    for key, answer in seen.items():
        student, _, part = key.rpartition("/")
        relabeled[f"{everyone.label_of(student)}/{part}"] = answer
    return relabeled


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
    graded = {
        (s.student, s.assignment, part.item.cell.name) for s in scores for part in s.parts
    }
    orphans = [
        ", ".join(k) for k, row in marks.items() if k not in graded and row["mark"] != ""
    ]
    notes = [
        "{student}, {assignment}: {note}".format(**s.totals()) for s in scores if any(s.notes)
    ]
    strays = [file.problem or file.path for file in everyone.strays]
    unrun = [s.student for s in scores if s.work.matched and s.work.matched.lacks_outputs()]
    return [
        *listed("Saved with no outputs, so there is no figure to mark", unrun),
        *listed("Notes, which the students see too", notes),
        *listed("Files that match nobody", strays),
        *listed("Kept in marks.csv, but matching no submission, or several", orphans),
    ]


def _write(out: Path, scores: list[Score], marks: Marks, settings: dict) -> None:
    def write(name: str, text: str) -> None:
        save(out / name, text.encode("utf-8", "replace"))

    write("settings.json", json.dumps(settings, indent=1))
    shown = [
        (one.student, *part)
        for part, answers in pages.queue(scores).items()
        for one, _ in answers
    ]
    rows = [marks[key] for key in dict.fromkeys([*shown, *sorted(marks)])]
    columns = dict.fromkeys([*MARKS, *(column for row in rows for column in row)])
    write_table(out / "marks.csv", list(columns), rows)
    write_table(out / "gradebook.csv", GRADEBOOK, [one.totals() for one in scores])
    write("marking.html", pages.marking(scores))
    for student in dict.fromkeys(one.student for one in scores):
        is_long = len(student) > 60  # too long for a file name, in some alphabets
        name = f"{student[:40]}-{digest(student)[:8]}" if is_long else student
        own = [one for one in scores if one.student == student]
        write(f"feedback/{name}.html", pages.feedback(student, own))


def _finish(out: Path, scores: list[Score], report: list[str], mismatches: list[str]) -> None:
    report.append(f"Wrote {out / 'gradebook.csv'} and {out / 'feedback'}.")
    if waiting := sum(part.mark is None for one in scores for part in one.parts):
        answers = "1 answer awaits" if waiting == 1 else f"{waiting} answers await"
        report.append(
            f"{answers} you: read {out / 'marking.html'}, enter the marks in "
            f"{out / 'marks.csv'}, and run again."
        )
    print(*report, sep="\n")
    stop = listed("there is no upload, because the work and the gradebook disagree", mismatches)
    if stop:
        stop.append(
            "Download both afresh, since saving from a spreadsheet can spoil names. If these "
            "are teams, add a column that names each student's group to the gradebook. "
            "Failing that, enter the totals of gradebook.csv by hand."
        )
    save(out / "report.txt", "\n".join([*report, *stop, ""]).encode("utf-8", "replace"))
    if stop:
        raise ValueError("\n".join(stop))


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
