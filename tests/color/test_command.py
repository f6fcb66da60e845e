"""The command line: its report, its output files and its errors."""

import csv
import os
import subprocess
import sys
from pathlib import Path

import networkx as nx
import openpyxl
import pytest

import pswarm
from pswarm._color import cli

TRIANGLE = "Source,Target\n=1+1,$x$\n$x$,$\\bad{$\n$\\bad{$,=1+1\n'é;=2,$x$\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("g.csv").write_text(TRIANGLE, encoding="utf-8")
    nx.write_edgelist(nx.mycielski_graph(4), "grotzsch.txt")  # 4 colors, and no triangle

    def run(line):
        # Time enough to compile. Each search ends by itself, or sets a limit of its own.
        return cli.main(["color", "--time-limit=300", *line.split()]), *capsys.readouterr()

    return run


def table(path):
    return list(csv.reader(Path(path).read_text(encoding="utf-8").splitlines()))


def test_a_clique_proves_the_optimum(run):
    out = "vertices: 4\nedges: 4\nseed: 1\ncolors: 3\nlower bound: 3\noptimal: proved\n"
    assert run("g.csv --seed 1")[:2] == (0, out)
    assert sorted(os.listdir()) == ["g.csv", "grotzsch.txt"]


def test_the_table_is_a_proper_coloring(run):
    status, out, _ = run("grotzsch.txt --colors 4 --seed 1 --output out.csv")
    assert status == 0 and "colors: 4\nlower bound: 3\noptimal: not proved" in out
    header, *rows = table("out.csv")
    colors = {int(v): int(c) for v, c in rows}
    assert header == ["vertex", "color"] and set(colors.values()) == {0, 1, 2, 3}
    assert all(colors[u] != colors[v] for u, v in nx.mycielski_graph(4).edges)


def test_vertex_names_are_not_interpreted_as_formulas_or_math(run):
    import matplotlib

    with matplotlib.rc_context({"svg.fonttype": "none"}):
        assert run("g.csv --seed 1 --output out.csv --plot out.svg")[0] == 0
    assert [row[0] for row in table("out.csv")[1:]] == ["'=1+1", "$x$", "$\\bad{$", "''é;=2"]
    picture = Path("out.svg").read_text(encoding="utf-8")
    assert all(f">{name}</text>" in picture for name in ["=1+1", "$x$", "$\\bad{$"])


def test_a_workbook_holds_names_as_text(run):
    assert run("g.csv --seed 1 --output out.XLSX")[0] == 0
    with open("out.XLSX", "rb") as file:
        header, *rows = openpyxl.load_workbook(file).active.rows
    assert [cell.value for cell in header] == ["vertex", "color"]
    assert [name.value for name, _ in rows] == ["=1+1", "$x$", "$\\bad{$", "'é;=2"]
    assert {name.data_type for name, _ in rows} == {"s"}
    assert {color.value for _, color in rows} == {0, 1, 2}


def test_unsupported_spreadsheet_output_is_rejected(run):
    status, _, errors = run("g.csv --output out.xls")
    assert status == 2 and "CSV or .xlsx" in errors
    assert not Path("out.xls").exists()


@pytest.mark.parametrize(
    "line, verdict",
    [
        ("g.csv --colors 2", "none exists"),
        ("grotzsch.txt --colors 3", "none exists"),
        ("hard.txt --colors 6 --time-limit 0.1", "one may still exist"),
    ],
)
def test_no_coloring_is_status_1_and_writes_nothing(run, line, verdict):
    Path("old.csv").write_text("kept")
    nx.write_edgelist(nx.mycielski_graph(7), "hard.txt")
    status, out, _ = run(f"{line} --seed 1 --output old.csv --plot new.png")
    assert status == 1 and verdict in out
    assert Path("old.csv").read_text() == "kept" and not Path("new.png").exists()


def test_reading_flags_and_warnings(run):
    Path("odd").write_bytes("n:x:y\n1:é:b\n2:b:b\n".encode("cp1252"))
    status, out, err = run("odd --format edgelist --encoding cp1252 --delimiter : --header x,y")
    assert status == 0 and "vertices: 2\nedges: 1\n" in out
    assert err.splitlines() == [
        "pswarm: read as an edge list, from the columns x and y, leaving out the column n; "
        "vertices such as 'é', 'b'",
        "pswarm: warning: odd: dropped 1 self-loop(s), the first at vertex 'b'",
    ]


def test_fixed_vertices_keep_their_colors(run):
    assert run("grotzsch.txt --fixed 0=3 --fixed 10=1 --seed 1 --output out.csv")[0] == 0
    colors = {int(v): int(c) for v, c in table("out.csv")[1:]}
    assert (colors[0], colors[10]) == (3, 1)
    assert all(colors[u] != colors[v] for u, v in nx.mycielski_graph(4).edges)


@pytest.mark.parametrize(
    "flags, cause",
    [("0=1 --fixed 1=1", "0 and 1 are neighbors"), ("99=1", "99"), ("0=Monday", "--fixed")],
)
def test_a_bad_fixed_color_is_named(run, flags, cause):
    status, out, err = run(f"grotzsch.txt --fixed {flags} --output out.csv")
    assert (status, out) == (2, "") and cause in err and not Path("out.csv").exists()


def test_optimality_is_proved_even_with_a_cold_cache(run, tmp_path):
    line = [sys.executable, "-m", "pswarm", "color", "g.csv", "--time-limit=0.5"]
    cold = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    done = subprocess.run(line, capture_output=True, text=True, env=cold)
    assert "optimal: proved" in done.stdout and any((tmp_path / "cache").rglob("*.nbi"))


@pytest.mark.parametrize(
    "line, cause",
    [
        ("", "FILE"),
        ("absent.col", "absent.col"),
        (".", "folder"),
        ("g.csv --format dimacs", "p edge"),
        ("g.csv --colors 0", "--colors"),
        ("g.csv --colors few", "--colors"),
        ("g.csv --time-limit nan", "--time-limit"),
        ("g.csv --seed -1", "--seed"),
        ("g.csv --header maybe", "--header"),
        ("g.csv --header=", "--header"),
        ("g.csv --output g.csv", "overwrite the input"),
        ("g.csv --output link.csv", "overwrite the input"),
        ("g.csv --output a.png --plot ./a.png", "overwrite the --output"),
        ("g.csv --output absent/out.csv", "cannot be written"),
        ("g.csv --output .", "cannot be written"),
        ("g.csv --plot absent/out.png", "cannot be written"),
        ("g.csv --plot out.doc", ".png"),
        ("big.col --plot out.png", "at most 2,000"),
    ],
)
def test_bad_input_gives_a_one_line_error_before_searching(run, monkeypatch, line, cause):
    monkeypatch.delattr(cli, "color")
    os.link("g.csv", "link.csv")
    Path("big.col").write_text("p edge 2001 0\n")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1) and cause in err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_plot_without_matplotlib_is_refused_before_reading(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    status, _, err = run("absent.col --plot out.png")
    assert status == 2 and "needs matplotlib" in err and err.count("\n") == 1


def test_as_a_module(run):
    line = [sys.executable, "-m", "pswarm", "color", "g.csv", "--colors", "2", "--time-limit=1"]
    done = subprocess.run(line, capture_output=True, text=True)
    assert done.returncode == 1 and "no 2-coloring found" in done.stdout


def test_version_prints_the_package_version(capsys):
    with pytest.raises(SystemExit) as caught:
        cli.main(["--version"])
    assert caught.value.code == 0
    assert capsys.readouterr() == (f"pswarm {pswarm.__version__}\n", "")
