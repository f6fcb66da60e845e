"""Adjacency lists. Each row holds a vertex, its *head*, followed by its neighbors.

The neighbors may be in separate cells, or all in one.
"""

import re
from itertools import chain, islice

from ..parsed import ParsedGraph, check_size, from_names
from . import column_names
from .cell_lists import split_neighbors
from .cells import Row, Table, content_lines, is_missing, quote_row

_LIST_SEPARATORS = ":", "->", ";"  # between a vertex and its list
_LIST_AFTER_SEMICOLON = re.compile(r";\s*\S+[ ,|]")


def read(table: Table, notes: list[str], is_explicit: bool) -> ParsedGraph:
    lists, used = _lists_from_one_column(table) or (_rows_after_count(table), None)
    lists = _without_placeholders(lists, table, notes)
    parsed = _build_graph(lists, table.describe_unused(used) if used else "")
    is_wide = table.width > 2 or bool(used)
    doubts = table.count_or_sentinel() if len(lists) == len(table.rows) else ()
    if used and len(table.header) > 1:
        doubts = table.uneven_row()
    if (is_wide or not is_explicit) and not _has_unique_heads(lists):
        doubts = doubts or _repeated_head(table, used[0] if used else 0)
    is_plausible = is_wide and _share_with_rows(lists) > 0.6 and _is_consistent(lists)
    is_guess = (parsed.is_guess or bool(doubts)) and not is_explicit
    return parsed._replace(
        is_plausible=is_plausible, is_guess=is_guess, doubts=doubts, first_line=table.first_line
    )


def _repeated_head(table: Table, k: int) -> tuple[str, ...]:
    """Warn about the first vertex in column k that heads a second row."""
    first: dict[str, int] = {}
    for (line, row), head in zip(table.rows.items(), table.column(k)):
        if first.setdefault(head, line) != line:
            return (f"{quote_row(line, row)} is a second list of neighbors for {head!r:.30}",)
    return ()


def _is_consistent(lists: list[Row]) -> bool:
    """Whether there are no self-loops, and edges are all listed twice or all once."""
    arcs = {(row[0], name) for row in lists for name in row[1:] if name}
    return len({(v, u) in arcs for u, v in arcs}) < 2 and all(u != v for u, v in arcs)


def _without_placeholders(lists: list[Row], table: Table, notes: list[str]) -> list[Row]:
    """Drop words such as "None" that have no row of their own: they mean no neighbor."""
    unlisted = {name for row in lists for name in row[1:]} - {row[0] for row in lists} - {""}
    dropped = sorted(filter(is_missing, unlisted))
    for name in dropped:
        notes.append(
            f"{table.locate(name)} is read as no neighbor. If it is a vertex, give it a row"
        )
    for name in unlisted & {"NA", "0", "-1"} if len(unlisted) == 1 else ():
        notes.append(f"{table.locate(name)} is read as a vertex. If it means none, delete it")
    if not dropped:
        return lists
    return [(row[0], *(x for x in row[1:] if x not in dropped)) for row in lists]


def guess(table: Table, notes: list[str]) -> ParsedGraph | None:
    """The graph, if the header or the neighbors' own rows show that these are lists."""
    if table.titled_endpoints or not table.rows:
        return None
    titled = column_names.neighbor_columns(table.titles)
    if _lists_from_one_column(table):
        return read(table, notes, is_explicit=bool(titled))
    if table.width < 3 and not table.has_list_syntax:
        return None
    lists = _rows_after_count(table)
    are_all_titled = titled == list(range(1, len(table.header))) != []
    are_numbered = len(titled) > 1 and all(table.header[k][-1].isdecimal() for k in titled)
    if are_all_titled and (are_numbered or (len(titled) == 1 and _has_unique_heads(lists))):
        return read(table, notes, is_explicit=True)
    if table.has_list_syntax and _share_with_rows(lists) > 0:
        return read(table, notes, is_explicit=False)
    return guess_by_symmetry(table, notes)


def guess_by_symmetry(table: Table, notes: list[str]) -> ParsedGraph | None:
    """The graph, if every neighbor lists the vertex in return, which is unlikely by chance."""
    lists = _rows_after_count(table) if table.width > 2 else []
    if not lists or not _has_unique_heads(lists):
        return None
    adj = {row[0]: set(row[1:]) - {""} for row in lists}
    is_symmetric = all(u in adj.get(v, ()) and u != v for u in adj for v in adj[u])
    return read(table, notes, is_explicit=False) if is_symmetric else None


def _build_graph(lists: list[Row], unused: str) -> ParsedGraph:
    lists = [names for row in lists if (names := tuple(filter(None, row)))]
    check_size(0, sum(map(len, lists)) - len(lists))
    pairs = ((row[0], name) for row in lists for name in row[1:])
    how = f"neighbor lists, a vertex to a row{unused}"
    parsed = from_names(chain.from_iterable(lists), pairs, how)
    is_closed = _has_unique_heads(lists) and len(lists) == len(parsed.vertices)
    return parsed._replace(is_guess=not is_closed or max(map(len, lists), default=0) < 2)


def _rows_after_count(table: Table) -> list[Row]:
    """The rows, without a first line that counts the others rather than naming a vertex."""
    lists = list(table.rows.values())
    if table.first_row == (str(len(lists) - 1),):
        heads = [row[0] for row in lists[1:]]
        if table.first_row[0] in heads or not all(map(str.isdecimal, heads)):
            return lists[1:]
    return lists


def parse_list_syntax(text: str) -> Table | None:
    """Parse lines such as "A: B C" or "A; B, C" into a table with one name per cell."""
    lines = list(content_lines(text).values())
    for separator in _LIST_SEPARATORS:
        list_lines = [line for line in lines if separator in line]
        # A first line may be a title, and a vertex with no neighbors may stand alone.
        others = [line for line in lines[1:] if separator not in line]
        is_malformed = any(line.count(separator) > 1 or '"' in line for line in list_lines)
        if not list_lines or is_malformed:
            continue
        heads = others + [line.partition(separator)[0] for line in list_lines]
        if len(others) > len(list_lines) or re.search("[,\t{]", "".join(heads)):
            continue
        if separator == ";" and not any(map(_LIST_AFTER_SEMICOLON.search, list_lines)):
            return None  # an ordinary table of two columns
        halves = {k: line.partition(separator) for k, line in content_lines(text, None).items()}
        heads = [head.strip() for head, _, _ in halves.values()]
        cells = [rest.strip() for _, _, rest in halves.values()]
        lists = _split_lists(heads, cells)
        if separator == ";":  # also a delimiter, so more evidence is needed
            is_listed = _splitting_helps(lists, cells) and _most_have_own_row(lists)
        else:
            is_listed = f"{separator} " in "".join(list_lines) or _share_with_rows(lists) > 0
        table = Table(dict(zip(halves, lists)), separator, has_list_syntax=True)
        return table if is_listed else None
    return None


def _split_lists(heads: list[str], cells: list[str]) -> list[Row]:
    return [(u, *names) for u, names in zip(heads, split_neighbors(cells, set(heads)))]


def _lists_from_one_column(table: Table) -> tuple[list[Row], list[int]] | None:
    """The lists and their two columns, if one column holds several neighbors in a cell."""
    titled = [k for k in column_names.neighbor_columns(table.titles) if k or table.width == 2]
    untitled = [1] if table.width == 2 and not table.titled_endpoints else []
    for listed in titled or untitled:
        cells = table.column(listed)
        text = "".join(islice(cells, None if titled else 1000))
        if not re.search(r"[,;| \n\[]", text):
            continue
        heads = range(min(listed, 8)) or [1]
        by_head = {head: _split_lists(table.column(head), cells) for head in reversed(heads)}
        head = max(by_head, key=lambda head: _share_with_rows(by_head[head]))
        lists = by_head[head]
        is_clear = bool(titled) and bool(re.search(r"[,;|\[]", text))
        is_confirmed = _splitting_helps(lists, cells) and _most_have_own_row(lists)
        if is_confirmed or (is_clear and _has_unique_heads(lists)):
            return lists, [head, listed]
    return None


def _splitting_helps(lists: list[Row], cells: list[str]) -> bool:
    """Whether splitting the cells raises the share of neighbors with a row of their own."""
    unsplit: list[Row] = [(row[0], cell) for row, cell in zip(lists, cells)]
    return _has_unique_heads(lists) and _share_with_rows(lists) > _share_with_rows(unsplit)


def _share_with_rows(lists: list[Row]) -> float:
    """The fraction of the listed neighbors that head a row of their own."""
    listed = {name for row in lists for name in row[1:] if name}
    return len(listed & {row[0] for row in lists}) / max(len(listed), 1)


def _most_have_own_row(lists: list[Row]) -> bool:
    return _share_with_rows(lists) >= 0.5


def _has_unique_heads(lists: list[Row]) -> bool:
    return len({row[0] for row in lists}) == len(lists)
