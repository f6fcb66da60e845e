"""What goes back to the learning system: the gradebook filled in, and a zip of feedback."""

import io
import zipfile
from pathlib import Path

from . import notebooks, pages
from .archives import as_text
from .marks import save
from .roster import Roster
from .scores import Score
from .students import Class
from .upload import Gradebook


def roster_of(path: Path, column: str, names: list[str], everyone: Class) -> Roster:
    if len(names) > 1:
        raise ValueError(
            f"a column holds one assignment: pick {' or '.join(names)} in ASSIGNMENTS"
        )
    opening = notebooks.opening(notebooks.assignments()[names[0]])
    title = opening.partition("\n")[0].removeprefix("# ")
    book = Gradebook(path, column, [names[0], *title.split(": ")])
    if everyone.system not in ("", book.system):
        raise ValueError(f"{path} is from {book.system}, and the work from {everyone.system}")
    if any(student.id.startswith("anon_") for student in everyone.students):
        raise ValueError(
            "the work is anonymous, and Canvas's gradebook does not have its ids. Leave out "
            "GRADEBOOK, and enter the totals of gradebook.csv in SpeedGrader"
        )
    roster = Roster(book, everyone)
    if not roster.rows and not roster.mismatches:
        raise ValueError(
            f"no student who handed in work, such as {roster.unknown[0].label}, is in {path}. "
            "Is it another's? If these are teams, it needs a column that names each student's "
            "group.\n" + "\n".join(_unmatched(roster))
        )
    return roster


def write_upload(roster: Roster, scores: list[Score], out: Path) -> list[str]:
    """Returns the report. After a mismatch there is no upload, not even an earlier one."""
    book = roster.book
    path = out / f"upload{book.path.suffix}"
    report = _fill(roster, scores) + _unmatched(roster)
    if roster.mismatches:
        path.unlink(missing_ok=True)
        return report
    save(path, book.as_bytes())
    heading = f"The column {book.header[book.column]} has the totals, out of {book.out_of}."
    return [*report, as_text(heading), f"Wrote {path}, for {book.system}."]


def _fill(roster: Roster, scores: list[Score]) -> list[str]:
    """Only finished totals go in, so that nobody is shown part of a mark."""
    held = []
    replaced = []
    teams = []
    for score in scores:
        totals = score.totals()
        rows = roster.rows.get(score.student, [])
        for i in rows:
            if objection := _objection(roster, i):
                held.append(objection)
            elif totals["awaiting"]:
                held.append(f"{roster.describe(i)}: awaits your marks")
            elif score.work.matched is None and not totals["total"]:
                held.append(f"{roster.describe(i)}: {score.work.note}")
            elif change := roster.book.fill(i, totals["total"], totals["out_of"]):
                replaced.append(f"{roster.describe(i)}: {change}")
        if len(rows) > 1:
            teams.append(f"{score.student}: {'; '.join(map(roster.describe, rows))}")
    return [
        *listed("Teams, and their members", teams),
        *listed("Matched by an id or a name alone, as the work has no more", roster.unchecked),
        *listed("Left as they were in the gradebook", held),
        *listed("Warning: the upload replaces these grades", replaced),
    ]


def _objection(roster: Roster, i: int) -> str:
    """The report's line for a row that must be left as it is, or nothing."""
    said = roster.book.objection(i, roster.groups)
    return f"{roster.describe(i)}: the gradebook says {said!r}" if said else ""


def _unmatched(roster: Roster) -> list[str]:
    """Nobody is said to have handed in nothing while some work has no owner."""
    people = roster.book.people
    placed = {i for rows in roster.rows.values() for i in rows}
    others = [i for i in people if i not in placed]
    is_sure = not roster.unknown and not roster.mismatches
    absent = []
    missing = []
    for i in others:
        if objection := _objection(roster, i):
            absent.append(objection)
        elif is_sure and roster.book.system != "Moodle":
            absent.append(roster.describe(i))
        else:
            missing.append(roster.describe(i))
    unknown = [
        ", ".join(upload.file.path for upload in student.uploads) or student.label
        for student in roster.unknown
    ]
    is_absurd = 2 * len(placed) < len(people) or len(unknown) > len(roster.rows)
    warning = (
        f"Warning: work was found for only {len(placed)} of {len(people)} in the gradebook, "
        f"and {len(unknown)} who handed in work are not in it."
    )
    return [
        *listed("Handed in nothing, so left as they were in the gradebook", absent),
        *listed("Their marks are missing, as no work could be matched to them", missing),
        *listed("Files that match nobody in the gradebook", unknown),
        *([warning] if is_absurd else []),
    ]


def write_feedback_zip(everyone: Class, scores: list[Score], out: Path) -> list[str]:
    """The finished pages, under the names by which the system knows whose each is."""
    path = out / "feedback.zip"
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for student in everyone.students:
            own = [score for score in scores if score.student == student.label]
            latest = max(student.uploads, key=lambda upload: upload.serial, default=None)
            is_finished = own and not any(one.totals()["awaiting"] for one in own)
            if latest and latest.reply and is_finished:
                page = pages.feedback(student.label, own).encode("utf-8", "replace")
                archive.writestr(f"{latest.reply}feedback.html", page)
        count = len(archive.namelist())
    if not count:
        path.unlink(missing_ok=True)
        return []
    save(path, data.getvalue())
    return [f"Wrote {path}, for {everyone.system}, with the {count} that you have finished."]


def listed(heading: str, items: list[str]) -> list[str]:
    return [f"{heading}:", *(f"  {as_text(item)}" for item in items)] if items else []
