"""Damage a valid table and follow every suggestion: a wrong graph must always warn."""

import csv
import io
import os
import random
import re
from pathlib import Path

import pytest
import writers
from expected import parse_keywords, suggestions
from test_layouts import is_same_graph, try_read

LAYOUTS = [
    writers.edges,
    writers.titled_edges,
    writers.weighted_edges,
    writers.matrix,
    writers.neighbors_in_cells,
    writers.neighbors_after_colons,
    writers.neighbors_in_one_cell,
    *writers.ENROLLMENTS,
]
PREAMBLES = [
    "{n}",
    "{m}",
    "{n}\n{m}\n3",
    "NODES = {n}\nLINKS = {m}",
    "dl\nformat=edgelist1\nn={n}\ndata:",
    "colors: 3\nvertices: {n}\n",
    "Problem instance no. 7\n\n{n} vertices and {m} edges",
]


def delimiter_of(text):
    last = text.splitlines()[-1]
    return next((mark for mark in "\t;," if mark in last and ": " not in last), " ")


def with_a_preamble(rng, case, writer):
    preamble = rng.choice(PREAMBLES).format(n=len(case.graph), m=case.graph.size())
    return f"{preamble}\n{case.text}", [case.graph]


def with_a_wrong_vertex_count(rng, case, writer):
    """The preamble counts a vertex that the table lacks, so every reading must warn."""
    preamble = rng.choice(PREAMBLES[3:]).format(n=len(case.graph) + 1, m=case.graph.size())
    return f"{preamble}\n{case.text}", []


def with_placeholders(rng, case, writer):
    """One more student who takes no exam, or one more vertex that has no neighbor."""
    if writer in (writers.matrix, writers.boolean_grid):
        return case.text, [case.graph]
    delimiter = delimiter_of(case.text)
    if writer in (writers.exam_list_in_one_cell, writers.neighbors_in_one_cell):
        delimiter = delimiter_of(case.text.splitlines()[0])
    row = next(csv.reader(case.text.splitlines()[-1:], delimiter=delimiter))
    nothing = rng.choice(["None", "none", "-", "N/A", "null", "NaN", "NA"])
    name = re.sub(r"\d+", "777", row[0].rstrip(":")) if re.search(r"\d", row[0]) else "Skerry"
    kept = row[1:2] if writer is writers.row_per_enrollment_with_degree else []
    head = f"{name}:" if writer is writers.neighbors_after_colons else name
    graph = case.graph.copy()
    if writer not in writers.ENROLLMENTS:
        graph.add_node(name)
    return case.text + delimiter.join([head, *kept, nothing]) + "\n", [graph]


def with_a_ragged_row(rng, case, writer):
    """One more name at the end of a row. It must be read as part of that row, or reported."""
    if writer in (writers.neighbors_in_cells, writers.neighbors_after_colons):
        return case.text, [case.graph]  # these are ragged anyway
    lines = case.text.splitlines()
    delimiter = delimiter_of(lines[0])
    at = rng.randrange(1, len(lines))
    row = next(csv.reader(io.StringIO(lines[at]), delimiter=delimiter))
    extra = rng.choice([v for v in case.graph if v not in row] or ["Skerry"])
    lines[at] += delimiter + extra
    with_neighbor = case.graph.copy()
    with_neighbor.add_edge(row[0], extra)
    return "\n".join(lines) + "\n", [] if writer in writers.ENROLLMENTS else [with_neighbor]


def results_without_warning(path, options, depth=3):
    """Follow suggestions recursively, and yield (options, graph) if there is no warning."""
    graph, messages = try_read(path, **options)
    if not messages:
        yield options, graph
    for words, _, _ in suggestions(messages) if depth else ():
        yield from results_without_warning(path, options | parse_keywords(words), depth - 1)


def valid_cases(path, writer, count):
    """Tables that are read correctly, or whose only suggestion is correct."""
    for seed in range(count):
        rng = random.Random(seed)
        case = writers.random_case(rng, writer)
        path.write_text(case.text, encoding="utf-8")
        results = [graph for _, graph in results_without_warning(path, {})]
        if results and all(is_same_graph(graph, case.graph) for graph in results):
            yield rng, case


@pytest.mark.parametrize("writer", LAYOUTS)
@pytest.mark.parametrize(
    "fault",
    [
        with_a_preamble,
        with_a_wrong_vertex_count,
        with_placeholders,
        with_a_ragged_row,
    ],
)
def test_following_suggestions_never_gives_a_wrong_graph_silently(tmp_path, writer, fault):
    path = tmp_path / "g.csv"
    count = 40
    cases = list(valid_cases(path, writer, count))
    assert len(cases) > count / 3
    for rng, case in cases:
        text, right = fault(rng, case, writer)
        path.write_text(text, encoding="utf-8")
        for options, graph in results_without_warning(path, {}):
            assert any(is_same_graph(graph, one) for one in right), f"{options}\n{text}"


@pytest.mark.parametrize(
    "writer", [writers.edges, writers.titled_edges, writers.weighted_edges]
)
def test_a_preamble_usually_gets_a_working_suggestion(tmp_path, writer):
    path = tmp_path / "g.csv"
    reached = []
    for rng, case in valid_cases(path, writer, 100):
        path.write_text(with_a_preamble(rng, case, writer)[0], encoding="utf-8")
        reached.append(any(results_without_warning(path, {})))
    assert sum(reached) > 0.8 * len(reached)


def test_known_faulty_tables_match_their_index():
    if not (folder := os.environ.get("PSWARM_TABLES")):
        pytest.skip("PSWARM_TABLES does not name a folder of awkward tables")
    rows = list(csv.DictReader(Path(folder, "faults.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        path = Path(folder, row["file"])
        size = int(row["vertices"]), int(row["edges"])
        graph, messages = try_read(path)
        results = [(len(g), g.size()) for _, g in results_without_warning(path, {})]
        assert set(results) <= {size}, path
        if row["must be"].startswith("read correctly"):
            assert results or (len(graph), graph.size()) == size, path
        assert not (messages and "no option" in row["must be"]), path
        assert ("JSON" in messages) == ("JSON" in row["must be"]), path
