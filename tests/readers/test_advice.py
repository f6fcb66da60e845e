"""Add a fault to a valid table, and follow every suggestion: no path may be silently wrong."""

import csv
import io
import os
import random
import re
from pathlib import Path

import pytest
import writers
from expected import keywords, offers
from test_layouts import attempt, is_same

LAYOUTS = [
    writers.edges,
    writers.titled_edges,
    writers.weighted_edges,
    writers.matrix,
    writers.neighbors_in_cells,
    writers.neighbors_behind_colons,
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


def with_a_stated_vertex_that_is_missing(rng, case, writer):
    """No reading can name that vertex, so each must warn."""
    preamble = rng.choice(PREAMBLES[3:]).format(n=len(case.graph) + 1, m=case.graph.size())
    return f"{preamble}\n{case.text}", []


def with_placeholders(rng, case, writer):
    """One more student who takes no exam, or one more vertex that has no neighbor."""
    if writer in (writers.matrix, writers.a_grid_of_marks):
        return case.text, [case.graph]
    delimiter = delimiter_of(case.text)
    if writer in (writers.a_list_in_one_cell, writers.neighbors_in_one_cell):
        delimiter = delimiter_of(case.text.splitlines()[0])
    row = next(csv.reader(case.text.splitlines()[-1:], delimiter=delimiter))
    nothing = rng.choice(["None", "none", "-", "N/A", "null", "NaN", "NA"])
    name = re.sub(r"\d+", "777", row[0].rstrip(":")) if re.search(r"\d", row[0]) else "Skerry"
    kept = row[1:2] if writer is writers.the_same_with_a_degree else []
    head = f"{name}:" if writer is writers.neighbors_behind_colons else name
    graph = case.graph.copy()
    if writer not in writers.ENROLLMENTS:
        graph.add_node(name)
    return case.text + delimiter.join([head, *kept, nothing]) + "\n", [graph]


def with_a_ragged_row(rng, case, writer):
    """One more name at the end of a row. It must be read as part of that row, or reported."""
    if writer in (writers.neighbors_in_cells, writers.neighbors_behind_colons):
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


def silent_endings(path, options, depth=3):
    """Each graph that comes with no warning, with the options that led to it."""
    graph, said = attempt(path, **options)
    if not said:
        yield options, graph
    for words, _, _ in offers(said) if depth else ():
        yield from silent_endings(path, options | keywords(words), depth - 1)


def valid_cases(path, writer, count):
    """Tables that are read correctly, or whose only suggestion is correct."""
    for seed in range(count):
        rng = random.Random(seed)
        case = writers.random_case(rng, writer)
        path.write_text(case.text, encoding="utf-8")
        endings = [graph for _, graph in silent_endings(path, {})]
        if endings and all(is_same(graph, case.graph) for graph in endings):
            yield rng, case


@pytest.mark.parametrize("writer", LAYOUTS)
@pytest.mark.parametrize(
    "fault",
    [
        with_a_preamble,
        with_a_stated_vertex_that_is_missing,
        with_placeholders,
        with_a_ragged_row,
    ],
)
def test_no_path_ends_in_a_wrong_graph_without_a_warning(tmp_path, writer, fault):
    path = tmp_path / "g.csv"
    count = 40
    cases = list(valid_cases(path, writer, count))
    assert len(cases) > count / 3
    for rng, case in cases:
        text, right = fault(rng, case, writer)
        path.write_text(text, encoding="utf-8")
        for options, graph in silent_endings(path, {}):
            assert any(is_same(graph, one) for one in right), f"{options}\n{text}"


@pytest.mark.parametrize(
    "writer", [writers.edges, writers.titled_edges, writers.weighted_edges]
)
def test_a_preamble_above_a_regular_table_nearly_always_has_a_way_out(tmp_path, writer):
    path = tmp_path / "g.csv"
    reached = []
    for rng, case in valid_cases(path, writer, 100):
        path.write_text(with_a_preamble(rng, case, writer)[0], encoding="utf-8")
        reached.append(any(silent_endings(path, {})))
    assert sum(reached) > 0.8 * len(reached)


def test_the_listed_faults_end_as_their_index_says():
    if not (folder := os.environ.get("PSWARM_TABLES")):
        pytest.skip("PSWARM_TABLES does not name a folder of awkward tables")
    rows = list(csv.DictReader(Path(folder, "faults.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        path = Path(folder, row["file"])
        size = int(row["vertices"]), int(row["edges"])
        graph, said = attempt(path)
        endings = [(len(g), g.size()) for _, g in silent_endings(path, {})]
        assert set(endings) <= {size}, path
        if row["must be"].startswith("read correctly"):
            assert endings or (len(graph), graph.size()) == size, path
        assert not (said and "no option" in row["must be"]), path
        assert ("JSON" in said) == ("JSON" in row["must be"]), path
