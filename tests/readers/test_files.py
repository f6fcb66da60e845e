"""Graph file formats, encodings, compression, size limits and damaged files."""

import bz2
import codecs
import csv
import gzip
import lzma
import os
import tempfile
import warnings
from pathlib import Path

import networkx as nx
import pytest
import scipy.io
from expected import assert_graph_equals
from hypothesis import given
from hypothesis import strategies as st
from strategies import graphs

from pswarm import read_graph
from pswarm._utils.text import as_cell, decode, from_cell

pytestmark = pytest.mark.filterwarnings("error")

DIMACS = "c a triangle with a tail, and 5 alone\np edge 5 4\ne 1 2\ne 2 3\ne 3 1\ne 3 4\n"
PAW = [(1, 2), (2, 3), (1, 3), (3, 4)]
NAMES = "Source,Target\nJosé,Zoë\nZoë,NA\nNA,Bo Li\n"
PATH = [("José", "Zoë"), ("Zoë", "NA"), ("NA", "Bo Li")]
MTX = "%%MatrixMarket matrix coordinate real general\n"
WIDE_ENCODINGS = ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]


def as_binary(graph):
    """Binary DIMACS, for a graph on the vertices 1 to n."""
    preamble = f"c test\np edge {len(graph)} {graph.size()}\n"
    data = f"{len(preamble)}\n{preamble}".encode()
    for u in range(1, len(graph) + 1):
        size = (u + 7) // 8
        data += sum(1 << (8 * size - v) for v in graph[u] if v < u).to_bytes(size)
    return data


def test_public_files_match_their_index():
    if not (folder := os.environ.get("PSWARM_GRAPHS")):
        pytest.skip("PSWARM_GRAPHS does not name the folder of public graph files")
    rows = list(csv.DictReader(Path(folder, "index.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        path = Path(folder, row["file"])
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*self-loop")
            graph = read_graph(path)
        assert (len(graph), graph.size()) == (int(row["vertices"]), int(row["edges"])), path
        if path.suffix == ".b":
            assert nx.utils.graphs_equal(graph, read_graph(path.with_suffix("")))


WRITERS = {
    "g.graphml": nx.write_graphml,
    "g.gml": nx.write_gml,
    "g.adjlist": nx.write_adjlist,
    "g.edgelist": nx.write_edgelist,
    "g.edges": nx.write_weighted_edgelist,
    "g.csv": lambda g, path: nx.to_pandas_edgelist(g).to_csv(path),
    "g.tsv": lambda g, path: nx.to_pandas_edgelist(g, "a", "b").to_csv(path, sep="\t"),
    "g.mtx": lambda g, path: scipy.io.mmwrite(path, nx.to_scipy_sparse_array(g)),
    "dense.mtx": lambda g, path: scipy.io.mmwrite(path, nx.to_numpy_array(g)),
    "g.col.b": lambda g, path: path.write_bytes(as_binary(g)),
}


@pytest.mark.parametrize("name", WRITERS)
def test_reads_files_written_by_other_libraries(name, tmp_path):
    graph = nx.convert_node_labels_to_integers(nx.karate_club_graph(), first_label=1)
    WRITERS[name](graph, tmp_path / name)
    assert_graph_equals(read_graph(tmp_path / name), graph.edges)


@pytest.mark.parametrize("header", [True, False])
def test_graph6(read, header):
    graph = nx.petersen_graph()
    assert_graph_equals(read(nx.to_graph6_bytes(graph, header=header), "g.g6"), graph.edges)


@pytest.mark.parametrize("name", ["g.col", "G.COL", "g.txt", "g"])
@pytest.mark.parametrize(
    "content",
    [
        DIMACS,
        DIMACS.upper(),
        DIMACS.replace("edge", "edges"),
        DIMACS.replace("edge", "col").replace(" ", "\t"),
        DIMACS.replace("edge", "band").replace("e 1 2", "n 1 9\ne 1 2 5"),
        DIMACS.replace(" ", ";"),
        DIMACS.replace("\n", "\r"),
        "My title\n\n" + DIMACS.rstrip(),
        DIMACS + "e 2 1\ne 3 2\ne 1 3\ne 4 3\n",
        DIMACS.replace("5 4", "5 8") + "e 2 1\ne 3 2\ne 1 3\ne 4 3\n",
        ("c café\n" + DIMACS).encode("cp1252"),
        DIMACS.encode("utf-16"),
        *(module.compress(DIMACS.encode()) for module in (gzip, bz2, lzma)),
    ],
    ids=lambda content: "",
)
def test_dimacs_has_vertices_1_to_n(read, content, name):
    assert_graph_equals(read(content, name), PAW, isolated=[5])


@pytest.mark.parametrize("binary", [False, True])
def test_truncated_dimacs_always_raises_or_warns(read, binary):
    graph = nx.relabel_nodes(nx.cycle_graph(12), lambda v: v + 1)
    text = "p edge 12 12\n" + "".join(f"e {u} {v}\n" for u, v in graph.edges)
    data = as_binary(graph) if binary else text.encode()
    for size in range(len(data) - 1):
        with pytest.raises((ValueError, UserWarning)):
            read(data[:size], "g.col.b" if binary else "g.col")


@pytest.mark.parametrize("codec", ["utf-8", *WIDE_ENCODINGS])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(read, codec, mark, end):
    text = NAMES.replace("\n", end)
    data = (mark + text).encode(codec)
    assert_graph_equals(read(data, "g.csv"), PATH)
    assert decode(data, "g.csv") == (text, codec)


@pytest.mark.parametrize("encoding", ["utf-16", "utf-32", "utf-8-sig", "cp932"])
def test_appending_with_the_detected_codec_adds_no_bom(encoding):
    data = "頂点,色\n".encode(encoding)
    data += "赤\n".encode(decode(data, "f", encoding)[1])
    assert codecs.decode(data, encoding) == "頂点,色\n赤\n"


@pytest.mark.parametrize("text", ["=1+1", "+1", "-a", "@x", " =1", "\tx", "'", "'a", "''=1"])
def test_formula_escaping_is_reversible(text):
    assert as_cell(text) == "'" + text
    assert from_cell(as_cell(text)) == text


@pytest.mark.parametrize("text", ["", "a=1", "$x$", "O'Neil"])
def test_ordinary_cells_are_not_escaped(text):
    assert as_cell(text) == text == from_cell(text)


@pytest.mark.parametrize(
    "content",
    [
        NAMES.replace(",", ";"),
        NAMES.replace(",", "\t"),
        NAMES.replace(",", " | "),
        NAMES.replace("Source,Target", "FROM,TO"),
        NAMES.replace("Source,Target\n", ""),
        NAMES.replace("é", "e\u0301"),
        NAMES.replace("Zoë,NA", '"Zoë" , "NA" \n,\n\n% note\n# a "note'),
        NAMES + NAMES,
        "sep=:\n" + NAMES.replace(",", ":"),
        "Friends,\nmade in May, 2024\n\n" + NAMES,
        "".join(f",{line},\n" for line in NAMES.splitlines()),
        'Weight,Target,Note,Source\n1,Zoë,"a\nb",José\n2,NA,,Zoë\n3,Bo Li,c,NA\n',
        "who;whom;years\nJosé;Zoë;1,5\nZoë;NA;2,5\nNA;Bo Li;3\n",
        "id,who,whom,years\n1,José,Zoë,5\n2,Zoë,NA,5\n3,NA,Bo Li,5\n",
        "José;Zoë;1,5\nZoë;NA;2,5\nNA;Bo Li;3,0\n",
        'José Zoë\nZoë   NA # why\nNA "Bo Li"\n',
    ],
)
@pytest.mark.usefixtures("allow_bipartite")
def test_common_csv_variants(read, content):
    assert_graph_equals(read(content, "g.csv"), PATH)


@pytest.mark.parametrize(
    "content",
    [
        "1 2\n2\t3\n3 1\n3 4\n4 3\n",
        "1 2 7\n2 3 8\n3 1 9\n3 4 1\n",
        "1 2 0,5\n2 3 1,5\n3 1 2,5\n3 4 1,0\n",
        "1 2\t7\n2 3\t8\n3 1\t9\n3 4\t1\n",
        "1 2 0.5\n2 3\n3 1\n3 4\n",
        "A title\n1 2\n2 3\n3 1\n3 4\n",
        "Title\nu,v\n1,2\n2,3\n3,1\n3,4",
        ",0,1\n0,1,2\n1,2,3\n2,3,1\n3,3,4\n",
        "#FromNodeId\tToNodeId\n1\t2\n2\t3\n3\t1\n3\t4\n",
        "```csv\n1,2\n2,3\n3,1\n3,4\n```\n",
    ],
)
def test_headers_and_weights_are_not_vertices(read, content):
    assert_graph_equals(read(content), PAW)


@pytest.mark.usefixtures("allow_bipartite")
def test_names_stay_as_written(read):
    content = 'from,to\n"Li, Bo","Al ""Ace"" Fox"\n007,=1+1\nAnn Lee\n'
    assert_graph_equals(
        read(content), [("Li, Bo", 'Al "Ace" Fox'), ("007", "=1+1")], ["Ann Lee"]
    )
    assert_graph_equals(read("#ad,#sale\n#sale,#new\n"), [("#ad", "#sale"), ("#sale", "#new")])
    assert_graph_equals(read("u v\nv w\n"), ["uv", "vw"])


def test_enrollments(read):
    assert_graph_equals(read("0001 0002 0003 \r\n0005\r\n\r\n3 4 4\r\n", "x.stu"), PAW, [5])
    assert_graph_equals(read("art law\nlaw art\ngym\n", "x.stu"), [("art", "law")], ["gym"])


def test_explicit_zeros_are_not_edges(read):
    assert_graph_equals(
        read(MTX + "4 4 4\n1 2 0.5\n2 1 -0.5\n3 2 1\n3 4 0\n"), [(1, 2), (2, 3)], [4]
    )


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml])
def test_directions_and_repeats_are_dropped(write, tmp_path):
    graph = nx.MultiDiGraph(["ab", "ab", "ba", "cb"])
    graph.add_node("é")
    write(graph, tmp_path / "g")
    assert_graph_equals(read_graph(tmp_path / "g"), ["ab", "bc"], ["é"])


def test_graphml_in_a_declared_code_page_with_mixed_directions(read):
    text = """<?xml version="1.0" encoding="ISO-8859-1"?>
    <graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph edgedefault="undirected">
    <node id="é"/><node id="b"/><edge source="é" target="b" directed="true"/>
    </graph></graphml>"""
    assert_graph_equals(read(text.encode("latin-1")), ["éb"])


GRAPHML_WITH_ATTRIBUTE = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="w" for="edge" attr.name="weight" attr.type="{}"/><graph edgedefault="undirected">
<node id="a"/><node id="b"/><edge source="a" target="b"><data key="{}">{}</data></edge>
</graph></graphml>"""


@pytest.mark.parametrize(
    "kind, key, value",
    [
        ("double", "w", "1,5"),
        ("int", "w", ""),
        ("boolean", "w", "maybe"),
        ("date", "w", "May"),
        ("string", "undeclared", "x"),
        ("string", "w", "R & D <b>"),
        ("string", "w", "caf\xe9 \x01"),
        ("string", "w", '<node id="inside"/>'),
    ],
)
def test_graphml_ignores_malformed_attributes(read, kind, key, value):
    assert_graph_equals(
        read(GRAPHML_WITH_ATTRIBUTE.format(kind, key, value).encode("latin-1")), ["ab"]
    )


@pytest.mark.parametrize(
    "attribute",
    [
        "weight 1,5",
        "weight NaN",
        "weight 1e-05",
        "key 1 key 1",
        "kind two bare words",
        "kind source",
        'my-note "a ] b"',
        'note "two\nlines"',
        'note "caf\xe9"',
        'note "a \\"quoted\\" word"',
        'path "C:\\"',
        "graphics [ id 7 target 9 Line [ point [ x 1 ] ] ]",
        "# a comment [",
    ],
)
def test_gml_ignores_malformed_attributes(read, attribute):
    text = 'graph [\n@\nnode [\n@\nid 1 label "a" ]\nnode [ id 2 label "b" ]\n'
    text += "edge [\nsource 1\n@\ntarget 2\n]\n]\n"
    assert_graph_equals(read(text.replace("@", attribute).encode("latin-1")), ["ab"])


def test_gml_is_latin_1(read):
    with pytest.warns(UserWarning, match="Latin-1"):
        graph = read('graph [ node [ id 1 label "Zoë" ] ]'.encode("latin-1"))
    assert list(graph) == ["Zoë"]


@pytest.mark.parametrize("name", ["g.g6", "g"])
@pytest.mark.parametrize("n", [28, 60])
@pytest.mark.parametrize("second", "[{")
def test_graph6_that_starts_like_json(read, name, n, second):
    text = nx.to_graph6_bytes(nx.gnp_random_graph(n, 0.5, seed=1), header=False).decode()
    text = text[0] + second + text[2:]
    assert nx.utils.graphs_equal(read(text, name), nx.from_graph6_bytes(text.strip().encode()))


@pytest.mark.parametrize(
    "content",
    [
        MTX + "4 4 4\n1 2 +1.0\n2 3 +.5e+0\n3 1 1.0D+00\n3 4 -1\n",
        MTX.replace("real", "integer") + "4 4 4\n1 2 0.5\n2 3 1\n3 1 1e-3\n3 4 2\n",
        MTX + "% made by hand\n% 4 4 4\n1 2 1\n2 3 1\n3 1 1\n3 4 1\n",
        MTX + "% 5 5 5\n4 4 4\n1 2 1\n2 3 1\n3 1 1\n3 4 1\n",
    ],
)
def test_matrix_market_variants(read, content):
    assert_graph_equals(read(content), PAW)


@pytest.mark.parametrize("header", ["", "Source,Target\n"])
@pytest.mark.usefixtures("allow_bipartite")
def test_a_table_just_past_a_limit_is_refused_and_one_at_it_is_read(read, monkeypatch, header):
    for module in "parsed", "tables.detection":
        monkeypatch.setattr(f"pswarm._io.{module}.MAX_EDGES", 30)
    monkeypatch.setattr("pswarm._io.parsed.MAX_VERTICES", 40)
    path = [f"{v},{v + 1}" for v in range(100, 131)]
    assert read(header + "# a comment\n\n" + "\n".join(path[:30])).size() == 30
    with pytest.raises(ValueError, match="31 edges is over the limit"):
        read(header + "\n".join(path))
    with pytest.raises(ValueError, match="41 vertices is over the limit"):
        read(header + "".join(f"{v},{v + 1}\n" for v in range(100, 140, 2)) + "139,7\n")


GML_DUPLICATE_LABELS = 'graph [ node [ id 1 label "a" ] node [ id 2 label "a" ] '
GML_DUPLICATE_LABELS += "edge [ source 1 target 2 ] " * 2 + "]"


@pytest.mark.parametrize(
    "content, warning, edges",
    [
        ("1 2\n2 2\n", "1 self-loop.*vertex 2", [(1, 2)]),
        ("p edge 3 4\ne 1 2\ne 2 3\n", "twice, or half", [(1, 2), (2, 3)]),
        ("p edge 3 1\ne 1 2\ne 2 3\n", "all were read", [(1, 2), (2, 3)]),
        ("007 8\n8 7\n", "line 2: '7' and '007'", [("007", "8"), ("8", "7")]),
        ("a b\nb A\n", "line 2: 'A' and 'a'", ["ab", "bA"]),
        ("1 2\n2 x\n", "line 2: 'x'.*among numbers", ["12", "2x"]),
        ("a,b\n#x,b\nb,c\n", "line 2.*comment", ["ab", "bc"]),
        ("Source,Target\n", "no line joins", []),
        (GML_DUPLICATE_LABELS, "named by id", [(1, 2)]),
    ],
)
@pytest.mark.usefixtures("allow_bipartite")
def test_suspicious_input_gets_a_warning(read, content, warning, edges):
    with pytest.warns(UserWarning, match=warning) as caught:
        assert_graph_equals(read(content), edges)
    assert caught[0].filename == read.__code__.co_filename  # the caller


@pytest.mark.parametrize(
    "content, line, options, edges",
    [
        (NAMES.encode("cp1252"), 2, {"encoding": "cp1252"}, PATH),
        ("this,that\na,b\nb,c\n", 1, {"header": True}, ["ab", "bc"]),
        ("c,d\na,b\nb,e\n", 1, {"header": False}, ["ab", "be", "cd"]),
        ("Title\na,b\nb,c\n", 1, {"header": True}, ["ab", "bc"]),
        ("3 2\n1 2\n1 3\n", 1, {"format": "counts"}, [(1, 2), (1, 3)]),
        ("start,end\nend,x\n", 1, {"header": False}, [("start", "end"), ("end", "x")]),
        ("n,x,y\n7,2,1\n9,2,3\n9,3,1\n", 2, {"header": ("x", "Y")}, PAW[:3]),
        ("1 2 3\n2 3\n3 4\n", 1, {"format": "adjlist"}, PAW),
        ("a b likes\nb c hates\n", 1, {"format": "edgelist"}, ["ab", "bc"]),
        ("1\t2\n2 3\n3\t1\n3\t4\n", 2, {"delimiter": " "}, PAW),
    ],
)
@pytest.mark.usefixtures("allow_bipartite")
def test_ambiguity_names_the_line_and_the_option(read, content, line, options, edges):
    with pytest.raises(ValueError, match=f"g.txt: line {line}\\b.* {next(iter(options))}="):
        read(content)
    assert_graph_equals(read(content, **options), edges)


@pytest.mark.parametrize(
    "name, content, message",
    [
        ("g.col", "p edge 3 3\ne 1 2\n", "promises 3 edges"),
        ("g.col", "p edge 3 4\ne 1 2\ne 2 1\n", "truncated"),
        ("g.col", "p edge 3 1\ne 0 1\n", "line 2.*range 1 to 3"),
        ("g.col", "p edge 3 1\ne 1 4\n", "line 2.*range 1 to 3"),
        ("g.col", "e 1 2\n", "line 1.*before"),
        ("g.col", "1 2\n2 3\n3 1\n", "format='edgelist'"),
        ("g.col", DIMACS * 2, "line 8"),
        ("g.col", "p cnf 3 1\n", "line 1"),
        ("g.col", "p edge 4000000000 1\ne 1 2\n", "limit of 2,000,000"),
        ("g.col", "p edge 4 4000000000\ne 1 2\n", "limit of 10,000,000"),
        ("g.col.b", "20\np edge 4000000000 1\n", "limit of 2,000,000"),
        ("g.mtx", MTX + "4000000000 4000000000 1\n1 2 1\n", "limit of 2,000,000"),
        ("g.mtx", MTX + "2 3 1\n1 2 1\n", "2 by 3"),
        ("g.mtx", MTX + "3 3 2\n1 2 1\n", "Truncated"),
        ("g.mtx", MTX + "3 3 1\n1 4 1\n", "Line 3"),
        ("g.mtx", MTX + "3 3 1\n1 2 0,5\n", "line 3.*comma"),
        ("g.stu", "Exams\n1 2\n", "line 1"),
        ("g.stu", " ".join(map(str, range(5000))), "limit of 10,000,000"),
        ("g.csv", 'a,b\nb,"c\nc,d\n', "line 2.*quote"),
        ("g.csv", "from,to\nLi, Bo,Al\nAl,Cy\n", "line 2.*Quote"),
        ("g.csv", "from,to,weight\na,b,1\nTotal,,1\n", "line 3"),
        ("g.csv", "0,1,1,0\n1,0,1,1\n1,1,0,0\n", "matrix.* 3 rows and 4 columns"),
        ("g.csv", "student,exam\n1,art\n,law\n", "line 3.*no student"),
        ("g.txt", "[(1, 2), (2, 3", "never closed"),
        ("g.txt", "{1: [2, 3], 2: [1]}", "dict of neighbors"),
        ("g.graph", "4 4\n2 3\n1 3\n1 2 4\n", "must list"),
        ("g.metis", "2 1\n2\n3\n", "line 3"),
        ("g.gal", "2\n1 1\n2\n2 2\n1\n", "line 4 counts 2"),
        ("g.gr", "p tw 3 3\n1 2\n", "truncated"),
        ("g.mtx", MTX + "3 3 1\n1 2 1/2\n", "line 3"),
        ("g.mtx", MTX + "3 3 1\n1.5 2 1\n", "line 3"),
        ("g.graphml", '<graphml><graph><edge source="a"/></graph></graphml>', "no target"),
        ("g.gml", "graph [ node [ id 1 ] edge [ source 1 ] ]", "no target"),
        ("g.gml", "graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "unknown node id"),
        ("g.csv", " \n", "empty"),
        ("g.csv", "a,b\nb,\0c\n", "line 2.*binary"),
        ("g.csv", bytes(range(256)), "binary"),
        ("g.xlsx", b"PK\x03\x04", "workbook"),
        ("g.json", '{"a": 1}', "neither node-link data nor neighbor lists"),
        ("g.json", '{"a": ["b"], "a": []}', "key 'a' twice"),
        ("g.json", '{"a": ["b", null]}', "null is not a valid vertex name"),
        ("g.json", '{"a": ["b"', "cannot read it as JSON"),
        ("g.json", '{"nodes": [1], "links": [[1, 2]]}', "unknown node id"),
        ("g.exam", "[Exams:3]\n90, 1\n90, 1\n[Periods:0]\n", "counts 3 exams, and 2 follow"),
        ("g.gr", "p ocr 3 3 2\n1 4\n2 5\n", "'p ocr 3 3 2' is not a graph's line"),
        ("g.net", "*Vertices 2\n*Edges\n1 2\n", "Pajek.*nx.read_pajek"),
        ("g.txt", "graph G {\n a -- b;\n}\n", "DOT.*Install pydot.*nx_pydot.read_dot"),
        ("g.gz", gzip.compress(DIMACS.encode(), mtime=0)[:-9], "truncated"),
        ("g.g6", "A_\nA_\n", "several"),
        ("g.g6", "~~~~~~~~", "bits"),
        ("g.gml", "graph [ node [ id 1 ]", "GML"),
        ("g.graphml", "<graphml><graph>", "line 1"),
        ("g.graphml", "<graphml><graph></graph><graph></graph></graphml>", "several"),
        ("g.graphml", '<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "entities"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_files_get_one_line_with_the_cause(read, name, content, message):
    with pytest.raises(ValueError, match=f"{name}: .*{message}") as caught:
        read(content, name)
    assert "\n" not in str(caught.value)


def test_unpacked_size_is_limited(read, monkeypatch):
    monkeypatch.setattr("pswarm._io.read.MAX_BYTES", 1000)
    with pytest.raises(ValueError, match="limit of 1,000 bytes"):
        read(gzip.compress(b"1 2\n" * 1000))


@pytest.mark.parametrize(
    "option",
    [
        {"format": "xls"},
        {"encoding": "hex"},
        {"delimiter": ";;"},
        {"header": 0},
        {"header": "ab"},
        {"columns": (0, 1)},
        {"columns": (1, 1)},
        {"sheet": "Term 1"},
    ],
)
def test_bad_options_are_named(read, option):
    with pytest.raises(ValueError, match=next(iter(option))):
        read(NAMES, **option)


def test_not_a_file(tmp_path):
    with pytest.raises(IsADirectoryError, match="folder"):
        read_graph(tmp_path)
    with pytest.raises(FileNotFoundError):
        read_graph(tmp_path / "absent.col")
    with pytest.raises(TypeError, match="path"):
        read_graph(0)


def write_dimacs(graph, path):
    lines = [f"p edge {len(graph)} {graph.size()}", *(f"e {u} {v}" for u, v in graph.edges)]
    path.write_text("\n".join(lines) + "\n")


def write_students(graph, path):
    """A student for each edge, and one for each exam alone."""
    lines = [*(f"{u} {v}" for u, v in graph.edges), *map(str, graph)]
    path.write_text("\n".join(lines) + "\n")


def write_csv(graph, path):
    with open(path, "w", encoding="utf-8", newline="") as file:
        lone = ([v] for v in nx.isolates(graph))
        csv.writer(file).writerows([("Source", "Target"), *graph.edges, *lone])


def write_matrix(graph, path):
    matrix = nx.to_scipy_sparse_array(graph, nodelist=sorted(graph))
    scipy.io.mmwrite(path, matrix)


NUMBERED = {  # a file's name: how to write it, and the number of its first vertex
    "g.col": (write_dimacs, 1),
    "g.col.b": (lambda graph, path: path.write_bytes(as_binary(graph)), 1),
    "g.stu": (write_students, 1),
    "g.csv": (write_csv, 0),
    "g.adjlist": (nx.write_adjlist, 0),
    "g.graphml": (nx.write_graphml, 0),
    "g.gml": (nx.write_gml, 0),
    "g.mtx": (write_matrix, 1),
    "g.g6": (nx.write_graph6, 0),
}
COMPRESSORS = {"": bytes, ".gz": gzip.compress, ".bz2": bz2.compress, ".xz": lzma.compress}


def assert_round_trips(graph, write, name, compression=""):
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        write(graph, Path(folder, name))
        packed = Path(folder, name + compression)
        packed.write_bytes(COMPRESSORS[compression](Path(folder, name).read_bytes()))
        assert_graph_equals(read_graph(packed), graph.edges, graph)


@pytest.mark.parametrize("name", NUMBERED)
@given(graph=graphs(least=1), compression=st.sampled_from(list(COMPRESSORS)))
def test_any_graph_round_trips(name, graph, compression):
    write, first = NUMBERED[name]
    graph = nx.convert_node_labels_to_integers(graph, first)
    assert_round_trips(graph, write, name, compression)


@pytest.mark.parametrize("name", ["g.csv", "g.graphml", "g.gml"])
@given(graph=graphs(least=1), data=st.data())
def test_any_names_round_trip(name, graph, data):
    names = st.from_regex(r"\A[x-zé陳][a-c0-9é'=<&\"._-]{0,4}\Z")
    chosen = data.draw(st.lists(names, min_size=len(graph), max_size=len(graph), unique=True))
    assert_round_trips(
        nx.relabel_nodes(graph, dict(zip(graph, chosen))), NUMBERED[name][0], name
    )
