"""A submission set beside its source, cell by cell: what to run, to read, and to own up to."""

import ast
import re
from copy import deepcopy
from difflib import SequenceMatcher
from functools import cache
from itertools import groupby

from IPython.core.inputtransformer2 import TransformerManager

from .notebooks import Cell, as_issued, functions_in

_STUBS = "", "YOUR ANSWER HERE", "# YOUR CODE HERE raise NotImplementedError()"
_DEFINITIONS = ast.Import, ast.ImportFrom, ast.FunctionDef, ast.ClassDef


class Matched:
    """Nothing that a submission says about roles or points is believed."""

    def __init__(self, source: list[Cell], submitted: list[Cell]) -> None:
        self.source = source
        places = _places(source, submitted)
        self.copies: dict[str, Cell] = {}  # the student's copy of each source cell that is left
        self.added: dict[str | None, list[Cell]] = {None: []}  # new cells, by what they follow
        self.guessed = []  # the code cells that were known only by their text
        current = None
        for number, cell in enumerate(submitted):
            own = cell._replace(name=f"cell {number + 1}", role="answer", points=0)
            if number in places:
                current = places[number]
                self.copies[current] = own
                self.added[current] = []
                if cell.name != current and cell.is_code:
                    self.guessed.append(own.name)
            elif _words(cell.source) not in _STUBS or cell.outputs:
                self.added[current].append(own)

    def to_run(self) -> list[Cell]:
        """The source's given cells and tests, and the student's code, as far as the last test.

        A cell that the student added stays behind the cell that it followed.
        """
        cells = list(self.added[None])
        for cell in self.source:
            copy = self.copies.get(cell.name)
            if cell.role == "test":
                test = cell._replace(other_parts=self._other_parts(cell))
                cells += [*self._additions(cell), test]
            elif cell.role == "given":
                cells += [cell, *self._additions(cell)]
            elif copy:  # an answer counts even if its cell has been turned into text
                cells.append(copy._replace(is_code=copy.is_code or cell.is_code))
            cells += self.added.get(cell.name, [])
        cells = [cell._replace(outputs=()) for cell in cells if cell.is_code]
        while cells and cells[-1].role != "test":  # the experiments are read, and need no run
            cells.pop()
        return cells

    def _other_parts(self, test: Cell) -> str:
        """A test's own part is the last run of answers above it, with no test between them."""
        above = self.source[: self.source.index(test)]
        marked = [cell for cell in above if cell.role in ("answer", "test")]
        runs = groupby(marked, key=lambda cell: cell.role)
        parts = [list(cells) for role, cells in runs if role == "answer"]
        return "\n".join(cell.source for part in parts[:-1] for cell in part)

    def _additions(self, original: Cell) -> list[Cell]:
        """The statements that the student put in a locked cell. Of a test, its definitions."""
        new = self._new_statements(original)
        if original.role == "test":
            new = [node for node in new if isinstance(node, _DEFINITIONS)]
        code = "\n".join(map(ast.unparse, new))
        return [self.copies[original.name]._replace(source=code, is_code=True)] if new else []

    def _new_statements(self, original: Cell) -> list[ast.stmt]:
        if original.name not in self.copies:
            return []
        locked = [cell for cell in self.source if cell.role in ("given", "test")]
        texts = [text for cell in locked for text in (cell.source, as_issued(cell))]
        known = {shape for text in texts for shape in _shapes(text)}
        theirs = _statements(self.copies[original.name].source)
        return [node for node in theirs if _shape(node) not in known]

    def liberties(self) -> list[str]:
        """What the grader replaced or guessed, in words for the student and the instructor."""
        notes = []
        locked = [cell for cell in self.source if cell.role in ("given", "test")]
        if edited := [self.copies[c.name].name for c in locked if self._new_statements(c)]:
            notes.append(
                f"Given code or a test was edited ({', '.join(edited)}). The tests used the "
                "original, with any imports and functions that were added to it."
            )
        if any(cell.role == "test" and cell.name not in self.copies for cell in self.source):
            notes.append("A missing test was put back, and saw only the cells above its place.")
        if self.guessed:
            notes.append("Cells had lost their ids, so they were recognized by their text.")
        return notes

    def answered(self) -> int:
        """How many cells show some work."""
        slots = [cell for cell in self.source if cell.role in ("answer", "manual")]
        return sum(self._is_changed(cell) for cell in slots) + bool(self.elsewhere())

    def _is_changed(self, original: Cell) -> bool:
        copy = self.copies.get(original.name)
        if copy is None:
            return False
        if original.role == "text":  # our own wording may have moved on, so only more counts
            return len(copy.source.split()) > len(original.source.split())
        return _words(copy.source) not in (*_STUBS, _words(as_issued(original))) or bool(
            copy.outputs and not copy.is_code
        )

    def answer(self, name: str) -> list[Cell]:
        """What the student wrote in a part's cell, or in or under its question."""
        at = [cell.name for cell in self.source].index(name)
        cells = []
        for cell in self.source[at - 1 : at + 1]:
            if cell.role in ("text", "manual"):
                cells += [self.copies[cell.name]] if self._is_changed(cell) else []
                cells += self.added.get(cell.name, [])
        return cells

    def elsewhere(self) -> list[Cell]:
        """All else that the student added, any of which may be an answer out of place."""
        parts = [cell.name for cell in self.source if cell.role == "manual"]
        placed = {cell.name for part in parts for cell in self.answer(part)}
        texts = [cell for cell in self.source if cell.role == "text" and self._is_changed(cell)]
        cells = [self.copies[cell.name] for cell in texts]
        cells += [cell for some in self.added.values() for cell in some]
        return [cell for cell in cells if cell.name not in placed]

    def lacks_outputs(self) -> bool:
        """Whether there is work in it, but nothing that running it would have shown."""
        cells = [copy for name, copy in self.copies.items() if name != "set-up"]
        cells += [cell for some in self.added.values() for cell in some]
        return self.answered() > 0 and not any(cell.outputs for cell in cells)

    def is_blank(self, name: str) -> bool:
        return not self.answer(name) and not self.elsewhere()


def _places(source: list[Cell], submitted: list[Cell]) -> dict[int, str]:
    """Which source cell each submitted cell is: by its id, or else by the likest text."""
    places: dict[int, str] = {}
    left = {cell.name: cell for cell in source}
    for number, cell in enumerate(submitted):
        if left.pop(cell.name, None):
            places[number] = cell.name
    offers = [
        (-_likeness(cell, original), number, order, original.name)
        for number, cell in enumerate(submitted)
        if number not in places
        for order, original in enumerate(left.values())
    ]
    for unlikeness, number, _, name in sorted(offers):  # of equals, the first gets the place
        if unlikeness < 0 and number not in places and left.pop(name, None):
            places[number] = name
    return places


def _likeness(cell: Cell, original: Cell) -> float:
    """From 1 for the same cell down to 0 for another."""
    if cell.is_code != original.is_code or original.role == "manual":
        return 0  # any text may be an answer, so it is known by the question before it
    if functions_in(cell.source) & functions_in(original.source):
        return 1
    words = SequenceMatcher(None, as_issued(original).split(), cell.source.split()[:5000])
    kept = sum(block.size for block in words.get_matching_blocks()) / max(len(words.a), 1)
    return kept if kept > 0.7 else 0


def _statements(code: str) -> list[ast.stmt]:
    try:
        return ast.parse(TransformerManager().transform_cell(code)).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return []


@cache
def _shapes(code: str) -> list[str]:
    return [_shape(node) for node in _statements(code)]


def _shape(node: ast.stmt) -> str:
    """A statement less its sentences, since we may reword a hint after handing it out."""
    node = deepcopy(node)
    for inner in ast.walk(node):
        if isinstance(inner, ast.Assert):
            inner.msg = None
    return re.sub(r"Constant\(value=(['\"])(?:(?!\1).)* .*?\1\)", "", ast.dump(node))


def _words(text: str) -> str:
    return " ".join(text.split())
