"""Detection of table layouts, workbooks, and the suggestions in error messages."""

import io
import random
import re
import warnings
import zipfile
from types import SimpleNamespace

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from expected import assert_graph_equals, follow_suggestions, run
from hypothesis import given
from strategies import graphs
from writers import node_link

import pswarm
from pswarm._io.tables import workbook as workbook_reader

pytestmark = pytest.mark.filterwarnings("error")

# The paw graph (a triangle with a tail), by name and by number.
EXAMS = [("art", "bio"), ("art", "chem"), ("bio", "chem"), ("chem", "law")]
PAW = [(1, 2), (1, 3), (2, 3), (3, 4)]
FROM_ZERO = [(u - 1, v - 1) for u, v in PAW]
ROWS = "s1,art\ns1,bio\ns1,chem\ns2,chem\ns2,law\n"
TRIANGLE_ROWS = [("from", "to"), *EXAMS[:3]]
GRID = nx.relabel_nodes(nx.grid_2d_graph(2, 2), str)

TABLES = {
    "enrollments": [
        ("student_id,course\n" + ROWS, EXAMS),
        ("Autumn term\n\nStudent No.,Exam\n" + ROWS + "s1,art\ns3,\n", EXAMS),
        ("student,exam,class\n" + ROWS.replace("\n", ",9 'B'\n"), EXAMS),
        ("student,course_id\n1,1\n1,2\n1,3\n2,3\n2,4\n", PAW),
        ("Module;Candidate\nart;1\nbio;1\nchem;1\nchem;2\nlaw;2\n", EXAMS),
        (
            "row,student_name,student_id,course_name,course_code,grade\n1,Kim,1,Art,art,A\n"
            "2,Kim,1,Life,bio,B\n3,Kim,1,Stuff,chem,A\n4,Kim,2,Stuff,chem,C\n5,Kim,2,Law,law,A\n",
            EXAMS,
        ),
        ("Roll,Exam1,Exam2,Exam3\n9001,art,bio,chem\n9002,,chem,law\n", EXAMS),
        ("Name,Subject 1,Subject 2,Subject 3\nKim,art,bio,chem\nLee,chem,law\n", EXAMS),
        ('student,courses\nKim,"art, bio, chem"\nLee,"chem,law"\n', EXAMS),
        ("student,courses\nKim,art;bio;chem\nLee,chem;law\n", EXAMS),
        ("student,exams\nKim,art,bio,chem\nLee,chem,law\n", EXAMS),
        ("student,art,bio,chem,law\nKim,1,1,1,0\nLee,0,0,1,1\n", EXAMS),
        ("student,art,bio,chem,law\nKim,x,x,x,\nLee,,,x,x\n", EXAMS),
        ("exam,students\nart,Kim\nbio,Kim\nchem,Kim|Lee\nlaw,Lee\n", EXAMS),
    ],
    "an adjacency matrix": [
        ("0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n", FROM_ZERO),
        ("4\n0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n", FROM_ZERO),
        ("0,7,2.5,0\n0,0,3,0\n0,0,0,9\n0,0,0,0\n", FROM_ZERO),
        ("0;0,5;1;0\n0,5;0;1;0\n1;1;0;1\n0;0;1;0\n", FROM_ZERO),
        ("[[0, 1, 1, 0],\n [1, 0, 1, 0],\n [1, 1, 0, 1],\n [0, 0, 1, 0]]", FROM_ZERO),
        ("[[0. 1. 1. 0.]\n [1. 0. 1. 0.]\n [1. 1. 0. 1.]\n [0. 0. 1. 0.]]", FROM_ZERO),
        ("0,1,1\n1,0,1\n1,1,0\n", FROM_ZERO[:3]),
        ("0.0 1.0\n1.0 0.0\n", FROM_ZERO[:1]),
        (",art,bio\nart,0,1\nbio,1,0\n", EXAMS[:1]),
        ("exam,art,bio,chem,law\nart,,x,x\nbio,,,x\nchem,,,,x\nlaw\n", EXAMS),
        (",law,art,bio,chem\nart,0,0,1,1\nbio,0,1,0,1\nchem,1,1,1,0\nlaw,0,0,0,1\n", EXAMS),
        ("art 0 1 1 0\nbio 1 0 1 0\nchem 1 1 0 1\nlaw 0 0 1 0\n", EXAMS),
        ('"V1" "V2" "V3" "V4"\n"1" 0 1 1 0\n"2" 1 0 1 0\n"3" 1 1 0 1\n"4" 0 0 1 0\n', PAW),
    ],
    "neighbor lists": [
        ("art: bio chem\nbio: art chem\nchem: art bio law\nlaw: chem\n", EXAMS),
        ("art: bio, chem\nbio: chem\nchem: law\nlaw:\n", EXAMS),
        ("art -> bio, chem\nbio -> chem\nchem -> law\n", EXAMS),
        ("art; bio, chem\nbio; art, chem\nchem; art, bio, law\nlaw; chem\n", EXAMS),
        ("1;2,3\n2;1,3\n3;1,2,4\n4;3\n", PAW),
        ("1: [2, 3]\n2: [1, 3]\n3: [1, 2, 4]\n4: [3]\n", PAW),
        ('id,neighbors\n1,"2,3"\n2,"1,3"\n3,"1,2,4"\n4,3\n', PAW),
        ('neighbors,id\n"2,3",1\n"1,3",2\n"1,2,4",3\n3,4\n', PAW),
        ("id,name,borders\n1,Ask,2 3\n2,Bel,1 3\n3,Cor,1 2 4\n4,Dun,3\n", PAW),
        ("no,name,adjacent\n1,art,bio|chem\n2,bio,chem\n3,chem,law\n4,law,\n", EXAMS),
        ("node,neighbors\n1,2,3\n2,3\n3,4\n", PAW),
        ("node,neighbor1,neighbor2\n1,2,3\n2,3,\n3,4,\n", PAW),
        ("1 2 3\n2 1 3\n3 1 2 4\n4 3\n", PAW),
        ("New York: New Jersey\nNew Jersey: New York\n", [("New York", "New Jersey")]),
    ],
    "an edge list": [
        ("4 4\n1 2\n1 3\n2 3\n3 4\n", PAW),
        ("4\n4\n0 1\n0 2\n1 2\n2 3\n", FROM_ZERO),
        ("4\n0 1\n0 2\n1 2\n2 3\n", FROM_ZERO),
        ("4 4\n1 2 9\n1 3 8\n2 3 7\n3 4 6\n", PAW),
        ("4 4\nart bio\nart chem\nbio chem\nchem law\n", EXAMS),
        ("(1, 2)\n(1, 3),\n(2, 3)\n(3, 4)\n", PAW),
        ("[(1, 2), (1, 3), (2, 3), (3, 4)]", PAW),
        ("[\n  [1, 2],\n  [1, 3],\n  [2, 3],\n  [3, 4]\n]\n", PAW),
        ("{1,2} {1,3} {2,3} {3,4}", PAW),
        ("\n".join(str((u, v, {"weight": 2})) for u, v in EXAMS), EXAMS),
        ("\n".join(nx.generate_edgelist(nx.grid_2d_graph(2, 2))), GRID.edges),
        ("\n".join(nx.generate_edgelist(nx.grid_2d_graph(2, 2), ",", False)), GRID.edges),
        (str(nx.grid_2d_graph(2, 2).edges), GRID.edges),
        ("(a),b\nb,c\n", [("(a)", "b"), ("b", "c")]),
        ("OBJECTID,src_FID,nbr_FID,LENGTH\n1,0,1,4\n2,0,2,4\n3,1,2,2\n4,2,3,1\n", FROM_ZERO),
        ("k,this,that\n1,art,bio\n2,art,chem\n3,bio,chem\n4,chem,law\n", EXAMS),
        ("1,art,bio\n2,art,chem\n3,bio,chem\n4,chem,law\n", EXAMS),
        ("id,neighbor_id,length\n1,2,50\n1,3,60\n2,3,70\n3,4,80\n", PAW),
        ("1,Ask,2,Bel\n1,Ask,3,Cor\n2,Bel,3,Cor\n3,Cor,4,Dun\n", PAW),
        ("from_name,from_id,to_id,to_name\nart,1,2,bio\nbio,2,3,chem\n", [EXAMS[0], EXAMS[2]]),
        ("exam1,exam2,students\nart,bio,3\nart,chem,1\nbio,chem,2\nchem,law,1\n", EXAMS),
        ("student1,student2,course\n1,2,art\n1,3,art\n2,3,art\n3,4,law\n", PAW),
        ("GO:1 GO:2\nGO:2 GO:3\n", [("GO:1", "GO:2"), ("GO:2", "GO:3")]),
    ],
    "METIS": [
        ("4 4 10 0\n5 2 3\n5 1 3\n5 1 2 4\n5 3\n", PAW),
        ("% a comment\n4 4\n2 3\n1 3\n1 2 4\n3\n", PAW),
        ("4 4 011 2\n5 5 2 9 3 9\n5 5 1 9 3 9\n5 5 1 9 2 9 4 9\n5 5 3 9\n", PAW),
    ],
    "PACE": [("c a comment\np tw 4 4\n1 2\n1 3\nc halfway\n2 3\n3 4\n", PAW)],
    "JSON": [
        ('{"1": [2, 3], "2": [3], "3": [4]}', PAW),
        ('{"art": {"bio": 1, "chem": 2, "law": 0}, "chem": {"bio": 1, "law": 1}}', EXAMS),
        (node_link(nx.Graph(EXAMS), "links"), EXAMS),
    ],
    "ITC2007": [("[Exams:4]\n90, 7\n90, 7\n60, 8, 7\n90, 8\n[Periods:0]\n", FROM_ZERO)],
    "GAL": [("0 4 map ID\n1 2\n2 3\n2 2\n1 3\n3 3\n1 2 4\n4 1\n3\n", PAW)],
}
CASES = [(kind, *case) for kind, cases in TABLES.items() for case in cases]
each_table = pytest.mark.parametrize("kind, text, edges", CASES, ids=lambda x: str(x)[:24])


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def cells(text):
    rows = [line.split(",") for line in text.splitlines()]
    return [[float(x) if x.isdecimal() else x or None for x in row] for row in rows]


@each_table
@pytest.mark.usefixtures("allow_bipartite")
def test_layout_is_detected_and_reported_by_the_command(read, tmp_path, kind, text, edges):
    assert_graph_equals(read(text), edges)
    assert run(tmp_path / "g.txt")[2].startswith(f"pswarm: read as {kind}")


@each_table
@pytest.mark.usefixtures("allow_bipartite")
def test_layout_is_detected_in_a_workbook(read, kind, text, edges):
    is_csv = "," in text and not re.search(r"""[][(){}";:>]""", text)
    rows = cells(text) if is_csv else [[line] for line in text.splitlines()]
    assert_graph_equals(read(workbook(Empty=[], Data=rows), "g.xlsx"), edges)


def test_the_command_names_the_counts_and_the_columns(read, tmp_path):
    read("student_id,course\n" + ROWS)
    words = "enrollments: 2 students, 4 exams, from the columns student_id and course"
    some = "vertices such as 'art', 'bio', 'chem'"
    assert run(tmp_path / "g.txt")[2] == f"pswarm: read as {words}; {some}\n"


def test_the_command_names_the_columns_that_it_leaves_out(read, tmp_path):
    read("note,from,to,km\nx,1,2,9\n")
    assert "leaving out the columns note and km;" in run(tmp_path / "g.txt")[2]


@pytest.mark.parametrize(
    "text",
    [
        "0,Ann\n1,Bo\n2,Cy\n3,Di\n",
        "code,name,area\nAS,Ask,5\nBE,Bel,7\n",
        "Id,Label\n1,a\n2,b\n",
        "A = {1, 2}\nB = {2, 3}\n",
    ],
)
def test_a_table_that_is_not_a_graph_warns_without_a_suggestion(read, tmp_path, text):
    with pytest.warns(UserWarning, match="build a graph with NetworkX") as caught:
        read(text)
    assert "Pass" not in str(caught[-1].message)
    assert run(tmp_path / "g.txt")[1].endswith("see the warning\n")


@pytest.mark.parametrize(
    "text, name, isolated",
    [
        ("6\n4\n1 2\n1 3\n2 3\n3 4\n", "g.txt", [5, 6]),
        ("6 4\n2 3\n1 3\n1 2 4\n3\n\n\n", "g.txt", [5, 6]),
        ("6 4\n2 3\n1 3\n1 2 4\n3\n", "g.graph", [5, 6]),
        ("p td 5 4\n1 2\n1 3\n2 3\n3 4\n", "g.gr", [5]),
        ("5\n5 0\n\n1 2\n2 3\n2 1\n3\n3 1\n4\n4 0\n", "g.gal", [5]),
        ("id,neighbor\n1,2\n1,3\n2,3\n3,4\n5,\n", "g.csv", [5]),
        ("from,to,length\n1,2,9\n1,3,9\n2,3,9\n3,4,9\n5,,0\n", "g.csv", [5]),
        ("id,neighbors\n1,2 3\n2,3\n3,4\n4,[]\n5,\n", "g.csv", [5]),
        (
            "code,name,border_code,border_name\n1,A,2,B\n1,A,3,C\n2,B,3,C\n3,C,4,D\n5,E,,\n",
            "g",
            [5],
        ),
        ("s1 0001\ns1 0002\ns1 0003\ns2 0003\ns2 0004\ns3 0005\n", "g.stu", [5]),
    ],
)
def test_isolated_vertices_are_kept(read, text, name, isolated):
    assert_graph_equals(read(text, name), PAW, isolated)


def test_a_bipartite_edge_list_suggests_enrollments(read):
    pairs = [row.split(",") for row in ROWS.split()]
    with pytest.warns(UserWarning, match="format='enrollments'"):
        assert_graph_equals(read(ROWS), pairs)
    assert_graph_equals(read(ROWS, format="enrollments"), EXAMS)
    assert_graph_equals(read(ROWS, format="edgelist"), pairs)
    with pytest.warns(UserWarning, match="format='enrollments'"):
        assert_graph_equals(read("student,exam\n" + ROWS, header=("student", "exam")), pairs)


def test_a_name_spelled_two_ways_gets_a_warning(read):
    with pytest.warns(UserWarning, match="line 7: 'LAW' and 'law'"):
        read("student,exam\n" + ROWS + "s3,LAW\n")
    with pytest.warns(UserWarning, match="'2.0' and '2'"):
        read('id,neighbors\n1.0,"2,3"\n2.0,"1,3"\n')


@pytest.mark.parametrize(
    "body",
    [
        "\na,0,1,1\nb,1,0,0\nc,1,0,0\nTotal,2,1,1",
        ",sum\na,0,1,1,2\nb,1,0,0,1\nc,1,0,0,1",
        "\na,#DIV/0!,1,1\nb,1,0,0\nc,1,0,0",
    ],
)
def test_a_damaged_matrix_is_not_taken_for_edges_between_0_and_1(read, body):
    with pytest.raises(ValueError, match="adjacency matrix.*stray cell"):
        read(",a,b,c" + body)


def test_counts_that_do_not_agree_get_a_warning(read):
    with pytest.warns(UserWarning, match="line 1.*damaged: 3 rows"):
        read("4 6\n1 2\n1 3\n2 3\n")


@pytest.mark.parametrize(
    "content, name, suggestions, edges",
    [
        ("Zoë,José\nJosé,Al\n".encode("cp1252"), "g.csv", 2, [("Zoë", "José"), ("José", "Al")]),
        ("this,that\nart,bio\nbio,chem\nchem,art\n", "g.csv", 2, EXAMS[:3]),
        ("1 2 3\n2 3\n3 4\n", "g.txt", 1, PAW),
        ("Kim,art,bio,chem\nLee,chem,law\nMo,art,bio\n", "g.csv", 1, EXAMS),
        ("Kim: art, bio, chem\nLee: chem, law\n", "g.txt", 1, EXAMS),
        ("who,art,bio,chem,law\nKim,1,1,1,0\nLee,0,0,1,1\nMo,0,0,0,1\n", "g.csv", 1, EXAMS),
        ("3 2\n1 2\n1 3\n", "g.txt", 2, PAW[:2]),
        ("5 5\n2 5\n1 3\n2 4\n3 5\n1 4\n", "g.txt", 2, nx.cycle_graph(range(1, 6)).edges),
        ("0 5 2\n1 0 7\n3 4 0\n", "g.txt", 1, FROM_ZERO[:3]),
        ("1,1,2\n2,1,3\n3,2,3\n4,3,4\n", "g.csv", 2, PAW),
        ("(1, 2) (1, 3)\n(2, 3) (3, 4)\n", "g.txt", 1, PAW),
        ("91 1\n91 2\n91 3\n92 3\n92 4\n", "g.stu", 1, PAW),
        ("1 2\n1 3\n2 3\n3 4\n", "g.col", 1, PAW),
        ("1\t2\n2 3\n3\t1\n3\t4\n", "g.txt", 1, PAW),
        (
            workbook(
                Now=cells("from,to\nart,bio"),
                Old=[[1, 2]],
                Notes=[["0,1,1,0"], ["1,0,1,1"], ["1,1,0,0"]],
            ),
            "g.xlsx",
            3,
            EXAMS[:1],
        ),
    ],
    ids=lambda x: str(x)[:16],
)
def test_every_suggestion_gives_the_stated_graph_size(
    read, tmp_path, content, name, suggestions, edges
):
    """The first suggestion must give `edges`, the graph that a person would expect."""
    with pytest.raises(ValueError) as caught:
        read(content, name)
    found = follow_suggestions(str(caught.value), tmp_path / name, with_command=True)
    assert len(found) == suggestions, caught.value
    if edges is not None:
        assert_graph_equals(found[0], edges)


def test_a_formula_with_no_value_is_not_an_empty_cell(read):
    with pytest.raises(ValueError, match="formula"):
        read(workbook(Data=[["from", "to"], ["a", "=A2"]]), "g.xlsx")


def test_a_formula_on_another_sheet_is_ignored(read):
    data = workbook(Data=TRIANGLE_ROWS, Other=[["=1+1"]])
    assert_graph_equals(read(data, "g.xlsx", sheet="Data"), EXAMS[:3])


@pytest.mark.parametrize("private", [{}, {"_worksheet_path": "no/such/member.xml"}])
def test_formulas_are_checked_without_openpyxl_internals(read, monkeypatch, private):
    def public_sheet(book, wanted):
        sheet = book.worksheets[0]
        return SimpleNamespace(title=sheet.title, iter_rows=sheet.iter_rows, **private)

    monkeypatch.setattr(workbook_reader, "_choose_sheet", public_sheet)
    assert_graph_equals(read(workbook(Data=TRIANGLE_ROWS), "g.xlsx"), EXAMS[:3])
    with pytest.raises(ValueError, match="formula with no stored value"):
        read(workbook(Data=[*TRIANGLE_ROWS, ["law", "=A2"]]), "g.xlsx")


def test_a_workbook_that_unpacks_past_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr("pswarm._io.tables.workbook.MAX_BYTES", 1000)
    with pytest.raises(ValueError, match="over the limit"):
        read(workbook(Data=[[1, 2]]), "g.xlsx")


def test_a_zip_archive_is_identified_in_the_error(read):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("g.csv", "1,2\n")
    with pytest.raises(ValueError, match="zip archive"):
        read(data.getvalue(), "g.zip")


def metis(graph):
    lists = (" ".join(str(u + 1) for u in graph[v]) for v in graph)
    return "\n".join([f"{len(graph)} {graph.size()}", *lists, ""])


def savetxt(graph):
    np.savetxt(text := io.StringIO(), nx.to_numpy_array(graph))
    return text.getvalue()


WRITERS = {
    "pandas": lambda g: nx.to_pandas_adjacency(g).to_csv(),
    "pandas, True and False": lambda g: nx.to_pandas_adjacency(g).astype(bool).to_csv(),
    "pandas, no index": lambda g: nx.to_pandas_adjacency(g).to_csv(index=False),
    "numpy": savetxt,
    "metis": metis,
    "counts": lambda g: f"{len(g)} {g.size()}\n" + "".join(f"{u} {v}\n" for u, v in g.edges),
    "colons": lambda g: "".join(f"{v}: {' '.join(map(str, g[v]))}\n" for v in g),
    "cells": lambda g: pd.Series({v: list(g[v]) for v in g}, name="neighbors").to_csv(),
    "gal": lambda g: (
        f"{len(g)}\n" + "".join(f"{v} {len(g[v])}\n{' '.join(map(str, g[v]))}\n" for v in g)
    ),
}


@pytest.mark.parametrize("writer", WRITERS)
@given(graph=graphs(least=2).filter(nx.number_of_edges))
def test_any_graph_is_read_correctly_or_gets_a_correct_suggestion(
    tmp_path_factory, writer, graph
):
    path = tmp_path_factory.getbasetemp() / "any.txt"
    path.write_text(WRITERS[writer](graph))
    try:
        with warnings.catch_warnings(action="ignore"):
            found = [pswarm.read_graph(path)]
    except ValueError as error:
        assert len(graph) < 10 or writer == "metis", error
        found = follow_suggestions(str(error), path)
    assert any(nx.faster_could_be_isomorphic(graph, other) for other in found)


VALID_FILES = [text for _, text, _ in CASES] + [
    "p edge 3 2\ne 1 2\ne 2 3\n",
    "%%MatrixMarket matrix coordinate real general\n%3 3 2\n1 2 +1\n2 3 0.5\n",
    'graph [ node [ id 1 label "a" ] node [ id 2 ] edge [ source 1 target 2 ] ]',
    '<graphml><graph><edge source="a" target="b"><data>1</data></edge></graph></graphml>',
    ">>graph6<<DQc",
]
FRAGMENTS = [
    *"01239 ,;:|\t\n\"'()[]{}#%-+.=²\xe9\x00",
    "99999999999999999999",
    "\n\n",
    "1e999",
    "exam",
]


@pytest.mark.parametrize("seed", range(6))
def test_a_damaged_file_gives_a_graph_or_a_value_error(tmp_path, seed):
    rng = random.Random(seed)
    formats = pswarm._io.options.FORMATS
    for _ in range(700):
        text = rng.choice(VALID_FILES)
        for _ in range(rng.randint(0, 4)):
            at = rng.randint(0, len(text))
            text = (
                text[:at]
                + rng.choice(["", *FRAGMENTS])
                + text[at + rng.choice([0, 1, 1, 5, 99]) :]
            )
        path = tmp_path / rng.choice(["g.txt", "g.csv", "g.graph", "g.stu", "g.adjlist"])
        path.write_bytes(text.encode(rng.choice(["utf-8"] * 9 + ["latin-1"])))
        options = rng.choice(
            [
                {},
                {},
                {"format": rng.choice(formats)},
                {"header": rng.random() < 0.5},
                {"columns": (3, 1)},
            ]
        )
        try:
            with warnings.catch_warnings(action="ignore"):
                graph = pswarm.read_graph(path, **options)
        except ValueError as error:
            assert "\n" not in str(error) and not re.search(
                "unpack |invalid literal|empty seq", str(error)
            ), text
            if not options:
                follow_suggestions(str(error), path)
        else:
            assert type(graph) is nx.Graph and None not in graph and "" not in graph, text
