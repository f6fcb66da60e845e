"""Edges as Python prints them, in brackets, and vertices whose names are tuples."""

import re
from typing import Any

from ..options import AmbiguousFormatError
from .cells import Rows, content_lines

_GROUP = r"\([^()\n\"]*\)"
_TUPLE_NAMES_LINE = re.compile(rf"{_GROUP}([ \t,;]+{_GROUP})*([ \t,;]+(\{{.*\}}|[-+.\de]+))?")
_TOKEN = re.compile(r"""'[^'\n]*'|"[^"\n]*"|[][(){}]|[^][(){},;\s]+""")
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_MAX_DEPTH = 8

Group = tuple[int, str, list[Any]]  # the line that it opens on, its bracket, and its items


def has_bracketed_rows(text: str) -> bool:
    """Whether the lines are bracketed groups, with no bare name after them as in "(a),b"."""
    lines = list(content_lines(text, 20).values())
    if not lines or lines[0][0] not in _CLOSING:
        return False
    has_bare_names = re.search(r"[])}][^][(){}]*\w[^][(){}]*$", lines[0][-200:])
    return not has_bare_names and all(re.search(r"[][(){}]", line) for line in lines)


def has_tuple_names(text: str, is_explicit: bool) -> bool:
    """Whether lines like "(0, 0) (0, 1)" name two vertices. Raises if they may be two edges."""
    lines = list(content_lines(text).values())
    if not lines or not all(map(_TUPLE_NAMES_LINE.fullmatch, lines)):
        return False
    groups = [re.findall(_GROUP, line.partition("{")[0]) for line in lines]
    widest = max(map(len, groups))
    if widest < 2 or (len(lines) == 1 and widest > 2):
        return False
    names = [name for line in groups for name in line]
    if is_explicit or len(set(names)) < len(names) or "{" in lines[0]:
        return True
    problem = "each group in brackets could be an edge, or the name of a vertex"
    raise AmbiguousFormatError(problem, {"format": "pairs"}, {"format": "edgelist"})


def quote_tuples(text: str) -> str:
    return re.sub(
        rf"(?m)(\{{.*\}}$)|({_GROUP})", lambda found: found[1] or f'"{found[2]}"', text
    )


def parse_rows(text: str) -> Rows:
    """One row per bracketed group. Groups that share a line get consecutive line numbers."""
    items = _parse(text)
    if len(items) == 1 and all(isinstance(item, tuple) for item in items[0][2]):
        items = items[0][2]
    rows: Rows = {}
    number = 0
    for line, _, cells in items:
        number = max(line, number + 1)
        row = tuple(_name(cell) for cell in cells if cell[1:2] != ("{",))  # skip edge data
        if row:
            rows[number] = row
    return rows


def _name(item: str | Group) -> str:
    if isinstance(item, tuple):
        return f"({', '.join(map(_name, item[2]))})"
    return item[1:-1] if item[0] == item[-1] and item[0] in "'\"" and item[1:] else item


def _parse(text: str) -> list[Group]:
    stack: list[Group] = [(0, "", [])]
    for number, line in content_lines(text, None).items():
        for token in _TOKEN.findall(line):
            _, bracket, items = stack[-1]
            if token in _CLOSING and len(stack) <= _MAX_DEPTH:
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
        raise ValueError(f"line {stack[-1][0]}: a bracket is never closed. Is it truncated?")
    return stack[0][2]
