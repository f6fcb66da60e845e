"""Notebooks as lists of cells, and the source assignments."""

import json
import re
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from pswarm._utils.text import decode

SOURCE = Path(__file__).parent / "source"
_SOLUTION = re.compile(r"^( *)### BEGIN SOLUTION.*?### END SOLUTION", re.S | re.M)
_HIDDEN = re.compile(r"^ *### BEGIN HIDDEN TESTS.*?### END HIDDEN TESTS\n?", re.S | re.M)
_RUBRIC = re.compile(r"^\| (.+?) \| \d+ \| (?:tests|instructor) \| (.+?) \|$", re.M)


class Cell(NamedTuple):
    """`role` is "text", "given", "answer", "test" or "manual", as nbgrader's flags say."""

    name: str  # nbgrader's id for it
    role: str
    source: str
    is_code: bool = True
    points: float = 0
    outputs: tuple[tuple[str, str], ...] = ()  # each is a MIME type, and text or base 64
    other_parts: str = ""  # for a test, our answers to the parts before its own


class Item(NamedTuple):
    """A row of an assignment's rubric."""

    cell: Cell
    title: str
    wanted: str


def read(path: Path) -> list[Cell]:
    return parse(path.read_bytes())


def parse(data: bytes) -> list[Cell]:
    """A notebook's cells. Raises `ValueError` if it is no notebook."""
    try:
        return [_cell(cell) for cell in json.loads(decode(data, "the file")[0])["cells"]]
    except (json.JSONDecodeError, LookupError, TypeError, AttributeError, RecursionError):
        raise ValueError("it is not in Jupyter's format, or was cut short") from None


def _cell(cell: dict[str, Any]) -> Cell:
    flags = (cell.get("metadata") or {}).get("nbgrader") or {}
    if flags.get("grade"):
        role = "manual" if flags.get("solution") or flags.get("task") else "test"
    else:
        role = "answer" if flags.get("solution") else "given" if flags.get("locked") else "text"
    name = str(flags.get("grade_id") or cell.get("id", ""))
    source = "".join(cell["source"]).replace("\r\n", "\n")
    is_code = cell["cell_type"] == "code"
    return Cell(name, role, source, is_code, flags.get("points", 0), _outputs(cell))


def _outputs(cell: dict[str, Any]) -> tuple[tuple[str, str], ...]:
    """Each output or pasted picture in one form that is safe to show. Odd ones are left out."""
    bundles = []
    try:
        for output in cell.get("outputs") or []:
            text = output.get("text") or f"{output.get('ename')}: {output.get('evalue')}"
            bundles.append(output.get("data") or {"text/plain": text})
        bundles += (cell.get("attachments") or {}).values()
        kinds = "image/png", "image/jpeg", "image/svg+xml", "text/markdown", "text/plain"
        chosen = [(next((k for k in kinds if k in one), None), one) for one in bundles]
        return tuple((kind, "".join(one[kind])) for kind, one in chosen if kind)
    except (TypeError, AttributeError):
        return ()


@cache
def assignments() -> dict[str, list[Cell]]:
    return {path.stem: read(path) for path in sorted(SOURCE.glob("*.ipynb"))}


@cache
def editions(name: str) -> list[list[Cell]]:
    """The assignment as it is, then as it was when its marks were shared out differently."""
    return [assignments()[name], *map(read, sorted(SOURCE.glob(f"earlier/{name}*.ipynb")))]


def edition_of(name: str, cells: list[Cell]) -> list[Cell]:
    """The edition that a student was given, which is the one to mark them by."""
    names = {cell.name for cell in cells}
    texts = {cell.source for cell in cells}

    def likeness(source: list[Cell]) -> int:
        marked = [cell for cell in source if cell.points]
        return sum((cell.name in names) + (as_issued(cell) in texts) for cell in marked)

    return max(editions(name), key=likeness)


def rubric(source: list[Cell]) -> list[Item]:
    """The marked cells, with their rows of the table at the top of the assignment."""
    marked = [cell for cell in source if cell.role in ("test", "manual")]
    rows = _RUBRIC.findall(opening(source))
    if len(rows) != len(marked):
        rows = [(cell.name, "") for cell in marked]
    return [Item(cell, *row) for cell, row in zip(marked, rows)]


def opening(source: list[Cell]) -> str:
    """The first text of an assignment, which has its title and its rubric."""
    return next(cell.source for cell in source if not cell.is_code)


def as_issued(cell: Cell) -> str:
    """A source cell's text as students get it."""
    if cell.role == "manual" and not cell.is_code:
        return "YOUR ANSWER HERE"
    stub = r"\1# YOUR CODE HERE\n\1raise NotImplementedError()"
    return _HIDDEN.sub("", _SOLUTION.sub(stub, cell.source))


def functions_in(code: str) -> set[str]:
    return set(re.findall(r"^def (\w+)", code, re.M))


def identify(path: Path, cells: list[Cell], known: dict[str, list[Cell]]) -> str | None:
    """Which assignment a file is: by its cells' ids, or else its text, or else its name."""
    names = {cell.name for cell in cells}
    titles = {cell.source.partition("\n")[0] for cell in cells}
    code = "\n".join(cell.source for cell in cells if cell.is_code)
    clues = {
        name: (
            sum(cell.name in names for cell in source if cell.role != "text"),
            opening(source).partition("\n")[0] in titles,
            sum(c.source.partition("\n")[0] in code for c in source if c.role == "test"),
            name in path.name,
        )
        for name, source in known.items()
    }
    best = max(clues, key=clues.__getitem__)
    return best if any(clues[best]) else None
