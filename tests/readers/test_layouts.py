"""Any graph or enrollments, in any layout, is read right, refused, or warned about."""

import csv
import os
import random
import warnings
from pathlib import Path

import pytest
import writers
from expected import follow

from pswarm import read_graph


def attempt(path, **options):
    """The graph, or None if it is refused, and all that was said about it."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            graph = read_graph(path, **options)
        except ValueError as error:
            return None, str(error)
    return graph, " ".join(str(w.message) for w in caught if "self-loop" not in str(w.message))


def is_same(found, graph):
    if found is None or set(map(str, found)) != set(graph):
        return False
    return {frozenset(map(str, e)) for e in found.edges} == set(map(frozenset, graph.edges))


def cases(path, writer, count, is_told=False):
    for seed in range(count):
        case = writers.random_case(random.Random(seed), writer, is_told)
        path.write_text(case.text, encoding="utf-8")
        yield case, *attempt(path, **case.options)


@pytest.mark.parametrize("writer", writers.GRAPHS)
def test_no_graph_is_misread_in_silence(tmp_path, writer):
    right = 0
    count = 3000 if writer is writers.edges else 200
    for case, found, said in cases(tmp_path / "g.csv", writer, count):
        assert said or is_same(found, case.graph), case.text
        right += is_same(found, case.graph)
    assert right > 0.75 * count


@pytest.mark.parametrize("writer", writers.ENROLLMENTS)
def test_enrollments_are_read_or_well_advised(tmp_path, writer):
    path = tmp_path / "g.csv"
    reached = 0
    for case, found, said in cases(path, writer, 200):
        assert said or is_same(found, case.graph), case.text
        reached += any(is_same(graph, case.graph) for graph in [found, *follow(said, path)])
    assert reached >= 195


@pytest.mark.parametrize("writer", writers.ENROLLMENTS)
def test_told_enrollments_are_read_whatever_their_titles(tmp_path, writer):
    for case, found, said in cases(tmp_path / "g.csv", writer, 200, is_told=True):
        assert is_same(found, case.graph) or "no line joins" in said, case.text


def test_columns_can_name_several(read):
    text = "Fach,wer,Nebenfach,Wahl,Note\nart,Kim,bio,chem,1\nchem,Lee,law,NaN,2\n"
    for columns in (2, 1, 3, 4), ("wer", "Fach", "Nebenfach", "Wahl"):
        graph = read(text, format="enrollments", header=True, columns=columns)
        assert sorted(map(sorted, graph.edges)) == [
            ["art", "bio"],
            ["art", "chem"],
            ["bio", "chem"],
            ["chem", "law"],
        ]


def test_awkward_public_tables_end_as_their_index_says():
    if not (folder := os.environ.get("PSWARM_TABLES")):
        pytest.skip("PSWARM_TABLES does not name a folder of awkward tables")
    rows = list(csv.DictReader(Path(folder, "index.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        path = Path(folder, row["file"])
        size = int(row["vertices"]), int(row["edges"])
        found, said = attempt(path)
        sizes = [(len(g), g.size()) for g in (follow(said, path) if said else [found])]
        if row["must be"] == "read with no option":
            assert not said, path
        if sizes or not row["must be"].startswith("need not be read"):
            assert size in sizes, path
