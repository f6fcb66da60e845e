"""The package stays small, and its files keep out of each other's private names."""

import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parents[2] / "pswarm"


def lines_less_docstrings(source):
    nodes = ast.walk(ast.parse(source))
    documented = [n for n in nodes if isinstance(n, ast.FunctionDef | ast.ClassDef)]
    docstrings = [node.body[0] for node in documented if ast.get_docstring(node)]
    return source.count("\n") - sum(text.end_lineno - text.lineno + 1 for text in docstrings)


def test_what_a_student_opens_is_under_1500_lines():
    sources = [path.read_text("utf-8") for path in PACKAGE.glob("*.py")]
    assert sum(map(lines_less_docstrings, sources)) < 1500


def borrowed(source):
    """The private names that `source` takes from other modules of ours."""
    nodes = list(ast.walk(ast.parse(source)))
    imports = [node for node in nodes if isinstance(node, ast.ImportFrom) and node.level]
    names = [alias for node in imports for alias in node.names]
    ours = {alias.asname or alias.name for alias in names}
    dotted = [
        node.attr
        for node in nodes
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in ours
    ]
    used = [alias.name for alias in names] + dotted
    return [name for name in used if name.startswith("_") and not name.endswith("__")]


def test_borrowing_is_noticed():
    assert borrowed("from .a import b, _c\nb._d(b.e, self._f)") == ["_c", "_d"]


@pytest.mark.parametrize(
    "path", sorted(PACKAGE.rglob("*.py")), ids=lambda path: path.relative_to(PACKAGE).as_posix()
)
def test_no_private_name_crosses_files(path):
    assert borrowed(path.read_text("utf-8")) == []
