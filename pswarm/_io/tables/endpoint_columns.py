"""Find the two columns of an edge list that hold the endpoints.

The endpoint columns have many names in common, whereas a row number, a weight or a label has
few in common with either.
"""

from itertools import combinations

from . import column_names
from .cells import MAX_COMPARED_COLUMNS, Table

Pair = tuple[int, int]


def default_columns(table: Table) -> Pair:
    """A pair such as Source and Target, or else the first two that are not ids or weights."""
    kept = [
        k
        for k, title in enumerate(table.titles)
        if not (column_names.is_row_number(title) or column_names.is_edge_attribute(title))
    ]
    first_two = (kept[0], kept[1]) if len(kept) > 1 else (0, 1)
    return table.titled_endpoints or first_two


def find_endpoint_columns(table: Table) -> Pair:
    """The endpoint columns. Raises `AmbiguousFormatError` if several pairs are plausible."""
    default = default_columns(table)
    if table.titled_endpoints or table.width < 3:
        return default
    compared = range(min(table.width, MAX_COMPARED_COLUMNS))
    columns = [k for k in compared if not column_names.is_edge_attribute(table.title(k))]
    for j in column_names.neighbor_columns(table.titles):
        if sources := [k for k in columns if k < j and _overlap(table, k, j)]:
            not_indices = [k for k in sources if not _is_row_index(table, k)] or sources
            return max(not_indices, key=lambda k: _overlap(table, k, j)), j

    is_numbered = any(_is_row_index(table, k) for k in default)
    is_disjoint = _overlap(table, *default) == 0
    if not (is_numbered or is_disjoint):
        return default
    excluded = [0] if _is_row_index(table, 0) else []
    excluded += table.boolean_columns
    is_one_to_one = is_disjoint and table.is_one_to_one(*default)  # an id, and its name
    columns = [k for k in columns if k not in excluded and len(table.value_counts[k]) > 1]
    others = [
        pair
        for pair in combinations(columns, 2)
        if pair != default
        and (default[1] in pair or (is_one_to_one and default[0] in pair))
        and _overlap(table, *pair) >= 0.5
    ]
    if not others:
        return default
    is_default_wrong = is_disjoint and (is_numbered or is_one_to_one)
    if is_default_wrong and all(all(map(table.is_one_to_one, others[0], x)) for x in others):
        return others[0]
    choices = [table.as_choice(pair) for pair in [*others[:4], default]]
    if len(others) > 1 or table.width > 3:
        choices.insert(0, {"format": "enrollments"})
    raise table.ambiguity("has several columns that could be the endpoints", *choices)


def _is_row_index(table: Table, k: int) -> bool:
    """Whether the column is 0, 1, 2, ... or 1, 2, 3, ..."""
    cells = table.column(k)
    if len(cells) < 3 or cells[0] not in ("0", "1"):
        return False
    return all(cell == str(i) for i, cell in enumerate(cells, int(cells[0])))


def _overlap(table: Table, i: int, j: int) -> float:
    """The overlap coefficient of two columns' values, or 0 if the columns are identical."""
    one, other = table.value_counts[i], table.value_counts[j]
    if not one or not other or table.column(i) == table.column(j):
        return 0
    return len(one.keys() & other.keys()) / min(len(one), len(other))
