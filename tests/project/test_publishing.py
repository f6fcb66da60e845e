"""The workflow, Binder's configuration, and the buttons that lead to the repository."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import book_site
import joblib
import nbformat
import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).resolve().parents[2]
SCRIPTS = Path(sysconfig.get_path("scripts"))


def run(*command, cwd=ROOT):
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True)


@pytest.fixture
def clone(tmp_path, monkeypatch):
    """An empty repository on the branch `trunk`, away from GitHub's environment."""
    for name in [name for name in os.environ if name.startswith("GITHUB_")]:
        monkeypatch.delenv(name)
    run("git", "init", "--initial-branch=trunk", cwd=tmp_path).check_returncode()
    return tmp_path


def test_actionlint_accepts_the_workflows():
    done = run(SCRIPTS / "actionlint", *ROOT.glob(".github/workflows/*.yml"))
    assert done.returncode == 0, done.stdout + done.stderr


def test_repo2docker_accepts_the_repository():
    done = run(sys.executable, "-m", "repo2docker", "--no-build", ".")
    assert done.returncode == 0, done.stderr
    assert "py-2d3-2e11" in done.stdout  # "py-3.11", as it escapes a file's name
    # pip needs the package and the pins, so the whole repository must be copied first.
    assert done.stdout.index("src/ ${REPO_DIR}/") < done.stdout.index('"environment.yml"')


@pytest.mark.parametrize(
    ("remote", "address"),
    [
        ("https://github.com/owner/my.book", "https://github.com/owner/my.book"),
        ("https://name:secret@github.com/owner/book.git/", "https://github.com/owner/book"),
        ("git@github.com:owner/book.git", "https://github.com/owner/book"),
        ("ssh://git@gitlab.com:22/owner/book.git", "https://gitlab.com/owner/book"),
        ("https://example.org/github.com/owner/book", None),
        ("../book.git", None),
        (None, None),
    ],
)
def test_the_address_comes_from_the_remote(clone, remote, address):
    if remote:
        run("git", "remote", "add", "origin", remote, cwd=clone)
    assert book_site.repository(clone) == (address and (address, "trunk"))
    (clone / "copy").mkdir()
    assert book_site.repository(clone / "copy") is None


def build(clone, *cells):
    """A book with a notebook for each cell, built with the real configuration."""
    book = clone / "book"
    for folder in "_static", "_templates", "_tools":
        shutil.copytree(ROOT / "book" / folder, book / folder)
    for name in "_config.yml", "references.bib":
        shutil.copy(ROOT / "book" / name, book)
    (book / "_toc.yml").write_text("format: jb-book\nroot: intro\nchapters:\n- glob: in/*")
    (book / "intro.md").write_text("# Start")
    (book / "in").mkdir()
    (book / "data").mkdir()
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    for name, cell in zip(["one", "two", "three"], cells):
        both = [nbformat.v4.new_markdown_cell(f"# {name}"), nbformat.v4.new_code_cell(cell)]
        notebook = nbformat.v4.new_notebook(cells=both, metadata=kernel)
        nbformat.write(notebook, book / f"in/{name}.ipynb")
    return run(SCRIPTS / "jupyter-book", "build", book, "--warningiserror", "--keep-going")


def html_of(clone, name):
    return (clone / f"book/_build/html/{name}.html").read_text("utf-8")


def test_a_fork_gets_its_own_binder_button_and_no_widget_state(clone, monkeypatch):
    run("git", "remote", "add", "origin", "git@github.com:owner/book.git", cwd=clone)
    monkeypatch.setenv("GITHUB_REPOSITORY", "fork/book")
    monkeypatch.setenv("GITHUB_REF_NAME", "course/2")
    done = build(clone, "import ipywidgets; slider = ipywidgets.IntSlider()")
    assert done.returncode == 0, done.stderr
    html = html_of(clone, "in/one")
    binder = (
        "https://mybinder.org/v2/gh/fork/book/course%2F2?urlpath=lab/tree/book/in/one.ipynb"
    )
    assert f'href="{binder}"' in html
    assert 'href="https://github.com/fork/book"' in html
    assert "widget-state" not in html and "require" not in html


def test_no_address_gives_no_button_and_changed_data_fails_the_build(clone):
    done = build(clone, "open('../data/new.csv', 'w').close()")
    html = html_of(clone, "in/one")
    assert "mybinder" not in html and "github.com" not in html
    assert done.returncode != 0 and "changed new.csv" in done.stderr


MEET = """
import pathlib, time
pathlib.Path("{mine}").touch(exist_ok=False)  # a second run would fail here
for _ in range(600):
    if pathlib.Path("{other}").exists():
        break
    time.sleep(0.1)
assert pathlib.Path("{other}").exists()"""


@pytest.mark.skipif(joblib.cpu_count() < 2, reason="needs two cores")
def test_notebooks_run_side_by_side_and_once_each(clone):
    done = build(clone, MEET.format(mine="a", other="b"), MEET.format(mine="b", other="a"))
    assert done.returncode == 0, done.stderr


def test_a_crashing_cell_stops_the_build(clone):
    done = build(clone, "1 + 1", "1 / 0")
    assert done.returncode != 0
    assert "two.ipynb" in done.stderr and "ZeroDivisionError" in done.stderr


def test_on_one_core_math_in_an_output_alone_brings_mathjax(clone, monkeypatch):
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    outputs = "Math('x')", "Markdown('$x$')", r"""HTML(r'<p class="math">\(x\)</p>')"""
    done = build(clone, *(f"from IPython.display import *\n{output}" for output in outputs))
    assert done.returncode == 0, done.stderr
    for name in "one", "two", "three":
        assert "tex-chtml.js" in html_of(clone, f"in/{name}")
    assert "MathJax" not in html_of(clone, "intro")
