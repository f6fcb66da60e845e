"""Programs written against a release keep working, and what it stored opens whole.

Each folder in releases/ was written by that release, through record.py.
"""

import csv
import json
import pickle
import shutil
from pathlib import Path

import cases
import numpy as np
import pandas as pd
import pytest
from record import GRADING

from course import grade

RELEASES = sorted(Path(__file__).with_name("releases").iterdir())


def recorded(file):
    """Every entry of `file`, in every release."""
    return [
        pytest.param(name, answer, id=f"{release.name}: {name}")
        for release in RELEASES
        for name, answer in json.loads((release / file).read_text("utf-8")).items()
    ]


def breaks(old, new):
    """The parameters that would stop a call written for `old` from meaning the same."""
    positional = [p for p in old if "| POSITIONAL" in p]
    moved = [p for p, now in zip(positional, new) if p != now]
    lost = [p for p in old if p not in new]
    required = [p for p in new if p not in old and p.endswith("| required")]
    return moved + lost + required


@pytest.mark.parametrize(("name", "old"), recorded("signatures.json"))
def test_signatures_are_backward_compatible(name, old):
    assert breaks(old, cases.signatures()[name]) == []


@pytest.mark.parametrize(
    ("new", "is_safe"),
    [
        (lambda a, b=1, *, c=2, d=3: 0, True),
        (lambda a, b=1, e=0, *, c=2: 0, True),
        (lambda a, e=0, b=1, *, c=2: 0, False),
        (lambda a, b=1, *, c=3: 0, False),
        (lambda a, b=1, *, c=2, d: 0, False),
        (lambda a, *, b=1, c=2: 0, False),
        (lambda a, b=1: 0, False),
    ],
)
def test_the_signature_check_detects_breaking_changes(new, is_safe):
    old = cases.parameters(lambda a, b=1, *, c=2: 0)
    assert (breaks(old, cases.parameters(new)) == []) == is_safe


@pytest.mark.parametrize(("name", "old"), recorded("results.json"))
def test_seeded_results_match_the_release(name, old):
    assert json.loads(json.dumps(cases.RESULTS[name]())) == old


def complaints(answer):
    return [text for text in answer["stderr"] if not text.startswith("pswarm: read as ")]


@pytest.mark.parametrize(("line", "old"), recorded("commands.json"))
def test_command_output_matches_the_release(line, old, tmp_path):
    """It may also say how it read the file, and prove what it had left open."""
    new = cases.command(line, tmp_path)
    old, new = (answer | {"stderr": complaints(answer)} for answer in (old, new))
    if "optimal: not proved" in old["stdout"] and "optimal: proved" in new["stdout"]:
        *same, count, _, _ = old["stdout"]
        bound = count.replace("colors", "lower bound")
        old = old | {"stdout": [*same, count, bound, "optimal: proved"]}
    assert new == old


@pytest.mark.parametrize(
    "stored",
    [path for release in RELEASES for path in sorted(release.glob("trials/*.csv"))],
    ids=lambda path: f"{path.parents[1].name}: {path.stem}",
)
def test_a_table_is_reused_whole_and_every_row_rechecks(stored, tmp_path):
    plain = pd.read_csv(stored)
    path = Path(shutil.copy(stored, tmp_path))
    table = pd.concat(cases.trials(plain["solver"][0], path, recheck=len(plain)))
    assert path.read_bytes() == stored.read_bytes()
    for column in "conflicts", "evaluations", "seconds":  # a rerun would take another time
        assert list(table[column]) == list(plain[column])
    if "cost" in plain:
        assert list(table["cost"]) == pytest.approx(list(plain["cost"]))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_pickled_results_load(release):
    old = pickle.loads((release / "results.pickle").read_bytes())
    new = cases.to_pickle()
    for name in "Result", "recorded":
        assert old[name] == new[name]
        assert cases.in_full(old[name]) == cases.in_full(new[name])
    assert all(map(np.array_equal, old["recorded"].steps, new["recorded"].steps))
    assert old["Minimum"].history == new["Minimum"].history
    assert all(map(np.array_equal, old["Particle"], new["Particle"]))


def rows(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
@pytest.mark.parametrize(
    "runs", ["kept", pytest.param("run again", marks=pytest.mark.slow)], ids=str
)
def test_a_grading_folder_keeps_its_marks(release, runs, tmp_path):
    old = release / "grading" / "marked"
    new = shutil.copytree(old, tmp_path / "marked")
    (new / "gradebook.csv").unlink()
    if runs == "run again":
        shutil.rmtree(new / ".runs")
    settings = [] if (old / "settings.json").exists() else GRADING
    grade.main([str(release / "grading" / "handed-in"), f"--out={new}", *settings])
    for table in "marks.csv", "gradebook.csv":
        assert sorted(rows(new / table), key=str) == sorted(rows(old / table), key=str)
