"""No module of the package uses another module's private names."""

import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parents[2] / "pswarm"


def private_imports(source):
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


def test_private_imports_are_detected():
    assert private_imports("from .a import b, _c\nb._d(b.e, self._f)") == ["_c", "_d"]


@pytest.mark.parametrize(
    "path", sorted(PACKAGE.rglob("*.py")), ids=lambda path: path.relative_to(PACKAGE).as_posix()
)
def test_no_private_name_crosses_files(path):
    assert private_imports(path.read_text("utf-8")) == []
