"""Neighbor lists: a vertex and then its neighbors, in cells of their own or all in one."""

import re
from itertools import chain, islice

from ..parsed import ParsedGraph, check_size, named
from . import column_names
from .cell_lists import neighbors_in
from .cells import Row, Table, is_missing, sample, show

_MARKS = ":", "->", ";"  # between a vertex and its list


def read(table: Table, notes: list[str], is_told: bool) -> ParsedGraph:
    lists, used = _packed(table) or (_below_a_count(table), None)
    lists = _without_placeholders(lists, table, notes)
    parts = _parts(lists, table.unused(used) if used else "")
    is_wide = table.width > 2 or bool(used)
    doubts = table.stray_count() if len(lists) == len(table.rows) else ()
    if used and len(table.header) > 1:
        doubts = table.uneven_row()
    if (is_wide or not is_told) and not _has_a_row_each(lists):
        doubts = doubts or _second_row(table, used[0] if used else 0)
    is_likely = is_wide and _heads_listed(lists) > 0.6 and _is_consistent(lists)
    is_guess = (parts.is_guess or bool(doubts)) and not is_told
    return parts._replace(
        is_likely=is_likely, is_guess=is_guess, doubts=doubts, first_line=table.first_line
    )


def _second_row(table: Table, k: int) -> tuple[str, ...]:
    first: dict[str, int] = {}
    for (line, row), head in zip(table.rows.items(), table.column(k)):
        if first.setdefault(head, line) != line:
            return (f"{show(line, row)} is a second list of neighbors for {head!r:.30}",)
    return ()


def _is_consistent(lists: list[Row]) -> bool:
    """Whether every edge is listed from both its ends, or every edge from just one."""
    arcs = {(row[0], name) for row in lists for name in row[1:] if name}
    return len({(v, u) in arcs for u, v in arcs}) < 2 and all(u != v for u, v in arcs)


def _without_placeholders(lists: list[Row], table: Table, notes: list[str]) -> list[Row]:
    """A word such as "None" that has no row of its own stands for no neighbor."""
    unlisted = {name for row in lists for name in row[1:]} - {row[0] for row in lists} - {""}
    dropped = sorted(filter(is_missing, unlisted))
    for name in dropped:
        notes.append(
            f"{table.find(name)} is read as no neighbor. If it is a vertex, give it a row"
        )
    for name in unlisted & {"NA", "0", "-1"} if len(unlisted) == 1 else ():
        notes.append(f"{table.find(name)} is read as a vertex. If it means none, delete it")
    return (
        [(row[0], *(x for x in row[1:] if x not in dropped)) for row in lists]
        if dropped
        else lists
    )


def guess(table: Table, notes: list[str]) -> ParsedGraph | None:
    """The titles must say so, or the neighbors must have rows of their own."""
    if column_names.ends(table.titles) or not table.rows:
        return None
    titled = column_names.neighbor_columns(table.titles)
    if _packed(table):
        return read(table, notes, is_told=bool(titled))
    if table.width < 3 and not table.is_punctuated:
        return None
    lists = _below_a_count(table)
    are_all_titled = titled == list(range(1, len(table.header))) != []
    are_numbered = len(titled) > 1 and all(table.header[k][-1].isdecimal() for k in titled)
    if are_all_titled and (are_numbered or (len(titled) == 1 and _has_a_row_each(lists))):
        return read(table, notes, is_told=True)
    if table.is_punctuated and _heads_listed(lists) > 0:
        return read(table, notes, is_told=False)
    return guess_by_symmetry(table, notes)


def guess_by_symmetry(table: Table, notes: list[str]) -> ParsedGraph | None:
    """Each neighbor lists the vertex in return, as chance would hardly have it."""
    lists = _below_a_count(table) if table.width > 2 else []
    if not lists or not _has_a_row_each(lists):
        return None
    around = {row[0]: set(row[1:]) - {""} for row in lists}
    is_symmetric = all(u in around.get(v, ()) and u != v for u in around for v in around[u])
    return read(table, notes, is_told=False) if is_symmetric else None


def _parts(lists: list[Row], unused: str) -> ParsedGraph:
    lists = [names for row in lists if (names := tuple(filter(None, row)))]
    check_size(0, sum(map(len, lists)) - len(lists))
    pairs = ((row[0], name) for row in lists for name in row[1:])
    how = f"neighbor lists, a vertex to a row{unused}"
    parts = named(chain.from_iterable(lists), pairs, how)
    is_closed = _has_a_row_each(lists) and len(lists) == len(parts.vertices)
    return parts._replace(is_guess=not is_closed or max(map(len, lists), default=0) < 2)


def _below_a_count(table: Table) -> list[Row]:
    """A first line that counts the others is no vertex, unless it is numbered as they are."""
    lists = list(table.rows.values())
    if table.first == (str(len(lists) - 1),):
        heads = [row[0] for row in lists[1:]]
        if table.first[0] in heads or not all(map(str.isdecimal, heads)):
            return lists[1:]
    return lists


def punctuated_lists(text: str) -> Table | None:
    """Lines such as "A: B C" or "A; B, C", with each name in a cell of its own."""
    lines = list(sample(text).values())
    for mark in _MARKS:
        marked = [line for line in lines if mark in line]
        # A first line may be a title, and a vertex with no neighbors may stand alone.
        others = [line for line in lines[1:] if mark not in line]
        if not marked or any(line.count(mark) > 1 or '"' in line for line in marked):
            continue
        heads = others + [line.partition(mark)[0] for line in marked]
        if len(others) > len(marked) or re.search("[,\t{]", "".join(heads)):
            continue
        if mark == ";" and not any(re.search(r";\s*\S+[ ,|]", line) for line in marked):
            return None  # an ordinary table of two columns
        halves = {k: line.partition(mark) for k, line in sample(text, None).items()}
        heads = [head.strip() for head, _, _ in halves.values()]
        cells = [rest.strip() for _, _, rest in halves.values()]
        lists = _unpacked(heads, cells)
        if mark == ";":  # also a delimiter, so the lists must prove themselves
            is_listed = _is_a_gain(lists, cells) and _are_listed(lists)
        else:
            is_listed = f"{mark} " in "".join(marked) or _heads_listed(lists) > 0
        return Table(dict(zip(halves, lists)), mark, is_punctuated=True) if is_listed else None
    return None


def _unpacked(heads: list[str], cells: list[str]) -> list[Row]:
    return [(u, *names) for u, names in zip(heads, neighbors_in(cells, set(heads)))]


def _packed(table: Table) -> tuple[list[Row], list[int]] | None:
    """The lists and their two columns, if one column holds several neighbors in a cell."""
    titled = [k for k in column_names.neighbor_columns(table.titles) if k or table.width == 2]
    untitled = [1] if table.width == 2 and not column_names.ends(table.titles) else []
    for listed in titled or untitled:
        cells = table.column(listed)
        text = "".join(islice(cells, None if titled else 1000))
        if not re.search(r"[,;| \n\[]", text):
            continue
        heads = range(min(listed, 8)) or [1]
        tries = {head: _unpacked(table.column(head), cells) for head in reversed(heads)}
        head = max(tries, key=lambda head: _heads_listed(tries[head]))
        lists = tries[head]
        is_plain = bool(titled) and bool(re.search(r"[,;|\[]", text))
        is_shown = _is_a_gain(lists, cells) and _are_listed(lists)
        if is_shown or (is_plain and _has_a_row_each(lists)):
            return lists, [head, listed]
    return None


def _is_a_gain(lists: list[Row], cells: list[str]) -> bool:
    """Whether more of the names have a row of their own than of the cells that held them."""
    as_they_were: list[Row] = [(row[0], cell) for row, cell in zip(lists, cells)]
    return _has_a_row_each(lists) and _heads_listed(lists) > _heads_listed(as_they_were)


def _heads_listed(lists: list[Row]) -> float:
    """The share of the names in the lists that have a row of their own."""
    listed = {name for row in lists for name in row[1:] if name}
    return len(listed & {row[0] for row in lists}) / max(len(listed), 1)


def _are_listed(lists: list[Row]) -> bool:
    return _heads_listed(lists) >= 0.5


def _has_a_row_each(lists: list[Row]) -> bool:
    return len({row[0] for row in lists}) == len(lists)
