"""Sample submissions for assignment 1, and helpers to package and grade them."""

import csv
import io
import json
import zipfile

from course import grade, notebooks, release

MOVE = "1-move"
TIES = "costs <= pbest_costs", "costs < pbest_costs"  # which loses 10 marks


def cell(source, kind="code", **more):
    return {"cell_type": kind, "metadata": {}, "source": source, **more}


def untouched(name=MOVE):
    return json.loads((release.RELEASE / f"{name}.ipynb").read_text("utf-8"))


def finished(edits=(), written=True):
    """The student copy, with the reference answers in it."""
    notebook = untouched()
    for own, source in zip(notebook["cells"], notebooks.assignments()[MOVE]):
        own["source"] = "".join(own["source"])
        if source.role == "answer" or (source.role == "manual" and written):
            own["source"] = source.source
    for old, new in edits:
        assert any(old in own["source"] for own in notebook["cells"]), old
        for own in notebook["cells"]:
            own["source"] = own["source"].replace(old, new)
    return notebook


def with_cells(notebook, after, *cells):
    at = [own.get("id") for own in notebook["cells"]].index(after) + 1
    notebook["cells"][at:at] = cells
    return notebook


def without_ids(notebook):
    return {"cells": [cell(own["source"], own["cell_type"]) for own in notebook["cells"]]}


def as_bytes(content):
    if isinstance(content, dict):
        content = json.dumps(content)
    return content.encode() if isinstance(content, str) else content


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, as_bytes(content))
    return data.getvalue()


def put(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(as_bytes(content))
    return folder


def table(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def graded(work, out, *options):
    """Run the grader, and return the rows of gradebook.csv by student."""
    grade.main([str(work), f"--out={out}", *options])
    return {row["student"]: row for row in table(out / "gradebook.csv")}


def enter_marks(out, mark):
    path = out / "marks.csv"
    path.write_text(path.read_text("utf-8-sig").replace(",20,,", f",20,{mark},"), "utf-8")
