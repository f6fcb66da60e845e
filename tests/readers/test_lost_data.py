"""Regression tests for misread tables: each must give the right graph or a clear message."""

import pytest
from expected import assert_graph_equals, follow_suggestions, run
from test_tables import EXAMS, PAW, workbook

pytestmark = pytest.mark.filterwarnings("error")


def triangle(a, b, c):
    return [(a, b), (b, c), (c, a)]


def enrollments(a, b, c):
    return [["student", "exam"], ["A", a], ["A", b], ["B", b], ["B", c], ["C", c], ["C", a]]


def as_text(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    "names",
    [(0, 2, 3), ("NA", "Art", "Law"), ("0", "Art", "Law"), ("Lab # 1", "Lab # 2", "Set {A}")],
)
def test_names_that_resemble_placeholders_or_comments_are_kept(read, names):
    rows = enrollments(*names)
    assert_graph_equals(read(as_text(rows)), triangle(*names))
    assert_graph_equals(read(as_text(rows, "\t"), "g.tsv"), triangle(*names))
    assert_graph_equals(read(workbook(Data=rows), "g.xlsx"), triangle(*names))


@pytest.mark.parametrize("tail", [" # why", "\t# why", "\t{'weight': 2}"])
def test_a_comment_after_numbers_or_in_its_own_cell_is_still_a_comment(read, tail):
    assert_graph_equals(read(f"1\t2{tail}\n1\t3\n2\t3\n3\t4\n"), PAW)


LISTS = "Region,Borders\nart,bio;chem\nbio,art;chem\nchem,art;bio;law\nlaw,chem\n"
PAIRS = "student,exam\ns1,art\ns1,bio\ns1,chem\ns2,chem\ns2,law\n"
COLUMNS = "student,exam1,exam2,exam3\ns1,art,bio,chem\ns2,chem,law,"


@pytest.mark.parametrize(
    "text, warning, edges, isolated",
    [
        (LISTS + "gym,None\n", "line 6: 'None' is read as no neighbor", EXAMS, ["gym"]),
        (LISTS + "gym,NA\n", "'NA' is read as a vertex", [*EXAMS, ("gym", "NA")], []),
        (PAIRS + "s3,-\n", "line 7: '-' is read as no exam.*rename", EXAMS, []),
        (PAIRS + "Total,law\n", "'Total' is read as a student", EXAMS, []),
        (PAIRS + "S2,law\n", "'S2' and 's2' are read as two students", EXAMS, []),
        (COLUMNS + "0\n", "'0' is read as no exam", EXAMS, []),
        (COLUMNS + "\ns3,NA,art,\n", "'NA' is read as an exam", [*EXAMS, ("NA", "art")], []),
        (COLUMNS + "\ns2,gym,,\n", "'s2' has several rows.*columns=", EXAMS, ["gym"]),
        (COLUMNS + ",gym\n", "line 3: .* has 5 cells", EXAMS, []),
        (PAIRS.replace("art\ns1,", "art,"), "line 2: .* has 3 cells", EXAMS, []),
        ("from,to\na,b\nc,none\n", "'none' is read as a vertex", ["ab", ("c", "none")], []),
        ("from,to\na,b\n# 1,b\n", "line 3: .* is read as a comment", ["ab"], []),
        ("1 2\n1 3 77\n2 3\n3 4\n", "line 2: .* has 3 cells", PAW, []),
        ("nodes=5\n1 2\n1 3\n2 3\n3 4\n", "line 1 says 'nodes=5', but 4", PAW, []),
    ],
)
def test_an_uncertain_reading_warns_and_withholds_the_proof(
    read, tmp_path, text, warning, edges, isolated
):
    with pytest.warns(UserWarning, match=warning):
        assert_graph_equals(read(text), edges, isolated)
    *_, repeated, verdict = run(tmp_path / "g.txt")[1].splitlines()
    assert repeated.startswith("warning: line") and verdict.startswith("optimal: not proved")


@pytest.mark.parametrize("format", ["edgelist", "adjlist", "enrollments", "stu"])
def test_a_forced_format_names_the_first_line_that_does_not_fit(read, format):
    with pytest.warns(UserWarning) as caught:
        read("6\n1,2\n0,2\n0,1,3,4,5\n2,4\n2,3\n2\n", format=format)
    assert any(": line " in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    "text",
    [
        "6\n1,2\n0,2\n0,1,3,4,5\n2,4\n2,3\n2\n",  # line i lists the neighbors of vertex i
        "1 2 2 3\n2 2 1 3\n3 3 1 2 4\n4 1 3\n",  # a degree before each list
        "1 2 3 -1\n2 1 3 -1\n3 1 2 4 -1\n4 3 -1\n5 -1\n6 -1\n7 2 -1\n",  # each list ends in -1
        "s1 2 art bio\ns2 3 art law gym\ns3 1 law\n",  # a count before each student's exams
        "2\nOptics\n2\n11 12\nLogic\n4\n12 13 15 16\n",
        "9 4 3\n1 2\n1 3\n2 3\n3 4\n",  # counts that the rest does not reach
    ],
)
def test_an_unknown_layout_gets_no_suggestion(read, text):
    with pytest.raises(ValueError, match=r"line \d.*build a graph with NetworkX") as caught:
        read(text)
    assert "Pass" not in str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_skiprows_is_suggested_and_counts_every_line(read, tmp_path, encoding):
    text = "dl\n\nformat=edgelist1\r\nn=4\ndata:\n1 2\n1 3\n2 3\n3 4\n"
    with pytest.raises(ValueError, match="Pass skiprows=5 for") as caught:
        read(text.encode(encoding))
    assert_graph_equals(
        follow_suggestions(str(caught.value), tmp_path / "g.txt", with_command=True)[0], PAW
    )
    message = run(tmp_path / "g.txt")[2]
    assert "--skiprows 5" in message and "skiprows=" not in message
    assert "--" not in str(caught.value).partition("g.txt")[2]


def test_skiprows_works_for_any_text_format_and_keeps_line_numbers(read):
    banner = "%%MatrixMarket matrix coordinate pattern general\n4 4 4\n"
    edges = "1 2\n1 3\n2 3\n3 4\n"
    for text in (
        banner + edges,
        '{"1": [2, 3], "2": [3], "3": [4]}',
        "4 4\n2 3\n1 3\n1 2 4\n3\n",
    ):
        assert_graph_equals(read("<!-- a\nb -->\n" + text, skiprows=2), PAW)
    assert_graph_equals(read(workbook(Data=[[], [7, 8, 9], *PAW]), "g.xlsx", skiprows=2), PAW)
    with pytest.raises(ValueError, match="line 4.*range"):
        read("a\nb\np edge 2 1\ne 1 3\n", skiprows=2)
    for count, message in (9, "nothing is left"), (-1, "skiprows"):
        with pytest.raises(ValueError, match=message):
            read(edges, skiprows=count)


@pytest.mark.parametrize("first", ["Roll No.,Course", "Seat,Degree", "student,class"])
@pytest.mark.parametrize("second_row", ["2,MSc", "1,MSc"])
def test_columns_that_look_like_exams_are_read_or_the_table_is_refused(
    read, tmp_path, first, second_row
):
    text = f"{first},Sub1,Sub2,Sub3\n1,BSc,art,bio,chem\n{second_row},chem,law,\n3,BSc,art,,\n"
    try:
        assert_graph_equals(read(text), EXAMS)
    except ValueError as error:
        assert "Sub1" in str(error) or "others may hold" in str(error)


def test_a_degree_is_not_taken_for_the_only_exam(read):
    text = "Roll No.,Course,Maths,Elective,Language\n1,BSc,A,B,C\n2,MSc,D,E,F\n3,BSc,A,B,F\n"
    with pytest.raises(ValueError, match="no student has two exams in the column Course"):
        read(text)
    assert len(read(text, format="enrollments", columns=(1, 3, 4, 5))) == 6
    with pytest.warns(UserWarning, match="the column resit is left out"):
        read("student,exam,resit\n1,Art,\n1,Bio,Law\n2,Law,Art\n")


@pytest.mark.parametrize("header", ["class,clash", "exam,conflict", "Course,Clashes with"])
def test_plain_column_names_cause_no_warning(read, header):
    assert_graph_equals(read(f"{header}\n{as_text(EXAMS)}"), EXAMS)


@pytest.mark.parametrize("name", ["g.json", "g.txt"])
@pytest.mark.parametrize(
    "text",
    [
        '[{"id": 1, "adjoins": [2]}, {"id": 2, "adjoins": [1]}]',
        '{"a": {"color": 1, "size": 2}, "b": {"color": 2, "size": 3}}',
        "[[1, 2], [0], [0, 3], [2]]",
        '["a", "b", "c"]',
    ],
)
def test_json_of_another_shape_is_refused_as_json(read, name, text):
    with pytest.raises(ValueError, match="JSON has an unsupported shape"):
        read(text, name)


def test_dimacs_problem_line_without_a_format_name(read):
    assert_graph_equals(read("c note\np 5 4\ne 1 2\ne 1 3\ne 2 3\ne 3 4\n"), PAW, [5])
