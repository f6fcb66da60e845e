"""The CSV file of trials: truncated, re-saved by a spreadsheet, or from version 0.1."""

import csv
import functools
import io
import tempfile
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pswarm

FORMAT_1 = Path(__file__).parent / "trials-format-1.csv"  # never to be regenerated
SOLVERS = {"Hamming": pswarm.hamming_pso, "=Chén; 陳": pswarm.chen_pso}


def run(path, trials=2, seed=5):
    options = {"seed": seed, "max_evaluations": 2000, "n_jobs": 1, "history": True}
    return pswarm.run_trials(SOLVERS, [12], [7 / 3], trials, path=path, **options)


@pytest.fixture
def path(tmp_path):
    (tmp_path / "t.csv").write_bytes(FORMAT_1.read_bytes())
    return tmp_path / "t.csv"


def resave(path, cell=str, encoding="utf-8", before="", rows=list, **dialect):
    table = list(csv.reader(path.read_text("utf-8").splitlines()))
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows([[cell(c) for c in row] for row in table]))
    path.write_bytes((before + text.getvalue()).encode(encoding))


def test_format_1_opens_whole(path):
    table, plain = run(path), pd.read_csv(FORMAT_1)
    for column in "trial", "solved", "conflicts", "evaluations", "seconds":
        assert list(table[column]) == list(plain[column])
    assert path.read_bytes() == FORMAT_1.read_bytes()


def test_a_file_truncated_at_any_point_resumes(path):
    whole, data = run(path).drop(columns="seconds"), path.read_bytes()
    last = data.rindex(b"\n", 0, -1)
    for size in [
        0,
        9,
        data.index(b"\n"),
        *range(last, last + 25),
        *range(last + 25, len(data), 9),
        len(data) - 2,
    ]:
        path.write_bytes(data[:size])
        pd.testing.assert_frame_equal(run(path).drop(columns="seconds"), whole)
        assert len(pd.read_csv(path)) == 4


@pytest.mark.parametrize("fragment", [b"Hamming,12,2.", b'1,"Ham', b"1,Hamming,12,,,,\r\n"])
def test_any_fragment_at_the_end_is_dropped(path, fragment):
    path.write_bytes(FORMAT_1.read_bytes() + fragment)
    assert len(run(path, trials=3)) == len(pd.read_csv(path)) == 6


def german(cell):
    if cell.isdigit():
        return f"{int(cell):,}".replace(",", ".")
    return cell.replace(".", ",") if cell[:1].isdigit() else {"True": "WAHR"}.get(cell, cell)


@pytest.mark.parametrize(
    "how",
    [
        {"encoding": "utf-8-sig"},
        {"encoding": "utf-16", "delimiter": "\t"},
        {"delimiter": ";", "cell": german, "before": "sep=;\r\n"},
        {"cell": lambda c: c.upper() if c in ("True", "False") else c.removeprefix("'")},
        {"cell": lambda c: {"2000": "2.00E+03", "12": "12.0"}.get(c, c)},
        {"quoting": csv.QUOTE_ALL, "lineterminator": "\r"},
        {"before": "My trials,,\r\n,,\r\n"},
        {"rows": lambda rows: [[*row[::-1], "note"] for row in [rows[0], *rows[:0:-1]]] + [[]]},
    ],
)
def test_resaved_table_reads_the_same_and_can_grow(path, how):
    table = run(path)
    resave(path, **how)
    data = path.read_bytes()
    pd.testing.assert_frame_equal(run(path), table)
    assert path.read_bytes() == data
    grown = run(path, trials=3)
    assert path.read_bytes().startswith(data)
    pd.testing.assert_frame_equal(run(path, trials=3), grown)


@pytest.mark.parametrize(
    "how, message",
    [
        ({"cell": lambda c: {"2000": "2001"}.get(c, c)}, "line 2: .* checksum"),
        ({"cell": lambda c: {"2000": "####"}.get(c, c)}, "line 2: .*evaluations is '####'"),
        ({"rows": lambda rows: [rows[0], ["3", *rows[1][1:]]]}, "format 3 is newer"),
        ({"rows": lambda rows: [rows[0], rows[1][:5], rows[2]]}, "line 2: the row ends"),
        ({"rows": lambda rows: [row[:-1] for row in rows]}, "lacks the column 'check'"),
        ({"rows": lambda rows: [["name", "age"], ["Ada", "36"]]}, "not a table saved by"),
        ({"cell": lambda c: c.replace("陳", ""), "encoding": "cp1252"}, "line 3 .* UTF-8"),
    ],
)
def test_damage_is_named_and_nothing_is_lost(path, how, message):
    resave(path, **how)
    data = path.read_bytes()
    with pytest.raises(ValueError, match=message):
        run(path, trials=3)
    assert path.read_bytes() == data


@pytest.mark.parametrize("rounded", ["1.23457E+18", "1234567890123450000"])
def test_rounded_seed_is_named(path, rounded):
    run(path, seed=1234567890123456789)
    resave(path, cell=lambda c: c.replace("1234567890123456789", rounded))
    with pytest.raises(ValueError, match="line 6: seed .* rounded"):
        run(path, seed=1234567890123456789)


@given(
    name=st.text("a é陳,;\"'=", min_size=1, max_size=6).filter(
        lambda name: name == name.strip()
    ),
    seed=st.integers(0, 2**64),
    history=st.booleans(),
    cut=st.integers(0, 1000),
)
def test_any_table_cut_at_any_byte_resumes_to_the_same_result(name, seed, history, cut):
    options = {"seed": seed, "history": history, "max_evaluations": 200, "n_jobs": 1}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "t.csv")
        solvers = {name: pswarm.hamming_pso}
        fill = functools.partial(pswarm.run_trials, solvers, [12], [2], 3, path=path, **options)
        whole = fill().drop(columns="seconds")
        written = path.read_bytes()
        path.write_bytes(written[: cut % len(written)])
        pd.testing.assert_frame_equal(fill().drop(columns="seconds"), whole)
        assert len(pd.read_csv(path)) == 3
