"""Generate random graphs and enrollments, and write them in common table layouts."""

import csv
import io
import json
import warnings
from itertools import combinations
from typing import NamedTuple

import networkx as nx

WORDS = """Conflict Course Peace Law Art Math Bio Chem Border Source Target Student Exam Name
Class Paper Start End Head Tail Node Weight Type Music Logic Optics Botany Drama Latin Greek
Clash Module Unit Subject From To Value Count Label Neighbor""".split()
PEOPLE = """Ann Bo Cy Di Ed Flo Gus Hal Ivy Jo Kim Lee Mo Ned Oz Pat Quin Ray Sal Tom Uma Val
Wes Xia Yan Zed Abe Bea Cal Dot""".split()
TITLES = [("Student", "Exam"), ("student_id", "course"), ("Alumno", "Clave"), ("学生", "科目")]


class Case(NamedTuple):
    text: str
    graph: nx.Graph  # with every name as text
    options: dict


def names(rng, count):
    style = rng.choice(["words", "numbers", "codes"])
    if style == "words":
        return rng.sample(WORDS, count)
    if style == "codes":
        return [f"{rng.choice(['MA', 'PH'])}{k}" for k in rng.sample(range(100, 400), count)]
    return [str(k) for k in rng.sample(range(1, count + 1), count)]


def as_text(rng, rows, delimiters=",;\t"):
    text = io.StringIO()
    csv.writer(text, delimiter=rng.choice(delimiters), lineterminator="\n").writerows(rows)
    return text.getvalue()


def shuffled(rng, items):
    items = list(items)
    return rng.sample(items, len(items))


def random_graph(rng):
    """A graph with no isolated vertex, since some layouts cannot represent one."""
    vertices = names(rng, rng.randint(4, 14))
    pairs = list(combinations(vertices, 2))
    count = rng.randint(3, min(len(pairs), 2 * len(vertices)))
    return nx.Graph(shuffled(rng, pair) for pair in rng.sample(pairs, count))


def edge_rows(rng, graph):
    return [shuffled(rng, edge) for edge in shuffled(rng, graph.edges)]


def edges(rng, graph):
    return as_text(rng, edge_rows(rng, graph), ",;\t ")


def titled_edges(rng, graph):
    header = rng.choice([("Source", "Target"), ("from", "to"), ("this", "that")])
    return as_text(rng, [header, *edge_rows(rng, graph)])


def weighted_edges(rng, graph):
    rows = [[*row, rng.randint(1, 99)] for row in edge_rows(rng, graph)]
    return as_text(rng, rows, ",\t ")


def counted_edges(rng, graph):
    if all(map(str.isdecimal, graph)):
        graph.add_nodes_from(map(str, range(1, max(map(int, graph)))))
    return as_text(rng, [(len(graph), graph.size()), *edge_rows(rng, graph)], " ")


def matrix(rng, graph):
    order = shuffled(rng, graph)
    no, yes = rng.choice([(0, 1), (False, True), ("", "x")])
    rows = [[u, *(yes if v in graph[u] else no for v in order)] for u in order]
    return as_text(rng, [["", *order], *rows])


def neighbors_in_cells(rng, graph):
    return as_text(rng, [[v, *shuffled(rng, graph[v])] for v in shuffled(rng, graph)], ", ")


def neighbors_after_colons(rng, graph):
    between = rng.choice([" ", ", "])
    return "".join(f"{v}: {between.join(graph[v])}\n" for v in shuffled(rng, graph))


def neighbors_in_one_cell(rng, graph):
    between = rng.choice(", |")
    rows = [[v, between.join(graph[v])] for v in shuffled(rng, graph)]
    return as_text(rng, [("id", "neighbors"), *rows], ",")


def bracketed_pairs(rng, graph):
    return str([tuple(row) for row in edge_rows(rng, graph)])


def json_lists(rng, graph):
    return json.dumps(nx.to_dict_of_lists(graph), indent=rng.choice([None, 2]))


def json_node_link(rng, graph):
    return node_link(graph, rng.choice(["links", "edges"]))


def node_link(graph, title):
    """NetworkX has renamed both its list of edges and the argument that names it."""
    with warnings.catch_warnings(action="ignore"):
        data = nx.node_link_data(graph)
    edges = data.pop("links" if "links" in data else "edges")
    return json.dumps(data | {title: edges})


def random_enrollments(rng):
    exams = names(rng, rng.randint(4, 9))
    count = rng.randint(4, 30)
    students = rng.choice([PEOPLE, [f"s{k}" for k in range(30)], range(9001, 9031)])
    takes = {s: rng.sample(exams, rng.randint(1, 4)) for s in rng.sample(students, count)}
    takes[next(iter(takes))] = rng.sample(exams, 3)
    return takes


def row_per_enrollment(rng, takes, titles):
    rows = shuffled(rng, ([student, exam] for student in takes for exam in takes[student]))
    return rng.choice([[titles], []]) + rows


def row_per_enrollment_with_degree(rng, takes, titles):
    degree = {student: rng.choice(["BSc", "MSc"]) for student in takes}
    rows = [[student, degree[student], exam] for student in takes for exam in takes[student]]
    return [[titles[0], "Grado", titles[1]], *shuffled(rng, rows)]


def exam_list_in_one_cell(rng, takes, titles):
    between = rng.choice([",", ", ", ";", "|", " ", "/"])
    return [titles, *([student, between.join(takes[student])] for student in takes)]


def numbered_exam_columns(rng, takes, titles):
    nothing = rng.choice(["", "NaN", "0"])
    header = [titles[0], *(f"{titles[1]} {k}" for k in range(1, 5))]
    return [header, *([student, *takes[student], *[nothing] * 3][:5] for student in takes)]


def boolean_grid(rng, takes, titles):
    exams = shuffled(rng, {exam: None for student in takes for exam in takes[student]})
    no, yes = rng.choice([(0, 1), (False, True), ("", "x")])
    about = rng.randint(0, 2)
    rows = [[titles[0], *["Grado", "Edad"][:about], *exams]]
    for student in takes:
        details = [rng.choice(["BSc", "MSc"]), rng.randint(18, 25)][:about]
        rows.append([student, *details, *(yes if x in takes[student] else no for x in exams)])
    return rows


GRAPHS = [
    edges,
    titled_edges,
    weighted_edges,
    counted_edges,
    matrix,
    neighbors_in_cells,
    neighbors_after_colons,
    neighbors_in_one_cell,
    bracketed_pairs,
    json_lists,
    json_node_link,
]
ENROLLMENTS = [
    row_per_enrollment,
    row_per_enrollment_with_degree,
    exam_list_in_one_cell,
    numbered_exam_columns,
    boolean_grid,
]


def random_case(rng, writer, is_explicit=False):
    if writer in GRAPHS:
        graph = random_graph(rng)
        return Case(writer(rng, graph), graph, {})
    takes = random_enrollments(rng)
    graph = nx.compose_all(nx.complete_graph(exams) for exams in takes.values())
    text = as_text(rng, writer(rng, takes, rng.choice(TITLES)))
    return Case(text, graph, {"format": "enrollments"} if is_explicit else {})
