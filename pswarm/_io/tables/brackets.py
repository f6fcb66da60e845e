"""Edges as Python prints them, in brackets, and vertices whose names are tuples."""

import re
from typing import Any

from ..options import AmbiguousFormatError
from .cells import Rows, sample

_GROUP = r"\([^()\n\"]*\)"
_NAMES = re.compile(rf"{_GROUP}([ \t,;]+{_GROUP})*([ \t,;]+(\{{.*\}}|[-+.\de]+))?")
_TOKEN = re.compile(r"""'[^'\n]*'|"[^"\n]*"|[][(){}]|[^][(){},;\s]+""")
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_DEEPEST = 8

Group = tuple[int, str, list[Any]]  # the line that it opens on, its bracket, and its items


def are_rows(text: str) -> bool:
    """Whether the lines are groups in brackets, and do not go on after them as "(a),b" does."""
    lines = list(sample(text, 20).values())
    if not lines or lines[0][0] not in _CLOSING:
        return False
    has_bare_names = re.search(r"[])}][^][(){}]*\w[^][(){}]*$", lines[0][-200:])
    return not has_bare_names and all(re.search(r"[][(){}]", line) for line in lines)


def has_tuple_names(text: str, is_told: bool) -> bool:
    """Whether lines like "(0, 0) (0, 1)" name two vertices. Asks if they may be two edges."""
    lines = list(sample(text).values())
    if not lines or not all(map(_NAMES.fullmatch, lines)):
        return False
    groups = [re.findall(_GROUP, line.partition("{")[0]) for line in lines]
    widest = max(map(len, groups))
    if widest < 2 or (len(lines) == 1 and widest > 2):
        return False
    names = [name for line in groups for name in line]
    if is_told or len(set(names)) < len(names) or "{" in lines[0]:
        return True
    problem = "each group in brackets could be an edge, or the name of a vertex"
    raise AmbiguousFormatError(problem, {"format": "pairs"}, {"format": "edgelist"})


def quote_tuples(text: str) -> str:
    return re.sub(
        rf"(?m)(\{{.*\}}$)|({_GROUP})", lambda found: found[1] or f'"{found[2]}"', text
    )


def rows_of(text: str) -> Rows:
    """A row for each group in brackets. Several on one line are numbered on from that line."""
    items = _parse(text)
    if len(items) == 1 and all(isinstance(item, tuple) for item in items[0][2]):
        items = items[0][2]
    rows: Rows = {}
    number = 0
    for line, _, cells in items:
        number = max(line, number + 1)
        row = tuple(_name(cell) for cell in cells if cell[1:2] != ("{",))  # less edge data
        if row:
            rows[number] = row
    return rows


def _name(item: str | Group) -> str:
    if isinstance(item, tuple):
        return f"({', '.join(map(_name, item[2]))})"
    return item[1:-1] if item[0] == item[-1] and item[0] in "'\"" and item[1:] else item


def _parse(text: str) -> list[Group]:
    stack: list[Group] = [(0, "", [])]
    for number, line in sample(text, None).items():
        for token in _TOKEN.findall(line):
            _, bracket, items = stack[-1]
            if token in _CLOSING and len(stack) <= _DEEPEST:
                stack.append((number, token, []))
                items.append(stack[-1])
            elif token == _CLOSING.get(bracket):
                stack.pop()
            elif token in "()[]{}" or not bracket:
                raise ValueError(
                    f"line {number}: {token[:30]!r} is out of place among brackets"
                )
            elif token.endswith(":") and len(stack) == 2:
                raise ValueError(f"line {number}: a dict of neighbors is read only as JSON")
            else:
                items.append(token)
    if len(stack) > 1:
        raise ValueError(f"line {stack[-1][0]}: a bracket is never closed. Is it cut short?")
    return stack[0][2]
