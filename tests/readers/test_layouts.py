"""A random graph in any layout is read correctly, or else gives an error or a warning."""

import csv
import os
import random
import warnings
from pathlib import Path

import pytest
import writers
from expected import follow_suggestions

from pswarm import read_graph


def try_read(path, **options):
    """The graph (None after an error), and the text of the error or warnings."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            graph = read_graph(path, **options)
        except ValueError as error:
            return None, str(error)
    return graph, " ".join(str(w.message) for w in caught if "self-loop" not in str(w.message))


def is_same_graph(found, graph):
    if found is None or set(map(str, found)) != set(graph):
        return False
    return {frozenset(map(str, e)) for e in found.edges} == set(map(frozenset, graph.edges))


def cases(path, writer, count, is_explicit=False):
    for seed in range(count):
        case = writers.random_case(random.Random(seed), writer, is_explicit)
        path.write_text(case.text, encoding="utf-8")
        yield case, *try_read(path, **case.options)


@pytest.mark.parametrize("writer", writers.GRAPHS)
def test_no_graph_is_misread_without_a_warning(tmp_path, writer):
    right = 0
    count = 3000 if writer is writers.edges else 200
    for case, found, messages in cases(tmp_path / "g.csv", writer, count):
        assert messages or is_same_graph(found, case.graph), case.text
        right += is_same_graph(found, case.graph)
    assert right > 0.75 * count


@pytest.mark.parametrize("writer", writers.ENROLLMENTS)
def test_enrollments_are_read_or_get_a_correct_suggestion(tmp_path, writer):
    path = tmp_path / "g.csv"
    reached = 0
    for case, found, messages in cases(path, writer, 200):
        assert messages or is_same_graph(found, case.graph), case.text
        reached += any(
            is_same_graph(graph, case.graph)
            for graph in [found, *follow_suggestions(messages, path)]
        )
    assert reached >= 195


@pytest.mark.parametrize("writer", writers.ENROLLMENTS)
def test_explicit_enrollments_format_works_with_any_header(tmp_path, writer):
    for case, found, messages in cases(tmp_path / "g.csv", writer, 200, is_explicit=True):
        assert is_same_graph(found, case.graph) or "no line joins" in messages, case.text


def test_columns_can_select_several_exam_columns(read):
    text = "Fach,wer,Nebenfach,Wahl,Note\nart,Kim,bio,chem,1\nchem,Lee,law,NaN,2\n"
    for columns in (2, 1, 3, 4), ("wer", "Fach", "Nebenfach", "Wahl"):
        graph = read(text, format="enrollments", header=True, columns=columns)
        assert sorted(map(sorted, graph.edges)) == [
            ["art", "bio"],
            ["art", "chem"],
            ["bio", "chem"],
            ["chem", "law"],
        ]


def test_public_tables_match_their_index():
    if not (folder := os.environ.get("PSWARM_TABLES")):
        pytest.skip("PSWARM_TABLES does not name a folder of awkward tables")
    rows = list(csv.DictReader(Path(folder, "index.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        path = Path(folder, row["file"])
        size = int(row["vertices"]), int(row["edges"])
        found, messages = try_read(path)
        sizes = [
            (len(g), g.size())
            for g in (follow_suggestions(messages, path) if messages else [found])
        ]
        if row["must be"] == "read with no option":
            assert not messages, path
        if sizes or not row["must be"].startswith("need not be read"):
            assert size in sizes, path
